"""Rank sums of plain arrays, by the sorting path and by the streaming path."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ranksum.core.arguments import as_samples, check_pool
from ranksum.core.config import channel_fields
from ranksum.core.constants import DEFAULT_WINDOW, DROP_ZEROS, KEEP_ZEROS, POOL_MAX
from ranksum.core.detector import Channel
from ranksum.core.native import check_status, ffi, lib, new_channels


class RankedValues(NamedTuple):
    values: list[int]  # ascending
    half_ranks: list[int]


def rank_sum(warning: ArrayLike, reference: ArrayLike, ignore_zeros: bool = True) -> float:
    """Return R, the sum of the ranks of `warning` once it is pooled with `reference`.

    Tied values share the mean of their ranks. The sets hold at most 250 samples together, and
    a sample saturates at 2**32 - 1.

    Args:
        warning: The samples under test, as whole counts from 0, in any order.
        reference: Samples from good drives, in the same unit.
        ignore_zeros: Whether samples of 0 are left out of the ranking, in both sets.

    Returns:
        R in ranks, a multiple of 0.5. A profile's limit is in half-ranks, which are 2R.

    Raises:
        ValueError: A value is no count, or there are too many. The message says which.

    >>> rank_sum([1, 2, 2, 3, 5, 7], [1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 4])
    79.0
    """
    warning_set = as_samples(warning, "warning")
    reference_set = as_samples(reference, "reference")
    check_pool(len(warning_set), len(reference_set), "warning")
    half_ranks = ffi.new("uint16_t *")
    status = lib.ranksum_rank_sum(
        ffi.from_buffer("uint32_t[]", warning_set),
        len(warning_set),
        ffi.from_buffer("uint32_t[]", reference_set),
        len(reference_set),
        DROP_ZEROS if ignore_zeros else KEEP_ZEROS,
        ffi.new("uint32_t[]", POOL_MAX),
        half_ranks,
    )
    check_status(status)
    return float(half_ranks[0] / 2)


def scan(
    values: ArrayLike,
    reference: ArrayLike,
    window: int = DEFAULT_WINDOW,
    ignore_zeros: bool = True,
) -> NDArray[np.int32]:
    """Return the half-ranks (2R) of the latest `window` samples, at every position of `values`.

    Args:
        values: One drive's samples, oldest first, as whole counts from 0. They are ranked as
            they are, so give a cumulative counter's increments.
        reference: Samples from good drives, in the same unit. With the window they may number 250.
        window: How many samples are ranked at a time. The first windows hold only those so far.
        ignore_zeros: Whether samples of 0 are left out of the ranking, in both sets.

    Returns:
        An array as long as `values`, in half-ranks.

    Raises:
        ValueError: A value is no count, or a size is out of range. The message says which.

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


def scan_channel(channel: Channel, values: ArrayLike, portable: bool = False) -> NDArray[np.int32]:
    """Return the half-ranks of the channel's window at every position of `values`.

    `portable` turns off the processor-specific code.
    """
    samples = np.require(_as_integers(values), requirements=["C", "ALIGNED"])
    # Signed and wider than the core's 16 bits, so that a caller's arithmetic cannot overflow.
    half_ranks = np.empty(len(samples), np.int32)
    structs = new_channels([channel_fields(channel)])
    status = lib.ranksum_batch_scan(
        structs.pointer,
        ffi.from_buffer(samples),
        samples.itemsize,
        samples.dtype.kind == "i",
        len(samples),
        portable,
        ffi.from_buffer("int32_t[]", half_ranks),
    )
    if status == lib.RANKSUM_BAD_READING:
        as_samples(values, "values")  # raises an error that names the negative value
    check_status(status)
    return half_ranks


def sorted_half_ranks(values: ArrayLike) -> RankedValues:
    """Return `values` in ascending order, with the half-rank of each."""
    samples = as_samples(values, "values").copy()
    in_place = ffi.from_buffer("uint32_t[]", samples)
    half_ranks = ffi.new("uint16_t[]", len(samples))
    check_status(lib.ranksum_sort(in_place, len(samples)))
    check_status(lib.ranksum_rank(in_place, len(samples), half_ranks))
    return RankedValues(samples.tolist(), list(half_ranks))


def _as_integers(values: ArrayLike) -> NDArray[np.integer[Any]]:
    """Return an integer array as it is, since the kernel checks it. Convert anything else."""
    if type(values) is np.ndarray:
        is_plain = values.ndim == 1 and values.dtype.kind in "iu" and values.dtype.isnative
        if is_plain:
            return values
    return as_samples(values, "values")
