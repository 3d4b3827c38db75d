"""Calibrate a profile for each model of a mixed fleet, all at the same false-alarm rate."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.calibrate import Calibration, condensed_for_recipe, follow_recipe
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.target import Target, good_drives
from ranksum.errors import InputError, counted, printable
from ranksum.evaluation.outcomes import Outcomes, in_fleet_order
from ranksum.fleet.fleet import Drives
from ranksum.notices import held_notices, notify, track
from ranksum.profiles.folder import ProfileSet

# A target of 0 can be met on any number of drives, but on fewer than these it means little.
_GOOD_DRIVES_MIN = 100


@dataclass(frozen=True)
class ModelCalibrations:
    profiles: ProfileSet
    outcomes: Outcomes  # of each drive under its own profile, cross-validated if there were folds


def calibrate_by_model(recipe: Recipe, fleet: Drives, folds: int) -> ModelCalibrations:
    fleet = condensed_for_recipe(recipe, fleet)
    recipe.target.check_enough(good_drives(fleet))
    own: dict[str, Calibration] = {}
    notices: dict[str, list[str]] = {}  # for each notice, the models that it is about
    for model in track([model for model in fleet.model_counts if model], "Calibrating models"):
        drives = fleet.select(fleet.models == model)
        if _has_enough_good_drives(recipe.target, drives):
            with held_notices() as given:
                calibration = _try_calibrate(recipe, drives, folds)
            if calibration is not None:
                own[model] = calibration
            for notice in given:
                notices.setdefault(notice, []).append(model)
    for notice, models in notices.items():
        about = printable(models[0]) if len(models) == 1 else counted(len(models), "model")
        notify(f"For {about}: {notice}")

    marks = [fleet.models == model for model in own]
    is_other = ~np.any([np.zeros(fleet.drive_count, bool), *marks], axis=0)
    others = _calibrate_others(recipe, fleet, is_other, folds)
    parts = [calibration.outcomes for calibration in own.values()]
    return ModelCalibrations(
        ProfileSet(others.profile, {model: each.profile for model, each in own.items()}),
        in_fleet_order([*parts, others.outcomes], [*marks, is_other]),
    )


def _has_enough_good_drives(target: Target, drives: Drives) -> bool:
    if (~drives.failed).sum() < _GOOD_DRIVES_MIN:
        return False
    return target.is_measurable(drives.select(~drives.failed))


def _try_calibrate(recipe: Recipe, drives: Drives, folds: int) -> Calibration | None:
    """Calibrate one model. If that fails, give a notice and return None, so the others go on."""
    try:
        return follow_recipe(recipe, drives, folds)
    except InputError as error:
        notify(f"It gets no profile of its own, since {error}")
        return None


def _calibrate_others(
    recipe: Recipe, fleet: Drives, is_other: NDArray[np.bool_], folds: int
) -> Calibration:
    """Calibrate one profile for the remaining models, on the whole fleet if they are too few."""
    with held_notices():
        if is_other.any() and _has_enough_good_drives(recipe.target, fleet.select(is_other)):
            calibration = _try_calibrate(recipe, fleet.select(is_other), folds)
            if calibration is not None:
                return calibration
        whole = follow_recipe(recipe, fleet, folds)
    if is_other.any() and not is_other.all():
        notify(
            f"The {counted(int(is_other.sum()), 'drive')} of other models cannot set a limit "
            "alone, so their profile is set on the whole fleet."
        )
    return replace(whole, outcomes=whole.outcomes.select(is_other))
