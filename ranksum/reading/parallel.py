"""Files that come by the hundred, parsed in threads: runs of daily CSVs, and smartd's logs."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

from ranksum.errors import InputError
from ranksum.fleet.diagnostics import Problem
from ranksum.notices import Finished, give_held_notices, run_holding_notices
from ranksum.reading.files.text import opening
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.smartd import is_log, read_log
from ranksum.reading.formats.tabular.csv_table import plain_header, read_together
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.labels import coded, read_labels
from ranksum.reading.tables.numbers import read_numbers
from ranksum.reading.tables.table import DRIVE, Table
from ranksum.reading.tables.times import Calendar, read_times

RUN_BYTES = 32 << 20
_RUNS_AT_ONCE = 2
_FILES_TO_CODE = 8  # small files are likely a fleet that fits in memory, where serials are coded


@dataclass(frozen=True)
class Parsed:
    """A table whose cells are converted, and what its times show."""

    table: Table
    calendar: Calendar


@dataclass
class _Run:
    """Files that one thread parses: CSVs with the same header, or one log, which has none."""

    header: bytes | None = None
    sources: list[Source] = field(default_factory=list)
    size: int = 0

    def add(self, source: Source) -> None:
        self.sources.append(source)
        self.size += len(source.data)


class _Queue:
    """Runs that are being parsed, oldest first."""

    def __init__(self, pool: ThreadPoolExecutor, options: ReadOptions) -> None:
        self._pool = pool
        self._parse = partial(_parse, options)
        self._waiting: deque[Future[Finished[Parsed | _Run]]] = deque()

    def start(self, run: _Run) -> None:
        if run.sources:
            self._waiting.append(self._pool.submit(run_holding_notices, self._parse, run))

    def finish(self, leaving: int) -> Iterator[Parsed | Source]:
        while len(self._waiting) > leaving:
            yield from self._finish_oldest()

    def _finish_oldest(self) -> list[Parsed | Source]:
        finished = self._waiting.popleft().result()
        if isinstance(finished.result, _Run):
            # Its notices will come again when its files are read one by one.
            return list(finished.result.sources)
        give_held_notices(finished)
        return [finished.result]


def convert_cells(table: Table, options: ReadOptions) -> Calendar:
    """Labels, numbers and times, in place. Returns what the times show."""
    calendar = Calendar()
    read_labels(table)
    if not table.frame.is_empty():
        read_numbers(table, options)
        read_times(table, options, calendar)
    return calendar


def parse_ahead(
    items: Iterable[Source | Problem], options: ReadOptions
) -> Iterator[Parsed | Source | Problem]:
    """The items in their order, with each run of sound files turned into a finished table."""
    run = _Run()
    with ThreadPoolExecutor(_RUNS_AT_ONCE) as pool:
        queue = _Queue(pool, options)
        for item in items:
            header = plain_header(item, options) if isinstance(item, Source) else None
            if header != run.header or run.size >= RUN_BYTES:
                queue.start(run)
                run = _Run(header)
            if isinstance(item, Source) and header:
                yield from queue.finish(leaving=_RUNS_AT_ONCE)
                run.add(item)
            elif isinstance(item, Source) and _is_small_log(item):
                yield from queue.finish(leaving=_RUNS_AT_ONCE)
                queue.start(_Run(sources=[item]))
            else:
                yield from queue.finish(leaving=0)
                yield item
        queue.start(run)
        yield from queue.finish(leaving=0)


def _is_small_log(source: Source) -> bool:
    return source.rest is None and is_log(source.name, opening(source))


def _parse(options: ReadOptions, run: _Run) -> Parsed | _Run:
    """At any trouble the run goes back, to be read file by file and judged each for itself."""
    try:
        if run.header:
            table = read_together(run.sources, run.header, options)
        else:
            table = _sound_log(run.sources[0], options)
        if table is None:
            return run
        calendar = convert_cells(table, options)
    except InputError:
        return run
    if table.problems:
        return run
    if len(run.sources) >= _FILES_TO_CODE:
        table.frame = table.frame.with_columns(coded(table.frame[DRIVE]))
    return Parsed(table, calendar)


def _sound_log(source: Source, options: ReadOptions) -> Table | None:
    first, *more = read_log(source, options)
    return first if isinstance(first, Table) and not more else None
