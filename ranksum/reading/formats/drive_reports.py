"""Hold one reading of one drive, from a report in any format, and make a table of many."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import polars as pl

from ranksum.durations import HOUR
from ranksum.errors import InputError, Place, counted, quoted
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.diagnostics import BadCells, Problem, Skip, UnreadFile
from ranksum.reading.files.names import date_in_name, time_in_name, without_dates
from ranksum.reading.tables.table import (
    DRIVE,
    LINE,
    MODEL,
    TIME,
    FileLine,
    Origin,
    Table,
    logged_table,
)
from ranksum.reading.tables.times import LATEST
from ranksum.smart.attributes import HOURS, HOURS_MASK, UNDATED, ata_names
from ranksum.smart.devices import NOWHERE, Location

COUNT_MAX = 2**63 - 1
ENDURANCE_STATISTIC = "Percentage Used Endurance Indicator"
TEMPERATURE_LIMIT_STATISTIC = "Specified Maximum Operating Temperature"
BAD_CHECKSUM_MESSAGE = "invalid SMART checksum"
TENTHS_OF_A_DEGREE = r"([0-9]{1,3})\.[0-9]"  # as smartctl shows the raw format temp10x
_NO_VALUE = re.compile(r"-+|<?not available.*")
_BLANKED = re.compile(
    r"[\W0_]*|.*(XXXX|\*\*\*|\.\.\.|####).*"
    r"|\W*(redacted|removed|hidden|unknown|none|n/a|no information found)\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class DriveReport:
    file: str
    line: int
    serial: str
    model: str
    time: int | None  # seconds since 1970
    values: dict[str, float]  # by attribute
    position: int = 0  # among the reports of one line
    location: Location = NOWHERE

    @property
    def attempt(self) -> Attempt:
        time = self.time or date_in_name(self.file)
        return Attempt(
            "read",
            Place(self.file),
            location=self.location,
            time=time,
            serial=_serial(self).strip(),
            first_time=time,
            has_made_up_serial=is_blanked(self.serial),
        )


ReportItem = DriveReport | Attempt | Skip | Problem  # what a reader of reports yields


class BadValues:
    """A parser of one text file's values, which leaves out each bad one and records a problem."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._first: dict[str, BadCells] = {}  # by attribute
        self._counts: Counter[str] = Counter()

    def parse(
        self, line: int, texts: Mapping[str, str], parser: Callable[[str], float | None]
    ) -> dict[str, float]:
        """Return the values of `texts`, by attribute. `parser` returns None for a bad one."""
        values = {}
        for attribute, text in texts.items():
            if (value := parser(text)) is not None:
                values[attribute] = value
            elif not is_no_value(text):
                self.add(line, attribute, text)
        return values

    def add(self, line: int, attribute: str, text: str) -> None:
        self._counts[attribute] += 1
        if attribute not in self._first:
            place = Place(self._file).at_line(line)
            message = (
                f"{place}: {attribute} is {quoted(text)}, which is not a value that it can have."
            )
            self._first[attribute] = BadCells(place, message, attribute=attribute)

    def problems(self) -> Iterator[BadCells]:
        """Yield one problem for each attribute, at its first bad value."""
        for attribute, first in self._first.items():
            more = self._counts[attribute] - 1
            others = f" The file has {counted(more, 'more such value')}." if more else ""
            yield replace(first, message=first.message + others)


def is_no_value(text: str) -> bool:
    """Return whether the text says that a value is missing, which is no problem."""
    return _NO_VALUE.fullmatch(text) is not None


def level_texts(number: int, texts: Sequence[str]) -> dict[str, str]:
    """Name an ATA attribute's normalized, worst and threshold values, given in that order."""
    names = ata_names(number)
    return dict(zip((names.normalized, names.worst, names.threshold), texts, strict=True))


def utc_seconds(text: str, layout: str) -> int | None:
    """Parse a time with a `strptime` layout, as if in UTC. Return None if it is not plausible."""
    try:
        seconds = int(datetime.strptime(text, layout).replace(tzinfo=UTC).timestamp())
    except ValueError:
        return None
    return seconds if 0 < seconds < LATEST else None


def ata_values(
    number: int,
    raw: float | None,
    normalized: float | None,
    worst: float | None,
    threshold: float | None,
    prefailure: bool | None,
) -> dict[str, float]:
    """Return those of an ATA attribute's values that are present, by their column names."""
    values = (raw, normalized, worst, threshold, None if prefailure is None else int(prefailure))
    named = zip(ata_names(number), values, strict=True)
    return {name: value for name, value in named if value is not None}


