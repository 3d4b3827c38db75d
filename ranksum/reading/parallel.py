"""Files that come by the hundred, parsed in threads: runs of daily CSVs, and smartd's logs."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

from ranksum.errors import InputError
from ranksum.fleet.diagnostics import Problem
from ranksum.notices import Finished, give_held_notices, run_holding_notices
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.registry import Format, Reader
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.labels import coded, read_labels
from ranksum.reading.tables.numbers import read_numbers
from ranksum.reading.tables.table import DRIVE, Table
from ranksum.reading.tables.times import Calendar, read_times

BATCH_BYTES = 32 << 20
_THREADS = 2
_FILES_TO_CODE = 8  # small files are likely a fleet that fits in memory, where serials are coded


@dataclass(frozen=True)
class Parsed:
    """A table whose cells are converted, and what its times show."""

    table: Table
    calendar: Calendar


@dataclass
class _Batch:
    """Files of one format that one thread reads as one table."""

    format: Format
    key: bytes | None  # None if the format's files are read one to a batch
    sources: list[Source] = field(default_factory=list)
    size: int = 0

    def takes(self, other: "_Batch") -> bool:
        is_alike = other.format is self.format and other.key == self.key
        return is_alike and self.key is not None and self.size < BATCH_BYTES


_Running = deque[Future[Finished[Parsed | list[Source]]]]  # oldest first


def convert_cells(table: Table, options: ReadOptions) -> Calendar:
    """Convert the table's labels, numbers and times in place. Return what the times show."""
    calendar = Calendar()
    read_labels(table)
    if not table.frame.is_empty():
        read_numbers(table, options)
        read_times(table, options, calendar)
    return calendar


def parse_ahead(
    items: Iterable[Source | Problem], options: ReadOptions
) -> Iterator[Parsed | Source | Problem]:
    """Yield the items in their order, with each batch of sound files replaced by its table."""
    running: _Running = deque()
    with ThreadPoolExecutor(_THREADS) as pool:
        for item in _batches(items, Reader(options)):
            if isinstance(item, _Batch):
                running.append(pool.submit(run_holding_notices, partial(_parse, options), item))
                yield from _finish(running, leaving=_THREADS)
            else:
                yield from _finish(running, leaving=0)
                yield item
        yield from _finish(running, leaving=0)


def _batches(
    items: Iterable[Source | Problem], reader: Reader
) -> Iterator[_Batch | Source | Problem]:
    """Gather neighbouring files into batches. Pass on those that cannot be batched."""
    batch = None
    for item in items:
        new = _batch_of_one(item, reader) if isinstance(item, Source) else None
        if batch and new and batch.takes(new):
            batch.sources += new.sources
            batch.size += new.size
            continue
        if batch:
            yield batch
        batch = new
        if new is None:
            yield item
    if batch:
        yield batch


def _batch_of_one(source: Source, reader: Reader) -> _Batch | None:
    found = reader.format_of(source)
    if found.read_batch is None or source.rest is not None:
        return None
    key = found.batch_key(source) if found.batch_key else None
    return _Batch(found, key, [source], len(source.data))


def _finish(running: _Running, leaving: int) -> Iterator[Parsed | Source]:
    """Wait for the oldest batches, until only `leaving` are still running."""
    while len(running) > leaving:
        finished = running.popleft().result()
        if isinstance(finished.result, Parsed):
            give_held_notices(finished)
            yield finished.result
        else:
            # Its notices will come again when its files are read one by one.
            yield from finished.result


def _parse(options: ReadOptions, batch: _Batch) -> Parsed | list[Source]:
    """Return the batch as one table or, at any problem, its files, to be read one by one."""
    read_batch = batch.format.read_batch
    try:
        table = read_batch(batch.sources, options) if read_batch else None
        if table is None:
            return batch.sources
        calendar = convert_cells(table, options)
    except InputError:
        return batch.sources
    if table.problems:
        return batch.sources
    if len(batch.sources) >= _FILES_TO_CODE:
        table.frame = table.frame.with_columns(coded(table.frame[DRIVE]))
    return Parsed(table, calendar)
