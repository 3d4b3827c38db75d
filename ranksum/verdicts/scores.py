"""A profile's scores for each drive, and the risk that they show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.core.detector import Channel
from ranksum.durations import DAY
from ranksum.evaluation.bands import (
    BAND_COUNT,
    GROWING,
    GROWING_SECONDS,
    GROWTH_CLASSES,
    JUST_WARNED,
    bands_at,
    bands_of,
    first_warnings,
    growth_attributes,
)
from ranksum.evaluation.prepare import prepare
from ranksum.evaluation.rates import supports_risk
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.fleet.fleet import Fleet, is_no_count
from ranksum.profiles.profile import Profile, builtin_profile
from ranksum.profiles.record import CalibrationRecord, RiskBand, RiskFigure
from ranksum.smart.models import why_not_a_drive
from ranksum.smart.shortfall import stored_attribute
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.growth import TimeSinceGrowth, possible_classes, time_since_growth
from ranksum.verdicts.verdict import Risk


@dataclass(frozen=True, eq=False)
class Scores:
    """One profile's scores for the drives of a fleet.

    `history` is the fleet as the profile sees it, with only its attributes and one reading in each
    of its intervals.
    """

    profile: Profile
    history: Fleet
    # For each reading of the history.
    statistic: NDArray[np.uint32]
    over_limit: NDArray[np.bool_]
    # For each drive.
    scored_readings: list[int]  # how many have any of the profile's attributes
    ever_over_limit: list[bool]
    latest_statistic: list[int]
    latest_band: list[int]
    just_warned: list[bool]
    since_growth: list[TimeSinceGrowth | None]  # of the profile's counts
    risk_bands: list[RiskBand]
    # A second opinion, for a profile that knows no risks or does not see standing counts.
    builtin: "Scores | None" = None

    def covers(self, drive: Drive) -> bool:
        """Return whether the profile can judge the drive.

        It judges an SSD only if it was calibrated on that model, or is for a family of SSDs.
        """
        if not self.scored_readings[drive.number] or why_not_a_drive(drive.model):
            return False
        if family := self.profile.calibration.get("family"):
            return drive.kind == family["kind"]
        if drive.kind == "ssd":
            data = self.profile.calibration.get("data")
            return data is not None and drive.model in data.get("models", {})
        return True

    @property
    def family(self) -> str | None:
        """The name of the built-in family that the profile is for, if it is for one."""
        family = self.profile.calibration.get("family")
        return None if family is None else family["name"]


def score_fleet(fleet: Fleet, profile: Profile) -> Scores:
    """Score every drive by the profile, and also by the built-in one where that is needed.

    The drives keep their numbers, since each keeps at least its last reading.
    """
    scores = _scores(fleet, profile)
    if scores.risk_bands and judges_first_reading(profile):
        return scores
    return replace(scores, builtin=_scores(fleet, builtin_profile()))


def own_risks(profile: Profile) -> list[RiskBand]:
    """Return the profile's risk bands, or none if it was measured on too brief a history.

    Only profiles from 0.2.0 or earlier record risks from such a history.
    """
    record = profile.calibration
    days = record["in_sample"].get("observed_days") if "in_sample" in record else None
    if days and not supports_risk(days * DAY, record.get("horizon_days", 0)):
        return []
    return record.get("risk", [])


def judges_first_reading(profile: Profile) -> bool:
    """Return whether a first reading, which shows no growth, can pass the profile's limit."""
    levels = [channel for channel in profile.channels if channel.transform == "level"]
    if profile.limit is None:
        return any(_top_first_score(channel) > (channel.limit or 0) for channel in levels)
    return sum(map(_top_first_score, levels)) > profile.limit


def _top_first_score(channel: Channel) -> int:
    """Return the highest score that a channel can give to a single sample."""
    # One sample above all n references has the rank n + 1.
    return channel.weight * 2 * (len(channel.ranked_reference) + 1)


def _scores(fleet: Fleet, profile: Profile) -> Scores:
    history = prepare(_only_counts(fleet, profile), profile)
    scores = statistic(profile.channels, history)
    last_rows = history.starts[1:] - 1
    if profile.limit is None:
        over_limit = exceeded(profile, history)
        latest_bands = bands_of(profile, history)[last_rows]
    else:
        over_limit = scores > profile.limit
        latest_bands = bands_at(scores[last_rows], profile.limit)
    return Scores(
        profile=profile,
        history=history,
        statistic=scores,
        over_limit=over_limit,
        scored_readings=_scored_readings(history, profile).tolist(),
        ever_over_limit=history.peaks(over_limit).tolist(),
        latest_statistic=scores[last_rows].tolist(),
        latest_band=latest_bands.tolist(),
        just_warned=_just_warned(history, over_limit).tolist(),
        since_growth=time_since_growth(history, growth_attributes(profile)),
        risk_bands=own_risks(profile),
    )


def _scored_readings(history: Fleet, profile: Profile) -> NDArray[np.int64]:
    if any(history.column(name).null_count() == 0 for name in profile.attributes):
        return history.lengths
    is_scored = np.any([history.readings(name) >= 0 for name in profile.attributes], axis=0)
    return np.add.reduceat(is_scored, history.starts[:-1], dtype=np.int64)


