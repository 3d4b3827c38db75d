"""Report on what runs out, which is rated life, spare blocks and helium, and forecast when."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_day, format_duration
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import vendor_threshold
from ranksum.smart.attributes import CRITICAL_WARNING, LIFE_USED
from ranksum.smart.flash import life_attribute, life_used
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.verdict import BACK_IT_UP, KEEP_IT_BACKED_UP, PLAN_TO_REPLACE_IT, Finding

HELIUM = "helium"
SPARE = "spare"
_NVME_SPARE = "nvme_available_spare"
_NVME_SPARE_THRESHOLD = "nvme_available_spare_threshold"
_NVME_LIFE_USED = "nvme_percentage_used"

# By kind of drive, what each attribute's normalized value says is left. 23 and 24 are Toshiba's.
_SUPPLIES = {
    "disk": dict.fromkeys((22, 23, 24), HELIUM),
    "ssd": dict.fromkeys((5, 170, 179, 180, 232), SPARE),
}
_SPARE_IS_LOW = 0x01  # in NVMe's critical warning
_WORTH_A_NOTE = 90  # a supply at or under this value gets a note
_RECENT = 30 * DAY  # the time over which a pace is taken
# Sound drives lose a die's worth of spare in a step or two. Fewer falls than this make a trend only
# if they have taken the value half way to its end.
_FALLS_IN_A_TREND = 3
_LEAST_PAUSE = 3 * DAY  # a value that has been still for less may still be falling


class _Supply(NamedTuple):
    """Spare blocks or helium: something that a drive needs, and that only falls."""

    name: str
    attribute: str
    threshold: float  # the maker's, or 0 if it is not known


class _Forecast(NamedTuple):
    """An estimate of when a value will reach its end, if it goes on falling as it has lately."""

    was: float
    since: int  # the time of its first fall
    seconds_left: float


def supply_of(drive: Drive, number: int) -> str | None:
    """Return HELIUM or SPARE if the ATA attribute's normalized value measures one, or else None."""
    return _SUPPLIES.get(drive.kind, {}).get(number)


def life_used_percent(drive: Drive) -> float | None:
    """Return the percentage of its rated life that the drive has used, if it tells."""
    attribute = _life_attribute(drive)
    if attribute is None:
        return None
    value = drive.values[attribute]
    return life_used(value) if attribute.endswith("_normalized") else value


def spare(facts: Facts) -> list[Finding]:
    return _findings_on(SPARE, facts)


def helium(facts: Facts) -> list[Finding]:
    return _findings_on(HELIUM, facts)


def _findings_on(name: str, facts: Facts) -> list[Finding]:
    """Report on the drive's spare or helium.

    An ATA supply that has reached its threshold is left to the rule for thresholds.
    """
    findings = []
    for supply in _supplies(name, facts.drive):
        findings += _supply_findings(supply, facts.drive, facts.shard.fleet, facts.shard.horizon)
    return findings


def _life_attribute(drive: Drive) -> str | None:
    if drive.kind == "ssd":
        return life_attribute(drive.model, drive.values)
    return next((name for name in (_NVME_LIFE_USED, LIFE_USED) if name in drive.values), None)


def rated_life(facts: Facts) -> list[Finding]:
    """Find a drive that has used up its rated life, or will within the horizon.

    Drives often run on past their rated life, so this is only worth watching.
    """
    drive = facts.drive
    fleet = facts.shard.fleet
    attribute = _life_attribute(drive)
    used = life_used_percent(drive)
    if attribute is None or not used:
        return []
    if used >= 100:
        reason = f"its rated life is used up ({used:,}%)"
        if all(finding.status != "failing" for finding in facts.found):
            reason += ", though such drives often run on"
        return [
            Finding("ok", reason, watch=True, advice=(PLAN_TO_REPLACE_IT,), attribute=attribute)
        ]
    if drive.reading_count == 1:
        return []
    history = fleet.one_drive(drive.number)
    values = history.values(attribute)
    left = values if attribute.endswith("_normalized") else 100 - values
    forecast = _forecast(left, history.time, end=0)
    if forecast is None or forecast.seconds_left > facts.shard.horizon:
        return []
    when = _when(forecast, drive, fleet)
    reason = f"it has used {used}% of its rated life, and at its recent pace will use it up {when}"
    return [Finding("ok", reason, watch=True, advice=(PLAN_TO_REPLACE_IT,))]


