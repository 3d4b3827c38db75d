"""The result of `check` for a person: a row for each drive, with its reasons beneath."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ranksum.errors import printable
from ranksum.report.verdicts.summary import (
    describe_hidden,
    first_notes,
    risk_figures,
    risk_legend,
    summary,
    tally,
)
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.verdict_list import Judged, each_judged, worth_showing


class _Row(NamedTuple):
    status: str
    serial: str
    model: str
    family: str
    last_reading: str
    risk: str
    note: str


# Returns a new iterator at each call, since a list of millions of drives would not fit in memory.
_Drives = Callable[[], Iterable[Judged]]

_HEADER = _Row("Status", "Serial", "Model", "Family", "Last reading", "Risk", "Note")
_LINE_WIDTH = 80
_WIDEST_CELL = 30  # a longer one does not widen its column
_NOTES_SHOWN = 10  # of skipped files, and of past problems
_REASON_LABEL = "         - "  # under the serial
_TIME_LENGTH = len("2025-03-01 23:45")


def as_table(result: CheckResult) -> Iterator[str]:
    return _table(result, lambda: each_judged(result.verdicts), len(result.verdicts))


def as_short_table(result: CheckResult) -> Iterator[str]:
    """Yield the table for a terminal. Of many drives, only those that need attention show."""
    shown = list(worth_showing(result.verdicts))
    return _table(result, lambda: shown, len(shown))


def _table(result: CheckResult, shown: _Drives, shown_count: int) -> Iterator[str]:
    drives = tally(result)
    if shown_count:
        yield from _drive_lines(shown)
        yield "\n"
    if shown_count < len(result.verdicts):
        hidden = describe_hidden(drives, shown())
        yield _paragraph([f"{hidden}. --all lists them."], "Not shown: ")
    if result.problems:
        yield _paragraph(result.problems, "Not read: ")
    if result.past_problems:
        yield _paragraph(first_notes(result.past_problems, _NOTES_SHOWN), "Past:     ")
    if result.skipped:
        yield _paragraph(first_notes(result.skipped, _NOTES_SHOWN), "Skipped:  ")
    yield f"{summary(result, drives)}.\n"
    yield _wrapped(risk_legend(shown()), "")
    yield _wrapped(result.profile["description"], "")


def _drive_lines(drives: _Drives) -> Iterator[str]:
    widths = _column_widths(drives())
    yield _line(_HEADER, widths)
    for drive in drives():
        yield _line(_row(drive), widths)
        for reason in drive.verdict["reasons"]:
            yield _wrapped(reason, _REASON_LABEL)


def _column_widths(drives: Iterable[Judged]) -> list[int]:
    """A column that is empty in every row has no width, and is left out."""
    widths = [0] * len(_HEADER)
    for drive in drives:
        for column, cell in enumerate(_row(drive)):
            if cell:
                own_width = len(cell) if len(cell) <= _WIDEST_CELL else 0
                widths[column] = max(widths[column], len(_HEADER[column]), own_width)
    return widths


def _row(drive: Judged) -> _Row:
    verdict = drive.verdict
    last_reading = verdict["last_reading"] or "-"
    return _Row(
        status=verdict["status"],
        serial=printable(verdict["serial"]) or "-",
        model=printable(verdict["model"]) or "-",
        family=printable(verdict["family"] or ""),
        last_reading=last_reading[:_TIME_LENGTH],
        risk=risk_figures(verdict["risk"]) if verdict["risk"] else "",
        note=_note(drive),
    )


def _note(drive: Judged) -> str:
    if drive.gone:
        return "gone"
    if not drive.verdict["in_service"]:
        return "out of service"
    return ", ".join(key for key in ("watch", "growing") if drive.verdict[key])


def _line(row: _Row, widths: Sequence[int]) -> str:
    cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width]
    return "  ".join(cells).rstrip() + "\n"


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
