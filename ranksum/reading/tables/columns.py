"""Find which column of a table is the drive, the time, the failure, the model, or an attribute."""

import shlex
from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import lru_cache

from ranksum.durations import DAY, HOUR, parse_duration
from ranksum.errors import InputError, Place, UnknownFormatError, listed, printable, quoted
from ranksum.reading.options import ReadOptions, Role
from ranksum.reading.tables.headers import (
    IGNORE,
    failure_roles,
    header_key,
    lists_failures,
    mapped_columns,
)
from ranksum.smart.attributes import (
    FAILURE_DELAY,
    NO_PROBLEM_FOUND,
    PASSED,
    attribute_key,
    canonical,
    smart_field,
)
from ranksum.smart.plain_names import plain_attribute, words_of

COLUMNS_MAX = 5000
_WRITTEN_ROLES = 4  # the first columns of a fleet that ranksum wrote
_REPEATED = ":repeated"  # after a header, it names every such column but the first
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
_VERDICT_WORDS = frozenset(
    (
        "smart",
        "health",
        "healthy",
        "status",
        "state",
        "result",
        "verdict",
        "assessment",
        "condition",
    )
)
_VERDICT_FILLERS = frozenset(
    ("overall", "self", "test", "check", "drive", "disk", "device", "passed", "ok", "is")
)


@dataclass(frozen=True)
class Layout:
    """The meaning of a table's columns, each given by its position in the header."""

    header: tuple[str, ...]
    roles: dict[Role, int]
    attributes: dict[str, int]  # those to read, by canonical name
    unread: tuple[str, ...]
    time_unit: int | None  # seconds in one step of a numeric time, if known
    possible_verdicts: tuple[str, ...] = ()  # attributes whose cells may turn out to be verdicts
    lists_failures: bool = False  # each row is a failure, and no reading


def check_width(header: Sized, where: Place | str) -> None:
    if len(header) > COLUMNS_MAX:
        raise InputError(f"{where}: over {COLUMNS_MAX:,} columns.")


def has_role(header: Sequence[str], role: Role, options: ReadOptions) -> bool:
    if role in REQUIRED_ROLES and lists_failures(header, options):
        return role in failure_roles(header, ROLE_NAMES, options)
    return _position(header, role, options) is not None


def find_layout(header: Sequence[str], where: Place, options: ReadOptions) -> Layout:
    header = _with_repeats_named(header, options)
    keys = [header_key(name) for name in header]
    if lists_failures(header, options):
        return _failure_layout(header, where, options)
    roles = _find_roles(header, where, options)
    time_key = keys[roles["time"]]
    chosen_for_us = options.time_column or "version" in roles
    if time_key == "date" and "time" in keys and not chosen_for_us:
        roles["clock"] = keys.index("time")
    attributes = _attributes(header, roles, where, options)
    verdicts = [] if "version" in roles else list(filter(_may_be_verdict, attributes))
    wanted = {
        name: position
        for name, position in attributes.items()
        if options.wanted(name)
        or name in (NO_PROBLEM_FOUND, FAILURE_DELAY)
        # A profile may know the column by its header.
        or options.wanted(canonical(header[position]))
        or (name in verdicts and options.wanted(PASSED))
    }
    # "SMART Status" comes before "Status".
    verdicts.sort(key=lambda name: {"smart", "health"}.isdisjoint(words_of(name)))
    return Layout(
        header=header,
        roles=roles,
        attributes=wanted,
        unread=tuple(name for name in attributes if name not in wanted),
        time_unit=_time_unit(time_key, keys, options),
        possible_verdicts=tuple(name for name in verdicts if name in wanted),
    )


def _with_repeats_named(header: Sequence[str], options: ReadOptions) -> tuple[str, ...]:
    """Rename a column that repeats an earlier header to HEADER:repeated, if --column names that."""
    mapped = mapped_columns(options.columns)
    seen = set()
    titles = []
    for title in map(str.strip, header):
        key = header_key(title)
        is_named = key in seen and header_key(title + _REPEATED) in mapped
        titles.append(title + _REPEATED if is_named else title)
        seen.add(key)
    return tuple(titles)


