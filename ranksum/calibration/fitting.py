"""Fit a recipe by the method that it names: to a whole fleet, or to each fold of it."""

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
from ranksum.evaluation.scoring import Trials, check_history, outcomes_of, statistic
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Drives
from ranksum.notices import held_notices, track


@dataclass(frozen=True)
class Training:
    """What a calibration method is given."""

    recipe: Recipe
    fleet: Drives
    failures: int  # of the whole fleet even in a fold, so that every fold uses the same method
    every_size: bool  # whether detectors with fewer channels are wanted too

    @cached_property
    def good(self) -> Drives:
        return self.fleet.select(~self.fleet.failed)


@dataclass(frozen=True)
class Fit:
    """What a calibration method returns."""

    recipe: Recipe  # the one that was followed
    sizes: list[Detector]  # any smaller detectors that were asked for, and then the result
    fallback: str | None = None  # why `recipe` is not the one that was asked for
    unseen: Trials | None = None  # good drives' scores, each under weights learnt without it

    @property
    def detector(self) -> Detector:
        return self.sizes[-1]


class CrossValidation(NamedTuple):
    by_size: list[Outcomes]  # for each size of detector; the last is each fold's largest
    exposure: Exposure  # under the largest
    by_target: list[Outcomes]  # of the largest, with its limit set for each other target


class _Fold(NamedTuple):
    in_fold: NDArray[np.bool_]
    held_out: Drives
    fitted: Fit  # to the other folds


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
    """Judge each drive by a detector that was fitted without it. They come fold after fold."""
    fits = _fit_folds(recipe, fleet, folds, every_size=False)
    return pool([outcomes_of(fold.fitted.detector, fold.held_out, recipe.horizon) for fold in fits])


def cross_validate(
    recipe: Recipe, fleet: Drives, folds: int, sizes: int, other_targets: Sequence[Target]
) -> CrossValidation:
    """Return the held-out outcomes of each size of detector in fleet order, and the exposure."""
    marks = []
    by_size: list[list[Outcomes]] = [[] for _ in range(sizes)]
    by_target: list[list[Outcomes]] = [[] for _ in other_targets]
    exposures = []
    for in_fold, held_out, fitted in _fit_folds(recipe, fleet, folds, every_size=sizes > 1):
        marks.append(in_fold)
        smaller = fitted.sizes[: sizes - 1]
        detectors = smaller + [fitted.detector] * (sizes - len(smaller))
        if other_targets:
            detectors += _retargeted(fitted, other_targets, fleet.select(~in_fold & ~fleet.failed))
        for outcomes, detector in zip(by_size + by_target, detectors, strict=True):
            outcomes.append(outcomes_of(detector, held_out, recipe.horizon))
        exposures.append(exposure_of(fitted.detector, held_out, recipe.horizon))
    in_order = [in_fleet_order(outcomes, marks) for outcomes in by_size]
    return CrossValidation(in_order, join_exposures(exposures), list(map(pool, by_target)))


def _retargeted(fitted: Fit, targets: Sequence[Target], good: Drives) -> list[Detector]:
    """Return the fitted channels with a limit for each target. `good` are those of the fit."""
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
        yield _Fold(in_fold, fleet.select(in_fold), fitted)
