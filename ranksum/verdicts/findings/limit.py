"""Report whether a drive has passed the profile's limit or is near it, and when and why."""

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_duration
from ranksum.errors import one_in
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile, is_edited
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.explain import Cause, explain
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.scores import Scores, scores_in_watch_band
from ranksum.verdicts.verdict import KEEP_IT_BACKED_UP, LIMIT, Finding


def high_risk(facts: Facts) -> list[Finding]:
    """Find a drive that is under the limit, but whose score is in a band that fails often."""
    drive = facts.drive
    if any(each.code == "limit" and each.status == "warning" for each in facts.found):
        return []
    scores = facts.shard.scores
    watched = scores_in_watch_band(drive, scores) if scores.covers(drive) else None
    if watched is None:
        return []
    causes = explain(watched.profile, watched.history.one_drive(drive.number))
    summary = "it is under the limit for a warning, but such drives fail more often than most"
    note = Finding("ok", summary, watch=True, advice=(KEEP_IT_BACKED_UP,))
    return [*_for_each_cause(note, causes), note]


def _for_each_cause(finding: Finding, causes: list[Cause]) -> list[Finding]:
    """Return copies of the finding that each give one cause as the reason."""
    return [finding._replace(reason=each.sentence, attribute=each.attribute) for each in causes]


def over_limit(facts: Facts) -> list[Finding]:
    """Warn of a drive that has passed the profile's limit.

    The warning lasts for a horizon after the last reading over the limit, and then becomes a note.
    """
    drive = facts.drive
    scores = facts.shard.scores
    horizon = facts.shard.horizon
    if not scores.ever_over_limit[drive.number] or not scores.covers(drive):
        return []
    history = scores.history.one_drive(drive.number)
    rows = drive.rows(scores.history)
    is_over = scores.over_limit[rows]
    times_over = history.time[is_over]
    recent = is_over & (history.time_left <= horizon)
    if not recent.any():
        when = _on_day(times_over[-1], drive, history)
        period = format_duration(horizon)
        reason = f"it was over the limit for a warning{when}, but not in the {period} since"
        return [Finding("ok", reason)]

    since = _start_of_warning(times_over, horizon)
    statistic = scores.statistic[rows][recent]
    worst_row = int(np.flatnonzero(recent)[statistic == statistic.max()][-1])
    worst_time = int(history.time[worst_row])
    causes = explain(scores.profile, scores.history.one_drive(drive.number, worst_row + 1))
    if causes and worst_time != history.time[-1] and not drive.undated:
        at_worst = f"at its worst,{_on_day(worst_time, drive, history)}: {causes[0].sentence}"
        causes[0] = causes[0]._replace(sentence=at_worst)
    when = _on_day(since, drive, history)
    limit = _name_of_limit(scores.profile)
    if len(history.time) == 1:
        reason = f"it is over {limit}"
    elif since == history.time[0]:
        reason = f"from its first reading{when}, it was over {limit}"
    else:
        reason = f"{when} it passed {limit}".strip()
    extent = _counted_errors(scores, history, recent)
    warning = Finding("warning", reason, since, topic=LIMIT, extent=extent)
    findings = _for_each_cause(warning, causes)
    findings.insert(1, warning)  # after the weightiest cause, which short outputs give alone
    return findings


def _name_of_limit(profile: Profile) -> str:
    """Name the profile's limit by what it was set for, if that is known."""
    record = profile.calibration
    if is_edited(profile):
        return "the limit of an edited profile"
    if family := record.get("family"):
        return f"the limit that marks the worst of {family['name']} drives in service"
    if target := record.get("target_far_percent"):
        period = " a year" if record.get("per") == "year" else ""
        return f"the limit that is set to warn {one_in(target)} good drives{period}"
    return "the limit that its profile sets"


def _counted_errors(
    scores: Scores, history: Fleet, over_limit: NDArray[np.bool_]
) -> tuple[float, ...]:
    """Return the sum of each attribute's rises, up to the last reading that is `over_limit`.

    A fall is not taken off, so that new pending sectors show after old ones have cleared.
    """
    end = np.flatnonzero(over_limit)[-1] + 1
    totals = []
    for attribute in scores.profile.attributes:
        counts = history.readings(attribute)[:end]
        rises = np.diff(counts[counts >= 0], prepend=0)
        totals.append(float(rises[rises > 0].sum()))
    return tuple(totals)


def _start_of_warning(times_over: NDArray[np.int64], horizon: float) -> int:
    """Return when the latest warning began. A gap longer than the horizon starts a new one."""
    gaps = np.diff(times_over, prepend=-np.inf)
    return int(times_over[gaps > horizon][-1])


def _on_day(time: int, drive: Drive, history: Fleet) -> str:
    """Return text such as ` on 2025-03-13`, or nothing for a drive whose report has no date."""
    if drive.undated:
        return ""
    if history.dated:
        time = time // DAY * DAY
    return f" on {history.format_time(time)}"
