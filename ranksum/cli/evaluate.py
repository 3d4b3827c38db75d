"""`ranksum evaluate`."""

import shlex
from dataclasses import replace

import click

from ranksum.cli import options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.inputs import DATA_HELP, fleet_flags, scaling_flags
from ranksum.errors import InputError
from ranksum.notices import notify
from ranksum.output import write_text
from ranksum.reading.options import ReadOptions, ScaleOptions


@click.command(
    cls=Command,
    arguments={
        "PROFILE": f"{options.PROFILE_HELP} A folder from --by-model works too.",
        "DATA": DATA_HELP,
    },
    examples={
        "Test a profile on drives that it has not seen": (
            "ranksum evaluate profile.json other-drives/"
        ),
        "List which drives were detected, missed or falsely warned": (
            "ranksum evaluate profile.json other-drives/ --drives outcomes.csv"
        ),
    },
)
@click.argument("profile_path", metavar="PROFILE")
@click.argument("data", nargs=-1, required=True)
@flag("--horizon", type=float, metavar="DAYS", help=options.HORIZON_HELP, otherwise="the profile's")
@flag(
    "--drives",
    "table_path",
    metavar="FILE",
    help="Write each drive's outcome to this .csv or .parquet.",
)
@options.report
@flag(
    "--plot",
    "plotted",
    multiple=True,
    metavar="SERIAL",
    help="A drive for --report to plot. May be repeated.",
    otherwise="some of each outcome",
)
@options.as_json
@fleet_flags
@scaling_flags
def evaluate(
    profile_path: str,
    data: tuple[str, ...],
    horizon: float | None,
    table_path: str | None,
    report: str | None,
    plotted: tuple[str, ...],
    as_json: bool,
    reading: ReadOptions,
    scaling: ScaleOptions,
) -> None:
    """Measure a profile's false alarms and detection.

    It shows how many good drives the profile warns, how many failures it detects, and how far
    ahead. For a fair measure, use other drives than those it was calibrated on.
    """
    from ranksum.evaluation.drive_table import drive_table
    from ranksum.evaluation.evaluate import evaluate_set
    from ranksum.fleet.summary import summarize
    from ranksum.fleet.write import check_table_name, write_frames
    from ranksum.profiles.folder import load_profiles
    from ranksum.profiles.limit_in_counts import warns_at
    from ranksum.reading.read_fleet import wanted_attributes
    from ranksum.report import results
    from ranksum.report.evaluation_page import check_serials, evaluation_page
    from ranksum.shards.sharding import open_drives

    if plotted and report is None:
        raise InputError("--plot chooses the drives of a page. Name that with --report FILE.html.")
    if table_path is not None:
        check_table_name(table_path)
    outputs.check_outputs([profile_path, *data], table_path, report)
    profiles = load_profiles(profile_path)
    wanted = wanted_attributes(
        [name for profile in profiles.profiles for name in profile.attributes]
    )
    with open_drives(data, replace(reading, wanted=wanted), scaling) as fleet:
        fleet.diagnostics.notify_of_omissions()
        check_serials(plotted, fleet)
        result = evaluate_set(profiles, fleet, horizon)
        if table_path is not None or report is not None:
            table = drive_table(profiles, fleet, result.outcomes, result.whole.horizon_days)
        if table_path is not None:
            write_frames([table], table_path)
            notify(f"Wrote {table_path}.")
        if report is not None:
            command = shlex.join(outputs.typed_words())
            page = evaluation_page(profiles, fleet, result.whole, table, plotted, command)
            write_text(report, page)
            notify(f"Wrote {report}.")
    summary = summarize(fleet)
    document = {
        **result.whole.to_dict(),
        "same_drives_as_calibration": result.on_own_drives,
        "simulated": fleet.simulated,
        "data": summary,
        "warns_at": warns_at(profiles.others),
        "by_model": [
            {**row, "warns_at": warns_at(profiles.for_model(row["model"]))}
            for row in result.by_model
        ],
    }
    outputs.print_result(document, results.evaluation(profiles, summary, result), as_json)
