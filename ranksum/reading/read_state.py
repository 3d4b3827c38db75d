"""The account that is kept while files are read, and what it settles once all have been."""

import shlex
from dataclasses import dataclass, field, replace
from typing import cast

import polars as pl

from ranksum.errors import InputError, Place, counted, listed, printable, quoted, suggestion
from ranksum.fleet.diagnostics import NoReadingsError, Problem, ReadDiagnostics, Skip, StateFile
from ranksum.notices import notify
from ranksum.reading.failure_lists import Failure, FailureList, failures_in, read_failure_lists
from ranksum.reading.options import DateOrder, ReadOptions
from ranksum.reading.tables.failure_columns import is_counter
from ranksum.reading.tables.mapping import bare, mapped_columns
from ranksum.reading.tables.table import DAY_FIRST, TABLE, TIME, OddTimes, Origin, Table
from ranksum.reading.tables.times import Calendar
from ranksum.smart.attributes import UNDATED


@dataclass(frozen=True)
class ResolvedOptions:
    """What holds for all the rows, whichever shard they are assembled in."""

    options: ReadOptions
    origins: list[Origin]  # a row's TABLE is a position in this
    set_aside: list[str]  # columns that are left out for holding text in some file
    date_order: DateOrder
    dated: bool
    failures: list[Failure]  # those that are listed apart from the readings
    end: int  # the time of the last reading


