"""Where an attribute shifted before a drive failed: equation 1 of Botezatu et al."""

import numpy as np

from ranksum.methods.history import History, Matrix

SERIES_MAX = 120  # the readings before failure that are searched
BEFORE_MIN = 5


def last_values(history: History, name: str, drive: int) -> Matrix:
    return history.series(name, drive)[-SERIES_MAX:]


def changepoint(series: Matrix) -> int | None:
    """The first position after the likeliest shift of a Gaussian's mean, if it beats the BIC."""
    count = len(series)
    if count <= BEFORE_MIN or series.min() == series.max():
        return None
    centred = series - series.mean()
    before = np.arange(BEFORE_MIN, count)
    explained = np.cumsum(centred)[before - 1] ** 2 * count / (before * (count - before))
    unexplained_share = 1 - explained.max() / (centred**2).sum()
    if -count * np.log(max(unexplained_share, 1e-12)) > 3 * np.log(count):
        return int(before[explained.argmax()])
    return None


def changepoint_leads(history: History, name: str) -> list[int]:
    """For each failed drive that has a changepoint, the readings from there on."""
    leads = []
    for drive in np.flatnonzero(history.fleet.failed).tolist():
        series = last_values(history, name, drive)
        position = changepoint(series)
        if position is not None:
            leads.append(len(series) - position)
    return leads
