"""Files of any size made into drives: in memory if they fit, and otherwise in shards on disk.

Rows are spilled in batches, each sorted by a hash of the serial. A shard is a range of hashes,
cut from every batch and then assembled just as a whole fleet is.
"""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.errors import InputError
from ranksum.fleet.condense import condense
from ranksum.fleet.drives import Drives, Intake
from ranksum.reading.assemble import (
    assemble,
    gap_counts,
    matching_models,
    stack,
    usual_interval,
)
from ranksum.reading.gather import Gathering
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.reading.read_fleet import in_memory
from ranksum.reading.reconcile import smartd_spelling
from ranksum.reading.tables.table import DRIVE, MODEL, TABLE, Origin
from ranksum.reading.tables.times import in_date_order
from ranksum.shards.sharded_fleet import ShardedFleet, save_shard, store
from ranksum.shards.workers import Runner, open_runner

# In cells: rows times columns. A cell costs some 30 bytes while it is being worked on.
MEMORY_CELLS = 70_000_000
BATCH_CELLS = SHARD_CELLS = 25_000_000
JOB_BYTES = 64 << 20
_BUCKETS = 1 << 14


@dataclass(frozen=True)
class _Batch:
    path: Path
    bucket_starts: NDArray[np.int64]
    width: int
    models: list[str | None]
    first_table: int = 0


@contextmanager
def open_drives(
    paths: Sequence[str],
    options: ReadOptions,
    scaling: ScaleOptions,
    depth: int | None = None,
) -> Iterator[Drives]:
    """Shards are condensed to `depth`, if that is given. They are removed on leaving."""
    scheduler = scaling.scheduler
    gathering = Gathering(options)
    files = gathering.find(paths)
    with ExitStack() as exits:
        if scheduler is None:
            frames = gathering.frames(files)
            held = _take(frames, MEMORY_CELLS)
            if (following := next(frames, None)) is None:
                yield in_memory(held, gathering)
                return
            held.append(following)
            del following
        folder = exits.enter_context(_scratch_folder(scaling.scratch))
        runner = exits.enter_context(open_runner(scheduler, folder))
        if scheduler is None:
            batches = _spill(chain(_drain(held), frames), folder / "batch")
        else:
            batches = _spill_by_jobs(files, gathering, folder, runner)
        fleet = _sharded(batches, gathering, depth, folder, runner)
        small = fleet.table["rows"].sum() * (len(fleet.attributes) + 2) <= SHARD_CELLS
        yield fleet.load() if small and depth is not None and scheduler is None else fleet


@contextmanager
def _scratch_folder(scratch: str | None) -> Iterator[Path]:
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


def _take(frames: Iterator[pl.DataFrame], cells: int) -> list[pl.DataFrame]:
    """Frames until they end or pass so many cells. Once stacked, each has the columns of all."""
    taken, names, rows = [], set[str](), 0
    for frame in frames:
        taken.append(frame)
        names.update(frame.columns)
        rows += frame.height
        if rows * len(names) > cells:
            break
    return taken


