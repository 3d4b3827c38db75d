"""Assign each failed attempt to read a drive, and each problem, to its place in the result.

An attempt goes under its drive if that can be told. Otherwise it is a problem, present or past.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_day, is_in_future, latest_possible_time
from ranksum.errors import printable
from ranksum.fleet.attempts import ONE_RUN, Attempt
from ranksum.fleet.diagnostics import FutureTime, Problem, ReadDiagnostics
from ranksum.fleet.fleet import Drives
from ranksum.fleet.identity import is_ignored, own_serial, twin_name
from ranksum.reading.files.names import job_of
from ranksum.smart.devices import NOWHERE, Location
from ranksum.verdicts.acknowledge import Acknowledgement, Acknowledgements, match_names
from ranksum.verdicts.devices import DeviceAssignment, Devices
from ranksum.verdicts.overdue import ALLOWED_DAILY_GAP, stopped_histories
from ranksum.verdicts.verdict import WAKE_IT

# A wrong clock stays a problem for this long, once the history has put its run in order.
_WRONG_CLOCK_LASTS = 7 * DAY


@dataclass
class ReadAttempts:
    """One drive's location, its attempts that gave no reading, and the state of its job."""

    serial: str
    location: Location = NOWHERE
    unread: list[Attempt] = field(default_factory=list)  # since its last reading, oldest first
    last_asleep: int | None = None
    replacement: DeviceAssignment | None = None
    asked_once: bool = False  # by a job that has not run since
    job_last_ran: int | None = None  # the job that last read it
    last_collection: int | None = None  # when the last run of its `collect` history began
    history_stopped: int | None = None  # the end of that history, if it has stopped

    def move_to(self, location: Location) -> None:
        """Record where the drive failed or slept. Keep its known use, which a dead disk hides."""
        if location.name and not location.use:
            self.location = location._replace(use=self.location.use, pools=self.location.pools)
        elif location.name:
            self.location = location

    @property
    def model(self) -> str:
        """The model that the drive's unread reports give, or an empty string."""
        return next((attempt.model for attempt in reversed(self.unread) if attempt.model), "")


@dataclass
class ReadStatus:
    """The unread, sleeping and ignored drives in the data, and its problems."""

    now: int | None  # the newest time in the data
    attempts: dict[str, ReadAttempts] = field(default_factory=dict)  # by serial
    never_read: list[ReadAttempts] = field(default_factory=list)
    acknowledgements: Acknowledgements = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    past_problems: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    asleep: list[str] = field(default_factory=list)  # serials, or else devices
    ignored: set[str] = field(default_factory=set)  # serials, or else devices
    watched: NDArray[np.bool_] | None = None  # with --ignore, marks the drives that are not ignored

    def of(self, serial: str) -> ReadAttempts:
        return self.attempts.setdefault(serial, ReadAttempts(serial))


def read_status_of(
    drives: Drives | None,
    diagnostics: ReadDiagnostics,
    horizon: float,
    acknowledged: Sequence[Acknowledgement],
    ignore: Sequence[str],
) -> ReadStatus:
    """Work out which drives are unread, asleep or ignored, and which problems have ended.

    `drives` is None if there was no reading at all. `horizon` is in seconds.
    """
    return _ReadStatusBuilder(drives, diagnostics, horizon, ignore).build(acknowledged)


