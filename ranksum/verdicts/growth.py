"""How lately a drive's error counts grew, and the classes of growth that this leaves possible."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ranksum.evaluation.bands import GROWING, GROWING_SECONDS, RECENT, RECENT_SECONDS, STILL
from ranksum.fleet.fleet import Fleet


class Stillness(NamedTuple):
    """Seconds from the last rise of any count to the drive's last reading."""

    least: float
    most: float  # infinite if the readings show no rise

    @property
    def grew(self) -> bool:
        return self.most < np.inf

    @property
    def is_growing(self) -> bool:
        return self.grew and self.least <= GROWING_SECONDS


def stillness_by_drive(fleet: Fleet, counts: Iterable[str]) -> list[Stillness | None]:
    """None for a drive with no second value of any count in the last days of its readings."""
    least = np.full(fleet.drive_count, np.inf)
    most = np.full(fleet.drive_count, np.inf)
    seen = np.zeros(fleet.drive_count)
    is_known = np.zeros(fleet.drive_count, bool)
    age = fleet.time_left.astype(float)
    drive = fleet.per_reading(np.arange(fleet.drive_count))
    for name in filter(fleet.has, counts):
        values = fleet.values(name)
        rows = np.flatnonzero(np.isfinite(values))
        same_drive = np.diff(drive[rows]) == 0
        before = rows[:-1][same_drive]
        after = rows[1:][same_drive]
        is_known[drive[after[age[after] <= GROWING_SECONDS]]] = True
        np.maximum.at(seen, drive[before], age[before])
        rose = values[after] > values[before]
        np.minimum.at(least, drive[after[rose]], age[after[rose]])
        np.minimum.at(most, drive[after[rose]], age[before[rose]])
    each = map(Stillness, np.minimum(least, seen).tolist(), most.tolist())
    return [own if known else None for own, known in zip(each, is_known, strict=True)]


def possible_classes(stillness: Stillness | None, interval: int) -> range:
    """Of GROWING, RECENT and STILL. The risks were measured on readings `interval` apart."""
    if stillness is None or (not stillness.grew and stillness.least < interval / 2):
        return range(GROWING, STILL + 1)
    if not stillness.grew:
        return range(STILL if stillness.least >= RECENT_SECONDS else RECENT, STILL + 1)
    # A rise is dated by the reading that shows it, unless readings were missed before that one.
    oldest = max(stillness.least, stillness.most - 1.5 * interval)
    return range(_class_at(stillness.least), _class_at(oldest) + 1)


def _class_at(seconds_still: float) -> int:
    if seconds_still <= GROWING_SECONDS:
        return GROWING
    return RECENT if seconds_still <= RECENT_SECONDS else STILL
