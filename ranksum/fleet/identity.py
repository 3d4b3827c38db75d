"""Decide when two spellings of a serial or model mean one drive, and when one serial means two."""

import re
from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase

import polars as pl

from ranksum.smart.attributes import name_key
from ranksum.smart.models import has_same_part_number, is_same_model

_REAL_SERIAL_LENGTH = 8  # a shorter one may be an id that starts again with each model
_MARK = "[^A-Za-z0-9]"
_TWIN_MARK = " on "


def smartd_spelled(text: str) -> str:
    """Spell a serial or model as in smartd's file names, with _ for all but letters and digits."""
    return re.sub(_MARK, "_", text)


def smartd_spelling(column: str) -> pl.Expr:
    """Return an expression that applies `smartd_spelled` to a column."""
    return pl.col(column).cast(pl.String).str.replace_all(_MARK, "_")


def serial_key(serial: str) -> str:
    """Return a key that is equal for any two spellings of one serial.

    People retype serials in lower case, but short ids may differ in nothing else.
    """
    key = smartd_spelled(serial) if serial.isascii() else serial
    return key.upper() if len(key) >= _REAL_SERIAL_LENGTH else key


def canonical_serials(names: Iterable[str], serials: Collection[str]) -> dict[str, str]:
    """Map each name to the serial that it spells. Unknown names that match share one spelling."""
    spellings = {name: name for name in names}
    unknown = spellings.keys() - serials if spellings else set()
    if unknown:
        # Of the names, one that has kept its marks is preferred to smartd's.
        candidates = [*serials, *sorted(unknown, key=lambda name: (name.count("_"), name))]
        by_key = {serial_key(serial): serial for serial in reversed(candidates)}
        spellings |= {name: by_key[serial_key(name)] for name in unknown}
    return spellings


def is_real_serial(serial: str) -> bool:
    """Return whether a serial looks like a maker's, and not like a made-up id such as disk_1234."""
    return len(serial) >= _REAL_SERIAL_LENGTH and not re.fullmatch(r"[a-z]*[_ -]?\d+", serial)


def is_one_model(first: str, second: str, real_serial: bool) -> bool:
    """Return whether one serial under two models is one drive. A real serial needs less proof."""
    if real_serial:
        return is_same_model(first, second)
    return name_key(first) == name_key(second) or has_same_part_number(first, second)


def is_of_model(model: str, wanted: str) -> bool:
    """Return whether `wanted` is the model's whole name, its last words, or its part number."""
    ends_alike = f"_{name_key(model)}".endswith(f"_{name_key(wanted)}")
    return ends_alike or has_same_part_number(model, wanted)


def twin_name(serial: str, device: str, job: str = "") -> str:
    """Return the name of a drive that shares its serial with another, as `AA01 on /dev/nvme1`."""
    return f"{serial}{_TWIN_MARK}{':'.join(filter(None, (job, device)))}"


def own_serial(name: str) -> str:
    """Return the serial that a drive reports, without what `twin_name` added."""
    return name.partition(_TWIN_MARK)[0]


def is_ignored(patterns: Iterable[str], *names: str | None) -> bool:
    """Return whether any pattern of --ignore matches any of a drive's device, serial and model."""
    known = [name.casefold() for name in names if name]
    return any(fnmatchcase(name, pattern.casefold()) for pattern in patterns for name in known)