class _ReadStatusBuilder:
    """The state that is shared while a ReadStatus is filled in."""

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
        self._devices = Devices(diagnostics.attempts.reads)
        self._last_read = _last_readings(drives, diagnostics)
        attempts = map(_unread_if_in_future, diagnostics.attempts.without_reading)
        self._attempts = _rename_shared_serials(list(attempts), self._last_read)
        self._status = ReadStatus(_newest_time(drives, self._attempts))
        # By job, when each device that may hide a known drive stopped giving readings.
        self._unidentified: dict[str, dict[str, int]] = defaultdict(dict)

    def build(self, acknowledged: Sequence[Acknowledgement]) -> ReadStatus:
        status = self._status
        status.acknowledgements, unmatched = match_names(
            acknowledged,
            self._drives,
            self._diagnostics.attempts.reads,
            self._attempts,
            self._devices,
        )
        self._mark_ignored_drives()
        for read in sorted(self._diagnostics.attempts.reads, key=lambda read: read.time or 0):
            if read.serial and read.location.name:
                status.of(read.serial).location = read.location
        for problem in self._diagnostics.problems:
            self._add_problem(problem.message, self._how_problem_ended(problem))
        status.skipped = [skip.message for skip in self._diagnostics.skips]
        attempts = [each for each in self._attempts if not self._is_ignored(each)]
        self._record_sleeps([each for each in attempts if each.outcome == "asleep"])
        self._record_state_files([each for each in attempts if each.outcome == "unlogged"])
        self._record_failures(
            [each for each in attempts if each.outcome not in ("asleep", "unlogged")]
        )
        self._record_device_changes()
        for serial, own in status.attempts.items():
            own.unread.sort(key=lambda attempt: attempt.time or 0)
            if own.unread:
                own.move_to(own.unread[-1].location)
            # A drive that was read, and is not in the fleet, was left out by the caller.
            if own.unread and serial not in self._last_read and not self._devices.has_seen(serial):
                status.never_read.append(own)
        status.problems += unmatched
        status.skipped = list(dict.fromkeys(status.skipped))
        return status

    def _add_problem(self, message: str, ending: str | None) -> None:
        if ending is None:
            self._status.problems.append(message)
        else:
            self._status.past_problems.append(f"{message} {ending}")

    def _mark_ignored_drives(self) -> None:
        """Mark the drives to watch. One with several paths is ignored only if all of them are."""
        if not self._ignore or self._drives is None:
            return
        watched = np.ones(self._drives.drive_count, bool)
        for number, serial in enumerate(self._drives.serials):
            paths = [path.location.names for path in self._devices.paths_to(serial)]
            by_device = paths and all(is_ignored(self._ignore, *names) for names in paths)
            names = (serial, own_serial(serial), self._drives.models[number])
            if by_device or is_ignored(self._ignore, *names):
                self._status.ignored.add(serial)
                watched[number] = False
        self._status.watched = watched

    def _is_ignored(self, attempt: Attempt) -> bool:
        """Return whether the attempt was on an ignored drive, and if so count that drive."""
        if not self._ignore:
            return False
        serial = self._devices.serial_of(attempt)
        if serial in self._status.ignored:
            return True
        names = (*attempt.location.names, serial, own_serial(serial or ""), attempt.model)
        if not is_ignored(self._ignore, *names):
            return False
        if serial not in self._last_read:
            self._status.ignored.add(serial or attempt.location.name or str(attempt.place))
        return True

    def _record_sleeps(self, sleeps: Sequence[Attempt]) -> None:
        now = self._status.now or 0
        self._status.skipped += [sleep.message for sleep in sleeps]
        for sleep in self._latest_sleeps(sleeps, now):
            first = sleep.first_time or now
            last = sleep.time or now
            if sleep.serial is not None and sleep.serial in self._last_read:
                own = self._status.of(sleep.serial)
                own.last_asleep = last
                if last < self._last_read[sleep.serial]:
                    continue
                own.move_to(sleep.location)
            else:
                self._unidentified[sleep.job][sleep.location.name] = first
                if last - first > max(self._horizon, ALLOWED_DAILY_GAP):
                    self._record_failures([_never_awake(sleep, first)])
            if now - last <= ALLOWED_DAILY_GAP:
                self._status.asleep.append(sleep.serial or sleep.location.name or sleep.place.file)

    def _latest_sleeps(self, sleeps: Sequence[Attempt], now: int) -> list[Attempt]:
        """Return the last sleep of each drive or device, with its serial and when it began."""
        # As text, smartctl does not say which drive slept. Each report excuses one missing drive.
        excused: dict[tuple[str, int], list[str | None]] = defaultdict(list)
        latest: dict[object, Attempt] = {}
        for sleep in sorted(sleeps, key=lambda sleep: sleep.time or now):
            time = sleep.time or now
            sleep = replace(sleep, time=time)
            serial = self._devices.serial_of(sleep)
            if serial is None and sleep.location.name:
                serial = self._devices.drive_between_readings(sleep, time)
                has_woken = self._devices.device_read_since(sleep, time)
            else:
                has_woken = self._devices.last_run(sleep.job) > time
            if serial is None and not sleep.location.name:
                taken = excused[sleep.place.file, time]
                missing = self._devices.missing_from_run(sleep.job, time)
                serial = next((each for each in missing if each not in taken), None)
                taken.append(serial)
            if serial is not None or not has_woken:
                key = serial or sleep.device_key
                first = latest[key].first_time if key in latest else time
                latest[key] = replace(sleep, serial=serial, first_time=first)
        return list(latest.values())

    def _record_state_files(self, states: Sequence[Attempt]) -> None:
        """Record smartd's state files, which matter only where a drive has no reading."""
        logged = {_folder(state) for state in states if state.serial in self._last_read}
        for state in states:
            if state.serial is None or state.serial in self._last_read:
                continue
            if ".nvme." in state.place.file or _folder(state) in logged:
                self._status.of(state.serial).unread.append(_drive_without_log(state))
            else:
                # smartd keeps no logs here, so these files say nothing of what is watched.
                self._status.skipped.append(f"{state.message} Start smartd with -A for a log.")

    def _record_failures(self, failures: Sequence[Attempt]) -> None:
        last_in_file = {
            (each.place.file, each.location.name): each.time or 0
            for each in sorted(failures, key=lambda each: each.time or 0)
            if not each.serial
        }
        for failure in failures:
            time = failure.time
            if failure.outcome == "volume" and self._devices.disks_read_behind(failure):
                self._status.skipped.append(_skipped_volume_message(failure))
                continue
            serial = self._devices.serial_of(failure)
            ending = self._how_failure_ended(failure, serial)
            if serial is not None and ending is None:
                self._status.of(serial).unread.append(failure)
                continue
            if serial is None and time is not None and failure.location.name:
                if ending is None:
                    self._unidentified[failure.job].setdefault(failure.location.name, time)
                # A device that fails at every run that a file holds is one problem.
                if last_in_file[failure.place.file, failure.location.name] > time + ONE_RUN:
                    continue
            self._add_problem(failure.message, ending)

    def _how_failure_ended(self, failure: Attempt, serial: str | None) -> str | None:
        """Return a sentence that says why the failure is past, or None if it is not."""
        time = failure.time
        if serial is None and (acknowledged := self._acknowledged(failure)):
            return acknowledged
        if time is None:
            return None
        if serial is not None and serial in self._last_read:
            if self._devices.is_read_only_elsewhere(failure, serial):
                return None
            if self._last_read[serial] > time:
                return "The drive has been read since."
            if (self._status.of(serial).last_asleep or time) > time:
                return "The drive has answered since, though asleep."
            return None
        if failure.location.name and self._devices.device_read_since(failure, time):
            return "The device has been read since."
        # Its devices have no names, so a later run that misses none ends it.
        last_run = self._diagnostics.last_runs.get(failure.job, 0)
        has_run_since = last_run > time or self._devices.last_run(failure.job) > time + ONE_RUN
        if failure.outcome == "unnamed" and has_run_since:
            return "Later files have been read since."
        return None if serial else self._older_than(time, self._horizon)

    def _how_problem_ended(self, problem: Problem) -> str | None:
        if problem.day is None:
            return None
        end_of_day = problem.day + DAY
        if isinstance(problem, FutureTime):
            is_past = self._older_than(end_of_day, _WRONG_CLOCK_LASTS) is not None
            return "The clock has been right for a week since." if is_past else None
        if self._devices.last_run(job_of(problem.place.file)) > end_of_day:
            return "Later files have been read since."
        return self._older_than(end_of_day, self._horizon)

    def _older_than(self, time: int, seconds: float) -> str | None:
        now = self._status.now
        if now is not None and now - time > seconds:
            return "That is longer ago than the horizon."
        return None

    def _acknowledged(self, failure: Attempt) -> str | None:
        """Return a sentence that says when a failure was acknowledged, or None if it was not.

        A device stays acknowledged for as long as it goes on failing.
        """
        given = (self._status.acknowledgements.get(name) for name in failure.location.names)
        acknowledgement = next(filter(None, given), None)
        if acknowledgement is None:
            return None
        if self._devices.device_read_since(failure, acknowledgement.until):
            return None
        failed_by_then = any(
            other.location.name == failure.location.name
            and (other.time or 0) <= acknowledgement.until
            for other in self._attempts
        )
        return f"That was acknowledged on {acknowledgement.date}." if failed_by_then else None

    def _record_device_changes(self) -> None:
        """Record what became of each drive's device, and of the job that reads it."""
        last_runs = self._diagnostics.last_runs
        until = self._diagnostics.until or latest_possible_time()
        stopped = stopped_histories(self._drives, self._diagnostics, self._devices)
        for job, end in stopped.items():
            self._status.problems.append(
                f"{printable(PurePath(job).parent)}: its history has had no new report since "
                f"{format_day(end)}. See that `ranksum collect` still runs, or look at the past "
                "with --until."
            )
        for last in self._devices.last_assignments:
            own = self._status.of(last.serial)
            replacement = self._devices.replacement_of(last)
            if replacement is not None and not self._may_have_moved(last, replacement):
                own.replacement = replacement
            own.asked_once = self._devices.was_asked_once(last)
            own.history_stopped = stopped.get(last.job)
            if last_runs.get(last.job, until) < until:
                own.last_collection = last_runs[last.job]
            # One report among numbered files may have been saved by hand, and not by a job.
            if last.first < last.last or last.job in last_runs:
                own.job_last_ran = self._devices.last_run(last.job)

    def _may_have_moved(self, last: DeviceAssignment, successor: DeviceAssignment) -> bool:
        """Return whether a device that gives no serial turned up just as the drive vanished."""
        times = self._unidentified[last.job].values()
        return any(last.last < since <= successor.first + ONE_RUN for since in times)


