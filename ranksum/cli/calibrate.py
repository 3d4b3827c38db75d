"""The `ranksum calibrate` command and its flags. calibrating.py does the work."""

from contextlib import ExitStack
from dataclasses import replace
from importlib import import_module
from threading import Thread
from typing import Any, get_args

import click

from ranksum import choices
from ranksum.calibration.method_table import CALIBRATION_METHODS
from ranksum.cli import inputs, options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.inputs import OPTIONAL_DATA_HELP, fleet_flags, scaling_flags
from ranksum.fleet.diagnostics import is_fatal_to_every_attribute
from ranksum.output import check_folder
from ranksum.reading.options import ReadOptions, ScaleOptions


@click.command(
    cls=Command,
    arguments={"DATA": OPTIONAL_DATA_HELP},
    examples={
        "Try it on a simulated fleet": "ranksum calibrate --far 0.2",
        "Make a profile from your own drives": (
            "ranksum calibrate history/ --method rarity --far 0.5 -o profile.json"
        ),
    },
)
@click.argument("data", nargs=-1)
@options.far
@flag(
    "-o",
    "--output",
    metavar="PROFILE",
    help="Write the profile to this file. With --by-model, name a folder.",
    otherwise="nothing is written",
)
@flag(
    "--method",
    type=click.Choice(list(CALIBRATION_METHODS)),
    default=choices.DEFAULT_METHOD,
    metavar="METHOD",
    help="How a drive is scored. The paper is Hughes et al. (2002).",
    meanings=options.METHOD_MEANINGS,
)
@flag(
    "--by-model",
    is_flag=True,
    help="Make a profile for each model that has enough good drives, and one for the rest.",
)
@options.attributes
@options.per(*get_args(choices.Per))
@options.new_alarms
@flag(
    "--confidence",
    type=options.percent,
    metavar="PERCENT",
    help="Set the limit so that the FAR is under the target with this confidence, as in 95.",
    otherwise="only the estimate meets the target",
)
@options.horizon
@flag(
    "--folds",
    default=choices.DEFAULT_FOLDS,
    metavar="N",
    help="Cross-validate: split the drives into this many groups, and test each with a limit set "
    "on the others. 0 skips that.",
)
@flag(
    "--limit-from",
    type=click.Choice(get_args(choices.LimitSource)),
    default=choices.DEFAULT_LIMIT_SOURCE,
    metavar="SOURCE",
    help="How the limit is set. One from theory can miss the target by far.",
    meanings={
        "data": "From the scores of the good drives.",
        "gaussian": "From theory, by a normal approximation. For the paper's tests.",
        "exact": "From theory, by the exact distribution. For the paper's tests.",
    },
)
@options.window
@options.reference_size
@options.reference
@options.keep_zeros
@flag(
    "--max-channels",
    default=choices.DEFAULT_CHANNELS,
    metavar="N",
    help="For weighted: the most channels to keep. A channel is one way to watch one attribute. "
    "Fewer take less flash and RAM, and may detect less.",
)
@flag("--day-ahead", is_flag=True, help="For weighted: aim to warn 24 hours ahead or more.")
@options.seed
@flag("--details", is_flag=True, help="Show every figure, the channels and the risks.")
@options.as_json
@fleet_flags
@scaling_flags
def calibrate(
    data: tuple[str, ...],
    far: float,
    output: str | None,
    by_model: bool,
    per: choices.Per,
    new_alarms: bool,
    confidence: float | None,
    keep_zeros: bool,
    folds: int,
    details: bool,
    as_json: bool,
    scaling: ScaleOptions,
    reading: ReadOptions,
    **recipe_fields: Any,
) -> None:
    """Make a profile that meets a false-alarm rate on your drives.

    A profile says which SMART attributes to watch, and the limit above which a drive is warned.
    This sets the limit on the drives that did not fail, and shows how many failures it detects.
    `check`, `evaluate` and `export` then take the profile.
    """
    from ranksum.calibration.calibrate import history_needed
    from ranksum.calibration.recipe import Recipe
    from ranksum.calibration.target import Target
    from ranksum.cli import calibrating
    from ranksum.shards.sharding import open_drives

    if not by_model:
        outputs.check_outputs(data, output)
    elif output is not None:
        check_folder(output, data)
    target = Target(far, per, confidence, new_alarms)
    recipe = Recipe(target, ignore_zeros=not keep_zeros, **recipe_fields)
    import_module("scipy")  # here, since the thread could tell of its absence only by a traceback
    # SciPy is slow to load and is not needed until the files are read, so load it meanwhile.
    Thread(target=import_module, args=["scipy.special"]).start()
    with ExitStack() as stack:
        if data:
            needed = replace(reading, wanted=recipe.columns, is_fatal=is_fatal_to_every_attribute)
            history = history_needed(recipe.window)
            fleet = stack.enter_context(open_drives(data, needed, scaling, history))
            fleet.diagnostics.notify_of_omissions()
        else:
            inputs.refuse_without_data(scaling, reading)
            fleet = inputs.simulated_fleet(recipe.seed)
        run = calibrating.make_profile_per_model if by_model else calibrating.make_one_profile
        run(recipe, fleet, folds, output, as_json=as_json, details=details)
