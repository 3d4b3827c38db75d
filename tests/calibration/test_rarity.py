from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ranksum
from ranksum import InputError
from ranksum.calibration.rarity import rarity_reference
from tests.fleets import bursty_fleet, fleet_of

FLEET = bursty_fleet(4000, failed=80)
GOOD = FLEET.select(~FLEET.failed)


def rarity(fleet=FLEET, far=0.5, **flags):
    return ranksum.calibrate(fleet, far, method="rarity", **{"folds": 0} | flags)


def score(reference, sample):
    return ranksum.scan([sample], reference, window=1)[0]


def with_noise(fleet, name):
    """A counter that is large on every drive, and says nothing."""
    sizes = np.random.default_rng(1).lognormal(3, 2, fleet.drive_count).astype(int)
    noise = fleet.per_reading(sizes) * (1 + fleet.time // fleet.interval)
    return replace(fleet, columns=fleet.columns.with_columns(pl.Series(name, noise)))


def detected(profile):
    return profile.calibration["in_sample"]["detected"]


@given(st.lists(st.integers(-1, 60_000), min_size=1))
def test_a_count_beyond_every_good_drive_outranks_them_all(peaks):
    reference = rarity_reference(np.array(peaks), 50)
    assert len(reference) == 50 and reference == sorted(reference) and reference[0] >= 1
    top = max(*peaks, 0)
    assert score(reference, 100 * top + 100) > score(reference, top)


def test_the_same_count_ranks_higher_where_it_is_rarer():
    rare = rarity_reference(np.r_[np.zeros(9990), np.arange(10) * 100], 50)
    common = rarity_reference(np.r_[np.zeros(9000), np.arange(1000)], 50)
    assert score(rare, 500) > 1.5 * score(common, 500)


def test_a_count_at_which_many_good_drives_are_stuck_is_not_rare():
    stuck = rarity_reference(np.r_[np.zeros(2900), np.full(100, 65_528)], 50)
    alone = rarity_reference(np.r_[np.zeros(2999), 65_528], 50)
    assert score(stuck, 65_528) < score(alone, 65_528) * 3 / 4


def test_it_needs_no_failures_and_they_change_nothing():
    with_failures, without = rarity(), rarity(GOOD)
    assert (with_failures.channels, with_failures.limit) == (without.channels, without.limit)
    forms = [(c.transform, c.window, c.weight) for c in without.channels]
    assert forms == [("level", 1, 16), ("increment", 5, 1)] * 3


def test_one_reading_a_drive_is_enough():
    snapshot = FLEET.keep(FLEET.time_left == 0)
    profile = rarity(snapshot)
    assert {channel.transform for channel in profile.channels} == {"level"}
    assert detected(profile) > 70


def test_a_named_transform_is_the_only_one_ranked():
    profile = rarity(attributes=["5:increment"], window=7)
    assert [(c.transform, c.window) for c in profile.channels] == [
        ("increment", 1),
        ("increment", 7),
    ]


def test_time_outs_must_go_with_another_counter_to_count(caplog):
    assert rarity(with_noise(FLEET, "smart_188_raw")).channels == rarity().channels
    assert "Left out smart_188_raw" in caplog.text
    telling = replace(FLEET, columns=FLEET.columns.rename({"smart_187_raw": "smart_188_raw"}))
    assert "smart_188_raw" in rarity(telling).attributes
    alone = replace(telling, columns=telling.columns.select("smart_188_raw"))
    assert rarity(alone).attributes == ("smart_188_raw",)


@pytest.mark.parametrize("named", [(), ("5", "187", "197", "198")])
def test_any_counter_that_is_noise_costs_little(named, caplog):
    noisy = rarity(with_noise(FLEET, "smart_198_raw"), attributes=named)
    assert [c.weight for c in noisy.channels if c.attribute == "smart_198_raw"] == [4]
    assert "smart_198_raw is given less weight" in caplog.text
    assert detected(noisy) >= detected(rarity()) - 2


def test_a_near_copy_is_left_out():
    twin = replace(
        FLEET, columns=FLEET.columns.with_columns(smart_198_raw=pl.col("smart_197_raw") * 2)
    )
    assert "smart_198_raw" not in rarity(twin).attributes


def test_a_fleet_whose_good_drives_are_all_silent():
    counts = np.zeros((300, 3), int)
    counts[:5, 2] = 8
    profile = rarity(fleet_of(failed=range(5), smart_197_raw=counts), far=0)
    assert (profile.limit, detected(profile)) == (0, 5)


@pytest.mark.parametrize(
    ("flags", "flag"),
    [
        ({"reference": "paper"}, "--reference"),
        ({"ignore_zeros": False}, "--keep-zeros"),
        ({"limit_from": "exact"}, "--limit-from"),
    ],
)
def test_flags_of_other_methods_are_refused(flags, flag):
    with pytest.raises(InputError, match=f"leave out {flag}"):
        rarity(**flags)
