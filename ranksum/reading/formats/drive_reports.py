"""One reading of one drive, as smartctl gives it in any form, and a table of many."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import polars as pl

from ranksum.durations import HOUR
from ranksum.errors import Place, printable
from ranksum.fleet.intake import Skip, UnreadDrive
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
from ranksum.smart.attributes import HOURS, HOURS_MASK, UNDATED

COUNT_MAX = 2**63 - 1
_BLANKED = re.compile(
    r"[\W0_]*|.*(XXXX|\*\*\*|\.\.\.|####).*"
    r"|\W*(redacted|removed|hidden|unknown|none|n/a|no information found)\W*",
    re.IGNORECASE,
)
_DATE_IN_NAME = re.compile(r"(?<!\d)(20\d\d)-?(\d\d)-?(\d\d)(?!\d)")
_ASLEEP = re.compile(r"Device is in \w+( \(OS\))? mode|in (STANDBY|SLEEP)", re.IGNORECASE)
_UNOPENED = re.compile(
    r"open device.*failed|Permission denied|Unable to detect|identity failed", re.IGNORECASE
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


def ata_values(
    number: int,
    raw: float | None,
    normalized: float | None,
    worst: float | None,
    threshold: float | None,
    prefailure: bool | None,
) -> dict[str, float]:
    fields = {"raw": raw, "normalized": normalized, "worst": worst, "threshold": threshold}
    fields["prefailure"] = None if prefailure is None else int(prefailure)
    return {f"smart_{number}_{name}": value for name, value in fields.items() if value is not None}


def report_place(file: str, line: int) -> Place:
    """Of a report that starts at `line`. Most files hold one, and then the file says enough."""
    return Place(file).at_line(line) if line > 1 else Place(file)


def why_no_reading(place: Place, messages: str, otherwise: str) -> Skip | UnreadDrive:
    """A drive that could not be opened is a fault in the collection. One that sleeps is not.

    `messages` is what smartctl said. The reason is `otherwise` if that shows neither.
    """
    if _ASLEEP.search(messages):
        return Skip(place, f"{place}: the drive was asleep, so smartctl took no reading.")
    for line in messages.splitlines():
        if _UNOPENED.search(line):
            said = printable(line.strip()[:120])
            return UnreadDrive(place, f"{place}: smartctl could not read the drive ({said}).")
    return Skip(place, f"{place}: {otherwise}.")


def reports_table(reports: Sequence[DriveReport], wanted: Callable[[str], bool]) -> Table:
    dates = [report.time or _date_in_name(report.file) for report in reports]
    seconds = [date or _age(report) for report, date in zip(reports, dates, strict=True)]
    columns = [
        pl.Series(DRIVE, [_serial(report) for report in reports], pl.String),
        pl.Series(MODEL, [_plain(report.model) for report in reports], pl.String),
        pl.Series(TIME, [1000 * time for time in seconds]).cast(pl.Datetime("ms")),
    ]
    if not all(dates):
        columns.append(pl.Series(UNDATED, [None if date else 1 for date in dates], pl.Int64))
    for name in dict.fromkeys(name for report in reports for name in report.values):
        values = [report.values.get(name) for report in reports]
        fractional = any(isinstance(value, float) for value in values)
        kind = pl.Float64 if fractional else pl.Int64
        columns.append(pl.Series(name, values, kind, strict=False))
    places = [FileLine(report.file, report.line) for report in reports]
    frame = pl.DataFrame(columns).with_row_index(LINE)
    return logged_table(Origin(reports[0].file, places=places), frame, wanted)


def _plain(text: str) -> str:
    return text.encode(errors="replace").decode()


def _serial(report: DriveReport) -> str:
    """A blanked serial could be any drive's, so such a report is a drive of its own."""
    if not _BLANKED.fullmatch(report.serial.strip()[:200]):
        return _plain(report.serial)
    name = f"(blank) {report.file}"
    if report.line > 1:
        name += f":{report.line}"
    if report.position > 0:
        name += f"#{report.position}"
    return _plain(name)


def _date_in_name(file: str) -> int | None:
    for year, month, day in reversed(_DATE_IN_NAME.findall(file)):
        try:
            return int(datetime(int(year), int(month), int(day), tzinfo=UTC).timestamp())
        except ValueError:
            continue
    return None


def _age(report: DriveReport) -> int:
    """Hours powered on still put a drive's undated reports in order."""
    hours = next((report.values[name] for name in HOURS if name in report.values), 0)
    return HOUR * (int(hours) & HOURS_MASK)
