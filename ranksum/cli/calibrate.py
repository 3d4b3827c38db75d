import shlex
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from ranksum.cli import inputs, options, outputs
from ranksum.reading.options import ReadOptions, ScaleOptions

if TYPE_CHECKING:
    from ranksum.profiles.profile import Profile

_DETECTION_KEYS = ("detect", "day_ahead", "advance")


@click.command(context_settings={"show_default": True})
@click.argument("data", nargs=-1)
@options.far
@click.option("-o", "--output", metavar="PROFILE", help="Write the profile here.")
@click.option(
    "--method",
    type=click.Choice(["single", "ored", "multivariate", "weighted"]),
    default="multivariate",
)
@click.option(
    "--reference",
    type=click.Choice(["tail", "paper"]),
    default="tail",
    help="Quantiles of good drives' bursts, or averages of their first readings.",
)
@options.attributes
@click.option(
    "--per",
    type=click.Choice(["drive", "year", "window"]),
    default="drive",
    help="What the false-alarm rate is counted over.",
)
@click.option(
    "--confidence",
    type=options.percent,
    help="Hold the upper bound at this confidence, and not just the estimate, under the target.",
)
@click.option(
    "--limit-from",
    type=click.Choice(["data", "gaussian", "exact"]),
    default="data",
    help="Theory's limits can be far from the target.",
)
@click.option("--window", default=5, help="Samples in the warning set.")
@click.option("--reference-size", default=50, help="Samples in the reference set.")
@click.option("--keep-zeros", is_flag=True, help="Rank zeros too.")
@click.option("--max-channels", default=8, help="For weighted: trades detection for flash and RAM.")
@click.option("--day-ahead", is_flag=True, help="For weighted: aim to warn 24 hours ahead or more.")
@options.horizon
@click.option("--folds", default=5, help="For cross-validation; 0 skips it.")
@options.seed
@options.as_json
@options.scaling
@options.reading
def calibrate(
    data: tuple[str, ...],
    output: str | None,
    keep_zeros: bool,
    as_json: bool,
    reading: ReadOptions,
    scaling: ScaleOptions,
    **flags: Any,
) -> None:
    """Set a limit for a target false-alarm rate, and show what it detects.

    DATA is any mix of files, folders, globs and archives. Without it, a simulated fleet is used.
    """
    import ranksum
    from ranksum.calibration.calibrate import history_needed
    from ranksum.calibration.screening import columns_for
    from ranksum.report import results
    from ranksum.report.terminal import command_line, show
    from ranksum.shards.sharding import open_drives

    outputs.check_outputs(data, output)
    needed = columns_for(flags["method"], flags["attributes"])
    with ExitStack() as stack:
        if data:
            depth = history_needed(flags["window"])
            fleet = stack.enter_context(
                open_drives(data, replace(reading, wanted=needed), scaling, depth)
            )
        else:
            inputs.refuse_without_data(scaling, reading)
            fleet = inputs.simulated_fleet(flags["seed"])
        profile = ranksum.calibrate(fleet, ignore_zeros=not keep_zeros, **flags)
    if output is not None:
        profile.save(output)
    if as_json:
        outputs.print_json(_report(profile) | {"profile": output})
        return
    if output is not None:
        step = ["evaluate", output, "OTHER_DRIVES"]
    elif data:
        step = [*outputs.typed_words()[1:], "-o", "profile.json"]
    else:
        step = ["calibrate", "YOUR_DATA", "--far", f"{flags['far']:g}", "-o", "profile.json"]
    show(*results.calibration(profile), command_line("Next", shlex.join(["ranksum", *step])))


def _report(profile: "Profile") -> dict[str, Any]:
    """At the top, the FAR that the limit reaches and the detection that held-out drives show."""
    from ranksum.profiles.profile import to_document

    record = profile.calibration
    held_out = record["cross_validated"] or {}
    detection = {key: value for key, value in held_out.items() if key.startswith(_DETECTION_KEYS)}
    labels = {
        "far_measured": "in_sample",
        "detection_measured": "cross_validated" if held_out else "in_sample",
        "simulated": record["data"]["simulated"],
    }
    document = to_document(profile)
    detector = {key: document[key] for key in ("limit", "channels", "interval_seconds")}
    return {**record["in_sample"], **detection, **labels, **detector, **record}
