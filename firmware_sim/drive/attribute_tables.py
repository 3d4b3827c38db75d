"""The attribute table that a drive shows its host at each reading."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ranksum.core.constants import READING_MAX
from ranksum.errors import listed
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import ata_numbers, thresholds
from ranksum.notices import notify
from ranksum.smart.ata_pages import ENTRIES, ONLINE, PREFAILURE, Entry
from ranksum.smart.attributes import smart_field

_HEALTHY = 100  # the normalized value shown where the data has none
_SPARE_NUMBERS = range(130, 160)  # for attributes that ATA has no number for


def attribute_tables(history: Fleet, watched: Sequence[str]) -> list[list[Entry]]:
    """Return the attribute table at each of one drive's readings.

    If there are more attributes than a page holds, the `watched` ones are kept first.
    """
    names = _ata_names(history)
    spare = _spare_names(history, watched, taken=list(names))
    if spare:
        shown = [f"{name} as {number}" for number, name in spare.items()]
        notify(f"Attributes with no ATA number are shown so: {listed(shown)}.")
    names |= spare
    kept = sorted(names, key=lambda number: names[number] not in watched)[:ENTRIES]
    left_out = [str(number) for number in names if number not in kept]
    if left_out:
        notify(f"A page holds {ENTRIES} attributes. Left out: {listed(left_out)}.")
    columns = [_entries(history, number, names[number]) for number in sorted(kept)]
    return [[column[row] for column in columns] for row in range(len(history.time))]


def _ata_names(history: Fleet) -> dict[int, str]:
    """Map the number of each ATA attribute that the drive reports to its raw column's name."""
    names = {}
    for number in ata_numbers(history, "raw", "normalized"):
        raw = f"smart_{number}_raw"
        normalized = f"smart_{number}_normalized"
        is_reported = _has_values(history, raw) or _has_values(history, normalized)
        if 0 < number < 256 and is_reported:
            names[number] = raw
    return names


def _spare_names(history: Fleet, watched: Sequence[str], taken: Sequence[int]) -> dict[int, str]:
    """Give a spare number to each watched attribute that has no ATA number."""
    resolved = dict.fromkeys(history.resolve(name) for name in watched)
    unnumbered = [name for name in resolved if smart_field(name) is None]
    free = [number for number in _SPARE_NUMBERS if number not in taken]
    return dict(zip(free, unnumbered, strict=False))


def _entries(history: Fleet, number: int, raw_name: str) -> list[Entry]:
    """Return one attribute's table entry at each reading."""
    normalized = _forward_filled(history, f"smart_{number}_normalized", _HEALTHY).clip(0, 255)
    worst = normalized.cum_min().clip(0, _forward_filled(history, f"smart_{number}_worst", 255))
    threshold, prefailure = thresholds(history, number)
    rows = zip(
        np.where(prefailure, ONLINE | PREFAILURE, ONLINE).tolist(),
        normalized,
        worst,
        _forward_filled(history, raw_name, 0) & READING_MAX,
        threshold.clip(0, 255).astype(int).tolist(),
        strict=True,
    )
    return [Entry(number, *fields) for fields in rows]


def _forward_filled(history: Fleet, name: str, default: int) -> pl.Series:
    """Return a column in which each missing value repeats the one before, or is `default`."""
    if not _has_values(history, name):
        return pl.repeat(default, len(history.time), dtype=pl.Int64, eager=True)
    return history.columns[name].forward_fill().fill_null(default).cast(pl.Int64)


def _has_values(history: Fleet, name: str) -> bool:
    return name in history.attributes and history.columns[name].count() > 0
