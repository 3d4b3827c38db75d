"""One reading of one drive, as smartctl gives it in any form, and a table of many."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import polars as pl

from ranksum.durations import HOUR
from ranksum.errors import InputError, NoReadingError, UnreadDriveError, printable
from ranksum.reading.tables.table import DRIVE, LINE, MODEL, TIME, Origin, Table, logged_table
from ranksum.smart.attributes import HOURS, HOURS_MASK, UNDATED

COUNT_MAX = 2**63 - 1
LATEST = 7_289_654_400  # 2200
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
class Report:
    file: str
    line: int
    serial: str
    model: str
    time: int | None
    values: dict[str, float]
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


def why_no_reading(place: str, messages: str, otherwise: str) -> InputError:
    """A drive that could not be opened is a fault in the collection. One that sleeps is not."""
    if _ASLEEP.search(messages):
        return NoReadingError(f"{place}: the drive was asleep, so smartctl took no reading.")
    for line in messages.splitlines():
        if _UNOPENED.search(line):
            return UnreadDriveError(
                f"{place}: smartctl could not read the drive ({printable(line.strip()[:120])})."
            )
    return NoReadingError(f"{place}: {otherwise}.")


def reports_table(reports: Sequence[Report], wanted: Callable[[str], bool]) -> Table:
    times = [report.time or _date_in_name(report.file) for report in reports]
    names = dict.fromkeys(name for report in reports for name in report.values)
    columns = [
        pl.Series(DRIVE, [_serial(report) for report in reports], pl.String),
        pl.Series(MODEL, [_plain(report.model) for report in reports], pl.String),
        pl.Series(
            TIME, [1000 * (time or _age(r)) for r, time in zip(reports, times, strict=True)]
        ).cast(pl.Datetime("ms")),
        pl.Series(UNDATED, [None if time else 1 for time in times], pl.Int64),
    ]
    for name in names:
        values = [report.values.get(name) for report in reports]
        fractional = any(isinstance(value, float) for value in values)
        columns.append(
            pl.Series(name, values, pl.Float64 if fractional else pl.Int64, strict=False)
        )
    frame = pl.DataFrame(columns).with_row_index(LINE).drop([UNDATED] if all(times) else [])
    return logged_table(
        Origin(reports[0].file, places=[(r.file, r.line) for r in reports]), frame, wanted
    )


def _plain(text: str) -> str:
    return text.encode(errors="replace").decode()


def _serial(report: Report) -> str:
    """A blanked serial could be any drive's, so such a report is a drive of its own."""
    if not _BLANKED.fullmatch(report.serial.strip()[:200]):
        return _plain(report.serial)
    line = f":{report.line}" * (report.line > 1) + f"#{report.position}" * (report.position > 0)
    return _plain(f"(blank) {report.file}{line}")


def _date_in_name(file: str) -> int | None:
    for year, month, day in reversed(_DATE_IN_NAME.findall(file)):
        try:
            return int(datetime(int(year), int(month), int(day), tzinfo=UTC).timestamp())
        except ValueError:
            continue
    return None


def _age(report: Report) -> int:
    """Hours powered on still put a drive's undated reports in order."""
    hours = next((report.values[name] for name in HOURS if name in report.values), 0)
    return HOUR * (int(hours) & HOURS_MASK)
