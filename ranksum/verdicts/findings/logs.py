"""What a drive has logged: its self-tests and its errors."""

from ranksum.errors import counted
from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    LOGGED_ERRORS,
    SELF_TEST_FAILURES,
    SELF_TEST_HOUR,
    SELF_TEST_KIND,
)
from ranksum.smart.self_tests import KINDS
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.verdict import Finding

_KIND_BY_NUMBER: dict[float, str] = dict(enumerate(KINDS))


def log_findings(drive: Drive) -> list[Finding]:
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
    reason = (
        f"{fact}, and no extended test has passed since (uncalibrated). Back it up, and run "
        "smartctl -t long"
    )
    return Finding("warning", reason, topic="self-test", extent=(failures, hour))
