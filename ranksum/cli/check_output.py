"""Where the result of `check` goes, and in what form."""

import shlex
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

import click

from ranksum.cli import options, outputs
from ranksum.cli.help import flag
from ranksum.errors import InputError, describe_error
from ranksum.output import atomic_file, write_stdout, write_text

if TYPE_CHECKING:
    from ranksum.report.verdicts.forms import Form
    from ranksum.verdicts.result import CheckResult

_PIECES_AT_ONCE = 1000
_DRIVES_ON_PAGE = 100


@dataclass(frozen=True)
class CheckOutput:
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
        """How many of the worst drives' readings it shows."""
        return 0 if self.report is None else _DRIVES_ON_PAGE

    def without_refused(self, inputs: Sequence[str]) -> "CheckOutput":
        """After a file was refused. A sound -o stays, or a monitor would see its old result."""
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
    ),
    flag(
        "-o",
        "--output",
        "path",
        metavar="FILE",
        help="Write the result to this file, which is replaced in one step.",
        otherwise="standard output",
    ),
    options.report,
    flag(
        "--all",
        "show_all",
        is_flag=True,
        help="List every drive. On a terminal, a long table has only those that need attention.",
    ),
    options.as_json,
)


def deliver(result: "CheckResult", output: CheckOutput) -> list[str]:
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
        _write(_pieces(result, form, output), output.path)
    except (InputError, OSError) as error:
        errors.append(describe_error(error))
    return errors


def _write_page(result: "CheckResult", path: str) -> None:
    from ranksum.report.verdicts.page import as_page

    write_text(path, as_page(result, _DRIVES_ON_PAGE, shlex.join(outputs.typed_words())))


def _pieces(result: "CheckResult", form: "Form", output: CheckOutput) -> Iterator[str]:
    from ranksum.report.verdicts.forms import FORMS
    from ranksum.report.verdicts.table import as_short_table

    on_terminal = output.path is None and sys.stdout.isatty()
    if form == "table" and on_terminal and not output.show_all:
        return as_short_table(result)
    return FORMS[form](result)


def _write(pieces: Iterator[str], path: str | None) -> None:
    if path is None:
        while batch := list(islice(pieces, _PIECES_AT_ONCE)):
            write_stdout("".join(batch))
    else:
        with atomic_file(path) as stream:
            stream.writelines(piece.encode() for piece in pieces)
