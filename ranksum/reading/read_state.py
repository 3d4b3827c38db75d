"""Keep the state that builds up while files are read, and resolve it once all have been."""

import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

import polars as pl

from ranksum.errors import InputError, Place, counted, listed, printable, quoted, suggestion
from ranksum.fleet.attempts import Attempt, AttemptLog
from ranksum.fleet.diagnostics import (
    BadCells,
    FutureTime,
    NoReadingsError,
    Problem,
    ReadDiagnostics,
    Skip,
    SourceNote,
    StoppedServer,
    UnreadFile,
)
from ranksum.fleet.fleet import Drives
from ranksum.fleet.identity import canonical_serials, is_of_model, twin_name
from ranksum.fleet.summary import late_failures
from ranksum.notices import notify
from ranksum.reading.failures import Failure, failures_in, read_failure_lists, report_failures
from ranksum.reading.files.names import date_in_name, job_of, without_secrets
from ranksum.reading.options import DateOrder, ReadOptions
from ranksum.reading.parallel import ConvertedTable
from ranksum.reading.prometheus.period import period_of
from ranksum.reading.tables.headers import header_key, is_counter, mapped_columns
from ranksum.reading.tables.table import DAY_FIRST, TABLE, TIME, OddTimes, Origin, Table
from ranksum.reading.tables.times import LATEST, TimeFormatEvidence
from ranksum.reading.twins import device_label, serials_in_two_places
from ranksum.smart.attributes import UNDATED, attribute_key

_PROBLEMS_SHOWN = 3  # in one error, or as notices


@dataclass(frozen=True)
class ResolvedOptions:
    """The options and facts that hold for all rows, whichever shard they are assembled in."""

    options: ReadOptions
    origins: list[Origin]  # a row's TABLE is a position in this
    date_order: DateOrder
    dated: bool
    failures: list[Failure]  # those that are listed apart from the readings
    end: int  # the time of the last reading
    until: int | None  # the first second that --until leaves out
    suspect_serials: set[str]  # each was on two devices at once, so it may be two drives'


