"""The result of `check` for a person: a row for each drive, with its reasons beneath."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ranksum.errors import printable
from ranksum.report.verdicts.risk import risk_figures, risk_legend
from ranksum.report.verdicts.tally import drives_in_words, summary, tally, without
from ranksum.verdicts.attention import worth_showing
from ranksum.verdicts.packed import Verdicts
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import Verdict


class _Row(NamedTuple):
    status: str
    serial: str
    model: str
    last_reading: str
    risk: str
    note: str


_HEADER = _Row("Status", "Serial", "Model", "Last reading", "Risk", "Note")
_LINE_WIDTH = 80
_WIDEST_CELL = 30  # a longer one does not widen its column
_NOTES_SHOWN = 10  # of skipped files, and of past problems
_REASON_LABEL = "         - "  # under the serial
_TO_THE_MINUTE = len("2025-03-01 23:45")


def as_table(result: CheckResult) -> Iterator[str]:
    return _table(result, result.verdicts)


def as_short_table(result: CheckResult) -> Iterator[str]:
    """For a terminal. Of many drives, it shows those that need attention and counts the rest."""
    return _table(result, list(worth_showing(result.verdicts)))


def _table(result: CheckResult, shown: Verdicts | list[Verdict]) -> Iterator[str]:
    drives = tally(result)
    if shown:
        yield from _drive_lines(shown)
        yield "\n"
    if len(shown) < len(result.verdicts):
        hidden = drives_in_words(without(drives, shown))
        yield _paragraph([f"{hidden}. --all lists them."], "Not shown: ")
    if result.problems:
        yield _paragraph(result.problems, "Not read: ")
    if result.past_problems:
        yield _paragraph(_first_few(result.past_problems), "Past:     ")
    if result.skipped:
        yield _paragraph(_first_few(result.skipped), "Skipped:  ")
    yield f"{summary(result, drives)}.\n"
    yield _wrapped(risk_legend(verdict["risk"] for verdict in shown if verdict["risk"]), "")
    yield _wrapped(result.profile["description"], "")


def _drive_lines(verdicts: Verdicts | list[Verdict]) -> Iterator[str]:
    widths = _column_widths(verdicts)
    yield _line(_HEADER, widths)
    for verdict in verdicts:
        yield _line(_row(verdict), widths)
        for reason in verdict["reasons"]:
            yield _wrapped(reason, _REASON_LABEL)


def _column_widths(verdicts: Iterable[Verdict]) -> list[int]:
    """A column that is empty in every row has no width, and is left out."""
    widths = [0] * len(_HEADER)
    for verdict in verdicts:
        for column, cell in enumerate(_row(verdict)):
            if cell:
                own_width = len(cell) if len(cell) <= _WIDEST_CELL else 0
                widths[column] = max(widths[column], len(_HEADER[column]), own_width)
    return widths


def _row(verdict: Verdict) -> _Row:
    last_reading = verdict["last_reading"] or "-"
    return _Row(
        status=verdict["status"],
        serial=printable(verdict["serial"]) or "-",
        model=printable(verdict["model"]) or "-",
        last_reading=last_reading[:_TO_THE_MINUTE],
        risk=risk_figures(verdict["risk"]) if verdict["risk"] else "",
        note=_note(verdict),
    )


def _note(verdict: Verdict) -> str:
    if not verdict["in_service"]:
        return "gone"
    return "watch" if verdict["watch"] else ""


def _line(row: _Row, widths: Sequence[int]) -> str:
    cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width]
    return "  ".join(cells).rstrip() + "\n"


def _first_few(notes: list[str]) -> list[str]:
    more = len(notes) - _NOTES_SHOWN
    if more <= 0:
        return notes
    return [*notes[:_NOTES_SHOWN], f"{more:,} more, which --json lists"]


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
