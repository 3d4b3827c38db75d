"""Fit a detector by the method that a recipe names, either to a whole fleet or fold by fold."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pkgutil import resolve_name
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import allowances, lowest_limit, set_limits_for_each
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.target import Target
from ranksum.core.detector import Detector
from ranksum.evaluation.bands import Exposure, exposure_of, join_exposures
from ranksum.evaluation.outcomes import Outcomes, in_fleet_order, pool
from ranksum.evaluation.rates import Evaluation, measure
from ranksum.evaluation.scoring import Trials, check_history, outcomes_of, statistic
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Drives, Result
from ranksum.notices import held_notices, track


@dataclass(frozen=True)
class Training:
    """The recipe and the drives that a calibration method fits a detector to."""

    recipe: Recipe
    fleet: Drives
    failures: int  # of the whole fleet even in a fold, so that every fold uses the same method
    every_size: bool  # whether detectors with fewer channels are wanted too

    @cached_property
    def good(self) -> Drives:
        return self.fleet.select(~self.fleet.failed)


@dataclass(frozen=True)
class Fit:
    """The detectors that a calibration method fitted, with the recipe that it followed."""

    recipe: Recipe  # the recipe that was followed
    sizes: list[Detector]  # any smaller detectors that were asked for, and then the result
    fallback: str | None = None  # why `recipe` is not the one that was asked for
    unseen: Trials | None = None  # good drives' scores, each under weights learnt without it

    @property
    def detector(self) -> Detector:
        return self.sizes[-1]


class CrossValidation(NamedTuple):
    outcomes: Outcomes  # in the fleet's order, under each fold's largest detector
    by_size: list[Evaluation]  # for each size of detector; the last is the largest
    exposure: Exposure  # under the largest detector
    by_target: list[Evaluation]  # the largest detector, with a limit for each other target


class _Fold(NamedTuple):
    in_fold: NDArray[np.bool_]
    fitted: Fit  # fitted to the drives of the other folds


def fit(
    recipe: Recipe, fleet: Drives, failures: int | None = None, *, every_size: bool = False
) -> Fit:
    """Run the recipe's method. When `fleet` is a fold, `failures` is the whole fleet's count."""
    if failures is None:
        failures = int(fleet.failed.sum())
    fit_method: Callable[[Training], Fit] = resolve_name(recipe.traits.fit)
    fitted = fit_method(Training(recipe, fleet, failures, every_size))
    check_history(fitted.detector, fleet)
    return fitted


def held_out_outcomes(recipe: Recipe, fleet: Drives, folds: int) -> Outcomes:
    """Judge each drive by a detector fitted without it, and return the outcomes in fold order."""
    parts = [
        outcomes_of(fitted.detector, fleet.select(in_fold), recipe.horizon)
        for in_fold, fitted in _fit_folds(recipe, fleet, folds, every_size=False)
    ]
    return pool(parts)


def cross_validate(
    recipe: Recipe, fleet: Drives, folds: int, sizes: int, other_targets: Sequence[Target]
) -> CrossValidation:
    """Measure each size of detector, and each other target, on the drives that were held out."""
    marks = []
    by_fold = []
    for in_fold, fitted in _fit_folds(recipe, fleet, folds, every_size=sizes > 1):
        marks.append(in_fold)
        smaller = fitted.sizes[: sizes - 1]
        detectors = smaller + [fitted.detector] * (sizes - len(smaller))
        if other_targets:
            detectors += _with_other_targets(
                fitted, other_targets, fleet.select(~in_fold & ~fleet.failed)
            )
        by_fold.append(detectors)

    def on_each_fold(function: Callable[..., Result], position: int) -> list[Result]:
        return [
            function(detectors[position], fleet.select(in_fold), recipe.horizon)
            for detectors, in_fold in zip(by_fold, marks, strict=True)
        ]

    def measured(position: int) -> Evaluation:
        # Outcomes take 73 bytes a drive, so only one detector's are held at a time.
        return measure(
            pool(on_each_fold(outcomes_of, position)), recipe.target.basis, recipe.horizon
        )

    largest = sizes - 1
    by_size = list(map(measured, range(largest)))
    by_target = list(map(measured, range(sizes, sizes + len(other_targets))))
    outcomes = in_fleet_order(on_each_fold(outcomes_of, largest), marks)
    by_size.append(measure(outcomes, recipe.target.basis, recipe.horizon))
    exposure = join_exposures(on_each_fold(exposure_of, largest))
    return CrossValidation(outcomes, by_size, exposure, by_target)


def _with_other_targets(fitted: Fit, targets: Sequence[Target], good: Drives) -> list[Detector]:
    """Return the fitted channels with a limit for each target, set on the fit's `good` drives."""
    detectors = set_limits_for_each(targets, fitted.recipe, fitted.detector.channels, good)
    if fitted.unseen is None:
        return detectors
    [scores] = fitted.unseen.scores
    allowed = allowances(targets, good, [partial(statistic, fitted.detector.channels)])
    least = [lowest_limit(scores, each, fitted.unseen.weights) for each in allowed]
    return [
        Detector(detector.channels, max(detector.limit or 0, limit))
        for detector, limit in zip(detectors, least, strict=True)
    ]


def _fit_folds(recipe: Recipe, fleet: Drives, folds: int, every_size: bool) -> Iterator[_Fold]:
    fold_of = deal_folds(fleet.failed, folds, recipe.seed)
    failures = int(fleet.failed.sum())
    for fold in track(range(folds), "Cross-validating"):
        in_fold = fold_of == fold
        # The user hears of the choices made on the whole fleet, and not again for each fold.
        with held_notices():
            fitted = fit(recipe, fleet.select(~in_fold), failures, every_size=every_size)
        yield _Fold(in_fold, fitted)
