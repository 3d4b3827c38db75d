from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, mannwhitneyu

from ranksum import Channel, calibrate
from ranksum.calibration.limits import lowest_limit, shared_limits
from ranksum.calibration.references import paper_reference, tail_reference
from ranksum.calibration.target import Target
from ranksum.calibration.theory import Null, exact_limit, gaussian_limit, permutation_distribution
from tests import oracle
from tests.fleets import fleet_of


@given(st.lists(st.integers(0, 9), min_size=1), st.data())
def test_the_limit_is_the_lowest_that_meets_the_target(scores, data):
    scores, allowed = np.array(scores), data.draw(st.integers(0, len(scores) - 1))
    limit = lowest_limit(scores, allowed)
    assert (scores > limit).sum() <= allowed < (scores > limit - 1).sum()


@given(st.lists(st.lists(st.integers(0, 9), min_size=3, max_size=3), min_size=1), st.data())
def test_ored_limits_meet_one_target_and_none_can_be_lowered(rows, data):
    scores, allowed = np.array(rows), data.draw(st.integers(0, len(rows) - 1))
    limits = np.array(shared_limits(list(scores.T), allowed))
    assert (scores > limits).any(axis=1).sum() <= allowed
    for lower in limits - np.eye(3, dtype=int):
        assert (scores > lower).any(axis=1).sum() > allowed


def test_ored_channels_get_equal_shares():
    small, large = np.arange(100), 1000 * np.arange(100)[::-1]
    assert shared_limits([small, large], 10) == [94, 94_000]


def test_allowances():
    good = fleet_of(x=np.zeros((10_000, 4), int))
    assert Target(0.29).allowance(good) == 29
    assert Target(0).allowance(good) == 0
    assert Target(0.29, "window").allowance(good) == 116
    assert Target(10, "year").allowance(good) == 10  # of 109.5 drive-years
    allowed = Target(0.2, confidence=95).allowance(good)
    assert binom.cdf(allowed, 10_000, 0.002) <= 0.05 < binom.cdf(allowed + 1, 10_000, 0.002)


def test_the_tail_reference_is_quantiles_of_the_bursts():
    assert tail_reference(Counter(range(1, 101)), 5) == [11, 31, 51, 71, 91]
    assert tail_reference(Counter(), 3) == [1, 1, 1]


def test_the_paper_reference_averages_early_samples():
    fleet = fleet_of(x=[[0, 3, 6, 9, 12, 15, 9000]] * 20 + [[5]])
    assert paper_reference(fleet, "x", "increment", 4, 0) == [3] * 4
    halves = fleet_of(x=[[1, 2]])
    assert paper_reference(halves, "x", "level", 1, 0) == [2]


def test_the_gaussian_limit():
    # Mean 140 and variance 1166.67 for each attribute; z is 2.878 at 0.2%.
    null = Null(Channel("x", range(1, 51)))
    assert gaussian_limit([null], 0.002) == int(2 * (140 + 2.87816 * 1166.67**0.5))
    assert gaussian_limit([null] * 3, 0.002) == int(2 * (420 + 2.87816 * 3500**0.5))


def test_one_error_among_55_samples_has_p_of_5_in_55():
    observed = oracle.half_rank_sum([0, 0, 0, 0, 1], [0] * 50, ignore_zeros=False)
    assert permutation_distribution([0] * 54 + [1], 5)[observed:].sum() == pytest.approx(5 / 55)


def test_without_ties_p_is_scipys():
    warning, reference = [4, 9, 12], [1, 2, 3, 5, 6, 7, 8, 10, 11]
    expected = mannwhitneyu(warning, reference, alternative="greater", method="exact").pvalue
    chances = permutation_distribution(warning + reference, 3)
    assert chances[2 * sum(warning) :].sum() == pytest.approx(expected)


def test_the_exact_limit_matches_counting_every_split():
    pool = [0, 0, 1, 1, 2, 5, 0, 2]  # the reference, then its quartiles
    sums = [
        oracle.half_rank_sum([pool[i] for i in pair], np.delete(pool, pair), ignore_zeros=False)
        for pair in combinations(range(8), 2)
    ]
    totals = Counter(first + 3 * second for first in sums for second in sums)
    expected = min(t for t in totals if sum(n for s, n in totals.items() if s > t) <= 0.05 * 28**2)
    nulls = [Null(Channel("x", pool[:6], window=2, weight=w, ignore_zeros=False)) for w in (1, 3)]
    assert exact_limit(nulls, 0.05) == expected


@pytest.mark.parametrize(("source", "least", "most"), [("exact", 4, 5), ("gaussian", 5, 9)])
def test_theory_meets_its_target_where_its_assumptions_hold(source, least, most):
    """Errors are independent, and four samples in five are zeros, which the detector drops."""
    rng = np.random.default_rng(0)
    errors = (rng.random((200, 500)) < 0.2) * rng.integers(1, 10_000, (200, 500))
    fleet = fleet_of(x=errors)
    profile = calibrate(fleet, 5, attributes="x:level", per="window", limit_from=source, folds=0)
    assert least < profile.calibration["in_sample"]["far_percent"] < most + 0.5
