"""Interpret what drives log besides ATA attributes: NVMe and SCSI counters, causes, self-tests."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from ranksum.smart.attributes import (
    LAST_TEST_HOUR,
    LAST_TEST_KIND,
    LAST_TEST_PASSED,
    SELF_TEST_FAILURES,
    SELF_TEST_HOUR,
    SELF_TEST_KIND,
    TEMPERATURE_LIMIT,
)

# By smartctl's label, in the order of the log page.
NVME_NAMES = {
    "critical warning": "critical_warning",
    "temperature": "temperature",
    "available spare": "available_spare",
    "available spare threshold": "available_spare_threshold",
    "percentage used": "percentage_used",
    "data units read": "data_units_read",
    "data units written": "data_units_written",
    "host read commands": "host_reads",
    "host write commands": "host_writes",
    "controller busy time": "controller_busy_time",
    "power cycles": "power_cycles",
    "power on hours": "power_on_hours",
    "unsafe shutdowns": "unsafe_shutdowns",
    "media and data integrity errors": "media_errors",
    "error information log entries": "num_err_log_entries",
    "warning comp. temperature time": "warning_temp_time",
    "critical comp. temperature time": "critical_comp_time",
}
SCSI_NAMES = {
    "elements in grown defect list": "grown_defects",
    "pending defect count": "pending_defects",
    "non-medium error count": "non_medium_errors",
    "current drive temperature": "temperature",
}
# By smartctl's JSON key. In smartd's words, so that a drive's log and its reports share columns.
SCSI_COUNTERS = {
    "errors_corrected_by_eccfast": "corr_by_ecc_fast",
    "errors_corrected_by_eccdelayed": "corr_by_ecc_delayed",
    "errors_corrected_by_rereads_rewrites": "corr_by_retry",
    "total_errors_corrected": "total_err_corrected",
    "correction_algorithm_invocations": "corr_algorithm_invocations",
    "gigabytes_processed": "gb_processed",
    "total_uncorrected_errors": "total_unc_errors",
}
LOG_ATTRIBUTES = (
    *(f"nvme_{name}" for name in NVME_NAMES.values()),
    *(f"scsi_{name}" for name in (*SCSI_NAMES.values(), "power_on_hours")),
    *(
        f"scsi_{operation}_{name}"
        for operation in ("read", "write", "verify")
        for name in SCSI_COUNTERS.values()
    ),
)
# Thousands of sound disks state a limit of 25 or 40 °C, and some drives state 127 for none.
BELIEVABLE_TEMPERATURE_LIMITS = range(50, 126)


def temperature_limit(stated: Iterable[float | None]) -> dict[str, float]:
    """Return the drive's limit as a reading's value, or nothing if none can be believed.

    Of two limits the higher is taken, as Samsung's SSDs state both 55 and their rated 70. But one
    of 100 or more, beside a lower one, is where the drive shuts down.
    """
    believed = [limit for limit in stated if limit and limit in BELIEVABLE_TEMPERATURE_LIMITS]
    if not believed:
        return {}
    return {TEMPERATURE_LIMIT: max(believed, key=lambda limit: (limit < 100, limit))}


SCSI_WARNING = 0x0B  # often of the drive's surroundings; it predicts no failure
_SCSI_PREDICTION = 0x5D
SCSI_TOO_HOT = (0x01, 0x0A, 0x0C)  # qualifiers of a warning
_SCSI_CAUSES = {
    (SCSI_WARNING, 0x00): "a warning",
    (SCSI_WARNING, 0x01): "specified temperature exceeded",
    (SCSI_WARNING, 0x02): "enclosure degraded",
    (SCSI_WARNING, 0x03): "background self-test failed",
    (SCSI_WARNING, 0x04): "background pre-scan detected a medium error",
    (SCSI_WARNING, 0x05): "background medium scan detected a medium error",
    (SCSI_WARNING, 0x06): "non-volatile cache now volatile",
    (SCSI_WARNING, 0x07): "degraded power to non-volatile cache",
    (SCSI_WARNING, 0x08): "power loss expected",
    (SCSI_WARNING, 0x0A): "high critical temperature limit exceeded",
    (SCSI_WARNING, 0x0B): "low critical temperature limit exceeded",
    (SCSI_WARNING, 0x0C): "high operating temperature limit exceeded",
    (SCSI_WARNING, 0x0D): "low operating temperature limit exceeded",
    (_SCSI_PREDICTION, 0x01): "media failure prediction threshold exceeded",
    (_SCSI_PREDICTION, 0x02): "logical unit failure prediction threshold exceeded",
    (_SCSI_PREDICTION, 0x03): "spare area exhaustion prediction threshold exceeded",
    (_SCSI_PREDICTION, 0x73): "media impending failure, endurance limit met",
    (_SCSI_PREDICTION, 0xFF): "failure prediction threshold exceeded, in its test mode",
}
# A prediction's qualifier has the part in its high four bits, from 1, and the sign in its low four.
_PARTS = ("hardware", "controller", "data channel", "servo", "spindle", "firmware")
_SIGNS = (
    "general hard drive failure",
    "drive error rate too high",
    "data error rate too high",
    "seek error rate too high",
    "too many block reassigns",
    "access times too high",
    "start unit times too high",
    "channel parametrics",
    "controller detected",
    "throughput performance",
    "seek time performance",
    "spin-up retry count",
    "drive calibration retry count",
)


def scsi_cause(code: int, qualifier: int) -> str:
    """Put a SCSI additional sense code and its qualifier into words."""
    return f"{_scsi_meaning(code, qualifier)} (ASC {code:02X}h, ASCQ {qualifier:02X}h)"


def _scsi_meaning(code: int, qualifier: int) -> str:
    if (code, qualifier) in _SCSI_CAUSES:
        return _SCSI_CAUSES[code, qualifier]
    if code != _SCSI_PREDICTION:
        return "a warning" if code == SCSI_WARNING else "a cause of its vendor's own"
    part, sign = divmod(qualifier, 16)
    if 1 <= part <= len(_PARTS) and sign < len(_SIGNS):
        return f"{_PARTS[part - 1]} impending failure, {_SIGNS[sign]}"
    return "failure prediction threshold exceeded"


# A kind is stored as its position here, so the order must not change.
SELF_TEST_KINDS = ("", "short", "extended", "conveyance", "selective")
# A test that was aborted or interrupted, or is still running, is unfinished.
Outcome = Literal["passed", "failed", "unfinished"]


class SelfTest(NamedTuple):
    kind: str  # one of SELF_TEST_KINDS
    outcome: Outcome
    hour: int | None  # of the drive's time powered on


@lru_cache(maxsize=1 << 8)
def self_test_kind(description: str) -> str:
    """Return the kind of test that a description such as smartctl's `Background long` names."""
    words = re.findall(r"[a-z]+", description.lower().replace("long", "extended"))
    return next((kind for kind in SELF_TEST_KINDS if kind in words), "")


def self_test_values(newest_first: Sequence[SelfTest]) -> dict[str, float]:
    """Summarize a self-test log. As in smartctl, only a later extended test clears a failure."""
    failures = []
    for test in newest_first:
        if test.kind == "extended" and test.outcome == "passed":
            break
        if test.outcome == "failed":
            failures.append(test)
    values: dict[str, float] = {SELF_TEST_FAILURES: len(failures)}
    if failures:
        values[SELF_TEST_KIND] = SELF_TEST_KINDS.index(failures[0].kind)
        values[SELF_TEST_HOUR] = failures[0].hour or 0
    if last := next((test for test in newest_first if test.outcome != "unfinished"), None):
        values[LAST_TEST_KIND] = SELF_TEST_KINDS.index(last.kind)
        values[LAST_TEST_HOUR] = last.hour or 0
        values[LAST_TEST_PASSED] = int(last.outcome == "passed")
    return values


def hours_since(test_hour: float, hours_now: float) -> float:
    """Return the hours powered on since a self-test. ATA's and SCSI's logs keep only 16 bits."""
    if test_hour > hours_now:
        return 0
    return (hours_now - test_hour) % 2**16
