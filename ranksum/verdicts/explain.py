"""Explain a drive's statistic in sentences about its own counters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Transform
from ranksum.core.constants import SAMPLE_MAX
from ranksum.core.detector import Channel
from ranksum.durations import DAY
from ranksum.errors import counted
from ranksum.evaluation.scoring import samples_of, statistic
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import COUNTED_THINGS, short_name

_SAMPLE_NAMES: dict[Transform, str] = {
    "increment": "bursts",
    "growing": "totals reached",
    "level": "non-zero values",
}


class _Topic(NamedTuple):
    """The subject of one sentence: either an attribute's level or its growth."""

    attribute: str
    is_level: bool


class Cause(NamedTuple):
    """One kind of evidence that adds to a drive's statistic."""

    attribute: str
    sentence: str


def explain(profile: Profile, history: Fleet) -> list[Cause]:
    """Return a sentence for each kind of evidence that `profile` weighs, the weightiest first.

    `history` holds one drive, and the sentences are about its last reading.
    """
    # Counts that were always 0 have nothing to tell.
    counting = [each for each in profile.channels if history.readings(each.attribute).max() > 0]
    shares = {channel: int(statistic([channel], history)[-1]) for channel in counting}
    topics: dict[_Topic, list[Channel]] = {}
    for channel, share in shares.items():
        if share > (channel.limit or 0):
            topic = _Topic(channel.attribute, is_level=channel.transform == "level")
            topics.setdefault(topic, []).append(channel)

    def total_share(channels: list[Channel]) -> int:
        return sum(shares[channel] for channel in channels)

    causes = []
    for channels in sorted(topics.values(), key=total_share, reverse=True):
        sentence = _sentence(profile, _most_informative(channels), history)
        if sentence is not None:
            causes.append(Cause(channels[0].attribute, sentence))
    return causes


def _most_informative(channels: list[Channel]) -> Channel:
    """Choose the channel to describe: increments before totals, and then the widest window."""
    return max(channels, key=lambda channel: (channel.transform == "increment", channel.window))


def _sentence(profile: Profile, channel: Channel, history: Fleet) -> str | None:
    """Describe the channel's last window, or return None if it holds only zeros.

    Such a window can still have a rank sum, if the channel keeps zeros.
    """
    samples = samples_of(history, channel.attribute, channel.transform)
    present = samples >= 0
    window = samples[present][-channel.window :]
    if not window.any():
        return None
    times = history.time[present][-channel.window - 1 :]
    unit = "day" if _is_daily(profile, times) else "reading"
    fact = _describe_window(channel, window, unit)
    return fact + _compare_with_good_drives(profile, channel, int(window.max()))


def _is_daily(profile: Profile, times: NDArray[np.int64]) -> bool:
    """Return whether the readings at these times are about a day apart."""
    if abs(profile.interval - DAY) >= DAY / 10:
        return False
    gaps = np.diff(times)
    return bool(gaps.sum() <= 1.5 * DAY * len(gaps))


def _describe_window(channel: Channel, window: NDArray[np.int64], unit: str) -> str:
    largest = int(window.max())
    non_zero = np.count_nonzero(window)
    how_often = f"on {non_zero} of the last {len(window)} {unit}s"
    noun = COUNTED_THINGS.get(channel.attribute)
    name = f"{noun}s" if noun else short_name(channel.attribute)
    if channel.transform == "growing":
        return f"{name} rose to {largest:,}"
    if channel.transform == "level":
        if len(window) > 1:
            return f"{name} reached {largest:,}, and stood above 0 {how_often}"
        if noun and largest == SAMPLE_MAX:
            return f"more {name} than can be counted"
        return counted(largest, noun) if noun else f"{name} stands at {largest:,}"
    if len(window) == 1 or non_zero == 1:
        return f"{name} rose by {largest:,} in a {unit}"
    return f"{name} rose by {window.sum():,} {how_often}, with a burst of {largest:,}"


def _compare_with_good_drives(profile: Profile, channel: Channel, sample: int) -> str:
    """Say how rare the sample is on good drives, or nothing if half of them have as much."""
    key = f"{channel.attribute}:{channel.transform}"
    if peaks := profile.calibration.get("good_peaks", {}).get(key):
        passed = [peak["percent"] for peak in peaks if sample > peak["sample"]]
        if not passed:
            return ""
        others = "good drives ever have so many"
        if channel.transform == "increment":
            others = "good drives ever gain so many at once"
        if family := profile.calibration.get("family"):
            others = f"{family['name']} drives in service have so many"
        return f"; fewer than 1 in {round(100 / (100 - max(passed))):,} {others}"
    # Profiles from the first release record only the non-zero samples.
    percent = _percent_below(profile.calibration.get("good_percentiles", {}).get(key), sample)
    if percent < 50:
        return ""
    samples = _SAMPLE_NAMES[channel.transform]
    return f", which is larger than {percent}% of the {samples} on good drives"


def _percent_below(percentiles: list[int] | None, sample: int) -> int:
    if not percentiles:
        return 0
    return min(99, round(100 * float(np.mean(np.less(percentiles, sample)))))
