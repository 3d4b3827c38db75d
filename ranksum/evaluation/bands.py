"""Sort readings into bands of score and classes of growth, and count the time spent in each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ranksum.core.detector import Detector
from ranksum.durations import DAY
from ranksum.evaluation.scoring import channel_sums, samples_of, statistic
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.smart.attributes import may_count_errors

# The top of each band, in thirds of the limit. The first holds only 0, and the last has no top.
BAND_TOPS = (0, 1, 2, 3, 6)
BAND_COUNT = len(BAND_TOPS) + 1
FIRST_BAND_OVER_LIMIT = BAND_TOPS.index(3) + 1
# A drive is in the first class that fits: it first passed the limit within GROWING_SECONDS, its
# counts grew within GROWING_SECONDS, they grew within RECENT_SECONDS, or none of those.
GROWTH_CLASSES = ("just_warned", "growing", "recent", "still")
JUST_WARNED, GROWING, RECENT, STILL = range(len(GROWTH_CLASSES))
GROWING_SECONDS = 3 * DAY
RECENT_SECONDS = 30 * DAY
_MINUTE = 60  # times are squared, and in seconds that could overflow
_NEVER = 2**62  # the seconds since an event that has not happened


@dataclass(frozen=True)
class Exposure:
    """The days spent in each band of score. Each drive has a row, and each band a column."""

    at_risk: NDArray[np.float64]
    before_failure: NDArray[np.float64]  # those that a failure followed within the horizon
    # One for each of GROWTH_CLASSES. To save memory, good drives share rows there.
    by_growth: tuple["Exposure", ...] = ()


def bands_of(detector: Detector, fleet: Fleet) -> NDArray[np.int64]:
    """Return the band of each reading. For ORed channels, it is the highest band of any."""
    sums = channel_sums(detector)
    bands = (bands_at(statistic(channels, fleet), limit) for channels, limit in sums)
    return reduce(np.maximum, bands)


def bands_at(scores: NDArray[np.uint32], limit: int) -> NDArray[np.int64]:
    return np.searchsorted(np.multiply(BAND_TOPS, limit), 3 * scores.astype(np.int64))


def growth_attributes(detector: Detector) -> list[str]:
    """Return the attributes whose growth is classed: the error counts, or all if there are none."""
    return list(filter(may_count_errors, detector.attributes)) or list(detector.attributes)


def first_warnings(fleet: Fleet, over_limit: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return the row at which each drive first passed the limit, unless it started over it."""
    rows = np.flatnonzero(over_limit)
    drives, firsts = np.unique(fleet.drives_of(rows), return_index=True)
    passed: NDArray[np.int64] = rows[firsts][rows[firsts] > fleet.starts[drives]]
    return passed


