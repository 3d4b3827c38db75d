"""Measure what a profile records: its detector's rates, and the usual samples of good drives."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.fitting import Fit
from ranksum.calibration.limits import set_limits
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.references import burst_counts, tail_reference
from ranksum.calibration.selection import Watched
from ranksum.calibration.target import Target
from ranksum.choices import LimitSource
from ranksum.core.config import config_fields, memory_bytes
from ranksum.core.detector import Detector
from ranksum.evaluation.outcomes import Outcomes
from ranksum.evaluation.rates import Evaluation, measure, tidy
from ranksum.evaluation.scoring import outcomes_of, peak_samples
from ranksum.fleet.fleet import Drives
from ranksum.fleet.summary import summarize
from ranksum.profiles.record import (
    CalibrationRecord,
    ChannelCount,
    Figures,
    GoodPeak,
    OtherLimit,
    Tradeoff,
)

_PEAK_PERCENTS = (50, 75, 90, 95, 98, 99, 99.5, 99.8, 99.9, 99.95, 99.99)


def calibration_record(
    fitted: Fit, fleet: Drives, outcomes: Outcomes, held_out: Sequence[Evaluation], folds: int
) -> CalibrationRecord:
    """Build the profile's calibration record, except for its trade-off, risk and checksum.

    `outcomes` are the fleet's own. `held_out` has each size's figures, if there were `folds`.
    """
    recipe = fitted.recipe
    good = fleet.select(~fleet.failed)
    curve = list(map(_channel_count, fitted.sizes, held_out))
    return {
        "method": recipe.method,
        "reference": "rarity" if recipe.traits.ranks_by_rarity else recipe.reference,
        "aims_day_ahead": recipe.day_ahead,
        "limit_from": recipe.limit_from,
        "target_far_percent": recipe.target.far,
        "per": recipe.target.per,
        "confidence_percent": recipe.target.confidence,
        "far_upper_bound_percent": _far_bound(fitted, outcomes, good),
        "horizon_days": recipe.horizon,
        "folds": folds,
        "seed": recipe.seed,
        "data": summarize(fleet),
        "in_sample": measure(outcomes, recipe.target.basis, recipe.horizon).to_dict(),
        "cross_validated": held_out[-1].to_dict() if held_out else None,
        "other_limits": _other_limits(recipe, fitted.detector, fleet, good),
        "channel_curve": curve if recipe.traits.learns_weights else [],
        "good_percentiles": _good_percentiles(fitted.detector, good),
        "good_peaks": _good_peaks(fitted.detector, good),
    }


def tradeoff(target: Target, figures: Figures) -> Tradeoff:
    """Return what the profile records of one target's held-out figures."""
    row = Tradeoff(
        target_far_percent=target.far,
        far_per_drive_percent=figures["far_per_drive_percent"],
        far_per_year_percent=figures["far_per_year_percent"],
        detection_percent=figures["detection_percent"],
        day_ahead_percent=figures["day_ahead_percent"],
    )
    if target.new_alarms:
        row["new_alarms_per_year_percent"] = figures["new_alarms_per_year_percent"]
    return row


def limit_count(detector: Detector) -> int:
    return len(detector.channels) if detector.is_ored else 1


def _far_bound(fitted: Fit, outcomes: Outcomes, good: Drives) -> float | None:
    """Return the upper bound on the FAR, or None if no confidence was asked for."""
    target = fitted.recipe.target
    if not target.confidence:
        return None
    alarms = outcomes.alarms if target.per == "window" else outcomes.warned
    counted = ~outcomes.failed
    if target.new_alarms:
        counted &= outcomes.over_on_arrival == 0
        good = good.select(counted[~outcomes.failed])
    false_alarms = int(alarms[counted].sum())
    return tidy(target.percent(good, false_alarms, limit_count(fitted.detector)))


def _channel_count(detector: Detector, held_out: Evaluation) -> ChannelCount:
    return {
        "channels": len(detector.channels),
        "memory_bytes": memory_bytes(config_fields(detector)),
        "reference_bytes": 4 * sum(len(channel.ranked_reference) for channel in detector.channels),
        "far_percent": held_out.far_percent,
        "detection_percent": held_out.detection_percent,
        "day_ahead_percent": held_out.day_ahead_percent,
    }


def _other_limits(
    recipe: Recipe, detector: Detector, fleet: Drives, good: Drives
) -> list[OtherLimit]:
    """Measure the limits from the other sources (data, Gaussian, exact) on the same drives."""
    if recipe.target.far == 0 or recipe.traits.ranks_by_rarity:
        return []
    target = replace(recipe.target, confidence=None, new_alarms=False)
    rows: list[OtherLimit] = []
    for source in get_args(LimitSource):
        if source == recipe.limit_from:
            continue
        other = replace(recipe, target=target, limit_from=source)
        rival = set_limits(other, detector.channels, good)
        outcomes = outcomes_of(rival, fleet, recipe.horizon)
        figures = measure(outcomes, recipe.target.basis, recipe.horizon).to_dict()
        rows.append(
            {
                "limit_from": source,
                "limit": [c.limit for c in rival.channels] if rival.is_ored else rival.limit,
                "false_alarms": figures["false_alarms"],
                "far_percent": figures["far_percent"],
                "far_interval": figures["far_interval"],
                "detected": figures["detected"],
                "detection_percent": figures["detection_percent"],
            }
        )
    return rows


def _good_percentiles(detector: Detector, good: Drives) -> dict[str, list[int]]:
    percentiles = {}
    for watched in watched_by(detector):
        bursts = burst_counts(good, *watched)
        if bursts:
            percentiles[watched.spec] = tail_reference(bursts, 100)
    return percentiles


def _good_peaks(detector: Detector, good: Drives) -> dict[str, list[GoodPeak]]:
    return {each.spec: peak_quantiles(peak_samples(good, *each)) for each in watched_by(detector)}


def watched_by(detector: Detector) -> list[Watched]:
    return list(dict.fromkeys(Watched(c.attribute, c.transform) for c in detector.channels))


def peak_quantiles(peaks: NDArray[np.int64]) -> list[GoodPeak]:
    """Return the percentiles that this many drives can support. A peak of -1 means no sample."""
    peaks = peaks[peaks >= 0]
    return [
        GoodPeak(percent=percent, sample=int(np.percentile(peaks, percent, method="higher")))
        for percent in _PEAK_PERCENTS
        if len(peaks) * (100 - percent) >= 100
    ]
