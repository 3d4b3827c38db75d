"""Report what a drive says of itself: its verdict and the cause, and its logs."""

from ranksum.errors import counted
from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    CAUTION,
    CRITICAL_WARNING,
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
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.verdict import (
    BACK_IT_UP,
    COOL_IT,
    HEAT,
    PLAN_TO_REPLACE_IT,
    RUN_A_LONG_TEST,
    UNCALIBRATED,
    Finding,
)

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


def own_verdict(facts: Facts) -> list[Finding]:
    values = facts.drive.values
    # smartctl gives an NVMe drive the verdict FAILED for any warning, even that of heat.
    if values.get(PASSED) != 0 or values.get(CRITICAL_WARNING) == NVME_TEMPERATURE_BIT:
        return []
    code = int(values.get(SCSI_ASC, 0))
    qualifier = int(values.get(SCSI_ASCQ, 0))
    if not code:
        return [Finding("failing", _FAILED, topic="verdict")]
    cause = scsi_cause(code, qualifier)
    if code == SCSI_WARNING and qualifier in SCSI_TOO_HOT:
        return [Finding("warning", f"it is too hot: {cause}", topic=HEAT, advice=(COOL_IT,))]
    topic = f"verdict {code} {qualifier}"
    if code == SCSI_WARNING:
        advice = (BACK_IT_UP, "Check its cooling, power and enclosure")
        return [Finding("warning", f"the drive reports {cause}", topic=topic, advice=advice)]
    return [Finding("failing", f"{_FAILED}: {cause}", topic=topic)]


def nvme_warning(facts: Facts) -> list[Finding]:
    bits = int(facts.drive.values.get(CRITICAL_WARNING, 0))
    if not bits:
        return []
    meanings = [meaning for bit, meaning in enumerate(_NVME_WARNINGS) if bits & (1 << bit)]
    fact = f"NVMe critical warning {bits:#04x}: {', '.join(meanings) or 'unknown'}"
    if bits == NVME_TEMPERATURE_BIT:
        return [Finding("warning", fact, topic=HEAT, advice=(COOL_IT,))]
    each_bit = tuple(bits >> bit & 1 for bit in range(8))
    return [Finding("failing", fact, topic="NVMe warning", extent=each_bit)]


def tool_caution(facts: Facts) -> list[Finding]:
    if not facts.drive.values.get(CAUTION):
        return []
    return [Finding("warning", _CAUTION, topic="caution", advice=(BACK_IT_UP,))]


def earlier_verdict(facts: Facts) -> list[Finding]:
    """Report a bad verdict that the last reading does not repeat, unless worse is known."""
    earlier = facts.shard.earlier_failures.get(facts.drive.number)
    if earlier is None or any(finding.status == "failing" for finding in facts.found):
        return []
    values = facts.drive.values
    return [] if values.get(PASSED) == 0 or values.get(CRITICAL_WARNING) else [earlier]


def error_log(facts: Facts) -> list[Finding]:
    errors = int(facts.drive.values.get(LOGGED_ERRORS, 0))
    if not errors:
        return []
    reason = f"its error log counts {counted(errors, 'error')}; smartctl -x shows the latest"
    return [Finding("ok", reason)]


def bad_checksum(facts: Facts) -> list[Finding]:
    if not facts.drive.values.get(BAD_CHECKSUM):
        return []
    reason = "its SMART data has a bad checksum, so some values may be wrong. Read it again"
    return [Finding("ok", reason)]


def failed_self_test(facts: Facts) -> list[Finding]:
    drive = facts.drive
    failures = int(drive.values.get(SELF_TEST_FAILURES, 0))
    if failures <= 0:
        return []
    hour = drive.values.get(SELF_TEST_HOUR, 0)
    kind = _KIND_BY_NUMBER.get(drive.values.get(SELF_TEST_KIND, 0))
    fact = f"its {kind} self-test failed" if kind else "a self-test failed"
    if hour:
        fact += f" at {hour:,} hours powered on"
    if failures > 1:
        fact += f", as did {failures - 1:,} before it"
    reason = f"{fact}, and no extended test has passed since{UNCALIBRATED}"
    advice = (BACK_IT_UP, RUN_A_LONG_TEST if failures == 1 else PLAN_TO_REPLACE_IT)
    return [Finding("warning", reason, topic="self-test", extent=(failures, hour), advice=advice)]
