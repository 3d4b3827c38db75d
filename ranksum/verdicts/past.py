"""How much history a check needs, for a source that must be asked for a period."""

from ranksum.durations import DAY
from ranksum.profiles.folder import ProfileSet
from ranksum.reading.options import Past

_LEAST_RUN_UP = 14 * DAY  # shows how often a drive is usually read, and which have gone


def past_needed(profiles: ProfileSet, horizon_days: float) -> Past:
    """The horizon, and enough before it to fill every window."""
    run_ups = [
        (channel.window + 1) * profile.interval
        for profile in profiles.profiles
        for channel in profile.channels
    ]
    interval = min(DAY, *(profile.interval for profile in profiles.profiles))
    return Past(round(horizon_days * DAY) + max(_LEAST_RUN_UP, *run_ups), interval)
