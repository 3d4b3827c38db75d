import gc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranksum import Channel, Monitor, Profile
from ranksum.core.batch import fleet_statistic
from tests import oracle
from tests.strategies import histories, profiles


def statistics(readings, **settings):
    monitor = Monitor(Profile([Channel("a", [1, 2, 4], **settings)], limit=1000))
    seen = []
    for reading in readings:
        monitor.update([reading])
        seen.append(monitor.statistic)
    return seen


@given(profiles(), st.lists(histories, min_size=1, max_size=3))
def test_monitor_batch_kernel_and_oracle_agree(profile, drives):
    expected = []
    for history in drives:
        monitor = Monitor(profile)
        truth = oracle.Monitor(profile)
        for readings in history:
            assert monitor.update(readings) == truth.update(readings)
            assert monitor.contributions == truth.contributions
            assert monitor.statistic == sum(truth.contributions)
            expected.append(truth.contributions)
    starts = np.cumsum([0, *map(len, drives)])
    for number, channel in enumerate(profile.channels):
        column = [readings[channel.attribute] for history in drives for readings in history]
        readings = np.array([-1 if value is None else value for value in column])
        scanned = fleet_statistic([channel], [readings], starts).tolist()
        assert scanned == [row[number] for row in expected]


def test_each_transform():
    # Alone among 1, 2 and 4, a sample of 2 has rank 2.5, 3 has rank 3 and 5 has rank 4.
    readings = [3, 5, 5, 3]
    assert statistics(readings, window=1, transform="increment") == [0, 5, 0, 0]
    assert statistics(readings, window=1, transform="level") == [6, 8, 8, 6]
    assert statistics(readings, window=1, transform="growing") == [0, 8, 0, 0]


def test_a_missing_reading_changes_nothing():
    assert statistics([3, 5, None, None, 8], window=1) == [0, 5, 5, 5, 6]


def test_growth_past_32_bits_saturates():
    assert statistics([0, 2**32], window=1) == [0, 8]


def test_the_warning_latches_strictly_above_the_limit_until_cleared():
    monitor = Monitor(Profile([Channel("a", [1, 2, 4], window=1, transform="level")], limit=6))
    assert [monitor.update({"a": value}) for value in (3, 5, 0)] == [False, True, True]
    monitor.clear()
    assert not monitor.warning
    assert not monitor.update(np.array([3], np.uint8))


def test_a_monitor_keeps_its_reference_alive():
    def watching(reference):
        return Monitor(Profile([Channel("a", reference, window=1, transform="level")], limit=6))

    monitor = watching([1, 2, 4])
    gc.collect()
    # Had its reference been freed, these would take that memory over.
    others = [watching([7, 8, 9]) for _ in range(100)]
    monitor.update([5])
    others[0].update([5])
    assert (monitor.statistic, others[0].statistic) == (8, 2)


def test_a_profiles_path_is_not_a_profile():
    with pytest.raises(TypeError, match="profile is a str; pass a Profile"):
        Monitor("profile.json")


def test_thirty_attributes_tell_their_contributions():
    monitor = Monitor(Profile([Channel(f"a{i}", [1], weight=i) for i in range(30)], limit=0))
    monitor.update([0] * 30)
    monitor.update({"a7": 9, "a29": 1, "other": 4})
    assert {i: part for i, part in enumerate(monitor.contributions) if part} == {7: 28, 29: 87}


@pytest.mark.parametrize(
    ("readings", "message"),
    [
        ([-1], "a is -1, a negative"),
        ([0.5], "a is 0.5, a fractional"),
        ({"a": float("inf")}, "a is inf"),
        ([2**48], "a is 281474976710656; it must be from 0"),
        ([1, 2], "one value for each of: a"),
        (5, "one value for each of: a"),
        ({"typo": 1}, "none of the profile's attributes"),
    ],
)
def test_bad_readings_are_refused_by_name(readings, message):
    with pytest.raises(ValueError, match=message):
        Monitor(Profile([Channel("a", [1])], limit=0)).update(readings)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Channel("", [1]), "it must be a name"),
        (lambda: Channel("a", [1], weight=256), "weight is 256"),
        (lambda: Channel("a", [1], transform="delta"), "use increment, level, growing"),
        (lambda: Profile([], limit=0), "0 channels"),
        (lambda: Profile([Channel("a", [1])]), "either one limit"),
        (lambda: Profile([Channel("a", [1], limit=3)], limit=3), "either one limit"),
        (lambda: Profile([Channel("a", [1])], limit=2**32), "limit is 4294967296"),
    ],
)
def test_bad_detectors_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()
