import numpy as np
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.calibration.measurements import failing_percent, risk_bands
from ranksum.evaluation.bands import BAND_COUNT, Exposure, bands_of, exposure_of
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
    assert risk_bands(exposure_with([1000, 0, 0, 0, 0, 9], [0, 0, 0, 0, 0, 9]), 30) == []


def test_the_risks_hold_on_other_real_drives(fleet_2018):
    fleet = condense(ranksum.read_fleet(fleet_2018, attributes=["5", "187", "197"]), 5)
    is_first_half = np.arange(fleet.drive_count) % 2 == 0
    profile = ranksum.calibrate(fleet.select(is_first_half), 0.2, method="rarity")
    others = exposure_of(profile, fleet.select(~is_first_half), 30)
    for number, band in enumerate(profile.calibration["risk"][:4]):
        seen = failing_percent(others, range(number, number + 1))
        assert band["percent"] / 2 < seen < band["percent"] * 2
