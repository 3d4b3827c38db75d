"""What stands beside the two main rates. Each expected number is counted by hand."""

from dataclasses import replace

import numpy as np
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.durations import DAY, YEAR
from ranksum.shards import sharding
from tests.fleets import bursty_fleet, fleet_of

# It warns while the count is over 10.
PROFILE = Profile([Channel("smart_5_raw", [10], transform="level", window=1)], 3)
DAYS = 20


def rising_on(day, count=50):
    return [0] * day + [count] * (DAYS - day)


def test_the_kinds_of_false_alarm():
    counts = [rising_on(0), rising_on(2), rising_on(3), rising_on(17), [0] * DAYS]
    fleet = fleet_of(smart_5_raw=counts)
    is_third = fleet.per_reading(np.arange(5) == 2)
    result = ranksum.evaluate(PROFILE, fleet.keep(~is_third | (fleet.time < 10 * DAY)), horizon=5)
    assert result.false_alarms == 4
    assert result.over_on_arrival == 1
    assert result.false_alarms_left_early == 1
    assert result.false_alarms_recent == 1
    assert result.new_alarms_per_year_percent == pytest.approx(100 * 3 / (70 * DAY / YEAR))


def test_precision_and_detection_among_failures_with_a_sign():
    long_ago = [5] * 10 + [0] * 10
    counts = [rising_on(18), rising_on(18, count=2), long_ago, rising_on(5), rising_on(6)]
    result = ranksum.evaluate(PROFILE, fleet_of(failed=[0, 1, 2], smart_5_raw=counts), horizon=5)
    assert (result.detected, result.failed_with_sign) == (1, 2)
    assert result.detection_with_sign_percent == 50
    assert result.precision_percent == pytest.approx(100 / 3)
    assert result.no_problem_found is None


@pytest.mark.parametrize(
    ("days", "said"), [(60, None), (20, "lower per drive"), (90, "higher per")]
)
def test_another_period_is_pointed_out(caplog, days, said):
    profile = ranksum.calibrate(bursty_fleet(300, days=60), 2, folds=0)
    ranksum.evaluate(profile, bursty_fleet(300, days=days))
    assert ("watched for 60 days" in caplog.text) == (said is not None)
    assert said is None or said in caplog.text


def test_a_profile_with_no_record_claims_no_period(caplog):
    ranksum.evaluate(replace(PROFILE, calibration={}), fleet_of(smart_5_raw=[[0]]))
    assert "watched" not in caplog.text


@pytest.fixture
def returns(tmp_path):
    """A is detected and B missed. C and D had no problem found, and only C was warned."""
    fates = {"A": (50, "1"), "B": (0, "1"), "C": (50, "NPF"), "D": (0, "no problem found")}
    fates |= {"E": (50, "0"), "F": (0, "0"), "G": (0, "0"), "H": (0, "0")}
    labelled = ["date,serial,smart_5_raw,failure"]
    for serial, (count, label) in fates.items():
        labelled += [f"2025-01-01,{serial},0,0", f"2025-01-02,{serial},{count},{label}"]
    listed = [f"{serial},2025-01-02,{label}" for serial, (_, label) in fates.items()]
    (tmp_path / "labelled.csv").write_text("\n".join(labelled))
    (tmp_path / "plain.csv").write_text("\n".join(line.rpartition(",")[0] for line in labelled))
    (tmp_path / "list.csv").write_text("\n".join(["serial,date,failure", *listed]))
    PROFILE.save(tmp_path / "profile.json")
    return tmp_path


@pytest.mark.parametrize("sharded", [False, True])
@pytest.mark.parametrize("data", ["labelled.csv", "plain.csv --failures list.csv", "copy.parquet"])
def test_no_problem_found_is_given_both_ways(command, returns, monkeypatch, data, sharded):
    monkeypatch.chdir(returns)
    command("convert", "labelled.csv", "-o", "copy.parquet")
    if sharded:
        monkeypatch.setattr(sharding, "MEMORY_CELLS", 1)
        monkeypatch.setattr(sharding, "RELOAD_CELLS", 0)
    result = command.json("evaluate", "profile.json", *data.split())
    assert (result["false_alarms"], result["good_drives"], result["detected"]) == (2, 6, 1)
    other_way = result["no_problem_found"]
    assert (other_way["drives"], other_way["far_percent"]) == (2, 25)
    assert other_way["detection_percent"] == 50


def test_calibration_shows_both_ways_and_learns_nothing_from_the_label(command, returns):
    words = ("calibrate", returns / "labelled.csv", "--method", "rarity", "--far", 0, "--folds", 2)
    result = command.json(*words)
    assert {channel["attribute"] for channel in result["channels"]} == {"smart_5_raw"}
    assert result["cross_validated"]["no_problem_found"]["drives"] == 2
    assert "With NPF as failures" in command(*words).stdout


def test_compare_shows_both_ways(command, returns):
    words = (
        "compare",
        returns / "labelled.csv",
        "--methods",
        "backblaze",
        "--far",
        0,
        "--folds",
        2,
    )
    [method] = command.json(*words)["methods"]
    assert method["no_problem_found"]["detection_percent"] == 50
    assert "If no problem found" in command(*words).stdout
