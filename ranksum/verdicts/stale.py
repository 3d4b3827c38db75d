"""Find the drives whose latest readings are empty, repeat an earlier one, or are not the latest."""

from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import HOUR
from ranksum.fleet.fleet import Fleet
from ranksum.reading.files.names import is_address
from ranksum.smart.attributes import CRITICAL_WARNING, HOURS, PASSED
from ranksum.verdicts.drive import power_on_hours
from ranksum.verdicts.growth import ERROR_COUNTS
from ranksum.verdicts.overdue import ALLOWED_DAILY_GAP
from ranksum.verdicts.scores import Scores

_LEAST_REPEATS = 2  # a single repeat may come from a drive that is seldom switched on


class StaleReadings(NamedTuple):
    """A run of readings, at the end of a drive's history, that hold nothing new."""

    since: int  # the time of the last reading that held something new
    is_cached: bool  # True if they repeat that reading, and False if they are empty
    may_be_standby: bool = False  # some drives count no hours while in standby


def stale_readings(fleet: Fleet, scores: Scores) -> dict[int, StaleReadings]:
    """Find the drives whose last readings are empty or cached. The keys are drive numbers."""
    return _cached_readings(fleet) | _empty_readings(fleet, scores)


def misdated_readings(fleet: Fleet) -> dict[int, int]:
    """Find the drives whose true last reading was given an earlier date by a wrong clock.

    Return that date by drive number. Such a reading has more power-on hours than the one dated
    last. Some drives' hours wrap around or are reset, so it counts only if it also has more errors.
    """
    hours = np.nan_to_num(power_on_hours(fleet))
    last_rows = fleet.starts[1:] - 1
    most_hours = fleet.peaks(hours)
    suspects = np.flatnonzero((most_hours > hours[last_rows] + 1) & (hours[last_rows] > 0))
    if not len(suspects):
        return {}
    oldest_rows = fleet.last_marked(hours == fleet.per_reading(most_hours))[suspects]
    has_more_errors = np.zeros(len(suspects), bool)
    for name in filter(fleet.has, ERROR_COUNTS):
        counts = fleet.values(name)
        has_more_errors |= counts[oldest_rows] > counts[last_rows[suspects]]
    times = fleet.time[oldest_rows[has_more_errors]]
    return dict(zip(suspects[has_more_errors].tolist(), times.tolist(), strict=True))


def _empty_readings(fleet: Fleet, scores: Scores) -> dict[int, StaleReadings]:
    wanted = filter(
        fleet.has, (*scores.history.attributes, *ERROR_COUNTS, PASSED, CRITICAL_WARNING)
    )
    names = [name for name in map(fleet.resolve, wanted) if name in fleet.columns]
    columns = [fleet.columns[name] for name in dict.fromkeys(names)]
    if not columns or any(column.null_count() == 0 for column in columns):
        return {}
    filled = reduce(or_, (column.is_not_null() for column in columns))
    last_filled = fleet.last_marked(filled.to_numpy())
    drives = np.flatnonzero((last_filled >= 0) & (last_filled < fleet.starts[1:] - 1))
    since = fleet.time[last_filled]
    return {drive: StaleReadings(int(since[drive]), is_cached=False) for drive in drives.tolist()}


def _cached_readings(fleet: Fleet) -> dict[int, StaleReadings]:
    """Find the drives whose last readings repeat every value of an earlier one.

    Unchanged power-on hours are not enough, since some drives count none in standby.
    """
    if not any(map(fleet.has, HOURS)):
        return {}
    last = power_on_hours(fleet, fleet.starts[1:] - 1)
    before_last = power_on_hours(fleet, (fleet.starts[1:] - 2).clip(0))
    in_doubt = ~((last > before_last) & (before_last > 0)) & (fleet.lengths > _LEAST_REPEATS)
    if not in_doubt.any():
        return {}
    numbers = np.flatnonzero(in_doubt).tolist()
    fleet = fleet.select(in_doubt)
    hours = power_on_hours(fleet)
    last_rows = fleet.last_marked(hours > 0)
    differs = (hours > 0) & (hours != fleet.per_reading(hours[last_rows]))
    first_still = np.maximum(fleet.last_marked(differs) + 1, fleet.starts[:-1])
    still_for = fleet.time[last_rows] - fleet.time[np.minimum(first_still, last_rows)]
    last_changes = _last_changes(fleet)
    repeats = fleet.starts[1:] - 1 - last_changes
    is_cached = (still_for > ALLOWED_DAILY_GAP) & (repeats >= _LEAST_REPEATS)
    found = {}
    for drive in np.flatnonzero((last_rows >= 0) & is_cached).tolist():
        since = int(fleet.time[last_changes[drive]])
        may_be_standby = _may_be_in_standby(fleet.one_drive(drive), since)
        found[numbers[drive]] = StaleReadings(since, True, may_be_standby)
    return found


def _last_changes(fleet: Fleet) -> NDArray[np.int64]:
    """Return each drive's last row in which any value changed, or else its first row."""
    drives = fleet.per_reading(np.arange(fleet.drive_count))
    changed = np.zeros(len(drives), bool)
    changed[fleet.starts[:-1]] = True
    for column in fleet.columns:
        rows = column.is_not_null().arg_true().to_numpy()
        values = column.drop_nulls()
        differs = values[1:].ne(values[:-1]).to_numpy() & (np.diff(drives[rows]) == 0)
        changed[rows[1:][differs]] = True
    return fleet.last_marked(changed)


def _may_be_in_standby(history: Fleet, still_since: int) -> bool:
    """Return whether standby could explain why one drive's power-on hours have stopped.

    It cannot if the hours kept up with the clock until they stopped. If they never moved, standby
    is assumed for data from a file. It is not assumed for a server, which may keep too short a
    history for the horizon ever to pass.
    """
    hours = power_on_hours(history)
    counted = HOUR * (np.nanmax(hours) - np.nanmin(hours))
    if counted == 0:
        return history.sources is None or not is_address(history.sources[0])
    return bool(2 * counted < still_since - history.time[0])
