"""Listed failures joined to their drives' readings, and an account of those that were not."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import polars as pl

from ranksum.durations import DAY
from ranksum.errors import counted, listed
from ranksum.fleet.diagnostics import FailureOutcome, ReadDiagnostics
from ranksum.notices import notify
from ranksum.reading.failure_lists import Failure
from ranksum.reading.formats.smartd import smartd_spelled
from ranksum.reading.numbering import REAL_SERIAL_LENGTH, DriveNames, is_one_drive
from ranksum.reading.tables.table import DRIVE, FAILURE, TIME
from ranksum.smart.attributes import NO_PROBLEM_FOUND

# A list may run on for years after the readings, which then show nothing of the failure.
DAYS_AFTER_READINGS_MAX = 30
_NOT_JOINED: dict[FailureOutcome, str] = {
    "no drive": "matched no drive",
    "other model": "matched no drive, since the serial is known only under another model",
    "ambiguous": "matched several drives, which a model column would tell apart",
    "too early": "came before the drive's first reading",
    "too late": f"came over {DAYS_AFTER_READINGS_MAX} days after the readings end",
}


def join_failures(
    frame: pl.DataFrame,
    names: DriveNames,
    failures: Sequence[Failure],
    end: int,
    diagnostics: ReadDiagnostics,
) -> pl.DataFrame:
    """A drive's last reading up to its failure is marked, and later ones are dropped.

    `frame` is sorted, and `end` is the time of the whole fleet's last reading.
    """
    drive = frame[DRIVE].to_numpy()
    time = frame[TIME].to_numpy()
    starts = np.searchsorted(drive, np.arange(len(names.serials) + 1))
    failed = frame[FAILURE].to_numpy().copy()
    kept = np.ones(len(drive), bool)
    joined = set()
    return_rows = []
    matches = _matches(names, failures, diagnostics)
    for position in sorted(matches, key=lambda position: failures[position].time):
        number = matches[position]
        start = starts[number]
        stop = starts[number + 1]
        failure = failures[position]
        after = start + np.searchsorted(time[start:stop], failure.time, side="right")
        outcome: FailureOutcome = "joined"
        if start == stop:
            outcome = "not chosen"
        elif number in joined:
            outcome = "repeated"
        elif after == start:
            outcome = "too early"
        elif failure.time // DAY - end // DAY > DAYS_AFTER_READINGS_MAX:
            outcome = "too late"
        elif failure.no_problem_found:
            return_rows.append(after - 1)
        else:
            joined.add(number)
            failed[after - 1] = True
            kept[after:stop] = False
        diagnostics.failure_outcomes[position] = outcome
    diagnostics.dropped_rows["after the drive's failure"] += int((~kept).sum())
    if any(failure.no_problem_found for failure in failures):
        frame = _with_returns(frame, return_rows)
    return frame.with_columns(pl.Series(FAILURE, failed)).filter(pl.Series(kept))


def _with_returns(frame: pl.DataFrame, rows: Sequence[int]) -> pl.DataFrame:
    """A drive in which no problem was found is marked, and stays good."""
    blank = pl.repeat(None, frame.height, dtype=pl.Int64, eager=True).alias(NO_PROBLEM_FOUND)
    marks = frame.get_column(NO_PROBLEM_FOUND, default=blank).clone()
    return frame.with_columns(marks.scatter(rows, 1) if rows else marks)


def _serial_key(serial: str) -> str:
    """People retype serials in lower case, but short ids may differ in nothing else."""
    key = smartd_spelled(serial) if serial.isascii() else serial
    return key.upper() if len(key) >= REAL_SERIAL_LENGTH else key


def _matches(
    names: DriveNames, failures: Sequence[Failure], diagnostics: ReadDiagnostics
) -> dict[int, int]:
    """The number of each failure's drive, by the failure's position."""
    by_serial = defaultdict(list)
    for number, serial in enumerate(names.serials):
        by_serial[_serial_key(serial)].append(number)
    matches = {}
    for position, failure in enumerate(failures):
        alike = by_serial.get(_serial_key(failure.serial))
        if alike is None:
            continue
        numbers = _drives_meant(failure, alike, names)
        if len(numbers) == 1:
            matches[position] = numbers[0]
        else:
            diagnostics.failure_outcomes[position] = "ambiguous" if numbers else "other model"
    return matches


def _drives_meant(failure: Failure, alike: list[int], names: DriveNames) -> list[int]:
    numbers = [number for number in alike if names.serials[number] == failure.serial] or alike
    if not failure.model:
        return numbers
    exact = [
        number for number in numbers if names.models[number].removesuffix(".0") == failure.model
    ]
    return exact or [
        number
        for number in numbers
        if not names.models[number]
        or is_one_drive(failure.serial, failure.model, names.models[number])
    ]


def report_failures(failures: Sequence[Failure], diagnostics: ReadDiagnostics) -> None:
    """Once every drive is assembled. Those that were not joined also go in the diagnostics."""
    by_outcome: dict[FailureOutcome, list[Failure]] = defaultdict(list)
    for position, failure in enumerate(failures):
        by_outcome[diagnostics.failure_outcomes.get(position, "no drive")].append(failure)
    if failures:
        files = listed(dict.fromkeys(failure.place.file for failure in failures), 3)
        notice = f"Joined {counted(len(by_outcome['joined']), 'failure')} from {files}."
        if repeated := by_outcome["repeated"]:
            notice += f" Left out {counted(len(repeated), 'repeat')}: a drive's earliest stands."
        notify(notice)
    for outcome, why in _NOT_JOINED.items():
        left = by_outcome[outcome]
        if left:
            serials = listed((failure.serial for failure in left), 8)
            notify(f"Left out {counted(len(left), 'failure')} that {why}: {serials}.")
        diagnostics.unjoined_failures += [f"{each.place}: {each.serial} {why}." for each in left]
