"""Train LightGBM, or a user's own estimator, on the levels, growth and bursts of attributes."""

import inspect
from dataclasses import replace
from typing import Any

import numpy as np
from lightgbm import LGBMClassifier
from sklearn.base import clone

from ranksum.durations import DAY
from ranksum.methods.history import Features, History, Matrix, compress
from ranksum.methods.learner import Estimator, Learner
from ranksum.methods.method import Setting
from ranksum.methods.samples import Samples, WeightedRows, all_good_rows, failing_rows, samples_at
from ranksum.smart.attributes import may_count_errors

GROWTH_SPANS = (1, 2, 5, 10, 30)  # in readings
BURST_SPANS = (5, 10, 30)
# A warning is needed once, so a failure's readings count for less the further they are from it.
_HALF_LIFE = 3 * DAY
_LEAST_WEIGHT = 0.25  # lighter samples are dropped if the estimator takes no weights


def deterministic_settings(seed: int) -> dict[str, Any]:
    """Return the settings with which LightGBM fits the same model on any number of cores."""
    return {
        "random_state": seed,
        "n_jobs": 1,
        "deterministic": True,
        "force_row_wise": True,
        "verbose": -1,
    }


def rich_features(names: list[str]) -> Features:
    """Return features for each attribute's level, growth and bursts, and for their totals."""

    lags = np.arange(max(GROWTH_SPANS))[:, None]

    def totals(steps: Matrix, spans: tuple[int, ...]) -> Matrix:
        """Sum the steps over each span, into an array of (spans, readings, attributes)."""
        return np.moveaxis(np.tensordot(steps, (lags < spans).astype(float), 1), 2, 0)

    def make(past: Matrix) -> Matrix:
        growth = (past[:, :, :-1] - past[:, :, 1:]).clip(0)
        parts = [compress(past[:, :, 0])]
        parts.extend(compress(totals(growth, GROWTH_SPANS)))
        parts.extend(totals(np.sign(growth), BURST_SPANS))
        return np.hstack([np.column_stack([part, part.sum(axis=1)]) for part in parts])

    kinds = ["level"]
    kinds += [f"growth in {span}" for span in GROWTH_SPANS]
    kinds += [f"bursts in {span}" for span in BURST_SPANS]
    titles = [f"{name} {kind}" for kind in kinds for name in (*names, "all")]
    return Features(names, range(max(GROWTH_SPANS) + 1), titles, make)


class Boosted(Learner):
    def __init__(self, setting: Setting) -> None:
        # It follows no paper, so it has neither a literal recipe nor steps.
        super().__init__(replace(setting, literal=False, without=frozenset()))

    def prepare(self, history: History) -> Samples:
        self.features = rich_features(self.attributes(history.fleet))
        return self.samples(history, failing_rows(history.fleet, self.setting.horizon * DAY))

    def train(self, samples: Samples) -> None:
        estimator = LGBMClassifier(
            n_estimators=120,
            learning_rate=0.075,
            num_leaves=4,
            # LightGBM infers counts from weights, and beside the error-free drives all round to 0.
            min_child_samples=0,
            min_child_weight=0.01,
            colsample_bytree=0.3,
            reg_lambda=5,
            extra_trees=True,
            monotone_constraints=self._monotone_constraints(),
            **deterministic_settings(self.setting.seed),
        )
        self.fit_classifier(estimator, samples.distinct())

    def predict(self, features: Matrix) -> Matrix:
        return np.asarray(self.estimator.booster_.predict(features, raw_score=True))

    def _monotone_constraints(self) -> list[int]:
        """Return 1 for each feature that counts errors, since errors never make a drive safer."""
        of_attributes = [int(may_count_errors(name)) for name in self.features.attributes]
        of_total = min(of_attributes)
        of_one_kind = [*of_attributes, of_total]
        kinds = len(self.features.names) // len(of_one_kind)
        return of_one_kind * kinds


class OwnEstimator(Learner):
    """A user's scikit-learn classifier or pipeline, cloned so that the original stays unfitted."""

    def __init__(self, setting: Setting, estimator: Estimator) -> None:
        # Its scores are taken as they are, and it may overfit by any amount.
        super().__init__(replace(setting, literal=True))
        self.estimator = clone(estimator)

    def prepare(self, history: History) -> Samples:
        fleet = history.fleet
        self.features = rich_features(self.attributes(fleet))
        good = all_good_rows(history, self.features, self.setting.seed).rows
        failing = failing_rows(fleet, self.setting.horizon * DAY)
        last = history.last_rows[fleet.drives_of(failing)]
        nearness = 0.5 ** ((fleet.time[last] - fleet.time[failing]) / _HALF_LIFE)
        chosen = WeightedRows(
            rows=np.concatenate([good, failing]),
            weights=np.concatenate([np.ones(len(good)), nearness]),
        )
        return samples_at(history, self.features, chosen)

    def train(self, samples: Samples) -> None:
        if "sample_weight" in inspect.signature(self.estimator.fit).parameters:
            self.fit_classifier(self.estimator, samples)
        else:
            heavy = samples.select(samples.weights >= _LEAST_WEIGHT)
            self.estimator.fit(heavy.features, heavy.failing.astype(int))
