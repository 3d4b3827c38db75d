"""What is measured of one attribute, on the failed drives and on the good ones."""

from typing import Literal, NamedTuple, TypedDict

import numpy as np

from ranksum.calibration.selection import falls_and_rises
from ranksum.durations import DAY
from ranksum.evaluation.rates import Rate, rate, tidy
from ranksum.fleet.fleet import Fleet
from ranksum.methods.changepoints import last_values
from ranksum.methods.history import History, Mask, Matrix, Rows
from ranksum.methods.li import change_lag
from ranksum.smart.attributes import describe
from ranksum.studies.shifts import permanent_leads
from ranksum.studies.significance import difference, has_trend

# From the most useful to the least.
Kind = Literal["error count", "volatile", "cumulative", "constant"]
QUANTILES = (0, 1, 2, 5, *range(10, 95, 5), 95, 98, 99, 100)
_DRIVES_MAX = 300  # of each fate, for the tests that take one drive at a time
_TREND_READINGS = 100


class Distributions(TypedDict):
    """Of each drive's last reading. Values and changes are given at the percents of QUANTILES."""

    name: str
    description: str
    kind: Kind
    stable_value: float  # the commonest on good drives
    failed_unstable_percent: float | None  # of the drives, those that end at another value
    failed_unstable_interval: list[float] | None
    failed_values: list[float]
    failed_changes: list[float]
    good_unstable_percent: float | None
    good_unstable_interval: list[float] | None
    good_values: list[float]
    good_changes: list[float]
    rank_sum_p: float | None
    ks_statistic: float | None
    ks_p: float | None
    z_score: float | None
    change_rank_sum_p: float | None
    change_ks_statistic: float | None
    change_ks_p: float | None
    change_z_score: float | None


class Trends(TypedDict):
    """The shares of the sampled drives that have a trend, and that have a permanent changepoint."""

    failed_trend_percent: float | None
    failed_trend_interval: list[float] | None
    failed_changepoint_percent: float | None
    failed_changepoint_interval: list[float] | None
    median_lead_days: float | None
    good_trend_percent: float | None
    good_trend_interval: list[float] | None
    good_changepoint_percent: float | None
    good_changepoint_interval: list[float] | None


class SampledDrives(NamedTuple):
    failed: Rows
    good: Rows


def distributions(history: History, name: str) -> Distributions:
    """Xu et al.'s kinds and tests, and Li et al.'s quantiles."""
    fleet = history.fleet
    held = history.column(name).values
    earlier = np.maximum(history.last_rows - change_lag(fleet.interval), fleet.starts[:-1])
    values = held[history.last_rows]
    changes = values - held[earlier]

    present = fleet.drives_with(name)
    failed = present & fleet.failed
    good = present & ~fleet.failed
    usual = values[good] if good.any() else values[present]
    levels, counts = np.unique(usual, return_counts=True)
    stable_value = levels[counts.argmax()]
    mostly_stable = bool(2 * counts.max() > counts.sum())

    failed_unstable = _share(values[failed] != stable_value)
    good_unstable = _share(values[good] != stable_value)
    of_values = difference(values[failed], values[good])
    of_changes = difference(changes[failed], changes[good])
    return {
        "name": name,
        "description": describe(name),
        "kind": _kind(fleet, name, values[present], mostly_stable),
        "stable_value": float(stable_value),
        "failed_unstable_percent": failed_unstable.percent,
        "failed_unstable_interval": failed_unstable.bounds,
        "failed_values": _quantiles(values[failed]),
        "failed_changes": _quantiles(changes[failed]),
        "good_unstable_percent": good_unstable.percent,
        "good_unstable_interval": good_unstable.bounds,
        "good_values": _quantiles(values[good]),
        "good_changes": _quantiles(changes[good]),
        "rank_sum_p": of_values.rank_sum_p,
        "ks_statistic": of_values.ks_statistic,
        "ks_p": of_values.ks_p,
        "z_score": of_values.z_score,
        "change_rank_sum_p": of_changes.rank_sum_p,
        "change_ks_statistic": of_changes.ks_statistic,
        "change_ks_p": of_changes.ks_p,
        "change_z_score": of_changes.z_score,
    }


def _kind(fleet: Fleet, name: str, final_values: Matrix, mostly_stable: bool) -> Kind:
    falls, rises = falls_and_rises(fleet, name)
    moves = falls + rises
    if moves == 0 and len(np.unique(final_values)) == 1:
        return "constant"
    if mostly_stable and moves < len(fleet.time) / 4:
        return "error count"
    if 10 * min(falls, rises) < max(falls, rises):
        return "cumulative"
    return "volatile"


def _share(marked: Mask) -> Rate:
    return rate(int(marked.sum()), len(marked))


def _quantiles(values: Matrix) -> list[float]:
    if not len(values):
        return []
    return [float(value) for value in np.percentile(values, QUANTILES, method="inverted_cdf")]


def sample_drives(fleet: Fleet, seed: int) -> SampledDrives:
    rng = np.random.default_rng(seed)
    failed = rng.permutation(np.flatnonzero(fleet.failed))[:_DRIVES_MAX]
    good = rng.permutation(np.flatnonzero(~fleet.failed))[:_DRIVES_MAX]
    return SampledDrives(np.sort(failed), np.sort(good))


def trends(history: History, name: str, sampled: SampledDrives, seed: int) -> Trends:
    """Li et al.'s trends and Botezatu et al.'s changepoints."""
    failed_trend = _trending(history, name, sampled.failed)
    good_trend = _trending(history, name, sampled.good)
    failed_leads = permanent_leads(history, name, sampled.failed, seed)
    good_leads = permanent_leads(history, name, sampled.good, seed)
    failed_changepoint = rate(len(failed_leads), len(sampled.failed))
    good_changepoint = rate(len(good_leads), len(sampled.good))
    median_lead_days = None
    if failed_leads:
        intervals = np.median(list(failed_leads.values())) - 1  # between that many readings
        median_lead_days = tidy(intervals * history.fleet.interval / DAY)
    return {
        "failed_trend_percent": failed_trend.percent,
        "failed_trend_interval": failed_trend.bounds,
        "failed_changepoint_percent": failed_changepoint.percent,
        "failed_changepoint_interval": failed_changepoint.bounds,
        "median_lead_days": median_lead_days,
        "good_trend_percent": good_trend.percent,
        "good_trend_interval": good_trend.bounds,
        "good_changepoint_percent": good_changepoint.percent,
        "good_changepoint_interval": good_changepoint.bounds,
    }


def _trending(history: History, name: str, drives: Rows) -> Rate:
    found = [has_trend(last_values(history, name, drive)[-_TREND_READINGS:]) for drive in drives]
    return rate(sum(found), len(found))