@dataclass
class ReadState:
    options: ReadOptions
    named: list[str]  # DATA, as the user gave it
    diagnostics: ReadDiagnostics = field(default_factory=ReadDiagnostics)
    calendar: Calendar = field(default_factory=Calendar)
    origins: list[Origin] = field(default_factory=list)
    has_undated_reports: bool = False
    headers: dict[str, None] = field(default_factory=dict)  # of the tables, in the order met
    failure_lists: list[FailureList] = field(default_factory=list)  # found among the readings
    counterless: list[str] = field(default_factory=list)  # tables that may be such lists
    end: int = 0

    def __post_init__(self) -> None:
        mapped_columns(self.options.columns)  # so that a bad flag is not put down to a file

    def add_problem(self, problem: Problem) -> None:
        self.diagnostics.add_problem(problem, self.options.tolerant)

    def add_table(self, table: Table, calendar: Calendar) -> pl.DataFrame:
        """Returns the table's frame, with its position in `origins` as TABLE."""
        if table.layout.lists_failures:
            self.failure_lists.append(FailureList(table, calendar))
            return table.frame.clear().with_columns(pl.lit(0, pl.UInt32).alias(TABLE))
        if table.labelled:
            self.headers |= dict.fromkeys(table.layout.header)
        if _may_list_failures(table):
            self.counterless.append(table.name)
        times = (table.frame[name] for name in (TIME, DAY_FIRST) if name in table.frame.columns)
        self.end = max(self.end, *(cast(int, column.max() or 0) for column in times))
        self.calendar.absorb(calendar)
        self.diagnostics.absorb(_diagnostics_of(table))
        if table.origin.places and UNDATED in table.frame.columns:
            self.has_undated_reports = True
        converted = "version" in table.layout.roles
        odd_times = _odd_times(table, calendar)
        position = len(self.origins)
        self.origins.append(replace(table.origin, converted=converted, odd_times=odd_times))
        return table.frame.with_columns(pl.lit(position, pl.UInt32).alias(TABLE))

    def absorb(self, later: "ReadState") -> None:
        self.diagnostics.absorb(later.diagnostics)
        self.calendar.absorb(later.calendar)
        self.origins += later.origins
        self.has_undated_reports |= later.has_undated_reports
        self.headers |= later.headers
        self.failure_lists += later.failure_lists
        self.counterless += later.counterless
        self.end = max(self.end, later.end)

    def resolve(self) -> ResolvedOptions:
        """After the last file. Raises InputError if there is nothing to make a fleet of."""
        if not self.origins:
            for name in dict.fromkeys(each.table.name for each in self.failure_lists):
                message = f"{name} lists failures. Name the drives' readings too."
                self.diagnostics.skips.append(Skip(Place(name), message))
            reasons = " ".join(
                [*self.diagnostics.problems, *self.diagnostics.skipped_files.values()][:3]
            )
            message = f"no readings were found in {listed(self.named, 3)}. {reasons}"
            raise NoReadingsError(message, self.diagnostics)
        self._check_mapped_columns()
        if not self.options.tolerant:
            self._notify_of_gaps()
        try:
            date_order = self.calendar.order()
        except InputError as error:
            self._leave_out("doubtful", error)
            date_order = "mdy"
        try:
            dated = self.calendar.dated()
        except InputError as error:
            self._leave_out("counted", error)
            dated = True
        if not dated:
            self.calendar.notify_of_unitless_steps()
        # To `check`, one file's fault must not spoil another.
        set_aside = [] if self.options.tolerant else list(self.diagnostics.text_columns)
        failures = failures_in(self._chosen_failure_lists(), self.calendar, dated)
        return ResolvedOptions(
            self.options, self.origins, set_aside, date_order, dated, failures, self.end
        )

    def _chosen_failure_lists(self) -> list[FailureList]:
        if self.options.failures is None:
            return self.failure_lists
        for name in dict.fromkeys(each.table.name for each in self.failure_lists):
            notify(f"{printable(name)} lists failures too, but only those of --failures are used.")
        return read_failure_lists(self.options.failures, self.options)

    def _check_mapped_columns(self) -> None:
        """Files may have different columns, so a header need be in only one."""
        headers = list(filter(None, self.headers))
        present = set(map(bare, headers))
        for key, column in mapped_columns(self.options.columns).items():
            if key in present or (not headers and self.diagnostics.tolerated):
                continue
            have = f"The columns are {listed(headers, 30)}." if headers else "No table was read."
            raise InputError(
                f"--column: there is no column {quoted(column.header)}."
                f"{suggestion(column.header, headers)} {have}"
            )

    def notify_of_undated_reports(self) -> None:
        if self.has_undated_reports and not self.options.tolerant:
            notify(
                "Some reports have no date. They are placed by their power-on hours, counted from "
                "the drive's dated readings or else from 1970."
            )

    def _notify_of_gaps(self) -> None:
        skips = (skip for skip in self.diagnostics.skips if not isinstance(skip, StateFile))
        skipped = dict.fromkeys(str(skip.place) for skip in skips)
        if skipped:
            notify(
                f"Skipped {counted(len(skipped), 'file')}, or parts, with no readings: "
                f"{listed(skipped, 3)}. `ranksum inspect` says why."
            )
        if self.options.failures is not None or self.failure_lists:
            return
        unlabelled = dict.fromkeys(self.diagnostics.unlabelled_files)
        if unlabelled:
            notify(
                f"No failure column was found in {listed(unlabelled, 3)}, so every drive there "
                "counts as good. If there is one, name it with --failure-column. If failures "
                "are in a table of their own, name that with --failures."
            )
        if len(set(self.counterless)) == 1 and len(self.origins) > len(self.counterless):
            name = printable(self.counterless[0])
            notify(
                f"{name} has drives and dates but no error counters. If it lists failures, run the "
                f"same command with --failures {shlex.quote(name)}"
            )

    def _leave_out(self, odd_times: OddTimes, disagreement: InputError) -> None:
        """If the files disagree, `check` goes on without those that cannot be placed in time."""
        names = [origin.name for origin in self.origins if origin.odd_times == odd_times]
        self.origins = [
            replace(origin, void=True) if origin.odd_times == odd_times else origin
            for origin in self.origins
        ]
        if not self.options.tolerant or all(origin.void for origin in self.origins):
            raise disagreement
        if names:
            message = f"{disagreement} Left out: {listed(dict.fromkeys(names))}."
            self.add_problem(Problem(Place(names[0]), message))


def _may_list_failures(table: Table) -> bool:
    layout = table.layout
    if not table.labelled or "failure" in layout.roles:
        return False
    return not any(map(is_counter, (*layout.attributes, *layout.unread)))


def _diagnostics_of(table: Table) -> ReadDiagnostics:
    layout = table.layout
    diagnostics = ReadDiagnostics(
        text_columns=table.text_columns, unread_columns=set(layout.unread)
    )
    diagnostics.spoiled_columns = table.spoiled_columns
    for role, position in layout.roles.items():
        if role != "version":
            diagnostics.columns[role] = layout.header[position]
    if table.labelled and "failure" not in layout.roles:
        diagnostics.unlabelled_files = list(table.origin.files or [table.name])
    diagnostics.dropped_rows["with nothing in any cell"] = table.empty_rows
    return diagnostics


def _odd_times(table: Table, calendar: Calendar) -> OddTimes | None:
    if "dates" not in calendar.kinds:
        return "counted"
    if DAY_FIRST in table.frame.columns:
        return "doubtful"
    return None
