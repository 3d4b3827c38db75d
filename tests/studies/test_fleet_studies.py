"""The studies of attributes, health and replacement, on a fleet whose answers are planted."""

import shlex
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum import extras
from ranksum.studies.attributes import has_trend
from ranksum.studies.shifts import is_permanent
from tests.fleets import fleet_of, write_csv

DRIVES, FAILED, DAYS, LEAD = 400, 40, 60, 12


@pytest.fixture(scope="module")
def fleet():
    """197 climbs for the last LEAD days of a failure, and of the last good drive. 198 copies it."""
    pytest.importorskip("statsmodels")
    pytest.importorskip("rgf")
    rng, days = np.random.default_rng(0), np.arange(DAYS)
    pending = np.zeros((DRIVES, DAYS), int)
    onsets = rng.integers(80, 84, (FAILED + 1, 1))
    pending[[*range(FAILED), -1], -LEAD:] = onsets + 4 * np.arange(LEAD)
    return fleet_of(
        failed=range(FAILED),
        smart_9_raw=rng.integers(9000, size=(DRIVES, 1)) + 24 * days,
        smart_188_raw=np.cumsum(rng.random((DRIVES, DAYS)) < 0.002, axis=1),
        smart_194_raw=rng.integers(25, 35, (DRIVES, DAYS)),
        smart_197_raw=pending,
        smart_198_raw=pending,
        smart_199_raw=np.zeros((DRIVES, DAYS), int),
        mystery=(np.arange(DRIVES) < FAILED)[:, None] * (DAYS - days),
    )


@pytest.fixture(scope="module")
def data(fleet, tmp_path_factory):
    return write_csv(fleet, tmp_path_factory.mktemp("planted") / "fleet.csv")


def by_name(rows):
    return {row["name"]: row for row in rows}


def test_attributes(command, data):
    result = command.json("study", "attributes", data)
    rows = by_name(result["attributes"])
    kinds = [rows[f"smart_{number}_raw"]["kind"] for number in (197, 188, 194, 9, 199)]
    assert kinds == ["error count", "error count", "volatile", "cumulative", "constant"]
    assert rows["smart_198_raw"]["copy_of"] == "smart_197_raw"
    assert rows["mystery"]["leak"] == "it counts down to the end"
    best = result["attributes"][0]
    assert best["name"] == "smart_197_raw" and best["failed_unstable_percent"] == 100
    assert best["good_unstable_percent"] == pytest.approx(100 / (DRIVES - FAILED), rel=1e-3)
    assert best["failed_changepoint_percent"] == 100 and best["median_lead_days"] == LEAD - 1
    assert best["rank_sum_p"] < 1e-9 < 0.01 < rows["smart_194_raw"]["rank_sum_p"]
    assert rows["smart_194_raw"]["failed_changepoint_percent"] < 10
    assert result["flags"] == "--attribute smart_197_raw"
    pasted = command.json("calibrate", data, "--far", 1, *shlex.split(result["flags"]))
    assert pasted["detection_percent"] == 100


def test_a_column_of_zeros_is_no_copy_of_one_that_is_sometimes_zero(fleet):
    height = fleet.per_reading(7 * (np.arange(DRIVES) % 4 > 0))
    raw = pl.DataFrame({"height": height, "errors": (fleet.time == fleet.interval) * 1})
    rows = ranksum.study_attributes(replace(fleet, raw=raw))["attributes"]
    assert [row["copy_of"] for row in rows] == [None, None]


def test_trends_and_shifts():
    noise = np.random.default_rng(0).normal(size=60)
    assert has_trend(noise + np.arange(60) / 10) and not has_trend(noise)
    step = 20.0 * (np.arange(60) >= 45)
    assert is_permanent(noise + step, 45, None)
    assert not is_permanent(noise + step * (np.arange(60) < 50), 45, None)
    # A room that warms up moves the control as well.
    room = 10 * np.sin(np.arange(60) / 2) + 5 * step
    assert is_permanent(noise + room, 45, None) and not is_permanent(noise + room, 45, room)


