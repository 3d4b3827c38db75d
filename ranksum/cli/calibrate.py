from contextlib import ExitStack
from dataclasses import replace
from typing import get_args

import click

from ranksum import choices
from ranksum.cli import inputs, options, outputs
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.output import check_folder
from ranksum.reading.options import ReadOptions, ScaleOptions


@click.command(context_settings={"show_default": True})
@click.argument("data", nargs=-1)
@options.far
@click.option("-o", "--output", metavar="PROFILE", help="The file, or with --by-model the folder.")
@click.option(
    "--method",
    type=click.Choice(get_args(choices.RankSumMethod)),
    default=choices.DEFAULT_METHOD,
    help="The first three are the paper's. rarity detects more on most fleets, and weighted also "
    "learns from failures.",
)
@click.option("--by-model", is_flag=True, help="A profile for each model with enough good drives.")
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
    by_model: bool,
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
    from ranksum.calibration.calibrate import history_needed
    from ranksum.calibration.recipe import Recipe
    from ranksum.calibration.screening import columns_for
    from ranksum.calibration.target import Target
    from ranksum.cli import calibrating
    from ranksum.shards.sharding import open_drives

    if not by_model:
        outputs.check_outputs(data, output)
    elif output is not None:
        check_folder(output, data)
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
        run = calibrating.for_each_model if by_model else calibrating.for_all
        run(recipe, fleet, folds, output, as_json)
