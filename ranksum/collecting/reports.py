"""One of smartctl's JSON reports, together with its parsed form."""

import json
from dataclasses import dataclass
from typing import Literal

from ranksum.documents import Json
from ranksum.fleet.attempts import Attempt
from ranksum.reading.formats.drive_reports import DriveReport, ReportItem
from ranksum.reading.formats.history import time_of
from ranksum.reading.formats.smartctl.json_report import read_document
from ranksum.smart.devices import Location, device_location

THIS_MACHINE = "this machine"  # stands where a file's name would
Outcome = Literal["read", "asleep", "unread", "ignored"]


@dataclass(frozen=True)
class Report:
    document: Json  # it always has a time, and a device's name
    parsed: ReportItem
    ignored: bool = False  # by --ignore, so it is never stored

    @property
    def outcome(self) -> Outcome:
        if self.ignored:
            return "ignored"
        if isinstance(self.parsed, DriveReport):
            return "read"
        is_asleep = isinstance(self.parsed, Attempt) and self.parsed.outcome == "asleep"
        return "asleep" if is_asleep else "unread"

    @property
    def time(self) -> int:
        return time_of(self.document)

    @property
    def location(self) -> Location:
        if isinstance(self.parsed, DriveReport | Attempt):
            return self.parsed.location
        return device_location(str(self.document["device"]["name"]))

    @property
    def device(self) -> str:
        return self.location.name

    @property
    def serial(self) -> str | None:
        return self.parsed.serial if isinstance(self.parsed, DriveReport | Attempt) else None

    @property
    def model(self) -> str | None:
        return self.parsed.model if isinstance(self.parsed, DriveReport | Attempt) else None

    @property
    def reason(self) -> str | None:
        """The reason that the report holds no reading, or None if it has one or is ignored."""
        if self.ignored or isinstance(self.parsed, DriveReport):
            return None
        return self.parsed.message.removeprefix(f"{THIS_MACHINE}: ")

    @property
    def line(self) -> bytes:
        return json.dumps(self.document).encode() + b"\n"


def report_of(document: Json) -> Report:
    return Report(document, next(read_document(THIS_MACHINE, document)))
