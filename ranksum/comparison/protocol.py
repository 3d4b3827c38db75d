"""The one calibration and evaluation that every method goes through."""

import time
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import lowest_limit
from ranksum.calibration.target import Target
from ranksum.comparison.periods import project
from ranksum.errors import InputError
from ranksum.evaluation.outcomes import Outcomes, judge, judged_peaks
from ranksum.evaluation.splits import Split
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Method, Setting
from ranksum.notices import held_notices

CURVE_TARGETS = (
    *(0, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7),
    *(1, 1.5, 2, 3, 4, 6, 10, 20, 50),
)


@dataclass(frozen=True)
class FoldResult:
    """One method on one split."""

    outcomes: Outcomes
    limit: float
    peaks: NDArray[np.float64]  # each test drive's
    curve_false_alarms: NDArray[np.int64]  # for each of CURVE_TARGETS, unless it is a fixed rule
    curve_detected: NDArray[np.int64]
    notices: list[str]  # that its fit gave
    seconds: float
    impassable: bool  # whether no score passes the limit, on either side of the split
    training_too_short: bool  # whether one new alarm in training would be over the target


class _Limits(NamedTuple):
    values: list[float]  # for the target, and then for each of CURVE_TARGETS
    alarms_allowed: int = 0  # in training, at the target
    training_too_short: bool = False


def run_fold(method: Method, split: Split, setting: Setting) -> FoldResult:
    if split.train.failed.all():
        raise InputError("there are no good drives on the training side to set a limit on.")
    fitting = split.to_fit if method.learned else split.train
    limiting = split.to_limit if method.learned else split.good
    judged = split.judged
    started = time.perf_counter()
    with held_notices() as notices:
        method.fit(fitting)
    limits = _Limits([0.0]) if method.fixed else _limits(method, limiting, split, setting.target)
    limit, *curve_limits = limits.values
    scores = checked_scores(method, split.unlabelled_test)[split.judged_rows]
    seconds = time.perf_counter() - started
    peaks = judged_peaks(judged, scores, setting.horizon).astype(np.float64)
    over = peaks > np.array(curve_limits)[:, None]
    exceeded = scores > limit
    silent = not method.fixed and not exceeded.any()
    return FoldResult(
        outcomes=judge(judged, exceeded, setting.horizon),
        limit=limit,
        peaks=peaks,
        curve_false_alarms=over[:, ~judged.failed].sum(axis=1),
        curve_detected=over[:, judged.failed].sum(axis=1),
        notices=notices,
        seconds=seconds,
        impassable=silent and _is_impassable(method, split, limits),
        training_too_short=limits.training_too_short,
    )


def checked_scores(method: Method, fleet: Fleet) -> NDArray[Any]:
    scores = np.asarray(method.score(fleet))
    if scores.shape != fleet.time.shape or scores.dtype.kind not in "biuf":
        raise InputError(
            f"its scores have the shape {scores.shape} and type {scores.dtype}. It must give one "
            f"number for each of the {len(fleet.time):,} readings."
        )
    if not np.isfinite(scores).all():
        raise InputError("some of its scores are NaN or infinite.")
    return scores


def _limits(method: Method, good: Fleet, split: Split, target: Target) -> _Limits:
    """For each target, the lowest limit that meets it on these drives."""
    targets = [target, *(replace(target, far=far) for far in CURVE_TARGETS)]
    scores = checked_scores(method, good)
    if split.since is None:
        allowances = [each.allowance(good) for each in targets]
        too_short = False
    else:
        projection = project(good, scores, split)
        allowances = [projection.allowance(each) for each in targets]
        too_short = not projection.can_show(target)
    peak_sets = [good.peaks(scores)]
    if method.unseen_peaks is not None:
        peak_sets.append(method.unseen_peaks)
    values = [max(lowest_limit(peaks, allowed) for peaks in peak_sets) for allowed in allowances]
    return _Limits(values, allowances[0], too_short)


def _is_impassable(method: Method, split: Split, limits: _Limits) -> bool:
    """Whether a limit that no test drive passed is the highest score in training too."""
    if not limits.alarms_allowed and not split.train.failed.any():
        # No training drive was meant to pass it, so their silence shows nothing.
        return False
    return not (checked_scores(method, split.train) > limits.values[0]).any()
