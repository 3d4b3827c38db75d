"""The batch kernel: channels over a whole fleet, on all cores. cffi releases the GIL for each call.

`readings` holds one drive after another, negative where missing, and drive d runs from
`starts[d]` up to `starts[d + 1]`.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Transform
from ranksum.core.config import channel_fields, new_channels
from ranksum.core.constants import TRANSFORMS
from ranksum.core.detector import Channel
from ranksum.core.native import check, ffi, lib

Readings = NDArray[np.int64]

_READINGS_PER_THREAD = 500_000  # fewer are scanned in the time that a thread takes to start


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def fleet_samples(transform: Transform, readings: Readings, starts: Readings) -> NDArray[np.int64]:
    """The sample that each reading gives, and -1 where it is missing."""
    samples = np.empty(len(readings), np.int64)
    [column], output = _columns([readings], starts), ffi.from_buffer("int64_t[]", samples)

    def run(first: int, bounds: Any, drives: int) -> Any:
        return lib.ranksum_batch_samples(TRANSFORMS[transform], column, bounds, drives, output)

    _spread(run, starts)
    return samples


def fleet_statistic(
    channels: Sequence[Channel], readings: Sequence[Readings], starts: Readings
) -> NDArray[np.uint32]:
    """The sum of the contributions after each reading. Each channel has its own `readings`."""
    owned: list[Any] = []
    fleet = _fleet(channels, readings, starts, owned)
    statistic = np.empty(starts[-1], np.uint32)

    def run(first: int, bounds: Any, drives: int) -> Any:
        return lib.ranksum_batch_statistic(*fleet, bounds, drives, _output(statistic))

    _spread(run, starts)
    return statistic


def fleet_peaks(
    channels: Sequence[Channel], readings: Sequence[Readings], starts: Readings
) -> NDArray[np.uint32]:
    """Each drive's greatest statistic. No more than one drive's are held at a time."""
    owned: list[Any] = []
    fleet = _fleet(channels, readings, starts, owned)
    peaks, longest = np.empty(len(starts) - 1, np.uint32), np.diff(starts).max(initial=0)

    def run(first: int, bounds: Any, drives: int) -> Any:
        scratch = _output(np.empty(longest, np.uint32))
        return lib.ranksum_batch_peaks(*fleet, bounds, drives, scratch, _output(peaks[first:]))

    _spread(run, starts)
    return peaks


def _spread(run: Callable[[int, Any, int], Any], starts: Readings) -> None:
    """Give each thread a run of drives, with about as many readings as the others."""
    bounds = _input(starts)
    threads = min(cores(), 1 + int(starts[-1]) // _READINGS_PER_THREAD)
    cuts = np.searchsorted(starts, np.arange(threads) * starts[-1] // threads).tolist()

    def share(first: int, end: int) -> None:
        check(run(first, bounds + first, end - first))

    if threads == 1:
        share(0, len(starts) - 1)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(share, cuts, [*cuts[1:], len(starts) - 1]))


def _fleet(
    channels: Sequence[Channel], readings: Sequence[Readings], starts: Readings, owned: list[Any]
) -> tuple[Any, int, Any]:
    structs = new_channels(
        [channel_fields(channel) for channel, _ in zip(channels, readings, strict=True)], owned
    )
    owned.append(_columns(readings, starts))
    return structs, len(channels), ffi.new("int64_t *[]", owned[-1])


def _columns(readings: Sequence[Readings], starts: Readings) -> list[Any]:
    ends = {len(column) for column in readings}
    if len(starts) == 0 or starts[0] != 0 or ends - {starts[-1]} or (np.diff(starts) < 0).any():
        raise ValueError("starts must rise from 0 to the number of readings.")
    return [_input(column) for column in readings]


def _input(array: Readings) -> Any:
    return ffi.from_buffer("int64_t[]", np.require(array, np.int64, ["C", "ALIGNED"]))


def _output(array: NDArray[np.uint32]) -> Any:
    return ffi.from_buffer("uint32_t[]", array)
