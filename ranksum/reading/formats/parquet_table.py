"""Reads Parquet."""

from collections.abc import Iterator

import polars as pl

from ranksum.errors import InputError, Place
from ranksum.reading.files.unpack import Source
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import check_width, find_layout
from ranksum.reading.tables.table import LINE, Origin, Table, frame_names

SLICE_CELLS = 12_000_000


def is_parquet(source: Source) -> bool:
    return source.data.startswith(b"PAR1")


def read_parquet(source: Source, options: ReadOptions) -> Iterator[Table]:
    """A table for each slice of rows."""
    try:
        file = pl.scan_parquet(
            source.path.resolve() if source.path else source.whole().data,
            glob=False,
            hive_partitioning=False,
        )
        header = file.collect_schema().names()
        check_width(header, source.name)
        layout = find_layout(header, Place(source.name), options)
        names = frame_names(layout)
        file = file.select(pl.nth(position).alias(name) for position, name in names.items())
        rows = file.select(pl.len()).collect().item()
        step = max(1, SLICE_CELLS // len(names))
        for start in range(options.share.job * step, max(rows, 1), options.share.jobs * step):
            frame = file.slice(start, step).collect().with_row_index(LINE, offset=start + 1)
            yield Table(Origin(source.name, "row"), layout, frame, decimal=options.decimal)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"{source.name} is truncated or damaged ({cause}). Copy or write it again."
        ) from error