def _drain(frames: list[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    while frames:
        yield frames.pop(0)


def _spill(frames: Iterator[pl.DataFrame], stem: Path) -> list[_Batch]:
    """One batch is written while the next is read."""
    batches: list[Future[_Batch]] = []
    with ThreadPoolExecutor(1) as writer:
        while taken := _take(frames, BATCH_CELLS):
            if batches:
                batches[-1].result()
            path = stem.with_name(f"{stem.name}-{len(batches)}")
            batches.append(writer.submit(_write_batch, taken, path))
    return [batch.result() for batch in batches]


def _write_batch(frames: list[pl.DataFrame], path: Path) -> _Batch:
    frame = stack(_drain(frames), coded=False)
    bucket = _buckets(frame)
    store(frame[np.argsort(bucket, kind="stable").astype(np.uint32)], path)
    starts = np.concatenate([[0], np.cumsum(np.bincount(bucket, minlength=_BUCKETS))])
    return _Batch(path, starts, frame.width, frame[MODEL].unique().to_list())


def _buckets(frame: pl.DataFrame) -> NDArray[np.uint16]:
    """By smartd's spelling of the serial, so that a drive's log lands beside its reports."""
    odd = frame.select(pl.col(DRIVE).str.contains("[^A-Za-z0-9_-]").any()).item()
    # The second is the same for usual serials, in a fraction of the time.
    spelling = (
        smartd_spelling(DRIVE) if odd else pl.col(DRIVE).str.replace_all("-", "_", literal=True)
    )
    return frame.select((spelling.hash(0) % _BUCKETS).cast(pl.UInt16)).to_series().to_numpy()


def _spill_by_jobs(
    files: list[tuple[Path, bool]], gathering: Gathering, folder: Path, runner: Runner
) -> list[_Batch]:
    """A job is a run of small files, or a share of a large Parquet file."""
    jobs: list[tuple[list[tuple[Path, bool]], tuple[int, int]]] = []
    filled = JOB_BYTES
    for path, named in files:
        if not path.is_file():
            raise InputError(f"{path} is not a file that a cluster's workers could read.")
        file, size = (path.absolute(), named), path.stat().st_size
        if path.suffix.lower() in (".parquet", ".pq") and (shares := size // (JOB_BYTES // 8)) > 1:
            jobs += [([file], (share, shares)) for share in range(shares)]
            filled = JOB_BYTES
            continue
        if filled >= JOB_BYTES:
            jobs.append(([], (0, 1)))
            filled = 0
        jobs[-1][0].append(file)
        filled += size
    work = [(folder / f"batch-{number}", *job) for number, job in enumerate(jobs)]
    batches = []
    for found, spilled in runner.run(partial(_job, gathering.options), work, "Reading"):
        batches += [replace(batch, first_table=len(gathering.origins)) for batch in spilled]
        gathering.absorb(found)
    return batches


def _job(
    options: ReadOptions, job: tuple[Path, list[tuple[Path, bool]], tuple[int, int]]
) -> tuple[Gathering, list[_Batch]]:
    stem, files, share = job
    gathering = Gathering(replace(options, share=share))
    return gathering, _spill(gathering.frames(files), stem)


@dataclass(frozen=True)
class _Plan:
    """What holds for every shard."""

    origins: Sequence[Origin]
    options: ReadOptions
    text_columns: list[str]
    models: list[str] | None
    order: str
    dated: bool
    depth: int | None


@dataclass(frozen=True)
class _Made:
    intake: Intake
    drives: pl.DataFrame
    gaps: Counter[int]
    filled: dict[str, pl.DataType | None]  # each attribute's type, or None if it is empty here


def _make_shard(plan: _Plan, task: tuple[Path, list[tuple[Path, int, int, int]]]) -> _Made | Intake:
    stem, cuts = task
    slices = [
        pl.scan_parquet(path, glob=False)
        .slice(start, rows)
        .with_columns(pl.col(TABLE) + first_table)
        for path, start, rows, first_table in cuts
    ]
    intake = Intake()
    frame = in_date_order(stack(pl.collect_all(slices), plan.text_columns), plan.order)
    fleet = assemble(frame, plan.origins, intake, plan.dated, plan.options, plan.models)
    if fleet is None:
        return intake
    filled = {column.name: column.dtype if column.count() else None for column in fleet.raw}
    small = replace(fleet if plan.depth is None else condense(fleet, plan.depth), interval=0)
    return _Made(intake, save_shard(small, stem), gap_counts(fleet), filled)


def _sharded(
    batches: list[_Batch], gathering: Gathering, depth: int | None, folder: Path, runner: Runner
) -> ShardedFleet:
    order, dated = gathering.conclude()
    intake, options = gathering.intake, gathering.options
    models = matching_models((model for batch in batches for model in batch.models), options.model)
    plan = _Plan(gathering.origins, options, gathering.set_aside, models, order, dated, depth)
    cells = sum(batch.bucket_starts for batch in batches) * max(batch.width for batch in batches)
    edges = np.unique(
        np.searchsorted(cells, np.arange(0, np.max(cells), SHARD_CELLS), side="right") - 1
    )
    tasks = [
        (
            folder / f"shard-{low}",
            [
                (
                    b.path,
                    int(b.bucket_starts[low]),
                    int(b.bucket_starts[high] - b.bucket_starts[low]),
                    b.first_table,
                )
                for b in batches
            ],
        )
        for low, high in zip(edges, [*edges[1:], _BUCKETS], strict=True)
    ]
    made = []
    for (stem, _), result in zip(
        tasks, runner.run(partial(_make_shard, plan), tasks, "Sharding"), strict=True
    ):
        intake.absorb(result if isinstance(result, Intake) else result.intake)
        if isinstance(result, _Made):
            made.append((stem, result))
    for batch in batches:
        batch.path.unlink()
    intake.give_notices()

    interval = usual_interval(sum((result.gaps for _, result in made), Counter[int]()))
    types = {
        name: kind for _, result in made for name, kind in result.filled.items() if kind is not None
    }
    names = made[0][1].filled
    intake.empty_columns = [name for name in names if name not in types]
    table = pl.concat(
        result.drives.with_row_index("place").with_columns(
            pl.col("observed") + interval, shard=number
        )
        for number, (_, result) in enumerate(made)
    ).sort("serial", "model")
    known = table["model"].unique().sort()
    return ShardedFleet(
        serials=table["serial"].to_numpy(),
        models=known.to_numpy()[known.search_sorted(table["model"]).to_numpy()],
        failed=table["failed"].to_numpy(),
        table=table.drop("serial", "model", "failed"),
        shards=[(stem, result.drives.height) for stem, result in made],
        schema={name: types[name] for name in names if name in types},
        interval=interval,
        dated=dated,
        runner=runner,
        intake=intake,
    )
