"""What a drive says of itself: its verdict and the cause, its thresholds and its logs."""

import numpy as np
from numpy.typing import NDArray

from ranksum.errors import counted
from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    CAUTION,
    CRITICAL_WARNING,
    IN_UTC,
    LOGGED_ERRORS,
    NVME_TEMPERATURE_BIT,
    PASSED,
    SCSI_ASC,
    SCSI_ASCQ,
    SELF_TEST_FAILURES,
    SELF_TEST_HOUR,
    SELF_TEST_KIND,
)
from ranksum.smart.logs import SCSI_TOO_HOT, SCSI_WARNING, SELF_TEST_KINDS, scsi_cause
from ranksum.verdicts.drive import Drive, power_on_hours
from ranksum.verdicts.findings.thresholds import threshold_findings
from ranksum.verdicts.pace import MOST_AHEAD_OF_UTC
from ranksum.verdicts.verdict import BACK_IT_UP, COOL_IT, HEAT, Finding

# Those that can change a status here, besides normalized values and their thresholds.
ATTRIBUTES = (PASSED, CAUTION, CRITICAL_WARNING, SELF_TEST_FAILURES)
_KIND_BY_NUMBER: dict[float, str] = dict(enumerate(SELF_TEST_KINDS))
# By bit, lowest first.
_NVME_WARNINGS = (
    "spare capacity is low",
    "the temperature is out of range",
    "reliability is degraded",
    "it has gone read-only",
    "its memory backup has failed",
    "its persistent memory has gone read-only",
)
_FAILED = "the drive's own verdict is FAILED"
_CAUTION = "the tool that read it gives its health as Caution or Warning"


def self_reported_findings(drive: Drive, earlier_failure: Finding | None) -> list[Finding]:
    """`earlier_failure` is the drive's entry in `earlier_failures`, if it has one."""
    findings = threshold_findings(drive)
    if bits := int(drive.values.get(CRITICAL_WARNING, 0)):
        findings.insert(0, _nvme_warning(bits))
    if drive.values.get(PASSED) == 0 and not _is_only_hot(drive):
        findings.insert(0, _bad_verdict(drive))
    if drive.values.get(CAUTION):
        findings.append(Finding("warning", _CAUTION, topic="caution", advice=(BACK_IT_UP,)))
    findings += _log_findings(drive)
    is_bad_now = drive.values.get(PASSED) == 0 or drive.values.get(CRITICAL_WARNING)
    if (
        earlier_failure
        and not is_bad_now
        and not any(each.status == "failing" for each in findings)
    ):
        findings.append(earlier_failure)
    return findings


def _is_only_hot(drive: Drive) -> bool:
    """smartctl gives an NVMe drive the verdict FAILED for any warning, even that of heat."""
    return drive.values.get(CRITICAL_WARNING) == NVME_TEMPERATURE_BIT


def _bad_verdict(drive: Drive) -> Finding:
    code = int(drive.values.get(SCSI_ASC, 0))
    qualifier = int(drive.values.get(SCSI_ASCQ, 0))
    if not code:
        return Finding("failing", _FAILED, topic="verdict")
    cause = scsi_cause(code, qualifier)
    if code == SCSI_WARNING and qualifier in SCSI_TOO_HOT:
        return Finding("warning", f"it is too hot: {cause}", topic=HEAT, advice=(COOL_IT,))
    topic = f"verdict {code} {qualifier}"
    if code == SCSI_WARNING:
        advice = (BACK_IT_UP, "Check its cooling, power and enclosure")
        return Finding("warning", f"the drive reports {cause}", topic=topic, advice=advice)
    return Finding("failing", f"{_FAILED}: {cause}", topic=topic)


def _nvme_warning(bits: int) -> Finding:
    meanings = [meaning for bit, meaning in enumerate(_NVME_WARNINGS) if bits & (1 << bit)]
    fact = f"NVMe critical warning {bits:#04x}: {', '.join(meanings) or 'unknown'}"
    if bits == NVME_TEMPERATURE_BIT:
        return Finding("warning", fact, topic=HEAT, advice=(COOL_IT,))
    each_bit = tuple(bits >> bit & 1 for bit in range(8))
    return Finding("failing", fact, topic="NVMe warning", extent=each_bit)


