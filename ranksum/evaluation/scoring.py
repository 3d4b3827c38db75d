"""Run a detector over every reading of a fleet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import reduce
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.choices import Per, Transform
from ranksum.core.batch import fleet_peaks, fleet_samples, fleet_statistic
from ranksum.core.constants import DEFAULT_WINDOW
from ranksum.core.detector import Channel, Detector
from ranksum.errors import InputError
from ranksum.evaluation.outcomes import Outcomes, Period, judge, judge_period
from ranksum.fleet.fleet import Drives, Fleet


class ChannelSum(NamedTuple):
    """Channels whose contributions are added and held to one limit."""

    channels: Sequence[Channel]
    limit: int


def channel_sums(detector: Detector) -> list[ChannelSum]:
    """Return one sum of all the channels or, if they are ORed, a sum for each channel."""
    if detector.limit is None:
        return [ChannelSum([channel], channel.limit or 0) for channel in detector.channels]
    return [ChannelSum(detector.channels, detector.limit)]


def samples_of(fleet: Fleet, attribute: str, transform: Transform) -> NDArray[np.int64]:
    """Return the sample that each reading gives, or -1 where it is missing."""
    return fleet_samples(transform, fleet.readings(attribute), fleet.starts)


def peak_samples(drives: Drives, attribute: str, transform: Transform) -> NDArray[np.int64]:
    """Return each drive's greatest sample, or -1 for a drive that has none."""
    return drives.cached_per_drive(
        (attribute, transform), lambda part: part.peaks(samples_of(part, attribute, transform))
    )


def statistic(channels: Sequence[Channel], fleet: Fleet) -> NDArray[np.uint32]:
    """Return the sum of each channel's weight times its half-ranks, after each reading."""
    return fleet_statistic(channels, [fleet.readings(c.attribute) for c in channels], fleet.starts)


def peaks(channels: Sequence[Channel], fleet: Fleet) -> NDArray[np.uint32]:
    """Return each drive's greatest statistic."""
    return fleet_peaks(channels, [fleet.readings(c.attribute) for c in channels], fleet.starts)


def exceeded(detector: Detector, fleet: Fleet) -> NDArray[np.bool_]:
    """Mark each reading after which a limit is exceeded."""
    over = (statistic(channels, fleet) > limit for channels, limit in channel_sums(detector))
    return reduce(np.logical_or, over)


def outcomes_of(
    detector: Detector,
    drives: Drives,
    horizon_days: float,
    prepare: Callable[[Fleet], Fleet] | None = None,
    period: Period | None = None,
) -> Outcomes:
    """Return each drive's outcome. With a `period`, pass only the drives that it judges."""

    def judged(part: Fleet) -> NDArray[np.int64]:
        part = prepare(part) if prepare else part
        if period is None:
            found = judge(part, exceeded(detector, part), horizon_days)
        else:
            found = judge_period(part, exceeded(detector, part), horizon_days, period)
        return np.stack([getattr(found, field.name) for field in fields(found)[1:]], axis=1)

    return Outcomes(drives.failed, *drives.per_drive(judged).T)


@dataclass(frozen=True)
class Trials:
    """The scores of the good drives or of their windows, each of which could be a false alarm."""

    scores: list[NDArray[np.uint32]]  # for each group of channels
    weights: NDArray[np.int64] | None  # windows with the same scores are one trial

    def count(self, marked: NDArray[np.bool_]) -> int:
        return int(marked.sum() if self.weights is None else self.weights[marked].sum())


def trials_of(groups: Sequence[Sequence[Channel]], good: Drives, per: Per) -> Trials:
    def highest(part: Fleet) -> NDArray[np.uint32]:
        return np.stack([peaks(group, part) for group in groups], axis=1)

    def windows(part: Fleet) -> NDArray[np.int64]:
        table = pl.DataFrame([statistic(group, part) for group in groups], orient="col")
        weights = part.weights(np.arange(len(part.time)))
        return table.with_columns(weight=weights).group_by(table.columns).sum().to_numpy()

    if per != "window":
        return Trials(list(good.per_drive(highest).T), None)
    *scores, weights = np.concatenate(good.map(windows)).T
    return Trials(scores, weights)


def is_snapshot(fleet: Drives) -> bool:
    """Return whether the good drives have too few readings to show growth.

    That is so if a typical good drive has one reading, or a few where a failed one has many more.
    Only failed drives could then show growth, so growth would give the label away.
    """
    if fleet.failed.all():
        return False
    good = np.median(fleet.reading_counts[~fleet.failed])
    failed = np.median(fleet.reading_counts[fleet.failed]) if fleet.failed.any() else 0
    return bool(good < 2 or (good <= DEFAULT_WINDOW and failed > 2 * good))


def needs_history(detector: Detector, fleet: Drives) -> bool:
    """Return whether the detector relies on earlier readings that the good drives lack."""
    looks_back = any(each.transform != "level" or each.window > 1 for each in detector.channels)
    has_series = bool((fleet.reading_counts > 1).any())
    return is_snapshot(fleet) and (watches_only_growth(detector) or (looks_back and has_series))


def watches_only_growth(detector: Detector) -> bool:
    return all(channel.transform != "level" for channel in detector.channels)


def check_history(detector: Detector, fleet: Drives) -> None:
    if needs_history(detector, fleet):
        raise InputError(
            "the good drives have too few readings to show growth, so it would raise no false "
            "alarm on them whatever its limit. Add more days, or rank the counts themselves with "
            "--method rarity."
        )
