"""The smoothing, downsampling and regularized greedy forest of Botezatu et al. (2016)."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans

from ranksum.fleet.fleet import Fleet
from ranksum.methods.changepoints import changepoint_leads
from ranksum.methods.history import Features, Matrix, compress
from ranksum.methods.learner import Learner
from ranksum.methods.method import need_failures

WINDOW_MAX = 60
PER_CLUSTER = 10
GOOD_PER_FAILED = 2.2  # the paper keeps 1,000 good drives for 457 replaced ones
_LEAVES = 1000


def smoothed(windows: Mapping[str, int]) -> Features:
    """Each attribute, exponentially smoothed over its own number of readings."""
    widths = np.clip(list(windows.values()), 1, WINDOW_MAX)[:, None]
    lags = np.arange(widths.max())
    weights = (1 - 2 / (widths + 1)) ** lags * (lags < widths)
    weights /= weights.sum(axis=1, keepdims=True)
    return Features(
        list(windows), lags.tolist(), list(windows), lambda past: (past * weights).sum(axis=2)
    )


def representatives(features: Matrix, count: int, seed: int) -> tuple[NDArray[np.int64], Matrix]:
    """About `count` rows, those nearest each k-means centre, and how many rows each stands for."""
    if count >= len(features):
        return np.arange(len(features)), np.ones(len(features))
    points = compress(features)
    points /= np.where(points.std(axis=0) > 0, points.std(axis=0), 1)
    clusters = min(max(1, count // PER_CLUSTER), len(np.unique(points, axis=0)))
    distances = KMeans(clusters, n_init=1, random_state=seed).fit_transform(points).round(9)
    rows = np.unique(np.argsort(distances, axis=0, kind="stable")[: count // clusters])
    cluster = distances.argmin(axis=1)
    return rows, np.bincount(cluster)[cluster[rows]] / np.bincount(cluster[rows])[cluster[rows]]


def greedy_forest() -> Any:
    with warnings.catch_warnings(action="ignore"):  # of FastRGF, which is not used
        from rgf.sklearn import RGFClassifier

    return RGFClassifier(max_leaf=_LEAVES, l2=1.0, sl2=0.005, min_samples_leaf=5, n_jobs=1)


class GreedyForest(Learner):
    """One sample a drive, its last."""

    def fit(self, fleet: Fleet) -> None:
        need_failures(fleet)
        windows = dict.fromkeys(self.attributes(fleet), 1)
        for name in windows if self.uses("smoothing") else ():
            leads = changepoint_leads(fleet, name)
            windows[name] = round(float(np.median(list(leads.values())))) if leads else 1
        self.features = smoothed(windows)
        last = self.features.at(fleet, fleet.starts[1:] - 1)
        good = np.flatnonzero(~fleet.failed)
        stands_for = np.ones(len(good))
        if self.uses("downsampling"):
            count = round(GOOD_PER_FAILED * fleet.failed.sum())
            chosen, stands_for = representatives(last[good], count, self.setting.seed)
            good = good[chosen]
        drives = np.concatenate([good, np.flatnonzero(fleet.failed)])
        # Unweighted, the one cluster of silent drives would be outvoted by the silent failures.
        weights = np.r_[stands_for, np.ones(fleet.failed.sum())]
        self.estimator = greedy_forest().fit(
            last[drives], fleet.failed[drives].astype(int), weights
        )

    def predict(self, features: Matrix) -> Any:
        distinct, which = np.unique(features, axis=0, return_inverse=True)
        return self.estimator.predict_proba(distinct)[which.ravel(), 1]

    def size(self) -> int:
        """The library does not report its forest, so this is the most that it may hold."""
        return 4 * _LEAVES
