import json

import pytest

from ranksum.collecting import smartctl
from ranksum.collecting.machine import Device, Machine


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
        monkeypatch.setattr(smartctl, "USUAL_PLACES", [str(tmp_path)])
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
    monkeypatch.setattr(smartctl, "USUAL_PLACES", [str(machine.root / "bin")])
    assert smartctl.Smartctl(timeout=1).path == str(machine.root / "bin" / "smartctl")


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
