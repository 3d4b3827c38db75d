"""Compare tonight's verdicts with what the operator was told, to find what is worth a message."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ranksum.durations import DAY, HOUR
from ranksum.fleet.identity import own_serial
from ranksum.nightly.record import LEVELS, Level, Record, ToldDrive, ToldFinding
from ranksum.reading.files.names import job_of
from ranksum.smart.attributes import COUNTED_THINGS
from ranksum.verdicts.acknowledge import ACKNOWLEDGED
from ranksum.verdicts.rules import LEFT
from ranksum.verdicts.verdict import LOST_CODES, FindingFields, Verdict

_WEEK = 7 * DAY - 6 * HOUR  # a little less, since a run may start late
# As a count rises and falls, it moves between these rules. That is no new finding.
_COUNT_CODES = ("limit", "high_risk", "error_count")


class DriveNews(NamedTuple):
    """The reason that one drive is in a message."""

    kind: Literal["worse", "vanished", "reminder", "ended"]
    verdict: Verdict | None  # None if the drive is no longer in the data
    told: ToldDrive  # before tonight
    findings: Sequence[FindingFields] = ()  # the findings that the message gives


class News(NamedTuple):
    """All that tonight's message tells."""

    drives: list[DriveNews]
    problems: list[str]  # that are new, or are due to be repeated
    has_new_problem: bool
    problems_ended: bool


def level_of(marked: Verdict | FindingFields) -> Level:
    """Return the status of a drive or a finding, or `watch` if it is marked so."""
    return "watch" if marked["watch"] else marked["status"]


def is_alarm(level: Level) -> bool:
    return level not in ("ok", "watch")


def has_finding(verdict: Verdict, *codes: str) -> bool:
    return any(finding["code"] in codes for finding in verdict["findings"])


def is_acknowledged(verdict: Verdict) -> bool:
    """Return whether the drive would alarm, if it had not been acknowledged."""
    return verdict["status"] == "ok" and has_finding(verdict, ACKNOWLEDGED)


def find_news(
    verdicts: Sequence[Verdict], ignored: list[str], problems: list[str], record: Record, now: int
) -> News:
    """Return what there is to tell, and change `record` as if it had been told."""
    earlier = {(told["serial"], told["model"]): told for told in record["drives"]}
    # All alarms are repeated together, so that there is at most one reminder a week.
    times = [told["told_at"] for told in record["drives"] if is_alarm(told["level"])]
    is_week_over = any(abs(now - time) >= _WEEK for time in [*times, *record["problems"].values()])
    drives = _vanished(verdicts, ignored, record)
    vanished = {news.told["serial"] for news in drives}
    record["drives"] = []
    for verdict in verdicts:
        key = (verdict["serial"], verdict["model"])
        told = earlier.pop(key, None) or _never_told(*key)
        news = None if verdict["serial"] in vanished else _news_of(verdict, told, is_week_over)
        if news is not None:
            drives.append(news)
        updated = _updated(told, verdict, now, is_told=news is not None)
        if updated["findings"]:
            record["drives"].append(updated)
    for told in earlier.values():
        if problems:
            record["drives"].append(told)  # it may be in what could not be read
        elif is_alarm(told["level"]) and told["serial"] not in vanished:
            drives.append(DriveNews("ended", None, told))
    known = record["problems"]
    current = {_problem_key(problem): problem for problem in problems}
    to_tell = [text for key, text in current.items() if is_week_over or key not in known]
    record["problems"] = {key: now if is_week_over else known.get(key, now) for key in current}
    if is_week_over:
        for told in record["drives"]:
            told["told_at"] = now
    has_new_problem = any(key not in known for key in current)
    return News(drives, to_tell, has_new_problem, problems_ended=bool(known) and not problems)


def _problem_key(problem: str) -> str:
    """Return the text without its dates and its place in a file, which can change each night."""
    return job_of(re.sub(r", (line|report) [\d,]*\d", "", problem))


