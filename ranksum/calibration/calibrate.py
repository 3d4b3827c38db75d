"""`calibrate`: from a fleet and a target false-alarm rate to a profile, with what it achieves."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from ranksum.calibration.reach import check_reach
from ranksum.calibration.recipe import THEORIES, Recipe, feasible, fit_each_size, set_limits
from ranksum.calibration.references import PAPER_FIRST_SAMPLES, burst_counts, tail_reference
from ranksum.calibration.screening import columns_for
from ranksum.calibration.target import Target
from ranksum.calibration.weighted import FAILURES_TO_WEIGH, WINDOWS
from ranksum.choices import DEFAULT_CHANNELS, DEFAULT_FOLDS, DEFAULT_HORIZON_DAYS
from ranksum.core.arguments import whole_flag
from ranksum.core.config import config_fields, memory_words
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.core.detector import Detector
from ranksum.errors import InputError
from ranksum.evaluation.outcomes import Outcomes, pool
from ranksum.evaluation.rates import Evaluation, measure, tidy
from ranksum.evaluation.scoring import needs_history, outcomes_of
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.condense import reduced
from ranksum.fleet.drives import Drives, check_fleet
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import notify_of_mixed_models, summarize
from ranksum.notices import held_notices, notify
from ranksum.profiles.profile import Profile, checksum
from ranksum.progress import track


def calibrate(
    fleet: Drives,
    far: float = 0.2,
    *,
    method: str = "multivariate",
    reference: str = "tail",
    attributes: Sequence[str] | None = None,
    per: str = "drive",
    confidence: float | None = None,
    limit_from: str = "data",
    window: int = DEFAULT_WINDOW,
    reference_size: int = DEFAULT_REFERENCE,
    ignore_zeros: bool = True,
    max_channels: int = DEFAULT_CHANNELS,
    day_ahead: bool = False,
    horizon: float = DEFAULT_HORIZON_DAYS,
    folds: int = DEFAULT_FOLDS,
    seed: int = 0,
) -> Profile:
    """The profile with the lowest limit whose false-alarm rate is at most `far` percent.

    Each keyword is the flag of `ranksum calibrate`. What was measured is in the profile's
    `calibration`. Notices go to the `ranksum` logger. Raises InputError.
    """
    check_fleet(fleet)
    recipe = Recipe(
        Target(float(far), per, None if confidence is None else float(confidence)),
        method=method,
        reference=reference,
        attributes=(attributes,) if isinstance(attributes, str) else tuple(attributes or ()),
        window=window,
        reference_size=reference_size,
        ignore_zeros=bool(ignore_zeros),
        limit_from=limit_from,
        horizon=float(horizon),
        seed=seed,
        max_channels=max_channels,
        day_ahead=bool(day_ahead),
    )
    if (folds := whole_flag(folds, "--folds", 0)) == 1:
        raise InputError(f"--folds is {folds}; use 2 or more, or 0 for no cross-validation.")
    if isinstance(fleet, Fleet) and fleet.repeats is None:
        fleet = reduced(fleet, columns_for(method, recipe.attributes), history_needed(window))
    good = good_drives(fleet)
    notify_of_doubts(fleet, recipe.target)
    recipe = feasible(recipe, fleet, int(fleet.failed.sum()))
    recipe, sizes = fit_each_size(recipe, fleet)
    detector = sizes[-1]
    if needs_history(detector, fleet):
        raise InputError(
            "each drive has one reading, and growth takes two. Add more days, or rank the counts "
            "themselves, as with --attribute 5:level."
        )
    limits = len(detector.channels) if detector.is_ored else 1
    if limit_from == "data":
        recipe.target.check_enough(good, limits)
        # A weighted limit may be strict on purpose, to hold on the drives kept from its fit.
        with held_notices() if recipe.method == "weighted" else nullcontext():
            check_reach(detector, recipe.target, good)
    folds = min(folds, good.drive_count) if good.drive_count > 1 else 0
    if folds and far > 0 and far * recipe.target.exposure(good) * (folds - 1) < 100 * folds:
        notify(
            "A fold has too few good drives to allow even one false alarm, so the cross-validated "
            "figures are those of --far 0. More --folds brings them closer to this limit's."
        )
    if method == "multivariate" and fleet.failed.sum() >= FAILURES_TO_WEIGH:
        notify(
            f"{fleet.failed.sum():,} failures are enough to learn from: --method weighted may "
            "detect more at the same FAR. `ranksum compare` shows whether it does."
        )

    outcomes = _outcomes(recipe, detector, fleet)
    alarms = (outcomes.alarms if per == "window" else outcomes.warned)[~fleet.failed].sum()
    bound = tidy(recipe.target.percent(good, int(alarms), limits)) if confidence else None
    held_out = _cross_validate(recipe, fleet, folds, len(sizes))
    weighted = recipe.method == "weighted"
    record = {
        "method": recipe.method,
        "reference": "logarithmic" if weighted else reference,
        "aims_day_ahead": recipe.day_ahead,
        "limit_from": limit_from,
        "target_far_percent": recipe.target.far,
        "per": per,
        "confidence_percent": recipe.target.confidence,
        "far_upper_bound_percent": bound,
        "horizon_days": recipe.horizon,
        "folds": folds,
        "seed": recipe.seed,
        "data": summarize(fleet),
        "in_sample": _measure(recipe, outcomes).to_dict(),
        "cross_validated": held_out[-1] if folds else None,
        "other_limits": [] if weighted else _other_limits(recipe, detector, fleet, good),
        "channel_curve": list(map(_size_row, sizes, held_out)) if weighted else [],
        "good_percentiles": {
            f"{name}:{transform}": tail_reference(bursts, 100)
            for name, transform in dict.fromkeys(
                (c.attribute, c.transform) for c in detector.channels
            )
            if (bursts := burst_counts(good, name, transform))
        },
    }
    profile = Profile(detector.channels, detector.limit, interval=fleet.interval)
    return replace(profile, calibration=record | {"checksum": checksum(profile)})


def history_needed(window: int) -> int:
    """How deep a fleet must be condensed for any recipe with this window to give the same."""
    return max(window, PAPER_FIRST_SAMPLES, *WINDOWS)


def good_drives(fleet: Drives) -> Drives:
    if fleet.failed.all():
        raise InputError(
            f"all {fleet.drive_count:,} drives failed, and a limit is set on good drives. Add "
            "some, or apply an existing profile to these with `ranksum evaluate`."
        )
    return fleet.select(~fleet.failed)


def notify_of_doubts(fleet: Drives, target: Target) -> None:
    notify_of_mixed_models(fleet)
    if hint := target.fraction_hint():
        notify(hint.strip())
    if target.per == "window" and target.confidence:
        notify(
            "A drive's windows overlap and its errors come in bursts, so a bound that counts "
            "windows as independent is too hopeful. With --per drive or year it holds."
        )


def _outcomes(recipe: Recipe, detector: Detector, fleet: Drives) -> Outcomes:
    return outcomes_of(detector, fleet, recipe.horizon)


def _measure(recipe: Recipe, outcomes: Outcomes) -> Evaluation:
    return measure(outcomes, recipe.target.per, recipe.horizon)


def _cross_validate(recipe: Recipe, fleet: Drives, folds: int, sizes: int) -> list[dict[str, Any]]:
    """Every drive judged by a detector whose attributes, references and limits never saw it.

    There is a result for each size of detector. The last is each fold's largest.
    """
    if not folds:
        return []
    fold = deal_folds(fleet.failed, folds, recipe.seed)
    parts = []
    for held_out in track(range(folds), "Cross-validating"):
        with held_notices():
            _, found = fit_each_size(recipe, fleet.select(fold != held_out))
        test = fleet.select(fold == held_out)
        detectors = [*(found[min(size, len(found) - 1)] for size in range(sizes - 1)), found[-1]]
        parts.append([_outcomes(recipe, detector, test) for detector in detectors])
    return [_measure(recipe, pool(outcomes)).to_dict() for outcomes in zip(*parts, strict=True)]


def _size_row(detector: Detector, result: dict[str, Any]) -> dict[str, Any]:
    keys = ("far_percent", "detection_percent", "day_ahead_percent")
    return {
        "channels": len(detector.channels),
        "memory_bytes": 2 * memory_words(config_fields(detector)),
        "reference_bytes": 4 * sum(len(channel.ranked_reference) for channel in detector.channels),
    } | {key: result[key] for key in keys}


def _other_limits(
    recipe: Recipe, detector: Detector, fleet: Drives, good: Drives
) -> list[dict[str, Any]]:
    """What the limits from the other sources would really give on these drives."""
    rows = []
    for source in ("data", *THEORIES):
        if source != recipe.limit_from and recipe.target.far > 0:
            target = replace(recipe.target, confidence=None)
            other = replace(recipe, target=target, limit_from=source)
            rival = set_limits(other, detector.channels, good)
            result = _measure(recipe, _outcomes(recipe, rival, fleet)).to_dict()
            limit = [c.limit for c in rival.channels] if rival.is_ored else rival.limit
            keys = ("false_alarms", "far_percent", "far_interval", "detected", "detection_percent")
            rows.append({"limit_from": source, "limit": limit} | {key: result[key] for key in keys})
    return rows
