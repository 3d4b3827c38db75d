import re
import subprocess

import numpy as np
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.evaluation.scoring import exceeded
from tests.fleets import fleet_of, write_csv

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


def test_bad_requests(command, files):
    assert "Did you mean D0000" in command.error("drive", *files, "--serial", "D0000")
    assert "needs --profile" in command.error(
        "drive", files[0], "--serial", "D00000", "--policy", "rank-sum"
    )
    assert "first reading" in command.error(
        "drive", *files, "--serial", "D00000", "--until", "1960-01-01"
    )
    assert "write a date" in command.error("drive", *files, "--serial", "D00000", "--until", "soon")


def test_the_json_says_when_the_status_went_bad_and_why(command, files):
    report = command.json("drive", *files, "--serial", "D00000")
    # On the second day, 9 has rank 4 among 1, 2 and 4, and 8 has rank 2 among 8 and 8. That makes
    # 12 half-ranks, which is not yet over the limit.
    assert report["first_exceeded"] == "1970-01-03"
    assert (report["policy"], report["readings"], report["exceeded"]) == ("rank-sum", 4, True)
    assert len(report["reasons"]) == 2
    assert [(entry["number"], entry["raw"]) for entry in report["attributes"]] == [
        (5, 30),
        (197, 72),
    ]
    assert report["transcript"] == command("drive", *files, "--serial", "D00000").stdout


def test_flags_that_the_threshold_policy_ignores_are_pointed_out(command, files):
    plain = ["drive", files[0], "--serial", "D00000"]
    assert "do nothing" not in command(*plain).stderr
    assert "do nothing" in command(*plain, "--power-cuts", 1).stderr
    assert "do nothing" in command(*plain, *files[1:], "--policy", "threshold").stderr


def test_a_serial_that_two_models_share_needs_the_model(command, tmp_path):
    paths = [
        write_csv(fleet_of(model=model, smart_5_raw=[[0, 1]]), tmp_path / f"{model}.csv")
        for model in ("A", "B")
    ]
    assert "Pick one with --model" in command.error("drive", *paths, "--serial", "D00000")
    assert command.json("drive", *paths, "--serial", "D00000", "--model", "B")["model"] == "B"
