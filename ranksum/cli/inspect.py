import click

from ranksum.cli import options, outputs
from ranksum.cli.help import Command
from ranksum.cli.reading import DATA_HELP, fleet_flags
from ranksum.reading.options import ReadOptions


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
