"""`evaluate`: a stored profile applied to a fleet."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import polars as pl

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.durations import format_duration
from ranksum.errors import InputError, listed
from ranksum.evaluation.outcomes import check_horizon
from ranksum.evaluation.rates import Evaluation, measure
from ranksum.evaluation.scoring import needs_history, outcomes_of
from ranksum.fleet.drives import Drives, check_fleet
from ranksum.fleet.fleet import Fleet
from ranksum.notices import notify
from ranksum.profiles.profile import Profile


def evaluate(profile: Profile, fleet: Drives, *, horizon: float | None = None) -> Evaluation:
    """The profile's false alarms and detections. `horizon` is in days, by default its own."""
    if not isinstance(profile, Profile):
        raise TypeError(f"profile is a {type(profile).__name__}; pass one from Profile.load().")
    check_fleet(fleet)
    record = profile.calibration
    days = record.get("horizon_days", DEFAULT_HORIZON_DAYS) if horizon is None else horizon
    check_horizon(days)
    if needs_history(profile, fleet):
        notify("Each drive has one reading, and growth takes two. So none can warn.")
    outcomes = outcomes_of(profile, fleet, days, adapter(fleet, profile))
    return measure(outcomes, record.get("per", "drive"), days)


def adapter(fleet: Drives, profile: Profile) -> Callable[[Fleet], Fleet]:
    """What gives part of the fleet the profile's interval and attributes. Misfits get a notice."""
    absent = [name for name in profile.attributes if not fleet.has(name)]
    if len(absent) == len(profile.attributes):
        known = listed(fleet.known_columns) or "none"
        raise InputError(
            f"the data has none of the profile's attributes ({listed(absent)}). It has {known}. "
            "Calibrate a profile on drives like these."
        )
    if absent:
        for name in absent:
            fleet.check_not_text(name)
        notify(
            f"The data has no {listed(absent)}. Those channels stay silent, which lowers both the "
            "false-alarm rate and detection."
        )
    models = profile.calibration.get("data", {}).get("models")
    if models and (others := [m for m in fleet.model_counts if m and m not in models]):
        notify(
            "The profile was calibrated on "
            f"{listed([model or 'unnamed models' for model in models], 3)}, and not on "
            f"{listed(others, 3)}. Its false-alarm rate may not hold."
        )
    thin = needs_thinning(fleet, profile.interval)
    return lambda part: with_blanks(part.thinned(profile.interval) if thin else part, absent)


def needs_thinning(fleet: Drives, interval: int) -> bool:
    """Whether the readings come much more often than a detector expects."""
    found, expected = format_duration(fleet.interval), format_duration(interval)
    if fleet.interval > interval * 4 / 3:
        notify(
            f"The readings are {found} apart, and the limit was set on readings {expected} apart. "
            "Its false-alarm rate may not hold."
        )
    if fleet.interval >= interval * 3 / 4:
        return False
    notify(
        f"The readings are {found} apart. The last in every {expected} is used, to match the limit."
    )
    return True


def with_blanks(fleet: Fleet, names: Iterable[str]) -> Fleet:
    """With an empty column for each of these attributes that it lacks."""
    empty = pl.repeat(None, len(fleet.time), dtype=pl.Int64, eager=True)
    blanks = [empty.alias(name) for name in names if not fleet.has(name)]
    return replace(fleet, raw=pl.DataFrame([*fleet.raw, *blanks])) if blanks else fleet
