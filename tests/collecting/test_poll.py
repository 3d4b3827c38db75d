import json
import socket

import pytest

from ranksum.collecting import programs
from ranksum.collecting.machine import Device, Machine
from tests.programs import run


def statuses(result):
    return {drive["serial"]: drive["status"] for drive in result["drives"]}


def outcomes(result):
    return {device["device"]: device["outcome"] for device in result["devices"]}


def test_each_kind_of_drive_is_judged_at_once(machine, command):
    machine.plug(sda="sata GOOD 0", sdb="failing DYING 0", sdc="sata WORN 900")
    machine.plug(sdd="sas SAS 2000", nvme0="nvme FLASH 0")
    result = command.json("check", status=2)
    assert statuses(result) == {
        "GOOD": "ok",
        "DYING": "failing",
        "WORN": "warning",
        "SAS": "warning",
        "FLASH": "ok",
    }
    assert result["problems"] == []


def test_sleeping_drives_are_not_woken(machine, command, tmp_path):
    machine.plug(sda="asleep A 0", sdb="asleep B 0")
    assert "every drive is asleep" in command.error("check", status=3)
    assert set(outcomes(command.json("collect", tmp_path / "history")).values()) == {"asleep"}
    machine.plug(sdc="sata C 0")
    assert len(command.json("check")["skipped"]) == 2
    assert not (machine.root / "woken").exists()


def test_wake_reads_a_sleeping_drive(machine, command, tmp_path):
    machine.plug(sda="asleep A 0")
    history = tmp_path / "history"
    assert outcomes(command.json("collect", history, "--wake")) == {"/dev/sda": "read"}
    assert (machine.root / "woken").exists()
    assert statuses(command.json("check", history)) == {"A": "ok"}


def test_a_drive_that_will_not_give_its_power_mode_is_not_asleep(machine, command, tmp_path):
    history = tmp_path / "history"
    machine.plug(sda="sata A 0", sdb="sata B 0", sdc="asleep C 0")
    command("collect", history)
    machine.plug(sda="rejecting A 0", sdb="dead B 0")
    for device in ("/dev/sda", "/dev/sdb"):
        assert "SLEEP mode" in run("smartctl", "-n", "standby", "-d", "sat", device, status=2)
    collected = command.json("collect", history, "--device", "/dev/sdb:sat")
    assert outcomes(collected) == {"/dev/sda": "read", "/dev/sdb": "unread", "/dev/sdc": "asleep"}
    assert statuses(command.json("check", history, status=2)) == {"A": "failing", "B": "unknown"}
    assert statuses(command.json("check", status=2))["A"] == "failing"
    assert not (machine.root / "woken").exists()


def test_ignored_drives_are_counted_and_not_stored(machine, command, tmp_path):
    history = tmp_path / "history"
    machine.plug(sda="sata KEPT 0", sdb="asleep B 0", sdc="failing DYING 0", nvme0="nvme N 0")
    flags = ["--wake", "--ignore", "/dev/sd[b]", "--ignore", "dy*", "--ignore", "Mock NVMe*"]
    assert "1 read, 3 ignored." in command("collect", history, *flags).stdout
    kept, *ignored = command.json("collect", history, *flags)["devices"]
    assert kept["outcome"] == "read"
    assert [(each["outcome"], each["serial"], each["reason"]) for each in ignored] == [
        ("ignored", None, None),
        ("ignored", "DYING", None),
        ("ignored", "N", None),
    ]
    assert not (machine.root / "woken").exists()
    result = command.json("check", history)
    assert (statuses(result), result["skipped"]) == ({"KEPT": "ok"}, [])


def test_a_drive_that_is_ignored_by_serial_leaves_no_sleep_behind(machine, command, tmp_path):
    history = tmp_path / "history"
    machine.plug(sda="sata A 0", sdb="asleep B 0")
    assert "1 asleep" in command("collect", history, "--ignore", "B").stdout
    command("collect", history, "--ignore", "B", "--wake")
    assert command.json("check", history)["skipped"] == []


