"""The result of `check` for a person: a row for each drive, and more lines for a sick one."""

import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ranksum.errors import printable
from ranksum.report.verdicts.summary import (
    describe_hidden,
    first_notes,
    profile_legend,
    risk_figures,
    risk_legend,
    summary,
    tally,
)
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.verdict import Verdict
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
_REASONS_SHOWN = 3
_LONGEST_NOTE = 50
_NO_SELF_TESTS = (
    "The data lacks some drives' self-tests. smartctl -a gives them, for NVMe from version 7.4."
)
_INDENT = " " * 9  # to the serial
_TIME_LENGTH = len("2025-03-01 23:45")


def as_table(result: CheckResult) -> Iterator[str]:
    verdicts = result.verdicts.without_readings
    return _table(result, lambda: each_judged(verdicts), len(verdicts))


def as_short_table(result: CheckResult) -> Iterator[str]:
    """Yield the table for a terminal. Of many drives, only those that need attention show."""
    shown = list(worth_showing(result.verdicts.without_readings))
    return _table(result, lambda: shown, len(shown))


def _table(result: CheckResult, shown: _Drives, shown_count: int) -> Iterator[str]:
    drives = tally(result)
    widths, examples = _survey(shown())
    if shown_count:
        yield from _drive_lines(shown(), widths)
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
    if result.lacks_self_tests:
        yield _wrapped(_NO_SELF_TESTS, "")
    yield _wrapped(risk_legend(examples), "")
    yield _wrapped(profile_legend(result, examples), "")
    if any(len(drive.verdict["reasons"]) > _REASONS_SHOWN for drive in examples):
        yield "--json and --report give every reason.\n"


def _drive_lines(drives: Iterable[Judged], widths: Sequence[int]) -> Iterator[str]:
    yield _line(_HEADER, widths)
    for drive in drives:
        yield _line(_row(drive), widths)
        if _is_sound(drive.verdict):
            continue
        yield _wrapped(drive.verdict["advice"] or "", _INDENT)
        for reason in drive.verdict["reasons"][:_REASONS_SHOWN]:
            yield _wrapped(reason, f"{_INDENT}- ")


def _is_sound(verdict: Verdict) -> bool:
    return verdict["status"] == "ok" and not verdict["watch"]


def _survey(drives: Iterable[Judged]) -> tuple[list[int], list[Judged]]:
    """Return the columns' widths, and one drive of each sort that the legends tell apart.

    A column that is empty in every row has no width, and is left out.
    """
    lengths = set()
    examples = {}
    for drive in drives:
        verdict = drive.verdict
        lengths.add(tuple(map(len, _row(drive))))
        risk = verdict["risk"] and (verdict["risk"]["horizon_days"], verdict["risk"]["percent"])
        examples[verdict["calibrated"], verdict["family"], risk, len(verdict["reasons"])] = drive
    widths = []
    for column, title in enumerate(_HEADER):
        filled = {row[column] for row in lengths} - {0}
        fitting = [length for length in filled if length <= _WIDEST_CELL]
        widths.append(max([len(title), *fitting]) if filled else 0)
    return widths, list(examples.values())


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
    if _is_sound(drive.verdict) and drive.verdict["reasons"]:
        first_reason = printable(drive.verdict["reasons"][0])
        return textwrap.shorten(first_reason, _LONGEST_NOTE, placeholder=" ...")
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
