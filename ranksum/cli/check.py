"""The `ranksum check` command, and the writing of its result to each output."""

import io
import os
import shlex
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import click

from ranksum.choices import DRIVES_ON_PAGE
from ranksum.cli import options, outputs
from ranksum.cli.collect import machine_options
from ranksum.cli.help import Command, Section, flag
from ranksum.cli.inputs import DATA_HELP, fleet_flags, scaling_flags
from ranksum.cli.supervisor import supervise
from ranksum.cli.unknown_result import unknown_page, unknown_result
from ranksum.collecting.machine import Machine
from ranksum.errors import InputError, describe_error, printable
from ranksum.output import atomic_file, replace_or_discard, write_stdout, write_text
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.verdicts.verdict import Status

if TYPE_CHECKING:
    from ranksum.report.verdicts.forms import Form
    from ranksum.verdicts.check import CheckResult

EXIT_STATUS: dict[Status, int] = {"ok": 0, "warning": 1, "failing": 2, "unknown": 3}
_PIECES_AT_ONCE = 1000
_BYTES_IN_MEMORY = 64 * 2**20  # a longer result waits in a temporary file until it is whole
_CHARACTERS_AT_ONCE = 2**16
_FORMATS = ("table", "nagios", "prometheus")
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
    def chosen_form(self) -> "Form":
        """The form of the result. --json overrides --format."""
        return "json" if self.as_json else self.form

    @property
    def is_printed_table(self) -> bool:
        """True if the result is a table on standard output. An error message can replace that."""
        return self.chosen_form == "table" and self.path is None

    @property
    def paths(self) -> list[str | None]:
        """The files that will be written."""
        return [self.path, self.report]

    @property
    def history_count(self) -> int:
        """The number of drives whose readings must be kept, for the page's plots."""
        return 0 if self.report is None else DRIVES_ON_PAGE

    def without_unwritable(self, inputs: Sequence[str]) -> "CheckOutput":
        """Return a copy without the files that cannot or must not be written.

        If only one file is at fault the other is still written, or it would keep an old result.
        """
        path = self.path
        report = self.report
        try:
            outputs.check_outputs(inputs, path)
        except InputError:
            path = None
        try:
            outputs.check_outputs(inputs, path, report)
        except InputError:
            report = None
        return replace(self, path=path, report=report)


