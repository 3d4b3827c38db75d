"""Why one of smartctl's reports is no reading of a drive, and what to do about it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from ranksum.errors import Place, printable
from ranksum.fleet.diagnostics import Skip, SleepingDrive, UnreadDrive
from ranksum.reading.files.names import date_in_name
from ranksum.reading.files.text import FileStart
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import is_blanked
from ranksum.reading.options import ReadOptions
from ranksum.smart.models import why_not_a_drive

_ASLEEP = re.compile(
    r"Device is in (?!ACTIVE)[\w ()]{1,40} mode|\bin (STANDBY|SLEEP)", re.IGNORECASE
)
_ERROR_LINE = re.compile(
    r"\bfailed\b(?! (segment|in segment))|Permission denied|Unable to detect|Unknown USB bridge"
    r"|requires option|please try adding|Probable ATA device|Terminate command early"
    r"|No such device|Input/output error|device is NOT READY|Short INQUIRY response"
    r"|response length too short|SMART Disabled|SMART support is: (Unavailable|Disabled)",
    re.IGNORECASE,
)
# By what smartctl said. The first that matches is given.
_REMEDIES = {
    r"USB bridge": "Please specify device type with the -d option: -d sat suits most bridges",
    r"Permission denied|Operation not permitted|Error=5\b": "Run smartctl as root or administrator",
    r"cciss,N": "Ask each disk behind the controller with -d cciss,N",
    r"megaraid,N": "Ask each disk behind the controller with -d megaraid,N",
    r"Probable ATA device": "Ask it with -d sat",
    r"Unable to detect|requires option": "Give its type with -d; smartctl --scan-open lists them",
    r"SMART Disabled|support is: Disabled": "Turn SMART on with smartctl -s on",
    r"support is: Unavailable": (
        "If it is a SATA drive behind an adapter, ask it with -d sat. Otherwise check the drive, "
        "its cable and the kernel's log"
    ),
}
_USUAL_REMEDY = "Check the drive, its cable and the kernel's log"
_Outcome = TypeVar("_Outcome", UnreadDrive, SleepingDrive)
_SLOT = re.compile(r"\b(megaraid|cciss|areca|3ware|aacraid|hpt|sssraid),\d[\d,/]{0,20}")


INFLUX_HEADERS = ("_measurement", "raw_value")  # of its CSV, which looks like a plain table
_MESSAGES = "smartd's messages, which tell of some changes but hold no whole reading"
_LOGS = (
    "Name smartd's attribute logs instead, which `smartd -A PREFIX` writes and Debian keeps in "
    "/var/lib/smartmontools, or start a history with `ranksum collect DIR`"
)
_SMARTCTL = "Save the output of `smartctl -j -a DEVICE` for each drive instead"


@dataclass(frozen=True)
class ReportedDevice:
    """What a report tells of the device that smartctl asked. Text is empty where it is silent."""

    place: Place
    device: str
    serial: str
    model: str
    time: int | None

    def unread(self, why: str) -> UnreadDrive:
        return self._outcome(UnreadDrive, why)

    def asleep(self) -> SleepingDrive:
        return self._outcome(SleepingDrive, "was asleep, so smartctl took no reading")

    def _outcome(self, kind: type[_Outcome], why: str) -> _Outcome:
        serial = None if is_blanked(self.serial) else self.serial.strip()
        name = self.device or "the drive"
        if serial:
            name += f" ({serial})"
        return kind(
            self.place,
            f"{self.place}: {printable(name[:200])} {why}.",
            device=self.device or None,
            serial=serial,
            model=self.model.strip() or None,
            time=self.time or date_in_name(self.place.file),
        )


def device_name(path: str, arguments: str) -> str:
    """Disks behind a RAID controller share its path, so their name includes smartctl's -d."""
    slot = _SLOT.search(arguments)
    return f"{path} -d {slot[0]}" if path and slot else path


