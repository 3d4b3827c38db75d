"""Reports of drives that smartctl left asleep: which drive each is about, and for how long."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ranksum.fleet.diagnostics import SleepingDrive
from ranksum.reading.files.names import series_of
from ranksum.verdicts.devices import Devices


class Sleep(NamedTuple):
    """The reports of one drive asleep, or of a device since it was last read, if it ever was."""

    last_report: SleepingDrive
    first: int
    last: int
    serial: str | None  # None if no reading tells which drive it is

    @property
    def name(self) -> str:
        report = self.last_report
        return self.serial or report.serial or report.device or report.place.file


def sleeps_of(reports: Sequence[SleepingDrive], devices: Devices, now: int) -> list[Sleep]:
    """One for each drive or device. A report with no time is taken to be of `now`."""
    timed = [replace(report, time=report.time or now) for report in reports]
    timed.sort(key=lambda report: report.time or now)
    # As text, smartctl does not say which drive slept. Each report excuses one missing drive.
    excused: dict[tuple[str, int], list[str]] = defaultdict(list)
    sleeps: dict[object, Sleep] = {}
    for report in timed:
        time = report.time or now
        file = report.place.file
        serial = devices.serial_of(report)
        if serial is None and report.device is not None:
            serial = devices.drive_between_readings(file, report.device, time)
        elif serial is None:
            missing = devices.missing_from(file, time)
            serial = next((each for each in missing if each not in excused[file, time]), None)
            excused[file, time].append(serial or "")
        if serial is None and _read_since(report, time, devices):
            continue
        key = serial or (series_of(file), report.device)
        first = sleeps[key].first if key in sleeps else time
        sleeps[key] = Sleep(report, first, time, serial)
    return list(sleeps.values())


def _read_since(report: SleepingDrive, time: int, devices: Devices) -> bool:
    if report.device is None:
        return devices.series_read_since(series_of(report.place.file), time)
    return devices.read_since(report.place.file, report.device, time)
