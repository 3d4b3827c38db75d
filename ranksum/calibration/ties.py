"""Detect tied scores that keep a limit from meeting its target, and tell the user."""

from ranksum.calibration.target import UNITS, Target, round_up
from ranksum.core.constants import SAMPLE_MAX
from ranksum.core.detector import Channel, Detector
from ranksum.core.ranks import rank_sum
from ranksum.errors import InputError, listed
from ranksum.evaluation.scoring import ChannelSum, channel_sums, trials_of
from ranksum.fleet.fleet import Drives
from ranksum.notices import notify


def check_can_warn(detector: Detector, target: Target, good: Drives) -> None:
    """Refuse a detector none of whose limits can ever be exceeded."""
    sums = channel_sums(detector)
    if any(map(_can_warn, sums)):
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
        sums = channel_sums(detector)
        never_warn = [each.channels[0].attribute for each in sums if not _can_warn(each)]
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


def _can_warn(total: ChannelSum) -> bool:
    return total.limit < sum(map(_greatest_contribution, total.channels))


def _greatest_contribution(channel: Channel) -> int:
    full = [SAMPLE_MAX] * channel.window
    return channel.weight * int(2 * rank_sum(full, channel.reference, channel.ignore_zeros))