def not_the_drive(reported: ReportedDevice, *, has_counters: bool) -> UnreadDrive | None:
    """For a SCSI report. What stands in front of a drive answers OK, whatever the drive's state."""
    model = reported.model.strip()
    if description := why_not_a_drive(model, is_scsi=True):
        return replace(reported.unread(f"is {description}"), is_volume=True)
    # Newer versions of smartctl leave out the vendor and product when the vendor is ATA.
    vendor_left_out = not model and bool(reported.serial) and not has_counters
    if vendor_left_out or re.match(r"ATA\b", model):
        return reported.unread(
            "is a SATA drive that was asked as SCSI, which hides its health. Ask it with -d sat"
        )
    return None


def first_error_line(messages: str) -> str | None:
    """The first line in which smartctl says that it could not do what it was asked."""
    return next((line.strip() for line in messages.splitlines() if _ERROR_LINE.search(line)), None)


def why_no_reading(
    reported: ReportedDevice, messages: str, failure: str | None
) -> Skip | UnreadDrive:
    """Return why a report is empty: the drive slept, did not answer, or was not asked for data.

    `messages` are smartctl's. `failure` describes any other sign that a command failed.
    """
    if _ASLEEP.search(messages):
        return reported.asleep()
    failure = first_error_line(messages) or failure
    if failure is None:
        return Skip(
            reported.place, f"{reported.place}: the report has no attributes or health log."
        )
    fitting = (
        remedy for sign, remedy in _REMEDIES.items() if re.search(sign, messages, re.IGNORECASE)
    )
    remedy = next(fitting, _USUAL_REMEDY)
    return reported.unread(f"could not be read ({printable(failure[:120])}). {remedy}")


class _Format(NamedTuple):
    word: str  # that every such file has, and that is quick to look for
    sign: str  # a pattern for the file's first lines
    name: str
    advice: str


_FORMATS = (
    _Format(
        "smartd",
        r"^[^,\n]{0,200}\bsmartd(\[\d+\])?: (Device: |smartd \d)"
        r'|"SYSLOG_IDENTIFIER" ?: ?"smartd"',
        _MESSAGES,
        _LOGS,
    ),
    _Format("Device: /", r"^Device: /dev/\S+( \[\w+\])*, ", _MESSAGES, _LOGS),
    _Format(
        "smart_",
        r'"name" ?: ?"smart_(attribute|device)"',
        "Telegraf's SMART data as JSON",
        'Have Telegraf write it with data_format = "influx", which is read',
    ),
    _Format(
        "smart_",
        rf"\b({'|'.join(INFLUX_HEADERS)})\b(?s:.*?)\bsmart_(attribute|device),",
        "Telegraf's SMART data as CSV, with a row for each value",
        "Export it as line protocol, which is read: `influxd inspect export-lp`, or "
        "`influx_inspect export` in InfluxDB 1",
    ),
    _Format("NVME", r"^Smart Log for NVME device", "the output of nvme-cli", _SMARTCTL),
    _Format(
        "critical_warning", r'\A\s*\{\s*"critical_warning" ?:', "the JSON of nvme-cli", _SMARTCTL
    ),
    _Format(
        "Sentinel",
        r"^\W{0,20}(Hard Disk Sentinel|HDSentinel)\b",
        "Hard Disk Sentinel's report",
        _SMARTCTL,
    ),
    _Format("Health Good", r"^SMART Disk Health Good: ", "the output of skdump", _SMARTCTL),
)
_OPENING_LENGTH = 1 << 14


def is_unsupported(file: FileStart) -> bool:
    return any(_unsupported_formats(file))


def read_unsupported(source: Source, options: ReadOptions) -> Iterator[UnreadDrive]:
    """Name the file's format. Its drives are not being watched, which `check` must not ignore."""
    known = next(_unsupported_formats(FileStart(source, options)))
    yield UnreadDrive(Place(source.name), f"{source.name} is {known.name}. {known.advice}.")


def _unsupported_formats(file: FileStart) -> Iterator[_Format]:
    start = file.text[:_OPENING_LENGTH]
    for known in _FORMATS:
        if known.word in start and re.search(known.sign, start, re.MULTILINE):
            yield known
