import click

from ranksum.cli import options, outputs
from ranksum.cli.check_output import CheckOutput, deliver, output_options
from ranksum.cli.collect import machine_options
from ranksum.collecting.machine import Machine
from ranksum.errors import InputError, printable
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.verdicts.verdict import Status

EXIT_STATUS: dict[Status, int] = {"ok": 0, "warning": 1, "failing": 2, "unknown": 3}


class _Plugin(click.Command):
    """To Nagios, status 2 is a failing drive. So bad usage is 3 here."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            error.exit_code = EXIT_STATUS["unknown"]  # type: ignore[misc]
            raise


@click.command(cls=_Plugin)
@click.argument("data", nargs=-1)
@click.option(
    "--profile",
    "profile_path",
    metavar="PROFILE",
    help="A file, or a folder from calibrate --by-model.  [default: the built-in one]",
)
@click.option(
    "--horizon",
    type=float,
    metavar="DAYS",
    help="How long a warning lasts.  [default: the profile's]",
)
@click.option(
    "--acknowledge",
    "acknowledged",
    multiple=True,
    metavar="SERIAL@DATE",
    help="Turn what was known of a drive by that day into a note. Anything new alarms again. "
    "May be repeated.",
)
@machine_options
@output_options
@options.scaling
@options.reading
@click.pass_context
def check(
    ctx: click.Context,
    /,
    data: tuple[str, ...],
    profile_path: str | None,
    horizon: float | None,
    acknowledged: tuple[str, ...],
    machine: Machine,
    output: CheckOutput,
    reading: ReadOptions,
    scaling: ScaleOptions,
) -> None:
    """Say which drives to back up now, and why.

    With no DATA it asks this machine's drives, which takes root. DATA is a folder from collect,
    smartd's logs, smartctl's output, or any fleet; - is standard input. The exit status is 0 for
    ok, 1 for a warning, 2 for a failing drive, and 3 for unknown or bad input.
    """
    from ranksum.verdicts.result import check_data, stopped_check

    inputs = [*data, profile_path] if profile_path else data
    try:
        outputs.check_outputs(inputs, *output.paths)
        if data and machine != Machine():
            raise InputError("--device and --timeout are for this machine. Leave out DATA.")
    except InputError as error:
        result = stopped_check(str(error))
        output = output.without_refused(inputs)
    else:
        result = check_data(
            data or machine,
            profile_path,
            horizon,
            reading,
            scaling,
            output.history_count,
            acknowledged,
        )

    errors = deliver(result, output)
    for message in errors:
        click.echo(f"Error: {printable(message)}", err=True)
    ctx.exit(EXIT_STATUS["unknown" if errors else result.status])
