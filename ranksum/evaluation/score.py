"""`score`: a profile's statistic at every reading of a fleet."""

import numpy as np
from numpy.typing import NDArray

from ranksum.evaluation.prepare import check_suitable, prepare
from ranksum.evaluation.scoring import statistic
from ranksum.fleet.drives import check_fleet
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile, check_profile


def score(profile: Profile, fleet: Fleet) -> NDArray[np.int64]:
    """The statistic after each reading, in half-ranks, with an entry for each of `fleet.time`.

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
    latest = np.searchsorted(_order(scored, fleet), _order(fleet, fleet), side="right") - 1
    has_begun = latest >= fleet.per_reading(scored.starts[:-1])
    return np.where(has_begun, scores[latest], 0)


def _order(part: Fleet, whole: Fleet) -> NDArray[np.int64]:
    """A number for each reading that rises with its drive, and then with its time."""
    first, last = whole.span
    drives = part.per_reading(np.arange(part.drive_count))
    order: NDArray[np.int64] = drives * (last - first + 1) + (part.time - first)
    return order
