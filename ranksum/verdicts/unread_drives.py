"""Reports with no reading: the drive that each is about, and the problems that are left over."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import PurePath

from ranksum.durations import DAY
from ranksum.fleet.diagnostics import (
    Problem,
    ReadDiagnostics,
    Skip,
    SleepingDrive,
    StateFile,
    UnreadDrive,
)
from ranksum.fleet.fleet import Drives
from ranksum.verdicts.acknowledge import Acknowledgements
from ranksum.verdicts.devices import ONE_RUN, DeviceAssignment, Devices


@dataclass
class ReadAttempts:
    """The attempts to read one drive that gave no reading, and what became of its device."""

    serial: str
    unread: list[UnreadDrive] = field(default_factory=list)  # since its last reading, oldest first
    last_asleep: int | None = None
    replacement: DeviceAssignment | None = None
    asked_once: bool = False  # by a job that has not run since

    @property
    def model(self) -> str:
        """As its unread reports give it, or empty."""
        return next((report.model for report in reversed(self.unread) if report.model), "")


@dataclass
class ReadStatus:
    """All that the data shows besides readings."""

    now: int | None  # the newest time in the data
    attempts: dict[str, ReadAttempts] = field(default_factory=dict)  # by serial
    never_read: list[ReadAttempts] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    past_problems: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    devices: set[str] = field(default_factory=set)  # those with a problem that names no drive

    def of(self, serial: str) -> ReadAttempts:
        return self.attempts.setdefault(serial, ReadAttempts(serial))


def read_status_of(
    drives: Drives | None,
    diagnostics: ReadDiagnostics,
    horizon: float,
    acknowledgements: Acknowledgements,
) -> ReadStatus:
    """`drives` is None if there was no reading at all. `horizon` is in seconds."""
    return _ReportSorter(drives, diagnostics, horizon, acknowledgements).run()


class _ReportSorter:
    """Puts each problem and skip under its drive, or among the present or past problems."""

    def __init__(
        self,
        drives: Drives | None,
        diagnostics: ReadDiagnostics,
        horizon: float,
        acknowledgements: Acknowledgements,
    ) -> None:
        self._diagnostics = diagnostics
        self._horizon = horizon
        self._acknowledgements = acknowledgements
        self._devices = Devices(diagnostics.attachments)
        self._last_read = _last_readings(drives, diagnostics)
        self._last_failed = _last_failures(diagnostics)
        self._status = ReadStatus(_newest_time(drives, diagnostics))

    def run(self) -> ReadStatus:
        self._sort_sleeping_drives()
        for problem in self._diagnostics.problems:
            self._sort_problem(problem)
        self._sort_skips()
        for serial, assignment in self._devices.replacements().items():
            self._status.of(serial).replacement = assignment
        for serial in self._devices.asked_once():
            self._status.of(serial).asked_once = True
        for serial, attempts in self._status.attempts.items():
            attempts.unread.sort(key=lambda report: report.time or 0)
            # A drive that was read, and is not in the fleet, was left out by the caller.
            was_read = serial in self._last_read or self._devices.has_seen(serial)
            if attempts.unread and not was_read:
                self._status.never_read.append(attempts)
        return self._status

    def _sort_problem(self, problem: Problem) -> None:
        serial = self._serial_of(problem) if isinstance(problem, UnreadDrive) else None
        if isinstance(problem, UnreadDrive) and serial:
            ending = self._read_again(problem, serial)
            if ending is None:
                self._status.of(serial).unread.append(problem)
                return
        elif isinstance(problem, UnreadDrive) and self._is_repeated_later(problem):
            return
        else:
            ending = self._how_it_ended(problem)
        if ending is None:
            self._status.problems.append(problem.message)
        else:
            self._status.past_problems.append(f"{problem.message} {ending}")

    def _is_repeated_later(self, report: UnreadDrive) -> bool:
        """A device that fails at every run that a file holds is one problem."""
        if report.device is None or report.time is None:
            return False
        return self._last_failed.get((report.place.file, report.device), 0) > report.time + ONE_RUN

    def _serial_of(self, report: UnreadDrive | SleepingDrive) -> str | None:
        if report.serial:
            return report.serial
        if report.device is None or report.time is None:
            return None
        return self._devices.drive_at(report.place.file, report.device, report.time)

    def _read_again(self, report: UnreadDrive, serial: str) -> str | None:
        """How its problem ended, or None if it has not."""
        last_read = self._last_read.get(serial)
        if last_read is None:
            return self._device_read_again(report)
        if report.time is not None and last_read > report.time:
            return "The drive has been read since."
        last_asleep = self._status.of(serial).last_asleep
        if report.time is not None and last_asleep is not None and last_asleep > report.time:
            return "The drive has answered since, though asleep."
        return None

    def _device_read_again(self, report: UnreadDrive) -> str | None:
        if report.device is None or report.time is None:
            return None
        if self._devices.read_since(report.place.file, report.device, report.time):
            return "The device has been read since."
        if report.is_volume and self._devices.disks_read_behind(
            report.place.file, report.device, report.time
        ):
            return "Disks behind it have been read."
        return None

    def _how_it_ended(self, problem: Problem) -> str | None:
        """How a problem that names no drive ended, or None if it has not."""
        if isinstance(problem, UnreadDrive):
            ending = self._acknowledged(problem) or self._device_read_again(problem)
            return ending or self._too_old(problem.time)
        if problem.day is not None:
            end_of_day = problem.day + DAY
            if self._devices.series_read_since(problem.place.file, end_of_day):
                return "Later files have been read since."
            return self._too_old(end_of_day)
        return None

    def _too_old(self, time: int | None) -> str | None:
        now = self._status.now
        if time is not None and now is not None and now - time > self._horizon:
            return "That is longer ago than the horizon."
        return None

    def _acknowledged(self, report: UnreadDrive) -> str | None:
        """A device assignments acknowledged for as long as it goes on failing."""
        if report.device is None:
            return None
        self._status.devices.add(report.device)
        acknowledgement = self._acknowledgements.get(report.device)
        if acknowledgement is None:
            return None
        file = report.place.file
        if self._devices.read_since(file, report.device, acknowledgement.until):
            return None
        failed_by_then = any(
            isinstance(other, UnreadDrive)
            and other.device == report.device
            and (other.time or 0) <= acknowledgement.until
            for other in self._diagnostics.problems
        )
        return f"That was acknowledged on {acknowledgement.date}." if failed_by_then else None

    def _sort_skips(self) -> None:
        """A state file matters only if its drive has no reading."""
        states = [skip for skip in self._diagnostics.skips if isinstance(skip, StateFile)]
        logged = {_folder(state) for state in states if state.serial in self._last_read}
        skipped = []
        for skip in self._diagnostics.skips:
            if not isinstance(skip, StateFile):
                skipped.append(skip.message)
            elif skip.serial in self._last_read:
                continue
            elif skip.protocol == "nvme" or _folder(skip) in logged:
                self._status.of(skip.serial).unread.append(_drive_without_log(skip))
            else:
                # smartd keeps no logs here, so these files say nothing of what is watched.
                skipped.append(f"{skip.message} Start smartd with -A for a log.")
        self._status.skipped = list(dict.fromkeys(skipped))

    def _sort_sleeping_drives(self) -> None:
        unnamed: dict[str, list[int]] = defaultdict(list)
        for skip in self._diagnostics.skips:
            if not isinstance(skip, SleepingDrive):
                continue
            time = skip.time or self._status.now
            if time is None:
                continue
            serial = self._serial_of(skip)
            if serial:
                self._saw_asleep(serial, time)
            elif skip.device is None:
                unnamed[skip.place.file].append(time)
        # As text, smartctl does not say which drive slept. Each report excuses one missing drive.
        for file, times in unnamed.items():
            latest = max(times)
            for serial in self._devices.missing_from(file, latest)[: times.count(latest)]:
                self._saw_asleep(serial, latest)

    def _saw_asleep(self, serial: str, time: int) -> None:
        attempts = self._status.of(serial)
        attempts.last_asleep = max(time, attempts.last_asleep or time)


def _drive_without_log(state: StateFile) -> UnreadDrive:
    remedy = "Collect it with smartctl -j -a"
    if state.protocol == "nvme":
        remedy = f"smartd logs NVMe drives only from version 7.5. {remedy}"
    message = (
        f"{state.place}: smartd knows this drive, but there is no log of it. {remedy}, or delete "
        "the state file if the drive is gone."
    )
    return UnreadDrive(state.place, message, serial=state.serial, model=state.model)


def _folder(skip: Skip) -> PurePath:
    return PurePath(skip.place.file).parent


def _newest_time(drives: Drives | None, diagnostics: ReadDiagnostics) -> int | None:
    """A time still to come is a wrong clock's, and must not make every other drive look gone."""
    if drives is not None and not drives.dated:
        return drives.span.last
    tomorrow = int(datetime.now(UTC).timestamp()) + DAY
    times = [report.time for report in _without_readings(diagnostics) if report.time is not None]
    if drives is not None:
        times.append(drives.span.last)
        if drives.span.first <= tomorrow < drives.span.last:
            times += drives.map(lambda part: int(part.time[part.time <= tomorrow].max(initial=0)))
    past = [time for time in times if time <= tomorrow]
    return max(past or times, default=None)


