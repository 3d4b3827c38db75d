"""Work out from the readings which drive was on which device, and when."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from ranksum.durations import HOUR, is_in_future
from ranksum.fleet.attempts import ONE_RUN, Attempt
from ranksum.smart.devices import Location

_NEXT_DAY = 20 * HOUR
_SAME_MINUTE = 60  # seconds within which all the paths to one drive are read
_MEGARAID_BUS = "/dev/bus/"  # a scan lists MegaRAID's disks here, and not under their volume


class DeviceAssignment(NamedTuple):
    """The period during which one drive was read on one device."""

    job: str
    location: Location
    serial: str
    has_made_up_serial: bool
    first: int
    last: int


Assignments = list[DeviceAssignment]  # in order of their last readings


class Devices:
    """An index of which drive was read on which device, and when.

    Device names move between drives at a reboot, so a drive is looked for only where it last was.
    """

    def __init__(self, reads: Sequence[Attempt]) -> None:
        self._undated = [read for read in reads if not read.time]
        self.by_job: dict[str, Assignments] = defaultdict(list)
        self._by_serial: dict[str, Assignments] = defaultdict(list)
        self._by_device: dict[tuple[str, str], Assignments] = defaultdict(list)
        self._by_folder: dict[PurePath, Assignments] = defaultdict(list)
        for each in sorted(filter(None, map(_assignment, reads)), key=lambda each: each.last):
            self.by_job[each.job].append(each)
            self._by_serial[each.serial].append(each)
            if each.location.name:
                self._by_folder[PurePath(each.job).parent].append(each)
            self._by_device[each.job, each.location.name].append(each)

    @property
    def last_assignments(self) -> Assignments:
        """The latest period on a device of each drive."""
        return [assignments[-1] for assignments in self._by_serial.values()]

    def serial_of(self, attempt: Attempt) -> str | None:
        """Return the drive that an attempt with no reading was on, if that can be told."""
        time = attempt.time
        if attempt.serial or not attempt.location.name or time is None:
            return attempt.serial
        by_id = attempt.location.by_id
        in_job = self.by_job.get(attempt.job, []) if by_id else []
        named = {each.serial for each in in_job if each.location.by_id == by_id}
        if len(named) == 1:
            return named.pop()
        begun = [each for each in self._on_device_of(attempt) if each.first <= time]
        holders = [
            each
            for each in begun
            if self._ends_by(each, time)
            and not any(other.first > each.last for other in begun)
            and not (by_id and each.location.by_id not in ("", by_id))
        ]
        if len(holders) > 1:
            # Several hosts write to these files. A drive that answered in this run is not the one.
            holders = [each for each in holders if each.last < time - ONE_RUN]
        return holders[0].serial if len(holders) == 1 else None

    def drive_between_readings(self, attempt: Attempt, time: int) -> str | None:
        """Return the drive that was read there both before and after `time`, if only one was."""
        there = self._on_device_of(attempt)
        serials = [each.serial for each in there if each.first <= time <= each.last]
        return serials[0] if len(serials) == 1 else None

    def paths_to(self, serial: str, time: float = math.inf) -> Assignments:
        """Return where the drive last was by `time`. With multipath, that is several devices."""
        begun = [each for each in self._by_serial.get(serial, []) if each.first <= time]
        latest = max((min(each.last, time) for each in begun), default=0)
        return [each for each in begun if each.last >= latest - ONE_RUN]

    def drives_last_on(self, device: str, time: int) -> Assignments:
        """Return the drives that by `time` were last read on a device of this name, on any host."""
        paths = (path for serial in self._by_serial for path in self.paths_to(serial, time))
        return [path for path in paths if device in path.location.names]

    def has_seen(self, serial: str) -> bool:
        """Return whether any dated report was a reading of that drive."""
        return serial in self._by_serial

    def device_read_since(self, attempt: Attempt, time: int) -> bool:
        """Return whether the attempt's device has given a reading after `time`."""
        return any(
            # For another job it may be another host's device, read later on the same day.
            each.last > (time if each.job == attempt.job else time + _NEXT_DAY)
            for each in self._on_device_of(attempt)
        )

    def is_read_only_elsewhere(self, attempt: Attempt, serial: str) -> bool:
        """Return whether the drive's last run read it on other devices, and failed on this one.

        Then this is a dead path to it, or a dead drive that has the same serial.
        """
        paths = self.paths_to(serial)
        devices = {path.location.device for path in paths}
        if attempt.time is None or not paths or not attempt.location.device:
            return False
        is_same_run = paths[-1].last <= attempt.time + ONE_RUN
        return is_same_run and devices.isdisjoint(("", attempt.location.device))

    def disks_read_behind(self, volume: Attempt) -> bool:
        """Return whether disks of the volume's own controller were read in its run, or since."""
        since = (volume.time or 0) - ONE_RUN
        disks = [each.location for each in self._on_host_of(volume) if each.last > since]
        disks += [each.location for each in self._undated if each.place.file == volume.place.file]
        return any(_is_behind(disk, volume) for disk in disks)

    def last_run(self, job: str) -> int:
        """Return the time of the job's last reading of any drive, or 0 if it has none."""
        assignments = self.by_job.get(job)
        return assignments[-1].last if assignments else 0

    def missing_from_run(self, job: str, time: int) -> list[str]:
        """Return the job's drives that its run at `time` did not read, the latest first."""
        assignments = reversed(self.by_job.get(job, []))
        return [each.serial for each in assignments if self._ends_by(each, time - ONE_RUN)]

    def was_asked_once(self, last: DeviceAssignment) -> bool:
        """Return whether the drive has only one report, from a job that has not run since."""
        job_has_run_since = self.last_run(last.job) > last.last + ONE_RUN
        return self._first_read(last.serial) == last.last and not job_has_run_since

    def replacement_of(self, last: DeviceAssignment) -> DeviceAssignment | None:
        """Return the next drive on the same device, if it had never been seen before."""
        if not last.location.name or last.has_made_up_serial:
            return None
        there = self._by_device[last.job, last.location.name]
        later = (each for each in there if each.last > last.last)
        successor = min(later, key=lambda each: each.first, default=None)
        if successor is None or successor.has_made_up_serial:
            return None
        if not _may_be_one_place(last.location, successor.location):
            return None
        return successor if self._first_read(successor.serial) > last.last else None

    def _first_read(self, serial: str) -> int:
        return min(each.first for each in self._by_serial[serial])

    def _ends_by(self, assignment: DeviceAssignment, time: int) -> bool:
        """Return whether the assignment holds the drive's last reading, and ended by `time`."""
        paths = self._by_serial[assignment.serial]
        return assignment.last <= time and paths[-1].last <= assignment.last + _SAME_MINUTE

    def _on_device_of(self, attempt: Attempt) -> Assignments:
        if attempt.job == attempt.place.file and attempt.job not in self.by_job:
            # Its name has no date, so its job's other files can only be those beside it.
            beside = self._by_folder.get(PurePath(attempt.job).parent, [])
            return [each for each in beside if each.location.name == attempt.location.name]
        return self._by_device.get(attempt.device_key, [])

    def _on_host_of(self, attempt: Attempt) -> Assignments:
        """Return the assignments on the host where the attempt was made.

        They are those of its job or, if each device has its own file, those of the files beside it.
        A folder in which two drives had one device at once holds several hosts, and gives none.
        """
        if attempt.job in self.by_job:
            return self.by_job[attempt.job]
        beside = self._by_folder.get(PurePath(attempt.job).parent, [])
        current = [each for each in beside if each.last > (attempt.time or 0) - ONE_RUN]
        names = [each.location.name for each in current] + [attempt.location.name]
        return current if len(set(names)) == len(names) else []


