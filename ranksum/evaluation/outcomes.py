"""What became of each drive under a detector."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet


@dataclass(frozen=True)
class Outcomes:
    """One entry a drive."""

    failed: NDArray[np.bool_]
    observed: NDArray[np.int64]  # seconds
    readings: NDArray[np.int64]
    alarms: NDArray[np.int64]  # readings over the limit; for a failed drive, within the horizon
    advance: NDArray[np.int64]  # seconds from the first of those to the drive's end, or -1

    @property
    def warned(self) -> NDArray[np.bool_]:
        return self.alarms > 0

    def select(self, drives: NDArray[Any]) -> "Outcomes":
        """Those that `drives` marks, or whose places it lists."""
        return Outcomes(*(getattr(self, field.name)[drives] for field in fields(self)))


def check_horizon(days: float) -> None:
    if not 0 <= days < float("inf"):
        raise InputError(f"--horizon is {days}; it must be a number of days, 0 or more.")


def judge(fleet: Fleet, exceeded: NDArray[np.bool_], horizon_days: float) -> Outcomes:
    """`exceeded` marks each reading at which the statistic is over the limit."""
    rows = np.flatnonzero(exceeded)
    drive = fleet.drives_of(rows)
    left = fleet.time[fleet.starts[drive + 1] - 1] - fleet.time[rows]
    counts = ~fleet.failed[drive] | (left <= horizon_days * DAY)
    advance = np.full(fleet.drive_count, -1)
    np.maximum.at(advance, drive[counts], left[counts])
    alarms = np.bincount(drive[counts], fleet.weights(rows[counts]), fleet.drive_count)
    return Outcomes(
        fleet.failed, fleet.observed, fleet.reading_counts, alarms.astype(np.int64), advance
    )


def judged_peaks(fleet: Fleet, scores: NDArray[Any], horizon_days: float) -> NDArray[Any]:
    """Each drive's greatest score where a warning counts: for a failed one, within the horizon."""
    peaks = fleet.peaks(scores)
    for drive in np.flatnonzero(fleet.failed):
        rows = slice(*fleet.starts[drive : drive + 2])
        time = fleet.time[rows]
        peaks[drive] = scores[rows][time[-1] - time <= horizon_days * DAY].max()
    return peaks


def pool(parts: Sequence[Outcomes]) -> Outcomes:
    """The drives of several folds, one fold after another."""
    names = [field.name for field in fields(Outcomes)]
    return Outcomes(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


def in_fleet_order(parts: Sequence[Outcomes], marks: Sequence[NDArray[np.bool_]]) -> Outcomes:
    """One whole, from parts of a fleet. Each of `marks` says which drives its part holds."""
    places = np.concatenate([np.flatnonzero(marked) for marked in marks])
    return pool(parts).select(np.argsort(places))
