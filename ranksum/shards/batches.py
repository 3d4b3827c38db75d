"""Write rows to disk in batches as they are read, in this process or on a cluster's workers.

A batch is sorted into buckets by a hash of the serial, and every shard takes some buckets from
every batch. So a batch's file is written as up to 256 pieces, each of which can be read alone.
"""

import io
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.errors import InputError
from ranksum.fleet.identity import smartd_spelling
from ranksum.reading.files.find import FoundFile
from ranksum.reading.frames import HeldFrames, read_frames, stack
from ranksum.reading.options import WHOLE_FILE, FileShare, ReadOptions
from ranksum.reading.read_state import ReadState
from ranksum.reading.tables.table import DRIVE, MODEL, TABLE
from ranksum.shards.shard_file import scratch_file
from ranksum.shards.workers import Runner

BATCH_CELLS = 25_000_000  # rows times columns
JOB_BYTES = 64 << 20
BUCKETS = 1 << 14
PIECE_BUCKETS = 1 << 6
_PIECE_ROWS_MIN = 4000  # a small batch has fewer pieces, since each carries a header


class Piece(NamedTuple):
    """The place of one piece in a batch's file, and the rows that are wanted from it."""

    offset: int
    size: int
    first_row: int
    rows: int


@dataclass(frozen=True)
class BatchSlice:
    """The rows of one batch that go to one shard."""

    path: Path
    pieces: list[Piece]
    first_table: int

    def read(self) -> pl.DataFrame:
        frames = []
        with self.path.open("rb") as stream:
            for piece in self.pieces:
                stream.seek(piece.offset)
                frame = pl.read_ipc_stream(stream.read(piece.size))
                frames.append(frame.slice(piece.first_row, piece.rows))
        joined = pl.concat(frames)
        if self.first_table:
            joined = joined.with_columns(pl.col(TABLE) + self.first_table)
        return joined


@dataclass(frozen=True)
class BatchFile:
    path: Path
    bucket_starts: NDArray[np.int64]  # the first row of each bucket, and then the number of rows
    piece_buckets: int
    piece_offsets: list[int]  # the first byte of each piece, and then the file's size
    width: int
    models: list[str | None]
    first_table: int = 0  # what to add to its TABLE, if it was read with a ReadState of its own

    def slice(self, low: int, high: int) -> BatchSlice:
        """Return where the buckets from `low` up to `high` lie in this file."""
        pieces = []
        span = self.piece_buckets
        for number in range(low // span, (high - 1) // span + 1):
            first_bucket = number * span
            start = int(self.bucket_starts[max(low, first_bucket)])
            end = int(self.bucket_starts[min(high, first_bucket + span)])
            offset = self.piece_offsets[number]
            size = self.piece_offsets[number + 1] - offset
            first_row = start - int(self.bucket_starts[first_bucket])
            pieces.append(Piece(offset, size, first_row, end - start))
        return BatchSlice(self.path, pieces, self.first_table)


def _write_batch(frame: pl.DataFrame, buckets: NDArray[np.uint16], path: Path) -> BatchFile:
    models = frame[MODEL].unique().to_list()
    order = np.argsort(buckets, kind="stable").astype(np.uint32)
    starts = np.concatenate([[0], np.cumsum(np.bincount(buckets, minlength=BUCKETS))])
    frame = frame[order]
    span = PIECE_BUCKETS
    while span < BUCKETS and frame.height * span < _PIECE_ROWS_MIN * BUCKETS:
        span *= 2
    offsets = [0]
    with scratch_file(path) as stream:
        for start, end in pairwise(starts[::span].tolist()):
            piece = io.BytesIO()
            frame[start:end].write_ipc_stream(piece, compression="lz4")
            offsets.append(offsets[-1] + stream.write(piece.getbuffer()))
    return BatchFile(path, starts, span, offsets, frame.width, models)


def _buckets(frame: pl.DataFrame) -> NDArray[np.uint16]:
    """Hash each row's serial as smartd spells it, so a drive's log and reports share a bucket."""
    if frame.select(pl.col(DRIVE).str.contains("[^A-Za-z0-9_-]").any()).item():
        spelling = smartd_spelling(DRIVE)
    else:
        # For usual serials this gives the same spelling in a fraction of the time.
        spelling = pl.col(DRIVE).str.replace_all("-", "_", literal=True)
    return frame.select((spelling.hash(0) % BUCKETS).cast(pl.UInt16)).to_series().to_numpy()


@dataclass(frozen=True)
class _Job:
    """The input of one worker: a run of small files, or a share of a large Parquet file."""

    stem: Path  # the start of the paths of its batch files
    files: list[FoundFile] = field(default_factory=list)
    share: FileShare = WHOLE_FILE


@dataclass(frozen=True)
class _JobResult:
    state: ReadState
    batches: list[BatchFile]


def spill(frames: Iterator[pl.DataFrame], stem: Path) -> list[BatchFile]:
    """Write the frames to batch files named after `stem`, each while the next is being read."""
    batches: list[Future[BatchFile]] = []
    with ThreadPoolExecutor(1) as writer:
        while held := HeldFrames(frames, BATCH_CELLS):
            frame = stack(held, coded=False).rechunk()
            buckets = _buckets(frame)
            if batches:
                batches[-1].result()
            path = stem.with_name(f"{stem.name}-{len(batches)}")
            batches.append(writer.submit(_write_batch, frame, buckets, path))
            del frame  # so that the writer can free it
    return [batch.result() for batch in batches]


def spill_on_workers(
    files: Sequence[FoundFile], state: ReadState, folder: Path, runner: Runner
) -> list[BatchFile]:
    """Have the workers read the files into batch files, and add what they found to `state`."""
    batches = []
    for spilled in runner.run(partial(_do_job, state.options), _jobs(files, folder), "Reading"):
        batches += [replace(batch, first_table=len(state.origins)) for batch in spilled.batches]
        state.absorb(spilled.state)
    return batches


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
                jobs.append(_Job(folder / f"batch-{len(jobs)}", [file], FileShare(number, shares)))
            room = 0
            continue
        if room <= 0:
            jobs.append(_Job(folder / f"batch-{len(jobs)}"))
            room = JOB_BYTES
        jobs[-1].files.append(file)
        room -= size
    return jobs


def _do_job(options: ReadOptions, job: _Job) -> _JobResult:
    state = ReadState(replace(options, share=job.share), data=[])
    batches = spill(read_frames(job.files, state), job.stem)
    return _JobResult(state, batches)
