"""The account that is kept while files are read, and what it settles once all have been."""

from dataclasses import dataclass, field, replace

import polars as pl

from ranksum.errors import InputError, Place, counted, listed
from ranksum.fleet.intake import Intake, NoReadingsError, Problem, StateFile
from ranksum.notices import notify
from ranksum.reading.options import DateOrder, ReadOptions
from ranksum.reading.tables.table import DAY_FIRST, TABLE, OddTimes, Origin, Table
from ranksum.reading.tables.times import Calendar
from ranksum.smart.attributes import UNDATED


@dataclass(frozen=True)
class Settled:
    """What holds for all the rows, whichever shard they are assembled in."""

    options: ReadOptions
    origins: list[Origin]  # a row's TABLE is a position in this
    set_aside: list[str]  # columns that are left out for holding text in some file
    date_order: DateOrder
    dated: bool


@dataclass
class Ledger:
    options: ReadOptions
    named: list[str]  # DATA, as the user gave it
    intake: Intake = field(default_factory=Intake)
    calendar: Calendar = field(default_factory=Calendar)
    origins: list[Origin] = field(default_factory=list)
    has_undated_reports: bool = False

    def add_problem(self, problem: Problem) -> None:
        self.intake.add_problem(problem, self.options.tolerant)

    def add_table(self, table: Table, calendar: Calendar) -> pl.DataFrame:
        """Returns the table's frame, with its position in `origins` as TABLE."""
        self.calendar.absorb(calendar)
        self.intake.absorb(_intake_of(table))
        if table.origin.places and UNDATED in table.frame.columns:
            self.has_undated_reports = True
        converted = "version" in table.layout.roles
        odd_times = _odd_times(table, calendar)
        position = len(self.origins)
        self.origins.append(replace(table.origin, converted=converted, odd_times=odd_times))
        return table.frame.with_columns(pl.lit(position, pl.UInt32).alias(TABLE))

    def absorb(self, later: "Ledger") -> None:
        self.intake.absorb(later.intake)
        self.calendar.absorb(later.calendar)
        self.origins += later.origins
        self.has_undated_reports |= later.has_undated_reports

    def settle(self) -> Settled:
        """After the last file. Raises InputError if there is nothing to make a fleet of."""
        if not self.origins:
            reasons = " ".join([*self.intake.problems, *self.intake.skipped_files.values()][:3])
            message = f"no readings were found in {listed(self.named, 3)}. {reasons}"
            raise NoReadingsError(message, self.intake)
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
        set_aside = [] if self.options.tolerant else list(self.intake.text_columns)
        return Settled(self.options, self.origins, set_aside, date_order, dated)

    def notify_of_undated_reports(self) -> None:
        if self.has_undated_reports and not self.options.tolerant:
            notify(
                "Some reports have no date. They are placed by their power-on hours, counted from "
                "the drive's dated readings or else from 1970."
            )

    def _notify_of_gaps(self) -> None:
        skips = (skip for skip in self.intake.skips if not isinstance(skip, StateFile))
        skipped = dict.fromkeys(str(skip.place) for skip in skips)
        if skipped:
            notify(
                f"Skipped {counted(len(skipped), 'file')}, or parts, with no readings: "
                f"{listed(skipped, 3)}. `ranksum inspect` says why."
            )
        unlabelled = dict.fromkeys(self.intake.unlabelled_files)
        if unlabelled:
            notify(
                f"No failure column was found in {listed(unlabelled, 3)}, so every drive there "
                "counts as good. If there is one, name it with --failure-column."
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


def _intake_of(table: Table) -> Intake:
    layout = table.layout
    intake = Intake(text_columns=table.text_columns, unread_columns=set(layout.unread))
    for role, position in layout.roles.items():
        if role != "version":
            intake.columns[role] = layout.header[position]
    if table.labelled and "failure" not in layout.roles:
        intake.unlabelled_files = list(table.origin.files or [table.name])
    intake.dropped_rows["with nothing in any cell"] = table.empty_rows
    return intake


def _odd_times(table: Table, calendar: Calendar) -> OddTimes | None:
    if "dates" not in calendar.kinds:
        return "counted"
    if DAY_FIRST in table.frame.columns:
        return "doubtful"
    return None
