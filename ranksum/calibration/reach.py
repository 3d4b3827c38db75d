"""Whether ties keep a limit from reaching its target, and what to tell the user."""

from ranksum.calibration.target import UNITS, Target, round_up
from ranksum.core.constants import SAMPLE_MAX
from ranksum.core.detector import Channel, Detector
from ranksum.core.ranks import rank_sum
from ranksum.errors import InputError, listed
from ranksum.evaluation.scoring import trials_of
from ranksum.fleet.drives import Drives
from ranksum.notices import notify


def greatest_contribution(channel: Channel) -> int:
    full = [SAMPLE_MAX] * channel.window
    return channel.weight * int(2 * rank_sum(full, channel.reference, channel.ignore_zeros))


def check_reach(detector: Detector, target: Target, good: Drives) -> None:
    """Refuse limits that nothing can exceed, and note a limit that is far stricter than asked."""
    if detector.limit is None:
        groups = [([channel], channel.limit or 0) for channel in detector.channels]
    else:
        groups = [(list(detector.channels), detector.limit)]
    dead = [cs for cs, limit in groups if limit >= sum(map(greatest_contribution, cs))]
    if len(dead) == len(groups):
        trials = trials_of([channels for channels, _ in groups], good, target.per)
        tied = min(
            trials.count(s >= limit) for s, (_, limit) in zip(trials.scores, groups, strict=True)
        )
        lowest = target.percent(good, tied, len(groups))
        instead = f"--far {round_up(lowest):g} or more, " if lowest < 99 else ""
        unit = UNITS["window" if target.per == "window" else "drive"]
        raise InputError(
            f"ties make a FAR of {target.far:g}% unreachable: {tied:,} {unit} reach the greatest "
            f"statistic there is, so a limit that spares them could never warn. Use {instead}"
            "--reference tail, a longer --window, or other attributes."
        )
    if dead:
        notify(
            f"{listed(channels[0].attribute for channels in dead)} can never warn: too many good "
            "drives tie at the greatest statistic there is."
        )
    if detector.limit is None:
        return
    trials = trials_of([detector.channels], good, target.per)
    [scores] = trials.scores
    alarms = trials.count(scores > detector.limit)
    if 2 * alarms >= target.allowance(good):
        return
    if detector.limit == 0:
        notify(
            "So few good drives show any error that the limit is 0: every error warns, and the "
            "FAR is still well under the target."
        )
    else:
        lower = float(100 * trials.count(scores >= detector.limit) / target.exposure(good))
        notify(
            f"Ties keep the FAR well under the target: the next lower limit gives {lower:.3g}%. "
            "More attributes, longer windows and --reference tail all give finer steps."
        )
