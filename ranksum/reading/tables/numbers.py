"""Convert cells that hold numbers, however they are spelled, to columns of integers or floats."""

from typing import NamedTuple, cast

import polars as pl

from ranksum.errors import counted
from ranksum.notices import notify
from ranksum.reading.options import DecimalMark, ReadOptions
from ranksum.reading.tables.table import Table
from ranksum.reading.tables.verdict_column import read_verdicts
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    LIFE_USED,
    PASSED,
    may_count_errors,
    smart_field,
)
from ranksum.smart.logs import LOG_ATTRIBUTES
from ranksum.smart.packing import PACKED_FROM

_NOT_A_NUMBER = ", not a number."
TEXT_TYPES = (pl.String, pl.Categorical, pl.Enum)
BLANKS = ["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "---", "\\n"]
_WARNING_BITS = {f"{bits:#0{width}x}": str(bits) for bits in range(256) for width in (3, 4)}
# As patterns, for each choice of decimal mark.
_MARKS: dict[DecimalMark, str] = {"point": r"\.", "comma": ","}
_THOUSANDS_MARKS: dict[DecimalMark, str] = {"point": ",", "comma": r"\."}


class Numbers(NamedTuple):
    numbers: pl.Series
    bad: pl.Series  # marks the cells that hold something else


def read_numbers(table: Table, options: ReadOptions) -> None:
    """Convert the table's attributes in place. A bad cell becomes missing, and a problem."""
    read_verdicts(table)
    if table.decimal is None:
        table.decimal = _decimal_mark(table)
    columns = []
    for name in table.layout.attributes:
        numbers, bad = _parse_column(table.frame[name], table.decimal or "point")
        if _is_text_column(numbers, bad):
            table.text_columns[name] = table.bad_cells(name, bad, _NOT_A_NUMBER)
            continue
        numbers = table.without_cells(numbers, bad, _NOT_A_NUMBER)
        if table.frame[name].dtype in TEXT_TYPES:
            numbers = _without_ambiguous(table, numbers)
            numbers = _without_rounded(table, numbers, options)
        if smart_field(name):
            numbers = _only_counts(table, numbers)
        columns.append(_narrowed(numbers) if numbers.dtype.is_integer() else numbers)
    table.frame = table.frame.drop(table.text_columns).with_columns(columns)


def _narrowed(numbers: pl.Series) -> pl.Series:
    """Cast the integers to the smallest type that holds them.

    Most counters fit a byte or two, and reading spends most of its time on memory. `shrink_dtype`
    on the whole column is three times slower, since it checks each cell again.
    """
    extremes = pl.Series([numbers.min(), numbers.max()], dtype=numbers.dtype)
    return numbers.cast(extremes.shrink_dtype().dtype, wrap_numerical=True)


def _is_text_column(numbers: pl.Series, bad: pl.Series) -> bool:
    """Return whether the column is meant to hold text, such as a host's name, and not numbers."""
    name = numbers.name
    if smart_field(name) or may_count_errors(name) or name in (PASSED, LIFE_USED, *LOG_ATTRIBUTES):
        return False
    return bad.any() and bad.sum() > numbers.count()


def as_numbers(cells: pl.Series, decimal: DecimalMark) -> Numbers:
    """Parse cells of text as numbers, which are null where a cell is blank or bad."""
    whole = cells.cast(pl.Int64, strict=False)
    if whole.null_count() == cells.null_count():
        return Numbers(whole, bad=whole.is_null() & False)
    text = _standard_spelling(cells, decimal)
    numbers = text.cast(pl.Float64, strict=False)
    bad = text.is_not_null() & ~numbers.is_finite().fill_null(False)
    numbers = numbers.set(bad, None)
    if _all_whole(numbers):
        # Parsed again as integers, since a float keeps only 53 bits.
        exact = text.str.replace(r"\.0*$", "").cast(pl.Int64, strict=False)
        numbers = exact.fill_null(numbers.cast(pl.Int64, strict=False))
    return Numbers(numbers, bad)


def _parse_column(cells: pl.Series, decimal: DecimalMark) -> Numbers:
    """Parse cells of any type as numbers, which are null where a cell is blank or bad."""
    none_bad = pl.Series(dtype=pl.Boolean)
    if cells.dtype == pl.Int64:
        return Numbers(cells, none_bad)
    if cells.dtype in TEXT_TYPES:
        cells = cells.cast(pl.String)
        if cells.name == CRITICAL_WARNING:
            cells = cells.str.strip_chars().str.to_lowercase().replace(_WARNING_BITS)
        return as_numbers(cells, decimal)
    if cells.dtype.is_integer() or cells.dtype == pl.Boolean:
        numbers = cells.cast(pl.Int64, strict=False)
        return Numbers(numbers, numbers.is_null() & cells.is_not_null())
    if not cells.dtype.is_numeric():
        missing = pl.repeat(None, len(cells), dtype=pl.Int64, eager=True)
        return Numbers(missing.alias(cells.name), cells.is_not_null())
    numbers = cells.cast(pl.Float64).fill_nan(None)
    bad = numbers.is_infinite().fill_null(False)
    if bad.any():
        numbers = numbers.set(bad, None)
    return Numbers(numbers.cast(pl.Int64) if _all_whole(numbers) else numbers, bad)


def _only_counts(table: Table, numbers: pl.Series) -> pl.Series:
    if numbers.dtype.is_integer() and cast(int, numbers.min() or 0) >= 0:
        return numbers
    bad = (numbers < 0) | (numbers != numbers.floor()) | (numbers >= 2.0**63)
    counts = table.without_cells(numbers, bad, ", not a count. Leave a missing value empty.")
    return counts.cast(pl.Int64)


def _all_whole(numbers: pl.Series) -> bool:
    return ((numbers == numbers.floor()) & (numbers.abs() < 2.0**63)).all()


def _standard_spelling(cells: pl.Series, decimal: DecimalMark) -> pl.Series:
    """Return the cells with no padding or thousands separators, and with a decimal point.

    A blank cell becomes null.
    """
    mark = _MARKS[decimal]
    separator = rf"[{_THOUSANDS_MARKS[decimal]} '\u00a0\u202f\u2019]"
    grouped = rf"^[+-]?[1-9]\d{{0,2}}({separator}\d{{2,3}})*{separator}\d{{3}}({mark}\d*)?$"
    text = pl.first().str.strip_chars().str.replace("\u2212", "-", literal=True)
    ungrouped = pl.when(text.str.contains(grouped)).then(text.str.replace_all(separator, ""))
    plain = ungrouped.otherwise(text).str.replace(mark, ".")
    return (
        cells.to_frame()
        .select(pl.when(~text.str.to_lowercase().is_in(BLANKS)).then(plain).alias(cells.name))
        .to_series()
    )


def _decimal_mark(table: Table) -> DecimalMark | None:
    """Return the decimal mark shown by a cell that can be read only one way, or None."""
    marked = {}
    for name in table.layout.attributes:
        if table.frame[name].dtype == pl.String:
            cells = table.frame[name]
            marked[name] = cells.filter(cells.str.contains("[.,]")).unique().str.strip_chars()
    for decimal, mark in _MARKS.items():
        other = _THOUSANDS_MARKS[decimal]
        fraction = rf"(\d+{mark}(\d{{1,2}}|\d{{4,}}|\d+[eE][+-]?\d+)|(0|\d{{4,}}){mark}\d+)"
        groups = rf"\d{{1,3}}({other}\d{{3}})+({other}\d{{3}}|{mark}\d+)"
        # A count is whole, so in 1,234 the comma can only separate thousands.
        count = rf"[1-9]\d{{0,2}}{other}(\d\d[1-9]|\d[1-9]0|[1-9]00)"
        for name, cells in marked.items():
            proofs = [fraction, groups]
            if smart_field(name):
                proofs.append(count)
            if cells.str.contains(rf"^[+-]?({'|'.join(proofs)})$").any():
                return decimal
    return None


def _without_ambiguous(table: Table, numbers: pl.Series) -> pl.Series:
    """Reject cells such as 1,234, which can be read two ways, unless the decimal mark is known."""
    if table.decimal is not None:
        return numbers
    cells = table.frame[numbers.name].cast(pl.String)
    return table.without_cells(
        numbers,
        cells.str.contains(r"^\s*[+-]?[1-9]\d{0,2}[.,]\d{3}\s*$"),
        ", where the mark may be a decimal one or may separate thousands. Say which mark is "
        "decimal with --decimal point or --decimal comma.",
    )


def _without_rounded(table: Table, numbers: pl.Series, options: ReadOptions) -> pl.Series:
    """Reject packed values that a spreadsheet has rounded.

    A value such as 4.29503E+09 has lost the low bits, which is where it kept its count.
    """
    if numbers.name not in PACKED_FROM:
        return numbers
    parts = (
        table.frame[numbers.name]
        .cast(pl.String)
        .str.extract_groups(r"^\s*\d(?:[.,](?<digits>\d*))?[eE]\+?(?<exponent>\d{1,2})\s*$")
    )
    digits = parts.struct.field("digits").str.len_chars().fill_null(0)
    rounded = digits < parts.struct.field("exponent").cast(pl.UInt32)
    rounded &= numbers >= PACKED_FROM[numbers.name]
    if not rounded.any():
        return numbers
    if options.rounded == "error":
        return table.without_cells(
            numbers,
            rounded,
            ", a packed value that a spreadsheet has rounded, so its count is lost. Use the "
            "original file, or --rounded skip to treat such values as missing.",
        )
    skipped = counted(int(rounded.sum()), "rounded value")
    notify(f"{table.name}: {skipped} of {numbers.name} treated as missing.")
    return numbers.set(rounded.fill_null(False), None)
