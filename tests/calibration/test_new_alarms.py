"""A target that counts only the good drives that newly pass the limit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ranksum
from ranksum.calibration.method_table import CALIBRATION_METHODS
from ranksum.calibration.new_alarms import GoodScores, allowance
from ranksum.calibration.target import Target
from ranksum.durations import YEAR
from ranksum.evaluation.rates import measure
from tests.fleets import fleet_of, write_csv
from tests.programs import run, small_shards
from tools.benchmarks import forward
from tools.benchmarks.fleets import read

DAYS = 73  # a fifth of a year


def worn_fleet(drives=3000, failed=0):
    """A tenth of the drives have old counts, and another tenth gain some."""
    random = np.random.default_rng(0)
    columns = {}
    for name in ("smart_5_raw", "smart_197_raw"):
        old = random.integers(1, 5000, drives) * (random.random(drives) < 0.05)
        gain = random.integers(1, 500, drives) * (random.random(drives) < 0.05)
        gain[:failed] += 800
        days = random.integers(1, DAYS, drives)
        days[:failed] = DAYS - 3
        columns[name] = old[:, None] + gain[:, None] * (np.arange(DAYS) >= days[:, None])
    return fleet_of(failed=range(failed), **columns)


FLEET = worn_fleet()
WITH_FAILURES = worn_fleet(failed=40)


def allowed(target, drives, years=1):
    """Each drive is its first score, its peak before the last days, and its peak."""
    first, early, peak = np.transpose(drives)[:, :, None]
    seconds = np.full(len(drives), round(years * YEAR))
    return allowance(target, GoodScores(first, early, peak, seconds))


def test_the_limit_stops_above_a_rate_that_is_too_high_though_a_lower_one_would_pass():
    drives = [(0, 0, 0)] * 97 + [(10, 20, 20)] * 3
    assert allowed(Target(2, new_alarms=True), drives) == 0
    assert allowed(Target(3, new_alarms=True), drives) == 3


def test_the_backlog_is_free_but_its_time_is_not_at_risk():
    drives = [(0, 0, 0)] * 98 + [(0, 5, 5), (0, 6, 6)] + [(9, 9, 9)] * 100
    assert allowed(Target(1, new_alarms=True), drives) == 101


@pytest.mark.parametrize(("has_failures", "count"), [(False, 3), (True, 4)])
def test_a_late_alarm_counts_for_less_where_drives_are_known_to_fail(has_failures, count):
    drives = [(0, 0, 0)] * 95 + [(0, 0, peak) for peak in range(1, 6)]
    assert allowed(Target(3, new_alarms=True, has_failures=has_failures), drives) == count


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1), st.integers(5, 60))
def test_the_allowance_is_what_a_plain_loop_finds(drives, far):
    drives = [(first, first + gain, first + gain) for first, gain in drives]
    expected = 0
    for limit in sorted({score for drive in drives for score in drive}, reverse=True):
        at_risk = [peak for first, _, peak in drives if first <= limit]
        if 100 * max(1, sum(peak > limit for peak in at_risk)) > far * len(at_risk):
            break
        if any(peak == limit for *_, peak in drives):
            expected = sum(peak > limit for *_, peak in drives)
    assert allowed(Target(far, new_alarms=True), drives) == expected


@pytest.mark.parametrize("method", CALIBRATION_METHODS)
def test_every_method_spends_its_target_on_new_alarms(method):
    fleet = WITH_FAILURES if method == "weighted" else FLEET
    record = ranksum.calibrate(fleet, 5, method=method, new_alarms=True, folds=2).calibration
    figures = record["in_sample"]
    assert (record["method"], record["per"], record["new_alarms"]) == (method, "year", True)
    assert figures["far_percent"] == figures["new_alarms_per_year_percent"]
    assert 3.5 < figures["far_percent"] <= (5.7 if method == "weighted" else 5)


def test_confidence_holds_the_upper_bound_to_the_target():
    record = ranksum.calibrate(
        FLEET, 5, method="rarity", new_alarms=True, confidence=95
    ).calibration
    assert 4 < record["far_upper_bound_percent"] <= 5
    assert record["in_sample"]["far_percent"] < 4


def test_a_yearly_target_names_the_flag_and_keeps_the_backlog_out_of_its_swaps(command, tmp_path):
    words = ("calibrate", write_csv(FLEET, tmp_path / "f.csv"), "--method=rarity", "--far=5")
    result = command(*words, "--per", "year")
    assert "--new-alarms" in result.stderr
    document = command.json(*words, "--per", "year")
    assert "new_alarms" not in document
    figures = document["cross_validated"]
    [row] = (line.split() for line in result.stdout.splitlines() if line.startswith("5 "))
    assert float(row[1]) == round(10 * figures["new_alarms_per_year_percent"], 1)
    assert float(row[2]) == round(figures["over_on_arrival"] / 3, 1) > 0
    assert "backlog" in command(*words, "--new-alarms").stdout


@pytest.mark.parametrize("words", ["--per drive", "--per window", "--limit-from exact"])
def test_flags_that_contradict_it_are_refused(command, words):
    assert "--new-alarms" in command.error("calibrate", "--new-alarms", *words.split())


@pytest.mark.slow
def test_by_model_and_shards_give_the_same_profile(command, tmp_path):
    data = write_csv(WITH_FAILURES, tmp_path / "f.csv")
    words = ("calibrate", data, "--method=rarity", "--far=5", "--new-alarms", "--folds=2")
    command(*words, "-o", tmp_path / "memory.json")
    run(*small_shards(*words, "-o", tmp_path / "shards.json"))
    assert (tmp_path / "shards.json").read_bytes() == (tmp_path / "memory.json").read_bytes()
    whole = command.json(*words, "--by-model")
    assert (
        whole["far_percent"] == whole["new_alarms_per_year_percent"] < whole["far_per_year_percent"]
    )


@pytest.mark.slow
def test_compare_holds_each_method_to_the_rate_of_new_alarms():
    methods = "rarity,ored,threshold,paper-threshold,logistic"
    result = ranksum.compare(WITH_FAILURES, 5, methods=methods, new_alarms=True, folds=2)
    assert result.to_dict()["new_alarms"]
    for row in result.methods:
        assert 2.5 < row["far_percent"] == row["new_alarms_per_year_percent"] < 8, row["name"]


def test_the_rate_holds_on_a_real_fleets_later_days(real_data):
    [outcomes] = forward.later_outcomes(read("2018"), 90, new_alarms=True)
    figures = measure(outcomes, "new_alarms", 30)
    assert figures.far_percent > 0.5
    assert figures.far_interval[0] < 1
