from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranksum import Channel, rank_sum, scan
from ranksum.core.ranks import scan_channel, sorted_half_ranks
from tests import oracle

# Hughes et al. 2002, Table II.
REFERENCE = [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 4]
WARNING = [1, 2, 2, 3, 5, 7]

samples = st.integers(0, 4) | st.integers(0, 2**32 + 5) | st.sampled_from([2**31, 2**32, 2**70])


def test_the_papers_example():
    assert rank_sum(WARNING, REFERENCE) == 79.0
    assert scan(WARNING, REFERENCE, window=6)[-1] == 158


def test_zeros_are_dropped_unless_kept():
    assert rank_sum([0, 0, 0, 0, 1], [0] * 50) == 1
    # Four zeros share the mean of the ranks 1 to 54, and the 1 has rank 55.
    assert rank_sum([0, 0, 0, 0, 1], [0] * 50, ignore_zeros=False) == 4 * 27.5 + 55


def test_the_largest_pool_fits():
    assert rank_sum([7] * 250, []) == 250 * 251 / 2
    assert scan([9] * 300, [1] * 125, window=125)[-1] == 2 * sum(range(126, 251))


@given(st.lists(samples, max_size=250))
def test_sort_and_ranks_match_the_oracle(values):
    ordered = sorted(min(value, oracle.SAMPLE_MAX) for value in values)
    assert sorted_half_ranks(values) == (ordered, oracle.half_ranks_of(ordered))


@given(
    st.lists(samples, max_size=30), st.lists(samples, max_size=60), st.integers(1, 9), st.booleans()
)
def test_both_paths_match_the_oracle(values, reference, window, ignore_zeros):
    expected = oracle.scan(values, reference, window, ignore_zeros)
    assert scan(values, reference, window, ignore_zeros).tolist() == expected
    by_sorting = [
        2 * rank_sum(values[: end + 1][-window:], reference, ignore_zeros)
        for end in range(len(values))
    ]
    assert by_sorting == expected


@pytest.mark.parametrize("ignore_zeros", [True, False])
@pytest.mark.parametrize("window", [1, 2, 3])
def test_every_small_case(window, ignore_zeros):
    for size in range(5):
        for reference in combinations_with_replacement(range(4), size):
            for warning in product(range(4), repeat=window):
                expected = oracle.half_rank_sum(warning, reference, ignore_zeros)
                assert 2 * rank_sum(warning, reference, ignore_zeros) == expected
                assert scan([3, *warning], reference, window, ignore_zeros)[-1] == expected


@pytest.mark.parametrize(
    "dtype", [*np.typecodes["AllInteger"], ">i4", ">u8", "f2", "f4", "f8", "O"]
)
def test_any_type_and_stride_gives_one_answer(dtype):
    warning = np.repeat(np.array(WARNING, dtype), 3)[::3]
    reference = np.array(REFERENCE, dtype)[::-1]
    reference.flags.writeable = False
    assert rank_sum(warning, reference) == 79
    assert scan(warning, reference).tolist() == oracle.scan(WARNING, REFERENCE)


def test_large_samples_saturate():
    assert rank_sum([2**32], [5]) == 2
    assert rank_sum(np.array([2**63], np.uint64), [2**32 - 1]) == 1.5


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, -2], r"\[1\] is -2, a negative"),
        ([2**70, -2], r"\[1\] is -2, a negative"),
        ([1, 2.5], r"\[1\] is 2.5, a fractional"),
        ([float("nan")], r"\[0\] is NaN"),
        ([float("inf")], r"\[0\] is inf"),
        ([1, None], r"\[1\] is None, not a number"),
        ([1, "2"], r"\[1\] is '2', not a number"),
        ([1, [2, 3]], r"\[1\] is \[2, 3\], not a number"),
        ([[1, 2]], " must be a one-dimensional"),
        (3, " must be a one-dimensional"),
        (np.ma.array([1, 2], mask=[0, 1]), " has masked"),
    ],
)
def test_bad_values_are_refused_by_name(values, message):
    with pytest.raises(ValueError, match="warning" + message):
        rank_sum(values, [1])
    with pytest.raises(ValueError, match="reference" + message):
        scan([1], values)
    with pytest.raises(ValueError, match="values" + message):
        scan(values, [1])


def test_bad_sizes_are_refused():
    with pytest.raises(ValueError, match="251 samples together, and the most is 250"):
        rank_sum([1], [0] * 250)
    with pytest.raises(ValueError, match="251 samples together"):
        scan([1], [1] * 246)
    with pytest.raises(ValueError, match="window is 0"):
        scan([1], [1], window=0)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["u1", "i2", "u4", "i8"])
@pytest.mark.parametrize("top", [14, 15, 4094, 4095, 2**32 - 1])
@pytest.mark.parametrize("ignore_zeros", [True, False])
def test_the_vector_and_portable_scans_match_the_oracle(dtype, top, ignore_zeros):
    rng = np.random.default_rng(top)
    most = np.iinfo(dtype).max
    reference = [0, *rng.integers(0, top, 20).tolist(), top, top]
    # Stretches longer than a block, so that each way of scoring one is taken.
    tied = np.array([min(value, most) for value in reference], dtype)
    stretches = [rng.integers(0, high, 530, dtype, endpoint=True) for high in (0, 0, 15, most)]
    values = np.concatenate([rng.choice(tied, 511), *stretches])
    window = int(rng.choice([1, 5, 9, 40]))
    channel = Channel("x", reference, transform="level", window=window, ignore_zeros=ignore_zeros)
    expected = oracle.scan(values.tolist(), reference, window, ignore_zeros)
    assert scan_channel(channel, values).tolist() == expected
    assert scan_channel(channel, values, portable=True).tolist() == expected


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8"])
def test_a_negative_sample_far_into_a_scan_is_named(dtype):
    values = np.zeros(2000, dtype)
    values[1999] = -1
    with pytest.raises(ValueError, match=r"values\[1999\] is -1, a negative"):
        scan(values, [1])
