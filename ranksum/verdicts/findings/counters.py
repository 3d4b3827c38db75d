"""Error counters that are not zero, and whether they are growing."""

from typing import NamedTuple

import numpy as np

from ranksum.durations import format_duration
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.findings.wording import titled
from ranksum.verdicts.verdict import Finding

# Counts of data that was lost or moved, for the drives that no profile judges. Growth warns.
_UNCALIBRATED = (
    "nvme_media_errors",
    "scsi_grown_defects",
    "scsi_read_total_unc_errors",
    "scsi_write_total_unc_errors",
    "scsi_verify_total_unc_errors",
)
# The profile judges these, so here they are only notes.
_MEDIA = ("smart_5_raw", "smart_187_raw", "smart_197_raw", "smart_198_raw")
_CABLE = "smart_199_raw"
_PACKED_FROM = 2**32  # a value so large is a vendor's own packing, and no count


class Growth(NamedTuple):
    """Of one counter of one drive, within the horizon before its last reading."""

    amount: int
    since: int  # the time of the first reading that showed any


# For each counter that the fleet has, the drives on which it grew, by their numbers.
CounterGrowth = dict[str, dict[int, Growth]]


def counter_growth(fleet: Fleet, horizon: float) -> CounterGrowth:
    """How the counters grew in the `horizon` seconds before each drive's last reading."""
    counters = filter(fleet.has, (*_UNCALIBRATED, *_MEDIA, _CABLE))
    return {name: _growth_by_drive(fleet, name, horizon) for name in counters}


def counter_findings(
    drive: Drive, growth: CounterGrowth, horizon: float, *, warned: bool
) -> list[Finding]:
    """If the drive is already `warned`, its media counters are left to that warning's reasons."""
    findings = []
    for name, by_drive in growth.items():
        if warned and name in _MEDIA:
            continue
        if drive.number in by_drive:
            findings.append(_growing(drive, name, by_drive[drive.number], horizon))
        elif _shows_errors(name, drive.values.get(name, 0)):
            trend = " and is not growing" if drive.reading_count > 1 else ""
            findings.append(Finding("ok", _stands_at(drive, name, trend)))
    return findings


def _shows_errors(name: str, value: float) -> bool:
    if name in _MEDIA and value >= _PACKED_FROM:
        return False
    return value != 0


def _growing(drive: Drive, name: str, growth: Growth, horizon: float) -> Finding:
    trend = f", having grown by {growth.amount:,} in the last {format_duration(horizon)}"
    fact = _stands_at(drive, name, trend)
    if name in _UNCALIBRATED:
        return Finding("warning", f"{fact} (uncalibrated)", growth.since)
    return Finding("ok", fact)


def _stands_at(drive: Drive, name: str, trend: str) -> str:
    fact = f"{titled(name)} stands at {drive.values[name]:,}{trend}"
    if name == _CABLE:
        return f"{fact}; it counts faults of the cable, not of the drive"
    return fact


def _growth_by_drive(fleet: Fleet, name: str, horizon: float) -> dict[int, Growth]:
    values = fleet.values(name)
    # This leaves out what is missing, and what is so large that a difference could overflow.
    rows = np.flatnonzero(np.abs(values) < 2**64)
    rises = np.flatnonzero(np.diff(values[rows]) > 0)
    before = rows[rises]
    after = rows[rises + 1]
    drives = fleet.drives_of(after)
    same_drive = before >= fleet.starts[drives]
    age = fleet.time[fleet.starts[drives + 1] - 1] - fleet.time[after]
    counts = same_drive & (age <= horizon)

    totals = np.bincount(drives[counts], (values[after] - values[before])[counts])
    grown, first_rises = np.unique(drives[counts], return_index=True)
    first_times = fleet.time[after[counts][first_rises]]
    return {
        number: Growth(int(totals[number]), since)
        for number, since in zip(grown.tolist(), first_times.tolist(), strict=True)
        if totals[number] >= 1
    }
