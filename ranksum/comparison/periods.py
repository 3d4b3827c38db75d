"""A target for the tested period, met on a training period of another length."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.target import Target
from ranksum.durations import YEAR
from ranksum.evaluation.splits import Split
from ranksum.fleet.fleet import Fleet

_FAR_MAX = 99.0


@dataclass(frozen=True)
class Projection:
    """The false alarms that the training drives would give over the tested period."""

    # For 0, 1, 2... alarms in training: the most that this limit or any higher one would give.
    alarms: NDArray[np.float64]
    drives: int
    stretch: float  # the tested period over the training period
    tested_seconds: float

    def allowance(self, target: Target) -> int:
        """The most alarms in training that meet the target, or 0 if even none would not."""
        fitting = int(np.searchsorted(self.alarms, self._budget(target), side="right"))
        return max(fitting - 1, 0)

    def can_show(self, target: Target) -> bool:
        """Whether even one new alarm in training is within the target."""
        return target.far == 0 or self.stretch <= self._budget(target)

    def _budget(self, target: Target) -> float:
        periods = self.tested_seconds / YEAR if target.per == "year" else 1
        return round(target.far / 100 * self.drives * periods, 9)


def project(good: Fleet, scores: NDArray[Any], split: Split) -> Projection:
    """New alarms grow with the time watched, and those that stand from the start do not.

    The tested period starts with the alarms that stand when training ends.
    """
    peaks = good.peaks(scores)
    limits = np.sort(peaks)[::-1]
    new = _count_over(peaks, limits) - _count_over(scores[good.starts[:-1]], limits)
    last_rows = good.starts[1:] - 1
    still_there = good.time[last_rows] > good.span.last - good.interval
    standing = _count_over(scores[last_rows[still_there]], limits)
    stretch = split.tested_seconds / split.trained_seconds
    alarms = np.maximum.accumulate(standing + stretch * new)
    return Projection(alarms, good.drive_count, stretch, split.tested_seconds)


def target_to_fit(target: Target, split: Split) -> Target:
    """What a method should tune itself for. Its limit is set afterwards, by `project`."""
    if split.since is None or target.per == "year" or split.train.failed.all():
        return target
    far = target.far * split.trained_seconds / split.tested_seconds
    return replace(target, far=min(far, _FAR_MAX))


def _count_over(scores: NDArray[Any], limits: NDArray[Any]) -> NDArray[np.int64]:
    return len(scores) - np.searchsorted(np.sort(scores), limits, side="right")
