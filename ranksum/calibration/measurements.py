"""What a profile records of its detector: its rates, and the risk of failure at each score."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.fitting import Fit
from ranksum.calibration.limits import set_limits
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.references import burst_counts, tail_reference
from ranksum.calibration.selection import Watched
from ranksum.choices import LimitSource
from ranksum.core.config import config_fields, memory_bytes
from ranksum.core.detector import Detector
from ranksum.evaluation.bands import BAND_COUNT, Exposure
from ranksum.evaluation.outcomes import Outcomes
from ranksum.evaluation.rates import Evaluation, measure, tidy
from ranksum.evaluation.scoring import outcomes_of, peak_samples
from ranksum.fleet.fleet import Drives
from ranksum.fleet.summary import summarize
from ranksum.profiles.record import CalibrationRecord, ChannelCount, GoodPeak, OtherLimit, RiskBand

_PEAK_PERCENTS = (50, 75, 90, 95, 98, 99, 99.5, 99.8, 99.9, 99.95, 99.99)

FAILURES_FOR_RISK = 10
# A band is worth watching if its risk is at least this, and so many times the lowest band's.
_WATCH_PERCENT = 0.5
_WATCH_FACTOR = 3


def calibration_record(
    fitted: Fit, fleet: Drives, outcomes: Outcomes, by_size: Sequence[Outcomes], folds: int
) -> CalibrationRecord:
    """Build the profile's calibration record, except for its risk and checksum.

    `outcomes` are the fleet's own. `by_size` has the cross-validated ones, if there were `folds`.
    """
    recipe = fitted.recipe
    good = fleet.select(~fleet.failed)
    held_out = [measure(each, recipe.target.per, recipe.horizon) for each in by_size]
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
        "in_sample": measure(outcomes, recipe.target.per, recipe.horizon).to_dict(),
        "cross_validated": held_out[-1].to_dict() if held_out else None,
        "other_limits": _other_limits(recipe, fitted.detector, fleet, good),
        "channel_curve": curve if recipe.traits.learns_weights else [],
        "good_percentiles": _good_percentiles(fitted.detector, good),
        "good_peaks": _good_peaks(fitted.detector, good),
    }


def limit_count(detector: Detector) -> int:
    return len(detector.channels) if detector.is_ored else 1


def _far_bound(fitted: Fit, outcomes: Outcomes, good: Drives) -> float | None:
    """The upper bound on the FAR, if a confidence was asked for."""
    target = fitted.recipe.target
    if not target.confidence:
        return None
    alarms = outcomes.alarms if target.per == "window" else outcomes.warned
    false_alarms = int(alarms[~outcomes.failed].sum())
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
    target = replace(recipe.target, confidence=None)
    rows: list[OtherLimit] = []
    for source in get_args(LimitSource):
        if source == recipe.limit_from:
            continue
        other = replace(recipe, target=target, limit_from=source)
        rival = set_limits(other, detector.channels, good)
        outcomes = outcomes_of(rival, fleet, recipe.horizon)
        figures = measure(outcomes, target.per, recipe.horizon).to_dict()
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


def risk_bands(exposure: Exposure, horizon_days: float) -> list[RiskBand]:
    """Return the risk of failure in each band of score, or nothing if failures are too few."""
    if exposure.before_failure.any(axis=1).sum() < FAILURES_FOR_RISK:
        return []
    groups = _rising_groups(exposure)
    least = min(failing_percent(exposure, group) for group in groups)
    bands = []
    for group in groups:
        percent = failing_percent(exposure, group)
        low, high = _interval(exposure, group, horizon_days)
        band = RiskBand(
            percent=tidy(percent),
            low_percent=tidy(low),
            high_percent=tidy(high),
            watch=percent >= max(_WATCH_PERCENT, _WATCH_FACTOR * least),
        )
        bands += [band] * len(group)
    return bands


def failing_percent(exposure: Exposure, bands: range) -> float:
    """Return the percentage of days in these bands that a failure followed within the horizon."""
    at_risk = exposure.at_risk[:, bands].sum()
    return float(100 * exposure.before_failure[:, bands].sum() / at_risk) if at_risk else 0.0


def _rising_groups(exposure: Exposure) -> list[range]:
    """Merge neighbouring bands until each group has drives and risk rises with the score.

    The band of score 0 stays apart: its many drives would give the next a false precision.
    """
    groups = [range(band, band + 1) for band in range(BAND_COUNT)]
    while (place := _first_to_join(exposure, groups)) is not None:
        groups[place : place + 2] = [range(groups[place].start, groups[place + 1].stop)]
    return groups


def _first_to_join(exposure: Exposure, groups: list[range]) -> int | None:
    """Return the index of the next group to merge with the one above it, or None."""
    for place, group in enumerate(groups):
        if not exposure.at_risk[:, group].any():
            return min(place, len(groups) - 2)
    for place, (lower, upper) in enumerate(pairwise(groups)):
        is_zero_band = lower == range(1)
        if not is_zero_band and failing_percent(exposure, upper) <= failing_percent(
            exposure, lower
        ):
            return place
    return None


def _interval(exposure: Exposure, bands: range, horizon_days: float) -> tuple[float, float]:
    """95% Clopper-Pearson bounds in percent, where a trial is the run of days before one failure.

    The days of one drive are no independent trials, and counting them so would overstate it all.
    """
    from scipy.special import betaincinv

    at_risk = exposure.at_risk[:, bands].sum(axis=1)
    before_failure = exposure.before_failure[:, bands].sum(axis=1)
    runs = before_failure if before_failure.any() else at_risk
    trial_days = min((runs**2).sum() / runs.sum(), max(horizon_days, 1))
    failures = before_failure.sum() / trial_days
    others = at_risk.sum() / trial_days - failures
    low = betaincinv(failures, others + 1, 0.025) if failures else 0
    high = betaincinv(failures + 1, others, 0.975) if others > 0 else 1
    return 100 * float(low), 100 * float(high)
