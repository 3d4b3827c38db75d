"""Each drive of a fleet as it stood at its last reading, and what kind of drive it is."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    CAUTION,
    HOURS,
    HOURS_MASK,
    IN_UTC,
    ROTATION_RATE,
    UNDATED,
    smart_field,
)
from ranksum.smart.models import is_ssd_model
from ranksum.verdicts.verdict import DriveKind, LatestValues

_FLASH_NUMBERS = {170, 171, 172, 173, 177, 232, 233}
# A disk may have one or two of all these, but not three.
_MOSTLY_FLASH_NUMBERS = _FLASH_NUMBERS | {167, 168, 169, 174, 175, 176, 178, 179, 180, 182, 231}
_HEAD_NUMBERS = {193, 240}
# Some SSDs report one or two of these, so only all three show a motor.
_SPIN_AND_SEEK_NUMBERS = {3, 7, 10}


def drive_kind(model: str, values: LatestValues) -> DriveKind:
    """An ATA drive that shows no sign of flash is taken for a disk."""
    if any(name.startswith("nvme_") for name in values):
        return "nvme"
    if any(name.startswith("scsi_") for name in values):
        return "scsi"
    if ROTATION_RATE in values:
        return "disk" if values[ROTATION_RATE] else "ssd"
    if is_ssd_model(model) or _has_flash_attributes(values):
        return "ssd"
    return "disk"


def _has_flash_attributes(values: LatestValues) -> bool:
    """Some disks use the same numbers, so a sign of a moving part outweighs one or two."""
    numbers = {field[0] for field in map(smart_field, values) if field}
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
        for remark in (BAD_CHECKSUM, CAUTION):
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


def _latest_values(fleet: Fleet) -> list[LatestValues]:
    latest: list[LatestValues] = [{} for _ in fleet.serials]
    is_last = np.zeros(len(fleet.time), bool)
    is_last[fleet.starts[1:] - 1] = True
    last_readings = fleet.keep(is_last)
    for name in fleet.attributes:
        # The whole history is searched only if some drive's last reading lacks the attribute.
        searched = fleet if last_readings.columns[name].null_count() else last_readings
        column = searched.values(name)
        rows = searched.last_marked(~np.isnan(column))
        drives = np.flatnonzero(rows >= 0)
        for drive, value in zip(drives.tolist(), column[rows[drives]].tolist(), strict=True):
            latest[drive][name] = int(value) if value.is_integer() else value
    return latest


def power_on_hours(fleet: Fleet) -> NDArray[np.float64]:
    """At each reading, and NaN where it has none."""
    hours = np.full(len(fleet.time), np.nan)
    for name in filter(fleet.has, HOURS):
        hours = np.fmax(hours, fleet.values(name) % (HOURS_MASK + 1))
    return hours
