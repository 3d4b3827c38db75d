"""Find where an attribute shifted, and whether the shift lasted, as Botezatu et al. do."""

import warnings
from typing import NamedTuple

import numpy as np

from ranksum.methods.history import History, Matrix, Rows

SERIES_MAX = 120  # the readings before failure that are searched
BEFORE_MIN = 5

_SIGMAS = 2.576  # a two-sided 99% interval
_LEAST_ERROR = 0.25  # of a forecast of whole numbers, so that a step of 1 counts

# For each drive whose shift is confirmed, the readings from the shift to the drive's end.
Leads = dict[int, int]


def last_values(history: History, name: str, drive: int) -> Matrix:
    return history.series(name, drive)[-SERIES_MAX:]


def changepoint(series: Matrix) -> int | None:
    """Return the index after the likeliest shift of the mean (equation 1), if it beats the BIC."""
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
    """Return the readings from changepoint to failure, for each failed drive that has one."""
    leads = []
    for drive in np.flatnonzero(history.fleet.failed).tolist():
        series = last_values(history, name, drive)
        position = changepoint(series)
        if position is not None:
            leads.append(len(series) - position)
    return leads


class _Forecast(NamedTuple):
    expected: Matrix
    standard_errors: Matrix


def permanent_leads(history: History, name: str, drives: Rows, seed: int) -> Leads:
    fleet = history.fleet
    good = np.flatnonzero(~fleet.failed)
    # Controls come from the longer-lived half, so that one nearly always covers the series.
    long_lived = good[fleet.lengths[good] >= np.median(fleet.lengths[good])]
    controls = np.random.default_rng(seed).choice(long_lived, len(drives))
    leads = {}
    for drive, control in zip(drives.tolist(), controls.tolist(), strict=True):
        series = last_values(history, name, drive)
        position = changepoint(series)
        if position is None:
            continue
        control_series = last_values(history, name, control)[-len(series) :]
        usable = len(control_series) == len(series) and control != drive
        if is_permanent(series, position, control_series if usable else None):
            leads[drive] = len(series) - position
    return leads


def is_permanent(series: Matrix, position: int, control: Matrix | None) -> bool:
    """Return whether the series leaves the forecast made before `position`, and ends outside it."""
    forecast = _forecast(series[:position], len(series) - position, control)
    errors = np.maximum(forecast.standard_errors, _LEAST_ERROR)
    sigmas = (series[position:] - forecast.expected) / errors
    leaves = abs(sigmas.mean()) > _SIGMAS
    ends_on_that_side = sigmas[-1] * np.sign(sigmas.mean()) > _SIGMAS
    return bool(leaves and ends_on_that_side)


def _forecast(before: Matrix, steps: int, control: Matrix | None) -> _Forecast:
    """Forecast `steps` readings from a local level, a drift and a regression on the control."""
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    changes = np.diff(before)
    scale = float(changes.std())
    if scale == 0:
        straight_on = before[-1] + changes[0] * np.arange(1, steps + 1)
        return _Forecast(straight_on, np.zeros(steps))
    # The two variances by the method of moments, which is as good as a likelihood on so few points.
    residuals = (changes - changes.mean()) / scale
    noise_variance = float(np.clip(-np.mean(residuals[1:] * residuals[:-1]), 0, 0.49))
    level_variance = 1 - 2 * noise_variance

    known = len(before)
    control_before = None
    control_after = None
    if control is not None and control[:known].std() > 0:
        regressor = (control - control[0]) / control[:known].std()
        control_before = regressor[:known]
        control_after = regressor[known:, None]

    with warnings.catch_warnings(action="ignore"):
        model = UnobservedComponents(
            (before - before[0]) / scale,
            "local linear deterministic trend",
            exog=control_before,
            mle_regression=False,
        )
        filtered = model.filter([noise_variance, level_variance], cov_type="none")
        forecast = filtered.get_forecast(steps, exog=control_after)
        return _Forecast(before[0] + scale * forecast.predicted_mean, scale * forecast.se_mean)
