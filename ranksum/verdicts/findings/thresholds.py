"""Report the ATA attributes that are at their vendor's threshold, or near where one would be."""

from functools import lru_cache

from ranksum.fleet.vendor import at_threshold, vendor_threshold
from ranksum.smart.attributes import AtaNames, ata_names, attribute_title, smart_field
from ranksum.smart.logs import BELIEVABLE_TEMPERATURE_LIMITS
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.findings.surroundings import temperature_of
from ranksum.verdicts.findings.wear import SPARE, supply_of
from ranksum.verdicts.verdict import (
    BACK_IT_UP,
    COOL_IT,
    HEAT,
    PLAN_TO_REPLACE_IT,
    UNCALIBRATED,
    Finding,
)

_LOW_NORMALIZED = 10  # under most vendors' thresholds
_TEMPERATURE_NUMBERS = (190, 194)
_END_TO_END = 184
# By attribute, the more direct measures of spare blocks, which overrule it if they are ample.
_BETTER_MEASURES = {5: (232,), 170: (232,), 179: (232,), 180: (179, 232)}
_AMPLE_SPARE = 50
_REPLACE = (BACK_IT_UP, PLAN_TO_REPLACE_IT)
# These count damage, even where the vendor flags them as marks of age.
_DAMAGE_NUMBERS = (5, _END_TO_END, 187, 197, 198)
DAMAGE_COUNTS = tuple(f"smart_{number}_raw" for number in _DAMAGE_NUMBERS)


def near_threshold(facts: Facts) -> list[Finding]:
    drive = facts.drive
    findings = []
    for number, names in _normalized_attributes(tuple(drive.values)):
        finding = _threshold_finding(drive, number, names)
        if finding is not None:
            findings.append(finding._replace(attribute=names.normalized))
    return findings


@lru_cache(maxsize=4096)  # the drives of a model have the same attributes
def _normalized_attributes(attributes: tuple[str, ...]) -> list[tuple[int, AtaNames]]:
    fields = filter(None, map(smart_field, attributes))
    return [
        (field.number, ata_names(field.number)) for field in fields if field.kind == "normalized"
    ]


def _threshold_finding(drive: Drive, number: int, names: AtaNames) -> Finding | None:
    normalized = drive.values[names.normalized]
    worst = drive.values.get(names.worst, normalized)
    reported_threshold = drive.values.get(names.threshold)
    threshold = reported_threshold
    if threshold is None:
        threshold = vendor_threshold(drive.model, number).level
    if min(normalized, worst) > threshold and normalized > _LOW_NORMALIZED:
        return None
    usually_prefailure = vendor_threshold(drive.model, number).prefailure
    prefailure = bool(drive.values.get(names.prefailure, usually_prefailure))

    if at_threshold(normalized, threshold):
        return _crossed(drive, number, normalized, threshold, prefailure=prefailure)
    # Some SSDs keep an unused normalized value at 0 or 1.
    if supply_of(drive, number) == SPARE and 1 < normalized <= _LOW_NORMALIZED:
        if _spare_is_ample(drive, number, normalized):
            return None
        reason = f"{_fall(drive, number, normalized)}, and is nearly used up{UNCALIBRATED}"
        topic = f"threshold {number}"
        return Finding("warning", reason, topic=topic, extent=(-normalized,), advice=_REPLACE)
    if not prefailure:
        return None
    threshold_is_known = reported_threshold is not None or threshold > 0
    if not threshold_is_known and 0 < normalized <= _LOW_NORMALIZED:
        doubt = "its threshold is not in the data. Ask the drive with smartctl -H"
        return Finding("ok", f"{_fall(drive, number, normalized)}, and {doubt}")
    if at_threshold(worst, threshold):
        return Finding("ok", f"{_name(drive, number)} was at its threshold in the past")
    return None


def _spare_is_ample(drive: Drive, number: int, normalized: float) -> bool:
    """Return whether the SSD's other values show that this low one does not measure its spare."""
    # No spare is used before a block is retired, and some drives just repeat the count.
    if number == 5 and drive.values.get("smart_5_raw") in (0, normalized):
        return True
    better = (ata_names(other).normalized for other in _BETTER_MEASURES.get(number, ()))
    return any(drive.values.get(name, 0) >= _AMPLE_SPARE for name in better)


def _name(drive: Drive, number: int) -> str:
    return supply_of(drive, number) or f"attribute {attribute_title(f'smart_{number}_raw')}"


def _fall(drive: Drive, number: int, normalized: float) -> str:
    return f"{_name(drive, number)} has fallen to {normalized}"


def _crossed(
    drive: Drive, number: int, normalized: float, threshold: float, *, prefailure: bool
) -> Finding:
    fact = f"{_fall(drive, number, normalized)}, at or under the maker's threshold of {threshold}"
    if number in _TEMPERATURE_NUMBERS:
        return _at_threshold_of_heat(drive, normalized, fact)
    topic = f"threshold {number}"
    extent: tuple[float, ...] = (-normalized,)
    count = 0.0
    if number in _DAMAGE_NUMBERS:
        count = drive.values.get(f"smart_{number}_raw", 0)
        extent += (count,)
    if prefailure:
        return Finding("failing", fact, topic=f"prefailure {topic}", extent=extent)
    if supply_of(drive, number) == SPARE:
        reason = f"{fact}, so it is used up{UNCALIBRATED}"
    elif number == _END_TO_END or count > 0:
        reason = f"{fact}, which marks damage{UNCALIBRATED}"
    else:
        return Finding("ok", f"{fact}, which marks age")
    return Finding("warning", reason, topic=topic, extent=extent, advice=_REPLACE)


def _at_threshold_of_heat(drive: Drive, normalized: float, fact: str) -> Finding:
    """Warn of heat, unless the normalized value is simply the temperature of a cool drive."""
    degrees = temperature_of(drive.values) or 0
    reason = f"{fact}: it is too hot"
    if degrees >= BELIEVABLE_TEMPERATURE_LIMITS.start:
        reason = f"it is too hot: {degrees} °C, and {fact}"
    elif degrees and degrees == normalized:
        return Finding("ok", f"{fact}, but it is at only {degrees} °C")
    return Finding("warning", reason, topic=HEAT, advice=(COOL_IT,))
