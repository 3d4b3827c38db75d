"""Whether a drive has passed the profile's limit, when, and why."""

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_duration
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.explain import explain
from ranksum.verdicts.scores import Scores
from ranksum.verdicts.verdict import Finding


def limit_findings(drive: Drive, scores: Scores, horizon: float) -> list[Finding]:
    """A warning lasts `horizon` seconds from the last reading over the limit. Then it is a note."""
    if not scores.ever_over_limit[drive.number]:
        return []
    history = scores.history.one_drive(drive.number)
    rows = scores.rows(drive)
    over_limit = scores.over_limit[rows]
    times_over = history.time[over_limit]
    recent = over_limit & (history.time_left <= horizon)
    if not recent.any():
        when = _on_day(times_over[-1], drive, history)
        reason = f"it was over the limit{when}, but not in the {format_duration(horizon)} since"
        return [Finding("ok", reason)]

    since = _start_of_warning(times_over, horizon)
    worst_time = int(history.time[recent][scores.statistic[rows][recent].argmax()])
    causes = explain(scores.profile, history.keep(history.time <= worst_time))
    if causes and worst_time != since and not drive.undated:
        causes[0] = f"at its worst,{_on_day(worst_time, drive, history)}, {causes[0]}"
    reasons = [f"it passed the limit{_on_day(since, drive, history)}", *causes]
    return [Finding("warning", reason, since) for reason in reasons]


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