def _just_warned(history: Fleet, over_limit: NDArray[np.bool_]) -> NDArray[np.bool_]:
    last_rows = history.starts[1:] - 1
    first_rows = first_warnings(history, over_limit)
    drives = history.drives_of(first_rows)
    is_recent = np.zeros(history.drive_count, bool)
    ages = history.time[last_rows[drives]] - history.time[first_rows]
    is_recent[drives] = ages <= GROWING_SECONDS
    return is_recent & over_limit[last_rows]


def _only_counts(fleet: Fleet, profile: Profile) -> Fleet:
    """Return the fleet with only the profile's attributes.

    A value that the core cannot take becomes a missing one, so that it does not stop the check.
    """
    names = filter(fleet.has, map(stored_attribute, profile.attributes))
    columns = [fleet.columns[name] for name in dict.fromkeys(map(fleet.resolve, names))]
    counts = [column.set(is_no_count(column), None) for column in columns]
    return replace(fleet, columns=pl.DataFrame(counts))


def risk_of(drive: Drive, scores: Scores) -> Risk | None:
    """Return the drive's risk by the profile's figures or, if it has none, by the built-in one's.

    If the readings leave several classes of growth possible, the range covers them all.
    """
    for own, band in _risk_bands(drive, scores):
        record = own.profile.calibration
        figures = _possible_figures(drive, own)
        since_growth = own.since_growth[drive.number]
        percents = [percent_of(figure) for figure in figures]
        percent = percents[0] if len(percents) == 1 else _middle(min(percents), max(percents))
        if since_growth is None:
            percent = percent_of(band)
        elif len(figures) > 1 and not since_growth.grew:
            percent = min(percent, percent_of(band))  # days with no growth are never bad news
        is_builtin = record.get("risk_basis") == "builtin" or band["percent"] is None
        return Risk(
            percent=percent,
            low_percent=min(percent, *(figure["low_percent"] for figure in figures)),
            high_percent=max(percent, *(figure["high_percent"] for figure in figures)),
            horizon_days=record.get("horizon_days", DEFAULT_HORIZON_DAYS),
            basis="builtin" if is_builtin else "profile",
        )
    return None


def percent_of(figure: RiskFigure) -> float:
    """Return a figure's risk, or the middle of its range if it has only a range.

    Copies of an earlier built-in profile have only ranges.
    """
    if figure["percent"] is None:
        return _middle(figure["low_percent"], figure["high_percent"])
    return figure["percent"]


def _middle(low: float, high: float) -> float:
    """Return the geometric middle, to two digits, since risks differ by factors."""
    middle = math.sqrt(low * high) if low else high / 2
    return float(f"{middle:.2g}")


def is_badly_damaged(drive: Drive, scores: Scores) -> bool:
    """Return whether the drive's score is in the top band, which starts at twice the limit.

    A family's limit can be as low as one error, so a family of disks goes by the pooled profile.
    """
    judges = [own for own in (scores, scores.builtin) if own is not None and own.covers(drive)]
    if len(judges) > 1 and scores.family:
        judges = judges[1:]
    return any(own.latest_band[drive.number] == BAND_COUNT - 1 for own in judges)


def _possible_figures(drive: Drive, scores: Scores) -> list[RiskFigure]:
    """Return the distinct risk figures of the growth classes that the drive may be in."""
    record = scores.profile.calibration
    band = scores.latest_band[drive.number]
    since_growth = scores.since_growth[drive.number]
    classes = list(possible_classes(since_growth, scores.profile.interval))
    if band == 0 and len(classes) > 1 and not (since_growth and since_growth.grew):
        return [record["risk"][band]]  # nearly all drives in this band have no growth
    if scores.just_warned[drive.number]:
        classes[0] = JUST_WARNED
    elif since_growth is None and scores.ever_over_limit[drive.number]:
        classes.append(JUST_WARNED)
    figures = [risk_figure(record, growth, band) for growth in classes]
    return [figure for place, figure in enumerate(figures) if figure not in figures[:place]]


def risk_figure(record: CalibrationRecord, growth: int, band: int) -> RiskFigure:
    """Return the risk figure for a growth class and a band.

    If the class has none, the band's own is used. JUST_WARNED first falls back on GROWING.
    """
    figures = record.get("risk_by_growth", {}).get(GROWTH_CLASSES[growth])
    if figures and (figure := figures[band]):
        return figure
    return risk_figure(record, GROWING, band) if growth == JUST_WARNED else record["risk"][band]


def scores_in_watch_band(drive: Drive, scores: Scores) -> Scores | None:
    """Return the scores that put the drive in a watch band, if any do."""
    return next((own for own, band in _risk_bands(drive, scores) if band["watch"]), None)


def _risk_bands(drive: Drive, scores: Scores) -> Iterator[tuple[Scores, RiskBand]]:
    """Yield the band of the drive's latest score under its profile, then under the built-in one."""
    for own in (scores, scores.builtin):
        if own is not None and own.covers(drive) and (bands := own.risk_bands):
            yield own, bands[own.latest_band[drive.number]]
