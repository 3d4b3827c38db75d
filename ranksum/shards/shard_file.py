"""Store shards in a scratch folder, each as a table of readings and a table of drives."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.write import polars_writing
from ranksum.output import atomic_file
from ranksum.reading.tables.table import TIME

_REPEATS = " repeats"


@contextmanager
def scratch_file(path: Path) -> Iterator[IO[bytes]]:
    """Open a file to write atomically, since a task that is run again may race its first run."""
    try:
        with atomic_file(path, durable=False) as stream, polars_writing():
            yield stream
    except InputError as error:
        raise InputError(f"{error} Name a folder with more room with --scratch.") from error


@contextmanager
def scratch_folder(scratch: str | None) -> Iterator[Path]:
    try:
        folder = tempfile.TemporaryDirectory(
            prefix="ranksum-", dir=scratch, ignore_cleanup_errors=True
        )
    except OSError as error:
        raise InputError(
            f"cannot make a folder in {scratch or 'TMPDIR'}: {error.strerror}. Name another with "
            "--scratch."
        ) from error
    with folder as name:
        yield Path(name).resolve()


class ShardFile(NamedTuple):
    stem: Path
    drive_count: int
    # Calibration reads a shard many times. A condensed one is small, so it is left uncompressed.
    condensed: bool

    def write(self, frame: pl.DataFrame, suffix: str) -> None:
        with scratch_file(self.stem.with_suffix(suffix)) as stream:
            frame.rechunk().write_ipc(
                stream, compression="uncompressed" if self.condensed else "lz4"
            )

    def read(self, suffix: str) -> pl.DataFrame:
        with self.stem.with_suffix(suffix).open("rb") as stream:
            return pl.read_ipc(stream)


class SavedShard(NamedTuple):
    file: ShardFile
    drives: pl.DataFrame  # a row about each


def save_shard(fleet: Fleet, stem: Path) -> SavedShard:
    readings = pl.DataFrame([pl.Series(TIME, fleet.time), *fleet.columns])
    if fleet.repeats is not None:
        readings = readings.with_columns(pl.Series(_REPEATS, fleet.repeats))
    drives = pl.DataFrame(
        {
            "serial": pl.Series(fleet.serials.tolist(), dtype=pl.String),
            "model": pl.Series(fleet.models.tolist(), dtype=pl.String),
            "failed": fleet.failed,
            "delay": fleet.failure_delays,
            "rows": fleet.lengths,
        }
    )
    file = ShardFile(stem, fleet.drive_count, condensed=fleet.repeats is not None)
    file.write(readings, ".readings")
    if fleet.sources is None or file.condensed:
        file.write(drives, ".drives")
    else:
        sources = pl.Series(fleet.sources.tolist(), dtype=pl.String)
        file.write(drives.with_columns(source=sources), ".drives")
    first = fleet.time[fleet.starts[:-1]]
    totals = {"observed": fleet.observed, "readings": fleet.reading_counts, "first": first}
    return SavedShard(file, drives.with_columns(**totals))


def merge_files(files: Sequence[ShardFile]) -> ShardFile:
    """Join shards into a new one. The old files are kept, in case the task is run again."""
    first = files[0]
    if len(files) == 1:
        return first
    stem = first.stem.with_name(f"{first.stem.name}-merged")
    merged = ShardFile(stem, sum(file.drive_count for file in files), first.condensed)
    for suffix in (".readings", ".drives"):
        parts = [file.read(suffix) for file in files]
        merged.write(pl.concat(parts, how="diagonal_relaxed"), suffix)
    return merged


@dataclass(frozen=True)
class ChosenShard:
    """A shard with a choice of its drives, and all else that a worker needs to load them."""

    file: ShardFile
    chosen: NDArray[np.bool_]
    attributes: list[str]
    interval: int
    dated: bool

    def load(self) -> Fleet:
        readings = self.file.read(".readings")
        drives = self.file.read(".drives")
        lengths = drives["rows"].to_numpy()
        if not self.chosen.all():
            readings = readings.filter(pl.Series(np.repeat(self.chosen, lengths)))
            drives = drives.filter(pl.Series(self.chosen))
        return Fleet(
            serials=drives["serial"].to_numpy(),
            models=shared_strings(drives["model"]),
            failed=drives["failed"].to_numpy(),
            starts=np.concatenate([[0], np.cumsum(lengths[self.chosen])]),
            time=readings[TIME].to_numpy(),
            columns=pl.DataFrame([readings[name] for name in self.attributes]),
            interval=self.interval,
            dated=self.dated,
            sources=shared_strings(drives["source"]) if "source" in drives else None,
            repeats=readings[_REPEATS].to_numpy() if _REPEATS in readings else None,
            delays=drives["delay"].to_numpy(),
        )


def shared_strings(texts: pl.Series) -> NDArray[np.object_]:
    """Convert texts to an array in which equal ones share one object, to save memory."""
    distinct = texts.unique().sort()
    shared: NDArray[np.object_] = distinct.to_numpy()[distinct.search_sorted(texts).to_numpy()]
    return shared
