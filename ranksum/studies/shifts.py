"""Permanent changepoints: Botezatu et al.'s test of whether an attribute moved before the end."""

import warnings

import numpy as np
from numpy.typing import NDArray

from ranksum.extras import require
from ranksum.fleet.fleet import Fleet
from ranksum.methods.changepoints import changepoint, last_values

_SIGMAS = 2.576  # a two-sided 99% interval
_LEAST_ERROR = 0.25  # of a forecast of whole numbers, so that a step of 1 counts


def require_forecasts(purpose: str) -> None:
    require("studies", purpose, "statsmodels")


def permanent_leads(
    fleet: Fleet, name: str, drives: NDArray[np.int64], seed: int
) -> dict[int, int]:
    """For each of these drives whose shift is confirmed, the readings from the shift to its end."""
    rng = np.random.default_rng(seed)
    good = np.flatnonzero(~fleet.failed)
    # Controls come from the longer-lived half, so that one nearly always covers the series.
    controls = good[fleet.lengths[good] >= np.median(fleet.lengths[good])]
    leads = {}
    for drive, control in zip(
        drives.tolist(), rng.choice(controls, len(drives)).tolist(), strict=True
    ):
        series = last_values(fleet, name, drive)
        if (position := changepoint(series)) is None:
            continue
        beside = last_values(fleet, name, control)[-len(series) :]
        usable = len(beside) == len(series) and control != drive
        if is_permanent(series, position, beside if usable else None):
            leads[drive] = len(series) - position
    return leads


def is_permanent(
    series: NDArray[np.float64], position: int, control: NDArray[np.float64] | None
) -> bool:
    """Whether the series leaves the forecast made before `position`, and ends outside it."""
    expected, errors = _forecast(series[:position], len(series) - position, control)
    sigmas = (series[position:] - expected) / np.maximum(errors, _LEAST_ERROR)
    return bool(abs(sigmas.mean()) > _SIGMAS and sigmas[-1] * np.sign(sigmas.mean()) > _SIGMAS)


def _forecast(
    before: NDArray[np.float64], steps: int, control: NDArray[np.float64] | None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A local level with a drift and a regression on the control, all filtered as states."""
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    changes = np.diff(before)
    scale = float(changes.std())
    if scale == 0:
        return before[-1] + changes[0] * np.arange(1, steps + 1), np.zeros(steps)
    # The two variances by the method of moments, which is as good as a likelihood on so few points.
    wobble = (changes - changes.mean()) / scale
    noise = float(np.clip(-np.mean(wobble[1:] * wobble[:-1]), 0, 0.49))
    moving = control is not None and control[: len(before)].std() > 0
    regressor = (
        (control - control[0]) / control[: len(before)].std()
        if control is not None and moving
        else None
    )
    with warnings.catch_warnings(action="ignore"):
        model = UnobservedComponents(
            (before - before[0]) / scale,
            "local linear deterministic trend",
            exog=None if regressor is None else regressor[: len(before)],
            mle_regression=False,
        )
        forecast = model.filter([noise, 1 - 2 * noise], cov_type="none").get_forecast(
            steps, exog=None if regressor is None else regressor[len(before) :, None]
        )
        return before[0] + scale * forecast.predicted_mean, scale * forecast.se_mean
