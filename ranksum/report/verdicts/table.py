"""The result of `check` for a person: a row for each drive, and more lines for a sick one."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ranksum.errors import printable, wrapped
from ranksum.report.verdicts.summary import (
    describe,
    expected_failures_in_words,
    first_notes,
    profile_legend,
    risk_in_words,
    risk_legend,
    summary,
    tally,
)
from ranksum.verdicts.acknowledge import ACKNOWLEDGED
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.verdict import Verdict
from ranksum.verdicts.verdict_list import Verdicts


class _Row(NamedTuple):
    status: str
    serial: str
    model: str
    host: str
    device: str
    family: str
    last_reading: str
    risk: str
    note: str


_HEADER = _Row(
    "Status", "Serial", "Model", "Host", "Device", "Family", "Last reading", "Risk", "Note"
)
_GAP = "  "
_WIDEST_CELL = 30  # a longer one does not widen its column
_NOTES_SHOWN = 10  # of skipped files, and of past problems
_REASONS_SHOWN = 3
_LONGEST_NOTE = 50
_NO_SELF_TESTS = (
    "The data lacks some drives' self-tests. smartctl -a gives them, for NVMe from version 7.4."
)
_INDENT = " " * 9  # lines up with the serial
_TIME_LENGTH = len("2025-03-01 23:45")


def as_table(result: CheckResult) -> Iterator[str]:
    return _table(result, result.verdicts)


def as_short_table(result: CheckResult) -> Iterator[str]:
    """Yield the table for a terminal. Of many drives, it shows only those that need attention."""
    return _table(result, result.verdicts.worth_showing)


def _table(result: CheckResult, shown: Verdicts) -> Iterator[str]:
    widths, examples = _widths_and_examples(shown)
    if shown:
        yield from _drive_lines(shown, widths)
        yield "\n"
    if hidden := result.verdicts.without(shown):
        yield _paragraph([f"{describe(tally(hidden))}. --all lists them."], "Not shown: ")
    if result.problems:
        yield _paragraph(result.problems, "Not read: ")
    if result.past_problems:
        yield _paragraph(first_notes(result.past_problems, _NOTES_SHOWN), "Past:     ")
    if result.skipped:
        yield _paragraph(first_notes(result.skipped, _NOTES_SHOWN), "Skipped:  ")
    yield f"{summary(result, tally(result.verdicts))}.\n"
    yield wrapped(expected_failures_in_words(result), "")
    if result.lacks_self_tests:
        yield wrapped(_NO_SELF_TESTS, "")
    yield wrapped(risk_legend(examples), "")
    yield wrapped(profile_legend(result, examples), "")
    if any(len(verdict["reasons"]) > _REASONS_SHOWN for verdict in examples):
        yield "--json and --report give every reason.\n"


def _drive_lines(drives: Verdicts, widths: Sequence[int]) -> Iterator[str]:
    yield _line(_HEADER, widths)
    for verdict in drives.without_readings():
        yield _line(_row(verdict), widths)
        if _is_sound(verdict):
            continue
        yield wrapped(verdict["by_id"] or "", _INDENT)
        yield wrapped(f"It serves {verdict['use']}." if verdict["use"] else "", _INDENT)
        yield wrapped(verdict["advice"] or "", _INDENT)
        for reason in verdict["reasons"][:_REASONS_SHOWN]:
            yield wrapped(reason, f"{_INDENT}- ")


def _is_sound(verdict: Verdict) -> bool:
    """Return whether the drive takes only one row, in which its first reason may be cut short."""
    is_acknowledged = any(finding["code"] == ACKNOWLEDGED for finding in verdict["findings"])
    return verdict["status"] == "ok" and not verdict["watch"] and not is_acknowledged


def _widths_and_examples(drives: Verdicts) -> tuple[list[int], list[Verdict]]:
    """Return the columns' widths, and one drive of each sort that the legends tell apart.

    A column that is empty in every row has no width, and is left out.
    """
    lengths: list[set[int]] = [set() for _ in _HEADER]
    examples = {}
    for verdict in drives.without_readings():
        for column, cell in zip(lengths, _row(verdict), strict=True):
            column.add(len(cell))
        risk = verdict["risk"] and (verdict["risk"]["horizon_days"], verdict["risk"]["basis"])
        examples[verdict["calibrated"], verdict["family"], risk, len(verdict["reasons"])] = verdict
    widths = []
    for title, column in zip(_HEADER, lengths, strict=True):
        fitting = [length for length in column if length <= _WIDEST_CELL]
        widths.append(max([len(title), *fitting]) if any(column) else 0)
    return widths, list(examples.values())


def _cell(name: str) -> str:
    return printable(name) or "-"


def _row(verdict: Verdict) -> _Row:
    last_reading = verdict["last_reading"] or "-"
    return _Row(
        status=verdict["status"],
        serial=_cell(verdict["serial"]),
        model=_cell(verdict["model"]),
        host=printable(verdict["host"] or ""),
        device=printable(verdict["device"] or ""),
        family=printable(verdict["family"] or ""),
        last_reading=last_reading[:_TIME_LENGTH],
        risk=risk_in_words(verdict["risk"]) if verdict["risk"] else "",
        note=_note(verdict),
    )


def _note(verdict: Verdict) -> str:
    if verdict["gone"]:
        return "gone"
    if not verdict["in_service"]:
        return "out of service"
    if _is_sound(verdict) and verdict["reasons"]:
        first_reason = printable(verdict["reasons"][0])
        return textwrap.shorten(first_reason, _LONGEST_NOTE, placeholder=" ...")
    return ", ".join(key for key in ("watch", "growing") if verdict[key])


def _line(row: _Row, widths: Sequence[int]) -> str:
    cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width]
    return _GAP.join(cells).rstrip() + "\n"


def _paragraph(items: Sequence[str], label: str) -> str:
    return "".join(wrapped(item, label) for item in items) + "\n"
