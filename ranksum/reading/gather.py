"""Files of every format brought to frames of one shape, with an account of what was passed over."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import polars as pl

from ranksum.errors import (
    InputError,
    NoReadingError,
    UnknownFormatError,
    UnreadDriveError,
    counted,
    listed,
)
from ranksum.fleet.drives import Intake
from ranksum.notices import notify
from ranksum.progress import track
from ranksum.reading.files.find import find_files
from ranksum.reading.files.unpack import Source, open_sources
from ranksum.reading.formats.detect import Reader
from ranksum.reading.formats.reports import Report, reports_table
from ranksum.reading.options import ReadOptions
from ranksum.reading.parallel import convert_cells, gather_runs
from ranksum.reading.tables.table import DAY_FIRST, TABLE, Origin, Table
from ranksum.reading.tables.times import Calendar
from ranksum.smart.attributes import UNDATED

_REPORTS_IN_A_TABLE = 5000

Answer = TypeVar("Answer")


@dataclass
class Gathering:
    options: ReadOptions
    intake: Intake = field(default_factory=Intake)
    calendar: Calendar = field(default_factory=Calendar)
    origins: list[Origin] = field(default_factory=list)
    named: list[str] = field(default_factory=list)

    @property
    def set_aside(self) -> list[str]:
        """Columns with text in some file. To `check`, one file's fault must not spoil another."""
        return [] if self.options.tolerant else list(self.intake.text_columns)

    def find(self, paths: Iterable[str | os.PathLike[str]]) -> list[tuple[Path, bool]]:
        self.options.check()
        self.named = [os.fspath(path) for path in paths]
        if not self.named:
            raise InputError("no data was named. Give a file, a folder, a glob or an archive.")
        return find_files(self.named, self._trouble)

    def frames(self, files: Sequence[tuple[Path, bool]]) -> Iterator[pl.DataFrame]:
        """Each has the roles, the attributes as numbers, LINE, and its place in `origins`."""
        reader, reports = Reader(self.options), list[Report]()
        for item in gather_runs(self._sources(files), self.options):
            if isinstance(item, InputError):
                self._trouble(item)
            elif isinstance(item, Source):
                yield from self._from_source(reader, item, reports)
            else:
                self.intake.files += len(item[0].origin.files) or 1
                yield self._account(*item)
        for problem in reader.leftovers():
            self.intake.skipped_files[problem] = (
                f"{problem} is one ATA page, without the other two."
            )
        yield from self._from_reports(reports)

    def absorb(self, later: "Gathering") -> None:
        self.intake.absorb(later.intake)
        self.calendar.absorb(later.calendar)
        self.origins += later.origins

    def conclude(self) -> tuple[str, bool]:
        """Give the notices, and return the date order and whether the times are dates."""
        intake = self.intake
        if not self.origins:
            reasons = " ".join([*intake.problems, *intake.skipped_files.values()][:3])
            raise InputError(f"no readings were found in {listed(self.named, 3)}. {reasons}")
        if intake.skipped_files and not self.options.tolerant:
            notify(
                f"Skipped {counted(len(intake.skipped_files), 'file')}, or parts, with no "
                f"readings: {listed(intake.skipped_files, 3)}. `ranksum inspect` says why."
            )
        if intake.unlabelled_files and not self.options.tolerant:
            notify(
                "No failure column was found in "
                f"{listed(dict.fromkeys(intake.unlabelled_files), 3)}, so every drive there counts"
                " as good. If there is one, name it with --failure-column."
            )
        order = self._settled(self.calendar.order, "doubtful", "mdy")
        return order, self._settled(self.calendar.dated, "counted", True)

    def _settled(self, question: Callable[[], Answer], odd_times: str, otherwise: Answer) -> Answer:
        """If the files disagree, `check` goes on without those that cannot be placed in time."""
        try:
            return question()
        except InputError as error:
            odd = [origin.name for origin in self.origins if origin.odd_times == odd_times]
            self.origins = [
                replace(origin, void=True) if origin.odd_times == odd_times else origin
                for origin in self.origins
            ]
            if not self.options.tolerant or all(origin.void for origin in self.origins):
                raise
            if odd:
                self.intake.problems.append(f"{error} Left out: {listed(dict.fromkeys(odd))}.")
            return otherwise

    def _sources(self, files: Sequence[tuple[Path, bool]]) -> Iterator[Source | InputError]:
        for path, named in track(files, "Reading"):
            try:
                yield from open_sources(path, named)
            except InputError as error:
                yield error

    def _trouble(self, error: InputError) -> None:
        self.intake.trouble(error, self.options.tolerant)

    def _from_source(
        self, reader: Reader, source: Source, reports: list[Report]
    ) -> Iterator[pl.DataFrame]:
        skipped, found, empty = self.intake.skipped_files, False, False
        try:
            for item in reader.read(source):
                if isinstance(item, UnreadDriveError) and self.options.tolerant:
                    self._trouble(item)
                elif isinstance(item, NoReadingError):
                    skipped[str(item).partition(": ")[0]] = str(item)
                elif isinstance(item, InputError):
                    self._trouble(item)
                elif isinstance(item, Report):
                    found = True
                    reports.append(item)
                    if len(reports) == _REPORTS_IN_A_TABLE:
                        yield from self._from_reports(reports)
                elif (frame := self._from_table(item)) is None:
                    empty = True
                else:
                    found = True
                    yield frame
        except InputError as error:
            if isinstance(error, UnknownFormatError) and not source.expected:
                skipped[source.name] = str(error)
            else:
                self._trouble(error)
        if empty and not found:
            skipped[source.name] = f"{source.name} has a header but no rows."
        self.intake.files += found and self.options.share[0] == 0

    def _from_reports(self, reports: list[Report]) -> Iterator[pl.DataFrame]:
        table = reports_table(reports, self.options.wanted) if reports else None
        reports.clear()
        if table is not None and UNDATED in table.frame.columns and not self.options.tolerant:
            self.intake.notices.append(
                "Some reports have no date. They are placed by their power-on hours, counted from "
                "the drive's dated readings or else from 1970."
            )
        if table is not None and (frame := self._from_table(table)) is not None:
            yield frame

    def _from_table(self, table: Table) -> pl.DataFrame | None:
        calendar = convert_cells(table, self.options)
        return None if table.frame.is_empty() else self._account(table, calendar)

    def _account(self, table: Table, calendar: Calendar) -> pl.DataFrame:
        self.calendar.absorb(calendar)
        roles, header = table.layout.roles, table.layout.header
        names = table.origin.files or [table.name]
        found = Intake(
            columns={role: header[place] for role, place in roles.items() if role != "version"},
            text_columns=table.text_columns,
            unread_columns=set(table.layout.unread),
            unlabelled_files=list(names) if table.labelled and "failure" not in roles else [],
        )
        found.dropped_rows["with nothing in any cell"] = table.empty_rows
        self.intake.absorb(found)
        if "dates" not in calendar.kinds:
            odd_times = "counted"
        else:
            odd_times = "doubtful" if DAY_FIRST in table.frame.columns else ""
        self.origins.append(
            replace(table.origin, converted="version" in roles, odd_times=odd_times)
        )
        return table.frame.with_columns(pl.lit(len(self.origins) - 1, pl.UInt32).alias(TABLE))