@dataclass
class ReadState:
    """Everything that is known of the files read so far, apart from their rows."""

    options: ReadOptions
    data: Sequence[str]  # DATA, as the user gave it
    diagnostics: ReadDiagnostics = field(default_factory=ReadDiagnostics)
    calendar: TimeFormatEvidence = field(default_factory=TimeFormatEvidence)
    origins: list[Origin] = field(default_factory=list)
    has_undated_reports: bool = False
    headers: dict[str, None] = field(default_factory=dict)  # of the tables, in the order met
    failure_lists: list[ConvertedTable] = field(default_factory=list)  # found among the readings
    unlabelled: list[str] = field(default_factory=list)  # files with no failure column
    without_counters: list[str] = field(default_factory=list)  # these tables may list failures
    end: int = 0

    def __post_init__(self) -> None:
        mapped_columns(self.options.columns)  # so that a bad flag is not put down to a file
        if self.options.until is not None:
            self.diagnostics.until = period_of(self.options).end // 1000

    def add_problem(self, problem: Problem) -> None:
        """Record the problem, or raise InputError if the options make it fatal."""
        self.options.record(problem, self.diagnostics)

    def add_file_problem(self, problem: Problem) -> None:
        """Record the problem, dated by its file's name unless it has a date of its own."""
        self.add_problem(replace(problem, day=problem.day or date_in_name(problem.place.file)))

    def add_attempt(self, attempt: Attempt) -> None:
        self.diagnostics.attempts.add(replace(attempt, job=job_of(attempt.place.file)))

    def add_table(self, table: Table, calendar: TimeFormatEvidence) -> pl.DataFrame:
        """Record what the table shows, and return its readings.

        They gain the column TABLE, which is the table's position in `origins`.
        """
        for problem in table.problems:
            self.add_file_problem(problem)
        if table.frame.is_empty():
            return table.frame
        if table.layout.lists_failures:
            self.failure_lists.append(ConvertedTable(table, calendar))
            return table.frame.clear()
        self._add_columns(table)
        times = (table.frame[name] for name in (TIME, DAY_FIRST) if name in table.frame.columns)
        self.end = max(self.end, *(cast(int, column.max() or 0) for column in times))
        self.calendar.absorb(calendar)
        self.diagnostics.dropped_rows["with nothing in any cell"] += table.empty_rows
        if table.origin.places and UNDATED in table.frame.columns:
            self.has_undated_reports = True
        converted = "version" in table.layout.roles
        odd_times = _odd_times(table, calendar)
        position = len(self.origins)
        self.origins.append(replace(table.origin, converted=converted, odd_times=odd_times))
        return table.frame.with_columns(pl.lit(position, pl.UInt32).alias(TABLE))

    def discard_tables(self, first: int) -> None:
        """Leave out the rows of the table at position `first` in `origins`, and of later ones."""
        self.origins[first:] = [replace(origin, discarded=True) for origin in self.origins[first:]]

    def absorb(self, later: "ReadState") -> None:
        """Add what a worker found in later files."""
        self.diagnostics.absorb(later.diagnostics)
        self.calendar.absorb(later.calendar)
        self.origins += later.origins
        self.has_undated_reports |= later.has_undated_reports
        self.headers |= later.headers
        self.failure_lists += later.failure_lists
        self.unlabelled += later.unlabelled
        self.without_counters += later.without_counters
        self.end = max(self.end, later.end)

    def resolve(self) -> ResolvedOptions:
        """Settle what depends on all the files, once the last has been read.

        Raise InputError if there is nothing to make a fleet of.
        """
        date_order: DateOrder = "mdy"
        dated = True
        try:
            date_order = self.calendar.order()
        except InputError as error:
            self._discard_odd_times("ambiguous", error)
        try:
            dated = self.calendar.dated()
        except InputError as error:
            self._discard_odd_times("numbers", error)
        if all(origin.discarded for origin in self.origins):
            raise self._no_readings()
        self._check_mapped_columns()
        if not dated:
            self.calendar.notify_of_unitless_steps()
        failures = failures_in(self._chosen_failure_lists(), self.calendar, dated)
        until = self.diagnostics.until
        if until is not None and not dated:
            raise InputError("--until takes a date, and the data has none.")
        suspects = serials_in_two_places(self.diagnostics.attempts.reads)
        return ResolvedOptions(
            self.options, self.origins, date_order, dated, failures, self.end, until, suspects
        )

    def no_drives_left(self) -> InputError:
        """Return the error to raise when --model or --until has left out every reading."""
        of_model = f" of model {listed(self.options.model)}" if self.options.model else ""
        by_then = f" by --until {printable(self.options.until)}" if self.options.until else ""
        return InputError(f"no drive{of_model} has a reading{by_then}.")

    def finish(self, resolved: ResolvedOptions, drives: Drives, columns: Sequence[str]) -> None:
        """Complete the diagnostics once the drives are assembled.

        `columns` are all the attributes that were read, including any that turned out to be empty.
        """
        report_failures(resolved.failures, self.diagnostics)
        self._identify_attempts(drives.serials)
        self.diagnostics.empty_columns = [name for name in columns if name not in drives.attributes]
        # What looked like a column of text in one table may hold numbers in another.
        numeric = set(map(attribute_key, drives.attributes))
        for name in list(self.diagnostics.text_columns):
            if attribute_key(name) in numeric:
                self.add_file_problem(self.diagnostics.text_columns.pop(name))
        self.diagnostics.omissions = [*self._lost_readings(), *self._missing_labels()]
        if late := late_failures(drives):
            delays = (f"{each['serial']} ({each['days_unread']:g} days)" for each in late)
            self.diagnostics.omissions.append(
                f"{counted(len(late), 'failure')} came long after the drive's last reading: "
                f"{listed(delays, 8)}. A failure with no reading within the horizon counts as "
                "missed."
            )

    def _identify_attempts(self, serials: Collection[str]) -> None:
        """Spell each serial as the fleet does, and forget what --model or --until leaves out."""
        found = self.diagnostics
        until = found.until or LATEST
        attempts = [self._with_twins_name(each) for each in found.attempts if self._is_kept(each)]
        spellings = canonical_serials(
            filter(None, (attempt.serial for attempt in attempts)), serials
        )
        found.attempts = AttemptLog(
            replace(
                attempt,
                serial=attempt.serial and spellings[attempt.serial],
                time=attempt.time and min(attempt.time, until - 1),
            )
            for attempt in attempts
        )
        found.problems = [each for each in found.problems if (each.day or 0) < until]

    def _is_kept(self, attempt: Attempt) -> bool:
        if (attempt.first_time or attempt.time or 0) >= (self.diagnostics.until or LATEST):
            return False
        models = list(filter(None, self.options.model))
        if not models or not attempt.model:
            return True
        return any(is_of_model(attempt.model, model) for model in models)

    def _with_twins_name(self, attempt: Attempt) -> Attempt:
        twins = self.diagnostics.twins
        if attempt.serial is None or attempt.serial not in twins:
            return attempt
        device = device_label(attempt.location)
        name = twin_name(
            attempt.serial, device, "" if twins[attempt.serial] and device else attempt.job
        )
        return replace(attempt, serial=name)

    def _add_columns(self, table: Table) -> None:
        layout = table.layout
        self.diagnostics.unread_columns.update(layout.unread)
        for name, problem in table.text_columns.items():
            self.diagnostics.text_columns.setdefault(name, problem)
        for role, position in layout.roles.items():
            if role != "version":
                self.diagnostics.columns.setdefault(role, layout.header[position])
        if not table.labelled:
            return
        self.headers |= dict.fromkeys(layout.header)
        if "failure" not in layout.roles:
            self.unlabelled += table.origin.files or [table.name]
            if not any(map(is_counter, (*layout.attributes, *layout.unread))):
                self.without_counters.append(table.name)

    def _discard_odd_times(self, odd_times: OddTimes, disagreement: InputError) -> None:
        """Leave out the tables that cannot be placed in time beside the others."""
        names = []
        for position, origin in enumerate(self.origins):
            if origin.odd_times == odd_times:
                self.origins[position] = replace(origin, discarded=True)
                names.append(origin.name)
        if names:
            message = f"{disagreement} This affects {listed(dict.fromkeys(names))}."
            self.add_problem(Problem(Place(names[0]), message))

    def _no_readings(self) -> NoReadingsError:
        self._identify_attempts(serials=())
        for name in dict.fromkeys(each.table.name for each in self.failure_lists):
            message = f"{name} lists failures. Name the drives' readings too."
            self.diagnostics.skips.append(Skip(Place(name), message))
        found = self.diagnostics
        causes: list[Problem | Attempt | Skip] = [
            *found.problems,
            *found.attempts.without_reading,
            *found.skips,
        ]
        reasons = " ".join(cause.message for cause in causes[:_PROBLEMS_SHOWN])
        names = listed(map(without_secrets, self.data), 3)
        return NoReadingsError(f"no readings were found in {names}. {reasons}", self.diagnostics)

    def _chosen_failure_lists(self) -> list[ConvertedTable]:
        if not self.options.failures:
            return self.failure_lists
        for name in dict.fromkeys(each.table.name for each in self.failure_lists):
            notify(f"{printable(name)} lists failures too, but only those of --failures are used.")
        return read_failure_lists(self.options)

    def _check_mapped_columns(self) -> None:
        """Raise InputError if --column names a header that no table has.

        Files may have different columns, so it is enough for one of them to have it.
        """
        headers = list(filter(None, self.headers))
        if not headers and any(type(each) is Problem for each in self.diagnostics.problems):
            return  # it may be in a file that could not be read
        present = set(map(header_key, headers))
        for key, column in mapped_columns(self.options.columns).items():
            if key not in present:
                have = (
                    f"The columns are {listed(headers, 30)}." if headers else "No table was read."
                )
                raise InputError(
                    f"--column: there is no column {quoted(column.header)}."
                    f"{suggestion(column.header, headers)} {have}"
                )

    def _lost_readings(self) -> list[str]:
        """Return notices about the files and cells that gave no reading, or no date."""
        problems = self.diagnostics.problems
        notices = [
            each.message for each in problems if isinstance(each, StoppedServer | FutureTime)
        ]
        skips = self.diagnostics.skips
        notes = [each for each in skips if isinstance(each, SourceNote)]
        notices += [note.message for note in notes if note.concerns_every_command]
        bad_cells = [each for each in problems if isinstance(each, BadCells)]
        for cells in bad_cells[:_PROBLEMS_SHOWN]:
            notices.append(f"Treated as missing: {cells.message}")
        if more := len(bad_cells[_PROBLEMS_SHOWN:]):
            notices.append(f"So are bad cells in {counted(more, 'more place')}.")
        places = [each.place for each in skips if not isinstance(each, SourceNote)]
        attempts = self.diagnostics.attempts.without_reading
        places += [each.place for each in attempts if each.outcome != "unlogged"]
        places += [each.place for each in problems if isinstance(each, UnreadFile)]
        if skipped := dict.fromkeys(map(str, places)):
            notices.append(
                f"Skipped {counted(len(skipped), 'file')}, or parts, with no readings: "
                f"{listed(skipped, 3)}. `ranksum inspect` says why."
            )
        if self.has_undated_reports:
            notices.append(
                "Some reports have no date. They are placed by their power-on hours, counted from "
                "the drive's dated readings or else from 1970."
            )
        return notices

    def _missing_labels(self) -> list[str]:
        """Return notices about the tables that have no failure column."""
        notices = []
        if self.unlabelled and not (self.options.failures or self.failure_lists):
            notices.append(
                f"No failure column was found in {listed(dict.fromkeys(self.unlabelled), 3)}, so "
                "every drive there counts as good. If there is one, name it with --failure-column. "
                "If failures are in a table of their own, name that with --failures."
            )
        # When a shell expands `--failures q*.csv`, every file but the first becomes DATA.
        if len(self.origins) > len(self.without_counters):
            names = list(map(printable, dict.fromkeys(self.without_counters)))
            notices += [
                f"{name} has drives and dates but no error counters. If it lists failures, run the "
                f"same command with --failures {shlex.quote(name)}"
                for name in names[:_PROBLEMS_SHOWN]
            ]
        return notices


def _odd_times(table: Table, calendar: TimeFormatEvidence) -> OddTimes | None:
    if "dates" not in calendar.kinds:
        return "numbers"
    if DAY_FIRST in table.frame.columns:
        return "ambiguous"
    return None