def test_health(fleet):
    result = ranksum.study_health(fleet, top=3)
    first, second, _ = result["migration_order"]
    assert result["running_drives"] == DRIVES - FAILED
    assert first["serial"] == fleet.serials[-1] and first["health"] < 0 < second["health"]
    assert [row["window"] for row in result["tracking"]] == ["personal", "global"]
    for row in result["tracking"]:
        assert row["correlation_interval"][0] > 0.5 and row["good_mean_health"] > 0.9


def test_replacement(fleet):
    result = ranksum.study_replacement(fleet, splits=2)
    selected = by_name(result["selected"])
    assert selected["smart_197_raw"]["window_days"] == LEAD
    assert not {"mystery", "smart_9_raw", "smart_199_raw"} & set(selected)
    scores = by_name(result["classifiers"])
    assert len(scores) == 8 and scores["rgf"]["fleet"]["recall_percent"] == 100
    ahead = {row["days"]: row["recall_percent"] for row in result["recall_ahead"]}
    assert ahead[1] == 100 and ahead[30] == 0


def test_failures_with_no_sign_make_no_rule(fleet):
    silent = replace(fleet, failed=np.arange(DRIVES) < 2 * FAILED)
    result = ranksum.study_replacement(silent, splits=1)
    assert by_name(result["classifiers"])["gbdt, weighted"]["fleet"]["far_percent"] < 5
    assert result["rules"][0]["held_out_confidence_percent"] > 80
    assert sum(rule["held_out_drives"] for rule in result["rules"]) < 20


def test_transfer_uses_the_targets_labels_only_to_measure(fleet):
    two = replace(fleet, models=np.array(["A", "B"] * (DRIVES // 2), object))
    result = ranksum.study_replacement(two, splits=1, transfer_to="B")["transfer"]
    assert (result["from"], result["to"], result["failed_drives"]) == ("A", "B", FAILED // 2)
    assert result["with"]["recall_percent"] == result["without"]["recall_percent"] == 100
    wrong = np.where(two.models == "B", np.roll(two.failed, 100), two.failed)
    result = ranksum.study_replacement(replace(two, failed=wrong), splits=1, transfer_to="B")
    assert result["transfer"]["with"]["recall_percent"] == 0


@pytest.mark.parametrize("study", ["attributes", "health", "replacement --splits 1"])
def test_the_table_and_the_page(command, data, tmp_path, study):
    table = pl.read_csv(data).rename({"smart_188_raw": "<b>errors"})
    table.with_columns(model=pl.lit("<script>")).write_csv(tmp_path / "odd.csv")
    page = tmp_path / "page.html"
    shown = command("study", *study.split(), tmp_path / "odd.csv", "--report", page).stdout
    assert "197" in shown and max(map(len, shown.splitlines())) <= 80
    html = page.read_text()
    assert "<img" in html and "<script" not in html and "<b>errors" not in html


@pytest.mark.parametrize("study", ["attributes", "health", "replacement"])
def test_too_few_failures(command, fleet, tmp_path, study):
    few = write_csv(fleet.select(np.arange(DRIVES) >= FAILED - 3), tmp_path / "few.csv")
    assert "needs 10 failed drives and 10 good ones, and the data has 3 and 360" in command.error(
        "study", study, few
    )


@pytest.mark.parametrize("study", ["attributes", "replacement"])
def test_a_missing_extra(command, data, monkeypatch, study):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    assert "pip install '.[studies]'" in command.error("study", study, data)


def test_197_and_187_lead_on_the_2018_fleet(fleet_2018):
    pytest.importorskip("statsmodels")
    real = ranksum.read_fleet(fleet_2018, attributes=["5", "187", "188", "197", "198"])
    rows = ranksum.study_attributes(real)["attributes"]
    assert [row["name"] for row in rows[:3]] == [f"smart_{n}_raw" for n in (197, 187, 5)]
    assert [row["recommended"] for row in rows] == [True, True, True, False, False]


def test_the_leaks_of_the_cmrr_set(real_data):
    pytest.importorskip("statsmodels")
    wanted = ["Hours", "HoursBeforeFail", "GList1"]
    real = ranksum.read_fleet(real_data / "cmrr-2005.csv.gz", attributes=wanted)
    rows = ranksum.study_attributes(real)["attributes"]
    assert {row["name"] for row in rows if row["leak"]} == {"Hours", "HoursBeforeFail"}
