"""The result of `check` for a person: a row for each drive, with its reasons beneath."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ranksum.errors import printable
from ranksum.report.verdicts.tally import tally
from ranksum.verdicts.packed import Verdicts
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import Verdict


class _Row(NamedTuple):
    status: str
    serial: str
    model: str
    last_reading: str


_HEADER = _Row("Status", "Serial", "Model", "Last reading")
_LINE_WIDTH = 80
_WIDEST_CELL = 30  # a longer one does not widen its column
_SKIPPED_SHOWN = 10
_REASON_LABEL = "         - "  # under the serial
_TO_THE_MINUTE = len("2025-03-01 23:45")


def as_table(result: CheckResult) -> Iterator[str]:
    if result.verdicts:
        yield from _drive_lines(result.verdicts)
        yield "\n"
    if result.problems:
        yield _paragraph(result.problems, "Not read: ")
    if result.skipped:
        yield _paragraph(_first_skipped(result.skipped), "Skipped:  ")
    yield f"{tally(result)}.\n"
    yield _wrapped(result.profile["description"], "")


def _drive_lines(verdicts: Verdicts) -> Iterator[str]:
    widths = _column_widths(verdicts)
    yield _line(_HEADER, widths)
    for verdict in verdicts:
        yield _line(_row(verdict), widths)
        for reason in verdict["reasons"]:
            yield _wrapped(reason, _REASON_LABEL)


def _column_widths(verdicts: Verdicts) -> list[int]:
    widths = [len(title) for title in _HEADER]
    for verdict in verdicts:
        for column, cell in enumerate(_row(verdict)):
            if widths[column] < len(cell) <= _WIDEST_CELL:
                widths[column] = len(cell)
    return widths


def _row(verdict: Verdict) -> _Row:
    last_reading = verdict["last_reading"] or "-"
    return _Row(
        status=verdict["status"],
        serial=printable(verdict["serial"]),
        model=printable(verdict["model"]) or "-",
        last_reading=last_reading[:_TO_THE_MINUTE],
    )


def _line(row: _Row, widths: Sequence[int]) -> str:
    return "  ".join(map(str.ljust, row, widths)).rstrip() + "\n"


def _first_skipped(skipped: list[str]) -> list[str]:
    more = len(skipped) - _SKIPPED_SHOWN
    if more <= 0:
        return skipped
    return [*skipped[:_SKIPPED_SHOWN], f"{more:,} more, which --json lists"]


def _paragraph(items: Sequence[str], label: str) -> str:
    return "".join(_wrapped(item, label) for item in items) + "\n"


def _wrapped(text: str, label: str) -> str:
    lines = textwrap.wrap(
        printable(text),
        _LINE_WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "".join(f"{line}\n" for line in lines)
