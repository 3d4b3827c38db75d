"""The sentences that say why a statistic is high. Each expected number is worked out by hand."""

import pytest

from ranksum import Channel, Profile
from ranksum.durations import DAY, HOUR
from ranksum.verdicts.explain import explain
from tests.fleets import fleet_of

FIVE = "reallocated sectors"


def channel(attribute="smart_5_raw", **options):
    return Channel(attribute, [1, 2, 3], **options)


def sentences(channels, interval=DAY, calibration=None, **readings):
    profile = Profile(channels, 0, calibration=calibration or {})
    history = fleet_of(interval=interval, **{name: [values] for name, values in readings.items()})
    return [cause.sentence for cause in explain(profile, history)]


@pytest.mark.parametrize(
    ("transform", "window", "expected"),
    [
        ("increment", 4, f"{FIVE} rose by 1,500 on 2 of the last 4 days, with a burst of 1,200"),
        ("increment", 2, f"{FIVE} rose by 300 in a day"),
        ("increment", 1, f"{FIVE} rose by 300 in a day"),
        ("growing", 4, f"{FIVE} rose to 1,500"),
        ("level", 1, "1,500 reallocated sectors"),
        ("level", 4, f"{FIVE} reached 1,500, and stood above 0 on 3 of the last 4 days"),
    ],
)
def test_each_transform_has_its_own_words(transform, window, expected):
    channels = [channel(transform=transform, window=window)]
    assert sentences(channels, smart_5_raw=[0, 0, 1200, 1200, 1500]) == [expected]


def test_readings_far_apart_are_not_called_days():
    found = sentences([channel(window=1)], interval=7 * DAY, smart_5_raw=[0, 9])
    assert found == [f"{FIVE} rose by 9 in a reading"]


def test_an_hourly_profile_speaks_of_readings():
    profile = Profile([channel(window=1)], 0, interval=HOUR)
    history = fleet_of(interval=HOUR, smart_5_raw=[[0, 9]])
    assert explain(profile, history) == [("smart_5_raw", f"{FIVE} rose by 9 in a reading")]


def test_a_rank_sum_of_zeros_is_no_evidence():
    assert sentences([channel(ignore_zeros=False)], smart_5_raw=[0, 0, 0]) == []


def test_the_weightiest_comes_first_and_growth_is_told_once():
    channels = [
        channel(transform="growing"),
        channel(window=1),
        channel(window=2),
        channel("smart_197_raw", transform="level", window=1, weight=9),
    ]
    assert sentences(channels, smart_5_raw=[0, 4], smart_197_raw=[7, 7]) == [
        "7 pending sectors",
        f"{FIVE} rose by 4 in a day",
    ]


@pytest.mark.parametrize(
    ("burst", "comparison"),
    [
        (20, ""),
        (21, ", which is larger than 50% of the bursts on good drives"),
        (41, ", which is larger than 99% of the bursts on good drives"),
    ],
)
def test_an_older_profile_sets_a_burst_beside_those_of_good_drives(burst, comparison):
    calibration = {"good_percentiles": {"smart_5_raw:increment": [10, 20, 30, 40]}}
    found = sentences([channel(window=1)], calibration=calibration, smart_5_raw=[0, burst])
    assert found == [f"{FIVE} rose by {burst} in a day{comparison}"]


@pytest.mark.parametrize(
    ("count", "comparison"),
    [
        (8, ""),
        (9, "; fewer than 1 in 100 good drives ever have so many"),
        (624, "; fewer than 1 in 1,000 good drives ever have so many"),
    ],
)
def test_a_count_is_set_beside_the_peaks_of_good_drives(count, comparison):
    peaks = [{"percent": 99, "sample": 8}, {"percent": 99.9, "sample": 200}]
    calibration = {"good_peaks": {"smart_197_raw:level": peaks}}
    level = channel("smart_197_raw", transform="level", window=1)
    found = sentences([level], calibration=calibration, smart_197_raw=[count])
    assert found == [f"{count} pending sectors{comparison}"]


def test_a_counter_with_no_plain_name_goes_by_its_own():
    level = channel("glist", transform="level", window=1)
    assert sentences([level], glist=[3]) == ["glist stands at 3"]
