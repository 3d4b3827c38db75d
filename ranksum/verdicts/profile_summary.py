"""Describe the profile that a check used."""

from typing import NotRequired, TypedDict

from ranksum.errors import listed
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile, builtin_profile, is_edited

FAMILY_NOTE = (
    "A drive with a Family is warned if its counts are rare among such drives in service, which "
    "gives no false-alarm rate."
)


class ProfileSummary(TypedDict):
    """The `profile` object in `check --json`. Each field is the JSON key of the same name."""

    description: str
    limit: int | None  # None if each channel or model has its own, or if no profile was loaded
    horizon_days: NotRequired[float]


def summarize_profile(profiles: ProfileSet, horizon_days: float) -> ProfileSummary:
    """Describe the profiles. `horizon_days` is the horizon in use, which may not be their own."""
    if profiles.by_model:
        return ProfileSummary(
            description=_set_description(profiles), limit=None, horizon_days=horizon_days
        )
    description = _description(profiles.others)
    if profiles.families:
        description += f" {FAMILY_NOTE}"
    return ProfileSummary(
        description=description, limit=profiles.others.limit, horizon_days=horizon_days
    )


def _set_description(profiles: ProfileSet) -> str:
    own = f"Each of these has a profile of its own: {listed(profiles.by_model, 3)}."
    if any(map(is_edited, profiles.by_model.values())):
        own += " One was edited after calibration, so its false-alarm rate is not known."
    return f"{own} For other models: {_description(profiles.others)}"


def _description(profile: Profile) -> str:
    if is_edited(profile):
        return "The profile was edited after calibration, so its false-alarm rate is not known."
    if family := profile.calibration.get("family"):
        share = f"{family['warned_percent']:g}% of {family['name']} drives in service"
        return f"The profile warns {share}. Its false-alarm rate is not known."
    if "target_far_percent" not in profile.calibration:
        return "The profile does not record its false-alarm rate."
    target = f"a false-alarm rate of {profile.calibration['target_far_percent']:g}%"
    if profile.calibration.get("per") == "year":
        target += " a drive-year"
    if profile.calibration.get("new_alarms"):
        target += ", in new alarms,"
    if profile == builtin_profile():
        return (
            f"The built-in profile has {target} on a typical model in Backblaze's Drive Stats. On "
            "old drives and poor models it is far higher."
        )
    return f"The profile was set for {target} on {_calibration_drives(profile)}."


def _calibration_drives(profile: Profile) -> str:
    data = profile.calibration.get("data")
    if data is None:
        return "its own drives"
    if data.get("simulated"):
        return "SIMULATED drives"
    named_models = [model for model in data.get("models", {}) if model]
    return listed(named_models, 3) or "its own drives"
