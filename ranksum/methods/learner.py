"""What the learned methods share: choosing samples to train on, and scoring with an estimator."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, Matrix, spread_out
from ranksum.methods.method import Method

GOOD_SAMPLES = 3  # from each good drive, in both Li et al. and Xu et al.
_GOOD_ROWS_MAX = 100_000


@dataclass(frozen=True)
class Samples:
    features: Matrix
    failing: NDArray[np.bool_]
    weights: Matrix

    def distinct(self) -> "Samples":
        """Equal samples as one heavier one. Most good samples are all zeros."""
        table, which = np.unique(np.c_[self.features, self.failing], axis=0, return_inverse=True)
        return Samples(
            table[:, :-1], table[:, -1] > 0, np.bincount(which.ravel(), self.weights).astype(float)
        )


class Learner(Method):
    features: Features
    estimator: Any

    def attributes(self, fleet: Fleet) -> list[str]:
        return list(dict(self.setting.watched(fleet)))

    def uses(self, step: str) -> bool:
        return step not in self.setting.without

    def good_rows(self, fleet: Fleet, sampled: bool) -> tuple[NDArray[np.int64], Matrix]:
        """A few readings of each good drive or else all of them, with the weight of each."""
        rng = np.random.default_rng(self.setting.seed)
        if sampled:
            drives = np.repeat(np.flatnonzero(~fleet.failed), GOOD_SAMPLES)
            return fleet.starts[drives] + rng.integers(fleet.lengths[drives]), np.ones(len(drives))
        rows = self.features.unsettled(fleet)
        stands_for = np.diff(rows, append=len(fleet.time))
        good = np.flatnonzero(~fleet.failed[fleet.drives_of(rows)])
        kept = np.sort(rng.permutation(good)[:_GOOD_ROWS_MAX])
        return rows[kept], stands_for[kept] * len(good) / len(kept)

    def samples(self, fleet: Fleet, failing_rows: NDArray[np.int64], sampled: bool) -> Samples:
        good, weights = self.good_rows(fleet, sampled)
        rows = np.concatenate([good, failing_rows])
        failing = np.arange(len(rows)) >= len(good)
        return Samples(
            self.features.at(fleet, rows), failing, np.r_[weights, np.ones(len(failing_rows))]
        )

    def train(self, samples: Samples) -> None:
        from sklearn.exceptions import ConvergenceWarning

        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            self.estimator.fit(
                samples.features, samples.failing.astype(int), sample_weight=samples.weights
            )

    def predict(self, features: Matrix) -> Any:
        # Margins keep their order where probabilities have rounded to 1.
        if hasattr(self.estimator, "decision_function"):
            return self.estimator.decision_function(features)
        if hasattr(self.estimator, "predict_proba"):
            return self.estimator.predict_proba(features)[:, 1]
        return self.estimator.predict(features)

    def score(self, fleet: Fleet) -> NDArray[Any]:
        rows = self.features.unsettled(fleet)
        return spread_out(self.features.at(fleet, rows, self.predict), rows, fleet)

    def size(self) -> int | None:
        return numbers_in(self.estimator)


def failing_rows(
    fleet: Fleet, seconds: float = np.inf, readings: float = np.inf
) -> NDArray[np.int64]:
    """The readings of failed drives that are within both bounds of the end. The last always is."""
    found = []
    for drive in np.flatnonzero(fleet.failed):
        rows = np.arange(*fleet.starts[drive : drive + 2])
        left = fleet.time[rows[-1]] - fleet.time[rows]
        found.append(rows[(left <= seconds) & (rows[-1] - rows < readings)])
    return np.concatenate(found)


def numbers_in(estimator: Any) -> int | None:
    """A tree's node counts as two: a feature and a threshold, or a leaf's place and value."""
    if hasattr(estimator, "tree_"):
        return 2 * int(estimator.tree_.node_count)
    if hasattr(estimator, "booster_"):
        return sum(4 * t["num_leaves"] - 2 for t in estimator.booster_.dump_model()["tree_info"])
    if hasattr(estimator, "estimators_"):
        return (
            sum(numbers_in(part) or 0 for part in np.ravel(np.array(estimator.estimators_, object)))
            or None
        )
    for names in (("coefs_", "intercepts_"), ("coef_", "intercept_"), ("theta_", "var_")):
        if all(hasattr(estimator, name) for name in names):
            return sum(
                np.size(part)
                for found in (getattr(estimator, name) for name in names)
                for part in (found if isinstance(found, list) else [found])
            )
    return None
