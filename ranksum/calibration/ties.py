"""Detect tied scores that keep a limit from meeting its target, and tell the user."""

from collections.abc import Sequence
from typing import NamedTuple

from ranksum.calibration.target import UNITS, Target, round_up
from ranksum.core.constants import SAMPLE_MAX
from ranksum.core.detector import Channel, Detector
from ranksum.core.ranks import rank_sum
from ranksum.errors import InputError, listed
from ranksum.evaluation.scoring import trials_of
from ranksum.fleet.fleet import Drives
from ranksum.notices import notify


class _ChannelSum(NamedTuple):
    """Channels whose contributions are added and held to one limit."""

    channels: Sequence[Channel]
    limit: int

    @property
    def can_warn(self) -> bool:
        return self.limit < sum(map(_greatest_contribution, self.channels))


def check_can_warn(detector: Detector, target: Target, good: Drives) -> None:
    """Refuse a detector none of whose limits can ever be exceeded."""
    sums = _sums(detector)
    if any(each.can_warn for each in sums):
        return
    trials = trials_of([each.channels for each in sums], good, target.per)
    tied = min(
        trials.count(scores >= each.limit) for scores, each in zip(trials.scores, sums, strict=True)
    )
    lowest = target.percent(good, tied, len(sums))
    instead = f"--far {round_up(lowest):g} or more, " if lowest < 99 else ""
    unit = UNITS["window" if target.per == "window" else "drive"]
    raise InputError(
        f"ties make a FAR of {target.far:g}% unreachable: {tied:,} {unit} reach the greatest "
        f"statistic there is, so a limit that spares them could never warn. Use {instead}"
        "--method rarity, --reference tail, a longer --window, or other attributes."
    )


def notify_of_ties(detector: Detector, target: Target, good: Drives) -> None:
    """Give a notice if an ORed channel can never warn, or the limit is far stricter than asked."""
    if detector.limit is None:
        never_warn = [each.channels[0].attribute for each in _sums(detector) if not each.can_warn]
        if never_warn:
            notify(
                f"{listed(never_warn)} can never warn: too many good drives tie at the greatest "
                "statistic there is."
            )
        return
    trials = trials_of([detector.channels], good, target.per)
    [scores] = trials.scores
    if 2 * trials.count(scores > detector.limit) >= target.allowance(good):
        return
    if detector.limit == 0:
        notify(
            "So few good drives show any error that the limit is 0: every error warns, and the "
            "FAR is still well under the target."
        )
        return
    if target.new_alarms:
        return
    lower = float(100 * trials.count(scores >= detector.limit) / target.exposure(good))
    notify(
        f"Ties keep the FAR well under the target: the next lower limit gives {lower:.3g}%. "
        "More attributes, longer windows and --reference tail all give finer steps."
    )


def _sums(detector: Detector) -> list[_ChannelSum]:
    if detector.limit is None:
        return [_ChannelSum([channel], channel.limit or 0) for channel in detector.channels]
    return [_ChannelSum(detector.channels, detector.limit)]


def _greatest_contribution(channel: Channel) -> int:
    full = [SAMPLE_MAX] * channel.window
    return channel.weight * int(2 * rank_sum(full, channel.reference, channel.ignore_zeros))
