"""Read Parquet files, and data frames of Polars or pandas, without importing pandas or pyarrow."""

import sys
from collections.abc import Iterator
from typing import Any, Protocol

import polars as pl

from ranksum.errors import InputError, Place
from ranksum.reading.files.text import FileStart
from ranksum.reading.files.unpack import Source
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.columns import check_width, find_layout
from ranksum.reading.tables.table import LINE, Origin, Table, frame_names

SLICE_CELLS = 12_000_000


def is_parquet(file: FileStart) -> bool:
    return file.source.data.startswith(b"PAR1")


def read_parquet(source: Source, options: ReadOptions) -> Iterator[Table]:
    """Yield a table for each slice of rows in this job's share of the file."""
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


class PandasFrame(Protocol):
    @property
    def iloc(self) -> Any: ...


DataFrame = pl.DataFrame | pl.LazyFrame | PandasFrame


def is_data_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # whoever holds one of its frames has imported it
    if pandas is not None and isinstance(value, pandas.DataFrame):
        return True
    return isinstance(value, pl.DataFrame | pl.LazyFrame)


def read_data_frame(data: Any, name: str, options: ReadOptions) -> Iterator[Table]:
    """Yield a table for each slice of rows. Rows are numbered from 1, as a file's are."""
    try:
        data = data.lazy() if isinstance(data, pl.DataFrame) else data
        if isinstance(data, pl.LazyFrame):
            header = data.collect_schema().names()
        else:
            data = _with_index_as_columns(data)
            header = [str(label) for label in data.columns]
        check_width(header, name)
        layout = find_layout(header, Place(name), options)
        frame = _columns(data, frame_names(layout)).with_row_index(LINE, offset=1)
    except pl.exceptions.PolarsError as error:
        raise InputError(f"{name} cannot be read: {str(error).splitlines()[0]}") from error
    if frame.is_empty():
        raise InputError(f"{name} has a header but no rows.")
    for rows in frame.iter_slices(max(1, SLICE_CELLS // frame.width)):
        yield Table(Origin(name, "row"), layout, rows, decimal=options.decimal)


def _with_index_as_columns(data: Any) -> Any:
    """Turn the named levels of a pandas index into columns.

    An index with no name only numbers the rows, so it is left out unless it holds times.
    """
    index = data.index
    if index.names == [None] and index.dtype.kind == "M":
        data = data.rename_axis("datetime")
    levels = [name for name in data.index.names if name is not None and name not in data.columns]
    return data.reset_index(levels) if levels else data


def _columns(data: Any, names: dict[int, str]) -> pl.DataFrame:
    if not isinstance(data, pl.LazyFrame):
        return pl.DataFrame({name: _from_pandas(data.iloc[:, at]) for at, name in names.items()})
    frame = data.select(pl.nth(at).alias(name) for at, name in names.items()).collect()
    objects = [column for column in frame if column.dtype == pl.Object]
    return frame.with_columns(_from_objects(each.to_list()).alias(each.name) for each in objects)


def _from_pandas(column: Any) -> pl.Series:
    kind = column.dtype.kind
    if kind == "M":
        if getattr(column.dtype, "tz", None) is None:
            return pl.Series(column.to_numpy("datetime64[us]"))
        return _from_pandas(column.dt.tz_convert(None)).dt.replace_time_zone("UTC")
    if kind == "m":
        return pl.Series(column.to_numpy("timedelta64[us]"))
    is_nullable = hasattr(column.dtype, "na_value")
    if kind in "biuf" and not is_nullable:
        return pl.Series(column.to_numpy(), nan_to_null=True)
    return _from_objects(column.astype(object).where(column.notna(), None).tolist())


def _from_objects(cells: list[Any]) -> pl.Series:
    """Return a column of Python objects. If their types differ, each becomes its text."""
    if len(set(map(type, cells)) - {type(None)}) == 1:
        try:
            column = pl.Series(cells)
        except (TypeError, OverflowError, pl.exceptions.PolarsError):
            column = None
        if column is not None and column.dtype != pl.Object:
            return column
    return pl.Series([None if cell is None else str(cell) for cell in cells], dtype=pl.String)
