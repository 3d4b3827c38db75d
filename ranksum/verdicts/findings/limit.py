"""Whether a drive has passed the profile's limit or is on its way there, when, and why."""

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_duration
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.explain import explain
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.scores import Scores, scores_in_watch_band
from ranksum.verdicts.verdict import KEEP_IT_BACKED_UP, LIMIT, Finding


def high_risk(facts: Facts) -> list[Finding]:
    """Find a drive that is under the limit, but whose score is in a band that fails often."""
    drive = facts.drive
    if any(each.code == "limit" and each.status == "warning" for each in facts.found):
        return []
    scores = facts.survey.scores
    watched = scores_in_watch_band(drive, scores) if scores.covers(drive) else None
    if watched is None:
        return []
    causes = explain(watched.profile, watched.history.one_drive(drive.number))
    reasons = ["it is under the limit, but drives like it fail more often than most", *causes]
    return [Finding("ok", reason, watch=True, advice=(KEEP_IT_BACKED_UP,)) for reason in reasons]


def over_limit(facts: Facts) -> list[Finding]:
    """A warning lasts a horizon from the last reading over the limit. Then it is a note."""
    drive = facts.drive
    scores = facts.survey.scores
    horizon = facts.survey.horizon
    if not scores.ever_over_limit[drive.number] or not scores.covers(drive):
        return []
    history = scores.history.one_drive(drive.number)
    rows = drive.rows(scores.history)
    is_over = scores.over_limit[rows]
    times_over = history.time[is_over]
    recent = is_over & (history.time_left <= horizon)
    if not recent.any():
        when = _on_day(times_over[-1], drive, history)
        reason = f"it was over the limit{when}, but not in the {format_duration(horizon)} since"
        return [Finding("ok", reason)]

    since = _start_of_warning(times_over, horizon)
    statistic = scores.statistic[rows][recent]
    worst_row = int(np.flatnonzero(recent)[statistic == statistic.max()][-1])
    worst_time = int(history.time[worst_row])
    causes = explain(scores.profile, scores.history.one_drive(drive.number, worst_row + 1))
    if causes and worst_time != history.time[-1] and not drive.undated:
        causes[0] = f"at its worst,{_on_day(worst_time, drive, history)}: {causes[0]}"
    when = _on_day(since, drive, history)
    if len(history.time) == 1:
        reasons = causes or ["its counts are over the limit"]
    elif since == history.time[0]:
        reasons = [f"it was over the limit from its first reading{when}", *causes]
    else:
        reasons = [f"it passed the limit{when}", *causes]
    extent = _counted_errors(scores, history, recent)
    return [Finding("warning", reason, since, topic=LIMIT, extent=extent) for reason in reasons]


def _counted_errors(
    scores: Scores, history: Fleet, over_limit: NDArray[np.bool_]
) -> tuple[float, ...]:
    """For each attribute, all that it has counted up to the last reading that is `over_limit`.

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
    """Of the latest warning. Readings over the limit are one warning until a horizon parts them."""
    gaps = np.diff(times_over, prepend=-np.inf)
    return int(times_over[gaps > horizon][-1])


def _on_day(time: int, drive: Drive, history: Fleet) -> str:
    """Such as ` on 2025-03-13`, or nothing for a drive whose report has no date."""
    if drive.undated:
        return ""
    if history.dated:
        time = time // DAY * DAY
    return f" on {history.format_time(time)}"
