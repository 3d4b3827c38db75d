from dataclasses import fields

import numpy as np
import pytest
from scipy.stats import binomtest

from ranksum import Channel, InputError, Profile, evaluate
from ranksum.durations import HOUR
from ranksum.evaluation.rates import Evaluation, rate
from ranksum.evaluation.splits import deal_folds
from ranksum.profiles.record import Figures
from tests.fleets import bursty_fleet, fleet_of

ANY_ERROR = Profile([Channel("x", [], transform="level", window=1)], limit=0)


def drive(*days_before_end):
    return [int(39 - day in days_before_end) for day in range(40)]


@pytest.mark.parametrize(("count", "trials"), [(0, 10), (31, 15_698), (64, 237), (5, 5)])
def test_intervals_are_clopper_pearson(count, trials):
    expected = binomtest(count, trials).proportion_ci(method="exact")
    assert rate(count, trials)[1] == pytest.approx([100 * expected.low, 100 * expected.high], 1e-5)


def test_a_worked_fleet():
    failed = [drive(31), drive(35, 30, 2), drive(0), drive(1), drive()]
    good = [drive(39, 38), drive(), drive(), [0] * 20]
    result = evaluate(ANY_ERROR, fleet_of(failed=range(5), x=failed + good))
    assert (result.failed_drives, result.detected, result.detected_day_ahead) == (5, 3, 2)
    assert (result.detection_percent, result.day_ahead_percent) == (60, 40)
    assert [result.advance_days[key] for key in ("least", "median", "most")] == [0, 1, 30]
    assert (result.good_drives, result.false_alarms, result.far_percent) == (4, 1, 25)
    assert result.observed_days == 35
    assert result.far_per_year_percent == pytest.approx(100 * 365.25 / 140)
    assert result.far_per_window_percent == pytest.approx(100 * 2 / 140)


def test_the_horizon_can_be_changed():
    assert evaluate(ANY_ERROR, fleet_of(failed=[0], x=[drive(31)]), horizon=31).detected == 1


def test_a_rate_over_no_drives_is_none():
    assert evaluate(ANY_ERROR, fleet_of(x=[drive()])).detection_percent is None
    assert evaluate(ANY_ERROR, fleet_of(failed=[0], x=[drive()])).far_percent is None


def test_finer_data_is_brought_to_the_profiles_interval(caplog):
    twice_a_day = fleet_of(interval=12 * HOUR, x=[[1, 0, 1, 0]])
    assert evaluate(ANY_ERROR, twice_a_day).false_alarms == 0
    assert "12 hours apart" in caplog.text


def test_absent_attributes_are_never_passed_over(caplog):
    profile = Profile([*ANY_ERROR.channels, Channel("y", [1])], limit=0)
    assert evaluate(profile, fleet_of(x=[[1]])).false_alarms == 1
    assert "has no y" in caplog.text
    with pytest.raises(InputError, match="none of the profile's attributes"):
        evaluate(profile, fleet_of(z=[[1]]))


def test_folds_share_out_good_and_failed_drives_evenly():
    fleet = bursty_fleet(103, failed=12)
    fold = deal_folds(fleet.failed, 5, seed=1)
    assert sorted(np.bincount(fold[fleet.failed])) == [2, 2, 2, 3, 3]
    assert sorted(np.bincount(fold[~fleet.failed])) == [18, 18, 18, 18, 19]
    assert (
        fold.tolist()
        == deal_folds(fleet.failed, 5, seed=1).tolist()
        != deal_folds(fleet.failed, 5, 2).tolist()
    )


def test_the_json_keys_are_the_fields():
    result = evaluate(ANY_ERROR, fleet_of(x=[drive(1), drive()]))
    assert list(Figures.__annotations__) == [field.name for field in fields(Evaluation)]
    assert list(result.to_dict()) == list(Figures.__annotations__)
    assert isinstance(result.far_interval, tuple)
    assert result.to_dict()["far_interval"] == list(result.far_interval)
