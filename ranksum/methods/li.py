"""The decision tree, health-degree GBRT and neural network of Li et al. (2017)."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from lightgbm import LGBMRegressor
from numpy.typing import NDArray
from sklearn.neural_network import MLPClassifier
from sklearn.tree import DecisionTreeClassifier

from ranksum.calibration.limits import lowest_limit
from ranksum.durations import DAY, HOUR
from ranksum.evaluation.outcomes import judge, judged_peaks
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Fleet
from ranksum.methods.boosting import repeatable
from ranksum.methods.history import Features, Matrix, compress, spread_out
from ranksum.methods.learner import Learner, failing_rows
from ranksum.methods.method import need_failures
from ranksum.methods.tree_rules import tree_rules

CHANGE_SECONDS = 6 * HOUR
FAILING_SHARE = 0.2  # of the training weight
FALSE_ALARM_LOSS = 10
# The paper's choices were made on hourly readings, so both are chosen again from these.
WINDOWS = (DAY, 7 * DAY)
VOTERS = (1, 3, 7)
# Equation 9's U and H, and the deterioration window of a drive that the tree misses.
URGENT_SECONDS, URGENT_HEALTH, UNSEEN_WINDOW = 12 * HOUR, -0.95, DAY
WINDOW_SAMPLES = 12


class _Voter(Learner):
    """Fitted with each failure window on half the drives, and tried with each N on the rest."""

    windows: tuple[int, ...] = WINDOWS

    def learn(self, fleet: Fleet, window: int) -> None:
        raise NotImplementedError

    def combine(self, votes: Matrix) -> Matrix:
        """More than half of the voters are over a limit just when their median is."""
        middle: Matrix = np.sort(votes, axis=1)[:, votes.shape[1] // 2]
        return middle

    def fit(self, fleet: Fleet) -> None:
        need_failures(fleet)
        self.features = self.make_features(self.attributes(fleet), fleet.interval)
        windows = self.windows if self.uses("failure-window") else (0,)
        choices = list(product(windows, VOTERS if self.uses("voting") else (1,)))
        held_out = deal_folds(fleet.failed, 2, self.setting.seed) == 1
        self.window, self.voters = choices[0]
        if len(choices) > 1 and (~fleet.failed).sum() > 1:
            self.window, self.voters = self._best(
                fleet.select(~held_out), fleet.select(held_out), choices
            )
        self.learn(fleet, self.window)

    def make_features(self, names: list[str], interval: int) -> Features:
        if not self.uses("change-rates"):
            return Features(names, [0], names, lambda past: past[:, :, 0])
        return Features(
            names,
            [0, max(1, round(CHANGE_SECONDS / interval))],
            [*names, *(f"change in {name}" for name in names)],
            lambda past: np.c_[past[:, :, 0], past[:, :, 0] - past[:, :, 1]],
        )

    def score(self, fleet: Fleet) -> NDArray[Any]:
        rows = self.features.unsettled(fleet, further=self.voters - 1)
        single = self.features.at(fleet, rows, self.predict)
        first = np.searchsorted(rows, fleet.starts[fleet.drives_of(rows)])
        voting = np.maximum(np.arange(len(rows))[:, None] - np.arange(self.voters), first[:, None])
        return spread_out(self.combine(single[voting]), rows, fleet)

    def classify(self, fleet: Fleet, window: int) -> None:
        samples = self.samples(fleet, failing_rows(fleet, window), self.uses("sampling"))
        weights, failing = samples.weights.copy(), samples.failing
        if self.uses("class-weights"):
            odds = FAILING_SHARE / (1 - FAILING_SHARE)
            weights[failing] *= odds * weights[~failing].sum() / weights[failing].sum()
        if self.uses("loss-weights"):
            weights[~failing] *= FALSE_ALARM_LOSS
        self.training = replace(samples, weights=weights / weights.mean())

    def findings(self) -> dict[str, Any]:
        return {"failure_window_days": self.window / DAY, "voters": self.voters}

    def _best(self, train: Fleet, test: Fleet, choices: list[tuple[int, int]]) -> tuple[int, int]:
        good = int((~test.failed).sum())
        # A quarter of the drives allow very few alarms, so several allowances are averaged.
        allowed = [
            min(good - 1, round(self.setting.target.far / 100 * good * t)) for t in (1, 2, 3)
        ]
        detected, learnt = [], None
        for window, self.voters in choices:
            if window != learnt:
                self.learn(train, learnt := window)
            peaks = judged_peaks(test, self.score(test), self.setting.horizon)
            limits = [lowest_limit(peaks[~test.failed], count) for count in allowed]
            detected.append(int((peaks[test.failed, None] > limits).sum()))
        return choices[int(np.argmax(detected))]


class Tree(_Voter):
    def learn(self, fleet: Fleet, window: int) -> None:
        self.classify(fleet, window)
        self.estimator = DecisionTreeClassifier(criterion="entropy", random_state=self.setting.seed)
        if self.uses("split-limits"):
            self.estimator.set_params(min_samples_split=20, min_samples_leaf=7)
        if self.uses("pruning"):
            # The paper's complexity parameter is a share of the root's impurity.
            share = np.average(self.training.failing, weights=self.training.weights)
            root = -share * np.log2(share) - (1 - share) * np.log2(1 - share)
            self.estimator.set_params(ccp_alpha=0.001 * root)
        self.train(self.training)

    def predict(self, features: Matrix) -> Any:
        """With Laplace's correction, so that a large pure leaf ranks above a small one."""
        nodes, leaves = self.estimator.tree_, self.estimator.apply(features)
        samples = nodes.n_node_samples[leaves]
        return (nodes.value[leaves, 0, 1] * samples + 1) / (samples + 2)

    def findings(self) -> dict[str, Any]:
        samples = self.training
        rules = tree_rules(self.estimator, self.features.names, samples.features, samples.failing)
        return super().findings() | {"rules": rules}


