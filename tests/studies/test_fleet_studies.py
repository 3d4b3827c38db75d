"""The studies of attributes, health and replacement, on a fleet whose answers are planted."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum.methods.changepoints import is_permanent
from ranksum.studies.attributes import has_trend
from ranksum.studies.holdout import matched_rows, smoothing_windows
from tests.fleets import fleet_of
from tests.studies.planted import DAYS, DRIVES, FAILED, LEAD, planted_fleet

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def fleet():
    return planted_fleet()


def with_columns(fleet, **columns):
    """The same drives, with these attributes alone."""
    return replace(fleet, columns=pl.DataFrame(columns, nan_to_null=True))


def by_name(rows):
    return {row["name"]: row for row in rows}


def test_attributes(fleet):
    result = ranksum.study_attributes(fleet)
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


def test_a_column_that_goes_blank_at_failure_is_a_leak(fleet):
    pending = fleet.values("smart_197_raw")
    at_the_end = fleet.time_left == 0
    of_failures = fleet.per_reading(fleet.failed)
    blanked = with_columns(
        fleet,
        on_failures=np.where(at_the_end & of_failures, np.nan, pending),
        on_all=np.where(at_the_end, np.nan, pending),
    )
    rows = by_name(ranksum.study_attributes(blanked)["attributes"])
    assert rows["on_failures"]["leak"] == "it goes blank when a drive fails"
    assert rows["on_all"]["leak"] is None


def test_only_whole_counts_from_zero_are_recommended(fleet):
    pending = fleet.columns["smart_197_raw"]
    for name, column, recommended in [
        ("errors", pending, True),
        ("errors", pending / 8, False),
        ("errors", -pending, False),
        ("errors", pending + 1, False),
        ("smart_197_normalized", pending, False),
    ]:
        [row] = ranksum.study_attributes(with_columns(fleet, **{name: column}))["attributes"]
        assert row["kind"] == "error count"
        assert row["recommended"] is recommended


def test_a_column_that_no_good_drive_has(fleet):
    values = np.where(fleet.per_reading(fleet.failed), fleet.values("smart_197_raw"), np.nan)
    [row] = ranksum.study_attributes(with_columns(fleet, errors=values))["attributes"]
    assert row["good_values"] == []
    assert row["good_unstable_percent"] is None
    assert row["rank_sum_p"] is None
    assert not row["recommended"]


def test_a_column_of_zeros_is_no_copy_of_one_that_is_sometimes_zero(fleet):
    height = fleet.per_reading(7 * (np.arange(DRIVES) % 4 > 0))
    raw = pl.DataFrame({"height": height, "errors": (fleet.time == fleet.interval) * 1})
    rows = ranksum.study_attributes(replace(fleet, columns=raw))["attributes"]
    assert {row["stable_value"] for row in rows} == {0, 7}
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


def test_a_drive_that_has_left_is_not_listed(fleet):
    """The sick good drive misses four readings, and the one before it three."""
    missed = np.zeros(DRIVES, int)
    missed[-2:] = [3, 4]
    left = fleet.keep(fleet.time_left >= fleet.per_reading(missed) * fleet.interval)
    result = ranksum.study_health(left, attributes="197", top=DRIVES)
    listed = {drive["serial"] for drive in result["migration_order"]}
    assert listed == set(fleet.serials[FAILED:-1])


def test_replacement(fleet):
    result = ranksum.study_replacement(fleet, splits=2)
    selected = by_name(result["selected"])
    assert selected["smart_197_raw"]["window_days"] == LEAD
    assert not {"mystery", "smart_9_raw", "smart_199_raw"} & set(selected)
    scores = by_name(result["classifiers"])
    assert len(scores) == 8 and scores["rgf"]["fleet"]["recall_percent"] == 100
    ahead = {row["days"]: row["recall_percent"] for row in result["recall_ahead"]}
    assert ahead[1] == 100 and ahead[30] == 0


def test_the_calendar_predicts_no_replacement(fleet, monkeypatch):
    """Every drive has the same count of writes on a given day, and the failures stop early."""
    monkeypatch.setattr("ranksum.studies.replacement.why_it_leaks", lambda *_: None)
    days_missed = fleet.per_reading(fleet.failed * (DAYS // 2 + np.arange(DRIVES) % 4))
    written = with_columns(fleet, written=fleet.time // fleet.interval)
    early = written.keep(fleet.time_left >= days_missed * fleet.interval)
    result = ranksum.study_replacement(replace(early, failed=fleet.failed), splits=1)
    for classifier in result["classifiers"]:
        assert classifier["fleet"]["precision_percent"] < 30


def test_good_drives_are_spread_over_the_dates_of_failures():
    """Failures on days 2 and 7. Of the good drives, 400 leave on day 4 and one on day 1."""
    lengths = [3, 8, 2, *[5] * 400, *[10] * 600]
    drives = fleet_of(failed=[0, 1], errors=[[0] * length for length in lengths])
    rows = matched_rows(drives, np.ones(len(lengths), bool), seed=0)
    days = drives.time[rows] // drives.interval
    assert drives.drives_of(rows).tolist() == list(range(len(lengths)))
    assert days[:3].tolist() == [2, 7, 1]
    assert set(days[3:]) == {2, 7}
    assert np.mean(days[3:] == 7) == pytest.approx(0.5, abs=0.04)


def test_a_split_selects_by_its_own_failures():
    leads = {"early": {0: 4, 1: 6, 2: 50}, "late": {2: 9}}
    assert smoothing_windows(leads, np.array([True, True, False])) == {"early": 5}
    assert smoothing_windows(leads, np.array([True, True, True])) == {"early": 6, "late": 9}


def test_with_no_changepoint_every_attribute_is_used(fleet, caplog):
    standing = with_columns(fleet, errors=fleet.per_reading(fleet.failed * np.arange(DRIVES) % 7))
    short = standing.keep(standing.time < 5 * fleet.interval)
    result = ranksum.study_replacement(replace(short, failed=fleet.failed), splits=1)
    assert result["selected"] == [{"name": "errors", "changepoint_percent": 0, "window_days": 1}]
    assert "No attribute has a permanent changepoint" in caplog.text
    unmeasured = [row["days"] for row in result["recall_ahead"] if row["recall_percent"] is None]
    assert unmeasured == [10, 30]


def test_nothing_to_study(fleet):
    with pytest.raises(ranksum.InputError, match="no attribute that does not give the label away"):
        ranksum.study_replacement(with_columns(fleet, mystery=fleet.columns["mystery"]))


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
