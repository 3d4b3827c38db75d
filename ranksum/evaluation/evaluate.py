"""`evaluate`: a stored profile applied to a fleet."""

from ranksum.choices import DEFAULT_HORIZON_DAYS, DEFAULT_PER
from ranksum.evaluation.adapting import adapter
from ranksum.evaluation.outcomes import check_horizon
from ranksum.evaluation.rates import Evaluation, measure
from ranksum.evaluation.scoring import needs_history, outcomes_of
from ranksum.fleet.drives import Drives, check_fleet
from ranksum.notices import notify
from ranksum.profiles.profile import Profile


def evaluate(profile: Profile, fleet: Drives, *, horizon: float | None = None) -> Evaluation:
    """The profile's false alarms and detections on a fleet.

    Args:
        profile: The detector, from `calibrate` or `Profile.load`.
        fleet: The drives, from `read_fleet`. Readings that come more often than the profile's
            interval are thinned to it.
        horizon: How many days before a failure a warning counts as detecting it. By default,
            the horizon that the profile was calibrated with.

    Raises:
        InputError: The fleet has none of the profile's attributes, or `horizon` is negative.
    """
    if not isinstance(profile, Profile):
        raise TypeError(f"profile is a {type(profile).__name__}; pass one from Profile.load().")
    check_fleet(fleet)
    if horizon is None:
        horizon = profile.calibration.get("horizon_days", DEFAULT_HORIZON_DAYS)
    check_horizon(horizon)
    if needs_history(profile, fleet):
        notify("Each drive has one reading, and growth takes two. So none can warn.")
    outcomes = outcomes_of(profile, fleet, horizon, adapter(fleet, profile))
    return measure(outcomes, profile.calibration.get("per", DEFAULT_PER), horizon)
