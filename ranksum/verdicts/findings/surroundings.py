"""Report on what surrounds a drive: its cooling and its power."""

from ranksum.smart.attributes import TEMPERATURE_LIMIT
from ranksum.smart.logs import BELIEVABLE_TEMPERATURE_LIMITS
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.verdict import COOL_IT, HEAT, Finding, LatestValues

# Where a drive has several of these, the first is its temperature.
TEMPERATURES = ("nvme_temperature", "scsi_temperature", "smart_194_raw", "smart_190_raw")
_POSSIBLE_DEGREES = range(1, 126)  # a drive with no sensor gives 0, 128 or 255
_HOT_FOR_A_DISK = 60  # fewer than 1 in 1,000 disks in service are so hot
_MANY_POWER_CYCLES = 100  # a day


def temperature_of(values: LatestValues) -> int | None:
    """Return the drive's temperature in °C, or None if it gives none that is possible."""
    degrees = (round(values[name]) for name in TEMPERATURES if name in values)
    return next((each for each in degrees if each in _POSSIBLE_DEGREES), None)


def heat(facts: Facts) -> list[Finding]:
    """Find a drive that is over its own limit, or a hot disk that states no limit."""
    drive = facts.drive
    degrees = temperature_of(drive.values)
    if degrees is None or any(finding.topic == HEAT for finding in facts.found):
        return []
    limit = drive.values.get(TEMPERATURE_LIMIT)
    if limit is not None and limit in BELIEVABLE_TEMPERATURE_LIMITS:
        if degrees <= limit:
            return []
        reason = f"it is too hot: {degrees} °C, where its own limit is {limit} °C"
        return [Finding("warning", reason, topic=HEAT, advice=(COOL_IT,))]
    if drive.is_hard_disk and degrees >= _HOT_FOR_A_DISK:
        reason = f"it is at {degrees} °C, which is hot for a hard disk"
        return [Finding("ok", reason, watch=True, advice=(COOL_IT,))]
    return []


def power_cycles(facts: Facts) -> list[Finding]:
    """Find a drive that keeps losing power."""
    rate = facts.shard.daily_power_cycles[facts.drive.number]
    if rate < _MANY_POWER_CYCLES:
        return []
    reason = (
        f"it is being powered on about {float(f'{rate:.2g}'):,.0f} times a day, which points to "
        "its power supply or cable, and not to the drive"
    )
    advice = ("Check its power supply, cable and enclosure",)
    return [Finding("ok", reason, watch=True, advice=advice)]
