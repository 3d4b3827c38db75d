"""Where an attribute shifted before a drive failed: equation 1 of Botezatu et al."""

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.methods.history import held_values

SERIES_MAX = 120  # the readings before failure that are searched
BEFORE_MIN = 5


def last_values(fleet: Fleet, name: str, drive: int) -> NDArray[np.float64]:
    return held_values(fleet, name)[slice(*fleet.starts[drive : drive + 2])][-SERIES_MAX:]


def changepoint(series: NDArray[np.float64]) -> int | None:
    """The first position after the likeliest shift of a Gaussian's mean, if it beats the BIC."""
    count = len(series)
    if count <= BEFORE_MIN or series.min() == series.max():
        return None
    centred = series - series.mean()
    before = np.arange(BEFORE_MIN, count)
    explained = np.cumsum(centred)[before - 1] ** 2 * count / (before * (count - before))
    left = 1 - explained.max() / (centred**2).sum()
    significant = -count * np.log(max(left, 1e-12)) > 3 * np.log(count)
    return int(before[explained.argmax()]) if significant else None


def changepoint_leads(fleet: Fleet, name: str) -> dict[int, int]:
    """For each failed drive that has a changepoint, the readings from there on."""
    leads = {}
    for drive in np.flatnonzero(fleet.failed).tolist():
        series = last_values(fleet, name, drive)
        if (position := changepoint(series)) is not None:
            leads[drive] = len(series) - position
    return leads
