"""Good drives taken on the dates of failures.

At their last readings, nearly all good drives are on the data's last day and the failures are
earlier. Any counter of use would then tell the two apart by the calendar alone.
"""

import numpy as np

from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import Mask, Matrix, Rows

_ROUNDS = 20


def matched_rows(fleet: Fleet, among: Mask, seed: int) -> Rows:
    """A reading for each drive `among` these: a failed one's last, and a good one's on such a date.

    A good drive that was not there on any of those dates gives its reading nearest to one.
    """
    rows = fleet.starts[1:] - 1
    dates = np.sort(fleet.time[rows[among & fleet.failed]])
    good = np.flatnonzero(among & ~fleet.failed)
    firsts = fleet.starts[good]
    earliest = np.searchsorted(dates, fleet.time[firsts]).clip(max=len(dates) - 1)
    ends = np.searchsorted(dates, fleet.time[rows[good]], side="right").clip(min=earliest + 1)

    totals = _running_totals(_even_weights(earliest, ends, len(dates)))
    drawn = np.random.default_rng(seed).uniform(totals[earliest], totals[ends])
    chosen = (np.searchsorted(totals, drawn, side="right") - 1).clip(earliest, ends - 1)
    for drive, first, date in zip(good, firsts, dates[chosen], strict=True):
        so_far = np.searchsorted(fleet.time[first : rows[drive] + 1], date, side="right")
        rows[drive] = first + max(so_far - 1, 0)
    return rows[among]


def _even_weights(earliest: Rows, ends: Rows, count: int) -> Matrix:
    """For each failure's date, a weight that gives all as nearly as can be the same good drives.

    Drive d can take the dates from `earliest[d]` up to `ends[d]`. Those that leave early crowd
    the early dates, so the others must lean to the late ones.
    """
    weights = np.ones(count)
    for _ in range(_ROUNDS):
        totals = _running_totals(weights)
        shares = 1 / (totals[ends] - totals[earliest])
        changes = np.bincount(earliest, shares, count + 1) - np.bincount(ends, shares, count + 1)
        demand = np.cumsum(changes)[:-1]
        weights = 1 / demand.clip(min=shares.min())
        # Bounded, so that no weight is lost in the running totals.
        weights = (weights / weights.max()).clip(min=1e-6)
    return weights


def _running_totals(weights: Matrix) -> Matrix:
    return np.concatenate([[0], np.cumsum(weights)])
