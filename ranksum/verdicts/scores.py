"""A profile run over a fleet whose drives may lack its attributes, or hold nonsense in them."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.core.detector import Channel
from ranksum.evaluation.adapting import with_blanks
from ranksum.evaluation.bands import bands_of
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.fleet.fleet import READING_BITS, Fleet
from ranksum.profiles.profile import Profile, builtin_profile
from ranksum.smart.shortfall import stored_attribute
from ranksum.verdicts.drive import Drive

# No count is so large. Fujitsu's and Samsung's drives keep other things above the low 16 bits.
_PACKED_FROM = {"smart_187_raw": 2**16, "smart_197_raw": 2**32, "smart_198_raw": 2**32}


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
    latest_band: list[int]
    # A second opinion, for a profile that knows no risks or does not see standing counts.
    builtin: "Scores | None" = None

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

    def latest_statistic(self, drive: Drive) -> int:
        return int(self.statistic[self.rows(drive)][-1])


def score_fleet(fleet: Fleet, profile: Profile) -> Scores:
    """The drives keep their numbers, since each keeps at least its last reading."""
    scores = _scores(fleet, profile)
    if profile.calibration.get("risk") and judges_first_reading(profile):
        return scores
    return replace(scores, builtin=_scores(fleet, builtin_profile()))


def judges_first_reading(profile: Profile) -> bool:
    """Whether counts alone can pass a limit, with no growth to be seen yet."""
    levels = [channel for channel in profile.channels if channel.transform == "level"]
    if profile.limit is None:
        return any(_top_first_score(channel) > (channel.limit or 0) for channel in levels)
    return sum(map(_top_first_score, levels)) > profile.limit


def _top_first_score(channel: Channel) -> int:
    """One sample above all n references has the rank n + 1."""
    return channel.weight * 2 * (len(channel.ranked_reference) + 1)


def _scores(fleet: Fleet, profile: Profile) -> Scores:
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
        latest_band=bands_of(profile, history)[history.starts[1:] - 1].tolist(),
    )


def _scorable(fleet: Fleet, profile: Profile) -> Fleet:
    """The profile's attributes. A value that is no count is missing, and spoils no other drive."""
    columns = {}
    for attribute in filter(fleet.has, map(stored_attribute, profile.attributes)):
        name = fleet.resolve(attribute)
        values = fleet.values(name)
        is_count = (values >= 0) & (values < 2**READING_BITS) & (values == np.floor(values))
        column = fleet.raw[name]
        if name in _PACKED_FROM:
            counts = np.where(is_count, values, 0).astype(np.int64)
            column = pl.Series(name, np.where(counts < _PACKED_FROM[name], counts, counts & 0xFFFF))
        columns[name] = column.set(pl.Series(~is_count), None)
    return with_blanks(replace(fleet, raw=pl.DataFrame(columns)), profile.attributes)
