"""A profile's scores for each drive, and the risk that they show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.core.detector import Channel
from ranksum.evaluation.bands import bands_of
from ranksum.evaluation.prepare import prepare
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.fleet.fleet import Fleet, is_no_count
from ranksum.profiles.profile import Profile, builtin_profile
from ranksum.profiles.record import RiskBand
from ranksum.smart.models import why_not_a_drive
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
    latest_band: list[int]
    # A second opinion, for a profile that knows no risks or does not see standing counts.
    builtin: "Scores | None" = None

    def covers(self, drive: Drive) -> bool:
        """Whether the profile can judge the drive. It judges only the SSD models it was set on."""
        if not self.scored_readings[drive.number] or why_not_a_drive(drive.model):
            return False
        if drive.kind == "ssd":
            data = self.profile.calibration.get("data")
            return data is not None and drive.model in data.get("models", {})
        return True

    def latest_statistic(self, drive: Drive) -> int:
        return int(self.statistic[drive.rows(self.history)][-1])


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
    history = prepare(_only_counts(fleet, profile), profile)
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


def _only_counts(fleet: Fleet, profile: Profile) -> Fleet:
    """The profile's attributes. A value that the core cannot take is missing, and stops nothing."""
    names = filter(fleet.has, map(stored_attribute, profile.attributes))
    columns = [fleet.columns[name] for name in dict.fromkeys(map(fleet.resolve, names))]
    counts = [column.set(is_no_count(column), None) for column in columns]
    return replace(fleet, columns=pl.DataFrame(counts))


def risk_of(drive: Drive, scores: Scores) -> Risk | None:
    """By the profile's own figures or, where it has none, by the built-in profile's."""
    for own, band in _risk_bands(drive, scores):
        return Risk(
            percent=band["percent"],
            low_percent=band["low_percent"],
            high_percent=band["high_percent"],
            horizon_days=own.profile.calibration.get("horizon_days", DEFAULT_HORIZON_DAYS),
            basis="builtin" if band["percent"] is None else "profile",
        )
    return None


def scores_in_watch_band(drive: Drive, scores: Scores) -> Scores | None:
    """Return the scores that put the drive in a watch band, if any do."""
    return next((own for own, band in _risk_bands(drive, scores) if band["watch"]), None)


def _risk_bands(drive: Drive, scores: Scores) -> Iterator[tuple[Scores, RiskBand]]:
    """The band of the drive's latest score, under its profile and then under the built-in one."""
    for own in (scores, scores.builtin):
        if own is not None and own.covers(drive) and (bands := own.profile.calibration.get("risk")):
            yield own, bands[own.latest_band[drive.number]]
