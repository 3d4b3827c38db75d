"""Read tables that list failures by serial and date, and join them to the readings."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from ranksum.durations import DAY
from ranksum.errors import InputError, Place, counted, listed, printable
from ranksum.fleet.diagnostics import FailureOutcome, ReadDiagnostics
from ranksum.fleet.identity import is_one_model, is_real_serial, serial_key
from ranksum.notices import notify
from ranksum.reading.files.find import FoundFile, find_files
from ranksum.reading.files.unpack import open_sources
from ranksum.reading.formats.registry import Reader
from ranksum.reading.numbering import DriveNames
from ranksum.reading.options import WHOLE_FILE, ReadOptions
from ranksum.reading.parallel import ConvertedTable, convert_cells
from ranksum.reading.tables.headers import FAILURE_TIMES, header_key, is_counter
from ranksum.reading.tables.table import DRIVE, FAILURE, LINE, MODEL, TIME, Table
from ranksum.reading.tables.times import TimeFormatEvidence, in_date_order
from ranksum.smart.attributes import FAILURE_DELAY, NO_PROBLEM_FOUND


class Failure(NamedTuple):
    place: Place
    serial: str
    model: str  # empty if the table does not say
    time: int  # for a date alone, the start of its day
    last_second: int  # the latest time that a reading from before the failure may have
    no_problem_found: bool


def without_failure_list(files: list[FoundFile], options: ReadOptions) -> list[FoundFile]:
    """Drop the files that --failures names, since they may lie in a folder of readings."""
    if not options.failures:
        return files
    lists = {os.path.realpath(file.path) for file in find_files(options.failures)}
    return [file for file in files if os.path.realpath(file.path) not in lists]


def read_failure_lists(options: ReadOptions) -> list[ConvertedTable]:
    options = replace(options, lists_failures=True, share=WHOLE_FILE, columns=())
    lists = []
    for file in find_files(options.failures):
        for source in open_sources(file):
            for table in Reader(options, tables_only=True).read(source):
                if isinstance(table, Table):
                    lists.append(ConvertedTable(table, convert_cells(table, options)))
                    table.refuse_problems()
    return lists


def _check_not_readings(table: Table) -> None:
    """Raise InputError if the table holds readings, and not a list of failures.

    Taken for a list, such a table would make every drive fail on its first day.
    """
    header = table.layout.header
    roles = table.layout.roles
    if "failure" in roles or header_key(header[roles["time"]]) in FAILURE_TIMES:
        return
    drives = table.frame.select(DRIVE, MODEL).n_unique()
    if any(map(is_counter, header)) and table.frame.height >= 2 * drives:
        raise InputError(
            f"{table.name} holds readings. --failures takes a table with a row for each failure."
        )


def failures_in(
    lists: Sequence[ConvertedTable], readings: TimeFormatEvidence, dated: bool
) -> list[Failure]:
    """Return the failures in these lists.

    If a list's own dates do not show whether the day comes first, the dates of the `readings` do.
    """
    failures = []
    for each in lists:
        table = each.table
        if table.empty_rows:
            rows = counted(table.empty_rows, "row")
            notify(f"{printable(table.name)}: left out {rows} with no failure or no date.")
        if table.frame.is_empty():
            notify(f"{printable(table.name)} lists no failures.")
            continue
        _check_not_readings(table)
        if each.calendar.dated() != dated:
            theirs = "dates" if dated else "plain numbers"
            raise InputError(
                f"{table.name}: the times of its failures must be {theirs}, as the readings' are."
            )
        calendar = replace(each.calendar, orders=each.calendar.orders or readings.orders)
        frame = in_date_order(table.frame, calendar.order())
        for row in frame.iter_rows(named=True):
            # A numbered model becomes 1.0 in a column that pandas has held as floats.
            name = re.sub(r"^(\d+)\.0$", r"\1", " ".join((row[MODEL] or "").split()))
            place = table.origin.place(row[LINE])
            was_sound = bool(row.get(NO_PROBLEM_FOUND))
            time = row[TIME]
            # A date alone stands for its whole day.
            last_second = time + DAY - 1 if dated and time % DAY == 0 else time
            failures.append(Failure(place, row[DRIVE], name, time, last_second, was_sound))
    return failures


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
    until: int | None,
    diagnostics: ReadDiagnostics,
) -> pl.DataFrame:
    """Mark each failed drive's last reading up to its failure, and drop its later readings.

    `frame` is sorted, `end` is the time of the whole fleet's last reading, and `until` is the
    first second that --until leaves out.
    """
    drive = frame[DRIVE].to_numpy()
    time = frame[TIME].to_numpy()
    starts = np.searchsorted(drive, np.arange(len(names.serials) + 1))
    failed = frame[FAILURE].to_numpy().copy()
    kept = np.ones(len(drive), bool)
    joined = set()
    delays = {}
    found_sound = {}
    matches = _matches(names, failures, diagnostics)
    for position in sorted(matches, key=lambda position: failures[position].last_second):
        number = matches[position]
        start = starts[number]
        stop = starts[number + 1]
        failure = failures[position]
        after = start + np.searchsorted(time[start:stop], failure.last_second, side="right")
        outcome: FailureOutcome = "joined"
        if start == stop or (until is not None and failure.time >= until):
            outcome = "not chosen"
        elif number in joined:
            outcome = "repeated"
        elif after == start:
            outcome = "too early"
        elif failure.time // DAY - end // DAY > DAYS_AFTER_READINGS_MAX:
            outcome = "too late"
        elif failure.no_problem_found:
            found_sound[after - 1] = 1  # the drive gets the mark, but still counts as good
        else:
            joined.add(number)
            failed[after - 1] = True
            delays[after - 1] = max(failure.time - int(time[after - 1]), 0)
            kept[after:stop] = False
        diagnostics.failure_outcomes[position] = outcome
    diagnostics.dropped_rows["after the drive's failure"] += int((~kept).sum())
    if any(failure.no_problem_found for failure in failures):
        frame = _with_labels(frame, NO_PROBLEM_FOUND, found_sound)
    frame = _with_labels(frame, FAILURE_DELAY, delays)
    return frame.with_columns(pl.Series(FAILURE, failed)).filter(pl.Series(kept))


def _with_labels(frame: pl.DataFrame, name: str, by_row: Mapping[int, int]) -> pl.DataFrame:
    """Set these rows of the column `name` to these values, adding the column if it is missing."""
    blank = pl.repeat(None, frame.height, dtype=pl.Int64, eager=True).alias(name)
    labels = frame.get_column(name, default=blank).cast(pl.Int64)
    if by_row:
        labels.scatter(list(by_row), list(by_row.values()))
    return frame.with_columns(labels)


def _matches(
    names: DriveNames, failures: Sequence[Failure], diagnostics: ReadDiagnostics
) -> dict[int, int]:
    """Map each failure's position to the number of its drive, if exactly one drive matches."""
    by_serial = defaultdict(list)
    for number, serial in enumerate(names.serials):
        by_serial[serial_key(serial)].append(number)
    matches = {}
    for position, failure in enumerate(failures):
        alike = by_serial.get(serial_key(failure.serial))
        if alike is None:
            continue
        numbers = _best_matches(failure, alike, names)
        if len(numbers) == 1:
            matches[position] = numbers[0]
        else:
            diagnostics.failure_outcomes[position] = "ambiguous" if numbers else "other model"
    return matches


def _best_matches(failure: Failure, alike: list[int], names: DriveNames) -> list[int]:
    """Return the drives that fit the failure best. `alike` are those with a matching serial."""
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
        or is_one_model(failure.model, names.models[number], is_real_serial(failure.serial))
    ]


def report_failures(failures: Sequence[Failure], diagnostics: ReadDiagnostics) -> None:
    """Tell the user which failures were joined, and record the others in the diagnostics.

    Call this once every drive has been assembled.
    """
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
