"""Permanent changepoints: Botezatu et al.'s test of whether an attribute moved before the end."""

import warnings
from typing import NamedTuple

import numpy as np

from ranksum.methods.changepoints import changepoint, last_values
from ranksum.methods.history import History, Matrix, Rows

_SIGMAS = 2.576  # a two-sided 99% interval
_LEAST_ERROR = 0.25  # of a forecast of whole numbers, so that a step of 1 counts

# For each drive whose shift is confirmed, the readings from the shift to the drive's end.
Leads = dict[int, int]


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
        beside = last_values(history, name, control)[-len(series) :]
        usable = len(beside) == len(series) and control != drive
        if is_permanent(series, position, beside if usable else None):
            leads[drive] = len(series) - position
    return leads


def is_permanent(series: Matrix, position: int, control: Matrix | None) -> bool:
    """Whether the series leaves the forecast made before `position`, and ends outside it."""
    forecast = _forecast(series[:position], len(series) - position, control)
    errors = np.maximum(forecast.standard_errors, _LEAST_ERROR)
    sigmas = (series[position:] - forecast.expected) / errors
    leaves = abs(sigmas.mean()) > _SIGMAS
    ends_on_that_side = sigmas[-1] * np.sign(sigmas.mean()) > _SIGMAS
    return bool(leaves and ends_on_that_side)


def _forecast(before: Matrix, steps: int, control: Matrix | None) -> _Forecast:
    """A local level with a drift and a regression on the control, all filtered as states."""
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    changes = np.diff(before)
    scale = float(changes.std())
    if scale == 0:
        straight_on = before[-1] + changes[0] * np.arange(1, steps + 1)
        return _Forecast(straight_on, np.zeros(steps))
    # The two variances by the method of moments, which is as good as a likelihood on so few points.
    wobble = (changes - changes.mean()) / scale
    noise_variance = float(np.clip(-np.mean(wobble[1:] * wobble[:-1]), 0, 0.49))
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
