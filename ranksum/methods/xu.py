"""The classifiers of Xu, Wang and Wu, behind their preprocessing."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.ensemble import AdaBoostClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neural_network import MLPClassifier
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier

from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, Matrix, compress
from ranksum.methods.learner import Learner, Samples, failing_rows
from ranksum.methods.method import Setting, need_failures
from ranksum.smart.attributes import may_count_errors

STEPS = (1, 5, 15)
RELABELLED = 30

_ESTIMATORS: dict[str, Callable[[int], Any]] = {
    "forest": lambda seed: RandomForestClassifier(100, min_samples_leaf=5, random_state=seed),
    "adaboost": lambda seed: AdaBoostClassifier(
        DecisionTreeClassifier(max_depth=2), n_estimators=100, random_state=seed
    ),
    "svm": lambda seed: LinearSVC(random_state=seed),
    "bayes": lambda seed: GaussianNB(var_smoothing=1e-3),
    "logistic": lambda seed: LogisticRegression(max_iter=1000),
    "mlp-xu": lambda seed: MLPClassifier((128, 32), alpha=0.01, max_iter=100, random_state=seed),
}


class Classifier(Learner):
    def __init__(self, setting: Setting, kind: str) -> None:
        super().__init__(setting)
        self.kind = kind

    def fit(self, fleet: Fleet) -> None:
        self.estimator = _ESTIMATORS[self.kind](self.setting.seed)
        samples = self.prepare(fleet)
        # A forest draws its bootstrap from samples, so they must stay as many as they are.
        self.train(samples if self.kind == "forest" else samples.distinct())

    def prepare(self, fleet: Fleet) -> Samples:
        need_failures(fleet)
        self.features = self.make_features(self.attributes(fleet))
        last = failing_rows(fleet, readings=RELABELLED if self.uses("relabelling") else 1)
        return self.samples(fleet, last, self.uses("sampling"))

    def binary(self, names: list[str]) -> list[bool]:
        """Which attributes keep only their sign."""
        return [may_count_errors(name) and self.uses("discretisation") for name in names]

    def make_features(self, names: list[str]) -> Features:
        steps = STEPS if self.uses("differences") else ()
        lags = sorted({0, *steps, *(2 * step for step in steps)})
        binary = self.binary(names)

        def make(past: Matrix) -> Matrix:
            ago = {lag: past[:, :, place] for place, lag in enumerate(lags)}
            first = [ago[0] - ago[step] for step in steps]
            second = [ago[0] - 2 * ago[step] + ago[2 * step] for step in steps]
            parts = [ago[0], *first, *second]
            return np.hstack([np.where(binary, np.sign(part), compress(part)) for part in parts])

        kinds = ["", *(f", {kind} over {step}" for kind in ("change", "trend") for step in steps)]
        return Features(names, lags, [name + kind for kind in kinds for name in names], make)

    def predict(self, features: Matrix) -> Any:
        distinct, which = np.unique(features, axis=0, return_inverse=True)
        if self.kind == "bayes":  # whose probabilities round to 1
            odds = np.diff(self.estimator.predict_joint_log_proba(distinct), axis=1)
            return odds[which.ravel(), 0]
        return super().predict(distinct)[which.ravel()]

    def findings(self) -> dict[str, Any]:
        if self.kind != "forest":
            return {}
        shares = zip(self.features.names, self.estimator.feature_importances_, strict=True)
        ranked = sorted(shares, key=lambda item: -item[1])[:10]
        return {"importances_percent": {name: round(100 * float(s), 2) for name, s in ranked}}
