"""Report whether a drive is still being read, and what became of one that is not."""

from ranksum.durations import DAY, format_day, format_duration
from ranksum.errors import counted
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.overdue import ALLOWED_DAILY_GAP
from ranksum.verdicts.service import Service
from ranksum.verdicts.verdict import UNWATCHED, WAKE_IT, Finding

_ADVICE_IF_ABSENT = "See that it is there and answers, or acknowledge that it was removed"


def replaced(facts: Facts) -> list[Finding]:
    replacement = facts.service.attempts.replacement
    if facts.service.state != "replaced" or replacement is None:
        return []
    reason = (
        f"it was replaced: {replacement.location.name} has been drive {replacement.serial} since "
        f"{format_day(replacement.first)}"
    )
    return [Finding("ok", reason)]


def unread(facts: Facts) -> list[Finding]:
    return unread_findings(facts.service)


def unread_findings(service: Service) -> list[Finding]:
    """Report a drive that failed to be read, with its latest error and the time of its first."""
    failures = service.attempts.unread
    if not failures:
        return []
    reason = failures[-1].message.removesuffix(".")
    if service.state == "replaced":
        return [Finding("ok", reason)]
    return [Finding("unknown", reason, failures[0].time, topic=UNWATCHED)]


def missing(facts: Facts) -> list[Finding]:
    service = facts.service
    if service.state != "missing":
        return []
    reason = (
        f"it was missing from the last collection, and was last seen on "
        f"{format_day(service.last_seen)}. {_ADVICE_IF_ABSENT}"
    )
    return [Finding("unknown", reason, service.overdue_since, topic=UNWATCHED)]


def silent(facts: Facts) -> list[Finding]:
    service = facts.service
    if service.state != "silent" or service.attempts.unread:
        return []
    days = counted((service.present - service.last_seen) // DAY, "day")
    reason = (
        f"it has been silent since {format_day(service.last_seen)}, while the data goes on for "
        f"{days} more. {_ADVICE_IF_ABSENT}"
    )
    return [Finding("unknown", reason, service.overdue_since, topic=UNWATCHED)]


def history_stopped(facts: Facts) -> list[Finding]:
    stopped = facts.service.attempts.history_stopped
    if stopped is None or facts.drive.last_time > stopped or not facts.service.in_service:
        return []
    reason = f"its history has had no new report since {format_day(stopped)}"
    return [Finding("unknown", reason, stopped + DAY, topic=UNWATCHED)]


def future_date(facts: Facts) -> list[Finding]:
    time = facts.shard.future_times.get(facts.drive.number)
    if time is None:
        return []
    reason = f"it has a reading dated {format_day(time)}, so its last one cannot be told"
    return [Finding("unknown", reason, topic=UNWATCHED)]


def wrong_clock(facts: Facts) -> list[Finding]:
    time = facts.shard.misdated.get(facts.drive.number)
    if time is None or facts.drive.undated:
        return []
    reason = (
        f"its reading of {facts.shard.fleet.format_time(time)} has more hours powered on than its "
        "last one, and more errors, so a clock was wrong. Correct the dates, or read it again"
    )
    return [Finding("unknown", reason, topic=UNWATCHED)]


def not_recent(facts: Facts) -> list[Finding]:
    """Find a drive that is still there, but has only slept, or given empty or cached readings."""
    drive = facts.drive
    stale = facts.shard.stale.get(drive.number)
    last_fresh = drive.last_time if stale is None else stale.since
    last_asleep = facts.service.attempts.last_asleep or last_fresh
    age = max(drive.last_time, last_asleep) - last_fresh
    if age <= ALLOWED_DAILY_GAP or drive.undated or not facts.service.in_service:
        return []
    may_sleep = last_asleep > last_fresh or (stale is not None and stale.may_be_standby)
    is_already_unwatched = any(finding.topic == UNWATCHED for finding in facts.found)
    if is_already_unwatched or (may_sleep and age <= facts.shard.horizon):
        return []
    period = format_duration(age)
    if stale is None or last_asleep > drive.last_time:
        reason = f"it has been asleep, and has given no reading, for {period}. {WAKE_IT}"
    elif stale.is_cached:
        reason = (
            f"its hours powered on, and every other value, have stood still for {period}: the "
            "readings come from a cache, as they do once a drive stops answering. Ask the drive "
            "itself with smartctl -a"
        )
    else:
        reason = f"its readings have held nothing to judge by for {period}. Ask it with smartctl -a"
    return [Finding("unknown", reason, last_fresh + DAY, topic=UNWATCHED)]


def marked_failed(facts: Facts) -> list[Finding]:
    if facts.service.state != "marked_failed":
        return []
    return [Finding("ok", "the data marks it as failed")]


def left(facts: Facts) -> list[Finding]:
    if facts.service.state != "left":
        return []
    absence = format_duration(facts.service.present - facts.drive.last_time)
    return [Finding("ok", f"it has no reading in the data's last {absence}")]
