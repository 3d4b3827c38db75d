"""A batch of rows on disk, sorted into buckets by a hash of the serial.

Every shard takes some buckets from every batch. So the file is up to 256 pieces, each of which
can be read alone, and a shard's read costs only what it takes.
"""

import io
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.fleet.identity import smartd_spelling
from ranksum.reading.tables.table import DRIVE, MODEL, TABLE
from ranksum.shards.scratch import scratch_file

BUCKETS = 1 << 14
PIECE_BUCKETS = 1 << 6
_PIECE_ROWS_MIN = 4000  # a small batch has fewer pieces, since each carries a header


class Piece(NamedTuple):
    """Where one is in its batch's file, and which of its rows are wanted."""

    offset: int
    size: int
    first_row: int
    rows: int


@dataclass(frozen=True)
class Cut:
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
class Batch:
    path: Path
    bucket_starts: NDArray[np.int64]  # the first row of each bucket, and then the number of rows
    piece_buckets: int
    piece_offsets: list[int]  # the first byte of each piece, and then the file's size
    width: int
    models: list[str | None]
    first_table: int = 0  # what to add to its TABLE, if it was read with a ReadState of its own

    def cut(self, low: int, high: int) -> Cut:
        """The buckets from `low` up to `high`."""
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
        return Cut(self.path, pieces, self.first_table)


def write_batch(frame: pl.DataFrame, path: Path) -> Batch:
    buckets = _buckets(frame)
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
    return Batch(path, starts, span, offsets, frame.width, models)


def _buckets(frame: pl.DataFrame) -> NDArray[np.uint16]:
    """By smartd's spelling of the serial, so that a drive's log lands beside its reports."""
    if frame.select(pl.col(DRIVE).str.contains("[^A-Za-z0-9_-]").any()).item():
        spelling = smartd_spelling(DRIVE)
    else:
        # The same for usual serials, in a fraction of the time.
        spelling = pl.col(DRIVE).str.replace_all("-", "_", literal=True)
    return frame.select((spelling.hash(0) % BUCKETS).cast(pl.UInt16)).to_series().to_numpy()
