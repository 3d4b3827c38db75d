import shlex
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, get_args

import click

from ranksum import choices
from ranksum.cli import inputs, options, outputs
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.reading.options import ReadOptions, ScaleOptions

if TYPE_CHECKING:
    from ranksum.profiles.profile import Profile

_DETECTION_KEYS = ("detect", "day_ahead", "advance")


@click.command(context_settings={"show_default": True})
@click.argument("data", nargs=-1)
@options.far
@click.option("-o", "--output", metavar="PROFILE", help="Write the profile here.")
@click.option(
    "--method", type=click.Choice(get_args(choices.RankSumMethod)), default=choices.DEFAULT_METHOD
)
@click.option(
    "--reference",
    type=click.Choice(get_args(choices.ReferenceKind)),
    default=choices.DEFAULT_REFERENCE_KIND,
    help="Quantiles of good drives' bursts, or averages of their first readings.",
)
@options.attributes
@click.option(
    "--per",
    type=click.Choice(get_args(choices.Per)),
    default=choices.DEFAULT_PER,
    help="What the false-alarm rate is counted over.",
)
@click.option(
    "--confidence",
    type=options.percent,
    help="Hold the upper bound at this confidence, and not just the estimate, under the target.",
)
@click.option(
    "--limit-from",
    type=click.Choice(get_args(choices.LimitSource)),
    default=choices.DEFAULT_LIMIT_SOURCE,
    help="Theory's limits can be far from the target.",
)
@click.option("--window", default=DEFAULT_WINDOW, help="Samples in the warning set.")
@click.option("--reference-size", default=DEFAULT_REFERENCE, help="Samples in the reference set.")
@click.option("--keep-zeros", is_flag=True, help="Rank zeros too.")
@click.option(
    "--max-channels",
    default=choices.DEFAULT_CHANNELS,
    help="For weighted: trades detection for flash and RAM.",
)
@click.option("--day-ahead", is_flag=True, help="For weighted: aim to warn 24 hours ahead or more.")
@options.horizon
@click.option("--folds", default=choices.DEFAULT_FOLDS, help="For cross-validation; 0 skips it.")
@options.seed
@options.as_json
@options.scaling
@options.reading
def calibrate(
    data: tuple[str, ...],
    far: float,
    output: str | None,
    method: choices.RankSumMethod,
    reference: choices.ReferenceKind,
    attributes: tuple[str, ...],
    per: choices.Per,
    confidence: float | None,
    limit_from: choices.LimitSource,
    window: int,
    reference_size: int,
    keep_zeros: bool,
    max_channels: int,
    day_ahead: bool,
    horizon: float,
    folds: int,
    seed: int,
    as_json: bool,
    scaling: ScaleOptions,
    reading: ReadOptions,
) -> None:
    """Set a limit for a target false-alarm rate, and show what it detects.

    DATA is any mix of files, folders, globs and archives. Without it, a simulated fleet is used.
    """
    from ranksum.calibration.calibrate import follow_recipe, history_needed
    from ranksum.calibration.recipe import Recipe
    from ranksum.calibration.screening import columns_for
    from ranksum.calibration.target import Target
    from ranksum.report import results
    from ranksum.report.terminal import command_line, show
    from ranksum.shards.sharding import open_drives

    outputs.check_outputs(data, output)
    recipe = Recipe(
        Target(far, per, confidence),
        method=method,
        reference=reference,
        attributes=attributes,
        window=window,
        reference_size=reference_size,
        ignore_zeros=not keep_zeros,
        limit_from=limit_from,
        horizon=horizon,
        seed=seed,
        max_channels=max_channels,
        day_ahead=day_ahead,
    )
    with ExitStack() as stack:
        if data:
            needed = replace(reading, wanted=columns_for(method, attributes))
            fleet = stack.enter_context(open_drives(data, needed, scaling, history_needed(window)))
        else:
            inputs.refuse_without_data(scaling, reading)
            fleet = inputs.simulated_fleet(seed)
        profile = follow_recipe(recipe, fleet, folds)
    if output is not None:
        profile.save(output)
    if as_json:
        outputs.print_json({**_json_keys(profile), "profile": output})
    else:
        step = _next_step(bool(data), output, far)
        show(*results.calibration(profile), command_line("Next", shlex.join(step)))


def _next_step(has_data: bool, output: str | None, far: float) -> list[str]:
    if output is not None:
        return ["ranksum", "evaluate", output, "OTHER_DRIVES"]
    if has_data:
        return [*outputs.typed_words(), "-o", "profile.json"]
    return ["ranksum", "calibrate", "YOUR_DATA", "--far", f"{far:g}", "-o", "profile.json"]


def _json_keys(profile: "Profile") -> Mapping[str, object]:
    """At the top, the FAR that the limit reaches and the detection that held-out drives show."""
    from ranksum.profiles.profile import to_document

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
