"""Work out each drive's outcome under a detector: whether it failed, and whether it was warned."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import may_count_errors

# Time-outs (188) are left out, since cables cause so many.
_SIGNS = ("smart_5_raw", "smart_187_raw", "smart_197_raw", "smart_198_raw")


@dataclass(frozen=True)
class Outcomes:
    """The results of running a detector, as arrays with one entry for each drive."""

    failed: NDArray[np.bool_]
    observed: NDArray[np.int64]  # seconds
    readings: NDArray[np.int64]
    alarms: NDArray[np.int64]  # readings over the limit; for a failed drive, within the horizon
    advance: NDArray[np.int64]  # seconds from the first of those to the drive's end, or -1
    over_on_arrival: NDArray[np.int64]  # 1 if its first reading was over the limit
    over_at_end: NDArray[np.int64]  # 1 if its last was
    last_time: NDArray[np.int64]  # 0 if the fleet has no dates, since each clock is then its own
    showed_sign: NDArray[np.int64]  # 1 if it failed, with a count of errors within the horizon
    # For a drive returned with no problem found, 1 if it was over the limit within the horizon
    # before its return, or else 0. For any other drive, -1.
    warned_before_return: NDArray[np.int64]

    @property
    def warned(self) -> NDArray[np.bool_]:
        return self.alarms > 0

    def select(self, drives: NDArray[Any]) -> "Outcomes":
        """Keep the drives that a mask or an array of indices selects."""
        return Outcomes(*(getattr(self, field.name)[drives] for field in fields(self)))


class Period(NamedTuple):
    """One part of an audit, in seconds. It includes its start, and not its end."""

    start: int
    end: int
    since: int  # when the whole audit starts; earlier readings only fill the windows

    def readings_of(self, fleet: Fleet) -> NDArray[np.bool_]:
        """Mark good drives' readings in the period, and audited ones of drives that fail in it."""
        fails_in_it = fleet.per_reading((self.start <= fleet.ends) & (fleet.ends < self.end))
        is_in_it = (self.start <= fleet.time) & (fleet.time < self.end)
        is_audited = fleet.time >= self.since
        return np.where(fleet.per_reading(fleet.failed), fails_in_it & is_audited, is_in_it)


def check_horizon(days: float) -> None:
    if not 0 <= days < float("inf"):
        raise InputError(f"--horizon is {days}; it must be a number of days, 0 or more.")


def judge(fleet: Fleet, exceeded: NDArray[np.bool_], horizon_days: float) -> Outcomes:
    """Return each drive's outcome, given the readings at which the limit is `exceeded`."""
    rows = np.flatnonzero(exceeded)
    drive = fleet.drives_of(rows)
    left = fleet.ends[drive] - fleet.time[rows]
    counts = ~fleet.failed[drive] | (left <= horizon_days * DAY)
    advance = np.full(fleet.drive_count, -1)
    np.maximum.at(advance, drive[counts], left[counts])
    alarms = np.bincount(drive[counts], fleet.weights(rows[counts]), fleet.drive_count)
    last_rows = fleet.starts[1:] - 1
    return Outcomes(
        failed=fleet.failed,
        observed=fleet.observed,
        readings=fleet.reading_counts,
        alarms=alarms.astype(np.int64),
        advance=advance,
        over_on_arrival=exceeded[fleet.starts[:-1]].astype(np.int64),
        over_at_end=exceeded[last_rows].astype(np.int64),
        last_time=fleet.time[last_rows] if fleet.dated else np.zeros_like(last_rows),
        showed_sign=_showed_sign(fleet, horizon_days),
        warned_before_return=_warned_before_return(fleet, exceeded, horizon_days),
    )


def judge_period(
    fleet: Fleet, exceeded: NDArray[np.bool_], horizon_days: float, period: Period
) -> Outcomes:
    """Judge the drives on the period's readings. A drive warned earlier counts as backlog."""
    is_audited = fleet.time >= period.since
    rows = period.readings_of(fleet)
    outcomes = judge(fleet.keep(rows), exceeded[rows], horizon_days)
    last_unaudited = fleet.last_marked(~is_audited)
    was_warned = (last_unaudited >= 0) & exceeded[last_unaudited]
    was_warned |= fleet.peaks(exceeded & is_audited & (fleet.time < period.start))
    has_past = fleet.time[fleet.starts[:-1]] < period.start
    arrival = np.where(has_past, was_warned & outcomes.warned, outcomes.over_on_arrival)
    return replace(outcomes, over_on_arrival=arrival)


def _showed_sign(fleet: Fleet, horizon_days: float) -> NDArray[np.int64]:
    signs = np.zeros(fleet.drive_count, np.int64)
    names = [name for name in _SIGNS if name in fleet.attributes]
    names = names or list(filter(may_count_errors, fleet.attributes))
    if not names or not fleet.failed.any():
        return signs
    failed = fleet.select(fleet.failed)
    has_errors = np.any([failed.values(name) > 0 for name in names], axis=0)
    signs[fleet.failed] = failed.peaks(has_errors & (failed.time_to_end <= horizon_days * DAY))
    return signs


def _warned_before_return(
    fleet: Fleet, exceeded: NDArray[np.bool_], horizon_days: float
) -> NDArray[np.int64]:
    last_rows = fleet.no_problem_found_rows
    warned = np.full(fleet.drive_count, -1)
    for drive in np.flatnonzero(last_rows >= 0):
        rows = slice(fleet.starts[drive], last_rows[drive] + 1)
        time = fleet.time[rows]
        warned[drive] = exceeded[rows][time[-1] - time <= horizon_days * DAY].any()
    return warned


def judged_peaks(fleet: Fleet, scores: NDArray[Any], horizon_days: float) -> NDArray[Any]:
    """Return each drive's greatest score. For a failed drive, only the horizon is searched.

    A failed drive with no reading there gets the lowest of all the scores, or 0 if that is lower.
    """
    peaks = fleet.peaks(scores)
    lowest = scores.min(initial=0)
    for drive in np.flatnonzero(fleet.failed):
        rows = slice(*fleet.starts[drive : drive + 2])
        in_time = fleet.ends[drive] - fleet.time[rows] <= horizon_days * DAY
        peaks[drive] = scores[rows].max(where=in_time, initial=lowest)
    return peaks


def pool(parts: Sequence[Outcomes]) -> Outcomes:
    """Concatenate the outcomes of several folds."""
    names = [field.name for field in fields(Outcomes)]
    return Outcomes(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


def in_fleet_order(parts: Sequence[Outcomes], marks: Sequence[NDArray[np.bool_]]) -> Outcomes:
    """Join the outcomes of parts of a fleet in the fleet's order. `marks` selects each part."""
    places = np.concatenate([np.flatnonzero(marked) for marked in marks])
    return pool(parts).select(np.argsort(places))