class Network(_Voter):
    def make_features(self, names: list[str], interval: int) -> Features:
        plain = super().make_features(names, interval)
        return replace(plain, make=lambda past: compress(plain.make(past)))

    def learn(self, fleet: Fleet, window: int) -> None:
        self.classify(fleet, window)
        width = max(13, len(self.features.names))
        self.estimator = MLPClassifier(
            (width,), solver="lbfgs", alpha=1, max_iter=400, random_state=self.setting.seed
        )
        self.train(self.training.distinct())


class HealthDegree(_Voter):
    """Its score is minus the health degree, which is +1 for a good drive and -1 at failure."""

    windows = WINDOWS[-1:]

    def learn(self, fleet: Fleet, window: int) -> None:
        personal = self.uses("personal-window")
        windows = (
            self._deterioration_windows(fleet) if personal else np.full(fleet.drive_count, window)
        )
        rows, health = [], []
        for drive in np.flatnonzero(fleet.failed):
            own = np.arange(*fleet.starts[drive : drive + 2])
            left = fleet.time[own[-1]] - fleet.time[own]
            inside = np.flatnonzero(left <= windows[drive])
            chosen = inside[np.linspace(0, len(inside) - 1, WINDOW_SAMPLES).round().astype(int)]
            rows.append(own[chosen])
            health.append(health_degree(left[chosen], windows[drive], personal))
        samples = self.samples(fleet, np.concatenate(rows), self.uses("sampling"))
        targets = np.concatenate([np.ones((~samples.failing).sum()), *health])
        self.estimator = LGBMRegressor(
            n_estimators=500,
            learning_rate=0.1,
            max_depth=5,
            num_leaves=32,
            **repeatable(self.setting.seed),
        )
        self.estimator.fit(samples.features, targets, sample_weight=samples.weights)

    def predict(self, features: Matrix) -> Any:
        return -self.estimator.booster_.predict(features)

    def combine(self, votes: Matrix) -> Matrix:
        mean: Matrix = votes.mean(axis=1)
        return mean

    def _deterioration_windows(self, fleet: Fleet) -> NDArray[np.int64]:
        """How long before its failure the tree first calls each drive failing."""
        tree = Tree(self.setting)
        tree.features, tree.voters = self.features, 1
        tree.learn(fleet, WINDOWS[-1])
        failed = fleet.select(fleet.failed)
        windows = np.zeros(fleet.drive_count, np.int64)
        windows[fleet.failed] = judge(
            failed, tree.score(failed) > 0.5, self.setting.horizon
        ).advance
        return np.maximum(windows, UNSEEN_WINDOW)


def health_degree(left: NDArray[np.int64], window: int, personal: bool) -> Matrix:
    """The paper's equation 9 for a drive's own window, or equation 7 for the global one."""
    if personal:
        return np.interp(left, [0, URGENT_SECONDS, window], [-1, URGENT_HEALTH, 0])
    return left / max(window, 1) - 1