def _without_readings(diagnostics: ReadDiagnostics) -> Iterator[UnreadDrive | SleepingDrive]:
    for item in (*diagnostics.problems, *diagnostics.skips):
        if isinstance(item, UnreadDrive | SleepingDrive):
            yield item


def _last_failures(diagnostics: ReadDiagnostics) -> dict[tuple[str, str | None], int]:
    """By file and device, the time of the last unread report that has no serial."""
    times: dict[tuple[str, str | None], int] = {}
    for report in diagnostics.problems:
        if isinstance(report, UnreadDrive) and not report.serial:
            key = (report.place.file, report.device)
            times[key] = max(times.get(key, 0), report.time or 0)
    return times


def _last_readings(drives: Drives | None, diagnostics: ReadDiagnostics) -> dict[str, int]:
    """Their times, by serial. It takes a pass over the fleet, so only if it is needed."""
    has_states = any(isinstance(skip, StateFile) for skip in diagnostics.skips)
    has_unread = any(isinstance(problem, UnreadDrive) for problem in diagnostics.problems)
    if drives is None or not (has_states or has_unread):
        return {}
    times = drives.per_drive(lambda part: part.time[part.starts[1:] - 1])
    oldest_first = sorted(zip(times.tolist(), drives.serials, strict=True))
    return {serial: time for time, serial in oldest_first}
