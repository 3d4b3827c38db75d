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
    """Measure a profile's false alarms and detection on DATA."""
    import ranksum
    from ranksum.fleet.summary import summarize
    from ranksum.reading.read_fleet import selector
    from ranksum.report import results
    from ranksum.report.terminal import show
    from ranksum.shards.sharding import open_drives

    profile = ranksum.Profile.load(profile_path)
    with open_drives(data, replace(reading, wanted=selector(profile.attributes)), scaling) as fleet:
        result = ranksum.evaluate(profile, fleet, horizon=horizon).to_dict()
    summary = summarize(fleet)
    own_drives = summary == profile.calibration.get("data")
    if as_json:
        labels = {"same_drives_as_calibration": own_drives, "simulated": fleet.simulated}
        outputs.print_json({**result, **labels, "data": summary})
    else:
        show(*results.evaluation(profile, summary, result, own_drives))
