"""`evaluate(...).drives` and `score`, against monitors that are fed the same readings."""

from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest

import ranksum
from ranksum import Channel, Monitor, Profile
from ranksum.evaluation.rates import Evaluation
from tests.fleets import bursty_fleet, fleet_of

# A level of 1 scores 2 half-ranks, 3 scores 4, and 9 scores 6.
LEVEL = Profile([Channel("smart_5_raw", [2, 4], transform="level", window=1)], limit=4)
CHANNELS = [Channel(f"smart_{number}_raw", [5, 20, 60]) for number in (5, 197)]
SUMMED = Profile(CHANNELS, limit=30)
ORED = Profile([replace(channel, limit=20) for channel in CHANNELS])


def test_each_outcome():
    levels = [[0, 9, 9, 9], [9, 0, 3, 1], [0, 9, 0, 0], [0, 1, 0, 0]]
    fleet = fleet_of(failed=[0, 1], smart_5_raw=levels)
    assert ranksum.evaluate(LEVEL, fleet, horizon=2).drives.to_dict(as_series=False) == {
        "serial": ["D00000", "D00001", "D00002", "D00003"],
        "model": ["M"] * 4,
        "outcome": ["detected", "missed", "false_alarm", "quiet"],
        "first_warning": [date(1970, 1, 2), None, date(1970, 1, 2), None],
        "days_ahead": [2, None, None, None],
        "peak": [6, 4, 6, 2],
    }


def test_a_warning_keeps_its_time_of_day():
    fleet = fleet_of(interval=3600, smart_5_raw=[[0, 9]])
    hourly = replace(LEVEL, interval=3600)
    assert ranksum.evaluate(hourly, fleet).drives["first_warning"][0] == datetime(1970, 1, 1, 1)
    assert ranksum.evaluate(hourly, replace(fleet, dated=False)).drives["first_warning"][0] == 3600


@pytest.mark.parametrize("profile", [SUMMED, ORED, replace(SUMMED, interval=2 * 86400)])
def test_the_rows_add_up_to_the_totals(profile):
    fleet = replace(bursty_fleet(300, failed=20), failed=np.arange(300) < 30)
    result = ranksum.evaluate(profile, fleet, horizon=3)
    assert dict(result.drives["outcome"].value_counts().iter_rows()) == {
        "detected": result.detected,
        "missed": 30 - result.detected,
        "false_alarm": result.false_alarms,
        "quiet": 270 - result.false_alarms,
    }
    assert (result.drives["days_ahead"] >= 1).sum() == result.detected_day_ahead
    if not profile.is_ored:
        assert (result.drives["peak"] > 30).sum() == result.detected + result.false_alarms


def test_the_result_is_still_an_evaluation():
    result = ranksum.evaluate(SUMMED, bursty_fleet(50, failed=5))
    plain = Evaluation(**{name: getattr(result, name) for name in result.to_dict()})
    assert plain == result == plain
    assert result != replace(plain, detected=-1)


@pytest.mark.parametrize("profile", [SUMMED, ORED])
def test_a_score_is_the_monitors_statistic(profile):
    fleet = bursty_fleet(3, failed=3)
    expected = []
    for drive in range(3):
        monitor = Monitor(profile)
        for readings in fleet.one_drive(drive).columns.iter_rows(named=True):
            monitor.update(readings)
            expected.append(monitor.statistic)
    assert ranksum.score(profile, fleet).tolist() == expected


def test_a_reading_that_is_thinned_away_leaves_the_score_as_it_was():
    fleet = fleet_of(interval=43200, smart_5_raw=[[9, 1, 9, 3, 9], [9, 3, 0, 0]])
    assert ranksum.score(LEVEL, fleet).tolist() == [0, 2, 2, 4, 6, 0, 4, 4, 0]


def test_the_arguments_in_the_wrong_order():
    with pytest.raises(TypeError, match="profile is a Fleet"):
        ranksum.score(fleet_of(smart_5_raw=np.zeros((1, 1), int)), LEVEL)
