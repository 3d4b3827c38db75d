"""Work out how many good drives a limit may warn when the target counts only new alarms.

A drive that is over the limit at its first reading belongs to the backlog. It raises no new alarm,
and its time is not at risk.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.target import Target
from ranksum.durations import DAY, YEAR
from ranksum.fleet.fleet import Drives, Fleet

# Of the drives that passed a limit in the last 30 days of a stretch of Backblaze's fleets, and
# looked good at its end, a quarter failed in the next 30.
_LATE_SECONDS = 30 * DAY
_LATE_ALARM_WEIGHT = 0.75

Scorer = Callable[[Fleet], NDArray[Any]]  # it gives a score for each reading


class GoodScores(NamedTuple):
    """The good drives' scores, with a row for each drive and a column for each limit."""

    first: NDArray[Any]  # at its first reading
    early_peak: NDArray[Any]  # before the data's last 30 days
    peak: NDArray[Any]
    seconds: NDArray[np.int64]  # how long it was watched


def good_scores(good: Drives, scorers: Sequence[Scorer]) -> GoodScores:
    """Return the good drives' first and peak scores. `scorers` has one function for each limit."""
    late_from = good.span.last - _LATE_SECONDS if good.dated else np.inf

    def summarize(part: Fleet) -> NDArray[Any]:
        is_early = part.time <= late_from
        columns = []
        for scorer in scorers:
            scores = scorer(part)
            first = scores[part.starts[:-1]]
            early_peak = np.maximum(first, part.peaks(np.where(is_early, scores, scores.min())))
            columns.append([first, early_peak, part.peaks(scores)])
        return np.transpose(columns, (2, 1, 0))

    table = good.per_drive(summarize)
    return GoodScores(table[:, 0], table[:, 1], table[:, 2], good.observed)


def allowance(target: Target, scores: GoodScores) -> int:
    """Return how many good drives may be warned, the backlog included.

    The rate need not fall as the limit rises: a low limit can turn new alarms into backlog. So the
    limit comes down from the top, and stops at the first step that misses the target.
    """
    first, early_peak, peak = (_highest_ranks(each, scores) for each in scores[:3])
    limits = np.union1d(first, peak)[::-1]
    backlog = count_over(first, limits)
    warned = count_over(peak, limits)
    fits = _counts_meet_target(
        target,
        alarms=warned - backlog,
        late_alarms=warned - count_over(early_peak, limits),
        drives=len(peak) - backlog,
        seconds=scores.seconds.sum() - _sum_of_highest(scores.seconds, first)[backlog],
        limit_count=scores.peak.shape[1],
    )
    # The chosen limit is always equal to some drive's peak.
    return int(warned[np.logical_and.accumulate(fits) & np.isin(limits, peak)].max(initial=0))


def meets_target(target: Target, scores: GoodScores, limits: Sequence[float]) -> bool:
    """Return whether these limits, of which any can warn, meet the target."""
    backlog, early, warned = ((each > limits).any(axis=1) for each in scores[:3])
    fits = _counts_meet_target(
        target,
        alarms=warned.sum() - backlog.sum(),
        late_alarms=warned.sum() - early.sum(),
        drives=(~backlog).sum(),
        seconds=scores.seconds[~backlog].sum(),
        limit_count=len(limits),
    )
    return bool(fits)


def alarms_by_limit(
    peaks: NDArray[Any], backlog_scores: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """Return each limit, highest first, and the most false alarms that it or a higher one gives.

    `backlog_scores` are the good drives' first scores. Pass an empty array to count the backlog as
    false alarms too.
    """
    limits = np.unique(peaks)[::-1]
    alarms = count_over(peaks, limits) - count_over(backlog_scores, limits)
    return limits, np.maximum.accumulate(alarms)


def count_over(scores: NDArray[Any], limits: NDArray[Any]) -> NDArray[np.int64]:
    """Return how many of the scores are over each limit."""
    return len(scores) - np.searchsorted(np.sort(scores), limits, side="right")


def _highest_ranks(scores: NDArray[Any], among: GoodScores) -> NDArray[np.int64]:
    """Return each drive's highest rank, in any column, among the first and the peak scores."""
    ordered = np.sort(np.concatenate([among.first, among.peak]), axis=0)
    ranks: NDArray[np.int64] = np.max(list(map(np.searchsorted, ordered.T, scores.T)), axis=0)
    return ranks


def _sum_of_highest(values: NDArray[np.int64], scores: NDArray[Any]) -> NDArray[np.int64]:
    """Return the sum of the values of the 0, 1, 2... drives with the highest scores."""
    return np.append(0, np.cumsum(values[np.argsort(scores)[::-1]]))


def _counts_meet_target(
    target: Target, *, alarms: Any, late_alarms: Any, drives: Any, seconds: Any, limit_count: int
) -> NDArray[np.bool_]:
    """Return whether the new alarms meet the target. The counts may be numbers or arrays."""
    from scipy.special import betaincinv

    allowed = np.round(target.far / 100 * seconds / YEAR, 9)
    counted = alarms
    if target.confidence is not None:
        # Each limit equals a good drive's score, so each after the first counts as one more alarm.
        alarms = alarms + limit_count - 1
        others = np.maximum(drives - alarms, 1)
        counted = drives * betaincinv(alarms + 1, others, target.confidence / 100)
    elif target.has_failures:
        counted = alarms - (1 - _LATE_ALARM_WEIGHT) * late_alarms
    # If too few drives are at risk to allow even one alarm, having none proves nothing.
    fits: NDArray[np.bool_] = (counted <= allowed) & ((allowed >= 1) | (target.far == 0))
    return fits