def test_an_ignored_drive_does_not_count_as_an_answer(machine, command, tmp_path):
    history = tmp_path / "history"
    machine.plug(sda="sata A 0", sdb="denied")
    assert "every drive" in command.error("collect", history, "--ignore", "*")
    assert "with sudo" in command.error("collect", history, "--ignore", "A")
    assert not history.exists()
    machine.plug(sdb="broken")
    command("collect", history, "--ignore", "A", status=1)


@pytest.mark.parametrize("others", [{}, {"sda": "sata GOOD 0"}])
def test_a_usb_disk_that_the_scan_leaves_out_is_asked(others, machine, command):
    machine.plug(sdb="failing DYING 0", **others)
    machine.list_usb_disk("sdb")
    assert "/dev/sdb" not in run("smartctl", "--scan")
    [problem] = command.json("check", status=3)["problems"]
    assert "/dev/sdb: Unknown USB bridge" in problem
    assert "-d sat" in problem
    result = command.json("check", "--device", "/dev/sdb:sat", status=2)
    assert (statuses(result)["DYING"], result["problems"]) == ("failing", [])


def test_an_hpe_volume_is_unknown_until_a_disk_behind_it_is_named(machine, command, tmp_path):
    machine.plug(sda="sas VOLUME 0", sdb="sata GOOD 0")
    machine.list_disk("sda", "pci/host7/target7:0:0/7:0:0:0")
    machine.write("sys/class/scsi_host/host7/proc_name", "hpsa")
    machine.write("sys/block/sda/device/raid_level", "RAID 5")
    assert "/dev/sda" not in run("smartctl", "--scan")
    [problem] = command.json("check", status=3)["problems"]
    assert "-d cciss,N" in problem
    collected = command.json("collect", tmp_path / "history", "--device", "/dev/sda:cciss,0")
    assert list(outcomes(collected)) == ["/dev/sdb", "/dev/sda -d cciss,0"]


def test_a_disk_past_the_end_of_an_old_scan_is_read(machine, command):
    machine.plug(sdda="failing DYING 0")
    machine.list_disk("sdda")
    real = (machine.root / "bin/smartctl").read_text()
    machine.install("smartctl", f'[ "$1" = --scan ] && exit\n{real}')
    assert statuses(command.json("check", status=2)) == {"DYING": "failing"}


def test_each_listed_disk_is_asked_once(machine, command, tmp_path):
    machine.plug(sda="sata A 0", nvme0="nvme B 0", nvme1="nvme C 0", nvme0n1="nvme C 0")
    for name in ("sda", "loop0", "sr0", "dm-0"):
        machine.list_disk(name)
    # Namespaces need not have their controller's number. The last is a multipath one.
    machine.list_disk("nvme5n1", "pci/nvme0")
    machine.list_disk("nvme5n2", "pci/nvme0")
    machine.list_disk("nvme0c1n1", "pci/nvme1")
    machine.list_disk("nvme0n1", "virtual/nvme-subsys0")
    (machine.root / "sys/devices/virtual/nvme-subsys0/nvme1").symlink_to("../../pci/nvme1")

    def asked(*flags):
        devices = command.json("collect", tmp_path / "history", *flags)["devices"]
        return [device["device"] for device in devices]

    assert asked() == ["/dev/sda", "/dev/nvme0", "/dev/nvme1"]
    assert asked("--device", "/dev/nvme0n1") == ["/dev/sda", "/dev/nvme0", "/dev/nvme0n1"]


def test_an_empty_card_reader_is_left_out_but_not_a_dead_disk(machine, command, tmp_path):
    machine.plug(sda="sata A 0", sdb="broken", sdc="dead C 0")
    machine.list_usb_disk("sdb", size=0, removable=1)
    machine.list_usb_disk("sdc", size=0)
    collected = command.json("collect", tmp_path / "history")
    assert outcomes(collected) == {"/dev/sda": "read", "/dev/sdc": "unread"}


def test_a_container_is_told_of_the_disks_that_were_not_passed_in(machine, command, tmp_path):
    machine.list_disk("sda")
    machine.list_disk("nvme0n1", "pci/nvme0")
    machine.list_disk("nvme0n2", "pci/nvme0")
    assert "run ranksum on the host" in command.error("check", status=3)
    machine.plug(nvme0n2="nvme PASSED-IN 0")
    result = command.json("check", status=3)
    assert statuses(result) == {"PASSED-IN": "ok"}
    [problem] = result["problems"]
    assert "/dev/sda could not be read" in problem
    assert "pass the device in, or leave it out with --ignore" in problem
    command("collect", tmp_path / "history", "--ignore", "/dev/sda")
    command("check", tmp_path / "history")


