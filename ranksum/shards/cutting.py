"""Batches cut into shards. A shard is a range of buckets, assembled just as a whole fleet is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from ranksum.fleet.condense import condense
from ranksum.fleet.intake import Intake
from ranksum.fleet.intervals import gap_counts, usual_interval
from ranksum.reading.assemble import assemble, matching_models
from ranksum.reading.failure_join import report_failures
from ranksum.reading.ledger import Ledger, Settled
from ranksum.reading.stacking import stack
from ranksum.reading.tables.table import TABLE
from ranksum.reading.tables.times import in_date_order
from ranksum.reading.task_notices import first_few_notices
from ranksum.shards.sharded_fleet import ShardedFleet, ShardFile, save_shard
from ranksum.shards.spilling import BUCKETS, Batch
from ranksum.shards.workers import Runner

SHARD_CELLS = 25_000_000  # rows times columns


@dataclass(frozen=True)
class _Plan:
    """What holds for every shard."""

    settled: Settled
    models: list[str] | None
    depth: int | None


@dataclass(frozen=True)
class _Cut:
    """The rows of one batch that go to one shard."""

    path: Path
    start: int
    rows: int
    first_table: int


@dataclass(frozen=True)
class _ShardTask:
    stem: Path
    cuts: list[_Cut]


@dataclass(frozen=True)
class _Saved:
    stem: Path
    drives: pl.DataFrame
    gaps: Counter[int]
    types: dict[str, pl.DataType | None]  # of each attribute, or None if it is empty here


@dataclass(frozen=True)
class _Made:
    intake: Intake
    shard: _Saved | None  # None if all its rows were dropped


def cut_into_shards(
    batches: Sequence[Batch], ledger: Ledger, depth: int | None, folder: Path, runner: Runner
) -> ShardedFleet:
    """The batches' files are removed. The shards are condensed to `depth`, if that is given."""
    settled = ledger.settle()
    spellings = (model for batch in batches for model in batch.models)
    plan = _Plan(settled, matching_models(spellings, ledger.options.model), depth)
    with first_few_notices():
        ledger.notify_of_undated_reports()
        results = runner.run(partial(_make_shard, plan), _tasks(batches, folder), "Sharding")
    for batch in batches:
        batch.path.unlink()
    for made in results:
        ledger.intake.absorb(made.intake)
    report_failures(settled.failures, ledger.intake)
    shards = [made.shard for made in results if made.shard is not None]
    return _as_fleet(shards, settled.dated, runner, ledger.intake)


def _tasks(batches: Sequence[Batch], folder: Path) -> list[_ShardTask]:
    width = max(batch.width for batch in batches)
    cells_before = width * np.sum([batch.bucket_starts for batch in batches], axis=0)
    marks = np.arange(0, cells_before[-1], SHARD_CELLS)
    first_buckets = np.unique(np.searchsorted(cells_before, marks, side="right") - 1)
    return [
        _ShardTask(folder / f"shard-{low}", [_cut(batch, low, high) for batch in batches])
        for low, high in pairwise([*first_buckets.tolist(), BUCKETS])
    ]


def _cut(batch: Batch, low: int, high: int) -> _Cut:
    start = int(batch.bucket_starts[low])
    end = int(batch.bucket_starts[high])
    return _Cut(batch.path, start, end - start, batch.first_table)


def _make_shard(plan: _Plan, task: _ShardTask) -> _Made:
    slices = [
        pl.scan_parquet(cut.path, glob=False)
        .slice(cut.start, cut.rows)
        .with_columns(pl.col(TABLE) + cut.first_table)
        for cut in task.cuts
    ]
    frame = stack(pl.collect_all(slices), plan.settled.set_aside)
    frame = in_date_order(frame, plan.settled.date_order)
    intake = Intake()
    fleet = assemble(frame, plan.settled, plan.models, intake)
    if fleet is None:
        return _Made(intake, None)
    types = {column.name: column.dtype if column.count() else None for column in fleet.raw}
    small = fleet if plan.depth is None else condense(fleet, plan.depth)
    # The interval is known only once every shard's gaps have been counted.
    drives = save_shard(replace(small, interval=0), task.stem)
    return _Made(intake, _Saved(task.stem, drives, gap_counts(fleet), types))


def _as_fleet(
    shards: Sequence[_Saved], dated: bool, runner: Runner, intake: Intake
) -> ShardedFleet:
    gaps: Counter[int] = Counter()
    types = {}
    for shard in shards:
        gaps += shard.gaps
        types.update({name: kind for name, kind in shard.types.items() if kind is not None})
    interval = usual_interval(gaps)
    names = list(shards[0].types)
    intake.empty_columns = [name for name in names if name not in types]
    tables = [
        shard.drives.with_row_index("place").with_columns(shard=number)
        for number, shard in enumerate(shards)
    ]
    table = pl.concat(tables).with_columns(pl.col("observed") + interval).sort("serial", "model")
    # The drives of one model share one string.
    models = table["model"].unique().sort()
    return ShardedFleet(
        serials=table["serial"].to_numpy(),
        models=models.to_numpy()[models.search_sorted(table["model"]).to_numpy()],
        failed=table["failed"].to_numpy(),
        table=table.drop("serial", "model", "failed"),
        shards=[ShardFile(shard.stem, shard.drives.height) for shard in shards],
        schema={name: types[name] for name in names if name in types},
        interval=interval,
        dated=dated,
        runner=runner,
        intake=intake,
    )
