"""Rows written to disk in batches as they are read, here or by a cluster's workers."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import polars as pl

from ranksum.errors import InputError
from ranksum.reading.files.find import FoundFile
from ranksum.reading.frames import read_frames
from ranksum.reading.options import WHOLE_FILE, ReadOptions, Share
from ranksum.reading.read_state import ReadState
from ranksum.reading.stacking import HeldFrames, stack
from ranksum.shards.batches import Batch, write_batch
from ranksum.shards.workers import Runner

BATCH_CELLS = 25_000_000  # rows times columns
JOB_BYTES = 64 << 20


@dataclass(frozen=True)
class _Job:
    """What one worker reads: a run of small files, or a share of a large Parquet file."""

    stem: Path  # of its batches
    files: list[FoundFile] = field(default_factory=list)
    share: Share = WHOLE_FILE


@dataclass(frozen=True)
class _Spilled:
    state: ReadState
    batches: list[Batch]


def spill(frames: Iterator[pl.DataFrame], stem: Path) -> list[Batch]:
    """One batch is written while the next is read. Their names start with `stem`."""
    batches: list[Future[Batch]] = []
    with ThreadPoolExecutor(1) as writer:
        while held := HeldFrames(frames, BATCH_CELLS):
            if batches:
                batches[-1].result()
            path = stem.with_name(f"{stem.name}-{len(batches)}")
            batches.append(writer.submit(_write_batch, held, path))
    return [batch.result() for batch in batches]


def spill_on_workers(
    files: Sequence[FoundFile], state: ReadState, folder: Path, runner: Runner
) -> list[Batch]:
    """The workers read the files, and what they found is added to the `state`."""
    batches = []
    for spilled in runner.run(partial(_do_job, state.options), _jobs(files, folder), "Reading"):
        batches += [replace(batch, first_table=len(state.origins)) for batch in spilled.batches]
        state.absorb(spilled.state)
    return batches


def _write_batch(frames: HeldFrames, path: Path) -> Batch:
    return write_batch(stack(frames, coded=False), path)


def _jobs(files: Sequence[FoundFile], folder: Path) -> list[_Job]:
    jobs: list[_Job] = []
    room = 0  # bytes that the last job may still take
    for found in files:
        if not found.path.is_file():
            raise InputError(f"{found.path} is not a file that a cluster's workers could read.")
        file = FoundFile(found.path.absolute(), found.named)
        size = file.path.stat().st_size
        # Parquet is compressed, so a job takes less of it.
        shares = size // (JOB_BYTES // 8)
        if file.path.suffix.lower() in (".parquet", ".pq") and shares > 1:
            for number in range(shares):
                jobs.append(_Job(folder / f"batch-{len(jobs)}", [file], Share(number, shares)))
            room = 0
            continue
        if room <= 0:
            jobs.append(_Job(folder / f"batch-{len(jobs)}"))
            room = JOB_BYTES
        jobs[-1].files.append(file)
        room -= size
    return jobs


def _do_job(options: ReadOptions, job: _Job) -> _Spilled:
    state = ReadState(replace(options, share=job.share), data=[])
    batches = spill(read_frames(job.files, state), job.stem)
    return _Spilled(state, batches)
