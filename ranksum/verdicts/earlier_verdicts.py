"""Find the drives that reported bad health at an earlier reading, but not at their last."""

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import HOUR
from ranksum.fleet.attempts import ONE_RUN
from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    IN_UTC,
    NVME_TEMPERATURE_BIT,
    PASSED,
    SCSI_ASC,
    SCSI_ASCQ,
)
from ranksum.smart.logs import SCSI_TOO_HOT, SCSI_WARNING
from ranksum.verdicts.drive import power_on_hours
from ranksum.verdicts.overdue import MOST_AHEAD_OF_UTC
from ranksum.verdicts.verdict import COOL_IT, HEAT, Finding

_ONE_MINUTE = 60


def earlier_failures(fleet: Fleet) -> dict[int, Finding]:
    """Return a finding, by drive number, for each drive whose bad verdict is not its last."""
    bad = _reports_bad_health(fleet)
    if not bad.any():
        return {}
    hours = power_on_hours(fleet)
    in_utc = _column(fleet, IN_UTC) == 1
    hot = _is_hot(fleet)
    last_bad_rows = fleet.last_marked(bad)
    last_rows = fleet.starts[1:] - 1
    findings = {}
    for number in np.flatnonzero((last_bad_rows >= 0) & (last_bad_rows < last_rows)).tolist():
        bad_row = last_bad_rows[number]
        last_row = last_rows[number]
        what = "it was too hot" if hot[bad_row] else "its own verdict was bad"
        bad_time = int(fleet.time[bad_row])
        fact = f"{what} at {fleet.format_time(bad_time)}"
        clock_error = 0 if in_utc[bad_row] and in_utc[last_row] else MOST_AHEAD_OF_UTC
        seconds_between = fleet.time[last_row] - bad_time
        if not _may_be_out_of_order(hours[last_row] - hours[bad_row], seconds_between, clock_error):
            findings[number] = Finding("ok", f"{fact}, though not since")
            continue
        fact += ", which may be its latest report"
        if hot[bad_row]:
            findings[number] = Finding("warning", fact, topic=HEAT, advice=(COOL_IT,))
        else:
            findings[number] = Finding("failing", fact, topic="verdict")
    return findings


def _may_be_out_of_order(hours_gained: float, seconds_between: int, clock_error: int) -> bool:
    """Return whether a wrong clock, a time zone or a shared serial may explain the good report.

    The power-on hours settle it, if they fit the dates. `hours_gained` is NaN where either report
    lacks them, and `clock_error` is by how many seconds the dates may be out.
    """
    if seconds_between <= _ONE_MINUTE:
        return True
    if hours_gained > 0:
        return seconds_between <= ONE_RUN and hours_gained * HOUR > 2 * HOUR + clock_error
    return hours_gained < 0 or seconds_between <= clock_error


def _column(fleet: Fleet, name: str) -> NDArray[np.float64]:
    """Return an attribute's values, which are all NaN if the fleet lacks it."""
    return fleet.values(name) if fleet.has(name) else np.full(len(fleet.time), np.nan)


def _is_hot(fleet: Fleet) -> NDArray[np.bool_]:
    """Mark the readings whose only complaint is heat."""
    hot: NDArray[np.bool_] = _column(fleet, CRITICAL_WARNING) == NVME_TEMPERATURE_BIT
    is_warning = _column(fleet, SCSI_ASC) == SCSI_WARNING
    hot |= is_warning & np.isin(_column(fleet, SCSI_ASCQ), SCSI_TOO_HOT)
    return hot


def _reports_bad_health(fleet: Fleet) -> NDArray[np.bool_]:
    bad = np.zeros(len(fleet.time), bool)
    if fleet.has(PASSED):
        bad |= fleet.values(PASSED) == 0
    if fleet.has(CRITICAL_WARNING):
        bad |= fleet.values(CRITICAL_WARNING) > 0
    return bad
