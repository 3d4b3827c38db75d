"""The reasons that `check` gives: what one drive's values and history show."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, HOUR, format_duration
from ranksum.errors import counted, listed
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import at_threshold, vendor_threshold
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    HOURS,
    HOURS_MASK,
    PASSED,
    ROTATION_RATE,
    describe,
    short_name,
    smart_field,
)
from ranksum.verdicts.explain import explain

_NVME_WARNINGS = (
    "spare capacity is low",
    "the temperature is out of range",
    "reliability is degraded",
    "it has gone read-only",
    "its memory backup has failed",
    "its persistent memory has gone read-only",
)
# Counts of data that was lost or moved, for the drives that no profile judges.
_UNCALIBRATED = (
    "nvme_media_errors",
    "scsi_grown_defects",
    *(f"scsi_{operation}_total_unc_errors" for operation in ("read", "write", "verify")),
)
_MEDIA = tuple(f"smart_{number}_raw" for number in (5, 187, 197, 198))
_LOW = 10  # a normalized value that is under most vendors' thresholds
_ZONES = 14 * HOUR  # the most that local time is ahead of UTC
_CABLE = "smart_199_raw"
NOTED_COUNTERS = (*_UNCALIBRATED, *_MEDIA, _CABLE)
_SSD_MODEL = re.compile(
    r"SSD|Solid.State|^(CT\d{3}|MTFD|Micron|SanDisk|KINGSTON|OCZ|SAMSUNG.M[MZ])", re.IGNORECASE
)
_FLASH_NUMBERS = {170, 171, 172, 173, 177, 232, 233}

Finding = tuple[str, str, int | None]  # the status that it calls for, the reason, and since when


def drive_kind(model: str, values: dict[str, Any]) -> str:
    for prefix in ("nvme", "scsi"):
        if any(name.startswith(f"{prefix}_") for name in values):
            return prefix
    if ROTATION_RATE in values:
        return "disk" if values[ROTATION_RATE] else "ssd"
    has = {field[0] for field in map(smart_field, values) if field}
    moving_parts = bool(has & {193, 240}) or has >= {3, 7, 10}
    return (
        "ssd" if _SSD_MODEL.search(model) or (has & _FLASH_NUMBERS and not moving_parts) else "disk"
    )


def own_findings(model: str, values: dict[str, Any]) -> Iterator[Finding]:
    if values.get(PASSED) == 0:
        yield "failing", "the drive's own verdict is FAILED", None
    if bits := int(values.get(CRITICAL_WARNING, 0)):
        meanings = [meaning for bit, meaning in enumerate(_NVME_WARNINGS) if bits >> bit & 1]
        yield (
            "failing",
            f"NVMe critical warning {bits:#04x}: {', '.join(meanings) or 'unknown'}",
            None,
        )
    for name, normalized in values.items():
        if name.endswith("_normalized") and (field := smart_field(name)):
            number = field[0]
            usual = vendor_threshold(model, number)
            threshold = values.get(f"smart_{number}_threshold", usual[0])
            prefailure = values.get(f"smart_{number}_prefailure", usual[1])
            if at_threshold(normalized, threshold):
                fact = (
                    f"{_titled(f'smart_{number}_raw')} is normalized to {normalized}, at or under "
                    f"its threshold of {threshold}"
                )
                yield (
                    ("failing", fact, None)
                    if prefailure
                    else ("ok", f"{fact}, which marks age", None)
                )
            elif (
                prefailure
                and 0 < normalized <= _LOW
                and not threshold
                and f"smart_{number}_threshold" not in values
            ):
                yield (
                    "ok",
                    f"{_titled(f'smart_{number}_raw')} is normalized to only {normalized}, and "
                    "its threshold is not in the data. Ask the drive with smartctl -H",
                    None,
                )
            elif prefailure and at_threshold(
                values.get(f"smart_{number}_worst", normalized), threshold
            ):
                yield (
                    "ok",
                    f"{_titled(f'smart_{number}_raw')} was at its threshold in the past",
                    None,
                )


def withdrawn_verdicts(fleet: Fleet) -> dict[int, Finding]:
    """For each drive that once called itself bad, and at its last reading does not."""
    bad = np.zeros(len(fleet.time), bool)
    if fleet.has(PASSED):
        bad |= fleet.values(PASSED) == 0
    if fleet.has(CRITICAL_WARNING):
        bad |= fleet.values(CRITICAL_WARNING) > 0
    if not bad.any():
        return {}
    hours = np.full(len(bad), np.nan)
    for name in filter(fleet.has, HOURS):
        hours = np.fmax(hours, fleet.values(name) % (HOURS_MASK + 1))
    found: dict[int, Finding] = {}
    rows, lasts = fleet.peaks(np.where(bad, np.arange(len(bad)), -1)), fleet.starts[1:] - 1
    for drive in np.flatnonzero((rows >= 0) & (rows < lasts)).tolist():
        row, last = rows[drive], lasts[drive]
        fact = f"its own verdict was bad at {fleet.format_time(fleet.time[row])}"
        # A wrong clock or time zone can put the latest report first. The hours settle it.
        close = fleet.time[last] - fleet.time[row] <= _ZONES and not hours[row] < hours[last]
        found[drive] = (
            ("failing", f"{fact}, which may be its latest report", None)
            if close or hours[row] > hours[last]
            else ("ok", f"{fact}, though not since", None)
        )
    return found


def limit_findings(
    profile: Profile,
    history: Fleet,
    drive: int,
    scores: NDArray[Any],
    over: NDArray[np.bool_],
    horizon: float,
    undated: bool,
) -> list[Finding]:
    one = history.one_drive(drive)
    times = one.time[over]
    recent = over & (one.time_left <= horizon)

    def on(time: int) -> str:
        day = time // DAY * DAY if one.dated else time
        return "" if undated else f" on {one.format_time(day)}"

    if not recent.any():
        return [
            (
                "ok",
                f"it was over the limit{on(times[-1])}, but not in the {format_duration(horizon)} "
                "since",
                None,
            )
        ]
    # Passes that are less than a horizon apart are one warning.
    since = int(times[np.flatnonzero(np.diff(times, prepend=-np.inf) > horizon)[-1]])
    worst = int(one.time[recent][scores[recent].argmax()])
    when = "" if worst == since or undated else f"at its worst,{on(worst)}, "
    reasons = [
        when * (not n) + reason
        for n, reason in enumerate(explain(profile, one.keep(one.time <= worst)))
    ]
    return [("warning", reason, since) for reason in (f"it passed the limit{on(since)}", *reasons)]


def counter_findings(
    values: dict[str, Any],
    grown: dict[str, tuple[int, int]],
    warned: bool,
    horizon: float,
    readings: int,
) -> Iterator[Finding]:
    for name, (growth, since) in grown.items():
        if not (growth or values.get(name)) or (warned and name in _MEDIA):
            continue
        if name in _MEDIA and not growth and values[name] >= 2**32:
            continue  # a vendor's own packing, and no count
        fact = f"{_titled(name)} stands at {values[name]:,}"
        if growth:
            fact += f", having grown by {growth:,} in the last {format_duration(horizon)}"
        elif readings > 1:
            fact += " and is not growing"
        if name == _CABLE:
            fact += "; it counts faults of the cable, not of the drive"
        yield (
            ("warning", f"{fact} (uncalibrated)", since)
            if growth and name in _UNCALIBRATED
            else ("ok", fact, None)
        )


def too_new(profile: Profile, readings: int) -> Finding:
    interval = format_duration(profile.interval).removeprefix("1 ")
    fact = f"only the last reading of each {interval} counts, and " * (readings > 1)
    remedy = f"Collect one every {interval}; a second is enough to start"
    return "unknown", f"{fact}one reading cannot show growth. {remedy}", None


def unjudged(kind: str, values: dict[str, Any], readings: int, profile: Profile) -> Finding:
    if kind == "disk":
        wanted = listed(map(short_name, profile.attributes))
        return (
            "unknown",
            f"it reports none of the profile's attributes ({wanted}). Collect them with smartctl "
            "-j -a",
            None,
        )
    name = {"ssd": "an SSD", "nvme": "an NVMe drive", "scsi": "a SCSI drive"}[kind]
    reason = (
        f"uncalibrated: the profile is not for {name}, so this rests on its own verdict and its "
        "counters"
    )
    if readings > 1 or PASSED in values or CRITICAL_WARNING in values:
        return "ok", reason, None
    return (
        "unknown",
        f"{reason}, and there is {counted(readings, 'reading')} with no verdict. Collect more",
        None,
    )


def _titled(name: str) -> str:
    return f"{short_name(name)} ({title})" if (title := describe(name)) else short_name(name)
