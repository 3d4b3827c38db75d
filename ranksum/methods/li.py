"""The decision tree, health-degree GBRT and neural network of Li et al. (2017)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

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
from ranksum.methods.boosting import deterministic_settings
from ranksum.methods.history import Features, History, Mask, Matrix, compress, fill_forward
from ranksum.methods.learner import Estimator, Learner
from ranksum.methods.method import Findings, TreeRule
from ranksum.methods.samples import DRIVE_SAMPLES, Samples, failing_rows

CHANGE_SECONDS = 6 * HOUR
FAILING_SHARE = 0.2  # of the training weight
FALSE_ALARM_LOSS = 10
# The paper's choices were made on hourly readings, so both are chosen again from these.
WINDOWS = (DAY, 7 * DAY)
VOTERS = (1, 3, 7)
URGENT_SECONDS = 12 * HOUR  # equation 9's U
URGENT_HEALTH = -0.95  # equation 9's H
UNSEEN_WINDOW = DAY  # the deterioration window of a drive that the tree misses
WINDOW_SAMPLES = 12
SPLIT_MIN = 20
LEAF_MIN = 7

_RULES_MAX = 8


class _Choice(NamedTuple):
    window: int  # the seconds before a failure that count as failing
    voters: int  # the readings that vote


def change_lag(interval: int) -> int:
    """Return how many readings back a change rate looks, if they are `interval` seconds apart."""
    return max(1, round(CHANGE_SECONDS / interval))


class _Voter(Learner):
    """A learner whose latest readings vote. Its window and voters are chosen on held-out drives."""

    windows: Sequence[int] = WINDOWS
    window: int
    voters: int

    def samples_within(self, history: History, window: int) -> Samples:
        """Return samples with the paper's class weights and loss weights."""
        samples = self.samples(history, failing_rows(history.fleet, window))
        weights = samples.weights.copy()
        failing = samples.failing
        if self.uses("class-weights"):
            odds = FAILING_SHARE / (1 - FAILING_SHARE)
            weights[failing] *= odds * weights[~failing].sum() / weights[failing].sum()
        if self.uses("loss-weights"):
            weights[~failing] *= FALSE_ALARM_LOSS
        if self.literal:
            unit = weights.mean()
        else:
            unit = weights[failing].sum() / history.fleet.failed.sum()
        return replace(samples, weights=weights / unit)

    def combine(self, votes: Matrix) -> Matrix:
        """Return the median vote: it is over a limit exactly when most votes are."""
        middle: Matrix = np.sort(votes, axis=1)[:, votes.shape[1] // 2]
        return middle

    def prepare(self, history: History) -> Samples:
        fleet = history.fleet
        self.features = self.make_features(self.attributes(fleet), fleet.interval)
        self.window, self.voters = self._best_choice(fleet)
        return self.samples_within(history, self.window)

    def make_features(self, names: list[str], interval: int) -> Features:
        if not self.uses("change-rates"):
            return Features(names, [0], names, lambda past: past[:, :, 0], compressed=False)

        def make(past: Matrix) -> Matrix:
            now = past[:, :, 0]
            return np.hstack([now, now - past[:, :, 1]])

        changes = [f"change in {name}" for name in names]
        return Features(names, [0, change_lag(interval)], names + changes, make, compressed=False)

    def score_history(self, history: History) -> Matrix:
        return self.vote(history, self.voters)

    def vote(self, history: History, voters: int) -> Matrix:
        """Score each reading by a vote of itself and the `voters - 1` readings before it."""
        fleet = history.fleet
        rows = self.features.rows_to_score(history, further=voters - 1)
        votes = self.features.at(history, rows, self.score_features)
        drive_start = np.searchsorted(rows, fleet.starts[fleet.drives_of(rows)])
        earlier = np.arange(len(rows))[:, None] - np.arange(voters)
        voting = np.maximum(earlier, drive_start[:, None])
        return fill_forward(self.combine(votes[voting]), rows, fleet)

    def findings(self) -> Findings:
        return {"failure_window_days": self.window / DAY, "voters": self.voters}

    def _windows_to_try(self) -> Sequence[int]:
        if not self.uses("failure-window"):
            return [0]
        if self.literal:
            return self.windows
        # Only a drive's worst readings are used, so a long window adds no quiet ones.
        return [round(self.setting.horizon * DAY)]

    def _best_choice(self, fleet: Fleet) -> _Choice:
        windows = self._windows_to_try()
        voter_counts = VOTERS if self.uses("voting") else (1,)
        only_one_choice = len(windows) == 1 and len(voter_counts) == 1
        if only_one_choice or (~fleet.failed).sum() < 2:
            return _Choice(windows[0], voter_counts[0])
        held_out = deal_folds(fleet.failed, 2, self.setting.seed) == 1
        train = History(fleet.select(~held_out))
        test = History(fleet.select(held_out))
        detected = {}
        for window in windows:
            self.train(self.samples_within(train, window))
            for voters in voter_counts:
                scores = self.vote(test, voters)
                detected[_Choice(window, voters)] = self._detections(test.fleet, scores)
        return max(detected, key=lambda choice: detected[choice])

    def _detections(self, test: Fleet, scores: Matrix) -> int:
        """Count detections at three false-alarm allowances, since one alone would be noisy."""
        peaks = judged_peaks(test, scores, self.setting.horizon)
        good = int((~test.failed).sum())
        detections = 0
        for times in (1, 2, 3):
            allowed = min(good - 1, round(self.setting.target.far / 100 * good * times))
            limit = lowest_limit(peaks[~test.failed], allowed)
            detections += int((peaks[test.failed] > limit).sum())
        return detections


class Tree(_Voter):
    def train(self, samples: Samples) -> None:
        self.training = samples
        tree = DecisionTreeClassifier(criterion="entropy", random_state=self.setting.seed)
        if self.uses("split-limits"):
            # A drive's worst readings are much alike, so the limits are taken to count drives.
            unit = 1 if self.literal else DRIVE_SAMPLES
            tree.set_params(min_samples_split=SPLIT_MIN * unit, min_samples_leaf=LEAF_MIN * unit)
        if self.uses("pruning"):
            # The paper's complexity parameter is a share of the root's impurity.
            share = np.average(samples.failing, weights=samples.weights)
            root = -share * np.log2(share) - (1 - share) * np.log2(1 - share)
            tree.set_params(ccp_alpha=0.001 * root)
        self.fit_classifier(tree, samples)

    def predict(self, features: Matrix) -> Matrix:
        """Return the leaf's failing share, Laplace-corrected to rank large pure leaves first."""
        nodes = self.estimator.tree_
        leaves = self.estimator.apply(features)
        samples = nodes.n_node_samples[leaves]
        failing = nodes.value[leaves, 0, 1] * samples
        return np.asarray((failing + 1) / (samples + 2))

    def findings(self) -> Findings:
        findings = super().findings()
        findings["rules"] = tree_rules(
            self.estimator, self.features.names, self.training.features, self.training.failing
        )
        return findings


class Network(_Voter):
    def make_features(self, names: list[str], interval: int) -> Features:
        plain = super().make_features(names, interval)
        return replace(plain, make=lambda past: compress(plain.make(past)), compressed=True)

    def train(self, samples: Samples) -> None:
        width = max(13, len(self.features.names))
        network = MLPClassifier(
            (width,), solver="lbfgs", alpha=1, max_iter=400, random_state=self.setting.seed
        )
        if not self.literal:
            network.set_params(alpha=30, max_iter=100)
        self.fit_classifier(network, samples.distinct())


class HealthDegree(_Voter):
    """Boosted trees that predict a health degree: +1 for a good drive, and -1 at failure.

    The score is minus the health degree.
    """

    windows = WINDOWS[-1:]

    def samples_within(self, history: History, window: int) -> Samples:
        fleet = history.fleet
        personal = self.uses("personal-window")
        if personal:
            windows = self._deterioration_windows(history)
        else:
            windows = np.full(fleet.drive_count, window)
        rows = []
        self._health = np.ones(len(fleet.time))
        for drive in np.flatnonzero(fleet.failed):
            own = np.arange(fleet.starts[drive], fleet.starts[drive + 1])
            left = fleet.ends[drive] - fleet.time[own]
            windows[drive] = max(windows[drive], left[-1])  # so that it holds a reading
            inside = np.flatnonzero(left <= windows[drive])
            self._health[own[inside]] = health_degree(left[inside], windows[drive], personal)
            if self.literal:
                evenly_spaced = np.linspace(0, len(inside) - 1, WINDOW_SAMPLES).round().astype(int)
                inside = inside[evenly_spaced]
            rows.append(own[inside])
        return self.samples(history, np.concatenate(rows))

    def train(self, samples: Samples) -> None:
        self.estimator = LGBMRegressor(
            n_estimators=500,
            learning_rate=0.1,
            max_depth=5,
            num_leaves=32,
            **deterministic_settings(self.setting.seed),
        )
        if not self.literal:
            self.estimator.set_params(n_estimators=100, learning_rate=0.05, max_depth=2)
        health = self._health[samples.rows]
        self.estimator.fit(samples.features, health, sample_weight=samples.weights)

    def predict(self, features: Matrix) -> Matrix:
        health: Matrix = self.estimator.booster_.predict(features)
        return -health

    def combine(self, votes: Matrix) -> Matrix:
        mean: Matrix = votes.mean(axis=1)
        return mean

    def _deterioration_windows(self, history: History) -> NDArray[np.int64]:
        """Return how many seconds before its failure the tree first calls each drive failing."""
        fleet = history.fleet
        tree = Tree(self.setting)
        tree.features = self.features
        tree.train(tree.samples_within(history, WINDOWS[-1]))
        failed = fleet.select(fleet.failed)
        called_failing = tree.vote(History(failed), voters=1) > 0.5
        windows = np.zeros(fleet.drive_count, np.int64)
        windows[fleet.failed] = judge(failed, called_failing, self.setting.horizon).advance
        return np.maximum(windows, UNSEEN_WINDOW)


def health_degree(left: NDArray[np.int64], window: int, personal: bool) -> Matrix:
    """Return the health at `left` seconds before failure: equation 9 if `personal`, or else 7."""
    if personal:
        return np.interp(left, [0, URGENT_SECONDS, window], [-1, URGENT_HEALTH, 0])
    return left / max(window, 1) - 1


class _Side(NamedTuple):
    feature: int
    sign: Literal["<=", ">"]


class _Leaf(NamedTuple):
    node: int
    bounds: dict[_Side, float]


def tree_rules(
    tree: Estimator,
    names: Sequence[str],
    features: Matrix,
    failing: Mask,
    weights: Matrix | None = None,
) -> list[TreeRule]:
    """Describe the leaves that hold mostly failing samples as rules, the largest first."""
    if weights is None:
        weights = np.ones(len(failing))
    nodes = tree.apply(features)
    rules: list[TreeRule] = []
    for leaf in _leaves(tree, 0, {}):
        inside = nodes == leaf.node
        share = np.average(failing[inside], weights=weights[inside])
        if share > 0.5:
            rules.append(
                {
                    "leaf": int(leaf.node),
                    "rule": _in_words(leaf, names),
                    "failing_samples": int(failing[inside].sum()),
                    "samples": int(inside.sum()),
                    "confidence_percent": round(100 * float(share), 1),
                }
            )
    rules.sort(key=lambda rule: rule["failing_samples"], reverse=True)
    return rules[:_RULES_MAX]


def _in_words(leaf: _Leaf, names: Sequence[str]) -> str:
    conditions = [
        f"{names[side.feature]} {side.sign} {bound:.6g}" for side, bound in leaf.bounds.items()
    ]
    return " and ".join(conditions) or "always"


def _leaves(tree: Estimator, node: int, bounds: dict[_Side, float]) -> Iterator[_Leaf]:
    """Yield each leaf with its bounds. A deeper test of a feature replaces the looser one above."""
    nodes = tree.tree_
    if nodes.children_left[node] < 0:
        yield _Leaf(node, bounds)
        return
    feature = nodes.feature[node]
    threshold = nodes.threshold[node]
    yield from _leaves(tree, nodes.children_left[node], bounds | {_Side(feature, "<="): threshold})
    yield from _leaves(tree, nodes.children_right[node], bounds | {_Side(feature, ">"): threshold})
