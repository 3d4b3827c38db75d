"""Rank sums of plain arrays, by the sorting path and by the streaming path."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ranksum.core.arguments import as_samples, check_pool
from ranksum.core.config import channel_fields, new_channels
from ranksum.core.constants import DEFAULT_WINDOW, POOL_MAX
from ranksum.core.detector import Channel
from ranksum.core.native import check, ffi, lib, zeros_setting


def rank_sum(warning: ArrayLike, reference: ArrayLike, ignore_zeros: bool = True) -> float:
    """R, the sum of the ranks of `warning` once pooled with `reference`.

    Tied values share the mean of their ranks. The sets hold at most 250 samples together, and
    a sample saturates at 2**32 - 1.

    >>> rank_sum([1, 2, 2, 3, 5, 7], [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 4])
    79.0
    """
    window, fixed = as_samples(warning, "warning"), as_samples(reference, "reference")
    check_pool(len(window), len(fixed), "warning")
    result = ffi.new("uint16_t *")
    pool = ffi.new("uint32_t[]", POOL_MAX)
    zeros = zeros_setting(ignore_zeros)
    check(lib.ranksum_rank_sum(*_array(window), *_array(fixed), zeros, pool, result))
    return float(result[0] / 2)


def scan(
    values: ArrayLike,
    reference: ArrayLike,
    window: int = DEFAULT_WINDOW,
    ignore_zeros: bool = True,
) -> NDArray[np.int32]:
    """The half-ranks (2R) of the latest `window` samples, at every position of `values`.

    `values` are samples, not cumulative counters. The first windows hold only the samples so far.

    >>> scan([0, 3, 0, 9], [1, 2, 4], window=2).tolist()
    [0, 6, 6, 8]
    """
    channel = Channel(
        "values",
        as_samples(reference, "reference").tolist(),
        transform="level",
        window=window,
        ignore_zeros=ignore_zeros,
    )
    return scan_channel(channel, values)


def scan_channel(channel: Channel, values: Any, portable: bool = False) -> NDArray[np.int32]:
    """`portable` keeps to the code that runs on any processor."""
    # The kernel reads integers where they lie, and checks them as it goes.
    direct = type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iu"
    samples = values if direct and values.dtype.isnative else as_samples(values, "values")
    samples = np.require(samples, requirements=["C", "ALIGNED"])
    # Signed and wider than the core's 16 bits, so that a caller's sums and differences hold.
    half_ranks = np.empty(len(samples), np.int32)
    owned: list[Any] = []
    status = lib.ranksum_batch_scan(
        new_channels([channel_fields(channel)], owned),
        ffi.from_buffer(samples),
        samples.itemsize,
        samples.dtype.kind == "i",
        len(samples),
        portable,
        ffi.from_buffer("int32_t[]", half_ranks),
    )
    if status == lib.RANKSUM_BAD_READING:
        as_samples(values, "values")  # names the negative one
    check(status)
    return half_ranks


def sorted_half_ranks(values: ArrayLike) -> tuple[list[int], list[int]]:
    """`values` in ascending order, and the half-rank of each."""
    samples = as_samples(values, "values").copy()
    half_ranks = ffi.new("uint16_t[]", len(samples))
    check(lib.ranksum_sort(*_array(samples)))
    check(lib.ranksum_rank(*_array(samples), half_ranks))
    return samples.tolist(), list(half_ranks)


def _array(samples: NDArray[np.uint32]) -> tuple[Any, int]:
    return ffi.from_buffer("uint32_t[]", samples), len(samples)
