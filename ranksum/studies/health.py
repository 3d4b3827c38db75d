"""Rate each drive by Li et al.'s health degree, and measure how well that tracks the time left."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, TypedDict

import numpy as np
from scipy.stats import spearmanr

from ranksum.calibration.selection import as_specs
from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_FOLDS, DEFAULT_HORIZON_DAYS, DEFAULT_SEED, DEFAULT_TOP
from ranksum.core.arguments import whole_flag
from ranksum.durations import DAY
from ranksum.evaluation.outcomes import check_horizon
from ranksum.evaluation.rates import MISSED_READINGS_MAX, tidy
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import FleetSummary, notify_of_mixed_models, summarize
from ranksum.methods.history import Matrix, Rows
from ranksum.methods.li import HealthDegree
from ranksum.methods.method import Setting
from ranksum.notices import track
from ranksum.studies.requirements import check_enough

Window = Literal["personal", "global"]
_STEPS_LEFT_OUT: dict[Window, frozenset[str]] = {
    "personal": frozenset(),
    "global": frozenset(["personal-window"]),
}
_RESAMPLES = 200


class DriveHealth(TypedDict):
    """A drive's health degree at its last reading."""

    serial: str
    model: str
    health: float  # with the personal window
    health_global: float
    readings: dict[str, float]


class DayHealth(TypedDict):
    days: int  # left until the failure
    mean_health: float
    below_zero_percent: float


class Tracking(TypedDict):
    window: Window
    correlation: float | None  # Spearman's, of health with the time left
    correlation_interval: list[float] | None
    good_mean_health: float
    by_days_left: list[DayHealth]


class HealthStudy(TypedDict):
    running_drives: int
    migration_order: list[DriveHealth]
    tracking: list[Tracking]
    horizon_days: float
    simulated: bool
    data: FleetSummary


class _FailingReadings(NamedTuple):
    """The readings of failed drives that are within the horizon."""

    health: Matrix
    days_left: Matrix
    drives: Rows


def study_health(
    fleet: Fleet,
    *,
    attributes: Sequence[str] | None = None,
    horizon: float = DEFAULT_HORIZON_DAYS,
    top: int = DEFAULT_TOP,
    seed: int = DEFAULT_SEED,
) -> HealthStudy:
    """Rank the drives to migrate first, and return the JSON of `ranksum study health`.

    No drive is scored by a model that was fitted to it.

    Args:
        fleet: From `read_fleet`, with at least 10 failed drives and 10 good ones.
        attributes: The names of those to learn from. By default, the error counters.
        horizon: The days before a failure over which health is compared with the time left.
        top: How many running drives to list, the least healthy first.
        seed: A whole number from 0. It fixes the folds, the models and the resampling.

    Raises:
        InputError: If the fleet is too small or a snapshot, or an argument is out of range.
    """
    check_enough(fleet, "health")
    top = whole_flag(top, "--top", 1)
    seed = whole_flag(seed, "--seed", 0)
    check_horizon(horizon)
    # The target serves only to choose how many readings are averaged.
    setting = Setting(Target(1), float(horizon), as_specs(attributes), seed)
    health = _held_out_health(fleet, setting)
    running = _running_drives(fleet)
    migration_order = _migration_order(fleet, health, running, setting, top)
    notify_of_mixed_models(fleet)
    return {
        "running_drives": len(running),
        "migration_order": migration_order,
        "tracking": [_tracking(fleet, window, health[window], setting) for window in health],
        "horizon_days": setting.horizon,
        "simulated": fleet.simulated,
        "data": summarize(fleet),
    }


