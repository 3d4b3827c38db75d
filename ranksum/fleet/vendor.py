"""Vendors' own thresholds, and the verdict that a drive draws from them."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import FieldKind, smart_field

# As these models report them: attribute -> (threshold, whether it is a prefailure attribute).
KNOWN_THRESHOLDS = {
    "ST4000DM000": {
        1: (6, True),
        5: (10, True),
        7: (30, True),
        10: (97, True),
        4: (20, False),
        12: (20, False),
        184: (99, False),
        190: (45, False),
    },
    "UH72": {22: (25, True)},  # Ultrastar's helium drives, HUH72 and WUH72
    "HDS722020ALA330": {
        number: (threshold, True)
        for number, threshold in {1: 16, 2: 54, 3: 24, 5: 5, 7: 67, 8: 20, 10: 60}.items()
    },
}
# For data that has thresholds but not the flags that go with them.
USUALLY_PREFAILURE = (1, 2, 3, 5, 7, 8, 10, 13, 22)


class Threshold(NamedTuple):
    level: int  # 0 for none
    prefailure: bool


class Thresholds(NamedTuple):
    """One attribute's threshold and prefailure flag, at each reading."""

    levels: NDArray[np.float64]
    prefailure: NDArray[np.bool_]


def ata_numbers(fleet: Fleet, *kinds: FieldKind) -> list[int]:
    """Return the ATA attributes for which the fleet has a field of one of these kinds."""
    fields = filter(None, map(smart_field, fleet.attributes))
    return sorted({field.number for field in fields if field.kind in kinds})


def thresholds(fleet: Fleet, number: int) -> Thresholds:
    """Return an attribute's thresholds from the readings, or else those known for the model."""
    by_model = {model: vendor_threshold(model, number) for model in set(fleet.models)}
    known = [by_model[model] for model in fleet.models]
    levels = _reported(fleet, f"smart_{number}_threshold", [own.level for own in known])
    flags = _reported(fleet, f"smart_{number}_prefailure", [own.prefailure for own in known])
    return Thresholds(levels, flags > 0)


def _reported(fleet: Fleet, name: str, defaults: list[float]) -> NDArray[np.float64]:
    """Return the values of `name`, with each drive's default where they are missing."""
    otherwise = fleet.per_reading(np.array(defaults, float))
    if not fleet.has(name):
        return otherwise
    values = fleet.values(name)
    return np.where(np.isnan(values), otherwise, values)


def at_threshold(normalized: Any, threshold: Any) -> Any:
    """Return whether a value has reached its threshold, for numbers or arrays. 0 never trips."""
    return (threshold > 0) & (normalized <= threshold)


@lru_cache(maxsize=1 << 14)
def vendor_threshold(model: str, number: int) -> Threshold:
    table = next((table for name, table in KNOWN_THRESHOLDS.items() if name in model), {})
    if number in table:
        return Threshold(*table[number])
    return Threshold(0, number in USUALLY_PREFAILURE)
