"""Which drive was behind a device's name, for the reports that give only the device."""

import math
from collections import defaultdict
from collections.abc import Mapping
from pathlib import PurePath
from typing import NamedTuple

from ranksum.durations import HOUR
from ranksum.fleet.diagnostics import (
    Attachment,
    Period,
    ReportWithoutReading,
)
from ranksum.reading.files.names import series_of

ONE_RUN = HOUR  # the longest that a job takes over all its devices
_NEXT_DAY = 20 * HOUR


class DeviceAssignment(NamedTuple):
    """The readings of one drive on one device."""

    series: str
    device: str | None
    serial: str
    blanked: bool
    first: int
    last: int


Assignments = list[DeviceAssignment]  # in order of their last readings


class Devices:
    """Names move between drives at a reboot, so a drive is looked for only where it last was."""

    def __init__(self, attachments: Mapping[Attachment, Period]) -> None:
        self.by_series: dict[str, Assignments] = defaultdict(list)
        self._by_serial: dict[str, Assignments] = defaultdict(list)
        self._by_device: dict[tuple[str, str | None], Assignments] = defaultdict(list)
        self._by_folder: dict[tuple[PurePath, str | None], Assignments] = defaultdict(list)
        for attachment, period in sorted(attachments.items(), key=lambda item: item[1].last):
            each = DeviceAssignment(*attachment, *period)
            self.by_series[each.series].append(each)
            self._by_serial[each.serial].append(each)
            self._by_device[each.series, each.device].append(each)
            self._by_folder[PurePath(each.series).parent, each.device].append(each)

    @property
    def last_assignments(self) -> Assignments:
        """Each drive's."""
        return [assignments[-1] for assignments in self._by_serial.values()]

    def serial_of(self, report: ReportWithoutReading) -> str | None:
        """The drive that a report with no reading is about, if that can be told."""
        if report.serial or report.device is None or report.time is None:
            return report.serial
        return self._drive_at(report.place.file, report.device, report.time)

    def drive_between_readings(self, file: str, device: str, time: int) -> str | None:
        """The drive that was read there both before and after `time`, if only one was."""
        assignments = self._assignments(file, device)
        serials = [each.serial for each in assignments if each.first <= time <= each.last]
        return serials[0] if len(serials) == 1 else None

    def paths_to(self, serial: str, time: float = math.inf) -> Assignments:
        """Where the drive last was by `time`. With multipath, that is several devices."""
        begun = [each for each in self._by_serial.get(serial, []) if each.first <= time]
        latest = max((min(each.last, time) for each in begun), default=0)
        return [each for each in begun if each.last >= latest - ONE_RUN]

    def drives_last_on(self, device: str, time: int) -> Assignments:
        """The drives that, by `time`, had last been read on a device of this name, on any host."""
        paths = (path for serial in self._by_serial for path in self.paths_to(serial, time))
        return [path for path in paths if path.device == device]

    def _drive_at(self, file: str, device: str, time: int) -> str | None:
        """The serial of the drive that was last read there before `time`, and nowhere since."""
        assignments = [
            assignment for assignment in self._assignments(file, device) if assignment.first <= time
        ]
        holders = [
            assignment
            for assignment in assignments
            if self._ends_before(assignment, time)
            and not any(other.first > assignment.last for other in assignments)
        ]
        if len(holders) > 1:
            # Several hosts write to these files. A drive that answered in this run is not the one.
            holders = [assignment for assignment in holders if assignment.last < time - ONE_RUN]
        return holders[0].serial if len(holders) == 1 else None

    def has_seen(self, serial: str) -> bool:
        """Whether any dated report was a reading of that drive."""
        return serial in self._by_serial

    def read_since(self, file: str, device: str, time: int) -> bool:
        """Whether the device has given a reading after `time`."""
        series = series_of(file)
        return any(
            # In another series it may be another host's device, read later on the same day.
            assignment.last > (time if assignment.series == series else time + _NEXT_DAY)
            for assignment in self._assignments(file, device)
        )

    def disks_read_behind(self, file: str, device: str, time: int) -> bool:
        """Whether disks behind the controller of a volume were read in its run, or since."""
        # A scan lists MegaRAID's disks under their bus, and not under their volume.
        paths = (f"{device} -d ", "/dev/bus/")
        return any(
            assignment.last > time - ONE_RUN and (assignment.device or "").startswith(paths)
            for assignment in self.by_series.get(series_of(file), [])
        )

    def series_read_since(self, series: str, time: int) -> bool:
        """Whether the job that writes that series of files has given a reading after `time`."""
        return self.last_run(series) > time

    def last_run(self, series: str) -> int:
        """The time of the job's last reading of any drive, or 0 if it has none."""
        assignments = self.by_series.get(series)
        return assignments[-1].last if assignments else 0

    def missing_from(self, file: str, time: int) -> list[str]:
        """The drives of the file's series that its run at `time` did not read, latest first."""
        assignments = reversed(self.by_series.get(series_of(file), []))
        return [
            assignment.serial
            for assignment in assignments
            if self._ends_before(assignment, time - ONE_RUN)
        ]

    def was_asked_once(self, last: DeviceAssignment) -> bool:
        """Whether it is the drive's only report, from a job that has not run since."""
        job_has_run_since = self.series_read_since(last.series, last.last + ONE_RUN)
        return self._first_read(last.serial) == last.last and not job_has_run_since

    def replacement_of(self, last: DeviceAssignment) -> DeviceAssignment | None:
        """The drive that took its device afterwards, and had never been seen before."""
        if last.device is None or last.blanked:
            return None
        newcomers = (
            other
            for other in self._by_device[last.series, last.device]
            if not other.blanked and self._first_read(other.serial) > last.last
        )
        return min(newcomers, key=lambda other: other.first, default=None)

    def _first_read(self, serial: str) -> int:
        return min(assignment.first for assignment in self._by_serial[serial])

    def _ends_before(self, assignment: DeviceAssignment, time: int) -> bool:
        return assignment is self._by_serial[assignment.serial][-1] and assignment.last <= time

    def _assignments(self, file: str, device: str) -> list[DeviceAssignment]:
        series = series_of(file)
        if series == file and series not in self.by_series:
            # Its name has no date, so its job's other files can only be those beside it.
            return self._by_folder.get((PurePath(file).parent, device), [])
        return self._by_device.get((series, device), [])
