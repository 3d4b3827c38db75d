"""The ceiling: LightGBM on rich features, and a user's own estimator on the same ones."""

import inspect
from typing import Any

import numpy as np
from lightgbm import LGBMClassifier
from numpy.typing import NDArray
from sklearn.base import clone

from ranksum.durations import DAY
from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, Matrix, compress
from ranksum.methods.learner import Learner, Samples, failing_rows
from ranksum.methods.method import Setting, need_failures
from ranksum.smart.attributes import may_count_errors

SPANS = (1, 2, 5, 10, 30)
# A warning is needed once, so a failure's readings count for less the further they are from it.
_HALF_LIFE = 3 * DAY
_WORST, _GOOD_WEIGHT = 3, 3


def repeatable(seed: int) -> dict[str, Any]:
    """LightGBM's settings for the same model on any number of cores."""
    return {
        "random_state": seed,
        "n_jobs": 1,
        "deterministic": True,
        "force_row_wise": True,
        "verbose": -1,
    }


def rich_features(names: list[str]) -> Features:
    """Each level, its growth over each span, how often it grew, and the totals of all of those."""

    def make(past: Matrix) -> Matrix:
        growth = (past[:, :, :-1] - past[:, :, 1:]).clip(0)
        amounts, times = np.cumsum(growth, axis=2), np.cumsum(growth > 0, axis=2)
        parts = [
            compress(past[:, :, 0]),
            *(compress(amounts[:, :, span - 1]) for span in SPANS),
            *(times[:, :, span - 1] for span in SPANS[2:]),
        ]
        return np.hstack([np.c_[part, part.sum(axis=1)] for part in parts])

    kinds = ["level", *(f"growth in {s}" for s in SPANS), *(f"bursts in {s}" for s in SPANS[2:])]
    titles = [f"{name} {kind}" for kind in kinds for name in (*names, "all")]
    return Features(names, range(max(SPANS) + 1), titles, make)


class Boosted(Learner):
    """Trained twice. A drive is judged by its worst reading, so round two sees only those."""

    def fit(self, fleet: Fleet) -> None:
        rows, samples = self.prepare(fleet)
        names = self.features.attributes
        # More errors never make a drive safer.
        rising = [int(may_count_errors(name)) for name in names]
        self.estimator = LGBMClassifier(
            n_estimators=300,
            learning_rate=0.03,
            num_leaves=4,
            min_child_samples=20,
            colsample_bytree=0.3,
            reg_lambda=5,
            extra_trees=True,
            monotone_constraints=[*rising, min(rising)]
            * (len(self.features.names) // (len(names) + 1)),
            **repeatable(self.setting.seed),
        )
        self.train(samples)
        drives = fleet.drives_of(rows)
        order = np.lexsort((-self.predict(samples.features), drives))
        worst = order[
            np.arange(len(order)) - np.searchsorted(drives[order], drives[order]) < _WORST
        ]
        failing = samples.failing[worst]
        weights = np.where(failing, 1, _GOOD_WEIGHT) / np.bincount(drives[worst])[drives[worst]]
        self.train(Samples(samples.features[worst], failing, weights))

    def prepare(self, fleet: Fleet) -> tuple[NDArray[np.int64], Samples]:
        need_failures(fleet)
        self.features = rich_features(self.attributes(fleet))
        good, failing = (
            self.good_rows(fleet, sampled=False)[0],
            failing_rows(fleet, self.setting.horizon * DAY),
        )
        rows = np.concatenate([good, failing])
        weights = np.r_[np.ones(len(good)), 0.5 ** (fleet.time_left[failing] / _HALF_LIFE)]
        return rows, Samples(
            self.features.at(fleet, rows), np.arange(len(rows)) >= len(good), weights
        )

    def predict(self, features: Matrix) -> Any:
        return self.estimator.booster_.predict(features, raw_score=True)


class OwnEstimator(Boosted):
    """Any scikit-learn classifier or pipeline. It is cloned, so the user's stays unfitted."""

    def __init__(self, setting: Setting, estimator: Any) -> None:
        super().__init__(setting)
        self.estimator = clone(estimator)

    def fit(self, fleet: Fleet) -> None:
        _, samples = self.prepare(fleet)
        if "sample_weight" in inspect.signature(self.estimator.fit).parameters:
            self.train(samples)
        else:
            heavy = samples.weights >= 0.25
            self.estimator.fit(samples.features[heavy], samples.failing[heavy].astype(int))

    def predict(self, features: Matrix) -> Any:
        return Learner.predict(self, features)
