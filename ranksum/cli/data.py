"""The `ranksum inspect` and `ranksum convert` commands, which read data and judge nothing."""

from dataclasses import replace

import click

from ranksum.cli import options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.inputs import DATA_HELP, fleet_flags, scaling_flags
from ranksum.durations import DAY
from ranksum.errors import listed
from ranksum.notices import notify
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.report.blocks import Facts


@click.command(
    cls=Command,
    arguments={"DATA": DATA_HELP},
    examples={"See what a folder holds": "ranksum inspect history/"},
)
@click.argument("data", nargs=-1, required=True)
@options.as_json
@fleet_flags
def inspect(data: tuple[str, ...], as_json: bool, reading: ReadOptions) -> None:
    """Show what is read from your data, and what is dropped and why.

    Run it first on new data, to see that the drives, dates, failures and attributes are those that
    you expect.
    """
    from ranksum.fleet import summary
    from ranksum.reading.read_fleet import read_paths
    from ranksum.report.fleet import inspection

    found = summary.inspect(read_paths(data, reading))
    outputs.print_result(found, inspection(found), as_json)


@click.command(
    cls=Command,
    arguments={"DATA": DATA_HELP},
    examples={
        "Gather a folder of readings into one file": "ranksum convert history/ -o all.parquet"
    },
)
@click.argument("data", nargs=-1, required=True)
@flag(
    "-o", "--output", metavar="FILE", required=True, help="The .parquet, .csv or .csv.gz to write."
)
@options.as_json
@fleet_flags
@scaling_flags
def convert(
    data: tuple[str, ...], output: str, as_json: bool, reading: ReadOptions, scaling: ScaleOptions
) -> None:
    """Write readings in any format as one Parquet or CSV table.

    The table has a row for each drive and time, and every command reads it.
    """
    from ranksum.fleet.summary import summarize
    from ranksum.fleet.write import check_table_name, fleet_frame, write_frames
    from ranksum.report.fleet import data_rows
    from ranksum.shards.sharding import open_drives

    outputs.check_outputs(data, output)
    check_table_name(output)
    with open_drives(data, replace(reading, keep_packed=True), scaling) as fleet:
        fleet.diagnostics.notify_of_omissions()
        whole_days = not any(fleet.map(lambda part: bool((part.time % DAY).any())))
        with_delays = bool(fleet.failure_delays.any())
        write_frames((fleet_frame(part, whole_days, with_delays) for part in fleet.parts()), output)
    if fleet.diagnostics.text_columns:
        names = listed(fleet.diagnostics.text_columns)
        notify(f"A fleet holds only numbers, so these columns of text are left out: {names}.")
    summary = summarize(fleet)
    dropped = dict(+fleet.diagnostics.dropped_rows)
    for reason, count in dropped.items():
        notify(f"Rows {reason} are left out: {count:,}.")
    document = {**summary, "output": output, "dropped_rows": dropped}
    outputs.print_result(document, [Facts([*data_rows(summary), ("Wrote", output)])], as_json)
