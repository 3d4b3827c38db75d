"""Li et al.'s health degree: how urgent each drive is, and how well that tracks the time left."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.stats import spearmanr

from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_FOLDS, DEFAULT_HORIZON_DAYS
from ranksum.core.arguments import whole_flag
from ranksum.durations import DAY
from ranksum.evaluation.outcomes import check_horizon
from ranksum.evaluation.rates import tidy
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Fleet
from ranksum.methods.li import HealthDegree
from ranksum.methods.method import Setting
from ranksum.progress import track
from ranksum.studies.requirements import check_enough, studied

WINDOWS = {"personal": frozenset[str](), "global": frozenset(["personal-window"])}
_RESAMPLES = 200
_MISSED_READINGS = 3  # a drive that has missed more is no longer running

Floats = NDArray[np.float64]


def study_health(
    fleet: Fleet,
    *,
    attributes: Sequence[str] | None = None,
    horizon: float = DEFAULT_HORIZON_DAYS,
    top: int = 20,
    seed: int = 0,
) -> dict[str, Any]:
    """The JSON of `ranksum study health`. No drive is scored by a model that was fitted to it."""
    check_enough(fleet, "health")
    top, seed = whole_flag(top, "--top", 1), whole_flag(seed, "--seed", 0)
    check_horizon(horizon)
    specs = (attributes,) if isinstance(attributes, str) else tuple(attributes or ())
    # The target serves only to choose how many readings are averaged.
    setting = Setting(Target(1), float(horizon), specs, seed)
    health = {window: np.zeros(len(fleet.time)) for window in WINDOWS}
    fold = deal_folds(fleet.failed, DEFAULT_FOLDS, seed)
    for number in track(range(DEFAULT_FOLDS), "Cross-validating"):
        train, test = fleet.select(fold != number), fleet.select(fold == number)
        for window, without in WINDOWS.items():
            model = HealthDegree(replace(setting, without=without))
            model.fit(train)
            health[window][fleet.per_reading(fold == number)] = (-model.score(test)).clip(-1, 1)
    last = fleet.starts[1:] - 1
    running = np.flatnonzero(
        ~fleet.failed & (fleet.span[1] - fleet.time[last] <= _MISSED_READINGS * fleet.interval)
    )
    order = running[np.argsort(health["personal"][last[running]], kind="stable")][:top]
    values = {name: fleet.values(name)[last] for name, _ in setting.watched(fleet)}
    return {
        "running_drives": len(running),
        "migration_order": [
            {
                "serial": fleet.serials[drive],
                "model": fleet.models[drive],
                "health": round(float(health["personal"][last[drive]]), 3),
                "health_global": round(float(health["global"][last[drive]]), 3),
                "readings": {
                    name: float(column[drive])
                    for name, column in values.items()
                    if not np.isnan(column[drive])
                },
            }
            for drive in order
        ],
        "tracking": [
            {"window": window} | _tracking(fleet, degrees, horizon, seed)
            for window, degrees in health.items()
        ],
        "horizon_days": float(horizon),
        **studied(fleet),
    }


def _tracking(fleet: Fleet, health: Floats, horizon: float, seed: int) -> dict[str, Any]:
    rows = np.flatnonzero(fleet.per_reading(fleet.failed) & (fleet.time_left <= horizon * DAY))
    left, degrees, drives = fleet.time_left[rows] / DAY, health[rows], fleet.drives_of(rows)
    by_drive = np.split(np.arange(len(rows)), np.flatnonzero(np.diff(drives)) + 1)
    rng = np.random.default_rng(seed)
    # A drive's readings are not independent, so whole drives are resampled.
    resampled = [
        np.concatenate([by_drive[n] for n in rng.integers(len(by_drive), size=len(by_drive))])
        for _ in range(_RESAMPLES)
    ]
    correlations = [_correlation(degrees[sample], left[sample]) for sample in resampled]
    days = np.floor(left)
    interval = [tidy(bound) for bound in np.percentile(correlations, [2.5, 97.5])]
    defined = np.ptp(degrees) and np.ptp(left)
    return {
        "correlation": tidy(_correlation(degrees, left)) if defined else None,
        "correlation_interval": interval if defined else None,
        "good_mean_health": tidy(health[~fleet.per_reading(fleet.failed)].mean()),
        "by_days_left": [
            {
                "days": int(day),
                "mean_health": tidy(degrees[days == day].mean()),
                "below_zero_percent": tidy(100 * np.mean(degrees[days == day] < 0)),
            }
            for day in np.unique(days)
        ],
    }


def _correlation(health: Floats, left: Floats) -> float:
    return float(spearmanr(health, left).statistic) if np.ptp(health) and np.ptp(left) else 0.0
