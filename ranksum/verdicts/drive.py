"""Each drive of a fleet as it stood at its last reading, and what kind of drive it is."""

from collections.abc import Iterator
from functools import lru_cache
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
_FLASH_NUMBERS = {170, 171, 172, 173, 177, 232, 233}
# A disk may have one or two of all these, but not three.
_MOSTLY_FLASH_NUMBERS = _FLASH_NUMBERS | {167, 168, 169, 174, 175, 176, 178, 179, 180, 182, 231}
_HEAD_NUMBERS = {193, 240}
# Some SSDs report one or two of these, so only all three show a motor.
_SPIN_AND_SEEK_NUMBERS = {3, 7, 10}


def drive_kind(model: str, values: LatestValues) -> DriveKind:
    """An ATA drive that shows no sign of flash is taken for a disk."""
    return _kind(model, tuple(values), values.get(ROTATION_RATE))


@lru_cache(maxsize=4096)  # the drives of a model have the same attributes
def _kind(model: str, names: tuple[str, ...], rotation_rate: float | None) -> DriveKind:
    if any(name.startswith("nvme_") for name in names):
        return "nvme"
    if any(name.startswith("scsi_") for name in names):
        return "scsi"
    if rotation_rate is not None:
        return "disk" if rotation_rate else "ssd"
    if is_ssd_model(model) or _has_flash_attributes(names):
        return "ssd"
    return "disk"


def _has_flash_attributes(names: tuple[str, ...]) -> bool:
    """Some disks use the same numbers, so a sign of a moving part outweighs one or two."""
    numbers = {field[0] for field in map(smart_field, names) if field}
    if len(numbers & _MOSTLY_FLASH_NUMBERS) >= 3:
        return True
    if numbers & _HEAD_NUMBERS or numbers >= _SPIN_AND_SEEK_NUMBERS:
        return False
    return bool(numbers & _FLASH_NUMBERS)


class Drive(NamedTuple):
    """What every kind of finding may ask about one drive."""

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

    def rows(self, fleet: Fleet) -> slice:
        """Where its readings are in its fleet, or in one that was prepared from that."""
        return slice(fleet.starts[self.number], fleet.starts[self.number + 1])


def each_drive(fleet: Fleet) -> Iterator[Drive]:
    """The fleet's drives, in its order."""
    last_rows = fleet.starts[1:] - 1
    for number, values in enumerate(_latest_values(fleet)):
        model = fleet.models[number]
        last_row = int(last_rows[number])
        # The mark is no attribute of the drive, and it may be left from an earlier report.
        ever_undated = values.pop(UNDATED, None) is not None
        values.pop(IN_UTC, None)
        for remark in (BAD_CHECKSUM, CAUTION, SMART_OFF):
            if remark in values and fleet.columns[remark][last_row] is None:
                del values[remark]
        yield Drive(
            number=number,
            serial=fleet.serials[number],
            model=model,
            source=None if fleet.sources is None else fleet.sources[number],
            kind=drive_kind(model, values),
            values=values,
            reading_count=int(fleet.lengths[number]),
            last_time=int(fleet.time[last_row]),
            undated=ever_undated and fleet.columns[UNDATED][last_row] is not None,
            marked_failed=bool(fleet.failed[number]),
        )


def _latest_values(fleet: Fleet) -> Iterator[LatestValues]:
    latest = np.full((len(fleet.serials), len(fleet.attributes)), np.nan)
    for position, name in enumerate(fleet.attributes):
        column = fleet.columns[name]
        if column.dtype.is_float():
            column = column.fill_nan(None)
        rows = fleet.starts[1:] - 1
        # The whole history is searched only if some drive's last reading lacks the attribute.
        if column[rows].null_count():
            rows = fleet.last_marked(column.is_not_null().to_numpy())
        drives = np.flatnonzero(rows >= 0)
        latest[drives, position] = column[rows[drives]].cast(pl.Float64).to_numpy()
    names = np.array(fleet.attributes, object)
    for values, present in zip(latest, ~np.isnan(latest), strict=True):
        named = zip(names[present].tolist(), values[present].tolist(), strict=True)
        yield {name: int(value) if value.is_integer() else value for name, value in named}


def power_on_hours(fleet: Fleet, rows: NDArray[np.int64] | slice = _ALL) -> NDArray[np.float64]:
    """At each of these readings, and NaN where it has none."""
    hours = np.full(len(fleet.time[rows]), np.nan)
    for name in filter(fleet.has, HOURS):
        values = fleet.column(name)[rows].cast(pl.Float64).to_numpy()
        hours = np.fmax(hours, values % (HOURS_MASK + 1))
    return hours
