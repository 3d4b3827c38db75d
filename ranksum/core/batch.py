"""Run channels over a whole fleet with the C batch kernel, on all cores.

Threads are enough for that, since cffi releases the GIL for each call.

`readings` holds one drive after another, negative where missing, and drive d runs from
`starts[d]` up to `starts[d + 1]`.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Transform
from ranksum.core.config import channel_fields
from ranksum.core.constants import TRANSFORMS
from ranksum.core.detector import Channel
from ranksum.core.native import Allocation, Pointer, check_status, ffi, lib, new_channels

Readings = NDArray[np.int64]

_READINGS_PER_THREAD = 500_000  # fewer are scanned in the time that a thread takes to start


class _DriveRange(NamedTuple):
    """The consecutive drives that one thread scans."""

    first_drive: int
    starts: Pointer  # the part of the fleet's `starts` that begins at the first drive
    drive_count: int


def cpu_count() -> int:
    """Return how many processors this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    if allowed is not None:
        return len(allowed(0))
    return os.cpu_count() or 1


def fleet_samples(transform: Transform, readings: Readings, starts: Readings) -> NDArray[np.int64]:
    """Return the sample that each reading gives, or -1 where the reading is missing."""
    _check_starts([readings], starts)
    column = _int64_pointer(readings)
    samples = np.empty(len(readings), np.int64)
    output = ffi.from_buffer("int64_t[]", samples)

    def scan(drives: _DriveRange) -> None:
        status = lib.ranksum_batch_samples(
            TRANSFORMS[transform], column, drives.starts, drives.drive_count, output
        )
        check_status(status)

    _on_all_cores(scan, starts)
    return samples


def fleet_statistic(
    channels: Sequence[Channel], readings: Sequence[Readings], starts: Readings
) -> NDArray[np.uint32]:
    """Return the statistic after each reading. `readings` has one column for each channel."""
    structs = new_channels([channel_fields(channel) for channel in channels])
    columns = _new_columns(readings, starts, len(channels))
    statistic = np.empty(starts[-1], np.uint32)

    def scan(drives: _DriveRange) -> None:
        status = lib.ranksum_batch_statistic(
            structs.pointer,
            len(channels),
            columns.pointer,
            drives.starts,
            drives.drive_count,
            _uint32_pointer(statistic),
        )
        check_status(status)

    _on_all_cores(scan, starts)
    return statistic


def fleet_peaks(
    channels: Sequence[Channel], readings: Sequence[Readings], starts: Readings
) -> NDArray[np.uint32]:
    """Return each drive's greatest statistic, without keeping that of every reading."""
    structs = new_channels([channel_fields(channel) for channel in channels])
    columns = _new_columns(readings, starts, len(channels))
    peaks = np.empty(len(starts) - 1, np.uint32)
    longest = np.diff(starts).max(initial=0)

    def scan(drives: _DriveRange) -> None:
        scratch = np.empty(longest, np.uint32)
        status = lib.ranksum_batch_peaks(
            structs.pointer,
            len(channels),
            columns.pointer,
            drives.starts,
            drives.drive_count,
            _uint32_pointer(scratch),
            _uint32_pointer(peaks[drives.first_drive :]),
        )
        check_status(status)

    _on_all_cores(scan, starts)
    return peaks


def _on_all_cores(scan: Callable[[_DriveRange], None], starts: Readings) -> None:
    """Call `scan` in threads, on ranges of drives with about equal numbers of readings."""
    bounds = _int64_pointer(starts)
    threads = min(cpu_count(), 1 + int(starts[-1]) // _READINGS_PER_THREAD)
    if threads == 1:
        scan(_DriveRange(0, bounds, len(starts) - 1))
        return
    firsts = np.searchsorted(starts, np.arange(threads) * starts[-1] // threads).tolist()
    ends = [*firsts[1:], len(starts) - 1]
    ranges = [
        _DriveRange(first, bounds + first, end - first)
        for first, end in zip(firsts, ends, strict=True)
    ]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(scan, ranges))


def _new_columns(readings: Sequence[Readings], starts: Readings, channel_count: int) -> Allocation:
    """Allocate an `int64_t *[]` that points to each channel's column of readings."""
    if len(readings) != channel_count:
        raise ValueError("give one column of readings for each channel.")
    _check_starts(readings, starts)
    columns = [_int64_pointer(column) for column in readings]
    return Allocation(ffi.new("int64_t *[]", columns), columns)


def _check_starts(readings: Sequence[Readings], starts: Readings) -> None:
    rise_from_zero = len(starts) > 0 and starts[0] == 0 and (starts[1:] >= starts[:-1]).all()
    if not rise_from_zero or any(len(column) != starts[-1] for column in readings):
        raise ValueError("starts must rise from 0 to the number of readings.")


def _int64_pointer(array: Readings) -> Pointer:
    return ffi.from_buffer("int64_t[]", np.require(array, np.int64, ["C", "ALIGNED"]))


def _uint32_pointer(array: NDArray[np.uint32]) -> Pointer:
    return ffi.from_buffer("uint32_t[]", array)
