"""Report the error counters that are not zero, and whether they are growing."""

from ranksum.durations import format_duration
from ranksum.errors import counted
from ranksum.smart.attributes import COUNTED_THINGS
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.growth import CABLE_ERRORS, Growth
from ranksum.verdicts.verdict import (
    BACK_IT_UP,
    KEEP_IT_BACKED_UP,
    REPLACE_IT,
    UNCALIBRATED,
    Finding,
)

# Counts of data that was lost or moved, on flash and SCSI drives. Growth warns, and so does a count
# as heavy as the one given here. These were chosen, and not measured.
_HEAVY_NVME_AND_SCSI = {
    "nvme_media_errors": 100,
    "scsi_grown_defects": 1000,
    "scsi_read_total_unc_errors": 100,
    "scsi_write_total_unc_errors": 100,
    "scsi_verify_total_unc_errors": 100,
}
_REALLOCATED = "smart_5_raw"
_PENDING = "smart_197_raw"
_SAS_PENDING = "scsi_pending_defects"
# These are the counts of ATA's pending sectors at which the built-in profile warns, and at which it
# advises replacement. A test keeps them equal to the profile's.
SAS_PENDING_TO_WARN = 21
SAS_PENDING_TO_REPLACE = 172
_TIMES_HEAVY_TO_REPLACE = 10
# The heavy counts for an ATA SSD. On a disk the profile judges these, and here they never warn.
_HEAVY_ATA = {_REALLOCATED: 100, "smart_187_raw": 100, _PENDING: 100, "smart_198_raw": 100}
_CABLE_ERRORS_TO_WATCH = 10  # a few come with any loss of power
_MUCH_SPARE_USED = 80  # as the normalized value of attribute 5
_COUNT_MAX = 2**63 - 1  # the readers cap a larger count at this


def error_counts(facts: Facts) -> list[Finding]:
    """Report each count that is above 0 or has grown, unless an earlier rule has reported it."""
    drive = facts.drive
    shard = facts.shard
    findings = []
    for name, history in shard.growth.items():
        grown = history.growth.get(drive.number)
        if name == CABLE_ERRORS or (grown is None and not drive.values.get(name)):
            continue
        if any(finding.attribute == name for finding in facts.found):
            continue
        seen = history.seconds_seen[drive.number]
        fact = _describe_count(name, drive.values[name], grown, seen, shard.horizon)
        # A family was measured on one report of each drive, which shows no growth.
        is_calibrated = shard.scores.covers(drive) and shard.scores.family is None
        counts_flash_errors = drive.kind == "ssd" and name in _HEAVY_ATA
        if name == _SAS_PENDING and drive.values[name] >= SAS_PENDING_TO_WARN:
            finding = _many_pending_defects(drive.values[name], fact)
        elif name in _HEAVY_NVME_AND_SCSI or (counts_flash_errors and not is_calibrated):
            finding = _uncalibrated(drive, name, fact, grown, is_old=seen > shard.horizon)
        elif name == _SAS_PENDING or (drive.is_hard_disk and (grown or name == _PENDING)):
            finding = Finding("ok", fact, watch=True, advice=(KEEP_IT_BACKED_UP,))
        else:
            finding = Finding("ok", fact)
        findings.append(finding._replace(attribute=name))
    return findings


def _many_pending_defects(count: float, fact: str) -> Finding:
    advice = (BACK_IT_UP, REPLACE_IT) if count >= SAS_PENDING_TO_REPLACE else ()
    reason = f"{fact}, a heavy count{UNCALIBRATED}"
    return Finding("warning", reason, topic=_SAS_PENDING, extent=(count,), advice=advice)


def _describe_count(
    name: str, value: float, growth: Growth | None, seconds_seen: int, horizon: float
) -> str:
    """Describe a count and its growth, over no longer a time than the readings cover."""
    thing = COUNTED_THINGS[name]
    period = format_duration(min(seconds_seen, horizon))
    if growth is not None:
        lately = f"in the last {period.removeprefix('1 ')}"
        return f"{thing}s rose by {growth.amount:,} {lately}, and are now {value:,}"
    count = (
        f"more {thing}s than it can count" if value >= _COUNT_MAX else counted(int(value), thing)
    )
    return f"{count}, and none new in {period}" if seconds_seen else count


def cable_errors(facts: Facts) -> list[Finding]:
    drive = facts.drive
    history = facts.shard.growth.get(CABLE_ERRORS)
    if history is None or drive.number not in history.growth:
        return []
    growth = history.growth[drive.number]
    seen = history.seconds_seen[drive.number]
    fact = _describe_count(
        CABLE_ERRORS, drive.values[CABLE_ERRORS], growth, seen, facts.shard.horizon
    )
    reason = f"{fact}; they are faults of the cable, not of the drive"
    if growth.amount < _CABLE_ERRORS_TO_WATCH:
        return [Finding("ok", reason)]
    return [Finding("ok", reason, watch=True, advice=("Change the cable",), attribute=CABLE_ERRORS)]


def _uncalibrated(
    drive: Drive, name: str, fact: str, growth: Growth | None, *, is_old: bool
) -> Finding:
    """Judge a count that no profile covers. Growth warns, and so does a heavy count.

    A heavy count stops warning once a whole horizon of readings has shown that it is old.
    """
    extent = (drive.values[name],)
    if growth is not None and _has_lasted(drive, name, growth):
        return Finding("warning", f"{fact}{UNCALIBRATED}", growth.since, topic=name, extent=extent)
    if not _is_heavy(drive, name):
        return Finding("ok", fact)
    if is_old:
        return Finding("ok", fact, watch=True, advice=(KEEP_IT_BACKED_UP,))
    is_very_heavy = (
        drive.values[name] >= _TIMES_HEAVY_TO_REPLACE * (_HEAVY_ATA | _HEAVY_NVME_AND_SCSI)[name]
    )
    advice = (BACK_IT_UP, REPLACE_IT) if is_very_heavy else ()
    reason = f"{fact}, a heavy count{UNCALIBRATED}"
    return Finding("warning", reason, topic=name, extent=extent, advice=advice)


def _has_lasted(drive: Drive, name: str, growth: Growth) -> bool:
    """Return whether a count's rise has lasted.

    On an ATA SSD a rise may clear again, and some show one pending sector as they tidy up.
    """
    if name in _HEAVY_NVME_AND_SCSI:
        return True
    harmless = 1 if name == _PENDING else 0
    return drive.values[name] > max(growth.start, harmless)


def _is_heavy(drive: Drive, name: str) -> bool:
    value = drive.values[name]
    if name in _HEAVY_NVME_AND_SCSI:
        return value >= _HEAVY_NVME_AND_SCSI[name]
    if value < _HEAVY_ATA[name]:
        return False
    if name != _REALLOCATED:
        return True
    # Some SSDs count thousands of sectors for one retired block, so a second sign is needed.
    has_lost_data = any(drive.values.get(other, 0) > 1 for other in _HEAVY_ATA if other != name)
    return has_lost_data or drive.values.get("smart_5_normalized", 100) <= _MUCH_SPARE_USED
