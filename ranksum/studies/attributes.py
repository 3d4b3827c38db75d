"""Study which attributes tell failing drives from good ones, by the tests of three papers."""

import shlex
import warnings
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypedDict, get_args

import numpy as np
from scipy import stats

from ranksum.calibration.screening import why_name_is_excluded
from ranksum.calibration.selection import COPY_AGREEMENT, falls_and_rises
from ranksum.choices import DEFAULT_SEED
from ranksum.core.arguments import whole_flag
from ranksum.durations import DAY
from ranksum.errors import require_extra
from ranksum.evaluation.rates import Rate, rate, share_of, tidy
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import FleetSummary, notify_of_mixed_models, summarize
from ranksum.methods.changepoints import last_values, permanent_leads
from ranksum.methods.history import History, Matrix, Rows
from ranksum.methods.li import change_lag
from ranksum.notices import track
from ranksum.smart.attributes import describe, smart_field
from ranksum.studies.requirements import check_enough, measurements, why_it_leaks

# From the most useful to the least.
Kind = Literal["error count", "volatile", "cumulative", "constant"]
QUANTILES = (0, 1, 2, 5, *range(10, 95, 5), 95, 98, 99, 100)
_DRIVES_MAX = 300  # of failed drives and of good ones, for the tests that take one at a time
_TREND_READINGS = 100

_TREND_P = 0.01


class Distributions(TypedDict):
    """An attribute's statistics at each drive's last reading. Lists follow QUANTILES."""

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
    """Return an attribute's kind and tests after Xu et al., and its quantiles after Li et al."""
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

    failed_unstable = share_of(values[failed] != stable_value)
    good_unstable = share_of(values[good] != stable_value)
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
    """Measure how many drives show a trend (Li et al.) or a changepoint (Botezatu et al.)."""
    failed_trend = _trending(history, name, sampled.failed)
    good_trend = _trending(history, name, sampled.good)
    failed_leads = permanent_leads(history, name, sampled.failed, seed)
    good_leads = permanent_leads(history, name, sampled.good, seed)
    failed_changepoint = rate(len(failed_leads), len(sampled.failed))
    good_changepoint = rate(len(good_leads), len(sampled.good))
    median_lead_days = None
    if failed_leads:
        intervals = np.array(list(failed_leads.values())) - 1  # between that many readings
        delays = history.fleet.failure_delays[list(failed_leads)]
        median_lead_days = tidy(np.median(intervals * history.fleet.interval + delays) / DAY)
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
    return share_of(np.array(found, bool))


class Difference(NamedTuple):
    """Tests of failed drives' values against good ones'. A test that does not apply gives None."""

    rank_sum_p: float | None = None
    ks_statistic: float | None = None
    ks_p: float | None = None
    z_score: float | None = None


def difference(failed: Matrix, good: Matrix) -> Difference:
    if min(len(failed), len(good)) < 2 or np.ptp(np.concatenate([failed, good])) == 0:
        return Difference()
    with warnings.catch_warnings(action="ignore"):
        ranks = stats.mannwhitneyu(failed, good, method="asymptotic")
        spread = stats.ks_2samp(failed, good, method="asymp")
        error = np.sqrt(failed.var(ddof=1) / len(failed) + good.var(ddof=1) / len(good))
        z_score = (failed.mean() - good.mean()) / error
    return Difference(
        rank_sum_p=_if_finite(float(ranks.pvalue)),
        ks_statistic=_if_finite(spread.statistic),
        ks_p=_if_finite(spread.pvalue),
        z_score=_if_finite(z_score),
    )


def has_trend(series: Matrix) -> bool:
    """Test for a trend by reverse arrangements. Corrected for ties, that is Kendall's test."""
    if len(series) < 5 or np.ptp(series) == 0:
        return False
    result = stats.kendalltau(np.arange(len(series)), series, method="asymptotic")
    return bool(result.pvalue < _TREND_P)


def _if_finite(value: float) -> float | None:
    return tidy(float(value)) if np.isfinite(value) else None


