import click

from ranksum.cli import outputs
from ranksum.cli.check_output import CheckOutput, deliver, output_options
from ranksum.cli.collect import machine_options
from ranksum.cli.help import Command, flag
from ranksum.cli.reading import DATA_HELP, fleet_flags, scaling_flags
from ranksum.collecting.machine import Machine
from ranksum.errors import InputError, printable
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.verdicts.verdict import Status

EXIT_STATUS: dict[Status, int] = {"ok": 0, "warning": 1, "failing": 2, "unknown": 3}


class _Plugin(Command):
    """To Nagios, status 2 is a failing drive. So bad usage is 3 here."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            error.exit_code = EXIT_STATUS["unknown"]  # type: ignore[misc]
            raise


@click.command(
    cls=_Plugin,
    arguments={
        "DATA": f"{DATA_HELP} A folder from `ranksum collect` is DATA too. With no DATA, this "
        "machine's drives are asked, which needs root and smartctl."
    },
    examples={
        "Check this machine's drives now": "sudo ranksum check",
        "Check a history, and write a page with plots": (
            "ranksum check history/ --report drives.html"
        ),
    },
)
@click.argument("data", nargs=-1)
@flag(
    "--profile",
    "profile_path",
    metavar="PROFILE",
    help="Judge by this file from `ranksum calibrate`, or this folder from its --by-model.",
    otherwise="the built-in profile",
)
@flag(
    "--horizon",
    type=float,
    metavar="DAYS",
    help="How many days a warning lasts.",
    otherwise="the profile's",
)
@flag(
    "--acknowledge",
    "acknowledged",
    multiple=True,
    metavar="SERIAL@DATE",
    help="Turn what was known of a drive by that day into a note, as in Z305B2QN@2026-03-01. "
    "Anything new alarms again. May be repeated.",
)
@output_options
@machine_options
@fleet_flags
@scaling_flags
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

    The drives are listed worst first, and the worst sets the exit status: 2 if a drive is failing,
    1 for a warning, 3 if a drive's state is unknown or the input is bad, and 0 if all are ok.
    Many failures give no warning, so keep backups.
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