def _held_out_health(fleet: Fleet, setting: Setting) -> dict[Window, Matrix]:
    """Return each reading's health degree, from a model that was fitted to the other folds."""
    health: dict[Window, Matrix] = {window: np.zeros(len(fleet.time)) for window in _STEPS_LEFT_OUT}
    fold = deal_folds(fleet.failed, DEFAULT_FOLDS, setting.seed)
    for number in track(range(DEFAULT_FOLDS), "Cross-validating"):
        held_out = fold == number
        train = fleet.select(~held_out)
        test = fleet.select(held_out)
        for window, without in _STEPS_LEFT_OUT.items():
            model = HealthDegree(replace(setting, without=without, literal=True))
            model.fit(train)
            health[window][fleet.per_reading(held_out)] = np.clip(-model.score(test), -1, 1)
    return health


def _running_drives(fleet: Fleet) -> Rows:
    _, end = fleet.span
    unseen_for = end - fleet.time[fleet.starts[1:] - 1]
    return np.flatnonzero(~fleet.failed & (unseen_for <= MISSED_READINGS_MAX * fleet.interval))


def _migration_order(
    fleet: Fleet, health: dict[Window, Matrix], running: Rows, setting: Setting, top: int
) -> list[DriveHealth]:
    last = fleet.starts[1:] - 1
    by_personal = health["personal"][last]
    by_global = health["global"][last]
    values = {name: fleet.values(name)[last] for name, _ in setting.watched(fleet)}
    worst_first = running[np.argsort(by_personal[running], kind="stable")]
    order: list[DriveHealth] = []
    for drive in worst_first[:top]:
        readings = {name: float(column[drive]) for name, column in values.items()}
        order.append(
            {
                "serial": fleet.serials[drive],
                "model": fleet.models[drive],
                "health": round(float(by_personal[drive]), 3),
                "health_global": round(float(by_global[drive]), 3),
                "readings": {
                    name: value for name, value in readings.items() if not np.isnan(value)
                },
            }
        )
    return order


def _tracking(fleet: Fleet, window: Window, health: Matrix, setting: Setting) -> Tracking:
    of_failed_drives = fleet.per_reading(fleet.failed)
    time_left = fleet.time_to_end
    rows = np.flatnonzero(of_failed_drives & (time_left <= setting.horizon * DAY))
    failing = _FailingReadings(health[rows], time_left[rows] / DAY, fleet.drives_of(rows))
    correlation = _correlation(failing.health, failing.days_left)
    interval = None
    if correlation is not None:
        correlation = tidy(correlation)
        interval = _correlation_interval(failing, setting.seed)
    return {
        "window": window,
        "correlation": correlation,
        "correlation_interval": interval,
        "good_mean_health": tidy(health[~of_failed_drives].mean()),
        "by_days_left": _by_days_left(failing),
    }


def _correlation(health: Matrix, days_left: Matrix) -> float | None:
    if not len(health) or np.ptp(health) == 0 or np.ptp(days_left) == 0:
        return None
    return float(spearmanr(health, days_left).statistic)


def _correlation_interval(failing: _FailingReadings, seed: int) -> list[float]:
    """Bootstrap a 95% interval. Whole drives are resampled, as their readings are dependent."""
    drive_starts = np.flatnonzero(np.diff(failing.drives)) + 1
    by_drive = np.split(np.arange(len(failing.drives)), drive_starts)
    rng = np.random.default_rng(seed)
    correlations = []
    for _ in range(_RESAMPLES):
        drawn = rng.integers(len(by_drive), size=len(by_drive))
        rows = np.concatenate([by_drive[drive] for drive in drawn])
        correlation = _correlation(failing.health[rows], failing.days_left[rows])
        correlations.append(correlation or 0.0)
    return [tidy(bound) for bound in np.percentile(correlations, [2.5, 97.5])]


def _by_days_left(failing: _FailingReadings) -> list[DayHealth]:
    whole_days = np.floor(failing.days_left)
    days: list[DayHealth] = []
    for day in np.unique(whole_days):
        health = failing.health[whole_days == day]
        days.append(
            {
                "days": int(day),
                "mean_health": tidy(health.mean()),
                "below_zero_percent": tidy(100 * np.mean(health < 0)),
            }
        )
    return days
