"""SAS drives with two paths or two actuators, and self-tests that only an exit status shows."""

import json

import pytest

from ranksum import read_fleet
from ranksum.notices import held_notices

SECOND_PATH = {"scsi_error_counter_log": {"read": {"gigabytes_processed": "8000.001"}}}
FIRST_PATH = {"scsi_error_counter_log": {"read": {"gigabytes_processed": "8000.000"}}}
HALVES = ("0x6000c500aabbccdd0000000000000000", "0x6000c500aabbccdd0001000000000000")


def as_json(day, unit="0x5000cca000000001", defects=0, status=0, **more):
    document = {
        "smartctl": {"exit_status": status, "argv": ["smartctl", "-j", "-a", "/dev/sdb"]},
        "device": {"name": "/dev/sdb", "protocol": "SCSI"},
        "local_time": {"time_t": 1740787200 + 86400 * day},
        "model_name": "SEAGATE ST18000NM0012",
        "serial_number": "ZA1",
        "logical_unit_id": unit,
        "smart_status": {"passed": True},
        "scsi_grown_defect_list": defects,
    }
    return json.dumps(document | more) + "\n"


def as_text(day, unit, defects):
    return (
        f"smartctl 7.3\nVendor: SEAGATE\nProduct: ST18000NM0012\nLogical Unit id: {unit}\n"
        f"Serial number: ZA1\nLocal Time is: Sat Mar {day + 1} 10:00:00 2025 UTC\n"
        f"SMART Health Status: OK\nElements in grown defect list: {defects}\n"
    )


def statuses(command, reports):
    result = command.json("check", "-", input="".join(reports), status=None)
    return {drive["serial"]: drive["status"] for drive in result["drives"]}


@pytest.mark.parametrize("write", [as_json, as_text])
@pytest.mark.parametrize(("second", "status"), [((4, 4, 4), "ok"), ((4, 90, 400), "warning")])
def test_each_actuator_has_its_own_history(command, write, second, status):
    reports = [write(day, HALVES[0], 0) + write(day, HALVES[1], second[day]) for day in range(3)]
    assert statuses(command, reports) == {"ZA1": "ok", "ZA1-LUN1": status}


@pytest.mark.parametrize(("defects", "notice_count"), [(0, 0), (9, 1)])
def test_two_paths_conflict_only_if_they_differ_in_health(tmp_path, defects, notice_count):
    path = tmp_path / "paths.jsonl"
    path.write_text(as_json(0, **FIRST_PATH) + as_json(0, defects=defects, **SECOND_PATH))
    with held_notices() as notices:
        assert read_fleet(path).serials.tolist() == ["ZA1"]
    assert len(notices) == notice_count


@pytest.mark.parametrize(
    ("exit_statuses", "status"), [((128,), "warning"), ((128, 4), "warning"), ((128, 0), "ok")]
)
def test_a_failed_self_test_that_only_the_exit_status_shows(command, exit_statuses, status):
    reports = [as_json(day, status=each) for day, each in enumerate(exit_statuses)]
    assert statuses(command, reports) == {"ZA1": status}
