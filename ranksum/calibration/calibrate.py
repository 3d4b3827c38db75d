"""Calibrate a profile on a fleet for a target false-alarm rate, and measure what it achieves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ranksum.calibration.fitting import CrossValidation, Fit, cross_validate, fit, held_out_outcomes
from ranksum.calibration.measurements import calibration_record, limit_count, tradeoff
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.references import PAPER_FIRST_SAMPLES
from ranksum.calibration.risk import risk_bands, risk_by_growth
from ranksum.calibration.selection import as_specs
from ranksum.calibration.target import Target, good_drives, notify_of_target_caveats
from ranksum.calibration.ties import check_can_warn, notify_of_ties
from ranksum.choices import (
    DEFAULT_CHANNELS,
    DEFAULT_FAR,
    DEFAULT_FOLDS,
    DEFAULT_HORIZON_DAYS,
    DEFAULT_LIMIT_SOURCE,
    DEFAULT_METHOD,
    DEFAULT_PER,
    DEFAULT_REFERENCE_KIND,
    DEFAULT_SEED,
    LimitSource,
    Per,
    ReferenceKind,
)
from ranksum.core.arguments import whole_flag
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.errors import InputError
from ranksum.evaluation.bands import exposure_of
from ranksum.evaluation.outcomes import Outcomes
from ranksum.evaluation.rates import measure, supports_risk
from ranksum.evaluation.scoring import outcomes_of
from ranksum.fleet.condense import condense_wanted
from ranksum.fleet.fleet import Drives, Fleet, check_fleet
from ranksum.notices import held_notices, notify
from ranksum.profiles.profile import Profile, checksum
from ranksum.profiles.record import Figures

_LARGE_BACKLOG = 0.25  # as a share of the false alarms


@dataclass(frozen=True)
class Calibration:
    profile: Profile
    outcomes: Outcomes  # of each drive, cross-validated if there were folds
    by_target: dict[float, Figures]  # cross-validated, for the target and a few others, by --far


def calibrate(
    fleet: Drives,
    far: float = DEFAULT_FAR,
    *,
    method: str = DEFAULT_METHOD,
    reference: ReferenceKind = DEFAULT_REFERENCE_KIND,
    attributes: Sequence[str] | None = None,
    per: Per = DEFAULT_PER,
    new_alarms: bool = False,
    confidence: float | None = None,
    limit_from: LimitSource = DEFAULT_LIMIT_SOURCE,
    window: int = DEFAULT_WINDOW,
    reference_size: int = DEFAULT_REFERENCE,
    ignore_zeros: bool = True,
    max_channels: int = DEFAULT_CHANNELS,
    day_ahead: bool = False,
    horizon: float = DEFAULT_HORIZON_DAYS,
    folds: int = DEFAULT_FOLDS,
    seed: int = DEFAULT_SEED,
) -> Profile:
    """Return the profile with the lowest limit whose false-alarm rate is at most `far` percent.

    What was measured is in the profile's `calibration`. Notices go to the `ranksum` logger.

    Args:
        fleet: The drives, from `read_fleet`. Only "weighted" needs any to have failed.
        far: The target, in percent: 0.2 is 2 good drives in 1,000. With 0, none of these may warn.
        method: "single", "ored" or "multivariate", which are the paper's tests; "rarity", which
            detects more on most fleets; or "weighted", which also learns from failures.
        reference: For the paper's tests: "tail", quantiles of good drives' non-zero samples, or
            "paper", averages of their first samples.
        attributes: What to watch, each as "NAME" or "NAME:TRANSFORM". By default, the error
            counters.
        per: What the rate is counted over: each good "drive", drive-"year" or "window".
        new_alarms: Whether the rate counts only good drives that newly pass the limit, per
            drive-year at risk. Those that are over it from their first reading are a backlog.
        confidence: In percent. The rate's upper bound at this confidence must meet the target.
        limit_from: "data", or the "gaussian" or "exact" null distribution of the statistic.
        window: How many of a drive's latest samples are ranked.
        reference_size: How many samples they are ranked against. With `window`, at most 250.
        ignore_zeros: Whether zeros are dropped before ranking.
        max_channels: For "weighted": the most channels that it may use.
        day_ahead: For "weighted": whether to aim at warnings that come 24 hours ahead or more.
        horizon: How many days before a failure a warning counts as detecting it.
        folds: How many folds of drives to cross-validate in, or 0 to skip that.
        seed: Fixes every random draw.

    Raises:
        InputError: An argument is out of range, or these drives cannot meet the target.
    """
    check_fleet(fleet)
    recipe = Recipe(
        Target(
            float(far), per, None if confidence is None else float(confidence), bool(new_alarms)
        ),
        method=method,
        reference=reference,
        attributes=as_specs(attributes),
        window=window,
        reference_size=reference_size,
        ignore_zeros=bool(ignore_zeros),
        limit_from=limit_from,
        horizon=float(horizon),
        seed=seed,
        max_channels=max_channels,
        day_ahead=bool(day_ahead),
    )
    return follow_recipe(recipe, fleet, folds).profile


def follow_recipe(recipe: Recipe, fleet: Drives, folds: int) -> Calibration:
    """Calibrate as `calibrate` does, with its keywords given as a recipe."""
    folds = whole_flag(folds, "--folds", 0)
    if folds == 1:
        raise InputError("--folds is 1; use 2 or more, or 0 for no cross-validation.")
    recipe = replace(recipe, target=recipe.target.on(fleet))
    fleet = condensed_for_recipe(recipe, fleet)
    good = good_drives(fleet)
    folds = min(folds, good.drive_count) if good.drive_count > 1 else 0
    fitted = fit(recipe, fleet, every_size=folds > 0)
    _check_usable(fitted, fleet, good)

    notify_of_target_caveats(fleet, recipe.target)
    if fitted.fallback:
        notify(fitted.fallback)
    _notify_of_small_folds(recipe.target, good, folds)

    outcomes = outcomes_of(fitted.detector, fleet, recipe.horizon)
    others = recipe.target.nearby_targets(good, limit_count(fitted.detector))
    if folds:
        validated = cross_validate(fitted.recipe, fleet, folds, len(fitted.sizes), others)
    else:
        exposure = exposure_of(fitted.detector, fleet, recipe.horizon)
        validated = CrossValidation(outcomes, [], exposure, [])
    by_size = validated.by_size
    profile = Profile(fitted.detector.channels, fitted.detector.limit, interval=fleet.interval)
    record = calibration_record(fitted, fleet, outcomes, by_size, folds)
    held_out = zip([recipe.target, *others], by_size[-1:] + validated.by_target, strict=False)
    by_target = {
        target: each.to_dict() for target, each in sorted(held_out, key=lambda pair: pair[0].far)
    }
    record["tradeoff"] = [tradeoff(target, figures) for target, figures in by_target.items()]
    if recipe.target.new_alarms:
        record["new_alarms"] = True
    _notify_of_backlog(recipe.target, record["in_sample"])
    has_risk = supports_risk(good.observed.mean(), recipe.horizon)
    record["risk"] = risk_bands(validated.exposure, recipe.horizon) if has_risk else []
    record["risk_by_growth"] = (
        risk_by_growth(validated.exposure, recipe.horizon) if has_risk else {}
    )
    record["checksum"] = checksum(profile)
    return Calibration(
        replace(profile, calibration=record),
        validated.outcomes,
        {target.far: figures for target, figures in by_target.items()},
    )


def rarity_baseline(profile: Profile, recipe: Recipe, fleet: Drives) -> Figures | None:
    """Measure the rarity method on the same drives, folds and target as `profile`.

    Return None if the profile already uses that method, or if it cannot run on these drives.
    """
    if profile.calibration["method"] == "rarity":
        return None
    rival = replace(recipe.as_rarity(), target=recipe.target.on(fleet))
    folds = profile.calibration["folds"]
    try:
        with held_notices():
            if folds:
                outcomes = held_out_outcomes(rival, fleet, folds)
            else:
                outcomes = outcomes_of(fit(rival, fleet).detector, fleet, rival.horizon)
    except InputError:
        return None
    return measure(outcomes, rival.target.basis, rival.horizon).to_dict()


def condensed_for_recipe(recipe: Recipe, fleet: Drives) -> Drives:
    """Thin the fleet to its interval, and drop the data that cannot change the result."""
    if not isinstance(fleet, Fleet) or fleet.repeats is not None:
        return fleet
    return condense_wanted(
        fleet.thinned(fleet.interval), recipe.columns, history_needed(recipe.window)
    )


def history_needed(window: int) -> int:
    """Return how many readings a condensed fleet must keep after each change."""
    return max(window, PAPER_FIRST_SAMPLES, DEFAULT_WINDOW)


def _check_usable(fitted: Fit, fleet: Drives, good: Drives) -> None:
    """Refuse a detector that could never warn, or a target that so few drives cannot show."""
    recipe = fitted.recipe
    fleet.diagnostics.refuse_problems_in(fitted.detector.attributes)
    if recipe.limit_from != "data":
        return
    recipe.target.check_enough(good, limit_count(fitted.detector))
    check_can_warn(fitted.detector, recipe.target, good)
    # A weighted limit may be strict on purpose, to hold when it is cross-fitted.
    if not recipe.traits.learns_weights:
        notify_of_ties(fitted.detector, recipe.target, good)


def _notify_of_backlog(target: Target, figures: Figures) -> None:
    backlog = figures["over_on_arrival"]
    if target.basis == "year" and backlog > max(1, _LARGE_BACKLOG * figures["false_alarms"]):
        notify(
            f"{backlog:,} of the {figures['false_alarms']:,} false alarms were over the limit from "
            "their first reading. That backlog does not come back each year, so later alarms will "
            "be fewer than the target, and fewer failures will be caught. --new-alarms leaves it "
            "out of the rate."
        )


def _notify_of_small_folds(target: Target, good: Drives, folds: int) -> None:
    if not folds or target.far == 0:
        return
    training = good.select(np.arange(good.drive_count) % folds != 0)
    if target.allowance(training) < 1:
        notify(
            "A fold has too few good drives to allow even one false alarm, so the cross-validated "
            "figures are those of --far 0. More --folds brings them closer to this limit's."
        )
