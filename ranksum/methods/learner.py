"""What the learned methods share: choosing samples to train on, and scoring with an estimator."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, History, Mask, Matrix, Rows, spread_out
from ranksum.methods.method import Method
from ranksum.methods.sizes import numbers_in

GOOD_SAMPLES = 3  # from each good drive, in both Li et al. and Xu et al.
_GOOD_ROWS_MAX = 100_000

# A model with scikit-learn's interface, for which that library publishes no types.
Estimator = Any


class WeightedRows(NamedTuple):
    rows: Rows
    weights: Matrix  # how many rows each stands for


@dataclass(frozen=True)
class Samples:
    features: Matrix
    failing: Mask
    weights: Matrix

    def distinct(self) -> "Samples":
        """Equal samples as one heavier one. Most good samples are all zeros."""
        labelled = np.column_stack([self.features, self.failing])
        table, which = np.unique(labelled, axis=0, return_inverse=True)
        weights = np.bincount(which.ravel(), self.weights).astype(float)
        return Samples(features=table[:, :-1], failing=table[:, -1] > 0, weights=weights)


class Learner(Method):
    features: Features
    estimator: Estimator

    def attributes(self, fleet: Fleet) -> list[str]:
        names = [name for name, _ in self.setting.watched(fleet)]
        return list(dict.fromkeys(names))

    def uses(self, step: str) -> bool:
        return step not in self.setting.without

    def sampled_good_rows(self, fleet: Fleet) -> WeightedRows:
        """A few readings of each good drive."""
        rng = np.random.default_rng(self.setting.seed)
        drives = np.repeat(np.flatnonzero(~fleet.failed), GOOD_SAMPLES)
        rows = fleet.starts[drives] + rng.integers(fleet.lengths[drives])
        return WeightedRows(rows, np.ones(len(drives)))

    def unsettled_good_rows(self, history: History) -> WeightedRows:
        """Readings that between them stand for every reading of the good drives."""
        fleet = history.fleet
        rng = np.random.default_rng(self.setting.seed)
        rows = self.features.unsettled(history)
        stands_for = np.diff(rows, append=len(fleet.time))
        good = np.flatnonzero(~fleet.failed[fleet.drives_of(rows)])
        kept = np.sort(rng.permutation(good)[:_GOOD_ROWS_MAX])
        return WeightedRows(rows[kept], stands_for[kept] * len(good) / len(kept))

    def samples(self, history: History, failing: Rows) -> Samples:
        """Those of the good drives, and then those of the `failing` readings."""
        if self.uses("sampling"):
            good = self.sampled_good_rows(history.fleet)
        else:
            good = self.unsettled_good_rows(history)
        rows = np.concatenate([good.rows, failing])
        return Samples(
            features=self.features.at(history, rows),
            failing=np.arange(len(rows)) >= len(good.rows),
            weights=np.concatenate([good.weights, np.ones(len(failing))]),
        )

    def train(self, samples: Samples) -> None:
        from sklearn.exceptions import ConvergenceWarning

        labels = samples.failing.astype(int)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self.estimator.fit(samples.features, labels, sample_weight=samples.weights)

    def predict(self, features: Matrix) -> Matrix:
        # Margins keep their order where probabilities have rounded to 1.
        if hasattr(self.estimator, "decision_function"):
            return np.asarray(self.estimator.decision_function(features))
        if hasattr(self.estimator, "predict_proba"):
            return np.asarray(self.estimator.predict_proba(features)[:, 1])
        return np.asarray(self.estimator.predict(features))

    def score(self, fleet: Fleet) -> Matrix:
        history = History(fleet)
        rows = self.features.unsettled(history)
        return spread_out(self.features.at(history, rows, self.predict), rows, fleet)

    def size(self) -> int | None:
        return numbers_in(self.estimator)


def predict_distinct(predict: Callable[[Matrix], Matrix], features: Matrix) -> Matrix:
    """`predict(features)`, with rows that are equal worked out only once."""
    distinct, which = np.unique(features, axis=0, return_inverse=True)
    return predict(distinct)[which.ravel()]


def failing_rows(fleet: Fleet, seconds: float = np.inf, readings: float = np.inf) -> Rows:
    """The readings of failed drives that are within both bounds of the end. The last always is."""
    found = []
    for drive in np.flatnonzero(fleet.failed):
        rows = np.arange(fleet.starts[drive], fleet.starts[drive + 1])
        seconds_left = fleet.time[rows[-1]] - fleet.time[rows]
        readings_left = rows[-1] - rows
        found.append(rows[(seconds_left <= seconds) & (readings_left < readings)])
    return np.concatenate(found)
