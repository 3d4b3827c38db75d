"""Every drive judged by a detector whose attributes, references and limits never saw it."""

from typing import NamedTuple

from ranksum.calibration.fitting import fit
from ranksum.calibration.recipe import Recipe
from ranksum.evaluation.bands import Exposure, exposure_of, join_exposures
from ranksum.evaluation.outcomes import Outcomes, in_fleet_order
from ranksum.evaluation.scoring import outcomes_of
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.drives import Drives
from ranksum.notices import held_notices, track


class HeldOut(NamedTuple):
    by_size: list[Outcomes]  # for each size of detector; the last is each fold's largest
    exposure: Exposure  # under the largest


def cross_validate(recipe: Recipe, fleet: Drives, folds: int, sizes: int = 1) -> HeldOut:
    fold_of = deal_folds(fleet.failed, folds, recipe.seed)
    marks = [fold_of == fold for fold in range(folds)]
    failures = int(fleet.failed.sum())
    by_size: list[list[Outcomes]] = [[] for _ in range(sizes)]
    exposures = []
    for in_fold in track(marks, "Cross-validating"):
        # The user hears of the choices made on the whole fleet, and not again for each fold.
        with held_notices():
            fitted = fit(recipe, fleet.select(~in_fold), failures, every_size=sizes > 1)
        held_out = fleet.select(in_fold)
        smaller = fitted.sizes[: sizes - 1]
        detectors = smaller + [fitted.detector] * (sizes - len(smaller))
        for outcomes, detector in zip(by_size, detectors, strict=True):
            outcomes.append(outcomes_of(detector, held_out, recipe.horizon))
        exposures.append(exposure_of(fitted.detector, held_out, recipe.horizon))
    in_order = [in_fleet_order(outcomes, marks) for outcomes in by_size]
    return HeldOut(in_order, join_exposures(exposures))
