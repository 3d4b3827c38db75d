"""From what a drive says in its report to the findings, through each of smartctl's layouts."""

import json

import pytest

from ranksum import read_fleet
from ranksum.calibration.screening import why_name_is_excluded
from ranksum.durations import DAY
from ranksum.profiles.profile import builtin_profile
from ranksum.smart import ata_pages
from ranksum.smart.attributes import REMARKS, may_count_errors
from ranksum.verdicts.drive import latest_table
from ranksum.verdicts.facts import Facts, shard_facts_of
from ranksum.verdicts.findings.advice import advice_of
from ranksum.verdicts.rules import RULES, apply_rules
from ranksum.verdicts.service import Service
from ranksum.verdicts.unread_drives import ReadAttempts
from tests.reports import TEXT, report, write_days, write_log

HORIZON = 30 * DAY
OTHER_RULES = ("limit", "high_risk", "basis", "smart_off", "rated_life", "spare", "helium")
FAILED = {"passed": False}
SCSI_TEXT = """smartctl 5.39 2008-10-24
Device: ACME DISK9 Version: 0001
Serial number: S
SMART Health Status: {}
Elements in grown defect list: 0
"""
NVME_TEXT = "smartctl 7.4\nSerial Number: N\nCritical Warning: 0x00\n"
ATA_LOG = TEXT + "Num  Test_Description  Status  Remaining  LifeTime(hours)  LBA_of_first_error\n"
SCSI_LOG = SCSI_TEXT.format("OK") + "Num  Test  Status  segment\n  Description  number  (hours)\n"
NVME_LOG = NVME_TEXT + "Num  Test_Description  Status  Power_on_Hours  Failing_LBA  NSID\n"


def findings_in(path):
    fleet = read_fleet(path)
    shard = shard_facts_of(fleet, latest_table(fleet), builtin_profile(), HORIZON)
    facts = Facts(shard.drive(0), shard, Service(ReadAttempts("")), [])
    findings = apply_rules(facts, [rule for rule in RULES if rule.code not in OTHER_RULES])
    assert all(finding.topic for finding in findings if finding.status != "ok")
    return findings


@pytest.fixture
def said(tmp_path):
    """The findings on these reports of one drive, a line to each."""

    def lines(*reports, name="report"):
        for number, content in enumerate(reports):
            text = content if isinstance(content, str) else json.dumps(content)
            (tmp_path / f"{number}{name}").write_text(text)
        return "\n".join(
            f"{each.status}: {each.reason}. {advice_of([each], ())}"
            for each in findings_in(tmp_path)
        )

    return lines


def ata_tests(*tests, layout="standard"):
    table = [
        {"type": {"value": kind}, "status": {"value": status}, "lifetime_hours": 70}
        for kind, status in tests
    ]
    return report(0, ata_smart_self_test_log={layout: {"table": table}})


def other(day=0, **more):
    return report(day, ata_smart_attributes=None, **more)


def nvme(day=0, bits=0, **more):
    log = {"critical_warning": bits, "power_on_hours": 9} | more
    return other(day, smart_status={"passed": not bits}, nvme_smart_health_information_log=log)


def nvme_test(result):
    entry = {"self_test_code": {"value": 1}, "self_test_result": {"value": result}}
    return nvme() | {"nvme_self_test_log": {"table": [entry]}}


def scsi_test(result):
    entry = {"code": {"value": 2}, "result": {"value": result}}
    return other(scsi_grown_defect_list=0, scsi_self_test_0=entry)


def ssd(day, raw):
    return report(day, raw, rotation_rate=0)


