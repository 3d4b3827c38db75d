"""What a drive says of itself: its verdict, its NVMe warnings and its vendor's thresholds."""

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import HOUR
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import at_threshold, vendor_threshold
from ranksum.smart.attributes import CRITICAL_WARNING, HOURS, HOURS_MASK, PASSED, smart_field
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.findings.wording import titled
from ranksum.verdicts.verdict import Finding

# By bit, lowest first.
_NVME_WARNINGS = (
    "spare capacity is low",
    "the temperature is out of range",
    "reliability is degraded",
    "it has gone read-only",
    "its memory backup has failed",
    "its persistent memory has gone read-only",
)
_LOW_NORMALIZED = 10  # under most vendors' thresholds
_MOST_AHEAD_OF_UTC = 14 * HOUR


def own_findings(drive: Drive, earlier_failure: Finding | None) -> list[Finding]:
    """`earlier_failure` is the drive's entry in `earlier_failures`, if it has one."""
    findings = []
    if drive.values.get(PASSED) == 0:
        findings.append(Finding("failing", "the drive's own verdict is FAILED"))
    warning_bits = int(drive.values.get(CRITICAL_WARNING, 0))
    if warning_bits:
        findings.append(_nvme_warning(warning_bits))
    findings += _threshold_findings(drive)
    if earlier_failure and not any(finding.status == "failing" for finding in findings):
        findings.append(earlier_failure)
    return findings


def _nvme_warning(bits: int) -> Finding:
    meanings = [meaning for bit, meaning in enumerate(_NVME_WARNINGS) if bits & (1 << bit)]
    explanation = ", ".join(meanings) or "unknown"
    return Finding("failing", f"NVMe critical warning {bits:#04x}: {explanation}")


def _threshold_findings(drive: Drive) -> list[Finding]:
    findings = []
    for name, normalized in drive.values.items():
        field = smart_field(name) if name.endswith("_normalized") else None
        if field is None:
            continue
        finding = _threshold_finding(drive, field[0], normalized)
        if finding is not None:
            findings.append(finding)
    return findings


def _threshold_finding(drive: Drive, number: int, normalized: float) -> Finding | None:
    usual_threshold, usually_prefailure = vendor_threshold(drive.model, number)
    reported_threshold = drive.values.get(f"smart_{number}_threshold")
    threshold = usual_threshold if reported_threshold is None else reported_threshold
    prefailure = drive.values.get(f"smart_{number}_prefailure", usually_prefailure)
    attribute = f"smart_{number}_raw"

    if at_threshold(normalized, threshold):
        fact = (
            f"{titled(attribute)} is normalized to {normalized}, at or under its threshold of "
            f"{threshold}"
        )
        if prefailure:
            return Finding("failing", fact)
        return Finding("ok", f"{fact}, which marks age")
    if not prefailure:
        return None
    threshold_is_known = reported_threshold is not None or usual_threshold > 0
    if not threshold_is_known and 0 < normalized <= _LOW_NORMALIZED:
        return Finding(
            "ok",
            f"{titled(attribute)} is normalized to only {normalized}, and its threshold is not in "
            "the data. Ask the drive with smartctl -H",
        )
    worst = drive.values.get(f"smart_{number}_worst", normalized)
    if at_threshold(worst, threshold):
        return Finding("ok", f"{titled(attribute)} was at its threshold in the past")
    return None


def earlier_failures(fleet: Fleet) -> dict[int, Finding]:
    """By number, each drive that once called itself bad, and at its last reading does not."""
    bad = _calls_itself_bad(fleet)
    if not bad.any():
        return {}
    hours = _power_on_hours(fleet)
    last_bad_rows = fleet.peaks(np.where(bad, np.arange(len(bad)), -1))
    last_rows = fleet.starts[1:] - 1
    findings = {}
    for number in np.flatnonzero((last_bad_rows >= 0) & (last_bad_rows < last_rows)).tolist():
        bad_row = last_bad_rows[number]
        last_row = last_rows[number]
        fact = f"its own verdict was bad at {fleet.format_time(fleet.time[bad_row])}"
        seconds_apart = fleet.time[last_row] - fleet.time[bad_row]
        if _may_be_out_of_order(seconds_apart, hours[last_row] - hours[bad_row]):
            findings[number] = Finding("failing", f"{fact}, which may be its latest report")
        else:
            findings[number] = Finding("ok", f"{fact}, though not since")
    return findings


def _may_be_out_of_order(seconds_apart: int, hours_gained: float) -> bool:
    """A wrong clock or time zone can put the later of two reports first.

    The power-on hours settle it. `hours_gained` is NaN where either report lacks them.
    """
    if hours_gained > 0:
        return False
    if hours_gained < 0:
        return True
    return seconds_apart <= _MOST_AHEAD_OF_UTC


def _calls_itself_bad(fleet: Fleet) -> NDArray[np.bool_]:
    bad = np.zeros(len(fleet.time), bool)
    if fleet.has(PASSED):
        bad |= fleet.values(PASSED) == 0
    if fleet.has(CRITICAL_WARNING):
        bad |= fleet.values(CRITICAL_WARNING) > 0
    return bad


def _power_on_hours(fleet: Fleet) -> NDArray[np.float64]:
    """At each reading, and NaN where it has none."""
    hours = np.full(len(fleet.time), np.nan)
    for name in filter(fleet.has, HOURS):
        hours = np.fmax(hours, fleet.values(name) % (HOURS_MASK + 1))
    return hours
