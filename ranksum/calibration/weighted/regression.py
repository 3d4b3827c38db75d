"""Weights from failures: a logistic regression on each drive's worst reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.weighted.candidates import Candidate
from ranksum.evaluation.scoring import statistic
from ranksum.fleet.fleet import Fleet

# Only the loudest good drives decide a limit, so each counts for this many failures.
_GOOD_DRIVE_COST = 3
_START_SLOPE = 4.0  # log-odds for each unit of score
_START_INTERCEPT = -3.0

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class PeakReadings:
    """The few readings of each drive that could be its worst. A silent drive has none."""

    scores: Floats  # a row for each reading and a column for each candidate; the top rank is 1
    drives: NDArray[np.int64]  # of each row, ascending
    failing: NDArray[np.bool_]  # whether each row's drive failed

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        return np.flatnonzero(np.diff(self.drives, prepend=-1))

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        """For each drive that has rows."""
        return self.failing[self.starts]

    def of_drives(self, marked: NDArray[np.bool_]) -> "PeakReadings":
        rows = marked[self.drives]
        return PeakReadings(self.scores[rows], self.drives[rows], self.failing[rows])

    def of_columns(self, columns: Sequence[int]) -> "PeakReadings":
        return PeakReadings(self.scores[:, columns], self.drives, self.failing)

    def worst(self, weights: Floats) -> Floats:
        """Each drive's row with the greatest weighted sum."""
        return self.scores[_first_peaks(_sums(self.scores, weights), self.starts)]

    def typical_failure(self, weights: Floats) -> float:
        """The mean of the failed drives' greatest sums."""
        return float(_sums(self.worst(weights), weights)[self.failed].mean())


class Regression(NamedTuple):
    weights: Floats
    loss: float


def peak_readings(
    fleet: Fleet, candidates: Sequence[Candidate], counted: NDArray[np.bool_]
) -> PeakReadings:
    """Of the `counted` readings, each drive's highest in each channel and in their prior sum."""
    peaks = []
    prior_sum = np.zeros(len(fleet.time))
    for candidate in candidates:
        scores = statistic([candidate.channel], fleet) * counted
        prior_sum += (candidate.prior + candidate.spread) * scores
        rows = _first_peaks(scores, fleet.starts[:-1])
        peaks.append(rows[scores[rows] > 0])
    rows = _first_peaks(prior_sum, fleet.starts[:-1])
    rows = np.unique(np.concatenate([*peaks, rows[prior_sum[rows] > 0]]))
    columns = [
        statistic([channel], fleet)[rows] / (2 * len(channel.reference))
        for channel, _, _ in candidates
    ]
    drives = fleet.drives_of(rows)
    return PeakReadings(np.stack(columns, axis=1), drives, fleet.failed[drives])


def regress(readings: PeakReadings, candidates: Sequence[Candidate]) -> Regression:
    """Each weight is held toward its prior, and none is negative.

    The odds' slope and intercept are free, so only the weights' proportions need evidence.
    """
    from scipy.optimize import minimize
    from scipy.special import expit

    priors = np.array([candidate.prior for candidate in candidates])
    spreads = np.array([candidate.spread for candidate in candidates])
    failed = readings.failed
    cost = np.where(failed, 1, _GOOD_DRIVE_COST)

    def loss_and_gradient(point: Floats) -> tuple[float, Floats]:
        *moves, slope, intercept = point
        weights = priors + spreads * moves
        worst = readings.worst(weights)
        sums = _sums(worst, weights)
        log_odds = slope * sums + intercept
        errors = cost * (expit(log_odds) - failed)
        misfit = (cost * (np.logaddexp(0, log_odds) - log_odds * failed)).sum()
        by_move = slope * spreads * np.einsum("ij,i", worst, errors) + moves
        gradient = np.append(by_move, [(errors * sums).sum(), errors.sum()])
        return misfit + np.square(moves).sum() / 2, gradient

    start = np.append(np.zeros(len(priors)), [_START_SLOPE, _START_INTERCEPT])
    least = np.append(-priors / spreads, [0.1, -np.inf])
    found = minimize(
        loss_and_gradient,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=[(bound, np.inf) for bound in least],
        options={"maxiter": 60, "ftol": 1e-7},
    )
    return Regression(np.maximum(priors + spreads * found.x[:-2], 0), float(found.fun))


def _sums(scores: Floats, weights: Floats) -> Floats:
    """Without BLAS, whose last bits depend on the number of threads."""
    sums: Floats = np.einsum("ij,j", scores, weights)
    return sums


def _first_peaks(values: NDArray[np.number], starts: NDArray[np.int64]) -> NDArray[np.int64]:
    """Where each run of values, from one start to the next, first reaches its greatest."""
    lengths = np.diff(starts, append=len(values))
    at_peak = np.flatnonzero(values == np.repeat(np.maximum.reduceat(values, starts), lengths))
    return at_peak[np.searchsorted(at_peak, starts)]
