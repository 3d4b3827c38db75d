"""Vendors' own thresholds, and the verdict that a drive draws from them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import smart_field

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
    "HDS722020ALA330": {
        number: (threshold, True)
        for number, threshold in {1: 16, 2: 54, 3: 24, 5: 5, 7: 67, 8: 20, 10: 60}.items()
    },
}
# For data that has thresholds but not the flags that go with them.
USUALLY_PREFAILURE = (1, 2, 3, 5, 7, 8, 10, 13, 22)


def ata_numbers(fleet: Fleet, *fields: str) -> list[int]:
    """The ATA attributes for which the fleet has one of these fields."""
    found = filter(None, map(smart_field, fleet.attributes))
    return sorted({number for number, field in found if field in fields})


def thresholds(fleet: Fleet, number: int) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """At each reading, the attribute's threshold (0 for none) and its prefailure flag."""
    by_model = {model: vendor_threshold(model, number) for model in set(fleet.models)}
    known = np.array([by_model[model] for model in fleet.models], float)
    columns = []
    for field, default in zip(("threshold", "prefailure"), known.T, strict=True):
        name, values = f"smart_{number}_{field}", fleet.per_reading(default)
        if fleet.has(name):
            values = np.where(np.isnan(fleet.values(name)), values, fleet.values(name))
        columns.append(values)
    return columns[0], columns[1] > 0


def at_threshold(normalized: Any, threshold: Any) -> Any:
    """ATA's test. It takes numbers or arrays. A threshold of 0 never trips."""
    return (threshold > 0) & (normalized <= threshold)


def vendor_threshold(model: str, number: int) -> tuple[int, bool]:
    table = next((table for name, table in KNOWN_THRESHOLDS.items() if name in model), {})
    return table.get(number, (0, number in USUALLY_PREFAILURE))
