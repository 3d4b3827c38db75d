"""Flags that several commands share, so that each has one name and one meaning."""

from dataclasses import fields
from functools import partial, wraps
from typing import Any, get_args

import click
from click.core import ParameterSource

from ranksum import choices
from ranksum.calibration.method_table import CALIBRATION_METHODS
from ranksum.cli.help import Callback, Decorator, flag
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW

PROFILE_HELP = "A file that `ranksum calibrate -o` wrote, or `builtin` for the built-in profile."
HORIZON_HELP = "A warning counts if it comes at most this many days before the failure."
METHOD_MEANINGS = {name: method.help for name, method in CALIBRATION_METHODS.items()}
PER_MEANINGS = {
    "drive": "Good drives warned, of all good drives.",
    "year": "Good drives warned, per drive-year.",
    "window": "Readings over the limit, of all good drives' readings.",
}


def percent(value: object) -> float:
    """Parse a flag's value as a number, with or without a percent sign."""
    try:
        return float(str(value).removesuffix("%"))
    except ValueError:
        raise click.BadParameter(f"{value!r} is not a percentage, such as 0.2.") from None


def bundled(name: str, record: type, *options: Decorator) -> Decorator:
    """Add options whose values reach the command as one dataclass, in the argument `name`."""
    field_names = {field.name for field in fields(record)}

    def decorate(command: Callback) -> Callback:
        @wraps(command)
        def with_bundle(*arguments: Any, **flags: Any) -> Any:
            own = {key: value for key, value in flags.items() if key in field_names}
            others = {key: value for key, value in flags.items() if key not in field_names}
            return command(*arguments, **others, **{name: record(**own)})

        decorated: Callback = with_bundle
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def per(*offered: choices.Per) -> Decorator:
    return flag(
        "--per",
        type=click.Choice(offered),
        default=choices.DEFAULT_PER,
        metavar="UNIT",
        is_eager=True,  # so that --new-alarms can see it
        help="What the false-alarm rate is counted over.",
        meanings={unit: PER_MEANINGS[unit] for unit in offered},
    )


def _refuse_other_unit(ctx: click.Context, _flag: click.Parameter, is_given: bool) -> bool:
    """Refuse --new-alarms together with any --per but `year`."""
    is_unit_given = ctx.get_parameter_source("per") == ParameterSource.COMMANDLINE
    if is_given and is_unit_given and ctx.params["per"] != "year":
        raise click.UsageError("--new-alarms counts per drive-year, so leave out --per.")
    return is_given


new_alarms = flag(
    "--new-alarms",
    is_flag=True,
    callback=_refuse_other_unit,
    help="Count only good drives that newly pass the limit, per drive-year. Those that are over it "
    "from the start are a backlog. This is the rate that holds for later months.",
)
json_flag = partial(flag, "--json", "as_json", is_flag=True, help="Print the result as JSON.")
report_flag = partial(
    flag, "--report", metavar="FILE.html", help="Also write the result as a web page with plots."
)
as_json = json_flag()
report = report_flag()
output_folder = flag(
    "-o", "--output", metavar="DIR", required=True, help="The folder to write the files into."
)
seed = flag(
    "--seed",
    type=click.IntRange(min=0),
    default=choices.DEFAULT_SEED,
    metavar="N",
    help="The seed of every random choice. The same seed gives the same result.",
)
far = flag(
    "--far",
    type=percent,
    default=choices.DEFAULT_FAR,
    metavar="PERCENT",
    help="The target false-alarm rate (FAR). At 0.2, 2 of 1,000 good drives are warned. A good "
    "drive is one that did not fail.",
)
horizon = flag(
    "--horizon",
    default=choices.DEFAULT_HORIZON_DAYS,
    metavar="DAYS",
    help=HORIZON_HELP,
)
attributes = flag(
    "--attribute",
    "attributes",
    multiple=True,
    metavar="NAME[:TRANSFORM]",
    help="Watch this SMART attribute, as in 197 or 5:level. May be repeated.",
    otherwise="chosen from the error counters",
    meanings={
        ":increment": "Its growth since the last reading. Counters get this by default.",
        ":level": "The reading itself. Temperatures get this by default.",
        ":growing": "The reading if it has just grown, or else 0.",
    },
)
window = flag(
    "--window",
    default=DEFAULT_WINDOW,
    metavar="N",
    help="How many of a drive's latest readings are ranked. The weighted method chooses its own.",
)
reference_size = flag(
    "--reference-size",
    default=DEFAULT_REFERENCE,
    metavar="N",
    help="How many samples from good drives they are ranked against.",
)
reference = flag(
    "--reference",
    type=click.Choice(get_args(choices.ReferenceKind)),
    default=choices.DEFAULT_REFERENCE_KIND,
    metavar="KIND",
    help="How single, ored and multivariate take those samples from good drives.",
    meanings={
        "tail": "Spread evenly over the values above zero, so that the size of an error counts.",
        "paper": "Averages of the first readings, as in the paper. On quiet drives all are zero.",
    },
)
keep_zeros = flag(
    "--keep-zeros",
    is_flag=True,
    help="Rank samples of zero too, which the paper's tests leave out.",
)
