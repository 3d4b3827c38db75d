"""Which column of a table is the drive, the time, the failure, the model, or an attribute."""

from collections.abc import Sequence, Sized
from dataclasses import dataclass

from ranksum.durations import DAY, HOUR, parse_duration
from ranksum.errors import InputError, Place, UnknownFormatError, listed, printable, quoted
from ranksum.reading.options import ReadOptions, Role
from ranksum.smart.attributes import attribute_key, canonical, name_key

COLUMNS_MAX = 5000
_WRITTEN_ROLES = 4  # the first columns of a fleet that ranksum wrote
REQUIRED_ROLES: tuple[Role, ...] = ("drive", "time")
# The usual headers of each role, best first, with case and punctuation removed.
ROLE_NAMES: dict[Role, tuple[str, ...]] = {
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
    roles: dict[Role, int]
    attributes: dict[str, int]  # those to read, by canonical name
    unread: tuple[str, ...]
    time_unit: int | None  # seconds in one step of a numeric time, if known


def check_width(header: Sized, where: Place | str) -> None:
    if len(header) > COLUMNS_MAX:
        raise InputError(f"{where}: over {COLUMNS_MAX:,} columns.")


def has_role(header: Sequence[str], role: Role, options: ReadOptions) -> bool:
    return _position(header, role, options) is not None


def find_layout(header: Sequence[str], where: Place, options: ReadOptions) -> Layout:
    header = tuple(name.strip() for name in header)
    keys = [_bare(name) for name in header]
    roles = _find_roles(header, where, options)
    time_key = keys[roles["time"]]
    chosen_for_us = options.time_column or "version" in roles
    if time_key == "date" and "time" in keys and not chosen_for_us:
        roles["clock"] = keys.index("time")
    _check_distinct(header, where)
    attributes = {
        canonical(name): position
        for position, name in enumerate(header)
        if name and position not in roles.values()
    }
    return Layout(
        header=header,
        roles=roles,
        attributes={name: attributes[name] for name in attributes if options.wanted(name)},
        unread=tuple(name for name in attributes if not options.wanted(name)),
        time_unit=_time_unit(time_key, keys, options),
    )


def _find_roles(header: Sequence[str], where: Place, options: ReadOptions) -> dict[Role, int]:
    roles: dict[Role, int] = {}
    for role in ROLE_NAMES:
        position = _position(header, role, options)
        if position is not None and position not in roles.values():
            roles[role] = position
        elif role in REQUIRED_ROLES or options.column(role):
            raise _missing_role(header, role, where, options)
    return roles


def _check_distinct(header: Sequence[str], where: Place) -> None:
    seen = set()
    for name in filter(None, header):
        key = attribute_key(name)
        if key in seen:
            raise InputError(f"{where}: two columns are {quoted(canonical(name))}. Remove one.")
        seen.add(key)


def _bare(name: str) -> str:
    return name_key(name).replace("_", "")


def _position(header: Sequence[str], role: Role, options: ReadOptions) -> int | None:
    given = options.column(role)
    keys = [_bare(name) for name in header]
    if keys[-1:] == list(ROLE_NAMES["version"]) and role != "version":
        keys = keys[:_WRITTEN_ROLES]  # an attribute that follows may be called `hours`
    if given:
        return keys.index(_bare(given)) if _bare(given) in keys else None
    taken = {_bare(options.column(other) or "") for other in ROLE_NAMES}
    for key in ROLE_NAMES[role]:
        if key in keys and key not in taken:
            return keys.index(key)
    return None


def _missing_role(
    header: Sequence[str], role: Role, where: Place, options: ReadOptions
) -> InputError:
    columns = f"The columns are {listed(printable(name[:30]) for name in header)}."
    given = options.column(role)
    if given:
        problem = f"there is no column {quoted(given)} left for --{role}-column. {columns}"
    else:
        problem = f"no column is known to hold the {role}. {columns} Name it with --{role}-column."
    if role == "drive":
        return UnknownFormatError(f"{where}: {problem}", where.part)
    return InputError(f"{where}: {problem}")


def _time_unit(time_key: str, keys: Sequence[str], options: ReadOptions) -> int | None:
    if options.time_unit is not None:
        return parse_duration(options.time_unit, "--time-unit")
    if time_key == "frame" and "hoursbeforefail" in keys:
        return 2 * HOUR  # the CMRR set of Murray, Hughes and Kreutz-Delgado
    return _TIME_UNITS.get(time_key)
