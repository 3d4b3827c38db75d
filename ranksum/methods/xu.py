"""The classifiers of Xu, Wang and Wu, and the preprocessing that they share."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from sklearn.ensemble import AdaBoostClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neural_network import MLPClassifier
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier

from ranksum.methods.history import Features, History, Matrix, compress
from ranksum.methods.learner import Estimator, Learner, predict_distinct
from ranksum.methods.method import Findings, Setting
from ranksum.methods.samples import Samples, failing_rows
from ranksum.notices import notify
from ranksum.smart.attributes import may_count_errors

SPANS = (1, 5, 15)  # the readings that a difference is taken over
RELABELLED = 30  # the last readings of a failed drive, which all count as failing
_IMPORTANCES_MAX = 10

ClassifierKind = Literal["forest", "adaboost", "svm", "bayes", "logistic", "mlp-xu"]
_LITERAL: dict[ClassifierKind, Callable[[int], Estimator]] = {
    "forest": lambda seed: RandomForestClassifier(100, min_samples_leaf=5, random_state=seed),
    "adaboost": lambda seed: AdaBoostClassifier(
        DecisionTreeClassifier(max_depth=2), n_estimators=100, random_state=seed
    ),
    "svm": lambda seed: LinearSVC(random_state=seed),
    "bayes": lambda seed: GaussianNB(var_smoothing=1e-3),
    "logistic": lambda seed: LogisticRegression(max_iter=1000),
    "mlp-xu": lambda seed: MLPClassifier((128, 32), alpha=0.01, max_iter=100, random_state=seed),
}
# These models are simpler, since a fleet has hundreds of failures where the paper had thousands.
_REGULARISED: dict[ClassifierKind, Callable[[int], Estimator]] = {
    "forest": lambda seed: RandomForestClassifier(
        50, criterion="entropy", min_weight_fraction_leaf=0.001, bootstrap=False, random_state=seed
    ),
    "adaboost": lambda seed: AdaBoostClassifier(
        DecisionTreeClassifier(max_depth=1), n_estimators=50, learning_rate=0.5, random_state=seed
    ),
    "svm": lambda seed: LinearSVC(C=0.003, random_state=seed),
    "bayes": lambda seed: GaussianNB(var_smoothing=0.3),
    "logistic": lambda seed: LogisticRegression(C=0.05, max_iter=1000),
    "mlp-xu": lambda seed: MLPClassifier(
        (128, 32), solver="lbfgs", alpha=30, max_iter=30, random_state=seed
    ),
}


class Preprocessed(Learner):
    """A learner whose features and labels are preprocessed as by Xu et al."""

    def prepare(self, history: History) -> Samples:
        if not self.literal and not self.uses("discretisation"):
            notify("only --literal discretises, so --without discretisation changes nothing.")
        self.features = self.make_features(self.attributes(history.fleet))
        readings = RELABELLED if self.uses("relabelling") else 1
        return self.samples(history, failing_rows(history.fleet, readings=readings))

    def binary(self, names: list[str]) -> list[bool]:
        """Mark the attributes that keep only their sign. That loses detection at a low FAR."""
        discretised = self.literal and self.uses("discretisation")
        return [discretised and may_count_errors(name) for name in names]

    def make_features(self, names: list[str]) -> Features:
        spans = SPANS if self.uses("differences") else ()
        doubled = [2 * span for span in spans]
        lags = sorted({0, *spans, *doubled})
        binary = self.binary(names)

        def make(past: Matrix) -> Matrix:
            ago = {lag: past[:, :, place] for place, lag in enumerate(lags)}
            parts = [ago[0]]
            parts += [ago[0] - ago[span] for span in spans]
            parts += [ago[0] - 2 * ago[span] + ago[2 * span] for span in spans]
            return np.hstack([np.where(binary, np.sign(part), compress(part)) for part in parts])

        suffixes = [""]
        suffixes += [f", change over {span}" for span in spans]
        suffixes += [f", trend over {span}" for span in spans]
        titles = [name + suffix for suffix in suffixes for name in names]
        return Features(names, lags, titles, make)


class Classifier(Preprocessed):
    def __init__(self, setting: Setting, kind: ClassifierKind) -> None:
        super().__init__(setting)
        self.kind = kind

    def train(self, samples: Samples) -> None:
        estimators = _LITERAL if self.literal else _REGULARISED
        estimator = estimators[self.kind](self.setting.seed)
        # A bootstrap is drawn from samples, so they must stay as many as they are.
        if not getattr(estimator, "bootstrap", False):
            samples = samples.distinct()
        self.fit_classifier(estimator, samples)

    def predict(self, features: Matrix) -> Matrix:
        if self.kind == "bayes":  # its probabilities round to 1, so their logarithms are used
            log_chances = predict_distinct(self.estimator.predict_joint_log_proba, features)
            return log_chances[:, 1] - log_chances[:, 0]
        return predict_distinct(super().predict, features)

    def findings(self) -> Findings:
        if self.kind != "forest":
            return {}
        shares = self.estimator.feature_importances_
        percents = {}
        for feature in np.argsort(-shares, kind="stable")[:_IMPORTANCES_MAX]:
            percents[self.features.names[feature]] = round(100 * float(shares[feature]), 2)
        return {"importances_percent": percents}
