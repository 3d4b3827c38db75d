import click

from ranksum.cli import options, outputs
from ranksum.reading.options import ReadOptions


@click.command()
@click.argument("data", nargs=-1, required=True)
@options.as_json
@options.reading
def inspect(data: tuple[str, ...], as_json: bool, reading: ReadOptions) -> None:
    """Show what is read from DATA, and what is dropped and why."""
    from ranksum.fleet import summary
    from ranksum.reading.read_fleet import read_paths
    from ranksum.report.fleet import inspection
    from ranksum.report.terminal import show

    found = summary.inspect(read_paths(data, reading))
    if as_json:
        outputs.print_json(found)
    else:
        show(*inspection(found))
