"""Batches cut into shards. A shard is a range of buckets, assembled just as a whole fleet is."""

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
from ranksum.fleet.intervals import gap_counts, usual_interval
from ranksum.reading.assemble import assemble, matching_models
from ranksum.reading.failure_join import report_failures
from ranksum.reading.read_state import ReadState, ResolvedOptions
from ranksum.reading.stacking import stack
from ranksum.reading.tables.times import in_date_order
from ranksum.reading.task_notices import first_few_notices
from ranksum.shards.batches import BUCKETS, PIECE_BUCKETS, Batch, Cut
from ranksum.shards.shard_file import ShardFile, merge_files, save_shard, shared_strings
from ranksum.shards.sharded_fleet import ShardedFleet
from ranksum.shards.workers import Runner

SHARD_CELLS = 25_000_000  # rows times columns
_MERGED_SHARE = 4  # a merged shard has a quarter of those, since calibration makes copies of it


@dataclass(frozen=True)
class _Plan:
    """What holds for every shard."""

    resolved: ResolvedOptions
    models: list[str] | None
    depth: int | None


@dataclass(frozen=True)
class _ShardTask:
    stem: Path
    cuts: list[Cut]


@dataclass(frozen=True)
class _Saved:
    file: ShardFile
    drives: pl.DataFrame
    gaps: Counter[int]
    types: dict[str, pl.DataType | None]  # of each attribute, or None if it is empty here


@dataclass(frozen=True)
class _Made:
    diagnostics: ReadDiagnostics
    shard: _Saved | None  # None if all its rows were dropped


def cut_into_shards(
    batches: Sequence[Batch], state: ReadState, depth: int | None, folder: Path, runner: Runner
) -> ShardedFleet:
    """The batches' files are removed. The shards are condensed to `depth`, if that is given."""
    resolved = state.resolve()
    spellings = (model for batch in batches for model in batch.models)
    plan = _Plan(resolved, matching_models(spellings, state.options.model), depth)
    with first_few_notices():
        state.notify_of_undated_reports()
        results = runner.run(partial(_make_shard, plan), _tasks(batches, folder), "Sharding")
    for batch in batches:
        batch.path.unlink()
    for made in results:
        state.diagnostics.absorb(made.diagnostics)
    report_failures(resolved.failures, state.diagnostics)
    shards = [made.shard for made in results if made.shard is not None]
    if depth is not None:
        shards = runner.run(_merge, _to_merge(shards), "Merging shards")
    return _as_fleet(shards, resolved.dated, runner, state.diagnostics)


def _tasks(batches: Sequence[Batch], folder: Path) -> list[_ShardTask]:
    width = max(batch.width for batch in batches)
    cells_before = width * np.sum([batch.bucket_starts for batch in batches], axis=0)
    return [
        _ShardTask(folder / f"shard-{low}", [batch.cut(low, high) for batch in batches])
        for low, high in pairwise(_shard_bounds(cells_before))
    ]


def _shard_bounds(cells_before: NDArray[np.int64]) -> list[int]:
    """Each shard's first bucket. A shard is whole pieces, unless one alone is too large."""
    bounds = [0]
    while (low := bounds[-1]) < BUCKETS:
        high = int(np.searchsorted(cells_before, cells_before[low] + SHARD_CELLS, side="right")) - 1
        whole_pieces = high // PIECE_BUCKETS * PIECE_BUCKETS
        bounds.append(whole_pieces if whole_pieces > low else max(high, low + 1))
    return bounds


def _make_shard(plan: _Plan, task: _ShardTask) -> _Made:
    frame = stack((cut.read() for cut in task.cuts), plan.resolved.set_aside)
    frame = in_date_order(frame, plan.resolved.date_order)
    diagnostics = ReadDiagnostics()
    fleet = assemble(frame, plan.resolved, plan.models, diagnostics)
    if fleet is None:
        return _Made(diagnostics, None)
    types = {column.name: column.dtype if column.count() else None for column in fleet.raw}
    small = fleet if plan.depth is None else condense(fleet, plan.depth)
    # The interval is known only once every shard's gaps have been counted.
    file, drives = save_shard(replace(small, interval=0), task.stem)
    return _Made(diagnostics, _Saved(file, drives, gap_counts(fleet), types))


def _to_merge(shards: Sequence[_Saved]) -> list[list[_Saved]]:
    """Condensed shards are so small that opening them would be most of each pass."""
    groups: list[list[_Saved]] = []
    room = 0
    for shard in shards:
        cells = int(shard.drives["rows"].sum()) * (len(shard.types) + 2)
        if cells > room:
            groups.append([])
            room = SHARD_CELLS // _MERGED_SHARE
        groups[-1].append(shard)
        room -= cells
    return groups


def _merge(shards: Sequence[_Saved]) -> _Saved:
    file = merge_files([shard.file for shard in shards])
    drives = pl.concat(shard.drives for shard in shards)
    gaps = sum((shard.gaps for shard in shards), Counter[int]())
    return _Saved(file, drives, gaps, dict.fromkeys(shards[0].types) | _filled_types(shards))


def _filled_types(shards: Sequence[_Saved]) -> dict[str, pl.DataType]:
    return {
        name: kind for shard in shards for name, kind in shard.types.items() if kind is not None
    }


def _as_fleet(
    shards: Sequence[_Saved], dated: bool, runner: Runner, diagnostics: ReadDiagnostics
) -> ShardedFleet:
    types = _filled_types(shards)
    interval = usual_interval(sum((shard.gaps for shard in shards), Counter[int]()))
    names = list(shards[0].types)
    diagnostics.empty_columns = [name for name in names if name not in types]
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
