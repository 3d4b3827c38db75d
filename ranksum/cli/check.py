from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

import click

from ranksum.cli import options, outputs
from ranksum.errors import InputError, describe_error, printable
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.verdicts.verdict import Status

if TYPE_CHECKING:
    from ranksum.report.verdicts.forms import Form

EXIT_STATUS: dict[Status, int] = {"ok": 0, "warning": 1, "failing": 2, "unknown": 3}
_PIECES_AT_ONCE = 1000


class _Plugin(click.Command):
    """To Nagios, status 2 is a failing drive. So bad usage is 3 here."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            error.exit_code = EXIT_STATUS["unknown"]  # type: ignore[misc]
            raise


@click.command(cls=_Plugin)
@click.argument("data", nargs=-1, required=True)
@click.option(
    "--profile",
    "profile_path",
    metavar="PROFILE",
    help="A file, or a folder from calibrate --by-model.  [default: the built-in one]",
)
@click.option(
    "--format", "form", type=click.Choice(["table", "nagios", "prometheus"]), default="table"
)
@click.option("-o", "--output", metavar="FILE", help="Write the result here, atomically.")
@click.option(
    "--horizon",
    type=float,
    metavar="DAYS",
    help="How long a warning lasts.  [default: the profile's]",
)
@options.as_json
@options.scaling
@options.reading
@click.pass_context
def check(
    ctx: click.Context,
    /,
    data: tuple[str, ...],
    profile_path: str | None,
    form: "Form",
    output: str | None,
    horizon: float | None,
    as_json: bool,
    reading: ReadOptions,
    scaling: ScaleOptions,
) -> None:
    """Say which drives to back up now, and why.

    DATA is smartd's logs, smartctl's output, or any fleet; - is standard input. The exit status is
    0 for ok, 1 for a warning, 2 for a failing drive, and 3 for unknown or bad input.
    """
    from ranksum.report.verdicts.forms import FORMS
    from ranksum.verdicts.result import check_data, stopped_check

    if as_json:
        form = "json"
    inputs = [*data, profile_path] if profile_path else data
    try:
        outputs.check_outputs(inputs, output)
    except InputError as error:
        result = stopped_check(str(error))
        output = None
    else:
        result = check_data(data, profile_path, horizon, reading, scaling)

    errors = [] if result.error is None else [result.error]
    # A person needs only the error. A monitor needs a result that says `unknown`.
    error_is_enough = bool(errors) and form == "table" and output is None
    if not error_is_enough:
        try:
            _write(FORMS[form](result), output)
        except (InputError, OSError) as error:
            errors.append(describe_error(error))
    for message in errors:
        click.echo(f"Error: {printable(message)}", err=True)
    ctx.exit(EXIT_STATUS["unknown" if errors else result.status])


def _write(pieces: Iterator[str], output: str | None) -> None:
    from ranksum.output import atomic_file
    from ranksum.report.terminal import emit

    if output is None:
        while batch := list(islice(pieces, _PIECES_AT_ONCE)):
            emit("".join(batch))
    else:
        with atomic_file(output) as stream:
            stream.writelines(piece.encode() for piece in pieces)
