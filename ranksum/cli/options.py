"""Flags that several commands share, so that each has one name and one meaning."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from ranksum.choices import DEFAULT_FAR, DEFAULT_HORIZON_DAYS, DEFAULT_SEED
from ranksum.reading.options import (
    CONFLICTS,
    DATE_ORDERS,
    DECIMALS,
    ROUNDED,
    ReadOptions,
    ScaleOptions,
)

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def percent(value: object) -> float:
    """A flag's type: a number, with or without its percent sign."""
    try:
        return float(str(value).removesuffix("%"))
    except ValueError:
        raise click.BadParameter(f"{value!r} is not a percentage, such as 0.2.") from None


def bundled(name: str, record: type, *options: Decorator) -> Decorator:
    """Options that reach the command as its one argument `name`, a dataclass of type `record`."""
    field_names = {field.name for field in fields(record)}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_bundle(*arguments: Any, **flags: Any) -> Any:
            own = {flag: value for flag, value in flags.items() if flag in field_names}
            others = {flag: value for flag, value in flags.items() if flag not in field_names}
            return command(*arguments, **others, **{name: record(**own)})

        decorated: Command = with_bundle
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
report = click.option("--report", metavar="FILE.html", help="Write a page with plots as well.")
seed = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=DEFAULT_SEED,
    show_default=True,
    help="Fixes every draw.",
)
far = click.option(
    "--far",
    type=percent,
    default=DEFAULT_FAR,
    show_default=True,
    help="The target false-alarm rate. 0.2 is 2 good drives in 1,000.",
)
horizon = click.option(
    "--horizon",
    default=DEFAULT_HORIZON_DAYS,
    show_default=True,
    metavar="DAYS",
    help="How long before a failure a warning counts.",
)
attributes = click.option(
    "--attribute",
    "attributes",
    multiple=True,
    metavar="NAME[:TRANSFORM]",
    help="Watch this, as its increment, level or growing. Repeat for more.  "
    "[default: chosen from the error counters]",
)

_TABLE_OPTIONS = (
    click.option("--drive-column", metavar="NAME", help="The column that names the drive."),
    click.option("--time-column", metavar="NAME", help="The column with the date or time."),
    click.option("--time-unit", metavar="TIME", help="One step of a numeric time, as 2h."),
    click.option("--date-order", type=click.Choice(DATE_ORDERS), help="For 03/04/2018."),
    click.option("--decimal", type=click.Choice(DECIMALS), help="The decimal mark."),
    click.option("--encoding", metavar="NAME", help="The code page of text files."),
)
# For a table that is not a fleet's readings.
reading_table = bundled("reading", ReadOptions, *_TABLE_OPTIONS)
_FLEET_OPTIONS = (
    click.option("--model", metavar="NAME", help="Use only the drives of this model."),
    click.option("--model-column", metavar="NAME", help="The column that names the model."),
    click.option("--failure-column", metavar="NAME", help="The column that is 1 at failure."),
    click.option("--interval", metavar="TIME", help="Keep the last reading in each, as 1d."),
    *_TABLE_OPTIONS,
    click.option(
        "--conflicts",
        type=click.Choice(CONFLICTS),
        default=ReadOptions.conflicts,
        help="Which of two different readings for one drive and time to keep.",
    ),
    click.option(
        "--rounded",
        type=click.Choice(ROUNDED),
        default=ReadOptions.rounded,
        help="What to do with a packed value that a spreadsheet rounded.",
    ),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="HEADER=ATTRIBUTE",
        help="Read this column as that attribute, as in Bad=197. Repeat for more.",
    ),
    click.option("--failures", metavar="FILE", help="A table of failed drives' serials and dates."),
    click.option("--since", metavar="WHEN", help="Ask Prometheus from this date, or as 90d ago."),
    click.option(
        "--selector", metavar="LABELS", help='Ask Prometheus only for these, as in job="smart".'
    ),
)
_UNTIL = click.option("--until", metavar="WHEN", help="Ask Prometheus up to this date.")
reading = bundled("reading", ReadOptions, *_FLEET_OPTIONS, _UNTIL)
# For `drive`, whose own --until cuts any history.
reading_to_the_end = bundled("reading", ReadOptions, *_FLEET_OPTIONS)
# For the commands that take fleets larger than memory.
scaling = bundled(
    "scaling",
    ScaleOptions,
    click.option(
        "--scratch", metavar="DIR", help="Where a large fleet's shards go.  [default: TMPDIR]"
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster."),
)