def _assignment(read: Attempt) -> DeviceAssignment | None:
    """Return the assignment that a reading shows, or None if it has no serial or no date.

    A date in the future counts as none, since it shows nothing of the present.
    """
    if not (read.serial and read.first_time and read.time) or is_in_future(read.first_time):
        return None
    last = read.first_time if is_in_future(read.time) else read.time
    return DeviceAssignment(
        read.job, read.location, read.serial, read.has_made_up_serial, read.first_time, last
    )


def _may_be_one_place(first: Location, second: Location) -> bool:
    """Return False if two devices of one name are on different hosts, or only one is on USB."""
    if first.host and second.host and first.host != second.host:
        return False
    if first.by_id and second.by_id:
        return ("/usb-" in first.by_id) == ("/usb-" in second.by_id)
    return True


def _is_behind(disk: Location, volume: Attempt) -> bool:
    """Return whether the disk is in a slot of the controller that has this volume."""
    front = volume.location
    if not disk.slot or disk.host != front.host or volume.controller not in (None, disk.controller):
        return False
    if disk.path == front.path:
        return True
    if front.scsi_host is not None and disk.scsi_host is not None:
        return front.scsi_host == disk.scsi_host
    return volume.controller == "megaraid" and disk.path.startswith(_MEGARAID_BUS)
