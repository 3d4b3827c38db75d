"""Saved scrapes of smartmon.sh and smartctl_exporter."""

import pytest

import ranksum
from tests.exporters import (
    Series,
    exported,
    labelled,
    scrape_text,
    smartmon,
    smartmon_py,
    smartmon_without_counters,
)
from tests.reading.prometheus.cases import KINDS, disk, without_attributes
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
    assert "/dev/sdc was asleep" in result["skipped"][-1]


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


def statuses(result):
    return {drive["serial"]: drive["status"] for drive in result["drives"]}


def test_the_scripts_verdict_counts_only_where_smartctl_gave_one(command, saved):
    series = [
        *smartmon_without_counters("/dev/sda", "sat", 0, enabled=0, serial_number="OFF"),
        *smartmon_without_counters("/dev/sdb", "sat", 0, serial_number="FAILED"),
        *smartmon_without_counters("/dev/nvme0", "nvme", 1, enabled=0, serial_number="NVME"),
        *smartmon_without_counters("/dev/nvme1", "nvme", 0, enabled=0, serial_number="BAD"),
    ]
    result = command.json("check", saved(series), status=2)
    assert statuses(result) == {
        "OFF": "unknown",
        "FAILED": "failing",
        "NVME": "ok",
        "BAD": "failing",
    }


def test_an_nvme_drive_that_is_not_active_is_not_asleep(command, saved):
    inactive = Series("smartmon_device_active", {"disk": "/dev/nvme0", "type": "nvme"}, 0)
    [problem] = command.json("check", saved([*smartmon("A"), inactive]), status=3)["problems"]
    assert "/dev/nvme0 could not be read" in problem


def test_smartmon_py(command, saved):
    series = smartmon_py("WORN", 3000) + smartmon_py("WELL", 0, "/dev/sdb")
    result = command.json("check", saved(series), status=1)
    assert statuses(result) == {"WORN": "warning", "WELL": "ok"}


def test_an_old_exporters_zeros_are_no_values(command, saved):
    names = ("critical_warning", "media_errors", "available_spare", "available_spare_threshold")
    zeros = [Series(f"smartctl_device_{name}", {}, 0) for name in names]
    no_verdict = without_attributes("OFF", "ATA", smart_status={"passed": False})
    series = disk("SATA", 900) + exported(no_verdict, "sdb")
    series += labelled(zeros, device="sda") + labelled(zeros, device="sdb")
    result = command.json("check", saved(series), status=1)
    assert statuses(result) == {"SATA": "warning", "OFF": "unknown"}
    assert {drive["kind"] for drive in result["drives"]} == {"disk"}


@pytest.mark.parametrize(("found", "status"), [(1, 0), (3, 3)])
def test_devices_that_the_exporter_counts_but_leaves_out(command, saved, found, status):
    file = saved(disk("A"), more=f"smartctl_devices {found}\n")
    problems = command.json("check", file, status=status)["problems"]
    assert ["2 devices" in problem for problem in problems] == [True] * (found > 1)


@pytest.mark.parametrize(("found", "status"), [((2, 1), 0), ((1, 2), 3)])
def test_a_device_that_was_left_out_matters_only_in_the_latest_scrape(
    command, tmp_path, found, status
):
    for day, count in enumerate(found, start=1):
        text = scrape_text(disk("A")) + f"smartctl_devices {count}\n"
        (tmp_path / f"2025-03-0{day}.prom").write_text(text)
    result = command.json("check", tmp_path, status=status)
    assert result == ranksum.check(ranksum.read_fleet(tmp_path))


@pytest.mark.parametrize(
    "metric", ["smartctl_health_ok", "smart_device_health_ok", "smartprom_smart_passed"]
)
def test_another_programs_series_are_named_as_not_read(command, saved, tmp_path, metric):
    saved(disk("A"))
    (tmp_path / "other").write_text(scrape_text([Series(metric, {"serial": "B"}, 0)]))
    [problem] = command.json("check", tmp_path, status=3)["problems"]
    assert f"not read, such as {metric}" in problem


def test_another_programs_series_of_a_drive_that_is_read_are_no_problem(command, saved):
    series = smartmon_without_counters("/dev/nvme0", "nvme", enabled=0, serial_number="N")
    series.append(Series("nvme_media_errors_total", {"device": "nvme0n1"}, 0))
    command("check", saved(series), status=0)


def test_a_raid_volume_whose_disks_are_read(command, saved):
    series = exported(KINDS["VOLUME"][0]) + disk("MEMBER", device="bus_0_megaraid_4")
    assert statuses(command.json("check", saved(series), status=0)) == {"MEMBER": "ok"}


def test_what_the_exporter_cannot_see_is_said_once_and_only_by_check(command, saved, tmp_path):
    for day in (1, 2):
        saved(disk("A") + disk("B", device="sdb"), f"2025-03-0{day}.prom")
    [note] = command.json("check", tmp_path, status=0)["skipped"]
    assert "cannot see self-tests" in note
    assert command.json("inspect", tmp_path)["skipped_files"] == {}


def test_a_repeated_series_or_a_shared_device_costs_no_other_drive(command, saved):
    series = smartmon("SICK", 900, disk="/dev/sdb") + smartmon("A") + smartmon("B", healthy=0)
    result = command.json("check", saved(series), status=1)
    assert statuses(result) == {"SICK": "warning", "A": "unknown", "B": "unknown"}
    [problem] = result["problems"]
    assert "this series came before" in problem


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
