"""A file with a drive's data is never skipped, and a file that only talks of drives always is."""

import json

import pytest

from tests.reports import report

ROW = "5 Reallocated_Sector_Ct 0x0033 001 001 050 Pre-fail Always FAILING_NOW 16376\n"
SMART_INPUT = "smart_device,serial_no=A health_ok=true 1740872700\n"
SMARTCTL_INPUT = "smartctl,device=sdb,serial=B health_ok=false 1740872700\n"
GOOD = json.dumps(report(0)) + "\n"


@pytest.fixture
def check_beside_a_good_drive(tmp_path, command):
    def run(name, text, status):
        (tmp_path / "good.json").write_text(GOOD)
        (tmp_path / name).write_text(text)
        return command.json("check", tmp_path, status=status)

    return run


@pytest.mark.parametrize(
    "text",
    [
        f"<<<smart>>>\nDISK ATA MODEL {ROW}",
        "<<<df>>>\n" + "/dev/sda1 ext4 1 2 3\n" * 5000 + f"<<<smart>>>\nDISK ATA MODEL {ROW}",
        SMARTCTL_INPUT,
        SMART_INPUT + SMARTCTL_INPUT,
        '{"fields":{"power_on":7},"name":"smartctl","tags":{"serial":"B"}}\n',
        'smartctl_health_ok{device="sdb",serial="B"} 0\n',
        "host.sdb.smartctl.health_ok 0 1740872700\n",
        "json.smart_status.passed = false;\n",
        "Disk 2\nSMART Status: Failing\n",
        '<Attribute Name="Reallocated Sectors Count" Raw="900"/>\n',
        "bay;Pending Sectors\n2;900\n",
        '{"serial_number": "B", "reallocated_sectors": 900}',
        GOOD + '{"disk": "sdb", "reallocated_sectors": 900}\n',
    ],
    ids=lambda text: text[:30],
)
def test_drive_data_in_any_form_is_named_as_not_read(check_beside_a_good_drive, text):
    [problem] = check_beside_a_good_drive("other", text, status=3)["problems"]
    assert "other" in problem


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("README.md", f"A bad disk:\n\n    {ROW}"),
        ("notes.txt", "Replace a disk if Reallocated_Sector_Ct passes 50.\n"),
        ("nightly", "#!/bin/sh\nlimit_pending_sectors=5\n"),
        ("job", "smartctl -A /dev/sda | grep Reallocated_Sector_Ct | cut -c 88-\n"),
        ("rules.yml", "- expr: smartctl_device_media_errors > 0\n"),
        ("scan.txt", "/dev/sda -d scsi # /dev/sda, SCSI device\n"),
        ("scan.json", '{"smartctl": {"exit_status": 0}, "devices": [{"name": "/dev/sda"}]}'),
    ],
)
def test_other_files_are_only_skipped(check_beside_a_good_drive, name, text):
    assert check_beside_a_good_drive(name, text, status=0)["problems"] == []


@pytest.mark.parametrize("arguments", [("check",), ("inspect",), ("inspect", "--json")])
def test_ranksums_own_output_is_only_skipped(check_beside_a_good_drive, command, arguments):
    output = command(*arguments, "-", input=json.dumps(report(0, {197: 8})), status=None).stdout
    assert check_beside_a_good_drive("output", output, status=0)["problems"] == []
