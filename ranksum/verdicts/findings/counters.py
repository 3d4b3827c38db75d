"""Error counters that are not zero, and whether they are growing."""

from typing import NamedTuple

import numpy as np

from ranksum.durations import format_duration
from ranksum.errors import counted
from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import COUNTED_THINGS
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.growth import Rises, rises_of
from ranksum.verdicts.scores import Scores
from ranksum.verdicts.verdict import KEEP_IT_BACKED_UP, Finding

# Counts of data that was lost or moved, on flash and SCSI drives. Growth warns, and so does a count
# as heavy as the one given here. These were chosen, and not measured.
_UNCALIBRATED = {
    "nvme_media_errors": 100,
    "scsi_grown_defects": 1000,
    "scsi_read_total_unc_errors": 100,
    "scsi_write_total_unc_errors": 100,
    "scsi_verify_total_unc_errors": 100,
}
_REALLOCATED = "smart_5_raw"
_PENDING = "smart_197_raw"
# On a disk the profile judges these, and here they are only notes. On an SSD they are as above.
_MEDIA = {_REALLOCATED: 100, "smart_187_raw": 100, _PENDING: 100, "smart_198_raw": 100}
_CABLE = "smart_199_raw"
_CABLE_ERRORS_TO_WATCH = 10  # a few come with any loss of power
_MUCH_SPARE_USED = 80  # as the normalized value of attribute 5
_FULL = 2**63 - 1  # the readers cap a larger count at this
ATTRIBUTES = (*_UNCALIBRATED, *_MEDIA)  # those that can change a status here


class Growth(NamedTuple):
    """Of one counter of one drive, within the horizon before its last reading."""

    amount: int
    start: float  # its value before the first rise
    since: int  # the time of the first reading that showed any


class CounterHistory(NamedTuple):
    """One counter of all the drives of a fleet."""

    seconds_seen: list[int]  # from each drive's first value of it to its last
    growth: dict[int, Growth]  # for the drives on which it grew, by their numbers


CounterGrowth = dict[str, CounterHistory]  # for each counter that the fleet has


def counter_growth(fleet: Fleet, horizon: float) -> CounterGrowth:
    """How the counters grew in the `horizon` seconds before each drive's last reading."""
    return {
        name: _history(fleet, rises_of(fleet, name), horizon)
        for name in filter(fleet.has, (*ATTRIBUTES, _CABLE))
    }


def counter_findings(
    drive: Drive, growth: CounterGrowth, horizon: float, scores: Scores, warned: bool
) -> list[Finding]:
    """If the profile has `warned`, its counters are left to that warning's reasons."""
    calibrated = scores.covers(drive)
    # A family was measured on one report of each drive, which shows no growth.
    by_family = calibrated and scores.family is not None
    findings = []
    for name, history in growth.items():
        if warned and (name in _MEDIA or by_family) and name != _CABLE:
            continue
        grown = history.growth.get(drive.number)
        if grown is None and (name == _CABLE or not drive.values.get(name)):
            continue
        seen = history.seconds_seen[drive.number]
        fact = _fact(name, drive.values[name], grown, seen, horizon)
        counts_flash_errors = drive.kind == "ssd" and name in _MEDIA
        if name == _CABLE and grown is not None:
            findings.append(_cable_finding(fact, grown))
        elif name in _UNCALIBRATED or (counts_flash_errors and (by_family or not calibrated)):
            findings.append(_uncalibrated(drive, name, fact, grown, is_old=seen > horizon))
        else:
            findings.append(Finding("ok", fact))
    return findings


def _fact(name: str, value: float, growth: Growth | None, seconds_seen: int, horizon: float) -> str:
    """It claims nothing of a longer time than the readings cover."""
    thing = COUNTED_THINGS[name]
    period = format_duration(min(seconds_seen, horizon))
    if growth is not None:
        lately = f"in the last {period.removeprefix('1 ')}"
        return f"{thing}s rose by {growth.amount:,} {lately}, and are now {value:,}"
    count = f"more {thing}s than it can count" if value >= _FULL else counted(int(value), thing)
    return f"{count}, and none new in {period}" if seconds_seen else count


def _cable_finding(fact: str, growth: Growth) -> Finding:
    reason = f"{fact}; they are faults of the cable, not of the drive"
    if growth.amount < _CABLE_ERRORS_TO_WATCH:
        return Finding("ok", reason)
    return Finding("ok", reason, watch=True, advice=("Change the cable",))


def _uncalibrated(
    drive: Drive, name: str, fact: str, growth: Growth | None, *, is_old: bool
) -> Finding:
    """A heavy count warns until a whole horizon of readings has shown that it is old."""
    extent = (drive.values[name],)
    if growth is not None and _has_lasted(drive, name, growth):
        return Finding("warning", f"{fact} (uncalibrated)", growth.since, topic=name, extent=extent)
    if not _is_heavy(drive, name):
        return Finding("ok", fact)
    if is_old:
        return Finding("ok", fact, watch=True, advice=(KEEP_IT_BACKED_UP,))
    return Finding("warning", f"{fact}, a heavy count (uncalibrated)", topic=name, extent=extent)


def _has_lasted(drive: Drive, name: str, growth: Growth) -> bool:
    """On an SSD a rise may clear again, and some show one pending sector as they tidy up."""
    if name in _UNCALIBRATED:
        return True
    harmless = 1 if name == _PENDING else 0
    return drive.values[name] > max(growth.start, harmless)


def _is_heavy(drive: Drive, name: str) -> bool:
    value = drive.values[name]
    if name in _UNCALIBRATED:
        return value >= _UNCALIBRATED[name]
    if value < _MEDIA[name]:
        return False
    if name != _REALLOCATED:
        return True
    # Some SSDs count thousands of sectors for one retired block, so a second sign is needed.
    has_lost_data = any(drive.values.get(other, 0) > 1 for other in _MEDIA if other != name)
    return has_lost_data or drive.values.get("smart_5_normalized", 100) <= _MUCH_SPARE_USED


def _history(fleet: Fleet, rises: Rises, horizon: float) -> CounterHistory:
    times = fleet.time[rises.rows_after]
    recent = fleet.time[fleet.starts[rises.drives + 1] - 1] - times <= horizon
    drives = rises.drives[recent]
    totals = np.bincount(drives, (rises.values_after - rises.values_before)[recent])
    grown, firsts = np.unique(drives, return_index=True)
    starts = rises.values_before[recent][firsts].tolist()
    growth = {
        number: Growth(int(totals[number]), start, since)
        for number, start, since in zip(
            grown.tolist(), starts, times[recent][firsts].tolist(), strict=True
        )
        if totals[number] >= 1
    }
    seconds_seen = fleet.time[rises.last_rows] - fleet.time[rises.first_rows]
    return CounterHistory(seconds_seen.tolist(), growth)
