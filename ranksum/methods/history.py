"""Look up each reading's recent past, from which the learned methods make their features.

Features look back a fixed depth. Where nothing has changed within it they repeat the reading
before, so only the other readings are ever scored.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.condense import unsettled_rows
from ranksum.fleet.fleet import Fleet

Matrix = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.int64]
_BATCH = 20_000


@dataclass(frozen=True)
class Column:
    values: Matrix  # a missing value is the one before it, or 0 before the first
    origins: Rows  # each drive's first reading that has a value
    changes: Rows  # the readings that differ from their drive's one before


class History:
    """A fleet with its gaps filled from the past. Each column is filled once, when asked for."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self._columns: dict[str, Column] = {}

    @property
    def last_rows(self) -> Rows:
        """The row of each drive's last reading."""
        return self.fleet.starts[1:] - 1

    def column(self, name: str) -> Column:
        if name not in self._columns:
            self._columns[name] = _filled(self.fleet, name)
        return self._columns[name]

    def series(self, name: str, drive: int) -> Matrix:
        """Return one drive's values, oldest first."""
        starts = self.fleet.starts
        return self.column(name).values[starts[drive] : starts[drive + 1]]

    def past(self, names: Sequence[str], rows: Rows, lags: Sequence[int]) -> Matrix:
        """Return values as (readings, attributes, lags). A drive's first value fills its past."""
        drives = self.fleet.drives_of(rows)
        earlier = rows[:, None] - np.array(lags)
        past = []
        for name in names:
            column = self.column(name)
            first = np.minimum(column.origins[drives], rows)
            past.append(column.values[np.maximum(earlier, first[:, None])])
        return np.stack(past, axis=1)


@dataclass(frozen=True)
class Features:
    """A recipe for features. `make` turns (readings, attributes, lags) into a row per reading."""

    attributes: Sequence[str]
    lags: Sequence[int]
    names: Sequence[str]
    make: Callable[[Matrix], Matrix]
    compressed: bool = True  # whether `make` gives logarithms, not counts

    def rows_to_score(self, history: History, further: int = 0) -> Rows:
        """Return the readings whose features may have changed, and `further` more after each."""
        return self.changing(history, max(self.lags) + further)

    def changing(self, history: History, depth: int) -> Rows:
        """Return each drive's first reading, each change, and `depth` readings after it."""
        changes = [history.column(name).changes for name in self.attributes]
        return np.flatnonzero(unsettled_rows(history.fleet, changes, depth))

    def severity(self, features: Matrix) -> Matrix:
        """Return a rough total of the errors at each reading. It needs no training."""
        sizes = features if self.compressed else compress(features)
        total: Matrix = sizes.clip(0).sum(axis=1)
        return total

    def at(
        self, history: History, rows: Rows, then: Callable[[Matrix], NDArray[Any]] = np.asarray
    ) -> Matrix:
        """Return the features of these readings, passing each batch of them through `then`."""
        results = []
        for batch in np.array_split(rows, max(1, len(rows) // _BATCH)):
            past = history.past(self.attributes, batch, self.lags)
            results.append(then(self.make(past)))
        return np.concatenate(results)


def fill_forward(scores: Matrix, rows: Rows, fleet: Fleet) -> Matrix:
    """Give every reading the score of the latest of `rows` at or before it."""
    return np.repeat(scores, np.diff(rows, append=len(fleet.time)))


def compress(values: Matrix) -> Matrix:
    """Take signed logarithms, since counts span five orders of magnitude."""
    compressed: Matrix = np.sign(values) * np.log1p(np.abs(values))
    return compressed


def _filled(fleet: Fleet, name: str) -> Column:
    """Fill a column's gaps from the past. For speed, each run of equal values is done once."""
    column = fleet.columns[fleet.resolve(name)]
    differing = column.ne_missing(column.shift()).arg_true().to_numpy().astype(np.int64)
    run_starts = np.union1d(fleet.starts[:-1], differing)
    run_bounds = np.append(run_starts, len(column))
    one_row_per_run = replace(
        fleet,
        starts=np.searchsorted(run_starts, fleet.starts),
        time=fleet.time[run_starts],
        columns=column.gather(run_starts).to_frame(),
        repeats=None,
    )
    runs = _filled_row_by_row(one_row_per_run, name)
    return Column(
        values=np.repeat(runs.values, np.diff(run_bounds)),
        origins=run_bounds[runs.origins],
        changes=run_starts[runs.changes],
    )


def _filled_row_by_row(fleet: Fleet, name: str) -> Column:
    values = fleet.values(name)
    gaps = np.flatnonzero(np.isnan(values))
    drives = fleet.drives_of(gaps)
    opens_a_gap = (np.diff(gaps, prepend=-2) > 1) | (gaps == fleet.starts[drives])
    gap_start = np.maximum.accumulate(np.where(opens_a_gap, gaps, 0))
    before_any_value = gap_start == fleet.starts[drives]
    values[gaps] = np.where(before_any_value, 0, values[gap_start - 1])

    origins = fleet.starts[:-1].copy()
    np.add.at(origins, drives[before_any_value], 1)

    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    within_a_drive = changes != fleet.starts[fleet.drives_of(changes)]
    return Column(values, origins, changes[within_a_drive])