def _seconds_since(fleet: Fleet, marked: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return the seconds from the drive's latest marked reading to each reading."""
    latest = np.maximum.accumulate(np.where(marked, np.arange(len(marked)), -1))
    is_own = latest >= fleet.per_reading(fleet.starts[:-1])
    return np.where(is_own, fleet.time - fleet.time[latest], _NEVER)


def _class_changes(
    detector: Detector, fleet: Fleet, bands: NDArray[np.int64]
) -> list[NDArray[np.int64]]:
    """Return the seconds from each reading until each class of growth but the last would end."""
    rises = [samples_of(fleet, name, "increment") > 0 for name in growth_attributes(detector)]
    since_growth = _seconds_since(fleet, np.any(rises, axis=0))
    over_limit = bands >= FIRST_BAND_OVER_LIMIT
    passed = np.zeros(len(fleet.time), bool)
    passed[first_warnings(fleet, over_limit)] = True
    since_warning = np.where(over_limit, _seconds_since(fleet, passed), _NEVER)
    # A class lasts until the first reading that is too late for it.
    growing = (GROWING_SECONDS // fleet.interval + 1) * fleet.interval
    recent = (RECENT_SECONDS // fleet.interval + 1) * fleet.interval
    ends = [growing - since_warning, growing - since_growth, recent - since_growth]
    return list(np.maximum.accumulate(ends).clip(0))


def growth_classes(detector: Detector, fleet: Fleet, bands: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the class of growth at each reading, given each one's band."""
    classes: NDArray[np.int64] = np.sum(np.equal(_class_changes(detector, fleet, bands), 0), axis=0)
    return classes


def exposure_of(detector: Detector, drives: Drives, horizon_days: float) -> Exposure:
    """Count the days that each drive spent in each band of score and each class of growth.

    A score holds until the next reading. A good drive was not followed for a whole horizon after
    its last days, so each of those counts only for the share of the horizon that was seen. In
    `by_growth` the reading at which a drive failed counts too, for one interval, since many first
    warnings come with it.
    """
    horizon = min(max(round(horizon_days * DAY / _MINUTE), 1), 2**30)

    def scaled_minutes(part: Fleet) -> tuple[NDArray[np.int64], ...]:
        """Return each drive's totals, each failed drive's by class, and the good drives' sum."""
        bands = bands_of(detector, part)
        changes = _class_changes(detector, part, bands)
        last_rows = part.starts[1:] - 1
        left = part.time_to_end
        left_at_next = np.append(left[1:], 0)
        left_at_next[last_rows] = left[last_rows]
        # The time until the next reading is cut where the class changes.
        cuts = [left, *(np.maximum(left - change, left_at_next) for change in changes)]
        cuts.append(left_at_next)

        failed = part.per_reading(part.failed)
        drive = part.per_reading(np.arange(part.drive_count))
        totals = np.zeros((part.drive_count, len(GROWTH_CLASSES), BAND_COUNT, 2), np.int64)
        for growth, (start, end) in enumerate(pairwise(cuts)):
            rows = np.flatnonzero(start > end)
            shares = _exposure_until_end(start[rows], failed[rows], horizon)
            shares -= _exposure_until_end(end[rows], failed[rows], horizon)
            np.add.at(totals[:, growth], (drive[rows], bands[rows]), shares)
        overall = totals.sum(axis=1)

        failures = last_rows[part.failed & (left[last_rows] <= horizon * _MINUTE)]
        classes = np.sum([change[failures] == 0 for change in changes], axis=0)
        one_interval = 2 * horizon * min(part.interval // _MINUTE, horizon)
        totals[drive[failures], classes, bands[failures]] += one_interval
        # Python's integers cannot overflow, so the parts' sums combine exactly.
        good = totals[~part.failed].sum(axis=0, dtype=object, keepdims=True)
        return overall, totals[part.failed], good

    def in_days(totals: NDArray[np.int64]) -> Exposure:
        days = totals / (2 * horizon) * _MINUTE / DAY
        return Exposure(days[:, :, 0], days[:, :, 1])

    overall, of_failed, of_good = zip(*drives.map(scaled_minutes), strict=True)
    failed_rows = drives.select(drives.failed).in_drive_order(of_failed)
    good_row = np.sum(of_good, axis=0).astype(float)
    by_growth = np.concatenate([failed_rows, good_row]).swapaxes(0, 1)
    exposure = in_days(drives.in_drive_order(overall))
    return replace(exposure, by_growth=tuple(map(in_days, by_growth)))


def _exposure_until_end(
    seconds_left: NDArray[np.int64], failed: NDArray[np.bool_], horizon: int
) -> NDArray[np.int64]:
    """Return the minutes at risk, and those before a failure, from a reading to the drive's end.

    Both are multiplied by twice the horizon, which keeps them whole.
    """
    left = seconds_left // _MINUTE
    at_risk = np.where(failed, 2 * horizon * left, _followed_integral(left, horizon))
    return np.stack([at_risk, 2 * horizon * np.minimum(left, horizon) * failed], axis=1)


def _followed_integral(left: NDArray[np.int64], horizon: int) -> NDArray[np.int64]:
    """Return twice the integral of min(t, horizon) from 0 to `left`, which is a whole number."""
    within = np.minimum(left, horizon)
    twice: NDArray[np.int64] = within * within + 2 * horizon * (left - within)
    return twice


def join_exposures(parts: Sequence[Exposure]) -> Exposure:
    return Exposure(
        np.concatenate([part.at_risk for part in parts]),
        np.concatenate([part.before_failure for part in parts]),
        tuple(map(join_exposures, zip(*(part.by_growth for part in parts), strict=True))),
    )
