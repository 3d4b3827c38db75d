"""One history for a drive that is known from several kinds of file."""

from collections.abc import Sequence

import polars as pl

from ranksum.durations import HOUR
from ranksum.reading.tables.table import DRIVE, MODEL, TABLE, TIME, Origin
from ranksum.smart.attributes import HOURS, HOURS_MASK, UNDATED


def smartd_spelling(column: str) -> pl.Expr:
    return pl.col(column).cast(pl.String).str.replace_all("[^A-Za-z0-9]", "_")


def respelled(frame: pl.DataFrame, origins: Sequence[Origin]) -> pl.DataFrame:
    """smartd's WD_WCC4 takes the spelling WD-WCC4, where another file has that."""
    tables = dict(enumerate(origins))
    logs = [number for number, origin in tables.items() if origin.respelled]
    converted = [number for number, origin in tables.items() if origin.converted]
    reports = [number for number, origin in tables.items() if origin.places]
    # A converted fleet may have come from logs.
    frame = _spelled_as(frame, converted, reports)
    return _spelled_as(frame, logs, sorted({*tables} - {*logs}))


def _spelled_as(frame: pl.DataFrame, doubted: list[int], trusted: list[int]) -> pl.DataFrame:
    if not doubted or not trusted:
        return frame
    frame = frame.cast({pl.Categorical: pl.String})
    true = (
        frame.filter(pl.col(TABLE).is_in(trusted))
        .select(DRIVE, MODEL)
        .unique()
        .sort(DRIVE, MODEL)
        .select(
            smartd_spelling(DRIVE),
            smartd_spelling(MODEL),
            pl.col(DRIVE, MODEL).name.suffix(" true"),
        )
        .unique([DRIVE, MODEL], keep="first")
    )
    joined = frame.join(true, on=[DRIVE, MODEL], how="left", maintain_order="left")
    return joined.with_columns(
        pl.when(pl.col(TABLE).is_in(doubted))
        .then(pl.coalesce(f"{name} true", name))
        .otherwise(name)
        .cast(pl.Categorical)
        .alias(name)
        for name in (DRIVE, MODEL)
    ).drop(f"{DRIVE} true", f"{MODEL} true")


def with_estimated_dates(frame: pl.DataFrame) -> pl.DataFrame:
    """An undated report goes where its hours put it, counting from the drive's last dated one."""
    clocks = [name for name in HOURS if name in frame.columns]
    if UNDATED not in frame.columns or not clocks:
        return frame
    age = HOUR * (pl.coalesce(pl.col(clocks).cast(pl.Int64, strict=False)) & HOURS_MASK)
    undated = pl.col(UNDATED).is_not_null()
    known = ~undated & age.is_not_null()
    birth = (pl.col(TIME) - age).filter(known).sort_by(pl.col(TIME).filter(known)).last()
    estimate = pl.when(undated).then(birth.over(DRIVE) + age)
    return frame.with_columns(pl.coalesce(estimate, TIME).alias(TIME))
