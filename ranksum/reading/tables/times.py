"""Convert cells that hold dates or times to whole seconds."""

import re
import warnings
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Literal, NamedTuple

import numpy as np
import polars as pl
from dateutil import parser
from numpy.typing import NDArray

from ranksum.durations import DAY, HOUR
from ranksum.errors import InputError, quoted
from ranksum.notices import notify
from ranksum.reading.options import DateOrder, ReadOptions
from ranksum.reading.tables.numbers import TEXT_TYPES, as_numbers
from ranksum.reading.tables.table import CLOCK, DAY_FIRST, LINE, TIME, Table
from ranksum.smart.attributes import name_key

_ISO_FORMATS = ("%Y-%m-%d", "%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%dT%H:%M:%S%.f", "%+")
_YEAR_LAST = re.compile(r"(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)")
# The years 1900 to 2200. Anything outside is a slip or a placeholder.
_EARLIEST = -2_208_988_800
LATEST = 7_289_654_400
_SPREADSHEET_1970 = 25_569

# Times that are no dates count "units" of a known length, or "steps" of an unknown one.
TimeKind = Literal["dates", "units", "steps"]


class _Times(NamedTuple):
    seconds: pl.Series  # null where unreadable
    kind: TimeKind


@dataclass
class TimeFormatEvidence:
    """The evidence of the tables read so far on how their times are written.

    Each entry is text that can start an error message.
    """

    orders: dict[DateOrder, str] = field(default_factory=dict)  # a cell that shows each order
    ambiguous: str | None = None  # a cell that can be read in both orders
    kinds: dict[TimeKind, str] = field(default_factory=dict)  # a table of each kind

    def absorb(self, later: "TimeFormatEvidence") -> None:
        self.orders = later.orders | self.orders
        self.kinds = later.kinds | self.kinds
        self.ambiguous = self.ambiguous or later.ambiguous

    def order(self) -> DateOrder:
        """Return the order of day and month in a date such as 03/04/2018, going by other dates."""
        if len(self.orders) == 2:
            raise InputError(
                f"{self.orders['dmy']}, with the day first, but {self.orders['mdy']}. Make them "
                "agree."
            )
        if self.ambiguous and not self.orders:
            raise InputError(
                f"{self.ambiguous}, and nothing shows which is the day. Use --date-order dmy or "
                "--date-order mdy."
            )
        return next(iter(self.orders), "mdy")

    def dated(self) -> bool:
        """Return True if the times are dates, and False if they are plain numbers."""
        counting = [name for kind, name in self.kinds.items() if kind != "dates"]
        if counting and "dates" in self.kinds:
            raise InputError(
                f"{self.kinds['dates']} has dates, and {counting[0]} counts time in plain numbers. "
                "Read them separately, or name the column with --time-column."
            )
        return not counting

    def notify_of_unitless_steps(self) -> None:
        if "steps" in self.kinds:
            notify(
                f"The time in {self.kinds['steps']} has no unit, so each step of 1 is taken as a "
                "day. Set it with --time-unit."
            )


def read_times(table: Table, options: ReadOptions, calendar: TimeFormatEvidence) -> None:
    """Convert TIME to seconds, in place. Dates that could be either way also get DAY_FIRST."""
    _join_clock(table)
    if table.frame[TIME].dtype == pl.String:
        # Equal times mostly come together, so only the first row of each run is worked on.
        lengths = table.frame[TIME].rle().struct.field("len").cast(pl.Int64).to_numpy()
        firsts = table.frame.select(TIME, LINE)[np.cumsum(lengths) - lengths]
        short = _time_columns(replace(table, frame=firsts), options, calendar)
        columns = [_repeated(column, lengths) for column in short]
    else:
        columns = _time_columns(table, options, calendar)
    converted = table.frame.with_columns(columns)
    if any(column.null_count() for column in columns):
        bad = pl.select(pl.any_horizontal(column.is_null() for column in columns)).to_series()
        table.record_bad_rows(TIME, bad, ", not a date or time. Write it as 2018-03-25.")
        converted = converted.filter(~bad)
    table.frame = converted