def _vanished(verdicts: Sequence[Verdict], ignored: list[str], record: Record) -> list[DriveNews]:
    """Return the drives that have gone since the last run, without ever being called missing.

    That happens when a drive's files are removed, or when no run was made for a whole horizon.
    """
    left = {each["serial"]: each for each in verdicts if has_finding(each, LEFT)}
    known = [*ignored, *(each["serial"] for each in verdicts if each["serial"] not in left)]
    own_serials = set(map(own_serial, known))  # a drive is renamed when its twin turns up
    vanished = [each for each in record.get("present", ()) if own_serial(each) not in own_serials]
    serving = (each for each in verdicts if each["in_service"])
    record["present"] = [each["serial"] for each in serving if not has_finding(each, *LOST_CODES)]
    return [DriveNews("vanished", left.get(each), _never_told(each, "")) for each in vanished]


def _never_told(serial: str, model: str) -> ToldDrive:
    return ToldDrive(serial=serial, model=model, level="ok", findings={}, counts={}, told_at=0)


def _news_of(verdict: Verdict, told: ToldDrive, is_week_over: bool) -> DriveNews | None:
    level = _level_now(verdict)
    marked = _marked_findings(verdict)
    changed = [each for each in marked if _is_new(each, told) or _has_doubled(each, verdict, told)]
    if is_alarm(told["level"]) and not is_alarm(level) and not is_acknowledged(verdict):
        return DriveNews("ended", verdict, told, marked)
    if _is_worse(level, told["level"]) and is_alarm(level):
        return DriveNews("worse", verdict, told, marked)
    if changed:
        return DriveNews("worse", verdict, told, changed)
    if is_alarm(level) and is_week_over:
        return DriveNews("reminder", verdict, told, marked)
    return None


def _is_retired(verdict: Verdict) -> bool:
    """Return whether the drive is gone, or is out of service with no alarm."""
    return verdict["gone"] or (verdict["status"] == "ok" and not verdict["in_service"])


def _level_now(verdict: Verdict) -> Level:
    return "ok" if _is_retired(verdict) else level_of(verdict)


def _marked_findings(verdict: Verdict) -> list[FindingFields]:
    """Return the findings of `watch` or worse.

    Where findings name the counts that passed a limit, the general finding on that limit is
    dropped.
    """
    if _is_retired(verdict):
        return []
    marked = [finding for finding in verdict["findings"] if level_of(finding) != "ok"]
    counts = [finding for finding in marked if finding["code"] in _COUNT_CODES]
    if any(finding["attribute"] for finding in counts):
        return [finding for finding in marked if finding["attribute"] or finding not in counts]
    return marked


def _is_worse(level: Level, than: Level) -> bool:
    return LEVELS.index(level) > LEVELS.index(than)


def _subject(finding: FindingFields) -> str:
    """Return what a finding is about, which stays the same while its words change."""
    code = "counts" if finding["code"] in _COUNT_CODES else finding["code"]
    return f"{code} {finding['attribute'] or ''}".strip()


def _is_new(finding: FindingFields, told: ToldDrive) -> bool:
    earlier = told["findings"].get(_subject(finding))
    return earlier is None or _is_worse(level_of(finding), earlier["level"])


def _has_doubled(finding: FindingFields, verdict: Verdict, told: ToldDrive) -> bool:
    attribute = finding["attribute"] or ""
    count = verdict["readings"].get(attribute, 0) if attribute in COUNTED_THINGS else 0
    return count > 0 and count >= 2 * told["counts"].get(attribute, 0)


def _updated(told: ToldDrive, verdict: Verdict, now: int, *, is_told: bool) -> ToldDrive:
    """Return what the operator knows after tonight.

    A finding is remembered for a week after it was last seen, so that one that comes and goes is
    told once. An alarm that has ended is told again if it returns, since its status is then worse.
    """
    findings = {
        subject: finding
        for subject, finding in told["findings"].items()
        if abs(now - finding["last_seen"]) < _WEEK
    }
    for finding in _marked_findings(verdict):
        level = level_of(finding)
        earlier = findings.get(_subject(finding))
        if earlier is not None and _is_worse(earlier["level"], level):
            level = earlier["level"]
        findings[_subject(finding)] = ToldFinding(level=level, last_seen=now)
    updated = told.copy()
    updated["level"] = _level_now(verdict)
    updated["findings"] = findings
    if is_told:
        named = (finding["attribute"] for finding in _marked_findings(verdict))
        counts = {
            name: verdict["readings"].get(name, 0) for name in named if name in COUNTED_THINGS
        }
        updated["counts"] = told["counts"] | counts
        updated["told_at"] = now
    return updated
