"""Which column of a table is the drive, the time, the failure, the model, or an attribute."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass

from ranksum.durations import DAY, HOUR, parse_duration
from ranksum.errors import InputError, UnknownFormatError, listed, printable, quoted
from ranksum.reading.options import ReadOptions
from ranksum.smart.attributes import attribute_key, canonical, name_key

COLUMNS_MAX = 5000
_WRITTEN_ROLES = 4  # the first columns of a fleet that ranksum wrote
# The usual headers of each role, best first, with case and punctuation removed.
ROLE_NAMES = {
    "drive": (
        *("serialnumber", "serial", "serialno", "serialnum", "sn", "driveid", "diskid"),
        *("drive", "disk", "deviceid", "device", "wwn", "id"),
    ),
    "time": (
        *("datetime", "timestamp", "date", "time", "dt", "ds", "day", "days", "frame"),
        *("hour", "hours", "poweronhours", "seconds", "step"),
    ),
    "failure": ("failure", "failed", "fail", "isfailed", "isfailure", "label", "class", "target"),
    "model": ("model", "modelname", "devicemodel", "drivemodel", "diskmodel", "modelnumber"),
    "version": ("ranksumfleetversion",),
}
_TIME_UNITS = {"day": DAY, "days": DAY, "seconds": 1}
_TIME_UNITS |= dict.fromkeys(("hour", "hours", "poweronhours"), HOUR)


@dataclass(frozen=True)
class Layout:
    """Columns by their position in the header."""

    header: tuple[str, ...]
    roles: dict[str, int]  # also "clock", when the time of day is apart from the date
    attributes: dict[str, int]  # those to read, by canonical name
    unread: tuple[str, ...]
    time_unit: int | None  # seconds in one step of a numeric time, if known


def check_width(header: Sized, where: str) -> None:
    if len(header) > COLUMNS_MAX:
        raise InputError(f"{where}: over {COLUMNS_MAX:,} columns.")


def has_role(header: Sequence[str], role: str, options: ReadOptions) -> bool:
    return _position(header, role, options) is not None


def find_layout(header: Sequence[str], where: str, options: ReadOptions) -> Layout:
    header = tuple(name.strip() for name in header)
    roles: dict[str, int] = {}
    for role in ROLE_NAMES:
        position = _position(header, role, options)
        if position is not None and position not in roles.values():
            roles[role] = position
        elif role in ("drive", "time") or options.column(role):
            raise _missing_role(header, role, where, options)
    keys = [_bare(name) for name in header]
    if (
        keys[roles["time"]] == "date"
        and "time" in keys
        and not options.time_column
        and "version" not in roles
    ):
        roles["clock"] = keys.index("time")

    seen: set[str] = set()
    names = {}
    for position, name in enumerate(header):
        if not name:
            continue
        if attribute_key(name) in seen:
            raise InputError(f"{where}: two columns are {quoted(canonical(name))}. Remove one.")
        seen.add(attribute_key(name))
        if position not in roles.values():
            names[canonical(name)] = position
    return Layout(
        header,
        roles,
        {name: position for name, position in names.items() if options.wanted(name)},
        tuple(name for name in names if not options.wanted(name)),
        _time_unit(keys[roles["time"]], keys, options),
    )


def _bare(name: str) -> str:
    return name_key(name).replace("_", "")


def _position(header: Sequence[str], role: str, options: ReadOptions) -> int | None:
    given = options.column(role)
    keys = [_bare(name) for name in header]
    if keys[-1:] == list(ROLE_NAMES["version"]) and role != "version":
        keys = keys[:_WRITTEN_ROLES]  # an attribute that follows may be called `hours`
    if given:
        return keys.index(_bare(given)) if _bare(given) in keys else None
    taken = {_bare(options.column(other) or "") for other in ROLE_NAMES}
    return next((keys.index(n) for n in ROLE_NAMES[role] if n in keys and n not in taken), None)


def _missing_role(header: Sequence[str], role: str, where: str, options: ReadOptions) -> InputError:
    columns = f"The columns are {listed(printable(name[:30]) for name in header)}."
    if given := options.column(role):
        problem = f"there is no column {quoted(given)} left for --{role}-column. {columns}"
    else:
        problem = f"no column is known to hold the {role}. {columns} Name it with --{role}-column."
    return (UnknownFormatError if role == "drive" else InputError)(f"{where}: {problem}")


def _time_unit(time_key: str, keys: Sequence[str], options: ReadOptions) -> int | None:
    if options.time_unit is not None:
        return parse_duration(options.time_unit, "--time-unit")
    if time_key == "frame" and "hoursbeforefail" in keys:
        return 2 * HOUR  # the CMRR set of Murray, Hughes and Kreutz-Delgado
    return _TIME_UNITS.get(time_key)
