"""Write fleets and other tables as Parquet or CSV, a block at a time."""

import gzip
import os
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import chain, takewhile
from threading import Event
from typing import IO, cast

import numpy as np
import polars as pl
from polars.io.plugins import register_io_source

from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet
from ranksum.output import atomic_file
from ranksum.smart.attributes import FAILURE_DELAY

# The version is a column, so that CSV carries it too.
FLEET_VERSION = 1
# A spreadsheet takes a cell with this start for a formula, unless an apostrophe comes first.
FORMULA_START = r"'*[=+\-@\t\r]"
_PARQUET = (".parquet", ".pq")
_CSV = (".csv", ".csv.gz")


def check_table_name(path: str | os.PathLike[str]) -> None:
    if not os.fspath(path).lower().endswith(_PARQUET + _CSV):
        raise InputError(
            f"{path}: the name must end in .parquet, .csv or .csv.gz, to say which to write."
        )


def fleet_frame(fleet: Fleet, whole_days: bool, with_delays: bool = False) -> pl.DataFrame:
    """Return the fleet as a table in Backblaze's layout, with raw values as they were read."""
    drive = pl.Series(fleet.per_reading(np.arange(fleet.drive_count, dtype=np.uint32)))
    if not fleet.dated:
        time = pl.Series("seconds", fleet.time)
    elif whole_days:
        time = pl.Series("date", (fleet.time // DAY).astype(np.int32)).cast(pl.Date)
    else:
        time = pl.Series("datetime", fleet.time * 1000).cast(pl.Datetime("ms"))
    failure = np.zeros(len(fleet.time), np.int8)
    failure[fleet.starts[1:] - 1] = fleet.failed
    labels = [
        time,
        pl.Series("serial_number", fleet.serials.tolist(), pl.String).gather(drive),
        pl.Series("model", fleet.models.tolist(), pl.String).gather(drive),
        pl.Series("failure", failure),
    ]
    if with_delays:
        delays = pl.repeat(None, len(fleet.time), dtype=pl.Int64, eager=True)
        failures = np.flatnonzero(failure)
        delays.scatter(failures, fleet.failure_delays[fleet.failed])
        labels.append(delays.alias(FAILURE_DELAY))
    taken = [label.name for label in labels if fleet.has(label.name)]
    if taken:
        raise InputError(
            f"an attribute is called {taken[0]}, which the written fleet needs. Rename it."
        )
    raw = fleet.columns.cast({pl.selectors.integer(): pl.Int64})
    version = pl.lit(FLEET_VERSION, pl.Int8).alias("ranksum_fleet_version")
    return pl.DataFrame(labels).hstack(raw).with_columns(version)


def write_frames(frames: Iterable[pl.DataFrame], path: str | os.PathLike[str]) -> None:
    """Write one or more frames, which have the same columns, as one file."""
    check_table_name(path)
    name = os.fspath(path).lower()
    with ExitStack() as stack:
        stream: IO[bytes] = stack.enter_context(atomic_file(path))
        if name.endswith(".gz"):
            packed = gzip.GzipFile("", "wb", compresslevel=3, fileobj=stream, mtime=0)
            stream = cast(IO[bytes], stack.enter_context(packed))
        if name.endswith(_PARQUET):
            _write_parquet(iter(frames), stream)
        else:
            _write_csv(iter(frames), stream)


@contextmanager
def polars_writing() -> Iterator[None]:
    """Turn Polars's errors into OSError, since it reports a full disk as an error of its own."""
    try:
        yield
    except pl.exceptions.PolarsError as error:
        raise OSError(str(error).splitlines()[0]) from error


def _write_csv(frames: Iterator[pl.DataFrame], stream: IO[bytes]) -> None:
    for number, frame in enumerate(frames):
        guarded = frame.with_columns(pl.col(pl.String).str.replace(f"^({FORMULA_START})", "'$1"))
        guarded.columns = [re.sub(f"^(?={FORMULA_START})", "'", name) for name in frame.columns]
        guarded.write_csv(stream, include_header=number == 0, datetime_format="%Y-%m-%d %H:%M:%S")


def _write_parquet(frames: Iterator[pl.DataFrame], stream: IO[bytes]) -> None:
    first = next(frames)
    stopped = Event()
    problems: list[BaseException] = []

    def source(*_: object) -> Iterator[pl.DataFrame]:
        # Polars would wrap our own error in one of its own.
        try:
            yield from takewhile(lambda _: not stopped.is_set(), chain([first], frames))
        except (Exception, KeyboardInterrupt) as error:
            problems.append(error)

    rows = register_io_source(source, schema=first.schema)
    # On a thread, since a signal is not handled while this one is inside Polars.
    with polars_writing(), ThreadPoolExecutor(1) as writer:
        try:
            writer.submit(rows.sink_parquet, stream, row_group_size=1 << 18).result()
        finally:
            stopped.set()
    if problems:
        raise problems[0]
