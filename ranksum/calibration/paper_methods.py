"""Fit the three tests of Hughes et al. (2002): single, ORed and multivariate."""

from collections.abc import Sequence

from ranksum.calibration.fitting import Fit, Training
from ranksum.calibration.limits import set_limits
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.references import burst_counts, paper_reference, tail_reference
from ranksum.calibration.selection import Watched, select_attributes
from ranksum.core.detector import CHANNELS_MAX, Channel, Detector
from ranksum.errors import InputError, printable
from ranksum.evaluation.scoring import outcomes_of
from ranksum.fleet.fleet import Drives
from ranksum.notices import notify


def fit_all_attributes(training: Training) -> Fit:
    """Fit the multivariate or the ORed test, with a channel for each attribute."""
    recipe = training.recipe
    return Fit(recipe, [set_limits(recipe, _channels(training), training.good)])


def fit_best_attribute(training: Training) -> Fit:
    """Fit the single test to each attribute, and keep the one that detects the most."""
    recipe = training.recipe
    singles = [set_limits(recipe, [channel], training.good) for channel in _channels(training)]
    if len(singles) == 1:
        return Fit(recipe, singles)
    return Fit(recipe, [_best_single(singles, training.fleet, recipe.horizon)])


def _channels(training: Training) -> list[Channel]:
    chosen = select_attributes(training.fleet, training.recipe.attributes)
    if len(chosen) > CHANNELS_MAX:
        raise InputError(f"there are {len(chosen)} attributes, and the most is {CHANNELS_MAX}.")
    return [_channel(training.recipe, training.good, watched) for watched in chosen]


def _channel(recipe: Recipe, good: Drives, watched: Watched) -> Channel:
    if recipe.reference == "tail":
        reference = tail_reference(burst_counts(good, *watched), recipe.reference_size)
    else:
        reference = paper_reference(good, *watched, recipe.reference_size, recipe.seed)
    return Channel(
        watched.attribute,
        reference,
        transform=watched.transform,
        window=recipe.window,
        ignore_zeros=recipe.ignore_zeros,
    )


def _best_single(singles: Sequence[Detector], fleet: Drives, horizon: float) -> Detector:
    if not fleet.failed.any():
        notify(
            f"With no failures to choose by, {printable(singles[0].attributes[0])} is watched "
            "because it comes first. Name another with --attribute."
        )
        return singles[0]
    failed = fleet.select(fleet.failed)
    best = max(singles, key=lambda single: outcomes_of(single, failed, horizon).warned.sum())
    notify(
        f"Chose {printable(best.attributes[0])}, which alone detects the most failures. "
        "Name another with --attribute."
    )
    return best
