"""Each reading's recent past, from which the learned methods make their features.

Features look back a fixed depth. Where nothing has changed within it they repeat the reading
before, so only the other readings are ever scored.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.condense import unsettled_rows
from ranksum.fleet.fleet import Fleet

Matrix = NDArray[np.float64]
_BATCH = 20_000


@dataclass(frozen=True)
class _Column:
    values: Matrix  # a missing value is the one before it, or 0 before the first
    origins: NDArray[np.int64]  # each drive's first reading that has a value
    changes: NDArray[np.int64]


_columns: WeakKeyDictionary[Fleet, dict[str, _Column]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Features:
    """`make` takes an array of (readings, attributes, lags), and gives a row for each reading."""

    attributes: Sequence[str]
    lags: Sequence[int]
    names: Sequence[str]
    make: Callable[[Matrix], Matrix]

    def unsettled(self, fleet: Fleet, further: int = 0) -> NDArray[np.int64]:
        """The readings whose features may differ from the last, and `further` after each run."""
        changes = [_column(fleet, name).changes for name in self.attributes]
        return np.flatnonzero(unsettled_rows(fleet, changes, max(self.lags) + further))

    def at(
        self, fleet: Fleet, rows: NDArray[np.int64], then: Callable[[Matrix], Any] = np.asarray
    ) -> Matrix:
        """The features of these readings, each batch passed through `then`."""
        batches = np.array_split(rows, max(1, len(rows) // _BATCH))
        return np.concatenate([then(self.make(self._past(fleet, batch))) for batch in batches])

    def _past(self, fleet: Fleet, rows: NDArray[np.int64]) -> Matrix:
        """Before a drive's first value, that value is taken to have held."""
        drives, earlier = fleet.drives_of(rows), rows[:, None] - np.array(self.lags)
        columns = [_column(fleet, name) for name in self.attributes]
        firsts = [np.minimum(column.origins[drives], rows)[:, None] for column in columns]
        past = [
            c.values[np.maximum(earlier, first)] for c, first in zip(columns, firsts, strict=True)
        ]
        return np.stack(past, axis=1)


def spread_out(scores: NDArray[Any], rows: NDArray[np.int64], fleet: Fleet) -> NDArray[Any]:
    """A score for every reading, from those of the unsettled `rows`."""
    return np.repeat(scores, np.diff(rows, append=len(fleet.time)))


def held_values(fleet: Fleet, name: str) -> Matrix:
    """An attribute's values with the gaps filled from the past."""
    return _column(fleet, name).values


def compress(values: Matrix) -> Matrix:
    """Counts span five orders of magnitude, which no distance or gradient would survive."""
    compressed: Matrix = np.sign(values) * np.log1p(np.abs(values))
    return compressed


def _column(fleet: Fleet, name: str) -> _Column:
    known = _columns.setdefault(fleet, {})
    if name not in known:
        values, origins = fleet.values(name).copy(), fleet.starts[:-1].copy()
        gaps = np.flatnonzero(np.isnan(values))
        drives = fleet.drives_of(gaps)
        opens = (np.diff(gaps, prepend=-2) > 1) | (gaps == fleet.starts[drives])
        gap_start = np.maximum.accumulate(np.where(opens, gaps, 0))
        leading = gap_start == fleet.starts[drives]
        values[gaps] = np.where(leading, 0, values[gap_start - 1])
        np.add.at(origins, drives[leading], 1)
        changes = np.flatnonzero(values[1:] != values[:-1]) + 1
        changes = changes[changes != fleet.starts[fleet.drives_of(changes)]]
        known[name] = _Column(values, origins, changes)
    return known[name]
