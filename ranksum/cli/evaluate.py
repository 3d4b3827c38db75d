"""The `ranksum evaluate` command and its flags."""

import math
import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from ranksum.cli import options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.inputs import DATA_HELP, fleet_flags, scaling_flags
from ranksum.durations import format_time
from ranksum.errors import InputError
from ranksum.notices import notify
from ranksum.output import write_text
from ranksum.reading.files.names import is_address
from ranksum.reading.options import ReadOptions, ScaleOptions

if TYPE_CHECKING:
    from ranksum.profiles.folder import ProfileSet

_FLAGS_OF_EVALUATE = ("--since", "--every", "--drives", "--report", "--plot", "--json")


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
        "Audit a profile in service, month by month": (
            "ranksum evaluate profile.json history/ --since 90d --every 30d"
        ),
    },
)
@click.argument("profile_path", metavar="PROFILE")
@click.argument("data", nargs=-1, required=True)
@flag("--horizon", type=float, metavar="DAYS", help=options.HORIZON_HELP, otherwise="the profile's")
@flag(
    "--every",
    metavar="TIME",
    help="Audit the profile in periods of this length, as in 30d, from --since on.",
    otherwise="one period with --since, and else no audit",
)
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
    every: str | None,
    table_path: str | None,
    report: str | None,
    plotted: tuple[str, ...],
    as_json: bool,
    reading: ReadOptions,
    scaling: ScaleOptions,
) -> None:
    """Measure a profile's false alarms and detection.

    It shows how many good drives the profile warns, how many failures it detects, and how far
    ahead. For a fair measure, use other drives than those it was calibrated on, or later days.

    With --since or --every it is an audit, which says whether the limit has held. Readings from
    before --since only fill the windows.
    """
    from ranksum.evaluation.drive_table import drive_table
    from ranksum.evaluation.evaluate import drives_in, evaluate_set
    from ranksum.fleet.summary import summarize
    from ranksum.fleet.write import check_table_name, write_frames
    from ranksum.profiles.folder import load_profiles
    from ranksum.profiles.limit_in_counts import warns_at
    from ranksum.reading.read_fleet import wanted_attributes
    from ranksum.report import results
    from ranksum.report.audit import audit_blocks
    from ranksum.report.evaluation_page import check_serials, evaluation_page
    from ranksum.shards.sharding import open_drives
    from ranksum.verdicts.audit import audit, whole_period

    if plotted and report is None:
        raise InputError("--plot chooses the drives of a page. Name that with --report FILE.html.")
    if table_path is not None:
        check_table_name(table_path)
    outputs.check_outputs([profile_path, *data], table_path, report)
    profiles = load_profiles(profile_path)
    wanted = wanted_attributes(
        [name for profile in profiles.profiles for name in profile.attributes]
    )
    audit_keys = {}
    blocks = []
    to_read = replace(reading, wanted=wanted, since=_start_of_reading(reading, data, profiles))
    with open_drives(data, to_read, scaling) as fleet:
        fleet.diagnostics.notify_of_omissions()
        period = None
        if reading.since is not None or every is not None:
            period = whole_period(fleet, reading.since)
            fleet = drives_in(period, profiles, fleet) or fleet
        check_serials(plotted, fleet)
        result = evaluate_set(profiles, fleet, horizon, period)
        if period is not None:
            found = audit(profiles, fleet, result, period, every)
            audit_keys = {"periods": found.periods, "audit": found.summary}
            target = found.summary["target_percent"]
            blocks = audit_blocks(found, _recalibration(profile_path, profiles, target or 0))
        if table_path is not None or report is not None:
            since = -math.inf if period is None else period.since
            table = drive_table(profiles, fleet, result.outcomes, result.whole.horizon_days, since)
        if table_path is not None:
            write_frames([table], table_path)
            notify(f"Wrote {table_path}.")
        if report is not None:
            command = shlex.join(outputs.typed_words())
            page = evaluation_page(profiles, fleet, result.whole, table, plotted, command, blocks)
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
        **audit_keys,
    }
    outputs.print_result(document, results.evaluation(profiles, summary, result) + blocks, as_json)


def _start_of_reading(
    reading: ReadOptions, data: Sequence[str], profiles: "ProfileSet"
) -> str | None:
    """Return the time from which to ask a server: early enough to fill the windows by --since."""
    from ranksum.reading.prometheus.period import period_of

    if reading.since is None or not any(map(is_address, data)):
        return None
    windows = [
        (channel.window + 1) * profile.interval
        for profile in profiles.profiles
        for channel in profile.channels
    ]
    start = max(0, period_of(reading).start // 1000 - max(windows))
    return format_time(start, dated=True)


def _recalibration(profile_path: str, profiles: "ProfileSet", target: float) -> str:
    """Return the command that calibrates again on the same data, for this rate of new alarms."""
    record = profiles.others.calibration
    words = outputs.without_flags(outputs.typed_words(), _FLAGS_OF_EVALUATE)
    words.remove(profile_path)
    added = ["--method", record.get("method", "rarity"), "--far", f"{target:g}", "--new-alarms"]
    if confidence := record.get("confidence_percent"):
        added += ["--confidence", f"{confidence:g}"]
    added += ["--by-model", "-o", "new-profiles"] if profiles.by_model else ["-o", "new.json"]
    place = words.index("evaluate")
    return shlex.join([*words[:place], "calibrate", *added, *words[place + 1 :]])