@pytest.mark.slow
def test_devices_that_hang_or_will_not_open_hide_no_other(machine, command):
    machine.plug(sda="hung A 0", sdb="broken", sdc="denied", sdd="sata GOOD 0")
    result = command.json("check", "--timeout", 3, status=3)
    assert statuses(result) == {"GOOD": "ok"}
    hung, broken, denied = result["problems"]
    assert "/dev/sda could not be read (smartctl failed: timed out after 3 s)" in hung
    assert "/dev/sdb failed: No such device or address" in broken
    assert "as root" in denied


def test_a_drive_that_stops_answering_keeps_its_reading(machine, command, tmp_path):
    history = tmp_path / "history"
    machine.plug(sda="sata A 0")
    command("collect", history)
    machine.plug(sda="broken")
    assert "no drive could be read" in command("collect", history, status=1).stderr
    [drive] = command.json("check", history, status=3)["drives"]
    assert (drive["status"], drive["readings"]["smart_5_raw"]) == ("unknown", 0)
    machine.plug(sda="sata A 0")
    command("collect", history)
    assert command.json("inspect", history)["readings"] == 2
    assert statuses(command.json("check", history)) == {"A": "ok"}


def test_a_named_device_is_added_or_takes_the_scanned_ones_place(machine, command, tmp_path):
    machine.plug(sda="sata A 0", sdb="sata B 0", unlisted="failing C 0")
    flags = ["--device", "/dev/unlisted:sat", "--device", "/dev/sda:scsi"]
    flags += ["--device", "/dev/sdb:cciss,0"]
    assert outcomes(command.json("collect", tmp_path / "history", *flags)) == {
        "/dev/sda": "unread",
        "/dev/sdb": "read",
        "/dev/unlisted": "read",
        "/dev/sdb -d cciss,0": "unread",
    }
    assert statuses(command.json("check", *flags, status=2))["C"] == "failing"


def test_a_path_may_have_colons():
    path = "/dev/disk/by-path/pci-0000:00:1f.2-ata-1"
    named = Machine([path, "/dev/twa0:3ware,1", "/dev/bus/0:sat+megaraid,4"])
    assert named.with_scanned([Device("/dev/bus/0", "megaraid,4")]) == [
        Device("/dev/bus/0", "sat+megaraid,4"),
        Device(path),
        Device("/dev/twa0", "3ware,1"),
    ]


def test_a_drive_with_no_serial_is_still_one_drive(machine, command, tmp_path):
    machine.plug(sda="sata 0000 0")
    for _ in range(3):
        command("collect", tmp_path / "history")
    assert statuses(command.json("check", tmp_path / "history")) == {"unnamed /dev/sda": "ok"}


@pytest.mark.parametrize(
    ("lack", "advice"),
    [
        ("smartctl", "Install smartmontools"),
        ("json", "7.0 or later"),
        ("permission", "with sudo"),
        ("drives", "--device"),
    ],
)
def test_what_is_lacking_is_said(lack, advice, machine, command, tmp_path, monkeypatch):
    if lack == "smartctl":
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setattr(programs, "USUAL_PLACES", [str(tmp_path)])
    elif lack == "json":
        machine.install("smartctl", "echo '/dev/sda -d scsi'; echo '=> UNRECOGNIZED OPTION: j'")
    elif lack == "permission":
        machine.plug(sda="denied", nvme0="denied")
    assert advice in command.error("collect", tmp_path / "history")
    assert not (tmp_path / "history").exists()
    assert advice in command.error("check", status=3)
    assert advice in command.json("check", status=3)["problems"][0]
    assert advice in command("check", "--format", "nagios", status=3).stdout
    metrics = command("check", "--format", "prometheus", status=3).stdout
    assert 'ranksum_status{status="unknown"} 1' in metrics


