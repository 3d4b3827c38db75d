"""The two things that `calibrate` can do, each with what it prints. It loads heavy libraries."""

import shlex
from collections.abc import Mapping

from ranksum.calibration.calibrate import follow_recipe, prepared, rarity_baseline
from ranksum.calibration.per_model import calibrate_by_model
from ranksum.calibration.recipe import Recipe
from ranksum.cli import outputs
from ranksum.cli.next_steps import after_calibration
from ranksum.evaluation.by_model import by_model
from ranksum.evaluation.rates import measure
from ranksum.fleet.drives import Drives
from ranksum.fleet.summary import summarize
from ranksum.notices import notify
from ranksum.profiles.folder import OTHER_MODELS, file_names, save_profiles
from ranksum.profiles.profile import Profile, to_document
from ranksum.profiles.record import Figures
from ranksum.report import results
from ranksum.report.blocks import CommandLine
from ranksum.report.terminal import show

_DETECTION_KEYS = ("detect", "day_ahead", "advance", "precision")


def for_all(recipe: Recipe, fleet: Drives, folds: int, output: str | None, as_json: bool) -> None:
    fleet = prepared(recipe, fleet)
    calibration = follow_recipe(recipe, fleet, folds)
    profile = calibration.profile
    rarity = rarity_baseline(profile, recipe, fleet)
    models = by_model(fleet.models, calibration.outcomes, recipe.target.per, recipe.horizon)
    if output is not None:
        profile.save(output)
    if rarity is not None and not rarity["failed_drives"]:
        notify(
            "With no failures, detection cannot be measured here. On real fleets --method rarity, "
            "which needs none, detects more at the same FAR."
        )
    if as_json:
        keys = {"profile": output, "rarity": rarity, "by_model": models}
        outputs.print_json({**_profile_keys(profile), **keys})
        return
    step = after_calibration(output, "profile.json", try_rarity=_is_beaten(profile, rarity))
    show([*results.calibration(profile, rarity, models), CommandLine(shlex.join(step), "Next")])


def for_each_model(
    recipe: Recipe, fleet: Drives, folds: int, output: str | None, as_json: bool
) -> None:
    calibrations = calibrate_by_model(recipe, fleet, folds)
    profiles = calibrations.profiles
    whole = measure(calibrations.outcomes, recipe.target.per, recipe.horizon).to_dict()
    models = by_model(fleet.models, calibrations.outcomes, recipe.target.per, recipe.horizon)
    if output is not None:
        save_profiles(profiles, output)
    if not as_json:
        blocks = results.calibration_by_model(profiles, summarize(fleet), whole, models)
        show([*blocks, CommandLine(shlex.join(after_calibration(output, "profiles")), "Next")])
        return
    files = file_names(profiles.by_model)
    measured = "cross_validated" if profiles.others.calibration["folds"] else "in_sample"
    outputs.print_json(
        {
            **whole,
            "far_measured": measured,
            "detection_measured": measured,
            "simulated": fleet.simulated,
            "data": summarize(fleet),
            "profile": output,
            "by_model": [{**row, "file": files.get(row["model"], OTHER_MODELS)} for row in models],
        }
    )


def _is_beaten(profile: Profile, rarity: Figures | None) -> bool:
    own = profile.calibration["cross_validated"] or profile.calibration["in_sample"]
    return rarity is not None and rarity["detected"] > own["detected"]


def _profile_keys(profile: Profile) -> Mapping[str, object]:
    """At the top, the FAR that the limit reaches and the detection that held-out drives show."""
    record = profile.calibration
    figures = record["cross_validated"] or record["in_sample"]
    document = to_document(profile)
    return {
        **record["in_sample"],
        **{key: value for key, value in figures.items() if key.startswith(_DETECTION_KEYS)},
        "far_measured": "in_sample",
        "detection_measured": "cross_validated" if record["cross_validated"] else "in_sample",
        "simulated": record["data"]["simulated"],
        "limit": document["limit"],
        "channels": document["channels"],
        "interval_seconds": document["interval_seconds"],
        **record,
    }
