"""Every drive that the data names is accounted for here, if it gave no reading or is ignored."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_day
from ranksum.errors import printable
from ranksum.fleet.diagnostics import (
    Problem,
    ReadDiagnostics,
    ReportWithoutReading,
    Skip,
    SleepingDrive,
    StateFile,
    UnreadDrive,
)
from ranksum.fleet.fleet import Drives
from ranksum.fleet.identity import is_ignored
from ranksum.reading.files.names import series_of
from ranksum.verdicts.acknowledge import Acknowledgement, Acknowledgements, match_names
from ranksum.verdicts.devices import ONE_RUN, DeviceAssignment, Devices
from ranksum.verdicts.pace import DAILY_PATIENCE, stopped_histories
from ranksum.verdicts.sleeping import sleeps_of
from ranksum.verdicts.verdict import WAKE_IT


@dataclass
class ReadAttempts:
    """The attempts to read one drive that gave no reading, and what became of its device."""

    serial: str
    unread: list[UnreadDrive] = field(default_factory=list)  # since its last reading, oldest first
    last_asleep: int | None = None
    replacement: DeviceAssignment | None = None
    asked_once: bool = False  # by a job that has not run since
    job_last_ran: int | None = None  # the job that last read it
    history_stopped: int | None = None  # the end of its `collect` history, if that has stopped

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
    acknowledgements: Acknowledgements = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    past_problems: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    asleep: list[str] = field(default_factory=list)  # serials, or else devices
    ignored: set[str] = field(default_factory=set)  # the same
    watched: NDArray[np.bool_] | None = None  # marks the fleet's drives, if any is ignored

    def of(self, serial: str) -> ReadAttempts:
        return self.attempts.setdefault(serial, ReadAttempts(serial))


def read_status_of(
    drives: Drives | None,
    diagnostics: ReadDiagnostics,
    horizon: float,
    acknowledged: Sequence[Acknowledgement],
    ignore: Sequence[str],
) -> ReadStatus:
    """`drives` is None if there was no reading at all. `horizon` is in seconds."""
    return _ReportSorter(drives, diagnostics, horizon, ignore).run(acknowledged)


class _ReportSorter:
    """Puts each problem and skip under its drive, or among the present or past problems."""

    def __init__(
        self,
        drives: Drives | None,
        diagnostics: ReadDiagnostics,
        horizon: float,
        ignore: Sequence[str],
    ) -> None:
        self._drives = drives
        self._diagnostics = diagnostics
        self._horizon = horizon
        self._ignore = ignore
        self._devices = Devices(diagnostics.attachments)
        self._last_read = _last_readings(drives, diagnostics)
        self._last_failed = _last_failures(diagnostics)
        self._status = ReadStatus(_newest_time(drives, diagnostics))

    def run(self, acknowledged: Sequence[Acknowledgement]) -> ReadStatus:
        status = self._status
        status.acknowledgements, unmatched = match_names(
            acknowledged, self._drives, self._diagnostics, self._devices
        )
        self._ignore_fleets_drives()
        problems = [each for each in self._diagnostics.problems if not self._ignores(each)]
        skips = [each for each in self._diagnostics.skips if not self._ignores(each)]
        self._sort_sleeps([skip for skip in skips if isinstance(skip, SleepingDrive)])
        for problem in problems:
            self._sort_problem(problem)
        self._sort_skips(skips)
        self._follow_devices()
        for serial, attempts in status.attempts.items():
            attempts.unread.sort(key=lambda report: report.time or 0)
            # A drive that was read, and is not in the fleet, was left out by the caller.
            was_read = serial in self._last_read or self._devices.has_seen(serial)
            if attempts.unread and not was_read:
                status.never_read.append(attempts)
        status.problems += unmatched
        return status

    def _ignore_fleets_drives(self) -> None:
        """A drive with several paths is ignored by its devices only if all of them are."""
        if not self._ignore or self._drives is None:
            return
        watched = np.ones(self._drives.drive_count, bool)
        for number, serial in enumerate(self._drives.serials):
            paths = self._devices.paths_to(serial)
            by_device = paths and all(is_ignored(self._ignore, path.device) for path in paths)
            if by_device or is_ignored(self._ignore, serial, self._drives.models[number]):
                self._status.ignored.add(serial)
                watched[number] = False
        self._status.watched = watched

    def _ignores(self, report: Problem | Skip) -> bool:
        """Whether it is about an ignored drive, which is then counted."""
        if not self._ignore or not isinstance(report, ReportWithoutReading):
            return False
        serial = self._devices.serial_of(report)
        if serial in self._status.ignored:
            return True
        if not is_ignored(self._ignore, report.device, serial, report.model):
            return False
        if serial not in self._last_read:
            self._status.ignored.add(serial or report.device or str(report.place))
        return True

    def _sort_sleeps(self, reports: Sequence[SleepingDrive]) -> None:
        now = self._status.now or 0
        for sleep in sleeps_of(reports, self._devices, now):
            if sleep.serial is not None and sleep.serial in self._last_read:
                self._status.of(sleep.serial).last_asleep = sleep.last
                if sleep.last < self._last_read[sleep.serial]:
                    continue
            elif sleep.last - sleep.first > max(self._horizon, DAILY_PATIENCE):
                self._sort_problem(_never_awake(sleep.last_report, sleep.first))
            if now - sleep.last <= DAILY_PATIENCE:
                self._status.asleep.append(sleep.name)

    def _follow_devices(self) -> None:
        """Record what became of each drive's device, and of the job that reads it."""
        stopped = stopped_histories(self._drives, self._diagnostics, self._devices)
        for series, end in stopped.items():
            folder = printable(PurePath(series).parents[1])
            self._status.problems.append(
                f"{folder}: its history has had no new report since {format_day(end)}. See that "
                "`ranksum collect` still runs, or look at the past with --until."
            )
        for last in self._devices.last_assignments:
            attempts = self._status.of(last.serial)
            attempts.replacement = self._devices.replacement_of(last)
            attempts.asked_once = self._devices.was_asked_once(last)
            attempts.history_stopped = stopped.get(last.series)
            # One report among numbered files may have been saved by hand, and not by a job.
            if last.first < last.last or last.series in self._diagnostics.histories:
                attempts.job_last_ran = self._devices.last_run(last.series)

    def _sort_problem(self, problem: Problem) -> None:
        serial = self._devices.serial_of(problem) if isinstance(problem, UnreadDrive) else None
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
        series = series_of(report.place.file)
        if report.is_only_counted and self._devices.series_read_since(
            series, report.time + ONE_RUN
        ):
            return "Later files have been read since."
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
            if self._devices.series_read_since(series_of(problem.place.file), end_of_day):
                return "Later files have been read since."
            return self._too_old(end_of_day)
        return None

    def _too_old(self, time: int | None) -> str | None:
        now = self._status.now
        if time is not None and now is not None and now - time > self._horizon:
            return "That is longer ago than the horizon."
        return None

    def _acknowledged(self, report: UnreadDrive) -> str | None:
        """A device stays acknowledged for as long as it goes on failing."""
        if report.device is None:
            return None
        acknowledgement = self._status.acknowledgements.get(report.device)
        if acknowledgement is None:
            return None
        file = report.place.file
        if self._devices.read_since(file, report.device, acknowledgement.until):
            return None
        failed_by_then = any(
            other.device == report.device and (other.time or 0) <= acknowledgement.until
            for other in self._diagnostics.reports_without_readings
        )
        return f"That was acknowledged on {acknowledgement.date}." if failed_by_then else None

    def _sort_skips(self, skips: Sequence[Skip]) -> None:
        """A state file matters only if its drive has no reading."""
        states = [skip for skip in skips if isinstance(skip, StateFile)]
        logged = {_folder(state) for state in states if state.serial in self._last_read}
        skipped = []
        for skip in skips:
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


def _never_awake(report: SleepingDrive, since: int) -> UnreadDrive:
    name = printable(report.device or report.serial or "the drive")
    message = (
        f"{report.place}: {name} has been asleep at every report since {format_day(since)}, and "
        f"has never been read. {WAKE_IT}."
    )
    return UnreadDrive(
        report.place, message, report.device, report.serial, report.model, report.time
    )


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
    times = [report.time for report in diagnostics.reports_without_readings if report.time]
    if drives is not None:
        times.append(drives.span.last)
        if drives.span.first <= tomorrow < drives.span.last:
            times += drives.map(lambda part: int(part.time[part.time <= tomorrow].max(initial=0)))
    past = [time for time in times if time <= tomorrow]
    return max(past or times, default=None)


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
    if drives is None or not diagnostics.reports_without_readings:
        return {}
    times = drives.per_drive(lambda part: part.time[part.starts[1:] - 1])
    oldest_first = sorted(zip(times.tolist(), drives.serials, strict=True))
    return {serial: time for time, serial in oldest_first}
