"""The work and the output of `calibrate`, kept apart because it loads heavy libraries."""

import shlex
from collections.abc import Mapping

import click

from ranksum.calibration.calibrate import condensed_for_recipe, follow_recipe, rarity_baseline
from ranksum.calibration.per_model import calibrate_by_model
from ranksum.calibration.recipe import Recipe
from ranksum.cli import outputs
from ranksum.evaluation.rates import by_model, measure
from ranksum.fleet.fleet import Drives
from ranksum.fleet.summary import summarize
from ranksum.profiles.folder import OTHER_MODELS, file_names, save_profiles
from ranksum.profiles.limit_in_counts import warns_at
from ranksum.profiles.profile import Profile, to_document
from ranksum.profiles.record import Figures
from ranksum.report import results
from ranksum.report.blocks import CommandLine, Paragraph
from ranksum.report.numbers import rate

_DETECTION_KEYS = ("detect", "day_ahead", "advance", "precision")
_UNUSED_BY_RARITY = (
    "--method",
    "--reference",
    "--limit-from",
    "--max-channels",
    "--keep-zeros",
    "--day-ahead",
)


def make_one_profile(
    recipe: Recipe, fleet: Drives, folds: int, output: str | None, *, as_json: bool, details: bool
) -> None:
    fleet = condensed_for_recipe(recipe, fleet)
    calibration = follow_recipe(recipe, fleet, folds)
    profile = calibration.profile
    rarity = rarity_baseline(profile, recipe, fleet)
    models = by_model(fleet.models, calibration.outcomes, recipe.target.basis, recipe.horizon)
    if output is not None:
        profile.save(output)
    document = {**_profile_keys(profile), "profile": output, "rarity": rarity, "by_model": models}
    blocks = results.calibration(profile, models, calibration.by_target, details=details)
    why_rarity = _why_try_rarity(profile, rarity)
    if why_rarity:
        blocks.append(Paragraph(why_rarity))
    blocks.append(_next_step(output, "profile.json", try_rarity=bool(why_rarity)))
    outputs.print_result(document, blocks, as_json)


def make_profile_per_model(
    recipe: Recipe, fleet: Drives, folds: int, output: str | None, *, as_json: bool, details: bool
) -> None:
    calibrations = calibrate_by_model(recipe, fleet, folds)
    profiles = calibrations.profiles
    whole = measure(calibrations.outcomes, recipe.target.basis, recipe.horizon).to_dict()
    models = by_model(fleet.models, calibrations.outcomes, recipe.target.basis, recipe.horizon)
    if output is not None:
        save_profiles(profiles, output)
    summary = summarize(fleet)
    files = file_names(profiles.by_model)
    measured = "cross_validated" if profiles.others.calibration["folds"] else "in_sample"
    document = {
        **whole,
        "far_measured": measured,
        "detection_measured": measured,
        "simulated": fleet.simulated,
        "data": summary,
        "profile": output,
        "by_model": [
            {
                **row,
                "file": files.get(row["model"], OTHER_MODELS),
                "warns_at": warns_at(profiles.for_model(row["model"])),
            }
            for row in models
        ],
    }
    blocks = results.calibration_by_model(profiles, summary, whole, models, details=details)
    outputs.print_result(document, [*blocks, _next_step(output, "profiles")], as_json)


def _why_try_rarity(profile: Profile, rarity: Figures | None) -> str:
    """Return a sentence that recommends --method rarity, or "" if there is no reason to."""
    if rarity is None:
        return ""
    if not rarity["failed_drives"]:
        return "On real fleets --method rarity, which needs no failures, detects more."
    own = profile.calibration["cross_validated"] or profile.calibration["in_sample"]
    if rarity["detected"] <= own["detected"]:
        return ""
    return f"At this target, --method rarity detects {rate(rarity, 'detection')}."


def _profile_keys(profile: Profile) -> Mapping[str, object]:
    """Return the profile's part of the JSON result.

    At the top level, the FAR is in-sample, and detection is cross-validated if there were folds.
    """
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
        "warns_at": warns_at(profile),
        "channels": document["channels"],
        "interval_seconds": document["interval_seconds"],
        **record,
    }


def _next_step(output: str | None, usual_output: str, try_rarity: bool = False) -> CommandLine:
    """Suggest what to run next: `evaluate`, or this command again with -o or with rarity."""
    given = click.get_current_context().params
    if output is not None and not try_rarity:
        return CommandLine(shlex.join(["ranksum", "evaluate", output, "OTHER_DRIVES"]), "Next")
    words = outputs.typed_words()
    added = [] if output is not None else ["-o", usual_output]
    if try_rarity:
        words = outputs.without_flags(words, _UNUSED_BY_RARITY)
        added = ["--method", "rarity", *added]
    if not given["data"]:
        words.insert(words.index("calibrate") + 1, "YOUR_DATA")
    # After a --, every word is DATA.
    end = words.index("--") if "--" in words else len(words)
    return CommandLine(shlex.join([*words[:end], *added, *words[end:]]), "Next")
