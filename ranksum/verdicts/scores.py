"""A profile run over a fleet whose drives may lack its attributes, or hold nonsense in them."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.evaluation.adapting import with_blanks
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.fleet.fleet import READING_BITS, Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.shortfall import stored_attribute
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.verdict import Risk


@dataclass(frozen=True, eq=False)
class Scores:
    """`history` is the fleet as the profile sees it: its attributes, one reading an interval."""

    profile: Profile
    history: Fleet
    # For each reading of the history.
    statistic: NDArray[np.uint32]
    over_limit: NDArray[np.bool_]
    # For each drive.
    scored_readings: list[int]  # how many have any of the profile's attributes
    ever_over_limit: list[bool]

    def covers(self, drive: Drive) -> bool:
        """Whether the profile can judge the drive. It judges only the SSD models it was set on."""
        if not self.scored_readings[drive.number]:
            return False
        if drive.kind == "ssd":
            data = self.profile.calibration.get("data")
            return data is not None and drive.model in data.get("models", {})
        return True

    def rows(self, drive: Drive) -> slice:
        """Where the drive's readings are in the history."""
        return slice(self.history.starts[drive.number], self.history.starts[drive.number + 1])

    def risk(self, drive: Drive) -> Risk | None:
        return None

    def latest_statistic(self, drive: Drive) -> int:
        return int(self.statistic[self.rows(drive)][-1])


def score_fleet(fleet: Fleet, profile: Profile) -> Scores:
    """The drives keep their numbers, since each keeps at least its last reading."""
    history = _scorable(fleet, profile).thinned(profile.interval)
    over_limit = exceeded(profile, history)
    is_scored = np.any([history.readings(name) >= 0 for name in profile.attributes], axis=0)
    return Scores(
        profile=profile,
        history=history,
        statistic=statistic(profile.channels, history),
        over_limit=over_limit,
        scored_readings=np.add.reduceat(is_scored, history.starts[:-1], dtype=np.int64).tolist(),
        ever_over_limit=history.peaks(over_limit).tolist(),
    )


def _scorable(fleet: Fleet, profile: Profile) -> Fleet:
    """The profile's attributes. A value that is no count is missing, and spoils no other drive."""
    columns = {}
    for attribute in filter(fleet.has, map(stored_attribute, profile.attributes)):
        name = fleet.resolve(attribute)
        values = fleet.values(name)
        is_count = (values >= 0) & (values < 2**READING_BITS) & (values == np.floor(values))
        columns[name] = fleet.raw[name].set(pl.Series(~is_count), None)
    return with_blanks(replace(fleet, raw=pl.DataFrame(columns)), profile.attributes)
