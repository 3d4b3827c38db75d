"""Scores sorted into bands by their share of the limit, and the time that drives spend in each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ranksum.core.detector import Detector
from ranksum.durations import DAY
from ranksum.evaluation.scoring import statistic
from ranksum.fleet.fleet import Drives, Fleet

# The top of each band, in thirds of the limit. The first holds only 0, and the last has no top.
BAND_TOPS = (0, 1, 2, 3, 6)
BAND_COUNT = len(BAND_TOPS) + 1
_MINUTE = 60  # times are squared, and in seconds that could overflow


@dataclass(frozen=True)
class Exposure:
    """Days, with a row for each drive and a column for each band."""

    at_risk: NDArray[np.float64]
    before_failure: NDArray[np.float64]  # those that a failure followed within the horizon


def bands_of(detector: Detector, fleet: Fleet) -> NDArray[np.int64]:
    """The band of each reading. Of ORed channels, the one that is nearest its limit decides."""
    if detector.limit is not None:
        return _bands(statistic(detector.channels, fleet), detector.limit)
    each = [_bands(statistic([c], fleet), c.limit or 0) for c in detector.channels]
    highest: NDArray[np.int64] = np.max(each, axis=0)
    return highest


def _bands(scores: NDArray[np.uint32], limit: int) -> NDArray[np.int64]:
    return np.searchsorted(np.multiply(BAND_TOPS, limit), 3 * scores.astype(np.int64))


def exposure_of(detector: Detector, drives: Drives, horizon_days: float) -> Exposure:
    """Count each drive's days in each band. A score holds until the next reading.

    A good drive was not followed for a whole horizon after its last days. Each of those counts
    only for the share of the horizon that was seen.
    """
    horizon = min(max(round(horizon_days * DAY / _MINUTE), 1), 2**30)

    def minutes_squared(part: Fleet) -> NDArray[np.int64]:
        left = part.time_left // _MINUTE
        left_at_next = np.append(left[1:], 0)
        left_at_next[part.starts[1:] - 1] = 0
        failed = part.per_reading(part.failed)
        whole = 2 * horizon * (left - left_at_next)
        followed = _followed_integral(left, horizon) - _followed_integral(left_at_next, horizon)
        near_end = 2 * horizon * (np.minimum(left, horizon) - np.minimum(left_at_next, horizon))

        totals = np.zeros((part.drive_count, BAND_COUNT, 2), np.int64)
        drive = part.per_reading(np.arange(part.drive_count))
        shares = np.stack([np.where(failed, whole, followed), near_end * failed], axis=1)
        np.add.at(totals, (drive, bands_of(detector, part)), shares)
        return totals.reshape(part.drive_count, -1)

    totals = drives.per_drive(minutes_squared).reshape(-1, BAND_COUNT, 2)
    days = totals / (2 * horizon) * _MINUTE / DAY
    return Exposure(days[:, :, 0], days[:, :, 1])


def _followed_integral(left: NDArray[np.int64], horizon: int) -> NDArray[np.int64]:
    """Twice the integral of min(t, horizon), from 0 to `left`. Twice, so that it is whole."""
    within = np.minimum(left, horizon)
    twice: NDArray[np.int64] = within * within + 2 * horizon * (left - within)
    return twice


def join_exposures(parts: list[Exposure]) -> Exposure:
    return Exposure(
        np.concatenate([part.at_risk for part in parts]),
        np.concatenate([part.before_failure for part in parts]),
    )
