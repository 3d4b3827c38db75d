"""A recipe fitted to a fleet, by whichever method it names."""

from dataclasses import dataclass, replace

from ranksum.calibration.recipe import Recipe
from ranksum.calibration.screening import default_specs
from ranksum.calibration.unweighted import fit_unweighted
from ranksum.calibration.weighted import FAILURES_TO_WEIGH, fit_weighted
from ranksum.choices import DEFAULT_CHANNELS
from ranksum.core.detector import Detector
from ranksum.fleet.drives import Drives


@dataclass(frozen=True)
class Fit:
    recipe: Recipe  # the one that was followed
    sizes: list[Detector]  # any smaller detectors that were found on the way, then the result
    fallback: str | None = None  # why `recipe` is not the one that was asked for

    @property
    def detector(self) -> Detector:
        return self.sizes[-1]


def fit(recipe: Recipe, fleet: Drives, failures: int | None = None) -> Fit:
    """When `fleet` is a fold, `failures` is the whole fleet's count, which decides the method."""
    if recipe.method != "weighted":
        return Fit(recipe, [fit_unweighted(recipe, fleet)])
    if failures is None:
        failures = int(fleet.failed.sum())
    if failures < FAILURES_TO_WEIGH:
        reason = (
            f"Too few failures to learn weights from: {failures}, and it takes "
            f"{FAILURES_TO_WEIGH}. The unweighted multivariate test is used instead."
        )
        return _fall_back(recipe, fleet, reason)
    sizes = fit_weighted(recipe, fleet)
    if not sizes:
        reason = "No attribute tells the failures apart, so the unweighted test is used."
        return _fall_back(recipe, fleet, reason)
    return Fit(recipe, sizes)


def _fall_back(recipe: Recipe, fleet: Drives, reason: str) -> Fit:
    plain = replace(
        recipe,
        method="multivariate",
        attributes=recipe.attributes or default_specs(fleet),
        max_channels=DEFAULT_CHANNELS,
        day_ahead=False,
    )
    return Fit(plain, [fit_unweighted(plain, fleet)], reason)