class StudiedAttribute(Distributions, Trends):
    leak: str | None  # how it gives the label away
    copy_of: str | None
    recommended: bool


class AttributesStudy(TypedDict):
    attributes: list[StudiedAttribute]
    flags: str  # for `ranksum calibrate`
    quantile_percents: list[int]
    simulated: bool
    data: FleetSummary


def study_attributes(fleet: Fleet, *, seed: int = DEFAULT_SEED) -> AttributesStudy:
    """Rank the attributes by usefulness, and return the JSON of `ranksum study attributes`.

    Args:
        fleet: From `read_fleet`, with at least 10 failed drives and 10 good ones.
        seed: A whole number from 0. It fixes the drives that are sampled, and their controls.

    Raises:
        InputError: If the fleet is too small or a snapshot, or the extra `studies` is missing.
    """
    check_enough(fleet, "attributes")
    seed = whole_flag(seed, "--seed", 0)
    require_extra("studies", "the study of attributes", "statsmodels")
    history = History(fleet)
    sampled = sample_drives(fleet, seed)
    attributes: list[StudiedAttribute] = []
    for name in track(measurements(fleet), "Studying attributes"):
        figures = distributions(history, name)
        leak = why_it_leaks(fleet, name)
        original = _copied_attribute(history, figures, attributes)
        attributes.append(
            {
                **figures,
                **trends(history, name, sampled, seed),
                "leak": leak,
                "copy_of": original,
                "recommended": not leak and not original and _worth_watching(fleet, figures),
            }
        )
    attributes.sort(key=_sort_key)
    flags = []
    for attribute in attributes:
        if attribute["recommended"]:
            flags += ["--attribute", attribute["name"]]
    notify_of_mixed_models(fleet)
    return {
        "attributes": attributes,
        "flags": shlex.join(flags),
        "quantile_percents": list(QUANTILES),
        "simulated": fleet.simulated,
        "data": summarize(fleet),
    }


def _sort_key(attribute: StudiedAttribute) -> tuple[float, ...]:
    """Return a key that sorts the most useful attribute first."""
    return (
        not attribute["recommended"],
        bool(attribute["leak"]),
        bool(attribute["copy_of"]),
        get_args(Kind).index(attribute["kind"]),
        -(attribute["ks_statistic"] or 0),
    )


def _copied_attribute(
    history: History, attribute: Distributions, earlier: Sequence[Distributions]
) -> str | None:
    """Return the first earlier attribute that this one copies at the drives' last readings."""
    stable_value = attribute["stable_value"]
    ours = history.column(attribute["name"]).values[history.last_rows]
    for other in earlier:
        if other["stable_value"] != stable_value:
            continue
        theirs = history.column(other["name"]).values[history.last_rows]
        moved = (ours != stable_value) | (theirs != stable_value)
        if moved.any() and np.mean(ours[moved] == theirs[moved]) >= COPY_AGREEMENT:
            return other["name"]
    return None


def _worth_watching(fleet: Fleet, attribute: Distributions) -> bool:
    """Return whether the attribute is a rankable error count that is commoner on failed drives."""
    name = attribute["name"]
    return (
        attribute["kind"] == "error count"
        and _commoner_on_failed_drives(attribute)
        and _counts_from_zero(fleet, attribute)
        and _named_as_a_count(name)
        and any(falls_and_rises(fleet, name))
    )


def _commoner_on_failed_drives(attribute: Distributions) -> bool:
    """Return whether the failed drives' interval lies wholly above the good drives'."""
    failed = attribute["failed_unstable_interval"]
    good = attribute["good_unstable_interval"]
    if failed is None or good is None:
        return False
    return min(failed) > max(good)


def _counts_from_zero(fleet: Fleet, attribute: Distributions) -> bool:
    least = min(attribute["failed_values"] + attribute["good_values"])
    whole = fleet.dtypes[attribute["name"]].is_integer()
    return whole and attribute["stable_value"] == 0 and least >= 0


def _named_as_a_count(name: str) -> bool:
    if smart_field(name):
        return name.endswith("_raw")
    return why_name_is_excluded(name) is None
