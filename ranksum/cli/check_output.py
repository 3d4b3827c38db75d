"""Where the result of `check` goes, and in what form."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

import click

from ranksum.cli import options
from ranksum.errors import InputError, describe_error

if TYPE_CHECKING:
    from ranksum.report.verdicts.forms import Form
    from ranksum.verdicts.result import CheckResult

_PIECES_AT_ONCE = 1000


@dataclass(frozen=True)
class CheckOutput:
    form: "Form"
    path: str | None
    as_json: bool

    @property
    def paths(self) -> list[str | None]:
        """The files that will be written."""
        return [self.path]

    @property
    def history_count(self) -> int:
        """How many of the worst drives' readings it shows."""
        return 0

    def without_files(self) -> "CheckOutput":
        return replace(self, path=None)


output_options = options.bundled(
    "output",
    CheckOutput,
    click.option(
        "--format", "form", type=click.Choice(["table", "nagios", "prometheus"]), default="table"
    ),
    click.option(
        "-o", "--output", "path", metavar="FILE", help="Write the result here, atomically."
    ),
    options.as_json,
)


def deliver(result: "CheckResult", output: CheckOutput) -> list[str]:
    """Write the result, and return the errors that stopped the check or the writing."""
    from ranksum.report.verdicts.forms import FORMS

    form = "json" if output.as_json else output.form
    errors = [] if result.error is None else [result.error]
    # A person needs only the error. A monitor needs a result that says `unknown`.
    if errors and form == "table" and output.path is None:
        return errors
    try:
        _write(FORMS[form](result), output.path)
    except (InputError, OSError) as error:
        errors.append(describe_error(error))
    return errors


def _write(pieces: Iterator[str], path: str | None) -> None:
    from ranksum.output import atomic_file
    from ranksum.report.terminal import emit

    if path is None:
        while batch := list(islice(pieces, _PIECES_AT_ONCE)):
            emit("".join(batch))
    else:
        with atomic_file(path) as stream:
            stream.writelines(piece.encode() for piece in pieces)
