"""Read files of every format into frames of one shape, which can be held and then stacked."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import polars as pl

from ranksum.errors import InputError, Place, UnknownFormatError
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.diagnostics import Problem, Skip
from ranksum.notices import track
from ranksum.reading.failures import without_failure_list
from ranksum.reading.files.find import FoundFile, find_files
from ranksum.reading.files.names import is_address, job_of, without_secrets
from ranksum.reading.files.unpack import Source, open_sources
from ranksum.reading.formats.drive_reports import DriveReport, reports_table
from ranksum.reading.formats.history import LastRun
from ranksum.reading.formats.registry import Format, Reader
from ranksum.reading.parallel import ConvertedTable, FileBatch, convert_cells, parse_ahead
from ranksum.reading.read_state import ReadState
from ranksum.reading.tables.table import DRIVE, MODEL, Table, attribute_columns
from ranksum.smart.attributes import attribute_key

_REPORTS_IN_A_TABLE = 5000


class FoundData(NamedTuple):
    files: list[FoundFile]
    servers: list[str]  # their addresses, which may hold credentials


def find_data(state: ReadState) -> FoundData:
    """Check the options, and return the files and servers that the user named."""
    data = state.data
    servers = list(dict.fromkeys(filter(is_address, data)))
    state.options.check(has_server=bool(servers))
    if not data:
        raise InputError("no data was named. Give a file, a folder, a glob or an archive.")
    files = find_files([name for name in data if not is_address(name)], state.add_problem)
    return FoundData(without_failure_list(files, state.options), servers)


def read_frames(
    files: Sequence[FoundFile], state: ReadState, servers: Sequence[str] = ()
) -> Iterator[pl.DataFrame]:
    """Yield the readings of the files and servers as frames, none of them empty.

    Each frame has a column for each role, the attributes as numbers, LINE and TABLE.
    """
    reader = _FrameReader(state)
    yield from reader.from_files(files)
    for address in servers:
        yield from reader.from_server(address)


def table_frames(tables: Iterable[Table], state: ReadState) -> Iterator[pl.DataFrame]:
    """Convert the tables' cells, and yield frames like those of `read_frames`."""
    for table in tables:
        frame = state.add_table(table, convert_cells(table, state.options))
        if not frame.is_empty():
            yield frame


def _sources(files: Sequence[FoundFile]) -> Iterator[Source | Problem]:
    for file in track(files, "Reading"):
        try:
            yield from open_sources(file)
        except InputError as error:
            yield Problem(Place(str(file.path)), str(error))


class _FrameReader:
    """A reader of frames, which keeps drives' reports until there are enough for a table."""

    def __init__(self, state: ReadState) -> None:
        self._state = state
        self._options = state.options
        self._diagnostics = state.diagnostics
        self._reader = Reader(state.options)
        self._reports: list[DriveReport] = []

    def from_server(self, address: str) -> Iterator[pl.DataFrame]:
        from ranksum.reading.prometheus.history import read_server

        first_table = len(self._state.origins)
        try:
            for item in read_server(address, self._options):
                if isinstance(item, Table):
                    yield from table_frames([item], self._state)
                else:
                    self._record(item)
            self._diagnostics.files += 1
        except InputError as error:
            # Drop all that was read, since the older part of a history would pass for the present.
            self._state.discard_tables(first_table)
            self._state.add_problem(Problem(Place(without_secrets(address)), str(error)))

    def from_files(self, files: Sequence[FoundFile]) -> Iterator[pl.DataFrame]:
        for item in parse_ahead(_sources(files), self._options):
            if isinstance(item, ConvertedTable):
                self._diagnostics.files += len(item.table.origin.files) or 1
                frame = self._state.add_table(item.table, item.calendar)
                if not frame.is_empty():
                    yield frame
            elif isinstance(item, FileBatch):
                for source in item.sources:
                    yield from self._from_source(source, item.format)
            else:
                self._record(item)
        self._diagnostics.skips += self._reader.pages.incomplete()
        yield from self._from_kept_reports()

    def _from_source(self, source: Source, found: Format) -> Iterator[pl.DataFrame]:
        place = Place(source.name)
        has_readings = False
        has_header = False
        try:
            for item in self._reader.read(source, found):
                if isinstance(item, DriveReport):
                    has_readings = True
                    self._reports.append(item)
                    self._record(item.attempt)
                    if len(self._reports) == _REPORTS_IN_A_TABLE:
                        yield from self._from_kept_reports()
                elif isinstance(item, Table):
                    has_header = True
                    yield from table_frames([item], self._state)
                    has_readings |= bool(item.frame.height or item.problems)
                else:
                    self._record(item)
            if has_header and not has_readings:
                self._record(Skip(place, f"{source.name} has a header but no rows."))
        except InputError as error:
            if isinstance(error, UnknownFormatError) and not source.expected:
                self._record(Skip(place, str(error)))
            else:
                self._record(Problem(place, str(error)))
        # Of the jobs that share a file, only the first counts it.
        if has_readings and self._options.share.job == 0:
            self._diagnostics.files += 1

    def _record(self, item: Attempt | LastRun | Skip | Problem) -> None:
        if isinstance(item, Attempt):
            self._state.add_attempt(item)
        elif isinstance(item, LastRun):
            self._diagnostics.add_last_run(job_of(item.file), item.start)
        elif isinstance(item, Skip):
            self._diagnostics.skips.append(item)
        else:
            self._state.add_file_problem(item)

    def _from_kept_reports(self) -> Iterator[pl.DataFrame]:
        if self._reports:
            table = reports_table(self._reports, self._options.wanted)
            self._reports = []
            yield from table_frames([table], self._state)


class HeldFrames(Iterator[pl.DataFrame]):
    """An iterator over frames that were read ahead. It drops each as it goes, to free memory."""

    def __init__(self, frames: Iterator[pl.DataFrame], cells: float = math.inf) -> None:
        """Read until the frames end, or until they would have more than `cells` once stacked."""
        self._held: deque[pl.DataFrame] = deque()
        names: set[str] = set()
        rows = 0
        for frame in frames:
            self._held.append(frame)
            names.update(frame.columns)
            rows += frame.height
            if rows * len(names) > cells:
                break

    def models(self) -> set[str | None]:
        return {model for frame in self._held for model in frame[MODEL].unique()}

    def __len__(self) -> int:
        return len(self._held)

    def __next__(self) -> pl.DataFrame:
        if not self._held:
            raise StopIteration
        return self._held.popleft()


def stack(frames: Iterable[pl.DataFrame], coded: bool = True) -> pl.DataFrame:
    """Concatenate the frames, spelling each attribute as the first frame that has it does.

    If `coded`, DRIVE is categorical, and otherwise text.
    """
    drive_type = pl.Categorical if coded else pl.String
    spellings: dict[str, str] = {}
    alike = []
    for frame in frames:
        renamed = {
            name: spellings.setdefault(attribute_key(name), name)
            for name in attribute_columns(frame)
        }
        alike.append(frame.lazy().rename(renamed).cast({DRIVE: drive_type}))
    return pl.concat(alike, how="diagonal_relaxed").collect()
