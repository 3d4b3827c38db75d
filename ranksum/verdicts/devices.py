"""Which drive was behind a device's name, for the reports that give only the device."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import NamedTuple

from ranksum.durations import HOUR
from ranksum.fleet.diagnostics import Attachment, Period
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


class Devices:
    """Names move between drives at a reboot, so a drive is looked for only where it last was."""

    def __init__(self, attachments: Mapping[Attachment, Period]) -> None:
        assignments = [
            DeviceAssignment(*attachment, *period) for attachment, period in attachments.items()
        ]
        self._by_series: dict[str, list[DeviceAssignment]] = defaultdict(list)
        self._by_device: dict[tuple[str, str | None], list[DeviceAssignment]] = defaultdict(list)
        self._by_folder: dict[tuple[PurePath, str | None], list[DeviceAssignment]] = defaultdict(
            list
        )
        self._first_read: dict[str, int] = {}
        self._last_assignment: dict[str, DeviceAssignment] = {}
        for assignment in sorted(assignments, key=lambda assignment: assignment.last):
            self._by_series[assignment.series].append(assignment)
            self._by_device[assignment.series, assignment.device].append(assignment)
            self._by_folder[PurePath(assignment.series).parent, assignment.device].append(
                assignment
            )
            earliest = self._first_read.get(assignment.serial, assignment.first)
            self._first_read[assignment.serial] = min(earliest, assignment.first)
            self._last_assignment[assignment.serial] = assignment

    def drive_at(self, file: str, device: str, time: int) -> str | None:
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
        return serial in self._last_assignment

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
            for assignment in self._by_series.get(series_of(file), [])
        )

    def series_read_since(self, file: str, time: int) -> bool:
        """Whether the job that wrote `file` has given a reading after `time`."""
        return any(
            assignment.last > time for assignment in self._by_series.get(series_of(file), [])
        )

    def missing_from(self, file: str, time: int) -> list[str]:
        """The drives of the file's series that its run at `time` did not read, latest first."""
        assignments = reversed(self._by_series.get(series_of(file), []))
        return [
            assignment.serial
            for assignment in assignments
            if self._ends_before(assignment, time - ONE_RUN)
        ]

    def asked_once(self) -> list[str]:
        """The drives with one report, from a job that has not run since."""
        return [
            serial
            for serial, assignment in self._last_assignment.items()
            if self._first_read[serial] == assignment.last
            and self._by_series[assignment.series][-1].last <= assignment.last + ONE_RUN
        ]

    def replacements(self) -> dict[str, DeviceAssignment]:
        """By serial, the new drive that took its device, and had never been seen before."""
        found = {}
        for serial, assignment in self._last_assignment.items():
            if assignment.device is None or assignment.blanked:
                continue
            newcomer = self._newcomer(
                self._by_device[assignment.series, assignment.device], assignment.last
            )
            if newcomer is not None:
                found[serial] = newcomer
        return found

    def _newcomer(
        self, assignments: Iterable[DeviceAssignment], time: int
    ) -> DeviceAssignment | None:
        later = (
            assignment
            for assignment in assignments
            if not assignment.blanked and self._first_read[assignment.serial] > time
        )
        return min(later, key=lambda assignment: assignment.first, default=None)

    def _ends_before(self, assignment: DeviceAssignment, time: int) -> bool:
        return assignment is self._last_assignment[assignment.serial] and assignment.last <= time

    def _assignments(self, file: str, device: str) -> list[DeviceAssignment]:
        series = series_of(file)
        if series == file and series not in self._by_series:
            # Its name has no date, so its job's other files can only be those beside it.
            return self._by_folder.get((PurePath(file).parent, device), [])
        return self._by_device.get((series, device), [])
