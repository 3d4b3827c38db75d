"""Claims of "ahead" and "behind", on scores whose right answer is known."""

import numpy as np
import pytest

from ranksum.calibration.target import Target
from ranksum.comparison.protocol import FoldResult, MethodRecord
from ranksum.comparison.significance import holm, significance_by_method
from ranksum.evaluation.outcomes import judge
from tests.fleets import fleet_of

GOOD = list(range(100))
TARGET = Target(5)  # five of GOOD, so the limit is 94


def fold(failed, good=GOOD, limit=94, impassable=False):
    peaks = np.array([*failed, *good], float)
    fleet = fleet_of(failed=range(len(failed)), smart_5_raw=np.zeros((len(peaks), 1), int))
    outcomes = judge(fleet, peaks > limit, 30)
    empty = np.zeros(0, int)
    return FoldResult(outcomes, limit, peaks, empty, empty, empty, [], 0, impassable, False)


def detecting(count, **others):
    return fold([200] * count + [0] * (20 - count), **others)


def repeat(**folds):
    return {name: MethodRecord(own) for name, own in folds.items()}


def test_a_looser_limit_gains_nothing():
    failed = range(80, 100)
    records = repeat(threshold=[fold(failed, limit=79)], mine=[fold(failed, limit=97)])
    [test] = significance_by_method([records], TARGET)["mine"]["tests"]
    assert (test["false_alarms"], test["detected"], test["threshold_detected"]) == (5, 5, 5)
    assert test["p_value"] == 1


def test_each_fold_keeps_its_own_scale():
    shifted = fold([1200] * 3 + [1000] * 17, good=range(1000, 1100))
    records = repeat(threshold=[detecting(3)] * 2, mine=[detecting(3), shifted])
    [test] = significance_by_method([records], TARGET)["mine"]["tests"]
    assert (test["false_alarms"], test["gained"], test["lost"]) == (10, 0, 0)


def test_ties_hold_both_methods_to_the_same_count():
    tied = fold([0] * 20, good=[9, 8] + [7] * 10 + [0] * 88)
    records = repeat(threshold=[fold(range(80, 100))], mine=[tied])
    [test] = significance_by_method([records], TARGET)["mine"]["tests"]
    assert (test["false_alarms"], test["threshold_detected"]) == (2, 2)


def test_a_rival_that_saturates_is_not_held_to_a_limit_that_nothing_passes():
    saturating = fold([9] * 20, good=[9] * 7 + [0] * 93, limit=0)
    result = significance_by_method([repeat(threshold=[saturating], mine=[detecting(20)])], TARGET)[
        "mine"
    ]
    [test] = result["tests"]
    assert (test["false_alarms"], test["threshold_detected"]) == (7, 20)
    assert result["standing"] == "unclear"


def test_folds_too_small_for_an_alarm_each_share_the_target():
    records = repeat(threshold=[detecting(3)] * 5, mine=[detecting(3)] * 5)
    [test] = significance_by_method([records], Target(0.4))["mine"]["tests"]
    assert test["false_alarms"] == 2


def test_holm():
    # By hand: 4 x 0.005, 3 x 0.01, 2 x 0.03, and 0.04 raised to the one before.
    adjusted = holm({"a": 0.01, "b": 0.04, "c": 0.03, "d": 0.005})
    assert adjusted == {"a": 0.03, "b": 0.06, "c": 0.06, "d": 0.02}


def test_more_methods_need_more_evidence():
    # Six gained and none lost is p = 2 / 64.
    pair = {"threshold": [detecting(4)], "mine": [detecting(10)]}
    assert significance_by_method([repeat(**pair)], TARGET)["mine"]["standing"] == "ahead"
    among_more = significance_by_method([repeat(**pair, other=[detecting(4)])], TARGET)["mine"]
    assert among_more["standing"] == "unclear"
    assert among_more["tests"][0]["adjusted_p_value"] == 4 / 64


@pytest.mark.parametrize(
    ("counts", "standing"),
    [((20, 19), "ahead"), ((0, 1), "behind"), ((20, 11), "unclear"), ((20, 0), "unclear")],
)
def test_a_claim_holds_on_every_repeat(counts, standing):
    repeats = [repeat(threshold=[detecting(10)], mine=[detecting(count)]) for count in counts]
    assert significance_by_method(repeats, TARGET)["mine"]["standing"] == standing


def test_a_fold_whose_limit_is_never_passed_is_left_out():
    mine = [detecting(10), detecting(0, impassable=True)]
    [test] = significance_by_method([repeat(threshold=[detecting(10)] * 2, mine=mine)], TARGET)[
        "mine"
    ]["tests"]
    assert (test["failed_drives"], test["lost"]) == (20, 0)
