"""The ceiling: LightGBM on rich features, and a user's own estimator on the same ones."""

import inspect
from typing import NamedTuple, TypedDict

import numpy as np
from lightgbm import LGBMClassifier
from sklearn.base import clone

from ranksum.durations import DAY
from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, History, Matrix, Rows, compress
from ranksum.methods.learner import Estimator, Learner, Samples, failing_rows
from ranksum.methods.method import Setting, need_failures
from ranksum.smart.attributes import may_count_errors

GROWTH_SPANS = (1, 2, 5, 10, 30)  # in readings
BURST_SPANS = (5, 10, 30)
# A warning is needed once, so a failure's readings count for less the further they are from it.
_HALF_LIFE = 3 * DAY
_WORST_READINGS = 3  # of each drive, for round two
_GOOD_WEIGHT = 3
_LEAST_WEIGHT = 0.25  # of the samples given to an estimator that takes no weights


class Repeatable(TypedDict):
    random_state: int
    n_jobs: int
    deterministic: bool
    force_row_wise: bool
    verbose: int


class _Training(NamedTuple):
    samples: Samples
    drives: Rows  # the drive of each sample


def repeatable(seed: int) -> Repeatable:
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
        amounts = np.cumsum(growth, axis=2)
        bursts = np.cumsum(growth > 0, axis=2, dtype=np.float64)
        parts = [compress(past[:, :, 0])]
        parts += [compress(amounts[:, :, span - 1]) for span in GROWTH_SPANS]
        parts += [bursts[:, :, span - 1] for span in BURST_SPANS]
        return np.hstack([np.column_stack([part, part.sum(axis=1)]) for part in parts])

    kinds = ["level"]
    kinds += [f"growth in {span}" for span in GROWTH_SPANS]
    kinds += [f"bursts in {span}" for span in BURST_SPANS]
    titles = [f"{name} {kind}" for kind in kinds for name in (*names, "all")]
    return Features(names, range(max(GROWTH_SPANS) + 1), titles, make)


class _RichLearner(Learner):
    def prepare(self, fleet: Fleet) -> _Training:
        need_failures(fleet)
        self.features = rich_features(self.attributes(fleet))
        history = History(fleet)
        good = self.unsettled_good_rows(history).rows
        failing = failing_rows(fleet, self.setting.horizon * DAY)
        rows = np.concatenate([good, failing])
        last = history.last_rows[fleet.drives_of(failing)]
        nearness = 0.5 ** ((fleet.time[last] - fleet.time[failing]) / _HALF_LIFE)
        samples = Samples(
            features=self.features.at(history, rows),
            failing=np.arange(len(rows)) >= len(good),
            weights=np.concatenate([np.ones(len(good)), nearness]),
        )
        return _Training(samples, fleet.drives_of(rows))


class Boosted(_RichLearner):
    """Trained twice. A drive is judged by its worst reading, so round two sees only those."""

    def fit(self, fleet: Fleet) -> None:
        training = self.prepare(fleet)
        self.estimator = LGBMClassifier(
            n_estimators=300,
            learning_rate=0.03,
            num_leaves=4,
            min_child_samples=20,
            colsample_bytree=0.3,
            reg_lambda=5,
            extra_trees=True,
            monotone_constraints=self._rising_features(),
            **repeatable(self.setting.seed),
        )
        self.train(training.samples)
        self.train(self._worst_samples(training))

    def predict(self, features: Matrix) -> Matrix:
        return np.asarray(self.estimator.booster_.predict(features, raw_score=True))

    def _rising_features(self) -> list[int]:
        """1 for each feature that counts errors, since more of those never make a drive safer."""
        of_attributes = [int(may_count_errors(name)) for name in self.features.attributes]
        of_total = min(of_attributes)
        of_one_kind = [*of_attributes, of_total]
        kinds = len(self.features.names) // len(of_one_kind)
        return of_one_kind * kinds

    def _worst_samples(self, training: _Training) -> Samples:
        """Each drive's highest scores, which share that drive's weight."""
        samples, drives = training
        order = np.lexsort((-self.predict(samples.features), drives))
        place_in_drive = np.arange(len(order)) - np.searchsorted(drives[order], drives[order])
        worst = order[place_in_drive < _WORST_READINGS]
        failing = samples.failing[worst]
        sharing = np.bincount(drives[worst])[drives[worst]]
        weights = np.where(failing, 1, _GOOD_WEIGHT) / sharing
        return Samples(samples.features[worst], failing, weights)


class OwnEstimator(_RichLearner):
    """Any scikit-learn classifier or pipeline. It is cloned, so the user's stays unfitted."""

    def __init__(self, setting: Setting, estimator: Estimator) -> None:
        super().__init__(setting)
        self.estimator = clone(estimator)

    def fit(self, fleet: Fleet) -> None:
        samples = self.prepare(fleet).samples
        if "sample_weight" in inspect.signature(self.estimator.fit).parameters:
            self.train(samples)
        else:
            heavy = samples.weights >= _LEAST_WEIGHT
            self.estimator.fit(samples.features[heavy], samples.failing[heavy].astype(int))