def test_smartctl_is_found_off_the_path(machine, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(programs, "USUAL_PLACES", [str(machine.root / "bin")])
    assert programs.find_smartctl(timeout=1).path == str(machine.root / "bin" / "smartctl")


@pytest.mark.parametrize(
    "answer",
    ["", "{", "[]", "{}", json.dumps({"smartctl": 1}), json.dumps({"device": {"name": [1]}})],
)
def test_an_answer_that_is_no_report_is_an_unread_device(answer, machine, command):
    machine.install("smartctl", f"[ $1 = --scan ] && echo '/dev/sda -d scsi' || echo '{answer}'")
    [problem] = command.json("check", status=3)["problems"]
    assert "/dev/sda could not be read" in problem


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--timeout", "nan"], "--timeout is nan"),
        (["--device", "--all"], "write a path"),
        (["--device", "/dev/sda:nonsense"], "no such type"),
        (["--device", "/dev/sda", "history"], "Leave out DATA"),
    ],
)
def test_bad_flags(flags, message, machine, command):
    assert message in command.json("check", *flags, status=3)["problems"][0]


def test_the_device_statistics_are_asked_for_and_stored(machine, command, tmp_path):
    machine.plug(sda="worn OLD 0")
    for _ in range(3):
        command("collect", tmp_path / "history")
    [drive] = command.json("check", tmp_path / "history")["drives"]
    assert (drive["life_used_percent"], drive["watch"]) == (104, True)


def test_a_sas_drive_with_smart_off_warns_by_its_counts_and_is_ok_once_it_is_on(
    machine, command, tmp_path
):
    history = tmp_path / "history"
    machine.plug(sda="sas CLEAN 0 smart-off", sdb="sas WORN 2000 smart-off")
    command("collect", history)
    result = command.json("check", history, status=1)
    assert statuses(result) == {"CLEAN": "unknown", "WORN": "warning"}
    assert "smartctl -s on" in result["drives"][1]["reasons"][0]
    machine.plug(sda="sas CLEAN 0")
    command("collect", history)
    assert statuses(command.json("check", history, status=1))["CLEAN"] == "ok"


def test_self_tests_are_said_to_be_lacking_only_where_they_are(machine, command):
    machine.plug(sda="sas LOGGED 0")
    assert "self-tests" not in command("check").stdout
    machine.plug(sdb="sata UNLOGGED 0")
    assert "lacks some drives' self-tests" in command("check").stdout


def test_each_slot_behind_one_path_is_asked():
    named = Machine(["/dev/sda:usbasm1352r,0", "/dev/sda:usbasm1352r,1"])
    assert len(named.with_scanned([])) == 2


def test_a_drive_has_its_host_and_its_plainest_lasting_name(machine, command, tmp_path):
    machine.plug(sda="sata A 0")
    (machine.root / "dev/disk/by-id").mkdir(parents=True)
    for name in ("wwn-0x5000c500", "ata-ST4000DM000_A", "scsi-35000c500"):
        (machine.root / "dev/disk/by-id" / name).symlink_to("../../sda")
    command("collect", tmp_path / "history")
    for data in ([], [tmp_path / "history"]):
        [drive] = command.json("check", *data)["drives"]
        assert (drive["host"], drive["device"]) == (socket.gethostname(), "/dev/sda")
        assert drive["by_id"] == "/dev/disk/by-id/ata-ST4000DM000_A"


def test_a_line_of_the_scan_that_is_not_understood_is_a_problem(machine, command):
    machine.plug(sda="sata A 0")
    real = (machine.root / "bin/smartctl").read_text()
    machine.install("smartctl", f'[ "$1" = --scan ] && echo "/dev/sdq: new style"\n{real}')
    result = command.json("check", status=3)
    assert statuses(result) == {"A": "ok"}
    assert "/dev/sdq: new style" in result["problems"][0]


def test_text_before_a_live_report_is_passed_over_as_in_a_file(machine, command):
    """smartctl 7.0 to 7.2 print this for a SAS drive."""
    machine.plug(sda="sas A 0 failing")
    real = (machine.root / "bin/smartctl").read_text()
    machine.install("smartctl", f'[ "$1" = --scan ] || printf "  Pending defect count:"\n{real}')
    assert statuses(command.json("check", status=2)) == {"A": "failing"}