def _failure_layout(header: tuple[str, ...], where: Place, options: ReadOptions) -> Layout:
    roles = failure_roles(header, ROLE_NAMES, options)
    for role, usual in (("drive", "serial_number"), ("time", "failure_date")):
        if role not in roles:
            raise UnknownFormatError(
                f"{where}: no column is known to hold the {role} of each failure. The columns are "
                f"{listed(name[:30] for name in header)}. Give it the header {usual}.",
                where.part,
            )
    keys = [header_key(name) for name in header]
    time_unit = _time_unit(keys[roles["time"]], keys, options)
    if keys[roles["time"]].endswith("date"):
        clock = keys[roles["time"]].removesuffix("date") + "time"
        if clock in keys:
            roles["clock"] = keys.index(clock)
    return Layout(header, roles, {}, (), time_unit, lists_failures=True)


def _attributes(
    header: Sequence[str], roles: dict[Role, int], where: Place, options: ReadOptions
) -> dict[str, int]:
    """Return the position of each attribute's column, by the attribute's name.

    A header in plain words, such as "Reallocated sectors", is taken for its attribute only if no
    other column already has that attribute's name.
    """
    mapped = mapped_columns(options.columns)
    names = {}
    for position, title in enumerate(header):
        column = mapped.get(header_key(title))
        if title and (column is None or column.attribute != IGNORE):
            names[position] = column.attribute if column else canonical(title)
    _check_distinct(header, names, where, options)
    for position, name in names.items():
        is_settled = (
            "version" in roles or header_key(header[position]) in mapped or smart_field(name)
        )
        plain = None if is_settled else plain_attribute(name)
        if plain and plain not in names.values():
            names[position] = plain
    return {name: position for position, name in names.items() if position not in roles.values()}


@lru_cache(maxsize=1 << 14)
def _may_be_verdict(name: str) -> bool:
    words = set(words_of(name))
    if "test" in words and "assessment" not in words:
        return False  # a self-test's result
    return not words.isdisjoint(_VERDICT_WORDS) and words <= _VERDICT_WORDS | _VERDICT_FILLERS


def _find_roles(header: Sequence[str], where: Place, options: ReadOptions) -> dict[Role, int]:
    roles: dict[Role, int] = {}
    for role in ROLE_NAMES:
        position = _position(header, role, options)
        if position is not None and position not in roles.values():
            roles[role] = position
        elif role in REQUIRED_ROLES or options.column(role):
            raise _missing_role(header, role, where, options)
    return roles


def _check_distinct(
    header: Sequence[str], names: Mapping[int, str], where: Place, options: ReadOptions
) -> None:
    """Raise InputError if two columns stand for the same thing.

    `names` has what each column stands for, by its position.
    """
    firsts: dict[str, int] = {}
    for position, name in names.items():
        first = firsts.setdefault(attribute_key(name), position)
        if first != position:
            raise InputError(
                f"{where}: two columns are {quoted(name)}, numbers {first + 1} and {position + 1}. "
                + _advice_to_drop_one(header[first], header[position], options)
            )


def _advice_to_drop_one(first: str, second: str, options: ReadOptions) -> str:
    spare = [second, first]
    if header_key(first) == header_key(second):
        spare = [second + _REPEATED]
    for title in spare:
        if header_key(title) not in mapped_columns(options.columns):
            flag = shlex.quote(f"{printable(title)}={IGNORE}")
            return f"Remove one, or leave one out with --column {flag}"
    return "Remove one, or give it another meaning with --column."


def _position(header: Sequence[str], role: Role, options: ReadOptions) -> int | None:
    given = options.column(role)
    keys = [header_key(name) for name in header]
    if keys[-1:] == list(ROLE_NAMES["version"]) and role != "version":
        keys = keys[:_WRITTEN_ROLES]  # an attribute that follows may be called `hours`
    if given:
        return keys.index(header_key(given)) if header_key(given) in keys else None
    taken = {header_key(options.column(other) or "") for other in ROLE_NAMES}
    taken |= mapped_columns(options.columns).keys()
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
