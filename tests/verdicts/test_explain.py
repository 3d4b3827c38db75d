"""The sentences that say why a statistic is high. Each expected number is worked out by hand."""

import pytest

from ranksum import Channel, Profile
from ranksum.durations import DAY, HOUR
from ranksum.verdicts.explain import explain
from tests.fleets import fleet_of


def channel(attribute="smart_5_raw", **options):
    return Channel(attribute, [1, 2, 3], **options)


def sentences(channels, interval=DAY, calibration=None, **readings):
    profile = Profile(channels, 0, calibration=calibration or {})
    history = fleet_of(interval=interval, **{name: [values] for name, values in readings.items()})
    return explain(profile, history)


@pytest.mark.parametrize(
    ("transform", "window", "expected"),
    [
        ("increment", 4, "5 grew by 1,500 on 2 of the last 4 days, with a burst of 1,200"),
        ("increment", 2, "5 grew by 300 on 1 of the last 2 days"),
        ("increment", 1, "5 grew by 300 in a day"),
        ("growing", 4, "5 grew to 1,500"),
        ("level", 1, "5 stands at 1,500"),
        ("level", 4, "5 was up to 1,500 on 3 of the last 4 days"),
    ],
)
def test_each_transform_has_its_own_words(transform, window, expected):
    channels = [channel(transform=transform, window=window)]
    assert sentences(channels, smart_5_raw=[0, 0, 1200, 1200, 1500]) == [expected]


def test_readings_far_apart_are_not_called_days():
    found = sentences([channel(window=1)], interval=7 * DAY, smart_5_raw=[0, 9])
    assert found == ["5 grew by 9 in a reading"]


def test_an_hourly_profile_speaks_of_readings():
    profile = Profile([channel(window=1)], 0, interval=HOUR)
    history = fleet_of(interval=HOUR, smart_5_raw=[[0, 9]])
    assert explain(profile, history) == ["5 grew by 9 in a reading"]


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
        "197 stands at 7",
        "5 grew by 4 on 1 of the last 2 days",
    ]


@pytest.mark.parametrize(
    ("burst", "comparison"),
    [
        (20, ""),
        (21, ", more than 50% of the bursts on good drives"),
        (41, ", more than 99% of the bursts on good drives"),
    ],
)
def test_a_burst_is_set_beside_good_drives_once_it_passes_half(burst, comparison):
    calibration = {"good_percentiles": {"smart_5_raw:increment": [10, 20, 30, 40]}}
    found = sentences([channel(window=1)], calibration=calibration, smart_5_raw=[0, burst])
    assert found == [f"5 grew by {burst} in a day{comparison}"]
