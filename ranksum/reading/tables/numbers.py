"""Cells that hold numbers, however they are spelled, as Int64 or Float64 columns."""

from typing import NamedTuple, cast

import polars as pl

from ranksum.errors import InputError, counted
from ranksum.notices import notify
from ranksum.reading.options import DecimalMark, ReadOptions
from ranksum.reading.tables.table import Table
from ranksum.reading.tables.verdicts import UnknownVerdictError, read_verdicts
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    LOW_BITS_PACKED,
    PASSED,
    may_count_errors,
    smart_field,
)

BLANKS = ["", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "---", "\\n"]
_WARNING_BITS = {f"{bits:#0{width}x}": str(bits) for bits in range(256) for width in (3, 4)}
# As patterns, for each choice of decimal mark.
_MARKS: dict[DecimalMark, str] = {"point": r"\.", "comma": ","}
_THOUSANDS_MARKS: dict[DecimalMark, str] = {"point": ",", "comma": r"\."}


class Numbers(NamedTuple):
    numbers: pl.Series
    bad: pl.Series  # marks the cells that hold something else


def read_numbers(table: Table, options: ReadOptions) -> None:
    """Convert the table's attributes in place, and set aside the columns that hold text."""
    try:
        read_verdicts(table)
    except UnknownVerdictError as error:
        if options.tolerant:
            raise
        table.text_columns[error.column] = str(error)
    names = [name for name in table.layout.attributes if name not in table.text_columns]
    if table.decimal is None:
        table.decimal = _decimal_mark(table, names)
    columns = []
    for name in names:
        try:
            numbers = _attribute(table, name, options)
            # Most counters fit a byte or two, and memory is what reading spends most time on.
            columns.append(numbers.shrink_dtype() if numbers.dtype.is_integer() else numbers)
        except InputError as error:
            if smart_field(name) or (options.tolerant and name in (PASSED, CRITICAL_WARNING)):
                raise
            table.text_columns[name] = str(error)
            if may_count_errors(name) or _is_mostly_numbers(table.frame[name]):
                table.spoiled_columns[name] = str(error)
    table.frame = table.frame.drop(table.text_columns).with_columns(columns)


def _is_mostly_numbers(cells: pl.Series) -> bool:
    """Otherwise the column is one of names, such as the host's, and nothing is wrong with it."""
    if cells.dtype != pl.String:
        return cells.dtype.is_numeric()
    return cells.str.contains(r"^\s*[+-]?[\d.,]+\s*$").sum() * 2 >= cells.count()


def as_numbers(cells: pl.Series, decimal: DecimalMark) -> Numbers:
    """The numbers in cells of text."""
    whole = cells.cast(pl.Int64, strict=False)
    if whole.null_count() == cells.null_count():
        return Numbers(whole, bad=whole.is_null() & False)
    text = _plain(cells, decimal)
    numbers = text.cast(pl.Float64, strict=False)
    bad = text.is_not_null() & ~numbers.is_finite().fill_null(False)
    if _all_whole(numbers):
        # Parsed again as integers, since a float keeps only 53 bits.
        exact = text.str.replace(r"\.0*$", "").cast(pl.Int64, strict=False)
        numbers = exact.fill_null(numbers.cast(pl.Int64, strict=False))
    return Numbers(numbers, bad)


def _attribute(table: Table, name: str, options: ReadOptions) -> pl.Series:
    cells = table.frame[name]
    if cells.null_count() == len(cells):
        return pl.repeat(None, len(cells), dtype=pl.Int64, eager=True).alias(name)
    if cells.dtype == pl.Int64 and cast(int, cells.min()) >= 0:
        return cells
    if cells.dtype in (pl.String, pl.Categorical, pl.Enum):
        cells = cells.cast(pl.String)
        if name == CRITICAL_WARNING:
            cells = cells.str.strip_chars().str.to_lowercase().replace(_WARNING_BITS)
        numbers, bad = as_numbers(cells, table.decimal or "point")
        if name in LOW_BITS_PACKED and not bad.any():
            numbers = _without_rounded(table, numbers, options)
    elif cells.dtype.is_integer() or cells.dtype == pl.Boolean:
        numbers = cells.cast(pl.Int64, strict=False)
        bad = numbers.is_null() & cells.is_not_null()
    elif cells.dtype.is_numeric():
        numbers = cells.cast(pl.Float64).fill_nan(None)
        bad = numbers.is_infinite()
        if _all_whole(numbers):
            numbers = numbers.cast(pl.Int64)
    else:
        numbers = cells
        bad = cells.is_not_null()
    if bad.any():
        raise table.cell_error(name, bad, ", not a number.")
    if smart_field(name) and (numbers.dtype.is_float() or (numbers < 0).any()):
        bad = (numbers < 0) | (numbers != numbers.floor()) | (numbers >= 2.0**63)
        raise table.cell_error(name, bad, ", not a count. Leave a missing value empty.")
    return numbers


def _all_whole(numbers: pl.Series) -> bool:
    return ((numbers == numbers.floor()) & (numbers.abs() < 2.0**63)).all()


def _plain(cells: pl.Series, decimal: DecimalMark) -> pl.Series:
    """Without padding or thousands separators, with a decimal point, and null where blank."""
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


def _decimal_mark(table: Table, names: list[str]) -> DecimalMark:
    """ResolvedOptions by any cell that can be read only one way. 1,234 can be read both."""
    marked = {}
    for name in names:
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
    either = r"^\s*[+-]?[1-9]\d{0,2}[.,]\d{3}\s*$"
    for name, cells in marked.items():
        if cells.str.contains(either).any():
            raise table.cell_error(
                name,
                table.frame[name].str.contains(either),
                ", where the mark may be a decimal one or may separate thousands. Say which "
                "mark is decimal with --decimal point or --decimal comma.",
            )
    return "point"


def _without_rounded(table: Table, numbers: pl.Series, options: ReadOptions) -> pl.Series:
    """4.29503E+09 has lost the low bits, which is where a packed value keeps its count."""
    parts = (
        table.frame[numbers.name]
        .cast(pl.String)
        .str.extract_groups(r"^\s*\d(?:[.,](?<digits>\d*))?[eE]\+?(?<exponent>\d{1,2})\s*$")
    )
    digits = parts.struct.field("digits").str.len_chars().fill_null(0)
    rounded = (digits < parts.struct.field("exponent").cast(pl.UInt32)) & (numbers >= 2**16)
    if not rounded.any():
        return numbers
    if options.rounded == "error":
        raise table.cell_error(
            numbers.name,
            rounded,
            ", a packed value that a spreadsheet has rounded, so its count is lost. Use the "
            "original file, or --rounded skip to treat such values as missing.",
        )
    skipped = counted(int(rounded.sum()), "rounded value")
    notify(f"{table.name}: {skipped} of {numbers.name} treated as missing.")
    return numbers.set(rounded.fill_null(False), None)