def _unread_if_in_future(attempt: Attempt) -> Attempt:
    """Turn an attempt that is dated in the future into an undated failure.

    Otherwise it would excuse the drive's silence until that date.
    """
    if attempt.time is None or not is_in_future(attempt.time):
        return attempt
    message = f"{attempt.message} That report is dated {format_day(attempt.time)}, in the future."
    return replace(attempt, outcome="unread", message=message, time=None)


def _rename_shared_serials(attempts: Sequence[Attempt], read: Collection[str]) -> list[Attempt]:
    """Add the device to the serial of never-read drives that share a serial within one run."""
    last_seen: dict[str, Attempt] = {}
    twins = set()
    for attempt in sorted(attempts, key=lambda attempt: attempt.time or 0):
        if not attempt.serial or attempt.serial in read or not attempt.location.device:
            continue
        before = last_seen.get(attempt.serial, attempt)
        is_same_run = (attempt.time or 0) - (before.time or 0) <= ONE_RUN
        if is_same_run and before.location.device != attempt.location.device:
            twins.add(attempt.serial)
        last_seen[attempt.serial] = attempt
    return [
        replace(each, serial=twin_name(each.serial, each.location.device))
        if each.serial and each.serial in twins
        else each
        for each in attempts
    ]


def _skipped_volume_message(volume: Attempt) -> str:
    name = printable(volume.location.name)
    return f"{volume.place}: {name} is a RAID volume. Disks behind it have been read."


