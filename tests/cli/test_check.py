import json
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.reports import TEXT, log_text, report, write_days, write_log

STANDBY = {
    "smartctl": {"exit_status": 2, "messages": [{"string": "Device is in STANDBY mode, exit(2)"}]}
}


def burst(day, start=10):
    return {197: 80 * min(max(day - start, 0), 4)}


def nvme(day, errors, critical=0):
    log = {"critical_warning": critical, "media_errors": errors}
    return report(day, ata_smart_attributes={}, nvme_smart_health_information_log=log)


@pytest.fixture
def check(command, tmp_path):
    def run(reports, status=0):
        folder = write_days(Path(tempfile.mkdtemp(dir=tmp_path)), reports)
        drives = command.json("check", folder, status=status)["drives"]
        return drives[0] if len(drives) == 1 else drives

    return run


def test_packed_values_are_decoded(check):
    drive = check(report(day, {188: 4295032833, 194: 240518299684}) for day in range(10))
    assert (drive["readings"]["smart_188_raw"], drive["readings"]["smart_194_raw"]) == (1, 36)
    assert (drive["status"], drive["reasons"], drive["serial"]) == ("ok", [], "Z-1")
    assert drive["source"].endswith("0009.json")


def test_seagates_rising_operation_counts_are_not_errors(check):
    drive = check(report(day, dict.fromkeys((1, 7), 10**8 + day * 10**7)) for day in range(10))
    assert (drive["status"], drive["readings"]["smart_7_raw"]) == ("ok", 0)


def test_an_old_cable_fault_is_not_mentioned(check):
    assert check(report(day, {199: 87}) for day in range(90))["reasons"] == []


def test_nvme_errors_matter_only_when_they_grow(check):
    assert check(nvme(day, 6) for day in range(90))["status"] == "ok"
    drive = check((nvme(day, 6 + 3 * (day > 85)) for day in range(90)), 1)
    assert "rose by 3" in drive["reasons"][0] and "uncalibrated" in drive["reasons"][0]
    drive = check((nvme(day, 6, critical=4) for day in range(90)), 2)
    assert drive["reasons"][0].startswith("NVMe critical warning 0x04: reliability is degraded")


def test_a_nonzero_exit_status_keeps_the_reading(check):
    drive = check([report(0), report(1, {5: 1}, smartctl={"exit_status": 4})])
    assert drive["readings"]["smart_5_raw"] == 1


def test_a_standby_report_is_skipped_aloud(command, tmp_path):
    days = write_days(tmp_path, [STANDBY if day % 2 else report(day) for day in range(9)])
    result = command.json("check", days)
    assert result["drives"][0]["statistic"] == 0 and len(result["skipped"]) == 4
    assert "asleep" in command("check", days).stdout


def test_drives_that_swap_device_names_keep_their_histories(check):
    reports = [
        report(
            day,
            {197: 2 * number},
            serial=f"S{number}",
            device={"name": f"/dev/sd{'ab'[(number + day) % 2]}"},
        )
        for day in range(8)
        for number in (0, 1)
    ]
    assert {d["serial"]: (d["status"], d["readings"]["smart_197_raw"]) for d in check(reports)} == {
        "S0": ("ok", 0),
        "S1": ("ok", 2),
    }


def test_a_warning_says_when_and_why_and_then_ages_out(check):
    drive = check((report(day, burst(day)) for day in range(20)), 1)
    assert drive["reasons"][1].startswith("on 2025-03-12 it passed the limit that is set to warn")
    assert "pending sectors; fewer than 1 in 1,000" in drive["reasons"][0]
    drive = check(report(day, burst(day) if day < 18 else {}) for day in range(60))
    assert drive["status"] == "ok" and "limit for a warning on 2025-03-18" in drive["reasons"][0]


def test_logs_and_daily_files_give_one_verdict_and_one_drive(command, tmp_path):
    logs = write_log(tmp_path / "logs", log_text(20, burst))
    days = write_days(tmp_path / "days", (report(d, burst(d)) for d in range(20)))
    [logged] = command.json("check", logs, status=1)["drives"]
    [daily] = command.json("check", days, status=1)["drives"]
    [both] = command.json("check", logs, days, status=1)["drives"]
    assert logged["reasons"] == daily["reasons"] == both["reasons"]
    assert (logged["serial"], both["serial"]) == ("Z_1", "Z-1")