output_options = options.bundled(
    "output",
    CheckOutput,
    flag(
        "--format",
        "form",
        type=click.Choice(_FORMATS),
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
            with suppress(OSError):
                error.show()
            self._answer_bad_usage(ctx, args, describe_error(InputError(error.format_message())))
            ctx.exit(EXIT_STATUS["unknown"])

    def _answer_bad_usage(self, ctx: click.Context, args: list[str], error: str) -> None:
        """Write an `unknown` result to the outputs that can be parsed from a bad command line."""
        ctx.ignore_unknown_options = True
        try:
            # Two empty words are added: a value in case the last flag lacks one, and some DATA.
            given, _, _ = self.make_parser(ctx).parse_args([*args, "", ""])
        except click.UsageError:
            return
        form = given.get("form", "table")
        output = CheckOutput(
            form=form if form in _FORMATS else "table",
            # A mistyped flag can look like -o, as -format does, so no new file is made.
            path=_if_exists(given.get("path")),
            report=_if_exists(given.get("report")),
            show_all=False,
            as_json="as_json" in given,
        )
        inputs = [*given["data"], *given.get("failures", ()), given.get("profile_path", "")]
        _show_errors(_write_unknown(error, output.without_unwritable(inputs)))


def _if_exists(path: str | None) -> str | None:
    if path is None or not os.path.exists(path):  # noqa: PTH110 (Path("") is this folder)
        return None
    return path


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
    inputs = [*data, profile_path] if profile_path else data

    def work() -> int:
        from ranksum.verdicts.check import check_data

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
        return _write_outputs(result, output, scaling.scratch)

    try:
        outputs.check_outputs(inputs, *output.paths)
        if data and machine != Machine():
            raise InputError("--device and --timeout are for this machine. Leave out DATA.")
    except InputError as error:
        ctx.exit(answer_unknown(str(error), output.without_unwritable(inputs)))
    ctx.exit(supervise(work, on_failure=partial(answer_unknown, output=output)))


def answer_unknown(error: str, output: CheckOutput) -> int:
    """Say in every output that `error` stopped the check, and return the exit status."""
    _show_errors([error, *_write_unknown(error, output)])
    return EXIT_STATUS["unknown"]


def _write_unknown(error: str, output: CheckOutput) -> list[str]:
    """Write an `unknown` result without Polars or NumPy. Return any errors in writing it."""
    text = unknown_result(output.chosen_form, error)
    writes = []
    if output.path is not None:
        writes.append(partial(replace_or_discard, output.path, text))
    elif not output.is_printed_table:
        writes.append(partial(_print, text, output.chosen_form))
    if output.report is not None:
        writes.append(partial(replace_or_discard, output.report, unknown_page(error)))
    errors = []
    for write in writes:
        try:
            write()
        except (InputError, OSError) as failure:
            errors.append(describe_error(failure))
    return errors


def _show_errors(errors: Sequence[str]) -> None:
    """Print each error once. Ignore a broken standard error, so that the exit status stands."""
    with suppress(OSError):
        for message in dict.fromkeys(errors):
            click.echo(f"Error: {printable(message)}", err=True)


def _write_outputs(result: "CheckResult", output: CheckOutput, scratch: str | None) -> int:
    """Write the result to every output, and return the exit status."""
    stopped = result.error is not None
    errors = [] if result.error is None else [result.error]
    # The page goes first, so that the result can report a failure to write it.
    if output.report is not None:
        try:
            _write_page(result, output.report)
        except InputError as error:
            errors.append(describe_error(error))
            result = replace(result, error=errors[0])
            with suppress(InputError):
                replace_or_discard(output.report, unknown_page(errors[0]))
    if not (stopped and output.is_printed_table):
        try:
            _write_result(result, output, scratch)
        except (InputError, OSError) as error:
            errors.append(describe_error(error))
            errors += _write_unknown(errors[0], output)
    _show_errors(errors)
    return EXIT_STATUS["unknown" if errors else result.status]


def _write_page(result: "CheckResult", path: str) -> None:
    from ranksum.report.verdicts.page import as_page

    write_text(path, as_page(result, DRIVES_ON_PAGE, shlex.join(outputs.typed_words())))


def _formatted(result: "CheckResult", output: CheckOutput) -> Iterator[str]:
    from ranksum.report.verdicts.forms import FORMS
    from ranksum.report.verdicts.table import as_short_table

    if output.is_printed_table and sys.stdout.isatty() and not output.show_all:
        return as_short_table(result)
    return FORMS[output.chosen_form](result)


def _write_result(result: "CheckResult", output: CheckOutput, scratch: str | None) -> None:
    from tempfile import SpooledTemporaryFile

    pieces = _formatted(result, output)
    if output.path is not None:
        with atomic_file(output.path) as stream:
            stream.writelines(piece.encode() for piece in pieces)
        return
    # Nothing is printed until all is formatted, or a failure would leave half of a result.
    with SpooledTemporaryFile(
        _BYTES_IN_MEMORY, "w+", encoding="utf-8", newline="", dir=scratch
    ) as whole:
        while batch := list(islice(pieces, _PIECES_AT_ONCE)):
            whole.write("".join(batch))
        whole.seek(0)
        while text := whole.read(_CHARACTERS_AT_ONCE):
            _print(text, output.chosen_form)


def _print(text: str, form: "Form") -> None:
    """Write to standard output. Metrics and JSON are UTF-8, whatever the locale."""
    if form in ("json", "prometheus") and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    write_stdout(text)
