"""Bring a fleet to the interval and the attributes that a profile expects."""

from collections.abc import Iterable
from dataclasses import replace

import polars as pl

from ranksum.durations import DAY, format_duration
from ranksum.errors import InputError, listed
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.notices import notify
from ranksum.profiles.profile import Profile, calibrated_models
from ranksum.profiles.record import basis_of

_OTHER_PERIOD = 1.25  # periods that differ by this factor get a notice


def prepare(fleet: Fleet, profile: Profile) -> Fleet:
    """Return the readings that the profile is run on. Every command prepares them this way.

    Of a drive's readings in each of the profile's intervals, only the last is kept, and an
    attribute that the fleet lacks is missing throughout. Neither depends on the other drives.
    """
    return with_missing_columns(fleet.thinned(profile.interval), profile.attributes)


def check_suitable(fleet: Drives, profile: Profile) -> None:
    """Refuse a fleet that the profile cannot be measured on, and give notices of any mismatch."""
    fleet.diagnostics.refuse_problems_in(profile.attributes)
    absent = [name for name in profile.attributes if not fleet.has(name)]
    if len(absent) == len(profile.attributes):
        known = listed(fleet.known_columns) or "none"
        raise InputError(
            f"the data has none of the profile's attributes ({listed(absent)}). It has {known}. "
            "Calibrate a profile on drives like these."
        )
    if absent:
        notify(
            f"The data has no {listed(absent)}. Those channels stay silent, which lowers both "
            "the false-alarm rate and detection."
        )
    _notify_of_other_models(fleet, profile)
    notify_of_other_interval(fleet, profile.interval)


def notify_of_other_interval(fleet: Drives, interval: int) -> None:
    found = format_duration(fleet.interval)
    expected = format_duration(interval)
    if fleet.interval > interval * 4 / 3:
        notify(
            f"The readings are {found} apart, and the limit was set on readings {expected} apart. "
            "Its false-alarm rate may not hold."
        )
    elif fleet.interval < interval * 3 / 4:
        notify(
            f"The readings are {found} apart. The last in every {expected} is used, to match the "
            "limit."
        )


def notify_of_other_period(fleet: Drives, profile: Profile) -> None:
    """Give a notice if these drives were watched for another length of time, changing the FAR."""
    figures = profile.calibration.get("in_sample")
    if figures is None or basis_of(profile.calibration) not in ("drive", "year"):
        return
    calibrated_days = figures.get("observed_days")
    if not calibrated_days or fleet.failed.all():
        return
    seconds = float(fleet.observed[~fleet.failed].mean())
    ratio = seconds / (calibrated_days * DAY)
    if 1 / _OTHER_PERIOD < ratio < _OTHER_PERIOD:
        return
    effect = "higher per drive" if ratio > 1 else "lower per drive, and higher per drive-year"
    notify(
        f"The limit was set on drives watched for {format_duration(calibrated_days * DAY)}, and "
        f"these were watched for {format_duration(seconds)}. So expect a FAR that is {effect}. "
        "The rate of new alarms is the one to compare."
    )


def with_missing_columns(fleet: Fleet, names: Iterable[str]) -> Fleet:
    """Return the fleet with an empty column for each of these attributes that it lacks."""
    empty = pl.repeat(None, len(fleet.time), dtype=pl.Int64, eager=True)
    blanks = [empty.alias(name) for name in names if not fleet.has(name)]
    return replace(fleet, columns=pl.DataFrame([*fleet.columns, *blanks])) if blanks else fleet


def _notify_of_other_models(fleet: Drives, profile: Profile) -> None:
    known = calibrated_models(profile)
    others = [model for model in fleet.model_counts if model and model not in known]
    if known and others:
        names = listed([model or "unnamed models" for model in known], 3)
        notify(
            f"The profile was calibrated on {names}, and not on {listed(others, 3)}. Its "
            "false-alarm rate may not hold."
        )