def _repeated(seconds: pl.Series, lengths: NDArray[np.int64]) -> pl.Series:
    if seconds.null_count():
        return seconds.gather(np.arange(len(seconds)).repeat(lengths))
    return pl.Series(seconds.name, seconds.to_numpy().repeat(lengths))


def _time_columns(
    table: Table, options: ReadOptions, calendar: TimeFormatEvidence
) -> list[pl.Series]:
    """Return the TIME column in seconds, with DAY_FIRST too if the dates can be read both ways.

    An unreadable time is null. What the times show of their format is added to `calendar`.
    """
    own = TimeFormatEvidence() if options.date_order else _evidence(table)
    by_column: dict[str, DateOrder]
    if own.ambiguous and not own.orders:
        by_column = {TIME: "mdy", DAY_FIRST: "dmy"}
    else:
        by_column = {TIME: options.date_order or own.order()}
    columns = []
    for column, order in by_column.items():
        seconds, kind = _seconds(table, order)
        bad = ~((seconds >= _EARLIEST) & (seconds <= LATEST)).fill_null(False)
        if bad.any():
            seconds = seconds.set(bad, None)
        if seconds.dtype.is_float():
            seconds = seconds.round()
        columns.append(seconds.cast(pl.Int64).alias(column))
        own.kinds[kind] = table.name
    calendar.absorb(own)
    return columns


def in_date_order(frame: pl.DataFrame, order: DateOrder) -> pl.DataFrame:
    """Settle the dates that could be read both ways, and drop DAY_FIRST."""
    if DAY_FIRST not in frame.columns:
        return frame
    chosen = pl.coalesce(DAY_FIRST, TIME) if order == "dmy" else pl.col(TIME)
    return frame.with_columns(chosen.alias(TIME)).drop(DAY_FIRST)


def last_second_of(text: str, flag: str, dated: bool) -> int:
    """Return the last second of the day or time that a flag gives.

    If the readings have no dates, the flag gives a number of hours.
    """
    text = text.strip()
    if not dated:
        if not re.fullmatch(r"\d{1,9}(\.\d+)?", text):
            raise InputError(f"{flag} is {quoted(text)}. The data has no dates, so give an hour.")
        return round(float(text) * HOUR)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"{flag} is {quoted(text)}; write a date as 2018-03-25.") from None
    seconds = int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
    return seconds if ":" in text else seconds + DAY - 1


def _join_clock(table: Table) -> None:
    if CLOCK in table.frame.columns:
        clock = pl.col(CLOCK).cast(pl.String)
        clock = pl.when(clock.str.contains(r"^\s*\d{1,2}:\d\d")).then(clock)
        joined = pl.concat_str(
            pl.col(TIME).cast(pl.String), clock, separator=" ", ignore_nulls=True
        )
        table.frame = table.frame.with_columns(joined.alias(TIME)).drop(CLOCK)


def _evidence(table: Table) -> TimeFormatEvidence:
    """Return what the table's own dates show about the order of day and month."""
    found = TimeFormatEvidence()
    cells = table.frame[TIME]
    if cells.dtype != pl.String:
        return found
    spellings = cells.unique(maintain_order=True)
    for text in spellings.filter(spellings.str.contains(r"^\D*\d{1,2}[/.-]")):
        match = _YEAR_LAST.search(text)
        if match is None:
            continue
        first = int(match[1])
        second = int(match[3])
        # Nobody writes the month first with full stops.
        if first > 12 or second > 12 or match[2] == ".":
            order: DateOrder = "mdy" if second > 12 else "dmy"
            if order not in found.orders:
                found.orders[order] = table.describe_cell(TIME, cells == text)
        elif first != second and not found.ambiguous:
            found.ambiguous = table.describe_cell(TIME, cells == text)
    return found


