"""The one calibration and evaluation that every method goes through."""

import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import lowest_limit
from ranksum.errors import InputError
from ranksum.evaluation.outcomes import Outcomes, judge, judged_peaks
from ranksum.evaluation.splits import Split
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Method, Setting

CURVE_TARGETS = (
    0,
    0.02,
    0.03,
    0.05,
    0.07,
    0.1,
    0.15,
    0.2,
    0.3,
    0.4,
    0.5,
    0.7,
    1,
    1.5,
    2,
    3,
    4,
    6,
    10,
    20,
    50,
)


@dataclass(frozen=True)
class Trial:
    """One method on one split."""

    outcomes: Outcomes
    limit: float
    peaks: NDArray[np.float64]  # each test drive's
    curve: NDArray[np.int64]  # false alarms and detections, for each of CURVE_TARGETS
    seconds: float


def run_trial(method: Method, split: Split, setting: Setting) -> Trial:
    if split.train.failed.all():
        raise InputError("there are no good drives on the training side to set a limit on.")
    fitting, limiting = split.learning_parts if method.learned else (split.train, split.good)
    judged, rows = split.judged
    started = time.perf_counter()
    method.fit(fitting)
    limit, limits = 0.0, []
    if not method.fixed:
        good_peaks = limiting.peaks(checked_scores(method, limiting))
        targets = [setting.target, *(replace(setting.target, far=far) for far in CURVE_TARGETS)]
        sets = [(good_peaks, limiting)]
        if method.unseen is not None:
            sets.append((good_peaks[method.unseen], limiting.select(method.unseen)))
        limit, *limits = (
            max(lowest_limit(peaks, target.allowance(drives)) for peaks, drives in sets)
            for target in targets
        )
    scores = checked_scores(method, split.unlabelled_test)[rows]
    seconds = time.perf_counter() - started
    peaks = judged_peaks(judged, scores, setting.horizon).astype(np.float64)
    over = peaks > np.array(limits)[:, None]
    curve = np.stack([over[:, ~judged.failed].sum(axis=1), over[:, judged.failed].sum(axis=1)], 1)
    return Trial(judge(judged, scores > limit, setting.horizon), limit, peaks, curve, seconds)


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