def report_place(file: str, line: int) -> Place:
    """Return the place of a report that starts at `line`: only the file, if that is line 1."""
    return Place(file).at_line(line) if line > 1 else Place(file)


def name_by_device(file: str, device: str) -> str:
    """Make up a serial from the device, equal for all files whose names differ only in a date."""
    return f"(blank) {without_dates(file)}:{device}"


def serial_of_actuator(serial: str, logical_unit_id: str) -> str:
    """Return the serial, with -LUN1 added for the second half of a dual-actuator SAS drive.

    Both halves report one serial, but each has its own counters. Their ids differ only in the
    number of the logical unit. Two paths to one drive report the same id.
    """
    found = re.fullmatch(r"0x6[0-9a-f]{15}000([1-7])0{12}", logical_unit_id.strip())
    return f"{serial.strip()}-LUN{found[1]}" if found and not is_blanked(serial) else serial


def is_blanked(serial: str) -> bool:
    """Return whether the serial is empty or was hidden, as XXXXXXXX or REDACTED."""
    return _BLANKED.fullmatch(serial.strip()[:200]) is not None


def reports_table(reports: Sequence[DriveReport], wanted: Callable[[str], bool]) -> Table:
    """Return a table with a row for each report."""
    dates = [report.time or date_in_name(report.file) for report in reports]
    seconds = [
        date or _seconds_powered_on(report) for report, date in zip(reports, dates, strict=True)
    ]
    columns = [
        pl.Series(DRIVE, [_serial(report) for report in reports], pl.String),
        pl.Series(MODEL, [_valid_unicode(report.model) for report in reports], pl.String),
        pl.Series(TIME, [1000 * time for time in seconds]).cast(pl.Datetime("ms")),
    ]
    if not all(dates):
        columns.append(pl.Series(UNDATED, [None if date else 1 for date in dates], pl.Int64))
    cells: dict[str, list[float | None]] = defaultdict(lambda: [None] * len(reports))
    for row, report in enumerate(reports):
        for name, value in report.values.items():
            cells[name][row] = value
    for name, values in cells.items():
        kind = pl.Float64 if float in set(map(type, values)) else pl.Int64
        columns.append(pl.Series(name, values, kind, strict=False))
    places = [FileLine(report.file, report.line, report.location) for report in reports]
    frame = pl.DataFrame(columns).with_row_index(LINE)
    return logged_table(Origin(reports[0].file, places=places), frame, wanted)


def _valid_unicode(text: str) -> str:
    return text.encode(errors="replace").decode()


def _serial(report: DriveReport) -> str:
    """Return the report's serial, or a name made from its place if the serial is blanked.

    A blanked serial could be any drive's, so such a report counts as a drive of its own.
    """
    if not is_blanked(report.serial):
        return _valid_unicode(report.serial)
    name = f"(blank) {report.file}"
    if report.line > 1:
        name += f":{report.line}"
    if report.position > 0:
        name += f"#{report.position}"
    return _valid_unicode(name)


def _seconds_powered_on(report: DriveReport) -> int:
    """Return the drive's power-on time, which puts its undated reports in order."""
    hours = next((report.values[name] for name in HOURS if name in report.values), 0)
    return HOUR * (int(hours) & HOURS_MASK)


def fill_missing_serials(items: Iterator[ReportItem]) -> Iterator[ReportItem]:
    """Yield one file's items, making up a serial for each report that lacks one.

    The serial comes from the file's name, so the report must be the only one in the file, or the
    only one there for its device.
    """
    missing_serial: list[DriveReport] = []
    drives = 0
    try:
        for item in items:
            drives += isinstance(item, DriveReport | Attempt | Skip | UnreadFile)
            if isinstance(item, DriveReport) and _can_be_named_by_file(item):
                missing_serial.append(item)
            else:
                yield item
    except InputError:
        yield from missing_serial
        raise
    devices = Counter(report.location.name for report in missing_serial)
    for report in missing_serial:
        time = report.time or time_in_name(report.file)
        device = report.location.name
        if device and devices[device] == 1:
            yield replace(report, serial=name_by_device(report.file, device), time=time)
        elif drives == 1:
            yield replace(report, serial=f"(blank) {without_dates(report.file)}", time=time)
        else:
            yield report


def _can_be_named_by_file(report: DriveReport) -> bool:
    """Return whether the report's serial is empty and its file's name has a date."""
    return not report.serial.strip() and without_dates(report.file) != report.file
