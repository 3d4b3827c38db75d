"""Convert the cells that name a drive or a model, or say that a drive failed."""

import polars as pl

from ranksum.fleet.write import FLEET_VERSION
from ranksum.reading.tables.numbers import BLANKS
from ranksum.reading.tables.table import (
    DRIVE,
    FAILURE,
    LINE,
    MODEL,
    TIME,
    VERSION,
    Table,
    frame_names,
)
from ranksum.smart.attributes import NO_PROBLEM_FOUND

_FAILED = ("1", "true", "t", "yes", "y", "failed", "fail", "failure", "bad")
_GOOD = ("0", "false", "f", "no", "n", "good", "ok", "healthy", "passed", "pass", "")
_NO_PROBLEM_WORDS = (
    "npf",
    "no problem found",
    "no_problem_found",
    "ntf",
    "no trouble found",
    "nff",
)
_MEANINGS = dict.fromkeys(_FAILED, True) | dict.fromkeys((*_GOOD, *_NO_PROBLEM_WORDS), False)


def read_labels(table: Table) -> None:
    """Drop the table's empty rows, and convert its DRIVE, MODEL and FAILURE in place."""
    _drop_repeated_headers(table)
    _mark_no_problem_found(table)
    if table.layout.lists_failures:
        _keep_dated_failures(table)
    drives = _drives(table)
    present = table.frame.columns
    if VERSION in present:
        later = table.frame[VERSION].cast(pl.Float64, strict=False) > FLEET_VERSION
        if later.any():
            problem = f", and this ranksum reads up to version {FLEET_VERSION}. Upgrade ranksum."
            raise table.cell_error(VERSION, later, problem)
        table.frame = table.frame.drop(VERSION)
    models = (
        as_categories(_text(table, MODEL)) if MODEL in present else pl.lit(None, pl.Categorical)
    )
    failures = _failures(table) if FAILURE in present else pl.lit(False)
    table.frame = table.frame.with_columns(drives, models.alias(MODEL), failures.alias(FAILURE))


def _drop_repeated_headers(table: Table) -> None:
    """Drop the header rows that repeat where CSV files were concatenated.

    Such a row makes every column text, so a table with any other type of column has none.
    """
    titles = {name: table.layout.header[place] for place, name in frame_names(table.layout).items()}
    if all(table.frame.schema.get(name) == pl.String for name in titles):
        same = (
            pl.col(name).str.strip_chars(" \ufeff").eq_missing(title.strip())
            for name, title in titles.items()
        )
        table.frame = table.frame.filter(~pl.all_horizontal(same))


def _mark_no_problem_found(table: Table) -> None:
    """Add NO_PROBLEM_FOUND for the drives that were taken for failed and then found sound.

    Such a drive counts as good.
    """
    if FAILURE not in table.frame.columns or table.frame[FAILURE].dtype.is_numeric():
        return
    words = _text(table, FAILURE).str.strip_chars().str.to_lowercase()
    was_sound = words.is_in(_NO_PROBLEM_WORDS).fill_null(False)
    if was_sound.any():
        marks = pl.when(was_sound).then(pl.lit(1, pl.Int64)).alias(NO_PROBLEM_FOUND)
        table.frame = table.frame.with_columns(marks)


def _keep_dated_failures(table: Table) -> None:
    """Keep only the rows of a list of failures that have a date and do not call the drive good.

    An inventory also lists the drives that have not failed. Any other word in a failure cell may be
    the cause of the failure.
    """
    dated = ~_text(table, TIME).fill_null("").str.strip_chars().str.to_lowercase().is_in(BLANKS)
    if FAILURE in table.frame.columns:
        words = _text(table, FAILURE).str.strip_chars().str.to_lowercase()
        dated &= ~words.is_in([*filter(None, _GOOD), "0.0"]).fill_null(False)
    named = _text(table, DRIVE).fill_null("").str.strip_chars() != ""
    table.empty_rows = int((named & ~dated).sum())
    table.frame = table.frame.filter(dated).drop(FAILURE, strict=False)


def _drives(table: Table) -> pl.Series:
    """Return each row's serial, and drop from the table the rows that have none."""
    drives = _text(table, DRIVE).str.strip_chars()
    missing_serial = drives.is_null() | (drives == "")
    if not missing_serial.any():
        return drives
    empty = missing_serial
    for column in table.frame.drop(LINE).iter_columns():
        blank = column.str.strip_chars() == "" if column.dtype == pl.String else False
        empty = empty & (column.is_null() | blank)
    if (missing_serial & ~empty).any():
        table.record_bad_rows(DRIVE, missing_serial & ~empty, ". Every row must name its drive.")
    table.empty_rows = int(empty.sum())
    table.frame = table.frame.filter(~missing_serial)
    return drives.filter(~missing_serial)


def as_categories(cells: pl.Series) -> pl.Series:
    """Return the cells as categories, which take a quarter of the memory and compare as numbers."""
    if len(cells) > 1 and cells[0] == cells[-1] and cells.eq_missing(cells[0]).all():
        return cells[:1].cast(pl.Categorical).new_from_index(0, len(cells))
    return cells.cast(pl.Categorical)


def _text(table: Table, column: str) -> pl.Series:
    cells = table.frame[column]
    try:
        text = cells.cast(pl.String)
    except pl.exceptions.PolarsError:
        raise table.cell_error(column, cells.is_null() | True, ", not text.") from None
    return text.str.strip_suffix(".0") if cells.dtype.is_float() else text


def _failures(table: Table) -> pl.Series:
    cells = table.frame[FAILURE]
    if cells.dtype.is_numeric() and ((cells == 0) | (cells == 1)).all():
        return (cells == 1).fill_null(False)
    if cells.dtype.is_float():
        table.frame = table.frame.with_columns(cells.fill_nan(None))
    text = _text(table, FAILURE).fill_null("")
    spellings = text.unique()
    words = spellings.str.strip_chars().str.to_lowercase()
    words = words.str.replace(r"^([01])([.,]0*)?(e\+?0+)?$", "$1")
    meanings = words.replace_strict(_MEANINGS, default=None, return_dtype=pl.Boolean)
    if meanings.null_count():
        table.record_bad_rows(
            FAILURE,
            text.is_in(spellings.filter(meanings.is_null()).to_list()),
            "; a failure is 1 or 0, yes or no, true or false, or else NPF for no problem found. If "
            "this is not the failure column, name that with --failure-column.",
        )
    return text.is_in(spellings.filter(meanings).to_list())
