"""Read the self-test log and the error log, from smartctl's JSON and from its text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ranksum.reading.formats.smartctl.json_values import Node
from ranksum.smart.attributes import LOGGED_ERRORS
from ranksum.smart.logs import SELF_TEST_KINDS, Outcome, SelfTest, self_test_kind, self_test_values

# The results that are failures. 0 is a pass, and the rest are tests that did not finish.
_ATA_FAILURES = range(3, 9)  # in the high four bits of the status
_SCSI_FAILURES = range(3, 8)
_NVME_FAILURES = range(5, 8)
_IN_PROGRESS = 15  # as ATA's and SCSI's result
_SCSI_KINDS = {1: "short", 2: "extended", 5: "short", 6: "extended"}
_SCSI_LOG_LENGTH = 20
_SELF_TEST_FAILED = 0x80  # in smartctl's exit status
_COMMAND_FAILED = 0x07
_ASKS_FOR_LOG = re.compile(r"-[jiHAc]*[ax][jiHAc]*|--x?all|.*selftest")

_LOG_HEADER = re.compile(r"\nNum Test[_ ]")
_ROW = re.compile(r"#? ?\d{1,4} ([A-Z].*)")
_LOOKS_LIKE_A_ROW = re.compile(r"^# ?\d|Completed|Failed in")
_AFTER_LOG = re.compile(r"self.?test", re.IGNORECASE)  # in a note or heading, but in no row
_PASSED = re.compile(r"Completed(?: without error| -| \d)")
_FAILED = re.compile(r"Completed[:,]|Failed in|Fatal or unknown|Unknown error")
# ATA's hours follow a percentage, SCSI's a segment and NVMe's the status.
_HOUR = re.compile(r"% (\d{1,10})\b| (\d{1,10}) \S+ \[|^[^\d%\[]+ (\d{1,10}) [^%\[]*$")
_LAST_STATUS = re.compile(r"\nSelf-test execution status: \( ?(\d{1,3})\)")
_ERROR_COUNT = re.compile(r"\n(?:(?:ATA|Device) Error Count: (\d{1,10})\b|No Errors Logged)")


class TextLogs(NamedTuple):
    values: dict[str, float]  # by attribute
    damaged_rows: list[int]  # the positions of the self-test log's lines that cannot be read


def json_logs(root: Node) -> dict[str, float]:
    """Return the attributes that come from the self-test log and the error log of a JSON report."""
    values: dict[str, float] = {}
    tests = json_tests(root)
    is_damaged = any("self_test" in path for path in root.bad_values)
    # A damaged log can show a failure, but must not clear one that an earlier report showed.
    if tests is not None and (not is_damaged or _has_failure(tests)):
        values |= self_test_values(tests)
    error_log = root["ata_smart_error_log"]
    counts = [error_log[layout]["count"].count() for layout in ("extended", "summary")]
    if counts != [None, None]:
        values[LOGGED_ERRORS] = max(count or 0 for count in counts)
    return values


def json_tests(root: Node) -> list[SelfTest] | None:
    """Return the self-tests, newest first, or None if the report has no log.

    A report with no log does not clear a failure that an earlier report showed.
    """
    ata_log = root["ata_smart_self_test_log"]
    if ata_log.value is not None:
        entries = ata_log["extended"]["table"].items() or ata_log["standard"]["table"].items()
        return [_ata_test(entry) for entry in entries]
    if root["nvme_self_test_log"].value is not None:
        return [_nvme_test(entry) for entry in root["nvme_self_test_log"]["table"].items()]
    if root["scsi_self_test_0"].value is not None:
        entries = [root[f"scsi_self_test_{position}"] for position in range(_SCSI_LOG_LENGTH)]
        return [_scsi_test(entry) for entry in entries if entry.value is not None]
    last_test = _last_test(root["ata_smart_data"]["self_test"]["status"]["value"].count())
    return last_test or _tests_by_exit_status(root)


def is_testing(root: Node) -> bool:
    """Return whether the drive is in the middle of a self-test."""
    ata_status = root["ata_smart_data"]["self_test"]["status"]["value"].count() or 0
    scsi_result = root["scsi_self_test_0"]["result"]["value"].count()
    nvme_test = root["nvme_self_test_log"]["current_self_test_operation"]["value"].count()
    return _IN_PROGRESS in (ata_status >> 4, scsi_result) or bool(nvme_test)


def _tests_by_exit_status(root: Node) -> list[SelfTest] | None:
    """Infer the self-tests from smartctl's exit status, or return None if it does not tell.

    smartctl 7.0 to 7.2 read a SCSI drive's log, but leave it out of their JSON.
    """
    status = root["smartctl"]["exit_status"].count() or 0
    if status & _SELF_TEST_FAILED:
        return [SelfTest("", "failed", hour=None)]
    if status & _COMMAND_FAILED or root["device"]["protocol"].text() != "SCSI":
        return None
    arguments = (argument.text() for argument in root["smartctl"]["argv"].items())
    return [] if any(map(_ASKS_FOR_LOG.fullmatch, arguments)) else None


def _ata_test(entry: Node) -> SelfTest:
    status = entry["status"]["value"].count()
    passed = entry["status"]["passed"].flag()
    outcome = _outcome(None if status is None else status >> 4, _ATA_FAILURES)
    if status is None and passed is not None:
        outcome = "passed" if passed else "failed"
    # The high bit tells only whether the test kept the drive busy.
    number = (entry["type"]["value"].count() or 0) & 0x7F
    kind = SELF_TEST_KINDS[number] if number < len(SELF_TEST_KINDS) else ""
    kind = kind or self_test_kind(entry["type"]["string"].text())
    return SelfTest(kind, outcome, entry["lifetime_hours"].count())


def _nvme_test(entry: Node) -> SelfTest:
    number = entry["self_test_code"]["value"].count()
    kind = SELF_TEST_KINDS[number] if number in (1, 2) else ""
    outcome = _outcome(entry["self_test_result"]["value"].count(), _NVME_FAILURES)
    return SelfTest(kind, outcome, entry["power_on_hours"].capped_count())


def _scsi_test(entry: Node) -> SelfTest:
    kind = _SCSI_KINDS.get(entry["code"]["value"].count() or 0, "")
    outcome = _outcome(entry["result"]["value"].count(), _SCSI_FAILURES)
    return SelfTest(kind, outcome, entry["power_on_time"]["hours"].count())


def _outcome(result: int | None, failures: range) -> Outcome:
    if result == 0:
        return "passed"
    return "failed" if result in failures else "unfinished"


def _last_test(status: int | None) -> list[SelfTest] | None:
    """Return one failed test if an ATA drive's self-test status shows a failure, or else None.

    The status tells how the last test ended even when the report has no log.
    """
    if status is None or status >> 4 not in _ATA_FAILURES:
        return None
    return [SelfTest("", "failed", hour=None)]


def text_logs(report: str) -> TextLogs:
    """Read the self-test log and the error log of a text report.

    Each line of `report` must follow a line end, and have only single spaces between its words.
    """
    header = _LOG_HEADER.search(report)
    damaged = []
    tests: list[SelfTest] | None
    if header:
        lines = report[header.end() :].split("\n")[1:]
        rows = {position: _ROW.fullmatch(lines[position]) for position in _log_rows(lines)}
        first = report.count("\n", 0, header.end())
        damaged = [first + position for position, row in rows.items() if not row]
        tests = [_row_test(row[1]) for row in rows.values() if row]
        if damaged and not _has_failure(tests):
            tests = None
    elif "\nno self-tests" in report.lower():
        tests = []
    else:
        status = _LAST_STATUS.search(report)
        tests = _last_test(int(status[1]) if status else None)
    values = {} if tests is None else self_test_values(tests)
    if counts := _ERROR_COUNT.findall(report):
        values[LOGGED_ERRORS] = max(int(count or 0) for count in counts)
    return TextLogs(values, damaged)


def _log_rows(lines: Sequence[str]) -> list[int]:
    """Return the positions of the log's rows among the lines that follow its header.

    A damaged row does not end the log.
    """
    rows = []
    doubtful: list[int] = []  # since the last row
    for position, line in enumerate(lines):
        if _ROW.fullmatch(line) or _LOOKS_LIKE_A_ROW.search(line):
            rows += [*doubtful, position]
            doubtful = []
        elif _AFTER_LOG.search(line) or (doubtful and not line):
            break
        elif line and not line.startswith("Description"):  # the second line of SCSI's header
            doubtful.append(position)
    return rows


def _has_failure(tests: Sequence[SelfTest]) -> bool:
    return any(test.outcome == "failed" for test in tests)


def _row_test(row: str) -> SelfTest:
    outcome: Outcome = "passed" if _PASSED.search(row) else "unfinished"
    if _FAILED.search(row):
        outcome = "failed"
    found = _HOUR.search(row)
    hour = int(found[1] or found[2] or found[3]) if found else None
    return SelfTest(self_test_kind(row.partition("%")[0]), outcome, hour)
