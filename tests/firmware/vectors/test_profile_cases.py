import itertools

import pytest
from hypothesis import given, settings

from ranksum import Channel, Monitor, Profile
from ranksum.firmware.vectors.suite import make_suite
from tests.firmware.kit import PROFILE_FILE
from tests.firmware.vectors.oracle_port import disagreements
from tests.strategies import profiles


def endings(profile):
    return {
        case["id"].removeprefix("profile/"): case["steps"][-1]["expect"]
        for case in make_suite(profile)["cases"]
        if case["id"].endswith(("-under", "-on", "-over"))
    }


@pytest.mark.slow
def test_a_calibrated_profile_is_met_under_on_and_over_its_limit():
    profile = Profile.load(PROFILE_FILE)
    got = {
        name: (e["statistic"] - profile.limit, e["warning"]) for name, e in endings(profile).items()
    }
    assert got == {"sum-under": (-1, False), "sum-on": (0, False), "sum-over": (1, True)}
    assert disagreements(make_suite(profile)) == []


@pytest.mark.parametrize("limit", [0, 11, 20, 33, 54, 500])
def test_the_nearest_statistics_are_those_that_brute_force_finds(limit):
    channels = [
        Channel("a", [2, 2, 4], window=2, weight=2),
        Channel("a", [3], window=1, transform="growing", weight=5),
    ]
    profile = Profile(channels, limit)
    reachable = set()
    for readings in itertools.product(range(12), repeat=3):
        monitor = Monitor(profile)
        peak = 0
        for reading in readings:
            monitor.update([reading])
            peak = max(peak, monitor.statistic)
        reachable.add(peak)
    expected = {
        "sum-under": max((s for s in reachable if s < limit), default=None),
        "sum-on": limit if limit in reachable else None,
        "sum-over": min((s for s in reachable if s > limit), default=None),
    }
    got = {name: ending["statistic"] for name, ending in endings(profile).items()}
    assert got == {name: value for name, value in expected.items() if value is not None}


def test_each_ored_limit_has_its_own_cases():
    channels = [Channel(name, [1, 3, 5], limit=limit) for name, limit in (("a", 12), ("b", 30))]
    got = {name: e["contributions"] for name, e in endings(Profile(channels)).items()}
    assert [got[f"channel-0-{side}"] for side in ("under", "on", "over")] == [
        [11, 0],
        [12, 0],
        [13, 0],
    ]
    assert [got[f"channel-1-{side}"] for side in ("under", "on", "over")] == [
        [0, 29],
        [0, 30],
        [0, 31],
    ]


@pytest.mark.slow
@settings(max_examples=8)
@given(profiles())
def test_the_oracle_agrees_with_any_profiles_vectors(profile):
    assert disagreements(make_suite(profile)) == []