def _never_awake(sleep: Attempt, since: int) -> Attempt:
    name = printable(sleep.location.name or sleep.serial or "the drive")
    message = (
        f"{sleep.place}: {name} has been asleep at every report since {format_day(since)}, and "
        f"has never been read. {WAKE_IT}."
    )
    return replace(sleep, outcome="unread", message=message)


def _drive_without_log(state: Attempt) -> Attempt:
    remedy = "Collect it with smartctl -j -a"
    if ".nvme." in state.place.file:
        remedy = f"smartd logs NVMe drives only from version 7.5. {remedy}"
    message = (
        f"{state.place}: smartd knows this drive, but there is no log of it. {remedy}, or delete "
        "the state file if the drive is gone."
    )
    return replace(state, message=message)


def _folder(attempt: Attempt) -> PurePath:
    return PurePath(attempt.place.file).parent


def _newest_time(drives: Drives | None, attempts: Sequence[Attempt]) -> int | None:
    """Return the newest time in the data that is not in the future, if there is such a time.

    A time in the future would make the other drives look gone.
    """
    if drives is not None and not drives.dated:
        return drives.span.last
    latest = latest_possible_time()
    times = [attempt.time for attempt in attempts if attempt.time]
    if drives is not None:
        times.append(drives.span.last)
        if drives.span.first <= latest < drives.span.last:
            times += drives.map(lambda part: int(part.time[part.time <= latest].max(initial=0)))
    return max([time for time in times if time <= latest] or times, default=None)


def _last_readings(drives: Drives | None, diagnostics: ReadDiagnostics) -> dict[str, int]:
    """Return each drive's last time that is not in the future, by its serial.

    That takes a pass over the fleet, so it is done only if some attempt gave no reading.
    """
    if drives is None or not diagnostics.attempts.without_reading:
        return {}
    latest = latest_possible_time()
    times = drives.per_drive(lambda part: part.peaks(np.where(part.time > latest, 0, part.time)))
    oldest_first = sorted(zip(times.tolist(), drives.serials, strict=True))
    return {serial: time for time, serial in oldest_first}
