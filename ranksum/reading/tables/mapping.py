"""What --column says that a header stands for."""

from functools import lru_cache
from typing import NamedTuple

from ranksum.errors import InputError, quoted, suggestion
from ranksum.smart.attributes import (
    ATA_NAMES,
    PASSED,
    ROTATION_RATE,
    canonical,
    name_key,
    smart_field,
)
from ranksum.smart.health_logs import LOG_ATTRIBUTES
from ranksum.smart.plain_names import plain_attribute

IGNORE = "ignore"
_VERDICT_NAMES = (PASSED, "verdict", "status", "health", "smart_status")
_OTHER_TARGETS = (IGNORE, ROTATION_RATE, *LOG_ATTRIBUTES)
_ATA_NUMBER_MAX = 255


class Mapped(NamedTuple):
    header: str  # as the user wrote it
    attribute: str  # a canonical name, or IGNORE


def bare(header: str) -> str:
    """Without case or punctuation."""
    return name_key(header).replace("_", "")


@lru_cache(maxsize=16)
def mapped_columns(flags: tuple[str, ...]) -> dict[str, Mapped]:
    """By the bare header. Raises InputError for a flag that makes no sense."""
    mapped: dict[str, Mapped] = {}
    for flag in flags:
        header, _, target = (part.strip() for part in flag.rpartition("="))
        if not header or not target:
            raise InputError(
                f"--column is {quoted(flag)}. Write it as HEADER=ATTRIBUTE, as in Bad=197."
            )
        column = Mapped(header, _attribute(target))
        if mapped.setdefault(bare(header), column).attribute != column.attribute:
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
