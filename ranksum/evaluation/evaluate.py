"""Apply a stored profile to a fleet, with `evaluate` and `score`."""

from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.errors import InputError
from ranksum.evaluation.drive_table import drive_table
from ranksum.evaluation.outcomes import Outcomes, Period, check_horizon, in_fleet_order
from ranksum.evaluation.prepare import check_suitable, notify_of_other_period, prepare
from ranksum.evaluation.rates import Evaluation, ModelFigures, by_model, measure
from ranksum.evaluation.scoring import needs_history, outcomes_of, statistic, watches_only_growth
from ranksum.fleet.fleet import Drives, Fleet, check_fleet
from ranksum.fleet.summary import summarize
from ranksum.notices import notify
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile, check_profile
from ranksum.profiles.record import basis_of


class SetEvaluation(NamedTuple):
    whole: Evaluation
    by_model: list[ModelFigures]
    on_own_drives: bool  # whether a profile was calibrated on the very drives that it judged
    outcomes: Outcomes


class EvaluationWithDrives(Evaluation):
    """An evaluation with a table of its `drives`, which `to_dict` and `==` leave out."""

    drives: pl.DataFrame

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Evaluation):
            return NotImplemented
        return self.to_dict() == other.to_dict()

    __hash__ = Evaluation.__hash__


def evaluate(
    profile: Profile, fleet: Drives, *, horizon: float | None = None
) -> EvaluationWithDrives:
    """Measure the profile's false alarms and detections on a fleet.

    The result's `drives` is a Polars frame of each drive's `serial`, `model`, `outcome`,
    `first_warning`, `days_ahead` and `peak`.

    Args:
        profile: The detector, from `calibrate` or `Profile.load`.
        fleet: The drives, from `read_fleet`. Readings that come more often than the profile's
            interval are thinned to it.
        horizon: How many days before a failure a warning counts as detecting it. By default,
            the horizon that the profile was calibrated with.

    Raises:
        InputError: The fleet has none of the profile's attributes, or `horizon` is negative.
    """
    check_profile(profile)
    check_fleet(fleet)
    profiles = ProfileSet(profile)
    found = evaluate_set(profiles, fleet, horizon)
    result = EvaluationWithDrives(**vars(found.whole))
    result.drives = drive_table(profiles, fleet, found.outcomes, result.horizon_days)
    return result


def evaluate_set(
    profiles: ProfileSet, fleet: Drives, horizon: float | None, period: Period | None = None
) -> SetEvaluation:
    """Judge each drive by its model's profile. With a period, `fleet` comes from `drives_in`."""
    record = profiles.others.calibration
    basis = basis_of(record)
    if horizon is None:
        horizon = record.get("horizon_days", DEFAULT_HORIZON_DAYS)
    check_horizon(horizon)
    parts = []
    marks = []
    on_own_drives = []
    for assigned in profiles.assign(fleet.models):
        profile = assigned.profile
        drives = fleet.select(assigned.drives)
        _check_enough_readings(profile, drives)
        check_suitable(drives, profile)
        if period is None:
            notify_of_other_period(drives, profile)
        prepared = partial(prepare, profile=profile)
        parts.append(outcomes_of(profile, drives, horizon, prepared, period))
        marks.append(assigned.drives)
        on_own_drives.append(_was_calibrated_on(profile, drives, parts[-1]))
    outcomes = in_fleet_order(parts, marks)
    return SetEvaluation(
        measure(outcomes, basis, horizon),
        by_model(fleet.models, outcomes, basis, horizon),
        any(on_own_drives),
        outcomes,
    )


def drives_in(period: Period, profiles: ProfileSet, fleet: Drives) -> Drives | None:
    """Return the drives that the period judges, or None if it has none."""

    def is_judged(interval: int, part: Fleet) -> NDArray[np.bool_]:
        part = part.thinned(interval)
        return part.peaks(period.readings_of(part))

    judged = np.zeros(fleet.drive_count, bool)
    for assigned in profiles.assign(fleet.models):
        drives = fleet.select(assigned.drives)
        judged[assigned.drives] = drives.per_drive(partial(is_judged, assigned.profile.interval))
    return fleet.select(judged) if judged.any() else None


def _check_enough_readings(profile: Profile, drives: Drives) -> None:
    only_growth = watches_only_growth(profile)
    if only_growth and (drives.reading_counts < 2).all():
        notify("Each drive has one reading, and growth takes two. So none can warn.")
    elif only_growth and needs_history(profile, drives):
        raise InputError(
            "the profile watches only growth, and the good drives have too few readings to show "
            "any, so its FAR cannot be measured. Add more days, or calibrate with --method rarity."
        )
    elif needs_history(profile, drives):
        notify(
            "The good drives have too few readings to show growth, which the profile weighs. So "
            "its false alarms are understated."
        )


def _was_calibrated_on(profile: Profile, drives: Drives, outcomes: Outcomes) -> bool:
    """Return whether these drives match the summary of those that the profile was calibrated on.

    Calibration saw thinned drives, so only the scored readings are counted, and the time of the
    first reading is ignored.
    """
    calibrated = profile.calibration.get("data", {})
    thinned = {"readings": int(outcomes.readings.sum()), "first": calibrated.get("first")}
    return calibrated == summarize(drives) | thinned


def score(profile: Profile, fleet: Fleet) -> NDArray[np.int64]:
    """Return the statistic in half-ranks after each reading, in the order of `fleet.time`.

    It is what `Monitor.statistic` would be, and a drive warns where it is over `profile.limit`.
    An ORed profile gives the sum of its channels too, though each has a limit of its own.

    Args:
        profile: The detector, from `calibrate` or `Profile.load`.
        fleet: The drives, from `read_fleet`. Readings that come more often than the profile's
            interval are thinned to it, and one that is passed over leaves the score as it was.

    Raises:
        InputError: The fleet has none of the profile's attributes.
    """
    check_profile(profile)
    check_fleet(fleet)
    check_suitable(fleet, profile)
    scored = prepare(fleet, profile)
    scores = statistic(profile.channels, scored).astype(np.int64)
    if len(scores) == len(fleet.time):
        return scores
    latest = np.searchsorted(_sort_keys(scored, fleet), _sort_keys(fleet, fleet), side="right") - 1
    has_begun = latest >= fleet.per_reading(scored.starts[:-1])
    return np.where(has_begun, scores[latest], 0)


def _sort_keys(part: Fleet, whole: Fleet) -> NDArray[np.int64]:
    """Return a key that sorts the readings by drive and then by time."""
    first, last = whole.span
    drives = part.per_reading(np.arange(part.drive_count))
    order: NDArray[np.int64] = drives * (last - first + 1) + (part.time - first)
    return order
