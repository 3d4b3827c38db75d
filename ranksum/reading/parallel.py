"""Files that come by the hundred, parsed in threads: runs of daily CSVs, and smartd's logs."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from ranksum.errors import InputError
from ranksum.reading.files.text import opening
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.csv_table import plain_header, read_together
from ranksum.reading.formats.smartd_log import is_log, read_log
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.labels import coded, read_labels
from ranksum.reading.tables.numbers import read_numbers
from ranksum.reading.tables.table import DRIVE, Table
from ranksum.reading.tables.times import Calendar, read_times

RUN_BYTES = 32 << 20
_RUNS_AT_ONCE = 2
_FILES_TO_CODE = 8  # small files are likely a fleet that fits in memory, where serials are coded

Item = Source | InputError | tuple[Table, Calendar]


def convert_cells(table: Table, options: ReadOptions) -> Calendar:
    """Labels, numbers and times, in place. Returns what the times show."""
    calendar = Calendar()
    read_labels(table)
    if not table.frame.is_empty():
        read_numbers(table, options)
        read_times(table, options, calendar)
    return calendar


def gather_runs(items: Iterable[Source | InputError], options: ReadOptions) -> Iterator[Item]:
    """The items in their order, with each run of sound files turned into a finished table."""
    waiting: deque[Future[list[Item]]] = deque()
    run: list[Source] = []
    header, size = b"", 0
    with ThreadPoolExecutor(_RUNS_AT_ONCE) as pool:
        for item in items:
            own = plain_header(item, options) if isinstance(item, Source) else None
            if run and (own != header or size >= RUN_BYTES):
                waiting.append(pool.submit(_read, run, header, options))
                run, size = [], 0
            logged = not own and isinstance(item, Source) and _is_small_log(item)
            while len(waiting) > (_RUNS_AT_ONCE if own or logged else 0):
                yield from waiting.popleft().result()
            if isinstance(item, InputError) or not (own or logged):
                yield item
            elif own:
                run.append(item)
                header, size = own, size + len(item.data)
            else:
                waiting.append(pool.submit(_read, [item], None, options))
        if run:
            waiting.append(pool.submit(_read, run, header, options))
        while waiting:
            yield from waiting.popleft().result()


def _is_small_log(source: Source) -> bool:
    return source.rest is None and is_log(source.name, opening(source))


def _read(run: list[Source], header: bytes | None, options: ReadOptions) -> list[Item]:
    """At any trouble the files go back, to be read one by one and judged each for itself."""
    try:
        table, *more = (
            [read_together(run, header, options)] if header else read_log(run[0], options)
        )
        if isinstance(table, Table) and not more:
            calendar = convert_cells(table, options)
            if len(run) >= _FILES_TO_CODE:
                table.frame = table.frame.with_columns(coded(table.frame[DRIVE]))
            return [(table, calendar)]
    except InputError:
        pass
    return list(run)
