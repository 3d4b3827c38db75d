"""How recent growth sets a drive's risk, its place in the list and its advice."""

import json
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ranksum
from ranksum.durations import DAY
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import builtin_profile
from ranksum.verdicts.growth import rises_of
from ranksum.verdicts.judge import check_drives
from tests.fleets import fleet_of

FIGURE = {"percent": 1, "low_percent": 0.5, "high_percent": 2}
BY_GROWTH = {
    name: [{key: factor * value for key, value in FIGURE.items()}] * 6
    for name, factor in [("just_warned", 40), ("growing", 20), ("recent", 8), ("still", 1)]
}
OVERALL = [{"percent": 5, "low_percent": 4, "high_percent": 6, "watch": False}] * 6


def profile_with(by_growth):
    return replace(builtin_profile(), calibration={"risk": OVERALL, "risk_by_growth": by_growth})


def verdicts_on(fleet, profile=None):
    return list(check_drives(fleet, ProfileSet(profile or builtin_profile()), 30))


def risk_on(counts, profile, interval=DAY):
    [verdict] = verdicts_on(fleet_of(interval=interval, smart_197_raw=[counts]), profile)
    return tuple(verdict["risk"][key] for key in FIGURE)


def grew(days_ago):
    return [900] * 5 + [950] * (days_ago + 1)


@pytest.mark.parametrize(
    ("counts", "risk"),
    [
        ([0, 900, 900, 900, 900], (40, 20, 80)),
        ([0, 900, 900, 900, 900, 901], (20, 10, 40)),
        (grew(3), (20, 10, 40)),
        (grew(4), (8, 4, 16)),
        (grew(30), (8, 4, 16)),
        (grew(31), (1, 0.5, 2)),
        ([900] * 31, (1, 0.5, 2)),
        ([900] * 30, (2.8, 0.5, 16)),
        ([900] * 2, (2.8, 0.5, 16)),
        ([900], (5, 0.5, 80)),
        ([8], (5, 0.5, 40)),
        ([0], (5, 4, 6)),
    ],
)
def test_risk_covers_the_classes_that_are_possible(counts, risk):
    assert risk_on(counts, profile_with(BY_GROWTH)) == risk


def test_a_rise_between_distant_readings_may_be_old():
    assert risk_on([900, 950], profile_with(BY_GROWTH), 90 * DAY) == (4.5, 0.5, 40)


def test_a_class_with_no_figure_falls_back():
    profile = profile_with(BY_GROWTH | {"just_warned": [None] * 6, "still": [None] * 6})
    assert risk_on([0, 900], profile) == (20, 10, 40)
    assert risk_on(grew(31), profile) == (5, 4, 6)


def test_an_older_profile_gives_its_own_figures():
    path = Path(__file__).parents[1] / "release" / "0.2.0" / "profile-2018.json"
    silent = json.loads(path.read_text())["calibration"]["risk"][0]
    assert risk_on(grew(10), ranksum.Profile.load(path)) == tuple(map(silent.get, FIGURE))
    older = replace(builtin_profile(), calibration={"risk": OVERALL})
    [verdict] = verdicts_on(fleet_of(smart_197_raw=[[900]]), older)
    assert verdict["risk"]["high_percent"] == 6


def test_a_saved_copy_of_an_earlier_built_in_profile_gives_the_middle_of_its_range():
    ranges = [{"percent": None, "low_percent": 2, "high_percent": 8, "watch": False}] * 6
    [verdict] = verdicts_on(
        fleet_of(smart_197_raw=[[900]]), replace(builtin_profile(), calibration={"risk": ranges})
    )
    assert (verdict["risk"]["percent"], verdict["risk"]["basis"]) == (4, "builtin")


def test_the_riskiest_drive_comes_first_whether_or_not_it_grows():
    counts = [[9000] * 40, [900] * 30 + [5000] * 10, [30] * 39 + [31], [600] * 39 + [601]]
    verdicts = verdicts_on(fleet_of(smart_197_raw=counts))
    assert [each["serial"][-1] for each in verdicts] == ["3", "1", "2", "0"]
    assert {each["status"] for each in verdicts} == {"warning"}
    percents = [each["risk"]["percent"] for each in verdicts]
    assert percents == sorted(set(percents), reverse=True)
    assert "have not grown for 9 days" in verdicts[1]["reasons"][-1]
    assert all("pending" in each["reasons"][0] for each in verdicts)
    assert all("1 in 300 good drives a year" in each["reasons"][1] for each in verdicts)


@pytest.mark.parametrize(
    ("counts", "advice"),
    [
        ([17328], "Back it up now. Replace it."),
        ([17328] * 40, "Back it up now. Replace it."),
        ([200] * 39 + [201], "Back it up now. Replace it."),
        ([200] * 30 + [201] * 10, "Back it up now. Plan to replace it."),
        ([200], "Back it up now. Read it again in a day, and replace it if its counts grow."),
        ([200] * 5, "Back it up now. Replace it if its counts grow."),
        ([200] * 40, "Keep it backed up. Replace it if its counts grow."),
        ([0, 1], "Back it up now. Replace it if its counts keep growing."),
        ([8], "Keep it backed up. Replace it if its counts grow."),
        ([1], None),
    ],
)
def test_advice_follows_the_size_of_a_count_and_its_growth(counts, advice):
    [verdict] = verdicts_on(fleet_of(smart_5_raw=[counts]))
    assert verdict["advice"] == advice


def test_a_failing_drive_is_not_told_to_wait():
    [verdict] = verdicts_on(fleet_of(smart_197_raw=[[900] * 40], passed=[[0] * 40]))
    assert (verdict["status"], verdict["advice"]) == ("failing", "Back it up now. Replace it.")


@pytest.mark.parametrize("name", ["smart_5_raw", "nvme_media_errors", "scsi_grown_defects"])
@pytest.mark.parametrize(
    ("counts", "growing"),
    [
        ([5], None),
        ([None, 5], None),
        ([5, 6, None, None, None, None], None),
        ([5, 5], False),
        ([5, 4], False),
        ([5, None, 6], True),
        ([5, 6, 6, 6, 6], True),
        ([5, 6, 6, 6, 6, 6], False),
    ],
)
def test_growing_is_known_for_every_kind_of_drive(name, counts, growing):
    verdicts = verdicts_on(fleet_of(**{name: [[0, 0], counts]}))
    assert {each["serial"]: each["growing"] for each in verdicts}["D00001"] is growing


def test_faults_of_the_cable_are_not_growth():
    [verdict] = verdicts_on(fleet_of(smart_5_raw=np.zeros((1, 2), int), smart_199_raw=[[0, 9]]))
    assert verdict["growing"] is False


@given(st.lists(st.lists(st.sampled_from([None, 0, 1, 5]), min_size=1, max_size=7), max_size=4))
def test_rises_and_last_values_are_those_that_a_plain_loop_finds(drives):
    drives = [*drives, [0]]
    fleet = fleet_of(smart_5_raw=drives)
    rises = rises_of(fleet, "smart_5_raw")
    last_rows = fleet.last_marked(fleet.values("smart_5_raw") >= 0)
    expected = []
    for drive, counts in enumerate(drives):
        rows = enumerate(counts, start=fleet.starts[drive])
        known = {row: count for row, count in rows if count is not None}
        expected += [(drive, a, b) for a, b in pairwise(known) if known[b] > known[a]]
        assert last_rows[drive] == max(known, default=-1)
        if known:
            assert (rises.first_rows[drive], rises.last_rows[drive]) == (min(known), max(known))
    assert list(zip(rises.drives, rises.rows_before, rises.rows_after, strict=True)) == expected
