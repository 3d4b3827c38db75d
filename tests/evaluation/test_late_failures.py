"""A drive that fails long after its last reading keeps the date of its failure."""

import datetime
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum import Channel, Profile, read_fleet
from ranksum.durations import DAY
from ranksum.evaluation.bands import exposure_of
from ranksum.evaluation.splits import by_drive
from ranksum.shards import cutting, sharding
from tests.fleets import bursty_fleet, contents, fleet_of

# A and B are over any limit. A fails 91 days after its last reading, and B 2 days after.
READINGS = """\
date,serial_number,smart_5_raw,smart_197_raw
2020-03-01,A,5000,400
2020-03-01,B,5000,400
2020-03-02,B,5000,400
2020-03-01,C,0,0
2020-03-02,C,0,0
2020-06-01,C,0,0
"""
FAILURES = "serial,date\nA,2020-05-31\nB,2020-03-04\n"


@pytest.fixture
def data(tmp_path):
    (tmp_path / "log.csv").write_text(READINGS)
    (tmp_path / "list.csv").write_text(FAILURES)
    return (tmp_path / "log.csv", "--failures", tmp_path / "list.csv")


@pytest.fixture(params=["in memory", "in shards"])
def either_way(request, monkeypatch):
    if request.param == "in shards":
        monkeypatch.setattr(sharding, "MEMORY_CELLS", 1)
        monkeypatch.setattr(cutting, "SHARD_CELLS", 10)


def failing_later(fleet, days):
    return replace(fleet, delays=np.full(fleet.drive_count, days * DAY))


@pytest.mark.parametrize(("horizon", "days_ahead"), [(30, [None, 3, None]), (91, [91, 3, None])])
def test_days_ahead_count_to_the_failure(command, data, tmp_path, either_way, horizon, days_ahead):
    table = tmp_path / "drives.parquet"
    result = command("evaluate", "builtin", *data, "--horizon", horizon, "--drives", table)
    assert "1 failure came long after the drive's last reading: A (91 days)." in result.stderr
    drives = pl.read_parquet(table).sort("serial")
    assert drives["days_ahead"].to_list() == days_ahead
    assert set(drives["first_warning"].drop_nulls()) == {datetime.date(2020, 3, 1)}
    assert (drives["peak"][0] > 0) == (horizon == 91)


def test_one_reading_shows_a_time_in_advance_only_if_the_failure_came_later():
    fleet = fleet_of(failed=[0], smart_5_raw=[[5000], [0]])
    profile = Profile([Channel("smart_5_raw", [1], transform="level", window=1)], 0)
    assert ranksum.evaluate(profile, failing_later(fleet, 9)).advance_days["median"] == 9
    assert ranksum.evaluate(profile, fleet).day_ahead_percent is None


@pytest.mark.parametrize("name", ["fleet.csv", "fleet.parquet"])
def test_a_converted_fleet_keeps_the_date(command, data, tmp_path, either_way, name):
    command("convert", *data, "-o", tmp_path / name)
    fleet = read_fleet(tmp_path / name, attributes=["5", "197"])
    assert contents(fleet) == contents(read_fleet(data[0], failures=data[2]))
    assert (fleet.failure_delays / DAY).tolist() == [91, 2, 0]
    late = command.json("inspect", tmp_path / name)["late_failures"]
    assert late == [{"serial": "A", "model": "", "days_unread": 91}]


def test_until_leaves_out_a_later_failure(command, data, tmp_path):
    command("convert", *data, "-o", tmp_path / "fleet.csv")
    for until, failed in (
        ("2020-05-30", [False, True, False]),
        ("2020-05-31", [True, True, False]),
    ):
        assert read_fleet(data[0], failures=data[2], until=until).failed.tolist() == failed
        assert read_fleet(tmp_path / "fleet.csv", until=until).failed.tolist() == failed


def test_training_does_not_know_of_a_later_failure():
    fleet = fleet_of(failed=range(4), smart_5_raw=[[0, 0]] * 4 + [[0] * 9] * 4)
    for days, failures in ((3, 2), (4, 0)):
        for split in by_drive(failing_later(fleet, days), folds=2, seed=0, cutoff=4 * DAY):
            assert split().train.failed.sum() == failures


@pytest.mark.parametrize(("days", "before_failure"), [(0, 30), (20, 10), (91, 0)])
def test_a_risk_counts_only_the_days_within_the_horizon(days, before_failure):
    fleet = failing_later(fleet_of(failed=[0], smart_5_raw=[[9] * 41]), days)
    profile = Profile([Channel("smart_5_raw", [1], transform="level", window=1)], 1)
    exposure = exposure_of(profile, fleet, 30)
    assert (exposure.at_risk.sum(), exposure.before_failure.sum()) == (40, before_failure)
    assert any(each.before_failure.any() for each in exposure.by_growth) == (days <= 30)


@pytest.mark.slow
def test_no_method_detects_a_failure_that_has_no_reading_within_the_horizon():
    fleet = bursty_fleet(400, failed=60)
    methods = "weighted,threshold,gbrt,backblaze"
    soon = ranksum.compare(failing_later(fleet, 5), 5, methods=methods, folds=2).methods
    assert [result["advance_days"]["least"] >= 5 for result in soon] == [True] * 4
    late = ranksum.compare(failing_later(fleet, 91), 5, methods=methods, folds=2).methods
    assert [result["detected"] for result in late] == [0] * 4
    assert not any(point["detection_percent"] for result in late for point in result["curve"][:-1])
    profile = ranksum.calibrate(failing_later(fleet, 91), 5, folds=2)
    assert profile.calibration["cross_validated"]["detected"] == 0
