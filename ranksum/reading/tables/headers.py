"""Work out what a header stands for, from --column or in a table that lists failures."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ranksum.errors import InputError, quoted, suggestion
from ranksum.reading.options import ReadOptions, Role
from ranksum.smart.attributes import (
    ATA_NAMES,
    LIFE_USED,
    PASSED,
    ROTATION_RATE,
    canonical,
    may_count_errors,
    name_key,
    smart_field,
)
from ranksum.smart.logs import LOG_ATTRIBUTES
from ranksum.smart.plain_names import plain_attribute

IGNORE = "ignore"
_VERDICT_NAMES = (PASSED, "verdict", "status", "health", "smart_status")
_OTHER_TARGETS = (IGNORE, ROTATION_RATE, LIFE_USED, *LOG_ATTRIBUTES)
_ATA_NUMBER_MAX = 255
FAILURE_TIMES = (
    *(
        event + when
        for event in ("failure", "fault", "fail", "failed", "death")
        for when in ("datetime", "timestamp", "date", "time", "day", "dt", "at", "on")
    ),
    *("dateoffailure", "timeoffailure", "datefailed", "diedon", "diedat"),
)
_FAILURE_FLAGS = ("failure", "failed", "fail", "isfailed", "isfailure")
_VAGUE_TIMES = ("failed", "failure", "died", "replaced", "replacedon", "replacedat", "when")
_MOMENTS = ("datetime", "timestamp", "date", "time", "dt", "ds", "day")


class MappedColumn(NamedTuple):
    header: str  # as the user wrote it
    attribute: str  # a canonical name, or IGNORE


def header_key(header: str) -> str:
    """Return the header without case or punctuation, so that spellings can be compared."""
    return name_key(header).replace("_", "")


@lru_cache(maxsize=16)
def mapped_columns(flags: tuple[str, ...]) -> dict[str, MappedColumn]:
    """Parse the --column flags, and return them by the `header_key` of their headers.

    Raise InputError for a flag that makes no sense.
    """
    mapped: dict[str, MappedColumn] = {}
    for flag in flags:
        header, _, target = (part.strip() for part in flag.rpartition("="))
        if not header or not target:
            raise InputError(
                f"--column is {quoted(flag)}. Write it as HEADER=ATTRIBUTE, as in Bad=197."
            )
        column = MappedColumn(header, _attribute(target))
        if mapped.setdefault(header_key(header), column).attribute != column.attribute:
            raise InputError(f"--column gives {quoted(header)} two meanings. Remove one.")
    return mapped


def _attribute(target: str) -> str:
    if name_key(target) in _VERDICT_NAMES:
        return PASSED
    name = plain_attribute(target) or canonical(target)
    field = smart_field(name)
    if field and 1 <= field.number <= _ATA_NUMBER_MAX:
        return name
    if name_key(name) in _OTHER_TARGETS:
        return name_key(name)
    known = [*ATA_NAMES.values(), PASSED, *_OTHER_TARGETS]
    raise InputError(
        f"--column: there is no attribute {quoted(target)}.{suggestion(target, known)} Give an ATA "
        f"number from 1 to {_ATA_NUMBER_MAX}, a name such as smart_5_normalized or "
        f"nvme_media_errors, {PASSED} for the drive's verdict, or {IGNORE}. The drive, time, "
        "failure and model have flags of their own, as --drive-column."
    )


def lists_failures(header: Sequence[str], options: ReadOptions) -> bool:
    """Return whether the table lists failures, by --failures or by unmistakable headers."""
    if options.lists_failures:
        return True
    keys = {header_key(name) for name in header}
    if keys.isdisjoint(FAILURE_TIMES) or not keys.isdisjoint(_MOMENTS):
        return False
    if header_key(options.time_column or "") in keys - {""}:
        return False
    return not any(is_counter(name) for name in header)


def is_counter(header: str) -> bool:
    return may_count_errors(plain_attribute(header) or canonical(header))


def failure_roles(
    header: Sequence[str], usual: dict[Role, tuple[str, ...]], options: ReadOptions
) -> dict[Role, int]:
    """Return the position of each role's column in a table that lists failures.

    Flags such as --drive-column are meant for the readings, so here their columns may be absent.
    """
    keys = [header_key(name) for name in header]
    dates = [key for key in keys if "date" in key]
    choices: dict[Role, Iterable[str]] = {
        "drive": (header_key(options.drive_column or ""), *usual["drive"]),
        "model": (header_key(options.model_column or ""), *usual["model"]),
        "time": (
            *FAILURE_TIMES,
            header_key(options.time_column or ""),
            *_MOMENTS,
            # With several dates, such as of installation and of a ticket, none can be assumed.
            *(dates if len(dates) == 1 and _names_end_of_service(dates[0]) else ()),
            *(key for key in usual["time"] if key != "poweronhours"),
            *_VAGUE_TIMES,
        ),
        "failure": _FAILURE_FLAGS,
    }
    roles: dict[Role, int] = {}
    for role, names in choices.items():
        positions = (keys.index(name) for name in names if name and name in keys)
        position = next((place for place in positions if place not in roles.values()), None)
        if position is not None:
            roles[role] = position
    return roles


def _names_end_of_service(key: str) -> bool:
    return any(word in key for word in ("fail", "fault", "replac", "remov", "rma", "ticket"))
