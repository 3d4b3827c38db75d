"""Build the table that lists each drive's outcome in an evaluation."""

from functools import partial
from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import DAY
from ranksum.evaluation.outcomes import Outcomes, judged_peaks
from ranksum.evaluation.prepare import prepare
from ranksum.evaluation.scoring import statistic
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile

Outcome = Literal["false_alarm", "missed", "detected", "quiet"]


def drive_table(
    profiles: ProfileSet,
    fleet: Drives,
    outcomes: Outcomes,
    horizon_days: float,
    since: float = -np.inf,
) -> pl.DataFrame:
    """Return a row for each drive. A failed drive is judged only within the horizon."""
    measured = np.empty((fleet.drive_count, 2), np.int64)
    for assigned in profiles.assign(fleet.models):
        measure = partial(_peaks_and_ends, assigned.profile, horizon_days, since)
        measured[assigned.drives] = fleet.select(assigned.drives).per_drive(measure)
    peaks, ends = measured.T
    last_times = ends - fleet.failure_delays
    warned = outcomes.warned
    detected = warned & outcomes.failed
    names = np.select(
        [detected, outcomes.failed, warned], ["detected", "missed", "false_alarm"], "quiet"
    )
    first_warnings = pl.Series(ends - outcomes.advance).set(pl.Series(~warned), None)
    return pl.DataFrame(
        {
            "serial": pl.Series(fleet.serials.tolist(), dtype=pl.String),
            "model": pl.Series(fleet.models.tolist(), dtype=pl.String),
            "outcome": names,
            "first_warning": _as_times(first_warnings, last_times)
            if fleet.dated
            else first_warnings,
            "days_ahead": pl.Series(outcomes.advance / DAY).set(pl.Series(~detected), None),
            "peak": peaks,
        }
    )


def _peaks_and_ends(
    profile: Profile, horizon_days: float, since: float, part: Fleet
) -> NDArray[np.int64]:
    part = prepare(part, profile)
    peaks = judged_peaks(
        part, statistic(profile.channels, part) * (part.time >= since), horizon_days
    )
    return np.stack([peaks, part.ends], axis=1)


def _as_times(seconds: pl.Series, last_times: NDArray[np.int64]) -> pl.Series:
    """Convert seconds to dates, or to dates and times if the readings have a time of day."""
    times = (seconds * 1000).cast(pl.Datetime("ms"))
    if (last_times % DAY).any() or (seconds % DAY != 0).any():
        return times
    return times.dt.date()
