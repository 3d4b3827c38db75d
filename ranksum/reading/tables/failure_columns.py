"""The columns of a table that lists failures: a drive and a date to a row, and no readings."""

from collections.abc import Iterable, Sequence

from ranksum.reading.options import ReadOptions, Role
from ranksum.reading.tables.mapping import bare
from ranksum.smart.attributes import canonical, may_count_errors
from ranksum.smart.plain_names import plain_attribute

FAILURE_TIMES = (
    *(
        event + when
        for event in ("failure", "fault", "fail", "failed", "death")
        for when in ("datetime", "timestamp", "date", "time", "day", "dt", "at", "on")
    ),
    *("dateoffailure", "timeoffailure", "datefailed", "diedon", "diedat"),
)
_FLAGS = ("failure", "failed", "fail", "isfailed", "isfailure")
_LOOSE_TIMES = ("failed", "failure", "died", "replaced", "replacedon", "replacedat", "when")
_MOMENTS = ("datetime", "timestamp", "date", "time", "dt", "ds", "day")


def lists_failures(header: Sequence[str], options: ReadOptions) -> bool:
    """Whether --failures named the table, or its headers leave no doubt."""
    if options.lists_failures:
        return True
    keys = {bare(name) for name in header}
    if keys.isdisjoint(FAILURE_TIMES) or not keys.isdisjoint(_MOMENTS):
        return False
    if bare(options.time_column or "") in keys - {""}:
        return False
    return not any(is_counter(name) for name in header)


def is_counter(header: str) -> bool:
    return may_count_errors(plain_attribute(header) or canonical(header))


def failure_roles(
    header: Sequence[str], usual: dict[Role, tuple[str, ...]], options: ReadOptions
) -> dict[Role, int]:
    """Flags such as --drive-column are meant for the readings, so here they are only tried."""
    keys = [bare(name) for name in header]
    dates = [key for key in keys if "date" in key]
    choices: dict[Role, Iterable[str]] = {
        "drive": (bare(options.drive_column or ""), *usual["drive"]),
        "model": (bare(options.model_column or ""), *usual["model"]),
        "time": (
            *FAILURE_TIMES,
            bare(options.time_column or ""),
            *_MOMENTS,
            # Of an install date and a ticket date, neither can be taken on trust.
            *(dates if len(dates) == 1 and _is_an_ending(dates[0]) else ()),
            *(key for key in usual["time"] if key != "poweronhours"),
            *_LOOSE_TIMES,
        ),
        "failure": _FLAGS,
    }
    roles: dict[Role, int] = {}
    for role, names in choices.items():
        positions = (keys.index(name) for name in names if name and name in keys)
        position = next((place for place in positions if place not in roles.values()), None)
        if position is not None:
            roles[role] = position
    return roles


def _is_an_ending(key: str) -> bool:
    return any(word in key for word in ("fail", "fault", "replac", "remov", "rma", "ticket"))
