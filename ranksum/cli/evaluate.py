from dataclasses import replace

import click

from ranksum.cli import options, outputs
from ranksum.reading.options import ReadOptions, ScaleOptions


@click.command()
@click.argument("profile_path", metavar="PROFILE")
@click.argument("data", nargs=-1, required=True)
@click.option(
    "--horizon",
    type=float,
    metavar="DAYS",
    help="How long before a failure a warning counts.  [default: the profile's]",
)
@options.as_json
@options.scaling
@options.reading
def evaluate(
    profile_path: str,
    data: tuple[str, ...],
    horizon: float | None,
    as_json: bool,
    reading: ReadOptions,
    scaling: ScaleOptions,
) -> None:
    """Measure a profile's false alarms and detection on DATA.

    PROFILE is a file, or the folder that `calibrate --by-model` wrote.
    """
    from ranksum.evaluation.evaluate import evaluate_set
    from ranksum.fleet.summary import summarize
    from ranksum.profiles.folder import load_profiles
    from ranksum.reading.read_fleet import wanted_attributes
    from ranksum.report import results
    from ranksum.report.terminal import show
    from ranksum.shards.sharding import open_drives

    profiles = load_profiles(profile_path)
    wanted = wanted_attributes(
        [name for profile in profiles.profiles for name in profile.attributes]
    )
    with open_drives(data, replace(reading, wanted=wanted), scaling) as fleet:
        result = evaluate_set(profiles, fleet, horizon)
    summary = summarize(fleet)
    if as_json:
        outputs.print_json(
            {
                **result.whole.to_dict(),
                "same_drives_as_calibration": result.on_own_drives,
                "simulated": fleet.simulated,
                "data": summary,
                "by_model": result.by_model,
            }
        )
    else:
        show(*results.evaluation(profiles, summary, result))
