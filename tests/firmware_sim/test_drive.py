import re
import subprocess

import numpy as np
import pytest

import ranksum
from firmware_sim.drive import virtual_drive as ata
from firmware_sim.drive.replay import replay
from ranksum import Channel, Profile
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.smart.ata_pages import Identity
from tests.fleets import bursty_fleet, fleet_of, write_csv

PROFILE = Profile([Channel("smart_5_raw", [1, 2, 4]), Channel("smart_197_raw", [8, 8])], 12)


@pytest.fixture
def smartctl(command, tool):
    def ask(*words):
        text = command("drive", *words).stdout
        run = subprocess.run(
            [tool("smartctl"), "-i", "-H", "-A", "-"], input=text, text=True, capture_output=True
        )
        assert not re.search("checksum|sync|REPLAY", run.stdout + run.stderr, re.IGNORECASE)
        rows = re.findall(
            r"^ *(\d+) \S+ +0x.* (?:-|FAILING_NOW|In_the_past) +(\d+)", run.stdout, re.MULTILINE
        )
        return re.search("result: ([A-Z]+)", run.stdout)[1], {int(n): int(raw) for n, raw in rows}

    return ask


@pytest.fixture
def files(tmp_path):
    fleet = fleet_of(
        smart_5_raw=[[0, 9, 30, 30], [3, 3, 4, 4], [0, 0, 0, 1]],
        smart_5_normalized=[[100] * 4, [100] * 4, [100, 50, 11, 10]],
        smart_5_threshold=[[10] * 4] * 3,
        smart_197_raw=[[0, 8, 72, None], [0] * 4, [0] * 4],
    )
    PROFILE.save(tmp_path / "p.json")
    return write_csv(fleet, tmp_path / "f.csv"), "--profile", tmp_path / "p.json"


def test_smartctl_reads_both_policies(smartctl, files):
    assert smartctl(*files, "--serial", "D00000") == ("FAILED", {5: 30, 197: 72})
    assert smartctl(*files, "--serial", "D00000", "--until", "1970-01-01") == (
        "PASSED",
        {5: 0, 197: 0},
    )
    assert smartctl(*files, "--serial", "D00001") == ("PASSED", {5: 4, 197: 0})
    assert smartctl(*files, "--serial", "D00002")[0] == "PASSED"
    assert smartctl(*files, "--serial", "D00000", "--policy", "threshold")[0] == "PASSED"
    assert smartctl(files[0], "--serial", "D00002")[0] == "FAILED"
    assert smartctl(files[0], "--serial", "D00002", "--until", "1970-01-03")[0] == "PASSED"


def test_smartctl_reads_a_real_drive(smartctl, fleet_2018, tmp_path):
    fleet = ranksum.read_fleet(fleet_2018, attributes=["5", "197"])
    PROFILE.save(tmp_path / "p.json")
    drive = np.flatnonzero(fleet.peaks(exceeded(PROFILE, fleet)) & fleet.failed)[0]
    status, raw = smartctl(
        fleet_2018, "--serial", fleet.serials[drive], "--profile", tmp_path / "p.json"
    )
    assert (status, raw[197]) == ("FAILED", fleet.values("197")[fleet.starts[drive + 1] - 1])


def test_power_cuts_change_nothing():
    fleet = bursty_fleet(6, days=40, failed=6)
    for number in range(6):
        history = fleet.select(np.arange(6) == number)
        steady, cut = replay(history, PROFILE), replay(history, PROFILE, power_cuts=40, seed=number)
        assert cut.drive.reserved_area == steady.drive.reserved_area
        assert cut.drive.monitor.statistic == statistic(PROFILE.channels, history)[-1]
        assert cut.first_exceeded == history.time[exceeded(PROFILE, history).argmax()]


def test_a_torn_save_leaves_the_old_state():
    drive = ata.VirtualDrive(Identity("S", "M", "F"), PROFILE)
    for count in (0, 50, 100):
        assert drive.take_reading([], {"smart_5_raw": count})
    before = drive.monitor.statistic
    assert not drive.take_reading([], {"smart_5_raw": 150}, cut_at=0.5)
    assert drive.monitor.statistic == before
    assert drive.command(ata.SMART, ata.RETURN_STATUS) == b"\xf4\x2c"
    with pytest.raises(ValueError, match="aborted"):
        drive.command(ata.SMART, 0xD4)


def test_bad_requests(command, files):
    assert "Did you mean D0000" in command.error("drive", *files, "--serial", "D0000")
    assert "needs --profile" in command.error(
        "drive", files[0], "--serial", "D00000", "--policy", "rank-sum"
    )
    assert "first reading" in command.error(
        "drive", *files, "--serial", "D00000", "--until", "1960-01-01"
    )
    assert "write a date" in command.error("drive", *files, "--serial", "D00000", "--until", "soon")
