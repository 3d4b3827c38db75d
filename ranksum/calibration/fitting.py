"""A recipe fitted to a fleet, by whichever method it names."""

from dataclasses import dataclass

from ranksum.calibration.rarity import fit_rarity
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.unweighted import fit_unweighted
from ranksum.calibration.weighted.learning import FAILURES_TO_WEIGH, learn
from ranksum.core.detector import Detector
from ranksum.evaluation.scoring import Trials
from ranksum.fleet.drives import Drives


@dataclass(frozen=True)
class Fit:
    recipe: Recipe  # the one that was followed
    sizes: list[Detector]  # any smaller detectors that were asked for, and then the result
    fallback: str | None = None  # why `recipe` is not the one that was asked for
    unseen: Trials | None = None  # the cross-fitted scores on which a learnt limit also holds

    @property
    def detector(self) -> Detector:
        return self.sizes[-1]


def fit(
    recipe: Recipe, fleet: Drives, failures: int | None = None, *, every_size: bool = False
) -> Fit:
    """When `fleet` is a fold, `failures` is the whole fleet's count, which decides the method."""
    if recipe.method == "rarity":
        return Fit(recipe, [fit_rarity(recipe, fleet)])
    if recipe.method != "weighted":
        return Fit(recipe, [fit_unweighted(recipe, fleet)])
    if failures is None:
        failures = int(fleet.failed.sum())
    if failures < FAILURES_TO_WEIGH:
        reason = (
            f"Too few failures to learn weights from: {failures}, and it takes {FAILURES_TO_WEIGH}."
        )
        return _fall_back(recipe, fleet, reason)
    learnt = learn(recipe, fleet, every_size)
    if not learnt:
        return _fall_back(recipe, fleet, "No attribute tells the failures apart.")
    return Fit(recipe, [each.detector for each in learnt], unseen=learnt[-1].unseen)


def _fall_back(recipe: Recipe, fleet: Drives, reason: str) -> Fit:
    plain = recipe.as_rarity()
    return Fit(plain, [fit_rarity(plain, fleet)], f"{reason} The rarity method is used instead.")
