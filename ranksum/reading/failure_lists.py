"""Failures that are kept apart from the readings, in a table of serials and dates."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from ranksum.durations import DAY
from ranksum.errors import InputError, Place, counted, printable
from ranksum.notices import notify
from ranksum.reading.files.find import FoundFile, find_files
from ranksum.reading.files.unpack import open_sources
from ranksum.reading.formats.registry import read_tables
from ranksum.reading.options import WHOLE_FILE, ReadOptions
from ranksum.reading.parallel import convert_cells
from ranksum.reading.tables.failure_columns import FAILURE_TIMES, is_counter
from ranksum.reading.tables.mapping import bare
from ranksum.reading.tables.table import DRIVE, LINE, MODEL, TIME, Table
from ranksum.reading.tables.times import Calendar, in_date_order
from ranksum.smart.attributes import NO_PROBLEM_FOUND


class Failure(NamedTuple):
    place: Place
    serial: str
    model: str  # empty if the table does not say
    time: int  # the last second that a reading may have
    no_problem_found: bool


@dataclass(frozen=True)
class FailureList:
    """A table whose cells are converted, and what its times show."""

    table: Table
    calendar: Calendar


def without_failure_list(files: list[FoundFile], options: ReadOptions) -> list[FoundFile]:
    """The file of --failures may lie among the readings."""
    if options.failures is None:
        return files
    lists = {os.path.realpath(file.path) for file in find_files([options.failures])}
    return [file for file in files if os.path.realpath(file.path) not in lists]


def read_failure_lists(path: str, options: ReadOptions) -> list[FailureList]:
    options = replace(options, lists_failures=True, tolerant=False, share=WHOLE_FILE, columns=())
    lists = []
    for file in find_files([path]):
        for source in open_sources(file):
            for table in read_tables(source, options):
                if isinstance(table, Table):
                    lists.append(FailureList(table, convert_cells(table, options)))
    return lists


def _check_not_readings(table: Table) -> None:
    """Taken for a list, a table of readings would fail every drive on its first day."""
    header = table.layout.header
    roles = table.layout.roles
    if "failure" in roles or bare(header[roles["time"]]) in FAILURE_TIMES:
        return
    drives = table.frame.select(DRIVE, MODEL).n_unique()
    if any(map(is_counter, header)) and table.frame.height >= 2 * drives:
        raise InputError(
            f"{table.name} holds readings. --failures takes a table with a row for each failure."
        )


def failures_in(lists: Sequence[FailureList], readings: Calendar, dated: bool) -> list[Failure]:
    """`readings` settles the order of a date, if the list's own dates do not."""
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
        calendar = replace(each.calendar, proofs=each.calendar.proofs or readings.proofs)
        frame = in_date_order(table.frame, calendar.order())
        if dated:
            # A date alone stands for its whole day.
            whole_day = pl.col(TIME) % DAY == 0
            frame = frame.with_columns(pl.col(TIME) + whole_day.cast(pl.Int64) * (DAY - 1))
        for row in frame.iter_rows(named=True):
            # A numbered model becomes 1.0 in a column that pandas has held as floats.
            name = re.sub(r"^(\d+)\.0$", r"\1", " ".join((row[MODEL] or "").split()))
            place = table.origin.place(row[LINE])
            was_sound = bool(row.get(NO_PROBLEM_FOUND))
            failures.append(Failure(place, row[DRIVE], name, row[TIME], was_sound))
    return failures
