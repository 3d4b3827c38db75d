"""Measurements as the short figures that a preset holds."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import rankdata

from firmware_sim.fleet.population import Spread

Numbers = NDArray[np.int64] | NDArray[np.float64]

PERCENTILES = (0, 10, 25, 40, 50, 60, 75, 85, 90, 95, 98, 100)


def rounded(value: float) -> float:
    """To four significant digits, and as an int if that is whole."""
    short = float(f"{value:.4g}")
    return int(short) if short.is_integer() else short


def spread_of(values: Numbers) -> Spread:
    if not len(values):
        return [0]
    quantiles = np.percentile(values, PERCENTILES, method="inverted_cdf")
    spread = [rounded(quantile) for quantile in quantiles]
    if spread[0] == spread[-1]:
        return spread[:1]
    return spread


def persistence_of(owner: NDArray[np.int64], values: Numbers) -> float:
    """The correlation between the normal scores of two values of one drive.

    `owner` gives the drive of each row of `values`. Each column is scored apart, without its zeros.
    """
    drives = []
    scores = []
    for column in values.T:
        present = column > 0
        drives.append(owner[present])
        scores.append(ndtri(rankdata(column[present]) / (present.sum() + 1)))
    drive = np.concatenate(drives)
    score = np.concatenate(scores)
    counts = np.bincount(drive)
    several = counts > 1
    totals = np.bincount(drive, score)[several]
    squares = np.bincount(drive, score**2)[several]
    if not squares.any():
        return 0
    products = (totals**2 - squares) / (counts[several] - 1)
    return round(float(np.clip(products.sum() / squares.sum(), 0, 1)), 2)
