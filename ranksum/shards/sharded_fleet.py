"""A fleet that is kept on disk, in shards of whole drives."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.errors import InputError
from ranksum.fleet.condense import join_fleets, rows_of_runs
from ranksum.fleet.drives import Drives, Result, Span
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.intake import Intake
from ranksum.fleet.write import polars_writing
from ranksum.output import atomic_file
from ranksum.reading.tables.table import TIME
from ranksum.shards.workers import Runner

_REPEATS = " repeats"


class ShardFile(NamedTuple):
    stem: Path
    drive_count: int


def store(frame: pl.DataFrame, path: Path) -> None:
    """Atomically, since a task that is run again may race its first attempt."""
    try:
        with atomic_file(path, durable=False) as stream, polars_writing():
            frame.write_parquet(stream, compression="lz4", statistics=False, row_group_size=1 << 15)
    except InputError as error:
        raise InputError(f"{error} Name a folder with more room with --scratch.") from error


def save_shard(fleet: Fleet, stem: Path) -> pl.DataFrame:
    """Returns a row about each drive."""
    readings = pl.DataFrame([pl.Series(TIME, fleet.time), *fleet.raw])
    if fleet.repeats is not None:
        readings = readings.with_columns(pl.Series(_REPEATS, fleet.repeats))
    texts = {"serial": fleet.serials, "model": fleet.models, "source": fleet.sources}
    drives = pl.DataFrame(
        [
            pl.Series(name, column.tolist(), pl.String)
            for name, column in texts.items()
            if column is not None
        ]
    ).with_columns(
        failed=fleet.failed,
        rows=fleet.lengths,
        observed=fleet.observed,
        readings=fleet.reading_counts,
        first=fleet.time[fleet.starts[:-1]],
    )
    store(readings, stem.with_suffix(".readings"))
    store(drives, stem.with_suffix(".drives"))
    return drives.drop("source")


@dataclass(frozen=True)
class _Shard:
    """All that a worker needs to load one."""

    stem: Path
    chosen: NDArray[np.bool_]
    attributes: list[str]
    interval: int
    dated: bool

    def load(self) -> Fleet:
        readings = pl.read_parquet(self.stem.with_suffix(".readings"), glob=False)
        drives = pl.read_parquet(self.stem.with_suffix(".drives"), glob=False)
        lengths = drives["rows"].to_numpy()
        if not self.chosen.all():
            readings = readings.filter(pl.Series(np.repeat(self.chosen, lengths)))
            drives = drives.filter(pl.Series(self.chosen))
        return Fleet(
            serials=drives["serial"].to_numpy(),
            models=drives["model"].to_numpy(),
            failed=drives["failed"].to_numpy(),
            starts=np.concatenate([[0], np.cumsum(lengths[self.chosen])]),
            time=readings[TIME].to_numpy(),
            raw=pl.DataFrame([readings[name] for name in self.attributes]),
            interval=self.interval,
            dated=self.dated,
            sources=drives["source"].to_numpy(),
            repeats=readings[_REPEATS].to_numpy() if _REPEATS in readings else None,
        )


def _apply(function: Callable[[Fleet], Result], shard: _Shard) -> Result:
    return function(shard.load())


@dataclass(frozen=True, eq=False)
class ShardedFleet(Drives):
    """`table` has a row for each drive, in a Fleet's order, with its `shard` and `place` in it."""

    serials: NDArray[np.object_]
    models: NDArray[np.object_]
    failed: NDArray[np.bool_]
    table: pl.DataFrame
    shards: Sequence[ShardFile]
    schema: dict[str, pl.DataType]
    interval: int
    dated: bool
    runner: Runner
    intake: Intake = field(default_factory=Intake)

    @property
    def dtypes(self) -> dict[str, pl.DataType]:
        return self.schema

    @property
    def observed(self) -> NDArray[np.int64]:
        return self.table["observed"].to_numpy()

    @property
    def reading_counts(self) -> NDArray[np.int64]:
        return self.table["readings"].to_numpy()

    @property
    def span(self) -> Span:
        first = self.table["first"].to_numpy()
        last = first + self.observed - self.interval
        return Span(int(first.min()), int(last.max()))

    @property
    def cells(self) -> int:
        """Rows times columns, once loaded. The times and the repeats are two more columns."""
        return int(self.table["rows"].sum()) * (len(self.attributes) + 2)

    def select(self, drives: NDArray[np.bool_]) -> "ShardedFleet":
        return replace(
            self,
            serials=self.serials[drives],
            models=self.models[drives],
            failed=self.failed[drives],
            table=self.table.filter(pl.Series(drives)),
        )

    def map(self, function: Callable[[Fleet], Result]) -> list[Result]:
        return self.runner.run(partial(_apply, function), self._shards(), "Scanning shards")

    def parts(self) -> Iterator[Fleet]:
        return (shard.load() for shard in self._shards())

    def per_drive(self, function: Callable[[Fleet], NDArray[Any]]) -> NDArray[Any]:
        by_shard = np.concatenate(self.map(function))
        return by_shard[self._places()]

    def load(self) -> Fleet:
        joined = join_fleets(self.map(lambda part: part))
        order = self._places()
        lengths = joined.lengths[order]
        starts = np.concatenate([[0], np.cumsum(lengths)])
        rows = rows_of_runs(joined.starts[order], lengths)
        return replace(
            joined,
            serials=self.serials,
            models=self.models,
            failed=self.failed,
            starts=starts,
            time=joined.time[rows],
            raw=joined.raw[rows],
            intake=self.intake,
            repeats=None if joined.repeats is None else joined.repeats[rows],
        )

    def _places(self) -> NDArray[np.int64]:
        """Where each drive comes, when the shards are laid end to end."""
        places = np.empty(self.drive_count, np.int64)
        places[np.argsort(self.table["shard"].to_numpy(), kind="stable")] = np.arange(len(places))
        return places

    def _shards(self) -> list[_Shard]:
        found = []
        for number, places in self.table.group_by("shard").agg("place").sort("shard").iter_rows():
            file = self.shards[number]
            chosen = np.zeros(file.drive_count, bool)
            chosen[places] = True
            found.append(_Shard(file.stem, chosen, self.attributes, self.interval, self.dated))
        return found
