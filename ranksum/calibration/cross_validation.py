"""Every drive judged by a detector whose attributes, references and limits never saw it."""

from ranksum.calibration.fitting import fit
from ranksum.calibration.recipe import Recipe
from ranksum.evaluation.outcomes import Outcomes, pool
from ranksum.evaluation.rates import Evaluation, measure
from ranksum.evaluation.scoring import outcomes_of
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.drives import Drives
from ranksum.notices import held_notices
from ranksum.progress import track


def cross_validate(recipe: Recipe, fleet: Drives, folds: int, sizes: int = 1) -> list[Evaluation]:
    """A result for each of so many `sizes` of detector. The last is for each fold's largest."""
    fold_of = deal_folds(fleet.failed, folds, recipe.seed)
    failures = int(fleet.failed.sum())
    by_size: list[list[Outcomes]] = [[] for _ in range(sizes)]
    for fold in track(range(folds), "Cross-validating"):
        # The user hears of the choices made on the whole fleet, and not again for each fold.
        with held_notices():
            fitted = fit(recipe, fleet.select(fold_of != fold), failures)
        held_out = fleet.select(fold_of == fold)
        smaller = fitted.sizes[: sizes - 1]
        detectors = smaller + [fitted.detector] * (sizes - len(smaller))
        for outcomes, detector in zip(by_size, detectors, strict=True):
            outcomes.append(outcomes_of(detector, held_out, recipe.horizon))
    return [measure(pool(outcomes), recipe.target.per, recipe.horizon) for outcomes in by_size]