def normalized_to(value, number, threshold, **more):
    document = report(0, {number: 3}, **more)
    [entry] = (each for each in document["ata_smart_attributes"]["table"] if each["id"] == number)
    entry.update(value=value, thresh=threshold)
    return document


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (ata_tests((2, 0x79)), "its extended self-test failed at 70 hours"),
        (ata_tests((1, 0), (2, 0x10), (3, 0x50), layout="extended"), "its conveyance self-test"),
        (ata_tests((1, 0x79), (1, 0x39), (2, 0), (1, 0x79)), "as did 1 before it"),
        (report(0, ata_smart_data={"self_test": {"status": {"value": 0x79}}}), "a self-test"),
        (nvme_test(7), "its short self-test failed"),
        (scsi_test(7), "its extended self-test failed"),
        (ATA_LOG + "# 1  Short offline  Completed: read failure  90%  70  5", "failed at 70 "),
        (SCSI_LOG + "# 1  Background long  Failed in segment -->  7  70  5 [0x3 0x11 0x0]", " 70 "),
        (NVME_LOG + " 0  Short  Completed: failed segments  70  5  1  2  -  -", "failed at 70 "),
    ],
)
def test_a_failed_self_test_warns(said, content, words):
    first = said(content).splitlines()[0]
    assert first.startswith("warning")
    assert words in first
    assert "uncalibrated" in first


@pytest.mark.parametrize(
    "content",
    [
        ata_tests((0x82, 0), (2, 0x79)),
        ata_tests((2, 0xF9), (2, 0x19), (1, 0x29)),
        nvme_test(2),
        scsi_test(1),
        ATA_LOG + "# 1  Extended offline  Interrupted (host reset)  90%  70  -",
        SCSI_LOG
        + "# 1  Background long  Completed  -  80  - [-  -  -]\n"
        + "# 2  Background short  Failed in segment -->  7  70  5 [0x3 0x11 0x0]",
        NVME_LOG
        + " 0  Extended  Completed without error  80  -  -\n"
        + " 1  Short  Completed: failed segments  70  5  1",
    ],
)
def test_a_cleared_or_unfinished_self_test_does_not(said, content):
    assert "self-test" not in said(content)


def test_only_a_report_with_the_log_clears_a_self_test(said):
    failed = ata_tests((2, 0x79))
    assert "self-test failed" in said(failed, report(1))
    passed = report(2, ata_smart_self_test_log=ata_tests((2, 0))["ata_smart_self_test_log"])
    assert said(failed, report(1), passed) == ""


@pytest.mark.parametrize(
    "content",
    [
        nvme(bits=2),
        "smartctl 7.4\nSMART overall-health self-assessment test result: FAILED!\n"
        "- temperature is above or below threshold\n",
        other(smart_status=FAILED | {"scsi": {"asc": 11, "ascq": 1}}),
        SCSI_TEXT.format("WARNING - SPECIFIED TEMPERATURE EXCEEDED [asc=b, ascq=1]"),
        normalized_to(40, 190, threshold=45),
    ],
)
def test_heat_calls_for_cooling(said, content):
    [finding] = (line for line in said(content).splitlines() if not line.startswith("ok"))
    assert finding.startswith("warning")
    assert "Cool it" in finding


@pytest.mark.parametrize(
    ("reports", "status", "words"),
    [
        ([nvme(bits=6)], "failing", "Replace it"),
        ([SCSI_TEXT.format("X [asc=5d, ascq=32]")], "failing", "channel impending failure, data"),
        ([normalized_to(99, 184, threshold=99)], "warning", "marks damage"),
        ([normalized_to(9, 232, threshold=0, rotation_rate=0)], "warning", "spare has fallen"),
        ([ssd(0, {}), ssd(1, {187: 2})], "warning", "rose by 2"),
        ([ssd(0, {5: 300, 187: 9})], "warning", "a heavy count"),
        ([ssd(0, {5: 4096})], "ok", "4,096"),
        ([ssd(0, {187: 300}), ssd(40, {187: 300})], "ok", "none new in 30 days"),
        ([ssd(day, {197: day % 2}) for day in range(6)], "ok", "are now 1"),
        ([nvme(media_errors=2**64 - 1)], "warning", "than it can count"),
        ([report(0, {5: 2**64 - 1}, smart_status=FAILED)], "failing", "FAILED"),
        ([nvme(bits=2), nvme(0.01)], "ok", "too hot at 2025-03-01 23:45:00, though not since"),
        ([TEXT.replace("PASSED", "FAILED!"), report(0)], "failing", "may be its latest"),
        ([report(0, ata_smart_error_log={"summary": {"count": 4}})], "ok", "counts 4 errors"),
        (
            [TEXT.replace("8 (2 0)", "0") + "Device Error Count: 4 (device log contains"],
            "ok",
            "counts 4 errors",
        ),
    ],
)
def test_the_first_finding(said, reports, status, words):
    first = said(*reports).splitlines()[0]
    assert first.startswith(status)
    assert words in first


