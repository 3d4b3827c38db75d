"""The smoothing, downsampling and regularized greedy forest of Botezatu et al. (2016)."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.cluster import KMeans

from ranksum.durations import DAY
from ranksum.methods.changepoints import changepoint_leads
from ranksum.methods.history import Features, History, Mask, Matrix, compress
from ranksum.methods.learner import Estimator, Learner, predict_distinct
from ranksum.methods.samples import Samples, WeightedRows, failing_rows, samples_at, worst_rows

WINDOW_MAX = 60
PER_CLUSTER = 10
GOOD_PER_FAILED = 2.2  # the paper keeps 1,000 good drives for 457 replaced ones
_LEAVES = 1000


def smoothed(windows: Mapping[str, int]) -> Features:
    """Return features that smooth each attribute exponentially, over its own number of readings."""
    names = list(windows)
    widths = np.clip(list(windows.values()), 1, WINDOW_MAX)[:, None]
    lags = np.arange(widths.max())
    decay = 1 - 2 / (widths + 1)
    weights = np.where(lags < widths, decay**lags, 0)
    weights /= weights.sum(axis=1, keepdims=True)
    return Features(
        names, lags.tolist(), names, lambda past: (past * weights).sum(axis=2), compressed=False
    )


def representatives(features: Matrix, count: int, seed: int) -> WeightedRows:
    """Choose about `count` rows, those nearest to the k-means centres."""
    if count >= len(features):
        return WeightedRows(np.arange(len(features)), np.ones(len(features)))
    points = compress(features)
    deviations = points.std(axis=0)
    points /= np.where(deviations > 0, deviations, 1)
    distinct_points = len(np.unique(points, axis=0))
    clusters = min(max(1, count // PER_CLUSTER), distinct_points)
    distances = KMeans(clusters, n_init=1, random_state=seed).fit_transform(points).round(9)
    nearest_first = np.argsort(distances, axis=0, kind="stable")
    rows = np.unique(nearest_first[: count // clusters])
    cluster = distances.argmin(axis=1)
    members = np.bincount(cluster)[cluster[rows]]
    members_kept = np.bincount(cluster[rows])[cluster[rows]]
    return WeightedRows(rows, members / members_kept)


def downsampled(table: Matrix, failed: Mask, among: Mask, seed: int) -> WeightedRows:
    """Choose representative good drives, and then every failed one, from those in `among`."""
    good_drives = np.flatnonzero(among & ~failed)
    failed_drives = np.flatnonzero(among & failed)
    kept = representatives(table[good_drives], round(GOOD_PER_FAILED * len(failed_drives)), seed)
    return WeightedRows(
        rows=np.concatenate([good_drives[kept.rows], failed_drives]),
        weights=np.concatenate([kept.weights, np.ones(len(failed_drives))]),
    )


def greedy_forest() -> Estimator:
    with warnings.catch_warnings(action="ignore"):  # of FastRGF, which is not used
        from rgf.sklearn import RGFClassifier

    class SinglePrecision(RGFClassifier):  # type: ignore[misc]
        """A forest fitted in float32, since the library stops on a split of adjacent doubles."""

        def fit(self, table: Matrix, labels: Mask, sample_weight: Matrix | None = None) -> Any:
            return super().fit(table.astype(np.float32), labels, sample_weight)

    return SinglePrecision(max_leaf=_LEAVES, l2=1.0, sl2=0.005, min_samples_leaf=5, n_jobs=1)


class GreedyForest(Learner):
    """A forest trained on one reading of each drive: its worst, or its last if `literal`."""

    def prepare(self, history: History) -> Samples:
        fleet = history.fleet
        windows = {name: self._window(history, name) for name in self.attributes(fleet)}
        self.features = smoothed(windows)
        rows = history.last_rows
        if not self.literal:
            rows_to_score = self.features.rows_to_score(history)
            good = rows_to_score[~fleet.failed[fleet.drives_of(rows_to_score)]]
            failing = failing_rows(fleet, self.setting.horizon * DAY)
            rows = worst_rows(history, self.features, np.concatenate([good, failing]), 1).rows
        return samples_at(history, self.features, WeightedRows(rows, np.ones(len(rows))))

    def train(self, samples: Samples) -> None:
        kept, represented = self._training_drives(samples.features, samples.failing)
        chosen = samples.select(kept)
        # Unweighted, the cluster of error-free drives would be outvoted by the error-free failures.
        weights = represented * chosen.weights
        self.estimator = greedy_forest().fit(chosen.features, chosen.failing.astype(int), weights)

    def predict(self, features: Matrix) -> Matrix:
        return predict_distinct(self.estimator.predict_proba, features)[:, 1]

    def size(self) -> int:
        """Return the most numbers that the forest may hold. The library does not give its size."""
        return 4 * _LEAVES

    def _window(self, history: History, name: str) -> int:
        """Return how many readings to smooth over: the median lead of the changepoints."""
        if not self.uses("smoothing"):
            return 1
        leads = changepoint_leads(history, name)
        return round(float(np.median(leads))) if leads else 1

    def _training_drives(self, table: Matrix, failed: Mask) -> WeightedRows:
        if self.uses("downsampling"):
            return downsampled(table, failed, np.ones_like(failed), self.setting.seed)
        good_first = np.argsort(failed, kind="stable")
        return WeightedRows(good_first, np.ones(len(failed)))