def earlier_failures(fleet: Fleet) -> dict[int, Finding]:
    """By number, each drive that once called itself bad, and at its last reading does not."""
    bad = _calls_itself_bad(fleet)
    if not bad.any():
        return {}
    hours = power_on_hours(fleet)
    in_utc = _column(fleet, IN_UTC) == 1
    hot = _is_hot(fleet)
    last_bad_rows = fleet.last_marked(bad)
    last_rows = fleet.starts[1:] - 1
    findings = {}
    for number in np.flatnonzero((last_bad_rows >= 0) & (last_bad_rows < last_rows)).tolist():
        bad_row = last_bad_rows[number]
        last_row = last_rows[number]
        what = "it was too hot" if hot[bad_row] else "its own verdict was bad"
        bad_time = int(fleet.time[bad_row])
        fact = f"{what} at {fleet.format_time(bad_time)}"
        doubt = 0 if in_utc[bad_row] and in_utc[last_row] else MOST_AHEAD_OF_UTC
        close_in_time = fleet.time[last_row] - bad_time <= doubt
        if not _may_be_out_of_order(hours[last_row] - hours[bad_row], close_in_time=close_in_time):
            findings[number] = Finding("ok", f"{fact}, though not since")
            continue
        fact += ", which may be its latest report"
        if hot[bad_row]:
            findings[number] = Finding("warning", fact, topic=HEAT, advice=(COOL_IT,))
        else:
            findings[number] = Finding("failing", fact, topic="verdict")
    return findings


def _may_be_out_of_order(hours_gained: float, *, close_in_time: bool) -> bool:
    """A wrong clock or time zone can put the later of two reports first.

    The power-on hours settle it. `hours_gained` is NaN where either report lacks them.
    """
    if hours_gained > 0:
        return False
    return hours_gained < 0 or close_in_time


def _column(fleet: Fleet, name: str) -> NDArray[np.float64]:
    """NaN throughout if the fleet lacks it."""
    return fleet.values(name) if fleet.has(name) else np.full(len(fleet.time), np.nan)


def _is_hot(fleet: Fleet) -> NDArray[np.bool_]:
    """Marks the readings whose only complaint is heat."""
    hot: NDArray[np.bool_] = _column(fleet, CRITICAL_WARNING) == NVME_TEMPERATURE_BIT
    is_warning = _column(fleet, SCSI_ASC) == SCSI_WARNING
    hot |= is_warning & np.isin(_column(fleet, SCSI_ASCQ), SCSI_TOO_HOT)
    return hot


def _calls_itself_bad(fleet: Fleet) -> NDArray[np.bool_]:
    bad = np.zeros(len(fleet.time), bool)
    if fleet.has(PASSED):
        bad |= fleet.values(PASSED) == 0
    if fleet.has(CRITICAL_WARNING):
        bad |= fleet.values(CRITICAL_WARNING) > 0
    return bad


def _log_findings(drive: Drive) -> list[Finding]:
    findings = []
    if drive.values.get(SELF_TEST_FAILURES, 0) > 0:
        findings.append(_failed_self_test(drive))
    if errors := int(drive.values.get(LOGGED_ERRORS, 0)):
        reason = f"its error log counts {counted(errors, 'error')}; smartctl -x shows the latest"
        findings.append(Finding("ok", reason))
    if drive.values.get(BAD_CHECKSUM):
        reason = "its SMART data has a bad checksum, so some values may be wrong. Read it again"
        findings.append(Finding("ok", reason))
    return findings


def _failed_self_test(drive: Drive) -> Finding:
    failures = int(drive.values[SELF_TEST_FAILURES])
    hour = drive.values.get(SELF_TEST_HOUR, 0)
    kind = _KIND_BY_NUMBER.get(drive.values.get(SELF_TEST_KIND, 0))
    fact = f"its {kind} self-test failed" if kind else "a self-test failed"
    if hour:
        fact += f" at {hour:,} hours powered on"
    if failures > 1:
        fact += f", as did {failures - 1:,} before it"
    reason = f"{fact}, and no extended test has passed since (uncalibrated)"
    advice = (BACK_IT_UP, "Run smartctl -t long")
    return Finding("warning", reason, topic="self-test", extent=(failures, hour), advice=advice)
