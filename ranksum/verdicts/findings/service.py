"""Whether a drive is still being watched, or has stopped answering, failed or left the data."""

from typing import NamedTuple

from ranksum.durations import DAY, format_day, format_duration
from ranksum.errors import counted
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.devices import DeviceAssignment
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.pace import DAILY_PATIENCE, MOST_AHEAD_OF_UTC, patience, usual_gap
from ranksum.verdicts.unread_drives import ReadAttempts
from ranksum.verdicts.verdict import UNWATCHED, Finding

_SHORTEST_ABSENCE = 7 * DAY  # however short the horizon is
_LEAST_PATIENCE = DAY + MOST_AHEAD_OF_UTC  # logs may be fetched only once a day


class Service(NamedTuple):
    findings: list[Finding]
    in_service: bool = True
    gone: bool = False  # for so long that it no longer sets the exit status


def service_of(
    drive: Drive, fleet: Fleet, attempts: ReadAttempts, now: int, horizon: float
) -> Service:
    """`now` is the newest time in the data."""
    stopped = attempts.history_stopped
    if stopped is None or drive.last_time > stopped:
        return _service_at(now, drive, fleet, attempts, horizon)
    # Whatever other hosts have reported since, it does not show that this drive has left.
    service = _service_at(stopped, drive, fleet, attempts, horizon)
    if not service.in_service:
        return service
    reason = f"its history has had no new report since {format_day(stopped)}"
    return Service([*service.findings, Finding("unknown", reason, stopped + DAY, topic=UNWATCHED)])


def _service_at(
    now: int, drive: Drive, fleet: Fleet, attempts: ReadAttempts, horizon: float
) -> Service:
    findings = _unread_findings(attempts)
    last_seen = _last_seen(drive, attempts, now)
    absence = now - last_seen
    long_absent = absence > max(horizon, _SHORTEST_ABSENCE)
    # Times that are not dates may count from each drive's own start, and then show no absence.
    # Nor does one report that was saved by hand, among others of later dates.
    gone = long_absent and fleet.dated and not (drive.reading_count == 1 and attempts.asked_once)
    if drive.marked_failed:
        findings.append(Finding("ok", "the data marks it as failed"))
        return Service(findings, in_service=False, gone=gone)
    notes = [_left(now - drive.last_time)] if long_absent else []
    if attempts.replacement is not None and last_seen < attempts.replacement.first:
        findings = _replaced(attempts.replacement, findings)
        return Service(findings + notes, in_service=False, gone=gone)
    if absence <= _LEAST_PATIENCE:
        return Service(findings)

    gap = usual_gap(fleet.time[drive.rows(fleet)]) if fleet.dated else None
    if gap is None and (attempts.job_last_ran or 0) - last_seen > DAILY_PATIENCE:
        gap = DAY  # it has no habit yet, but its job has run on without it
    if gap is not None and absence <= patience(gap):
        return Service(findings)
    if long_absent:
        return Service(findings + notes, in_service=False, gone=gone)
    if gap is not None and not findings:
        findings.append(_silent(last_seen, gap, absence))
    return Service(findings)


def service_of_never_read(attempts: ReadAttempts, now: int | None, horizon: float) -> Service:
    findings = _unread_findings(attempts)
    times = [report.time for report in attempts.unread]
    if now is None or None in times:
        return Service(findings)
    absence = now - max(filter(None, times))
    if absence <= max(horizon, _SHORTEST_ABSENCE):
        return Service(findings)
    findings.append(Finding("ok", f"it is not in the data's last {format_duration(absence)}"))
    return Service(findings, in_service=False, gone=True)


def _unread_findings(attempts: ReadAttempts) -> list[Finding]:
    """The latest report gives the reason, and the earliest the time."""
    if not attempts.unread:
        return []
    reason = attempts.unread[-1].message.removesuffix(".")
    return [Finding("unknown", reason, attempts.unread[0].time, topic=UNWATCHED)]


def _last_seen(drive: Drive, attempts: ReadAttempts, now: int) -> int:
    """A report with no date may be the latest."""
    times = [now if drive.undated else drive.last_time]
    times += [report.time or now for report in attempts.unread]
    times.append(attempts.last_asleep or drive.last_time)
    return max(times)


def _left(absence: int) -> Finding:
    return Finding("ok", f"it has no reading in the data's last {format_duration(absence)}")


def _replaced(replacement: DeviceAssignment, unread: list[Finding]) -> list[Finding]:
    """That it could not be read is then only history."""
    reason = (
        f"it was replaced: {replacement.device} has been drive {replacement.serial} since "
        f"{format_day(replacement.first)}"
    )
    notes = [Finding("ok", finding.reason) for finding in unread]
    return [Finding("ok", reason), *notes]


def _silent(last_seen: int, gap: int, absence: int) -> Finding:
    reason = (
        f"it has been silent since {format_day(last_seen)}, while the data goes on for "
        f"{counted(absence // DAY, 'day')} more. See that it is there and answers, or "
        "--acknowledge that it was removed"
    )
    return Finding("unknown", reason, since=last_seen + gap, topic=UNWATCHED)
