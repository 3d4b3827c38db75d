"""Measure how much and how recently each drive's error counts grew."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import DAY
from ranksum.evaluation.bands import GROWING, GROWING_SECONDS, RECENT, RECENT_SECONDS, STILL
from ranksum.fleet.fleet import Fleet

# The counts of data that was lost or moved.
ERROR_COUNTS = (
    "nvme_media_errors",
    "scsi_grown_defects",
    "scsi_pending_defects",
    *(f"scsi_{operation}_total_unc_errors" for operation in ("read", "write", "verify")),
    *(f"smart_{number}_raw" for number in (5, 187, 197, 198)),
)
CABLE_ERRORS = "smart_199_raw"
POWER_CYCLES = ("smart_12_raw", "nvme_power_cycles")


class TimeSinceGrowth(NamedTuple):
    """Bounds on the seconds from the last rise of any count to the drive's last reading."""

    least: float
    most: float  # infinite if the readings show no rise

    @property
    def grew(self) -> bool:
        return self.most < np.inf

    @property
    def is_growing(self) -> bool:
        return self.grew and self.least <= GROWING_SECONDS


class Rises(NamedTuple):
    """The rows of a fleet at which one counter has values, and at which it rose."""

    # For each drive. Both are its last row if it has no value.
    first_rows: NDArray[np.int64]
    last_rows: NDArray[np.int64]
    # For each rise from one of a drive's values to its next.
    drives: NDArray[np.int64]
    rows_before: NDArray[np.int64]
    rows_after: NDArray[np.int64]
    values_before: NDArray[np.float64]
    values_after: NDArray[np.float64]


def rises_of(fleet: Fleet, name: str) -> Rises:
    """Find every rise of one counter."""
    # A counter seldom moves, so this works on its runs of equal values.
    column = fleet.column(name)
    changes = column[1:].ne_missing(column[:-1]).arg_true().cast(pl.Int64).to_numpy() + 1
    firsts = np.union1d(fleet.starts[:-1], changes)
    lasts = np.append(firsts[1:], len(column)) - 1
    values = column[firsts].cast(pl.Float64).to_numpy()
    # This leaves out what is missing, and what is so large that a difference could overflow.
    has_value = np.abs(values) < 2**64
    firsts = firsts[has_value]
    lasts = lasts[has_value]
    values = values[has_value]
    drives = fleet.drives_of(firsts)

    first_rows = fleet.starts[1:] - 1
    np.minimum.at(first_rows, drives, firsts)
    last_rows = first_rows.copy()
    np.maximum.at(last_rows, drives, lasts)
    before = np.flatnonzero((np.diff(values) > 0) & (np.diff(drives) == 0))
    return Rises(
        first_rows=first_rows,
        last_rows=last_rows,
        drives=drives[before],
        rows_before=lasts[before],
        rows_after=firsts[before + 1],
        values_before=values[before],
        values_after=values[before + 1],
    )


def time_since_growth(fleet: Fleet, counts: Iterable[str]) -> list[TimeSinceGrowth | None]:
    """Return, for each drive, how long ago any of these counts last rose.

    The entry is None if no count has two values with the later one in the drive's last days.
    """
    least = np.full(fleet.drive_count, np.inf)
    most = np.full(fleet.drive_count, np.inf)
    seen = np.zeros(fleet.drive_count)
    is_known = np.zeros(fleet.drive_count, bool)
    end = fleet.time[fleet.starts[1:] - 1]
    for name in filter(fleet.has, counts):
        rises = rises_of(fleet, name)
        has_two = rises.last_rows > rises.first_rows
        is_known |= has_two & (end - fleet.time[rises.last_rows] <= GROWING_SECONDS)
        seen = np.maximum(seen, np.where(has_two, end - fleet.time[rises.first_rows], 0))
        np.minimum.at(least, rises.drives, end[rises.drives] - fleet.time[rises.rows_after])
        np.minimum.at(most, rises.drives, end[rises.drives] - fleet.time[rises.rows_before])
    each = map(TimeSinceGrowth, np.minimum(least, seen).tolist(), most.tolist())
    return [own if known else None for own, known in zip(each, is_known, strict=True)]


def possible_classes(since_growth: TimeSinceGrowth | None, interval: int) -> range:
    """Return the growth classes, of GROWING, RECENT and STILL, that the drive may be in.

    `interval` is the time between the readings on which the risks were measured.
    """
    if since_growth is None or (not since_growth.grew and since_growth.least < interval / 2):
        return range(GROWING, STILL + 1)
    if not since_growth.grew:
        return range(STILL if since_growth.least >= RECENT_SECONDS else RECENT, STILL + 1)
    # A rise is dated by the reading that shows it, unless readings were missed before that one.
    oldest = max(since_growth.least, since_growth.most - 1.5 * interval)
    return range(_class_at(since_growth.least), _class_at(oldest) + 1)


def _class_at(seconds_still: float) -> int:
    if seconds_still <= GROWING_SECONDS:
        return GROWING
    return RECENT if seconds_still <= RECENT_SECONDS else STILL


class Growth(NamedTuple):
    """The growth of one counter of one drive, within the horizon before its last reading."""

    amount: int
    start: float  # its value before the first rise
    since: int  # the time of the first reading that showed any


class CounterHistory(NamedTuple):
    """The growth of one counter on all the drives of a fleet."""

    seconds_seen: list[int]  # from each drive's first value of it to its last
    growth: dict[int, Growth]  # for the drives on which it grew, by their numbers


def counter_growth(fleet: Fleet, horizon: float) -> dict[str, CounterHistory]:
    """Return how the counters grew in the `horizon` seconds before each drive's last reading."""
    return {
        name: _history(fleet, rises_of(fleet, name), horizon)
        for name in filter(fleet.has, (*ERROR_COUNTS, CABLE_ERRORS))
    }


def _history(fleet: Fleet, rises: Rises, horizon: float) -> CounterHistory:
    times = fleet.time[rises.rows_after]
    recent = fleet.time[fleet.starts[rises.drives + 1] - 1] - times <= horizon
    drives = rises.drives[recent]
    totals = np.bincount(drives, (rises.values_after - rises.values_before)[recent])
    grown, firsts = np.unique(drives, return_index=True)
    starts = rises.values_before[recent][firsts].tolist()
    growth = {
        number: Growth(int(totals[number]), start, since)
        for number, start, since in zip(
            grown.tolist(), starts, times[recent][firsts].tolist(), strict=True
        )
        if totals[number] >= 1
    }
    seconds_seen = fleet.time[rises.last_rows] - fleet.time[rises.first_rows]
    return CounterHistory(seconds_seen.tolist(), growth)


def daily_power_cycles(fleet: Fleet) -> list[float]:
    """Return how many times a day each drive was powered on in the last days of its readings."""
    ends = fleet.time[fleet.starts[1:] - 1]
    cycles = np.zeros(fleet.drive_count)
    starts = ends - DAY  # a few cycles within an hour are not scaled up to a day
    for name in filter(fleet.has, POWER_CYCLES):
        rises = rises_of(fleet, name)
        recent = ends[rises.drives] - fleet.time[rises.rows_after] < GROWING_SECONDS
        amounts = rises.values_after - rises.values_before
        np.add.at(cycles, rises.drives[recent], amounts[recent])
        np.minimum.at(starts, rises.drives[recent], fleet.time[rises.rows_before[recent]])
    rates: list[float] = (cycles * DAY / (ends - starts)).tolist()
    return rates
