"""Decide whether a drive is still there, or has gone silent, been replaced, failed or left."""

from typing import Literal, NamedTuple

from ranksum.durations import DAY
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.overdue import ALLOWED_DAILY_GAP, MOST_AHEAD_OF_UTC, allowed_gap, usual_gap
from ranksum.verdicts.unread_drives import ReadAttempts

_SHORTEST_ABSENCE = 7 * DAY  # however short the horizon is
_LEAST_ALLOWED_GAP = DAY + MOST_AHEAD_OF_UTC  # logs may be fetched only once a day

State = Literal[
    "present",
    "missing",  # from the last run of its `collect` history
    "silent",  # for longer than its usual gap allows
    "left",  # for longer than the horizon
    "replaced",
    "marked_failed",  # by the data's failure labels
]


class Service(NamedTuple):
    """The state of one drive's service, and the times that show it."""

    attempts: ReadAttempts
    state: State = "present"
    gone: bool = False  # its status is only history, and no longer sets the exit status
    last_seen: int = 0  # the time of its last reading, or of any later attempt on it
    present: int = 0  # the newest time in the data, or in the drive's history if that has stopped
    overdue_since: int = 0  # when a missing or silent drive should have been read

    @property
    def in_service(self) -> bool:
        return self.state in ("present", "missing", "silent")


def service_of(
    drive: Drive, fleet: Fleet, attempts: ReadAttempts, now: int, horizon: float
) -> Service:
    """Work out what has become of a drive. `now` is the newest time in the data."""
    # Whatever other hosts have reported since, it does not show that this drive has left.
    if attempts.history_stopped is not None and drive.last_time <= attempts.history_stopped:
        now = attempts.history_stopped
    last_seen = _last_seen(drive, attempts, now)
    absence = now - last_seen
    long_absent = absence > max(horizon, _SHORTEST_ABSENCE)
    # Times that are not dates may count from each drive's own start, and then show no absence.
    # Nor does one report that was saved by hand, among others of later dates.
    gone = long_absent and fleet.dated and not (drive.reading_count == 1 and attempts.asked_once)
    if drive.marked_failed:
        return Service(attempts, "marked_failed", gone, last_seen, now)
    if attempts.replacement is not None and last_seen < attempts.replacement.first:
        return Service(attempts, "replaced", True, last_seen, now)
    if not long_absent and last_seen < (attempts.last_collection or 0):
        overdue_since = min(last_seen + DAY, attempts.last_collection or 0)
        return Service(attempts, "missing", False, last_seen, now, overdue_since)
    if absence <= _LEAST_ALLOWED_GAP:
        return Service(attempts, "present", False, last_seen, now)

    gap = usual_gap(fleet.time[drive.rows(fleet)]) if fleet.dated else None
    if gap is None and (attempts.job_last_ran or 0) - last_seen > ALLOWED_DAILY_GAP:
        gap = DAY  # it has no usual gap yet, but its job has run on without it
    is_in_time = gap is not None and absence <= allowed_gap(gap)
    if long_absent and (not is_in_time or attempts.last_collection):
        return Service(attempts, "left", gone, last_seen, now)
    if gap is None or is_in_time:
        return Service(attempts, "present", False, last_seen, now)
    return Service(attempts, "silent", False, last_seen, now, last_seen + gap)


def service_of_never_read(attempts: ReadAttempts, now: int | None, horizon: float) -> Service:
    times = [attempt.time for attempt in attempts.unread]
    if now is None or None in times:
        return Service(attempts)
    last_seen = max(filter(None, times))
    if now - last_seen <= max(horizon, _SHORTEST_ABSENCE):
        return Service(attempts, "present", False, last_seen, now)
    return Service(attempts, "left", True, last_seen, now)


def _last_seen(drive: Drive, attempts: ReadAttempts, now: int) -> int:
    """Return the time of the drive's last reading, or of any later attempt to read it.

    A report with no date may be the latest, so it counts as made at `now`.
    """
    times = [now if drive.undated else drive.last_time]
    times += [attempt.time or now for attempt in attempts.unread]
    times.append(attempts.last_asleep or drive.last_time)
    return max(times)
