"""How worried to be about a drive, from the band that its latest score is in."""

from typing import NamedTuple

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.profiles.record import RiskBand
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.scores import Scores
from ranksum.verdicts.verdict import Risk


def risk_of(drive: Drive, scores: Scores) -> Risk | None:
    """By the profile's own figures or, where it has none, by the built-in profile's."""
    for opinion in _opinions(drive, scores):
        band = opinion.band
        record = opinion.scores.profile.calibration
        return Risk(
            percent=band["percent"],
            low_percent=band["low_percent"],
            high_percent=band["high_percent"],
            horizon_days=record.get("horizon_days", DEFAULT_HORIZON_DAYS),
            basis="builtin" if band["percent"] is None else "profile",
        )
    return None


def worrying_scores(drive: Drive, scores: Scores) -> Scores | None:
    """Those by which the drive is worth watching, if there are any."""
    for opinion in _opinions(drive, scores):
        if opinion.band["watch"]:
            return opinion.scores
    return None


class _Opinion(NamedTuple):
    scores: Scores
    band: RiskBand


def _opinions(drive: Drive, scores: Scores) -> list[_Opinion]:
    opinions = []
    for each in (scores, scores.builtin):
        if each is None or not each.covers(drive):
            continue
        if bands := each.profile.calibration.get("risk"):
            opinions.append(_Opinion(each, bands[each.latest_band[drive.number]]))
    return opinions
