"""The base class of the learned methods, which trains, cross-fits and scores with an estimator."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ranksum.errors import InputError
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, History, Matrix, Rows, fill_forward
from ranksum.methods.method import Method, Setting, check_enough_failures
from ranksum.methods.samples import (
    DRIVE_SAMPLES,
    Samples,
    all_good_rows,
    distinct_rows,
    random_good_rows,
    samples_at,
    with_failing,
    worst_rows,
)

# Severity times this is added to a score. It separates equal scores, and reorders no others.
_TIE_BREAK = 1e-9

# A model with scikit-learn's interface, for which that library publishes no types.
Estimator = Any

# The attributes in which scikit-learn keeps the parameters of a network, a linear model and Bayes.
_PARAMETERS = (("coefs_", "intercepts_"), ("coef_", "intercept_"), ("theta_", "var_"))


class Learner(Method):
    features: Features
    estimator: Estimator

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.literal = setting.literal
        # A literal recipe overfits too much for its own training drives to say anything.
        self.learned = setting.literal

    def prepare(self, history: History) -> Samples:
        """Set `features`, and return the samples to train on."""
        raise NotImplementedError

    def train(self, samples: Samples) -> None:
        """Fit a fresh model to the samples."""
        raise NotImplementedError

    def fit(self, fleet: Fleet) -> None:
        check_enough_failures(fleet)
        history = History(fleet)
        samples = self.prepare(history)
        if self.learned:
            self.train(samples)
            return
        places = self._held_out_ranks(fleet, samples)
        self.train(samples)
        highest_first = np.sort(fleet.peaks(self.score_history(history))[~fleet.failed])[::-1]
        self.unseen_peaks = highest_first[places]

    def attributes(self, fleet: Fleet) -> list[str]:
        names = [name for name, _ in self.setting.watched(fleet)]
        return list(dict.fromkeys(names))

    def uses(self, step: str) -> bool:
        return step not in self.setting.without

    def samples(self, history: History, failing: Rows) -> Samples:
        """Return training samples from the good drives and from the `failing` readings."""
        fleet = history.fleet
        seed = self.setting.seed
        if not self.uses("sampling"):
            chosen = with_failing(all_good_rows(history, self.features, seed), failing)
        elif self.literal:
            chosen = with_failing(random_good_rows(fleet, seed), failing)
        else:
            # Severity peaks at a change, so the readings further on need not be looked at.
            rows = self.features.changing(history, DRIVE_SAMPLES - 1)
            rows = np.concatenate([rows[~fleet.failed[fleet.drives_of(rows)]], failing])
            chosen = worst_rows(history, self.features, rows, DRIVE_SAMPLES)
        return samples_at(history, self.features, chosen)

    def fit_classifier(self, estimator: Estimator, samples: Samples) -> None:
        from sklearn.exceptions import ConvergenceWarning

        self.estimator = estimator
        labels = samples.failing.astype(int)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            estimator.fit(samples.features, labels, sample_weight=samples.weights)

    def predict(self, features: Matrix) -> Matrix:
        # Margins keep their order where probabilities have rounded to 1.
        if hasattr(self.estimator, "decision_function"):
            return np.asarray(self.estimator.decision_function(features))
        if hasattr(self.estimator, "predict_proba"):
            return np.asarray(self.estimator.predict_proba(features)[:, 1])
        return np.asarray(self.estimator.predict(features))

    def score_features(self, features: Matrix) -> Matrix:
        """Predict, and break ties by severity, since no limit can split the drives of one leaf."""
        if self.literal:
            return self.predict(features)
        return self.predict(features) + _TIE_BREAK * self.features.severity(features)

    def score(self, fleet: Fleet) -> Matrix:
        return self.score_history(History(fleet))

    def score_history(self, history: History) -> Matrix:
        rows = self.features.rows_to_score(history)
        return fill_forward(
            self.features.at(history, rows, self.score_features), rows, history.fleet
        )

    def size(self) -> int | None:
        return parameter_count(self.estimator)

    def _held_out_ranks(self, fleet: Fleet, samples: Samples) -> Rows:
        """Estimate the ranks that unseen good drives would take among the training drives.

        Rank 0 is the highest score. Ranks carry over from one fit to another, and scores do not.
        """
        drives = fleet.drives_of(samples.rows)
        half = deal_folds(fleet.failed, 2, self.setting.seed)
        good = np.flatnonzero(~fleet.failed)
        if len(np.unique(half[drives[~samples.failing]])) < 2:
            raise InputError("there are too few good drives both to train it and to set its limit.")
        doubled = replace(samples, weights=np.where(samples.failing, 1, 2) * samples.weights)
        seen_ranks = []
        unseen_ranks = []
        for left_out in (0, 1):
            self.train(doubled.select(samples.failing | (half[drives] != left_out)))
            peaks = np.full(fleet.drive_count, -np.inf)
            np.maximum.at(peaks, drives, self.score_features(samples.features))
            ranks = np.searchsorted(np.sort(-peaks[good]), -peaks[good])
            seen_ranks.append(ranks[half[good] != left_out])
            unseen_ranks.append(ranks[half[good] == left_out])
        # Both models' ranks are pooled, which cancels the luck of how the halves were dealt.
        places = np.searchsorted(np.sort(np.concatenate(seen_ranks)), np.concatenate(unseen_ranks))
        # The final model has twice the good drives of these two, and so overfits half as much.
        halfway = (np.sort(places) + np.arange(len(good)) + 1) // 2
        return halfway.clip(max=len(good) - 1)


def predict_distinct(predict: Callable[[Matrix], Matrix], features: Matrix) -> Matrix:
    """Return `predict(features)`, predicting only once for rows that are equal."""
    firsts, which = distinct_rows(features)
    return predict(features[firsts])[which]


def parameter_count(estimator: Any) -> int | None:
    """Count the numbers in a fitted estimator. A tree's node counts as two."""
    if hasattr(estimator, "tree_"):
        return 2 * int(estimator.tree_.node_count)
    if hasattr(estimator, "booster_"):
        trees = estimator.booster_.dump_model()["tree_info"]
        nodes: int = sum(2 * tree["num_leaves"] - 1 for tree in trees)
        return 2 * nodes
    if hasattr(estimator, "estimators_"):
        parts = np.ravel(np.array(estimator.estimators_, object))
        total = sum(parameter_count(part) or 0 for part in parts)
        return total or None
    for names in _PARAMETERS:
        if all(hasattr(estimator, name) for name in names):
            return sum(_count(getattr(estimator, name)) for name in names)
    return None


def _count(parameters: Any) -> int:
    """Count the numbers in one array, or in a list with an array for each layer."""
    if isinstance(parameters, list):
        return sum(np.size(layer) for layer in parameters)
    return np.size(parameters)
