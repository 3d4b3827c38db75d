"""Parse in threads the files that come by the hundred: daily CSVs, and smartd's logs."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

from ranksum.errors import InputError
from ranksum.fleet.diagnostics import Problem
from ranksum.notices import ResultWithNotices, give_held_notices, run_holding_notices
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.registry import Format, Reader
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.labels import as_categories, read_labels
from ranksum.reading.tables.numbers import read_numbers
from ranksum.reading.tables.table import DRIVE, Table
from ranksum.reading.tables.times import TimeFormatEvidence, read_times

BATCH_BYTES = 32 << 20
_THREADS = 2
# A batch of so many small files is probably from a fleet that fits in memory. Such a fleet needs
# its serials as categories, so the thread converts them.
_MANY_FILES = 8


@dataclass(frozen=True)
class ConvertedTable:
    """A table with its cells converted, and the calendar of its times."""

    table: Table
    calendar: TimeFormatEvidence


@dataclass
class FileBatch:
    """Neighbouring files of one format, which a thread reads as one table if the format allows."""

    format: Format
    key: bytes | None  # None if the format's files are read one to a batch
    sources: list[Source] = field(default_factory=list)
    size: int = 0

    @property
    def can_wait(self) -> bool:
        """Return whether a thread may read the files later.

        A large file cannot wait, because its stream must be read before the next file is opened.
        """
        return self.format.read_batch is not None and self.sources[0].rest is None

    def takes(self, other: "FileBatch") -> bool:
        """Return whether the other batch's files can be added to this one."""
        is_alike = other.format is self.format and other.key == self.key
        return is_alike and other.can_wait and self.key is not None and self.size < BATCH_BYTES


_Running = deque[Future[ResultWithNotices[ConvertedTable | FileBatch]]]  # oldest first


def convert_cells(table: Table, options: ReadOptions) -> TimeFormatEvidence:
    """Convert the table's labels, numbers and times in place. Return what the times show."""
    calendar = TimeFormatEvidence()
    read_labels(table)
    if not table.frame.is_empty():
        read_numbers(table, options)
        read_times(table, options, calendar)
    return calendar


def parse_ahead(
    items: Iterable[Source | Problem], options: ReadOptions
) -> Iterator[ConvertedTable | FileBatch | Problem]:
    """Yield the items in their order, as tables or else as files to be read one by one."""
    running: _Running = deque()
    with ThreadPoolExecutor(_THREADS) as pool:
        for item in _batches(items, Reader(options)):
            if isinstance(item, FileBatch) and item.can_wait:
                running.append(pool.submit(run_holding_notices, partial(_parse, options), item))
                yield from _finish(running, leaving=_THREADS)
            else:
                yield from _finish(running, leaving=0)
                yield item
        yield from _finish(running, leaving=0)


def _batches(items: Iterable[Source | Problem], reader: Reader) -> Iterator[FileBatch | Problem]:
    """Gather neighbouring files into batches, and pass on at once anything that cannot wait."""
    batch = None
    for item in items:
        new = _batch_of_one(item, reader) if isinstance(item, Source) else item
        if batch and isinstance(new, FileBatch) and batch.takes(new):
            batch.sources += new.sources
            batch.size += new.size
            continue
        if batch:
            yield batch
        batch = None
        if isinstance(new, FileBatch) and new.can_wait:
            batch = new
        else:
            yield new
    if batch:
        yield batch


def _batch_of_one(source: Source, reader: Reader) -> FileBatch:
    found = reader.format_of(source)
    key = found.batch_key(source) if found.batch_key else None
    return FileBatch(found, key, [source], len(source.data))


def _finish(running: _Running, leaving: int) -> Iterator[ConvertedTable | FileBatch]:
    """Yield the results of the oldest batches, until only `leaving` are still running."""
    while len(running) > leaving:
        finished = running.popleft().result()
        # The notices of a batch will come again when its files are read one by one.
        if isinstance(finished.result, ConvertedTable):
            give_held_notices(finished)
        yield finished.result


def _parse(options: ReadOptions, batch: FileBatch) -> ConvertedTable | FileBatch:
    """Return the batch as one table or, if there is any problem, return it unchanged."""
    read_batch = batch.format.read_batch
    try:
        table = read_batch(batch.sources, options) if read_batch else None
        if table is None:
            return batch
        calendar = convert_cells(table, options)
    except InputError:
        return batch
    if table.problems:
        return batch
    if len(batch.sources) >= _MANY_FILES:
        table.frame = table.frame.with_columns(as_categories(table.frame[DRIVE]))
    return ConvertedTable(table, calendar)
