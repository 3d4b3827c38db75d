"""Whether a drive is still being watched, or has stopped answering, failed or left the data."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, HOUR, format_duration, format_time
from ranksum.errors import counted
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.devices import DeviceAssignment
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.unread_drives import ReadAttempts
from ranksum.verdicts.verdict import Finding

UNWATCHED = "unwatched"  # the topic of a drive that is unread or silent

_SHORTEST_ABSENCE = 7 * DAY  # however short the horizon is
# smartd's logs and smartctl's text are in local time, and its JSON is in UTC.
_MOST_AHEAD_OF_UTC = 14 * HOUR
_LEAST_PATIENCE = DAY + _MOST_AHEAD_OF_UTC  # logs may be fetched only once a day
_RECENT_GAPS = 30
_FEWEST_READINGS = 3
_FEWEST_IN_ONE_DAY = 10


class Service(NamedTuple):
    findings: list[Finding]
    in_service: bool = True
    gone: bool = False  # for so long that it no longer sets the exit status


def service_of(
    drive: Drive, fleet: Fleet, attempts: ReadAttempts | None, now: int, horizon: float
) -> Service:
    """`now` is the newest time in the data. `attempts` is None if readings are all there is."""
    findings = unread_findings(attempts)
    last_seen = _last_seen(drive, attempts, now)
    absence = now - last_seen
    long_absent = absence > max(horizon, _SHORTEST_ABSENCE)
    asked_once = attempts is not None and attempts.asked_once
    # Times that are not dates may count from each drive's own start, and then show no absence.
    # Nor does one report that was saved by hand, among others of later dates.
    gone = long_absent and fleet.dated and not (drive.reading_count == 1 and asked_once)
    if drive.marked_failed:
        findings.append(Finding("ok", "the data marks it as failed at its last reading"))
        return Service(findings, in_service=False, gone=gone)
    notes = [_left(now - drive.last_time)] if long_absent else []
    replacement = None if attempts is None else attempts.replacement
    if replacement is not None and last_seen < replacement.first:
        return Service(_replaced(replacement, findings) + notes, in_service=False, gone=gone)
    if absence <= _LEAST_PATIENCE:
        return Service(findings)

    gap = _usual_gap(_times(drive, fleet)) if fleet.dated else None
    if gap is not None and absence <= 2 * gap + _MOST_AHEAD_OF_UTC:
        return Service(findings)
    if long_absent:
        return Service(findings + notes, in_service=False, gone=gone)
    if gap is not None and not findings:
        findings.append(_silent(last_seen, gap, absence))
    return Service(findings)


def service_of_never_read(attempts: ReadAttempts, now: int | None, horizon: float) -> Service:
    findings = unread_findings(attempts)
    times = [report.time for report in attempts.unread]
    if now is None or None in times:
        return Service(findings)
    absence = now - max(filter(None, times))
    if absence <= max(horizon, _SHORTEST_ABSENCE):
        return Service(findings)
    findings.append(Finding("ok", f"it is not in the data's last {format_duration(absence)}"))
    return Service(findings, in_service=False, gone=True)


def unread_findings(attempts: ReadAttempts | None) -> list[Finding]:
    """The latest report gives the reason, and the earliest the time."""
    if attempts is None or not attempts.unread:
        return []
    reason = attempts.unread[-1].message.removesuffix(".")
    return [Finding("unknown", reason, attempts.unread[0].time, topic=UNWATCHED)]


def _last_seen(drive: Drive, attempts: ReadAttempts | None, now: int) -> int:
    """A report with no date may be the latest."""
    times = [now if drive.undated else drive.last_time]
    if attempts is not None:
        times += [report.time or now for report in attempts.unread]
        if attempts.last_asleep is not None:
            times.append(attempts.last_asleep)
    return max(times)


def _left(absence: int) -> Finding:
    return Finding("ok", f"it has no reading in the data's last {format_duration(absence)}")


def _replaced(replacement: DeviceAssignment, unread: list[Finding]) -> list[Finding]:
    """That it could not be read is then only history."""
    reason = (
        f"it was replaced: {replacement.device} has been drive {replacement.serial} since "
        f"{_day(replacement.first)}"
    )
    notes = [Finding("ok", finding.reason) for finding in unread]
    return [Finding("ok", reason), *notes]


def _silent(last_seen: int, gap: int, absence: int) -> Finding:
    reason = (
        f"it has been silent since {_day(last_seen)}, while the data goes on for "
        f"{counted(absence // DAY, 'day')} more. See that it is there and answers, or "
        "--acknowledge that it was removed"
    )
    return Finding("unknown", reason, since=last_seen + gap, topic=UNWATCHED)


def _day(time: int) -> str:
    return format_time(time // DAY * DAY, dated=True)


def _times(drive: Drive, fleet: Fleet) -> NDArray[np.int64]:
    return fleet.time[fleet.starts[drive.number] : fleet.starts[drive.number + 1]]


def _usual_gap(times: NDArray[np.int64]) -> int | None:
    """The time that it has lately gone unread, at its longer pauses. None if it has no habit.

    Gaps are taken from one day to the next, since a drive that sleeps, or whose host is off at
    weekends, has its readings in bursts. One outage among them does not make a habit.
    """
    in_one_day = times[-1] - times[0] < DAY // 2
    if len(times) < (_FEWEST_IN_ONE_DAY if in_one_day else _FEWEST_READINGS):
        return None
    gaps = np.diff(times)
    overnight = gaps[np.diff(times // DAY) > 0]
    recent = np.sort((overnight if len(overnight) else gaps)[-_RECENT_GAPS:])
    return int(recent[round(0.9 * (len(recent) - 1))])
