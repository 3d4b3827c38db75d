"""`ranksum check`, and where its result goes."""

import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

import click

from ranksum.cli import options, outputs
from ranksum.cli.collect import machine_options
from ranksum.cli.help import Command, Section, flag
from ranksum.cli.inputs import DATA_HELP, fleet_flags, scaling_flags
from ranksum.collecting.machine import Machine
from ranksum.errors import InputError, describe_error, printable
from ranksum.output import atomic_file, write_stdout, write_text
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.verdicts.verdict import Status

if TYPE_CHECKING:
    from ranksum.report.verdicts.forms import Form
    from ranksum.verdicts.check import CheckResult

EXIT_STATUS: dict[Status, int] = {"ok": 0, "warning": 1, "failing": 2, "unknown": 3}
_PIECES_AT_ONCE = 1000
_DRIVES_ON_PAGE = 100
_OUTPUT = Section("Output")


@dataclass(frozen=True)
class CheckOutput:
    """The flags that say where the result goes, and in what form."""

    form: "Form"
    path: str | None
    report: str | None
    show_all: bool
    as_json: bool

    @property
    def paths(self) -> list[str | None]:
        """The files that will be written."""
        return [self.path, self.report]

    @property
    def history_count(self) -> int:
        """How many drives' readings must be kept, for the page's plots."""
        return 0 if self.report is None else _DRIVES_ON_PAGE

    def without_unwritable(self, inputs: Sequence[str]) -> "CheckOutput":
        """Drop the page. Keep -o if it is writable, or a monitor would see its old result."""
        try:
            outputs.check_outputs(inputs, self.path)
        except InputError:
            return replace(self, path=None, report=None)
        return replace(self, report=None)


output_options = options.bundled(
    "output",
    CheckOutput,
    flag(
        "--format",
        "form",
        type=click.Choice(["table", "nagios", "prometheus"]),
        default="table",
        metavar="FORMAT",
        help="The form of the result.",
        meanings={
            "table": "For a person to read.",
            "nagios": "For Nagios or Icinga, as a plugin's output.",
            "prometheus": "Metrics, for node_exporter's textfile collector.",
        },
        section=_OUTPUT,
    ),
    flag(
        "-o",
        "--output",
        "path",
        metavar="FILE",
        help="Write the result to this file, which is replaced in one step.",
        otherwise="standard output",
        section=_OUTPUT,
    ),
    options.report_flag(section=_OUTPUT),
    flag(
        "--all",
        "show_all",
        is_flag=True,
        help="List every drive. On a terminal, a long table has only those that need attention.",
        section=_OUTPUT,
    ),
    options.json_flag(section=_OUTPUT),
)


class _NagiosCommand(Command):
    """A command whose bad usage exits with 3, since 2 tells Nagios that a drive is failing."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            error.exit_code = EXIT_STATUS["unknown"]  # type: ignore[misc]
            raise


@click.command(
    cls=_NagiosCommand,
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
@machine_options
@flag(
    "--ignore",
    multiple=True,
    metavar="PATTERN",
    help="Leave out the drives whose device, serial or model matches this glob, as in 'QEMU*'. "
    "They are counted. May be repeated.",
)
@flag(
    "--acknowledge",
    "acknowledged",
    multiple=True,
    metavar="SERIAL@DATE",
    help="Turn what was known of a drive by that day into a note, as in Z305B2QN@2026-03-01. "
    "A device may stand for the serial. Anything new alarms again. May be repeated.",
)
@flag(
    "--profile",
    "profile_path",
    metavar="PROFILE",
    help="Judge by this file from `ranksum calibrate`, or this folder from its --by-model.",
    otherwise="the built-in profile of each drive's family",
)
@flag(
    "--horizon",
    type=float,
    metavar="DAYS",
    help="How many days a warning lasts.",
    otherwise="the profile's",
)
@output_options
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
    ignore: tuple[str, ...],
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
    from ranksum.verdicts.check import check_data, stopped_check

    inputs = [*data, profile_path] if profile_path else data
    try:
        outputs.check_outputs(inputs, *output.paths)
        if data and machine != Machine():
            raise InputError("--device and --timeout are for this machine. Leave out DATA.")
    except InputError as error:
        result = stopped_check(str(error))
        output = output.without_unwritable(inputs)
    else:
        result = check_data(
            data or machine,
            profile_path,
            horizon,
            reading,
            scaling,
            output.history_count,
            acknowledged,
            ignore,
        )

    errors = _write_outputs(result, output)
    for message in errors:
        click.echo(f"Error: {printable(message)}", err=True)
    ctx.exit(EXIT_STATUS["unknown" if errors else result.status])


def _write_outputs(result: "CheckResult", output: CheckOutput) -> list[str]:
    """Write the result, and return the errors that stopped the check or the writing."""
    form = "json" if output.as_json else output.form
    stopped = result.error is not None
    errors = [] if result.error is None else [result.error]
    # The page goes first, so that a monitor's result can tell of a page that was not written.
    if output.report is not None:
        try:
            _write_page(result, output.report)
        except InputError as error:
            errors.append(describe_error(error))
            result = replace(result, error=errors[0])
    # A person needs only the error. A monitor needs a result that says `unknown`.
    if stopped and form == "table" and output.path is None:
        return errors
    try:
        _write_pieces(_formatted(result, form, output), output.path)
    except (InputError, OSError) as error:
        errors.append(describe_error(error))
    return errors


def _write_page(result: "CheckResult", path: str) -> None:
    from ranksum.report.verdicts.page import as_page

    write_text(path, as_page(result, _DRIVES_ON_PAGE, shlex.join(outputs.typed_words())))


def _formatted(result: "CheckResult", form: "Form", output: CheckOutput) -> Iterator[str]:
    from ranksum.report.verdicts.forms import FORMS
    from ranksum.report.verdicts.table import as_short_table

    on_terminal = output.path is None and sys.stdout.isatty()
    if form == "table" and on_terminal and not output.show_all:
        return as_short_table(result)
    return FORMS[form](result)


def _write_pieces(pieces: Iterator[str], path: str | None) -> None:
    if path is None:
        while batch := list(islice(pieces, _PIECES_AT_ONCE)):
            write_stdout("".join(batch))
    else:
        with atomic_file(path) as stream:
            stream.writelines(piece.encode() for piece in pieces)
