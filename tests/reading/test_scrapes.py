"""Saved scrapes of smartmon.sh and smartctl_exporter."""

import pytest

import ranksum
from tests.exporters import Series, exported, labelled, scrape_text, smartmon
from tests.reports import report


@pytest.fixture
def saved(tmp_path):
    def save(series, name="smartmon.prom", more=""):
        heading = "# HELP go_threads Threads.\n# TYPE go_threads gauge\ngo_threads 7\n"
        (tmp_path / name).write_text(heading + scrape_text(series) + more)
        return tmp_path / name

    return save


def test_disks_behind_one_controller_and_one_asleep(command, saved):
    series = [
        *smartmon("A", 0, disk="/dev/bus/0", kind="sat+megaraid,0"),
        *smartmon("B", 900, disk="/dev/bus/0", kind="sat+megaraid,1"),
        Series("smartmon_device_active", {"disk": "/dev/sdc", "type": "sat"}, 0),
    ]
    result = command.json("check", saved(series), status=1)
    assert {drive["serial"]: drive["status"] for drive in result["drives"]} == {
        "A": "ok",
        "B": "warning",
    }
    assert "/dev/sdc was asleep" in result["skipped"][0]


def test_a_scsi_drives_defects_are_not_the_attribute_whose_number_they_borrow(saved):
    series = [
        Series("smartmon_device_info", {"serial_number": "S", "vendor": "HP", "product": "X"}, 1),
        Series("smartmon_grown_defects_count_raw_value", {"smart_id": 12}, "4.000000e+01"),
        Series("smartmon_power_cycle_count_raw_value", {"smart_id": 12}, 7),
    ]
    fleet = ranksum.read_fleet(saved(labelled(series, disk="/dev/sda", type="scsi")))
    assert fleet.values("scsi_grown_defects").tolist() == [40]
    assert not fleet.has("smart_12_raw")


def test_a_packed_value_that_the_script_rounded_is_missing(saved):
    timeouts = Series("smartmon_command_timeout_raw_value", {"smart_id": 188}, "4.295033e+09")
    series = smartmon("A") + labelled([timeouts], disk="/dev/sda", type="sat")
    assert not ranksum.read_fleet(saved(series)).has("smart_188_raw")


@pytest.mark.parametrize(("exit_status", "status"), [(0x80, 1), (0, 0), (0x08, 2)])
def test_the_exit_status_says_which_failures_stand(command, saved, exit_status, status):
    series = exported(report(0, smartctl={"exit_status": exit_status}))
    series.append(Series("smartctl_device_self_test_log_error_count", {"device": "sda"}, 1))
    command("check", saved(series), status=status)


def test_scrapes_named_for_their_days_are_a_history(saved, tmp_path):
    for day in (1, 2):
        saved(smartmon("A", day), f"2025-03-0{day}.prom")
    assert ranksum.read_fleet(tmp_path).values("smart_197_raw").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("series", "more", "message"),
    [
        (smartmon("A"), 'smartmon_device_active{disk="/dev/s', "line 9"),
        (smartmon("A"), 'smartmon_device_active{disk="x"} many\n', "line 9"),
        (smartmon("A") * 2, "", "one scrape in each file"),
        ([], "", "no drive's"),
    ],
)
def test_bad_files(command, saved, series, more, message):
    assert message in command.error("inspect", saved(series, more=more))
