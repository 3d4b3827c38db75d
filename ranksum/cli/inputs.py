"""The flags that say how DATA is read, and what a command does when there is no DATA."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from typing import TYPE_CHECKING

import click

from firmware_sim.choices import DEFAULT_PRESET
from ranksum.cli.help import Section, flag
from ranksum.cli.options import bundled
from ranksum.errors import InputError
from ranksum.notices import notify
from ranksum.reading.files.names import is_address
from ranksum.reading.options import (
    CONFLICTS,
    DATE_ORDERS,
    DECIMALS,
    ROUNDED,
    ReadOptions,
    ScaleOptions,
)
from ranksum.reading.prometheus import access

if TYPE_CHECKING:
    from ranksum.fleet.fleet import Fleet

DATA_HELP = (
    "The drives' SMART readings: CSV or Parquet tables, smartctl's output or smartd's logs. Give "
    "any mix of files, folders, globs, archives and Prometheus addresses, or - for standard input."
)
OPTIONAL_DATA_HELP = f"{DATA_HELP} With no DATA, a simulated fleet is used."

_CHOOSING = Section("Choosing the readings")
_READING = Section("Reading the data", "Most data needs none of these.")
_PROMETHEUS = Section(
    "Reading from Prometheus",
    f"For DATA such as http://HOST:9090. To log in, set {access.TOKEN}, or {access.USER} and "
    f"{access.PASSWORD}, and for Mimir {access.TENANT}. Times are UTC unless they have an "
    "offset.",
)
_LARGE_FLEETS = Section(
    "Large fleets", "A fleet that does not fit in memory is split into temporary files."
)
_choosing_flag = partial(flag, section=_CHOOSING)
_reading_flag = partial(flag, section=_READING)
_prometheus_flag = partial(flag, section=_PROMETHEUS)
_column_flag = partial(_reading_flag, metavar="NAME", otherwise="found by its header")

_TABLE_FLAGS = (
    _reading_flag(
        "--column",
        "columns",
        multiple=True,
        metavar="HEADER=ATTRIBUTE",
        help="Read this column as that SMART attribute, as in Pending=197, or leave it out, "
        "as in Notes=ignore. Of columns with one header, HEADER:repeated=ignore keeps the first. "
        "May be repeated.",
    ),
    _column_flag("--drive-column", help="The column that names the drive."),
    _column_flag("--time-column", help="The column with the date or time."),
    _reading_flag(
        "--time-unit",
        metavar="TIME",
        help="How long one step is, where times are plain numbers, as in 2h.",
        otherwise="from the header, or else 1d",
    ),
    _reading_flag(
        "--date-order",
        type=click.Choice(DATE_ORDERS),
        help="The order of day, month and year in a date such as 03/04/2018.",
        otherwise="found from the dates",
    ),
    _reading_flag(
        "--decimal",
        type=click.Choice(DECIMALS),
        help="Whether one and a half is written with a point, 1.5, or a comma, 1,5.",
        otherwise="found from the numbers",
    ),
    _reading_flag(
        "--encoding",
        metavar="NAME",
        help="The encoding of text files, as in cp1251.",
        otherwise="Unicode, or else cp1252",
    ),
)
_FLEET_FLAGS = (
    _choosing_flag(
        "--model",
        multiple=True,
        metavar="NAME",
        help="Use only the drives of this model. May be repeated.",
        otherwise="all models",
    ),
    _choosing_flag(
        "--interval",
        metavar="TIME",
        help="Keep only a drive's last reading in each period of this length, as in 1d or 2h.",
        otherwise="every reading of a file, and one a day from Prometheus",
    ),
    _reading_flag(
        "--failures",
        multiple=True,
        metavar="FILE",
        help="A table with the serial and date of each failure, for data that does not mark them. "
        "May be repeated.",
    ),
    _column_flag("--model-column", help="The column that names the model."),
    _column_flag("--failure-column", help="The column that is 1 when a drive fails."),
    *_TABLE_FLAGS,
    _reading_flag(
        "--conflicts",
        type=click.Choice(CONFLICTS),
        default=ReadOptions.conflicts,
        help="If a drive has two different readings for one time: stop with an error, or keep the "
        "first or the last.",
    ),
    _reading_flag(
        "--rounded",
        type=click.Choice(ROUNDED),
        default=ReadOptions.rounded,
        help="If a spreadsheet rounded a raw value that packs several counts, as in 4.29503E+09: "
        "stop with an error, or skip the value.",
    ),
    _prometheus_flag(
        "--selector",
        metavar="LABELS",
        help="Read only the series with these labels, as in 'job=\"smartctl\"'.",
        otherwise="all series",
    ),
    _prometheus_flag(
        "--since",
        metavar="WHEN",
        help="Start at this date or time, or this long before the end, as in 90d. "
        "`evaluate` takes it for files too.",
        otherwise="365d; check reads only what it needs",
    ),
)
_UNTIL = _choosing_flag(
    "--until",
    metavar="WHEN",
    help="Leave out what came after this date or time in UTC, or after this long ago, as in 7d.",
    otherwise="now",
)

fleet_flags = bundled("reading", ReadOptions, *_FLEET_FLAGS, _UNTIL)
# For `drive`, which has an --until of its own.
fleet_flags_without_until = bundled("reading", ReadOptions, *_FLEET_FLAGS)
# For a table that is not a fleet's readings.
table_flags = bundled("reading", ReadOptions, *_TABLE_FLAGS)
scaling_flags = bundled(
    "scaling",
    ScaleOptions,
    flag(
        "--scratch",
        metavar="DIR",
        help="The folder for those files. A cluster's workers must all see it.",
        otherwise="$TMPDIR",
        section=_LARGE_FLEETS,
    ),
    flag(
        "--scheduler",
        metavar="ADDRESS",
        help="Work on this Dask cluster, as in tcp://HOST:8786.",
        otherwise="this machine",
        section=_LARGE_FLEETS,
    ),
)


def simulated_fleet(seed: int) -> "Fleet":
    from firmware_sim.fleet.preset import load_preset
    from firmware_sim.fleet.simulation import Simulation

    notify(f"No DATA was named, so a simulated fleet is used (seed {seed}).")
    return Simulation(load_preset(DEFAULT_PRESET), drives=10_000, days=180, seed=seed).fleet()


def options_for_paths(
    reading: ReadOptions, paths: Sequence[str], other_paths: Sequence[str]
) -> ReadOptions:
    """Return the options for reading `paths`, where a command also reads `other_paths`.

    The Prometheus flags are dropped if only `other_paths` names a server.
    """
    if any(map(is_address, other_paths)) and not any(map(is_address, paths)):
        return replace(reading, since=None, selector=None)
    return reading


def refuse_without_data(*bundles: ReadOptions | ScaleOptions) -> None:
    """Raise InputError if any of these flags was given, since they need DATA."""
    for bundle in bundles:
        defaults = type(bundle)()
        for field in fields(bundle):
            if getattr(bundle, field.name) != getattr(defaults, field.name):
                name = "--" + field.name.replace("_", "-")
                raise InputError(f"{name} is for reading DATA, and none is named.")