def test_minutes_in_attribute_9_do_not_reverse_two_reports(said):
    bad = report(0, {9: 240_000}, power_on_time={"hours": 4000}, smart_status=FAILED)
    good = report(60, {9: 326_400}, power_on_time={"hours": 5440})
    assert said(bad, good).startswith("ok: its own verdict was bad")


@pytest.mark.parametrize(("header", "value"), [("Passed", 0), ("NVMe Critical Warning", 4)])
def test_a_verdict_counts_in_any_spelling(said, header, value):
    assert said(f"date,serial,{header}\n2025-01-01,A,{value}\n", name=".csv").startswith("failing")


def test_a_counter_counts_in_any_spelling(said):
    table = "date,serial,NVMe Media Errors\n2025-01-01,A,0\n2025-01-02,A,5\n"
    assert said(table, name=".csv").startswith("warning: media errors rose by 5")


def test_a_full_counter_in_a_log_hides_no_verdict(tmp_path):
    line = f"2025-03-01 00:00:00;\tcritical-warning;4;\tmedia-errors;{2**64 - 1};\n"
    assert findings_in(write_log(tmp_path, line, "M-S.nvme"))[0].status == "failing"


def test_a_bad_checksum_on_the_thresholds_hides_no_verdict(tmp_path):
    entries = [ata_pages.Entry(1, ata_pages.PREFAILURE, 3, 3, raw=0, threshold=10)]
    identity = ata_pages.Identity("S", "M", "F")
    (tmp_path / "identify.bin").write_bytes(ata_pages.identify_page(identity))
    (tmp_path / "data.bin").write_bytes(ata_pages.data_page(entries))
    (tmp_path / "thresholds.bin").write_bytes(b"\x11" + ata_pages.thresholds_page(entries)[1:])
    alarm, note = findings_in(tmp_path)
    assert alarm.status == "failing"
    assert "bad checksum" in note.reason


def test_drives_under_headings_are_followed_from_file_to_file(tmp_path):
    table = TEXT[TEXT.index("ID#") :]
    for day in (1, 2):
        text = f"[/dev/sda]:\n{table}[/dev/sdb]:\n{table}"
        (tmp_path / f"2025-03-0{day}.log").write_text(text)
    assert read_fleet(tmp_path).lengths.tolist() == [2, 2]


def test_the_old_scsi_layout_gives_its_model(tmp_path):
    (tmp_path / "a.txt").write_text(SCSI_TEXT.format("OK"))
    assert list(read_fleet(tmp_path).models) == ["ACME DISK9"]


@pytest.mark.parametrize("name", ["fleet.csv", "fleet.parquet"])
def test_remarks_survive_conversion_and_stay_out_of_the_summary(command, tmp_path, name):
    days = write_days(tmp_path / "days", [ata_tests((2, 0x79))])
    command("convert", days, "-o", tmp_path / name)
    assert findings_in(tmp_path / name) == findings_in(days) != []
    assert "self_test" not in command("inspect", tmp_path / name).stdout


def test_nothing_is_learned_from_remarks():
    assert all(map(why_name_is_excluded, REMARKS))
    assert not any(map(may_count_errors, REMARKS))