def _supplies(wanted: str, drive: Drive) -> list[_Supply]:
    supplies = []
    if wanted == SPARE and _NVME_SPARE in drive.values:
        threshold = drive.values.get(_NVME_SPARE_THRESHOLD, 0)
        # Some drives give a threshold of 100 or more, which means nothing.
        supplies.append(_Supply(SPARE, _NVME_SPARE, threshold if threshold < 100 else 0))
    for number, name in _SUPPLIES.get(drive.kind, {}).items():
        if name == wanted and f"smart_{number}_normalized" in drive.values:
            usual = vendor_threshold(drive.model, number).level
            threshold = drive.values.get(f"smart_{number}_threshold", usual)
            supplies.append(_Supply(name, f"smart_{number}_normalized", threshold))
    return supplies


def _supply_findings(supply: _Supply, drive: Drive, fleet: Fleet, horizon: float) -> list[Finding]:
    value = drive.values[supply.attribute]
    is_nvme = supply.attribute == _NVME_SPARE
    alarm = Finding(
        "warning", "", topic=supply.name, extent=(-value,), advice=(BACK_IT_UP, PLAN_TO_REPLACE_IT)
    )
    if is_nvme and value < supply.threshold:
        if int(drive.values.get(CRITICAL_WARNING, 0)) & _SPARE_IS_LOW:
            return []
        return [alarm._replace(reason=f"its spare is down to {value}%, under its threshold")]
    if value >= 100 or (value <= supply.threshold and not is_nvme):
        return []
    unit = "%" if is_nvme else ""
    forecast = None
    if supply.threshold and drive.reading_count > 1:
        history = fleet.one_drive(drive.number)
        forecast = _forecast(history.values(supply.attribute), history.time, supply.threshold)
    if forecast is not None and forecast.seconds_left <= horizon:
        reason = (
            f"its {supply.name} has fallen from {forecast.was:g}{unit} to {value}{unit}, and at "
            f"that pace reaches the maker's threshold of {supply.threshold}{unit} "
            f"{_when(forecast, drive, fleet)}"
        )
        return [alarm._replace(reason=reason, since=forecast.since)]
    # What an ATA SSD's spare starts from depends on its maker.
    if value > _WORTH_A_NOTE or (supply.name == SPARE and not is_nvme):
        return []
    beside = f", and the maker's threshold is {supply.threshold}{unit}" if supply.threshold else ""
    reason = f"its {supply.name} stands at {value}{unit}{beside}"
    if supply.name == HELIUM:
        return [Finding("ok", reason, watch=True, advice=(KEEP_IT_BACKED_UP,))]
    return [Finding("ok", reason)]


def _forecast(
    values: NDArray[np.float64], times: NDArray[np.int64], end: float
) -> _Forecast | None:
    """Estimate when the values will reach `end`, or return None if they are not falling."""
    known = ~np.isnan(values)
    values = values[known]
    times = times[known]
    first = max(0, int(np.searchsorted(times, times[-1] - _RECENT)) - 1)
    falls = first + 1 + np.flatnonzero(np.diff(np.minimum.accumulate(values[first:])) < 0)
    if not len(falls):
        return None
    before = falls[0] - 1
    fallen = values[before] - values[-1]
    remaining = values[-1] - end
    if fallen <= 0 or (len(falls) < _FALLS_IN_A_TREND and fallen < remaining):
        return None
    usual_pause = (times[falls[-1]] - times[before]) / len(falls)
    if times[-1] - times[falls[-1]] > max(2 * usual_pause, _LEAST_PAUSE):
        return None
    seconds_left = remaining / fallen * (times[-1] - times[before])
    return _Forecast(float(values[before]), int(times[falls[0]]), float(seconds_left))


def _when(forecast: _Forecast, drive: Drive, fleet: Fleet) -> str:
    if drive.undated or not fleet.dated:
        return f"in about {format_duration(forecast.seconds_left)}"
    return f"about {format_day(drive.last_time + round(forecast.seconds_left))}"
