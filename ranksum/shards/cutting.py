"""Cut batch files into shards. Each is a range of buckets, assembled just as a whole fleet is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.fleet.condense import condense
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.notices import first_few_notices
from ranksum.reading.assemble import assemble, gap_counts, matching_models, usual_interval
from ranksum.reading.read_state import ReadState, ResolvedOptions
from ranksum.shards.batches import BUCKETS, PIECE_BUCKETS, BatchFile, BatchSlice
from ranksum.shards.shard_file import ShardFile, merge_files, save_shard, shared_strings
from ranksum.shards.sharded_fleet import ShardedFleet
from ranksum.shards.workers import Runner

SHARD_CELLS = 25_000_000  # rows times columns
_MERGED_SHARE = 4  # a merged shard has a quarter of those, since calibration makes copies of it


@dataclass(frozen=True)
class _ShardSettings:
    """The settings that are the same for every shard."""

    resolved: ResolvedOptions
    models: list[str]
    depth: int | None  # the readings kept after each change, or None not to condense
    interval: int | None = None  # the seconds that readings are thinned to, or None not to thin


@dataclass(frozen=True)
class _ShardTask:
    stem: Path
    slices: list[BatchSlice]


@dataclass(frozen=True)
class _Shard:
    file: ShardFile
    drives: pl.DataFrame
    types: dict[str, pl.DataType | None]  # of each attribute, or None if it is empty here


@dataclass(frozen=True)
class _ShardResult:
    diagnostics: ReadDiagnostics
    gaps: Counter[int]
    shard: _Shard | None  # None if all its rows were dropped


def cut_into_shards(
    batches: Sequence[BatchFile], state: ReadState, depth: int | None, folder: Path, runner: Runner
) -> ShardedFleet:
    """Build the shards and delete the batch files. With a `depth`, thin and condense each shard."""
    resolved = state.resolve()
    spellings = (model for batch in batches for model in batch.models)
    settings = _ShardSettings(resolved, matching_models(spellings, state.options.model), depth)
    tasks = _tasks(batches, folder)
    with first_few_notices():
        results = runner.run(partial(_make_shard, settings), tasks, "Sharding")
        gaps = sum((result.gaps for result in results), Counter[int]())
        interval = usual_interval(gaps)
        if depth is not None and min(gaps, default=interval) < interval:
            # Thinning must come before condensing, and the interval was not known until now.
            settings = replace(settings, interval=interval)
            results = runner.run(partial(_make_shard, settings), tasks, "Thinning")
    for batch in batches:
        batch.path.unlink()
    for result in results:
        state.diagnostics.absorb(result.diagnostics)
    shards = [result.shard for result in results if result.shard is not None]
    if not shards:
        raise state.no_drives_left()
    if depth is not None:
        shards = runner.run(_merge, _groups_to_merge(shards), "Merging shards")
    fleet = _as_fleet(shards, interval, resolved.dated, runner, state.diagnostics)
    state.finish(resolved, fleet, columns=list(shards[0].types))
    return fleet


def _tasks(batches: Sequence[BatchFile], folder: Path) -> list[_ShardTask]:
    width = max(batch.width for batch in batches)
    cells_before = width * np.sum([batch.bucket_starts for batch in batches], axis=0)
    return [
        _ShardTask(folder / f"shard-{low}", [batch.slice(low, high) for batch in batches])
        for low, high in pairwise(_shard_bounds(cells_before))
    ]


def _shard_bounds(cells_before: NDArray[np.int64]) -> list[int]:
    """Return the buckets that bound the shards. A piece is split only if it alone is too large."""
    bounds = [0]
    while (low := bounds[-1]) < BUCKETS:
        high = int(np.searchsorted(cells_before, cells_before[low] + SHARD_CELLS, side="right")) - 1
        whole_pieces = high // PIECE_BUCKETS * PIECE_BUCKETS
        bounds.append(whole_pieces if whole_pieces > low else max(high, low + 1))
    return bounds


def _make_shard(settings: _ShardSettings, task: _ShardTask) -> _ShardResult:
    diagnostics = ReadDiagnostics()
    fleet = assemble(
        map(BatchSlice.read, task.slices), settings.resolved, settings.models, diagnostics
    )
    if fleet is None:
        return _ShardResult(diagnostics, Counter(), None)
    types = {column.name: column.dtype if column.count() else None for column in fleet.columns}
    gaps = gap_counts(fleet)
    if settings.interval is not None:
        fleet = fleet.thinned(settings.interval)
    if settings.depth is not None:
        fleet = condense(fleet, settings.depth)
    # The interval is added to each drive's time observed once it is known.
    file, drives = save_shard(replace(fleet, interval=0), task.stem)
    return _ShardResult(diagnostics, gaps, _Shard(file, drives, types))


def _groups_to_merge(shards: Sequence[_Shard]) -> list[list[_Shard]]:
    """Group small shards for merging, since opening each would take up most of a pass."""
    groups: list[list[_Shard]] = []
    room = 0
    for shard in shards:
        cells = int(shard.drives["rows"].sum()) * (len(shard.types) + 2)
        if cells > room:
            groups.append([])
            room = SHARD_CELLS // _MERGED_SHARE
        groups[-1].append(shard)
        room -= cells
    return groups


def _merge(shards: Sequence[_Shard]) -> _Shard:
    file = merge_files([shard.file for shard in shards])
    drives = pl.concat(shard.drives for shard in shards)
    return _Shard(file, drives, dict.fromkeys(shards[0].types) | _filled_types(shards))


def _filled_types(shards: Sequence[_Shard]) -> dict[str, pl.DataType]:
    return {
        name: kind for shard in shards for name, kind in shard.types.items() if kind is not None
    }


def _as_fleet(
    shards: Sequence[_Shard],
    interval: int,
    dated: bool,
    runner: Runner,
    diagnostics: ReadDiagnostics,
) -> ShardedFleet:
    types = _filled_types(shards)
    names = list(shards[0].types)
    tables = [
        shard.drives.with_row_index("place").with_columns(shard=number)
        for number, shard in enumerate(shards)
    ]
    table = pl.concat(tables).with_columns(pl.col("observed") + interval).sort("serial", "model")
    return ShardedFleet(
        serials=table["serial"].to_numpy(),
        models=shared_strings(table["model"]),
        failed=table["failed"].to_numpy(),
        table=table.drop("serial", "model", "failed"),
        shards=[shard.file for shard in shards],
        schema={name: types[name] for name in names if name in types},
        interval=interval,
        dated=dated,
        runner=runner,
        diagnostics=diagnostics,
    )