def _seconds(table: Table, order: DateOrder) -> _Times:
    cells = table.frame[TIME]
    if cells.dtype in (pl.Date, pl.Datetime):
        return _Times(cells.dt.epoch("s"), "dates")
    if cells.dtype == pl.Duration:
        return _Times(cells.dt.total_seconds(), "units")
    if cells.dtype.is_numeric():
        return _from_numbers(cells, table)
    if cells.dtype not in TEXT_TYPES:
        raise table.cell_error(TIME, cells.is_null() | True, ", not a date or time.")
    cells = cells.cast(pl.String)
    spellings = cells.unique().drop_nulls()
    numbers, bad = as_numbers(spellings, table.decimal or "point")
    if bad.sum() * 2 < len(spellings):
        meanings = _from_numbers(numbers, table)
    else:
        meanings = _Times(_from_text(spellings.str.strip_chars(), order), "dates")
    seconds = cells.replace_strict(
        spellings, meanings.seconds, default=None, return_dtype=meanings.seconds.dtype
    )
    return _Times(seconds, meanings.kind)


def _from_numbers(numbers: pl.Series, table: Table) -> _Times:
    numbers = numbers.cast(pl.Float64)
    unit = table.layout.time_unit
    typical = numbers.median()
    if not isinstance(typical, float):
        return _Times(numbers, "units")
    if 19_700_101 <= typical <= 22_000_101 and unit in (None, DAY):
        digits = numbers.cast(pl.Int64, strict=False).cast(pl.String)
        return _Times(digits.str.to_date("%Y%m%d", strict=False).dt.epoch("s"), "dates")
    # Seconds that run into years are taken to count from 1970.
    if unit is not None and (unit != 1 or typical < 1e8):
        return _Times(numbers * unit, "units")
    # Since 1970 in nano-, micro-, milli- or whole seconds: no two overlap from 1973 to 5138.
    for scale in (1e9, 1e6, 1e3, 1.0):
        if typical >= 1e8 * scale:
            return _Times(numbers / scale, "dates")
    header = table.layout.header[table.layout.roles["time"]]
    is_date = "date" in name_key(header) or table.layout.lists_failures
    if is_date and 30_000 < typical < 80_000:
        return _Times((numbers - _SPREADSHEET_1970) * DAY, "dates")
    return _Times(numbers * DAY, "steps")


def _from_text(texts: pl.Series, order: DateOrder) -> pl.Series:
    seconds = pl.repeat(None, len(texts), dtype=pl.Int64, eager=True)
    iso = texts.set(~texts.str.contains(r"^\d{4}-"), None)
    for form in _ISO_FORMATS:
        parsed = iso.str.to_datetime(form, strict=False, time_zone="UTC", time_unit="ms")
        seconds = seconds.fill_null(parsed.dt.epoch("s"))
        if not seconds.null_count():
            return seconds
    rest = seconds.is_null().arg_true()
    return seconds.scatter(rest, pl.Series([_parse(t, order) for t in texts[rest]], dtype=pl.Int64))


def _parse(text: str, order: DateOrder) -> int | None:
    year_first = re.search(r"\d{4}[/.-]", text)
    numeric = None if year_first else _YEAR_LAST.search(text)
    text = re.sub("[年月]", "-", text).replace("日", " ")
    day_first = numeric is not None and order == "dmy"
    try:
        with warnings.catch_warnings(action="error"):
            # dateutil takes what the text lacks from the default, so two must give one answer.
            moment, again = (
                parser.parse(text, default=default, dayfirst=day_first, yearfirst=order == "ymd")
                for default in (datetime(2000, 1, 1), datetime(2004, 3, 3))
            )
            seconds = int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
    except (ValueError, ArithmeticError, Warning):
        return None
    # It also swaps a day and a month that do not fit, where we must refuse.
    if numeric:
        month = numeric[1] if order == "mdy" else numeric[3]
        if moment.month != int(month):
            return None
    return seconds if moment == again else None
