"""A fleet that is kept on disk, in shards of whole drives."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.fleet.condense import join_fleets, rows_of_runs
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.fleet.fleet import Drives, Fleet, Result, Span
from ranksum.shards.shard_file import ChosenShard, ShardFile
from ranksum.shards.workers import Runner


class _Selection(NamedTuple):
    """The selected drives, numbered as if the drives of all the shards were concatenated."""

    numbers: NDArray[np.int64]  # of the selected drives, in their order
    chosen: NDArray[np.bool_]
    starts: NDArray[np.int64]  # of each shard, and then the end


def _is_ever_positive(attribute: str, part: Fleet) -> NDArray[np.bool_]:
    return part.peaks(part.readings(attribute) > 0)


def _apply(function: Callable[[Fleet], Result], shard: ChosenShard) -> Result:
    return function(shard.load())


@dataclass(frozen=True, eq=False)
class ShardedFleet(Drives):
    """A fleet whose readings are in shard files.

    `table` has a row for each drive, in a Fleet's order, with its `shard` and its `place` in that.
    """

    serials: NDArray[np.object_]
    models: NDArray[np.object_]
    failed: NDArray[np.bool_]
    table: pl.DataFrame
    shards: Sequence[ShardFile]
    schema: dict[str, pl.DataType]
    interval: int
    dated: bool
    runner: Runner
    diagnostics: ReadDiagnostics = field(default_factory=ReadDiagnostics)
    # For a selection: the fleet that it was first made from, and its drives' positions there.
    whole: "ShardedFleet | None" = None
    positions: NDArray[np.int64] | None = None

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
    def failure_delays(self) -> NDArray[np.int64]:
        return self.table["delay"].to_numpy()

    @property
    def span(self) -> Span:
        first = self.table["first"].to_numpy()
        last = first + (self.observed - self.interval).clip(0)
        return Span(int(first.min()), int(last.max()))

    @property
    def cells(self) -> int:
        """The rows times the columns once loaded, counting the times and repeats as columns."""
        return int(self.table["rows"].sum()) * (len(self.attributes) + 2)

    def select(self, drives: NDArray[np.bool_]) -> "ShardedFleet":
        return replace(
            self,
            serials=self.serials[drives],
            models=self.models[drives],
            failed=self.failed[drives],
            table=self.table.filter(pl.Series(drives)),
            whole=self.whole or self,
            positions=np.flatnonzero(drives) if self.positions is None else self.positions[drives],
        )

    def map(self, function: Callable[[Fleet], Result]) -> list[Result]:
        return self.runner.run(partial(_apply, function), self._shards(), "Scanning shards")

    def parts(self) -> Iterator[Fleet]:
        return (shard.load() for shard in self._shards())

    def per_drive(self, function: Callable[[Fleet], NDArray[Any]]) -> NDArray[Any]:
        by_shard = np.concatenate(self.map(function))
        return by_shard[self._result_positions()]

    def in_drive_order(self, by_part: Sequence[NDArray[Any]]) -> NDArray[Any]:
        return np.concatenate(by_part)[self._result_positions()]

    def cached_per_drive(
        self, key: Hashable, function: Callable[[Fleet], NDArray[Any]]
    ) -> NDArray[Any]:
        """Return `per_drive(function)`, computed once for the whole fleet and all selections."""
        whole = self.whole or self
        if key not in whole._cache:
            whole._cache[key] = whole.per_drive(function)
        return whole._cache[key] if self.positions is None else whole._cache[key][self.positions]

    def narrowed(self, attributes: Iterable[str]) -> "ShardedFleet":
        has_errors = np.zeros(self.drive_count, bool)
        has_errors[:1] = True  # so that there is a part to give a result
        for name in attributes:
            has_errors |= self.cached_per_drive(name, partial(_is_ever_positive, name))
        return self.select(has_errors)

    @cached_property
    def _cache(self) -> dict[Hashable, NDArray[Any]]:
        return {}

    def load(self) -> Fleet:
        joined = join_fleets(self.map(lambda part: part))
        order = self._result_positions()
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
            columns=joined.columns[rows],
            diagnostics=self.diagnostics,
            repeats=None if joined.repeats is None else joined.repeats[rows],
            delays=self.failure_delays,
        )

    def _selection(self) -> _Selection:
        starts = np.cumsum([0, *(file.drive_count for file in self.shards)])
        places = self.table["place"].cast(pl.Int64).to_numpy()
        numbers = starts[self.table["shard"].to_numpy()] + places
        chosen = np.zeros(starts[-1], bool)
        chosen[numbers] = True
        return _Selection(numbers, chosen, starts)

    def _result_positions(self) -> NDArray[np.int64]:
        """Return each drive's position when the shards' results are concatenated."""
        selection = self._selection()
        return np.cumsum(selection.chosen)[selection.numbers] - 1

    def _shards(self) -> list[ChosenShard]:
        selection = self._selection()
        return [
            ChosenShard(file, chosen, self.attributes, self.interval, self.dated)
            for file, chosen in zip(
                self.shards, np.split(selection.chosen, selection.starts[1:-1]), strict=True
            )
            if chosen.any()
        ]
