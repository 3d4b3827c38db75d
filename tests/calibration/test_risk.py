from dataclasses import replace

import numpy as np
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.calibration.risk import failing_percent, risk_bands, risk_by_growth
from ranksum.evaluation.bands import BAND_COUNT, Exposure, bands_of, exposure_of, join_exposures
from ranksum.fleet.condense import condense
from tests.fleets import bursty_fleet, fleet_of

# A count of 1 scores 2 half-ranks, and each step up 2 more.
STEPS = Channel("smart_5_raw", [2, 4, 6, 8, 10, 12, 14], transform="level", window=1)
PROFILE = Profile([STEPS], 6)


def test_bands_go_by_thirds_of_the_limit():
    fleet = fleet_of(smart_5_raw=[[0, 1, 3, 5, 7, 11, 13]])
    assert bands_of(PROFILE, fleet).tolist() == [0, 1, 2, 3, 4, 4, 5]


def test_days_before_a_failure_and_days_whose_outcome_was_not_seen():
    counts = [0] * 6 + [1] * 5
    exposure = exposure_of(PROFILE, fleet_of(failed=[0], smart_5_raw=[counts, counts]), 4)
    assert exposure.before_failure[:, :2].tolist() == [[0, 4], [0, 0]]
    # The good drive's last 4 days were followed for half the horizon on average.
    assert exposure.at_risk[:, :2].tolist() == [[6, 4], [6, 2]]


def test_condensing_changes_no_exposure():
    fleet = bursty_fleet(300, failed=20)
    whole = exposure_of(PROFILE, fleet, 10)
    assert np.array_equal(whole.at_risk, exposure_of(PROFILE, condense(fleet, 5), 10).at_risk)


def days_by_class(exposure):
    return [(own.at_risk.sum(), own.before_failure.sum()) for own in exposure.by_growth]


def test_a_drive_passes_from_class_to_class():
    # It passes the limit on day 2, grows again on day 10, and fails on day 50.
    fleet = fleet_of(failed=[0], smart_5_raw=[[0] * 2 + [7] * 8 + [8] * 41])
    # Just warned on days 2-5, growing on 10-13, recent on 6-9 and 14-40, still on the rest.
    assert days_by_class(exposure_of(PROFILE, fleet, 30)) == [(4, 0), (4, 0), (31, 21), (12, 10)]


def test_a_drive_that_arrives_over_the_limit_is_not_just_warned():
    fleet = fleet_of(failed=[0], smart_5_raw=[[7, 7, 8]])
    assert days_by_class(exposure_of(PROFILE, fleet, 30)) == [(0, 0), (1, 1), (0, 0), (2, 2)]


@pytest.mark.parametrize("interval", [3600, 86400, 7 * 86400])
def test_a_condensed_row_passes_from_class_to_class(interval):
    counts = [[0] * day + [7] * 100 + [9] * (900 - day) for day in range(1, 900, 50)]
    fleet = fleet_of(failed=[3], interval=interval, smart_5_raw=counts)
    whole = exposure_of(PROFILE, fleet, 10).by_growth
    condensed = exposure_of(PROFILE, condense(fleet, 1), 10).by_growth
    assert all(own.at_risk[-1].any() for own in whole)
    for own, other in zip(whole, condensed, strict=True):
        assert np.array_equal(own.at_risk, other.at_risk)


def exposure_with(drives_by_band, failures_by_band):
    """Each drive spends 30 days in one band."""
    at_risk = 30.0 * np.repeat(np.eye(BAND_COUNT), drives_by_band, axis=0)
    failed = np.concatenate(
        [np.arange(n) < k for n, k in zip(drives_by_band, failures_by_band, strict=True)]
    )
    return Exposure(at_risk, at_risk * failed[:, None])


def test_bands_are_joined_until_risk_rises_with_the_score():
    bands = risk_bands(exposure_with([1000, 100, 100, 0, 10, 0], [1, 6, 2, 0, 5, 0]), 30)
    assert [band["percent"] for band in bands] == [0.1, 4, 4, 50, 50, 50]
    assert [band["watch"] for band in bands] == [False] + [True] * 5
    # Clopper-Pearson for 5 of 10, from scipy.stats.binomtest.
    assert bands[5]["low_percent"] == pytest.approx(18.709, abs=0.001)
    assert bands[5]["high_percent"] == pytest.approx(81.291, abs=0.001)


def test_too_few_failures_give_no_figures():
    exposure = exposure_with([1000, 0, 0, 0, 0, 9], [0, 0, 0, 0, 0, 9])
    assert risk_bands(exposure, 30) == []
    assert risk_by_growth(exposure, 30) == {}


def test_thin_cells_are_joined_on_their_side_of_the_limit_or_get_no_figure():
    classes = (
        exposure_with([0, 0, 0, 0, 1, 1], [0, 0, 0, 0, 1, 1]),
        exposure_with([0, 20, 20, 10, 6, 4], [0, 2, 2, 1, 3, 3]),
        exposure_with([0, 100, 0, 0, 3, 0], [0, 6, 0, 0, 1, 0]),
        exposure_with([1000, 0, 0, 0, 100, 100], [5, 0, 0, 0, 1, 1]),
    )
    found = risk_by_growth(replace(join_exposures(classes), by_growth=classes), 30)
    assert {name: [own and own["percent"] for own in row] for name, row in found.items()} == {
        "just_warned": [None] * 6,
        "growing": [None, 10, 10, 10, 60, 60],
        "recent": [None, 6, 6, 6, None, None],
        # Two failures are few, but the risk without growth would have given ten.
        "still": [0.5, None, None, None, 1, 1],
    }


def test_the_risks_hold_on_other_real_drives(fleet_2018):
    fleet = condense(ranksum.read_fleet(fleet_2018, attributes=["5", "187", "197"]), 5)
    is_first_half = np.arange(fleet.drive_count) % 2 == 0
    profile = ranksum.calibrate(fleet.select(is_first_half), 0.2, method="rarity")
    others = exposure_of(profile, fleet.select(~is_first_half), 30)
    for number, band in enumerate(profile.calibration["risk"][:4]):
        seen = failing_percent(others, range(number, number + 1))
        assert band["percent"] / 2 < seen < band["percent"] * 2
