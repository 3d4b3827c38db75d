"""Which attributes tell failing drives from good ones, by the tests of three papers."""

import shlex
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from ranksum.calibration.screening import named_suspicion
from ranksum.calibration.selection import COPY_AGREEMENT, falls_and_rises
from ranksum.core.arguments import whole_flag
from ranksum.durations import DAY
from ranksum.evaluation.rates import named_rate, tidy
from ranksum.fleet.fleet import Fleet
from ranksum.methods.changepoints import last_values
from ranksum.methods.history import held_values
from ranksum.methods.li import CHANGE_SECONDS
from ranksum.progress import track
from ranksum.smart.attributes import describe, smart_field
from ranksum.studies.requirements import check_enough, measurements, studied, why_it_leaks
from ranksum.studies.shifts import permanent_leads, require_forecasts

KINDS = ("error count", "volatile", "cumulative", "constant")
QUANTILES = (0, 1, 2, 5, *range(10, 95, 5), 95, 98, 99, 100)
# The tests that take one drive at a time use up to this many of each fate.
_DRIVES_MAX = 300
_TREND_READINGS, _TREND_P = 100, 0.01

Floats = NDArray[np.float64]


def study_attributes(fleet: Fleet, *, seed: int = 0) -> dict[str, Any]:
    """The JSON of `ranksum study attributes`: each attribute's tests, the most useful first."""
    check_enough(fleet, "attributes")
    seed = whole_flag(seed, "--seed", 0)
    require_forecasts("the study of attributes")
    rng = np.random.default_rng(seed)
    sampled = {
        fate: np.sort(rng.permutation(np.flatnonzero(drives))[:_DRIVES_MAX])
        for fate, drives in (("failed", fleet.failed), ("good", ~fleet.failed))
    }
    rows: list[dict[str, Any]] = []
    for name in track(measurements(fleet), "Studying attributes"):
        row = _distributions(fleet, name) | _trends(fleet, name, sampled, seed)
        originals = (other["name"] for other in rows if _copies(fleet, row, other))
        rows.append(row | {"leak": why_it_leaks(fleet, name), "copy_of": next(originals, None)})
    for row in rows:
        row["recommended"] = _recommended(fleet, row)
    rows.sort(
        key=lambda r: (
            not r["recommended"],
            bool(r["leak"]),
            bool(r["copy_of"]),
            KINDS.index(r["kind"]),
            -(r["ks_statistic"] or 0),
        )
    )
    flags = [word for row in rows if row["recommended"] for word in ("--attribute", row["name"])]
    return {
        "attributes": rows,
        "flags": shlex.join(flags),
        "quantile_percents": list(QUANTILES),
        **studied(fleet),
    }


def _distributions(fleet: Fleet, name: str) -> dict[str, Any]:
    """Xu et al.'s kinds and tests, and Li et al.'s quantiles, at each drive's last reading."""
    held, last = held_values(fleet, name), fleet.starts[1:] - 1
    has = fleet.drives_with(name)
    earlier = np.maximum(last - max(1, round(CHANGE_SECONDS / fleet.interval)), fleet.starts[:-1])
    values, changes = held[last], held[last] - held[earlier]
    failed, good = has & fleet.failed, has & ~fleet.failed
    levels, counts = np.unique(values[good if good.any() else has], return_counts=True)
    stable = levels[counts.argmax()]
    falls, rises = falls_and_rises(fleet, name)
    if not (falls or rises) and len(np.unique(values[has])) == 1:
        kind = "constant"
    elif 2 * counts.max() > counts.sum() and falls + rises < len(held) / 4:
        kind = "error count"
    else:
        kind = "cumulative" if 10 * min(falls, rises) < max(falls, rises) else "volatile"
    row = {"name": name, "description": describe(name), "kind": kind, "stable_value": float(stable)}
    for fate, drives in (("failed", failed), ("good", good)):
        row |= named_rate(
            f"{fate}_unstable", int((values[drives] != stable).sum()), int(drives.sum())
        )
        for key, column in (("values", values), ("changes", changes)):
            found = (
                np.percentile(column[drives], QUANTILES, method="inverted_cdf")
                if drives.any()
                else np.zeros(0)
            )
            row[f"{fate}_{key}"] = found.tolist()
    of_changes = _tests(changes[failed], changes[good])
    return (
        row
        | _tests(values[failed], values[good])
        | {f"change_{key}": value for key, value in of_changes.items()}
    )


def _tests(failed: Floats, good: Floats) -> dict[str, float | None]:
    keys = ("rank_sum_p", "ks_statistic", "ks_p", "z_score")
    if min(len(failed), len(good)) < 2 or np.ptp(np.r_[failed, good]) == 0:
        return dict.fromkeys(keys)
    with warnings.catch_warnings(action="ignore"):
        spread = stats.ks_2samp(failed, good, method="asymp")
        error = np.sqrt(failed.var(ddof=1) / len(failed) + good.var(ddof=1) / len(good))
        found = (
            stats.mannwhitneyu(failed, good, method="asymptotic").pvalue,
            spread.statistic,
            spread.pvalue,
            (failed.mean() - good.mean()) / error,
        )
    return {
        key: tidy(float(value)) if np.isfinite(value) else None
        for key, value in zip(keys, found, strict=True)
    }


def has_trend(series: Floats) -> bool:
    """The reverse-arrangements test. With its variance corrected for ties, it is Kendall's."""
    if len(series) < 5 or np.ptp(series) == 0:
        return False
    return bool(
        stats.kendalltau(np.arange(len(series)), series, method="asymptotic").pvalue < _TREND_P
    )


def _trends(
    fleet: Fleet, name: str, sampled: dict[str, NDArray[np.int64]], seed: int
) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for fate, drives in sampled.items():
        trending = sum(
            has_trend(last_values(fleet, name, drive)[-_TREND_READINGS:]) for drive in drives
        )
        leads = list(permanent_leads(fleet, name, drives, seed).values())
        row |= named_rate(f"{fate}_trend", trending, len(drives))
        row |= named_rate(f"{fate}_changepoint", len(leads), len(drives))
        if fate == "failed":
            row["median_lead_days"] = (
                tidy((np.median(leads) - 1) * fleet.interval / DAY) if leads else None
            )
    return row


def _copies(fleet: Fleet, row: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether they agree at nearly all the last readings where either has left its stable value."""
    if row["stable_value"] != other["stable_value"]:
        return False
    last = fleet.starts[1:] - 1
    ours, theirs = (held_values(fleet, r["name"])[last] for r in (row, other))
    moved = (ours != row["stable_value"]) | (theirs != other["stable_value"])
    return bool(moved.any() and np.mean(ours[moved] == theirs[moved]) >= COPY_AGREEMENT)


def _recommended(fleet: Fleet, row: dict[str, Any]) -> bool:
    """An error count that a rank sum can take, with intervals that do not meet."""
    name, failed, good = row["name"], row["failed_unstable_interval"], row["good_unstable_interval"]
    if row["kind"] != "error count" or row["leak"] or row["copy_of"] or not failed or not good:
        return False
    countable = fleet.dtypes[name].is_integer() and row["stable_value"] == 0 == min(
        row["failed_values"][0], row["good_values"][0], 0
    )
    plausible = name.endswith("_raw") if smart_field(name) else named_suspicion(name) is None
    return bool(
        countable and plausible and failed[0] > good[1] and any(falls_and_rises(fleet, name))
    )
