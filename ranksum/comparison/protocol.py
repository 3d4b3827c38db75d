"""The one calibration and evaluation that every method goes through."""

import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import lowest_limit
from ranksum.calibration.target import Target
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


def run_fold(method: Method, split: Split, setting: Setting) -> FoldResult:
    if split.train.failed.all():
        raise InputError("there are no good drives on the training side to set a limit on.")
    fitting = split.to_fit if method.learned else split.train
    limiting = split.to_limit if method.learned else split.good
    judged = split.judged
    started = time.perf_counter()
    with held_notices() as notices:
        method.fit(fitting)
    if method.fixed:
        limits = [0.0]
    else:
        curve_targets = [replace(setting.target, far=far) for far in CURVE_TARGETS]
        limits = _limits(method, limiting, [setting.target, *curve_targets])
    scores = checked_scores(method, split.unlabelled_test)[split.judged_rows]
    seconds = time.perf_counter() - started
    peaks = judged_peaks(judged, scores, setting.horizon).astype(np.float64)
    over = peaks > np.array(limits[1:])[:, None]
    return FoldResult(
        outcomes=judge(judged, scores > limits[0], setting.horizon),
        limit=limits[0],
        peaks=peaks,
        curve_false_alarms=over[:, ~judged.failed].sum(axis=1),
        curve_detected=over[:, judged.failed].sum(axis=1),
        notices=notices,
        seconds=seconds,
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


def _limits(method: Method, good: Fleet, targets: list[Target]) -> list[float]:
    """For each target, the lowest limit that meets it on these drives."""
    peak_sets = [good.peaks(checked_scores(method, good))]
    if method.unseen_peaks is not None:
        peak_sets.append(method.unseen_peaks)
    return [
        max(lowest_limit(peaks, target.allowance(good)) for peaks in peak_sets)
        for target in targets
    ]
