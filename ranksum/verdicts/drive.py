"""Each drive of a fleet as it stood at its last reading."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import BAD_CHECKSUM, CAUTION, IN_UTC, UNDATED
from ranksum.verdicts.kind import drive_kind
from ranksum.verdicts.verdict import DriveKind, LatestValues


class Drive(NamedTuple):
    """What every kind of finding may ask about one drive."""

    number: int  # its place in the fleet
    serial: str
    model: str
    source: str | None  # the file of its last reading
    kind: DriveKind
    values: LatestValues
    reading_count: int
    first_time: int
    last_time: int
    undated: bool  # its last report has no date, so its times are not to be shown
    marked_failed: bool  # by the data's failure labels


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
            if remark in values and fleet.raw[remark][last_row] is None:
                del values[remark]
        yield Drive(
            number=number,
            serial=fleet.serials[number],
            model=model,
            source=None if fleet.sources is None else fleet.sources[number],
            kind=drive_kind(model, values),
            values=values,
            reading_count=int(fleet.lengths[number]),
            first_time=int(fleet.time[fleet.starts[number]]),
            last_time=int(fleet.time[last_row]),
            undated=ever_undated and fleet.raw[UNDATED][last_row] is not None,
            marked_failed=bool(fleet.failed[number]),
        )


def _latest_values(fleet: Fleet) -> list[LatestValues]:
    latest: list[LatestValues] = [{} for _ in fleet.serials]
    is_last = np.zeros(len(fleet.time), bool)
    is_last[fleet.starts[1:] - 1] = True
    last_readings = fleet.keep(is_last)
    for name in fleet.attributes:
        # The whole history is decoded only if some drive's last reading lacks the attribute.
        searched = fleet if last_readings.raw[name].null_count() else last_readings
        column = searched.values(name)
        rows = searched.peaks(np.where(np.isnan(column), -1, np.arange(len(column))))
        drives = np.flatnonzero(rows >= 0)
        for drive, value in zip(drives.tolist(), column[rows[drives]].tolist(), strict=True):
            latest[drive][name] = int(value) if value.is_integer() else value
    return latest