def test_failing_unknown_and_ssds(check):
    at_threshold = report(0, serial="T")
    at_threshold["ata_smart_attributes"]["table"][0]["value"] = 10
    ssd = [report(day, burst(day, 0), serial="SSD", rotation_rate=0) for day in range(6)]
    drives = check(
        [
            *ssd,
            report(0, serial="NEW"),
            report(0, serial="V", smart_status={"passed": False}),
            at_threshold,
        ],
        2,
    )
    assert [(d["serial"], d["status"]) for d in drives] == [
        ("T", "failing"),
        ("V", "failing"),
        ("SSD", "warning"),
        ("NEW", "ok"),
    ]
    assert [drive["family"] for drive in drives] == [None, None, "SATA SSD", None]


def test_a_log_is_judged_by_its_models_known_thresholds(command, tmp_path):
    logs = write_log(tmp_path, log_text(3).replace("\t5;100;", "\t5;9;"))
    assert "threshold of 10" in command.json("check", logs, status=2)["drives"][0]["reasons"][0]


def test_bad_files_hide_nothing_and_are_not_hidden(command, tmp_path):
    days = write_days(
        tmp_path / "days",
        [report(0), report(1), report(1, {197: 2**55}, serial="ODD"), report(2, serial="ODD")],
    )
    (days / "cut.json").write_text(json.dumps(report(2))[:90])
    (days / "bad.csv").write_text("date,serial,smart_5_raw\n2025-01-01,A,x\n")
    (days / "smartd.M-S.ata.state").write_text("# smartd state file\n")
    result = command.json("check", days, tmp_path / "absent", status=3)
    assert [d["status"] for d in result["drives"]] == ["ok", "ok", "unknown"]  # A is long gone
    assert len(result["problems"]) == 3 and "state file" in result["skipped"][0]
    assert command("check", days, status=3).stdout.count("Not read:") == 2


def test_standard_input_and_bad_usage(command):
    lines = "".join(json.dumps(report(day)) + "\n" for day in range(3))
    assert command.json("check", "-", input=lines)["drives"][0]["source"] == "standard input"
    assert command.json("check", "-", input=TEXT)["drives"][0]["status"] == "ok"
    assert "no such file" in command.error("check", "absent", status=3)
    assert "Usage" in command.error("check", "--format", "xml", "absent", status=3)
    assert command("check", "absent", "--format", "nagios", status=3).stdout.startswith(
        "RANKSUM UNKNOWN"
    )


def test_nagios_and_prometheus(command, tool, tmp_path):
    days = write_days(
        tmp_path / "days", (report(d, burst(d), serial='A|"\\\n\x1bB') for d in range(20))
    )
    [line] = command("check", days, "--format", "nagios", status=1).stdout.splitlines()
    assert line.startswith("RANKSUM WARNING - 1 drive, 1 warning") and line.count("|") == 1
    assert "| 'failing'=0;;0;0; 'warning'=1;0;;0;" in line
    assert "\x1b" not in line + command("check", days, status=1).stdout
    command("check", days, "--format", "prometheus", "-o", tmp_path / "r.prom", status=1)
    metrics = (tmp_path / "r.prom").read_text()
    assert 'status="warning"} 1.0' in metrics
    subprocess.run([tool("promtool"), "check", "metrics"], input=metrics, text=True, check=True)


@pytest.mark.parametrize(
    ("name", "drives", "failing", "unread", "status"),
    [
        ("smartctl-json", 99, 2, 8, 2),
        ("smartctl-text", 167, 31, 2, 2),
        ("ata-pages", 18, 1, 0, 2),
        ("ceph-health-metrics.json", 1, 0, 0, 0),
    ],
)
def test_every_public_sample_reads_or_says_why(
    command, real_data, name, drives, failing, unread, status
):
    result = command.json("check", real_data / name, status=status)
    statuses = [drive["status"] for drive in result["drives"]]
    assert len(statuses) == drives
    assert statuses.count("failing") == failing
    assert len(result["skipped"] + result["problems"]) == unread
