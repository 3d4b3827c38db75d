"""What `ok` needs: a recent reading, from a real drive, that holds something to judge by.

Each function here gives an `unknown` finding where one of those is lacking. That the drive still
answers at all is the matter of service.py.
"""

from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, HOUR, format_duration
from ranksum.errors import listed
from ranksum.fleet.fleet import Fleet
from ranksum.reading.files.names import is_address
from ranksum.smart.attributes import CRITICAL_WARNING, HOURS, PASSED, SMART_OFF, short_name
from ranksum.smart.models import why_not_a_drive
from ranksum.verdicts.drive import Drive, power_on_hours
from ranksum.verdicts.findings import counters
from ranksum.verdicts.pace import DAILY_PATIENCE
from ranksum.verdicts.scores import Scores, judges_first_reading
from ranksum.verdicts.unread_drives import ReadAttempts
from ranksum.verdicts.verdict import UNWATCHED, WAKE_IT, DriveKind, Finding

_KIND_NAMES: dict[DriveKind, str] = {
    "ssd": "an SSD",
    "nvme": "an NVMe drive",
    "scsi": "a SCSI drive",
}
_VERDICTS = (PASSED, CRITICAL_WARNING)
_REPEATS_THAT_TELL = 2  # one may come from a drive that is seldom switched on


class StaleReadings(NamedTuple):
    """A drive's latest readings, which for days have told nothing new."""

    since: int  # the time of the last one that did
    is_cached: bool  # they repeat that one, and otherwise they are empty
    may_be_standby: bool = False  # in which some drives count no hours


def not_a_drive_findings(drive: Drive) -> list[Finding]:
    """For a virtual disk or a volume, whose attributes are made up."""
    what = why_not_a_drive(drive.model, is_scsi=drive.kind == "scsi")
    return [] if what is None else [Finding("unknown", f"it is {what}")]


def basis_findings(drive: Drive, scores: Scores) -> list[Finding]:
    """What the drive's status rests on, where that is not the profile."""
    if scores.covers(drive):
        return _too_few_readings(drive, scores)
    if drive.values.get(SMART_OFF):
        reason = "SMART is off, so the drive predicts no failure. Turn it on with smartctl -s on"
        return [Finding("unknown", reason)]
    has_verdict = any(name in drive.values for name in _VERDICTS)
    has_counters = any(name in drive.values for name in counters.ATTRIBUTES)
    if drive.kind == "disk":
        wanted = listed(map(short_name, scores.profile.attributes))
        reason = f"it reports none of the profile's attributes ({wanted})"
        return [Finding("unknown", f"{reason}. Collect them with smartctl -j -a")]
    if not has_verdict and not has_counters:
        reason = "its readings hold neither a verdict nor an error counter"
        return [Finding("unknown", f"{reason}. Collect them with smartctl -j -a")]
    reason = f"uncalibrated: the profile is not for {_KIND_NAMES[drive.kind]}, so this rests on its"
    if has_verdict:
        return [Finding("ok", f"{reason} own verdict{' and its counters' if has_counters else ''}")]
    if drive.reading_count == 1:
        reason += " counters, and there is 1 reading with no verdict. Collect more"
        return [Finding("unknown", reason)]
    lack = "The data holds no verdict from the drive"
    if drive.kind == "scsi":
        lack += ", and smartd's SCSI logs never do"
    return [Finding("ok", f"{reason} counters alone. {lack}; collect one with smartctl -j -a")]


def _too_few_readings(drive: Drive, scores: Scores) -> list[Finding]:
    """A profile that watches growth needs two."""
    if scores.scored_readings[drive.number] > 1 or judges_first_reading(scores.profile):
        return []
    interval = format_duration(scores.profile.interval).removeprefix("1 ")
    reason = (
        f"one reading cannot show growth. Collect one every {interval}; a second is enough to start"
    )
    if drive.reading_count > 1:
        reason = f"only the last reading of each {interval} counts, and {reason}"
    return [Finding("unknown", reason)]


def not_recent_findings(
    drive: Drive, stale: StaleReadings | None, attempts: ReadAttempts, horizon: float
) -> list[Finding]:
    """For a drive that is still there, but has only slept, or given empty or cached readings."""
    last_fresh = drive.last_time if stale is None else stale.since
    last_asleep = attempts.last_asleep or last_fresh
    may_sleep = last_asleep > last_fresh or (stale is not None and stale.may_be_standby)
    allowed = max(horizon, DAILY_PATIENCE) if may_sleep else DAILY_PATIENCE
    age = max(drive.last_time, last_asleep) - last_fresh
    if age <= allowed or drive.undated:
        return []
    period = format_duration(age)
    if stale is None or last_asleep > drive.last_time:
        reason = f"it has been asleep, and has given no reading, for {period}. {WAKE_IT}"
    elif stale.is_cached:
        reason = (
            f"its hours powered on, and every other value, have stood still for {period}: the "
            "readings come from a cache, as they do once a drive stops answering. Ask the drive "
            "itself with smartctl -a"
        )
    else:
        reason = f"its readings have held nothing to judge by for {period}. Ask it with smartctl -a"
    return [Finding("unknown", reason, last_fresh + DAY, topic=UNWATCHED)]


def stale_readings(fleet: Fleet, scores: Scores) -> dict[int, StaleReadings]:
    """By number, the drives whose last readings are empty or cached."""
    return _cached_readings(fleet) | _empty_readings(fleet, scores)


def _empty_readings(fleet: Fleet, scores: Scores) -> dict[int, StaleReadings]:
    wanted = filter(fleet.has, (*scores.history.attributes, *counters.ATTRIBUTES, *_VERDICTS))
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
    """Hours that stand still are not enough, since some drives count none in standby."""
    if not any(map(fleet.has, HOURS)):
        return {}
    last = power_on_hours(fleet, fleet.starts[1:] - 1)
    before_last = power_on_hours(fleet, (fleet.starts[1:] - 2).clip(0))
    in_doubt = ~((last > before_last) & (before_last > 0)) & (fleet.lengths > _REPEATS_THAT_TELL)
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
    is_cached = (still_for > DAILY_PATIENCE) & (repeats >= _REPEATS_THAT_TELL)
    found = {}
    for drive in np.flatnonzero((last_rows >= 0) & is_cached).tolist():
        since = int(fleet.time[last_changes[drive]])
        may_stand_by = _may_stand_by(fleet.one_drive(drive), since)
        found[numbers[drive]] = StaleReadings(since, True, may_stand_by)
    return found


def _last_changes(fleet: Fleet) -> NDArray[np.int64]:
    """Each drive's last row with a value that differs from the one before it, or else its first."""
    drives = fleet.per_reading(np.arange(fleet.drive_count))
    changed = np.zeros(len(drives), bool)
    changed[fleet.starts[:-1]] = True
    for column in fleet.columns:
        rows = column.is_not_null().arg_true().to_numpy()
        values = column.drop_nulls()
        differs = values[1:].ne(values[:-1]).to_numpy() & (np.diff(drives[rows]) == 0)
        changed[rows[1:][differs]] = True
    return fleet.last_marked(changed)


def _may_stand_by(history: Fleet, still_since: int) -> bool:
    """False if one drive's hours kept up with the clock until they stood still.

    If they never moved, a file gets the benefit of the doubt. A server does not, since it may keep
    too little past for the horizon ever to pass.
    """
    hours = power_on_hours(history)
    counted = HOUR * (np.nanmax(hours) - np.nanmin(hours))
    if counted == 0:
        return history.sources is None or not is_address(history.sources[0])
    return bool(2 * counted < still_since - history.time[0])
