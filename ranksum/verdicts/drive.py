"""Each drive of a fleet as it stood at its last reading, and what kind of drive it is."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    CAUTION,
    HOURS,
    HOURS_MASK,
    IN_UTC,
    ROTATION_RATE,
    SMART_OFF,
    UNDATED,
    smart_field,
)
from ranksum.smart.models import is_ssd_model
from ranksum.verdicts.verdict import DriveKind, LatestValues

_ALL = slice(None)
_TIME_FLAGS = (UNDATED, IN_UTC)  # these describe a report's time, and not the drive
# These count only at the last reading, and are not carried over from an earlier one.
_OF_ONE_READING = (UNDATED, BAD_CHECKSUM, CAUTION, SMART_OFF)
_FLASH_NUMBERS = {170, 171, 172, 173, 177, 232, 233}
# A disk may have one or two of all these, but not three.
_MOSTLY_FLASH_NUMBERS = _FLASH_NUMBERS | {167, 168, 169, 174, 175, 176, 178, 179, 180, 182, 231}
_HEAD_NUMBERS = {193, 240}
# Some SSDs report one or two of these, so only all three show a motor.
_SPIN_AND_SEEK_NUMBERS = {3, 7, 10}


def drive_kind(model: str, values: LatestValues) -> DriveKind:
    """Return the kind of a drive. An ATA drive that shows no sign of flash is taken for a disk."""
    names = tuple(values)
    if any(name.startswith("nvme_") for name in names):
        return "nvme"
    if any(name.startswith("scsi_") for name in names):
        return "scsi"
    if ROTATION_RATE in values:
        return "disk" if values[ROTATION_RATE] else "ssd"
    if is_ssd_model(model) or _has_flash_attributes(names):
        return "ssd"
    return "disk"


def _has_flash_attributes(names: tuple[str, ...]) -> bool:
    """Return whether the attributes' numbers are those of an SSD.

    Some disks use the same numbers, so a sign of a moving part outweighs one or two of them.
    """
    numbers = {field[0] for field in map(smart_field, names) if field}
    if len(numbers & _MOSTLY_FLASH_NUMBERS) >= 3:
        return True
    if numbers & _HEAD_NUMBERS or numbers >= _SPIN_AND_SEEK_NUMBERS:
        return False
    return bool(numbers & _FLASH_NUMBERS)


class Drive(NamedTuple):
    """One drive, as it stood at its last reading."""

    number: int  # its place in the fleet
    serial: str
    model: str
    source: str | None  # the file of its last reading
    kind: DriveKind
    values: LatestValues
    reading_count: int
    last_time: int
    undated: bool  # its last report has no date, so its times are not to be shown
    marked_failed: bool  # by the data's failure labels

    @property
    def is_hard_disk(self) -> bool:
        """True for a spinning disk, as a SCSI drive is unless it or its model says otherwise."""
        if self.kind != "scsi":
            return self.kind == "disk"
        return bool(self.values.get(ROTATION_RATE, not is_ssd_model(self.model)))

    def rows(self, fleet: Fleet) -> slice:
        """Return the drive's rows in its fleet, or in a fleet that was prepared from that one."""
        return slice(fleet.starts[self.number], fleet.starts[self.number + 1])


class LatestTable(NamedTuple):
    """Each drive's last value of each attribute, and the kind of drive that those show."""

    names: NDArray[np.object_]
    values: NDArray[np.float64]  # a row for each drive, with NaN where it has no value
    kinds: NDArray[np.object_]
    undated: NDArray[np.bool_]

    def of(self, number: int) -> LatestValues:
        return _named(self.names, self.values[number])

    def select(self, drives: NDArray[np.bool_]) -> "LatestTable":
        return LatestTable(
            self.names, self.values[drives], self.kinds[drives], self.undated[drives]
        )


def _named(names: NDArray[np.object_], values: NDArray[np.float64]) -> LatestValues:
    present = ~np.isnan(values)
    named = zip(names[present].tolist(), values[present].tolist(), strict=True)
    return {name: int(value) if value.is_integer() else value for name, value in named}


def latest_table(fleet: Fleet) -> LatestTable:
    names = np.array([name for name in fleet.attributes if name not in _TIME_FLAGS], object)
    values = np.empty((fleet.drive_count, len(names)))
    for position, name in enumerate(names):
        values[:, position] = _last_values(fleet, name)
    is_spinning = _last_values(fleet, ROTATION_RATE) != 0
    firsts = _first_equal(zip(fleet.models, map(bytes, np.isnan(values)), is_spinning, strict=True))
    kinds = np.empty(fleet.drive_count, object)
    for first in np.unique(firsts):
        kinds[first] = drive_kind(fleet.models[first], _named(names, values[first]))
    return LatestTable(names, values, kinds[firsts], ~np.isnan(_last_values(fleet, UNDATED)))


def _last_values(fleet: Fleet, name: str) -> NDArray[np.float64]:
    """Return each drive's last value of an attribute, or NaN for a drive that has none."""
    values = np.full(fleet.drive_count, np.nan)
    if name not in fleet.attributes:
        return values
    column = fleet.columns[name]
    if column.dtype.is_float():
        column = column.fill_nan(None)
    rows = fleet.starts[1:] - 1
    # The whole history is searched only if some drive's last reading lacks the attribute.
    if name not in _OF_ONE_READING and column[rows].null_count():
        rows = fleet.last_marked(column.is_not_null().to_numpy())
    drives = np.flatnonzero(rows >= 0)
    values[drives] = column[rows[drives]].cast(pl.Float64).to_numpy()
    return values


def _first_equal(keys: Iterable[Hashable]) -> NDArray[np.int64]:
    """Return, for each key, the position of the first key that equals it."""
    firsts: dict[Hashable, int] = {}
    return np.array([firsts.setdefault(key, place) for place, key in enumerate(keys)], np.int64)


def power_on_hours(fleet: Fleet, rows: NDArray[np.int64] | slice = _ALL) -> NDArray[np.float64]:
    """Return the power-on hours at each of these rows, or NaN where a reading lacks them."""
    hours = np.full(len(fleet.time[rows]), np.nan)
    for name in filter(fleet.has, HOURS):
        values = fleet.column(name)[rows].cast(pl.Float64).to_numpy()
        hours = np.fmax(hours, values % (HOURS_MASK + 1))
    return hours
