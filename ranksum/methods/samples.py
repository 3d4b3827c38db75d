"""Choose the readings that a learned method trains on."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Features, History, Mask, Matrix, Rows

DRIVE_SAMPLES = 3  # from each good drive, in both Li et al. and Xu et al.
GOOD_WEIGHT = 3  # the weight of a good drive, where a failed one has 1
_GOOD_ROWS_MAX = 100_000


class WeightedRows(NamedTuple):
    rows: Rows
    weights: Matrix  # how many rows each stands for


class Distinct(NamedTuple):
    firsts: Rows  # the first of each set of equal rows
    which: Rows  # for each row, its place in `firsts`


@dataclass(frozen=True)
class Samples:
    rows: Rows
    features: Matrix
    failing: Mask
    weights: Matrix

    def select(self, kept: Mask | Rows) -> "Samples":
        return Samples(self.rows[kept], self.features[kept], self.failing[kept], self.weights[kept])

    def distinct(self) -> "Samples":
        """Merge equal samples and add their weights. Most good samples are all zeros."""
        firsts, which = distinct_rows(np.column_stack([self.features, self.failing]))
        weights = np.bincount(which, self.weights).astype(float)
        return replace(self.select(firsts), weights=weights)


def distinct_rows(table: Matrix) -> Distinct:
    """Find the distinct rows, in order of value. Hashing is far quicker than `np.unique`."""
    frame = pl.DataFrame(table, orient="row")
    columns = frame.columns
    groups = frame.with_row_index().group_by(columns).agg("index").sort(columns)["index"]
    which = np.empty(len(table), np.int64)
    sizes = groups.list.len().cast(pl.Int64).to_numpy()
    which[groups.list.explode().to_numpy()] = np.repeat(np.arange(len(groups)), sizes)
    return Distinct(groups.list.first().to_numpy().astype(np.int64), which)


def samples_at(history: History, features: Features, chosen: WeightedRows) -> Samples:
    fleet = history.fleet
    failing = fleet.failed[fleet.drives_of(chosen.rows)]
    return Samples(chosen.rows, features.at(history, chosen.rows), failing, chosen.weights)


def with_failing(good: WeightedRows, failing: Rows) -> WeightedRows:
    weights = np.concatenate([good.weights, np.ones(len(failing))])
    return WeightedRows(np.concatenate([good.rows, failing]), weights)


def random_good_rows(fleet: Fleet, seed: int) -> WeightedRows:
    """Draw a few readings of each good drive, as the papers do. They seldom include a burst."""
    rng = np.random.default_rng(seed)
    drives = np.repeat(np.flatnonzero(~fleet.failed), DRIVE_SAMPLES)
    rows = fleet.starts[drives] + rng.integers(fleet.lengths[drives])
    return WeightedRows(rows, np.ones(len(drives)))


def all_good_rows(history: History, features: Features, seed: int) -> WeightedRows:
    """Return weighted readings that represent every reading of the good drives."""
    fleet = history.fleet
    rng = np.random.default_rng(seed)
    rows = features.rows_to_score(history)
    represented = np.diff(rows, append=len(fleet.time))
    good = np.flatnonzero(~fleet.failed[fleet.drives_of(rows)])
    kept = np.sort(rng.permutation(good)[:_GOOD_ROWS_MAX])
    return WeightedRows(rows[kept], represented[kept] * len(good) / len(kept))


def worst_rows(history: History, features: Features, rows: Rows, count: int) -> WeightedRows:
    """Keep each drive's `count` most severe `rows`, and share the drive's weight among them.

    A drive is judged by its worst reading, so those are the ones that a model must tell apart.
    """
    fleet = history.fleet
    drives = fleet.drives_of(rows)
    order = np.lexsort((-features.at(history, rows, features.severity), drives))
    place_in_drive = np.arange(len(order)) - np.searchsorted(drives[order], drives[order])
    worst = order[place_in_drive < count]
    sharing = np.bincount(drives[worst])[drives[worst]]
    weights = np.where(fleet.failed[drives[worst]], 1, GOOD_WEIGHT) / sharing
    return WeightedRows(rows[worst], weights)


def failing_rows(fleet: Fleet, seconds: float = np.inf, readings: float = np.inf) -> Rows:
    """Return the readings of failed drives within both `seconds` and `readings` of their ends.

    Each failed drive's last reading is always included.
    """
    found = []
    for drive in np.flatnonzero(fleet.failed):
        rows = np.arange(fleet.starts[drive], fleet.starts[drive + 1])
        seconds_left = fleet.ends[drive] - fleet.time[rows]
        readings_left = rows[-1] - rows
        found.append(
            rows[(seconds_left <= max(seconds, seconds_left[-1])) & (readings_left < readings)]
        )
    return np.concatenate(found)
