"""One of smartctl's reports, and what the reader of its JSON makes of it."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ranksum.documents import Json
from ranksum.fleet.diagnostics import Problem, Skip, SleepingDrive
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import DriveReport
from ranksum.reading.formats.smartctl.json_report import read_json
from ranksum.reading.options import ReadOptions

THIS_MACHINE = "this machine"  # stands where a file's name would
Outcome = Literal["read", "asleep", "unread", "ignored"]
_SAME_MOMENT = 60  # seconds


@dataclass(frozen=True)
class Report:
    document: Json  # it always has a time, and a device's name
    parsed: DriveReport | Skip | Problem
    ignored: bool = False  # by --ignore, so it is never stored

    @property
    def outcome(self) -> Outcome:
        if self.ignored:
            return "ignored"
        if isinstance(self.parsed, DriveReport):
            return "read"
        return "asleep" if isinstance(self.parsed, SleepingDrive) else "unread"

    @property
    def time(self) -> int:
        return int(self.document["local_time"]["time_t"])

    @property
    def device(self) -> str:
        return getattr(self.parsed, "device", None) or str(self.document["device"]["name"])

    @property
    def serial(self) -> str | None:
        return getattr(self.parsed, "serial", None)

    @property
    def model(self) -> str | None:
        return getattr(self.parsed, "model", None)

    @property
    def reason(self) -> str | None:
        """Why it has no reading."""
        if self.ignored or isinstance(self.parsed, DriveReport):
            return None
        return self.parsed.message.removeprefix(f"{THIS_MACHINE}: ")

    @property
    def line(self) -> bytes:
        return _line(self.document)


def report_of(document: Json) -> Report:
    source = Source(THIS_MACHINE, _line(document), named=True)
    return Report(document, next(read_json(source, ReadOptions())))


def _line(document: Json) -> bytes:
    return json.dumps(document, separators=(",", ":")).encode() + b"\n"


def append_reports(earlier: Sequence[Report], later: Iterable[Report]) -> list[Report]:
    """Two reports of one second have no order and would be merged, so the later is moved on."""
    reports = list(earlier)
    for report in later:
        times = [
            other.time
            for other in reports
            if 0 <= other.time - report.time < _SAME_MOMENT and _same_drive(other, report)
        ]
        if times:
            moved = report_of(report.document | {"local_time": {"time_t": max(times) + 1}})
            report = replace(moved, ignored=report.ignored)
        reports.append(report)
    return reports


def _same_drive(one: Report, other: Report) -> bool:
    return one.device == other.device or (one.serial is not None and one.serial == other.serial)
