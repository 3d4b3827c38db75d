"""Why a drive's statistic is what it is, in the terms of its own counters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Transform
from ranksum.core.detector import Channel
from ranksum.durations import DAY
from ranksum.evaluation.scoring import samples_of, statistic
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import short_name

_SAMPLE_NAMES: dict[Transform, str] = {
    "increment": "bursts",
    "growing": "totals reached",
    "level": "non-zero values",
}


class _Topic(NamedTuple):
    """What one sentence is about: how high an attribute stands, or how it grew."""

    attribute: str
    is_level: bool


def explain(profile: Profile, history: Fleet) -> list[str]:
    """A sentence for each kind of evidence that `profile` weighs, the weightiest first.

    `history` holds one drive, and the sentences are about its last reading.
    """
    shares = {channel: int(statistic([channel], history)[-1]) for channel in profile.channels}
    topics: dict[_Topic, list[Channel]] = {}
    for channel, share in shares.items():
        if share > (channel.limit or 0):
            topic = _Topic(channel.attribute, is_level=channel.transform == "level")
            topics.setdefault(topic, []).append(channel)

    def total_share(channels: list[Channel]) -> int:
        return sum(shares[channel] for channel in channels)

    sentences = []
    for channels in sorted(topics.values(), key=total_share, reverse=True):
        sentence = _sentence(profile, _most_telling(channels), history)
        if sentence is not None:
            sentences.append(sentence)
    return sentences


def _most_telling(channels: list[Channel]) -> Channel:
    """Increments say more than totals, and a wide window more than a narrow one."""
    return max(channels, key=lambda channel: (channel.transform == "increment", channel.window))


def _sentence(profile: Profile, channel: Channel, history: Fleet) -> str | None:
    """None for a window of zeros, which has a rank sum if the channel keeps zeros."""
    samples = samples_of(history, channel.attribute, channel.transform)
    present = samples >= 0
    window = samples[present][-channel.window :]
    if not window.any():
        return None
    times = history.time[present][-channel.window - 1 :]
    unit = "day" if _is_daily(profile, times) else "reading"
    sentence = f"{short_name(channel.attribute)} {_what_it_did(channel.transform, window, unit)}"
    percent = _percent_below(profile, channel, int(window.max()))
    if percent >= 50:
        sentence += (
            f", more than {percent}% of the {_SAMPLE_NAMES[channel.transform]} on good drives"
        )
    return sentence


def _is_daily(profile: Profile, times: NDArray[np.int64]) -> bool:
    """Whether the readings at these times may be called days."""
    if abs(profile.interval - DAY) >= DAY / 10:
        return False
    gaps = np.diff(times)
    return bool(gaps.sum() <= 1.5 * DAY * len(gaps))


def _what_it_did(transform: Transform, window: NDArray[np.int64], unit: str) -> str:
    largest = int(window.max())
    non_zero = np.count_nonzero(window)
    how_often = f"on {non_zero} of the last {len(window)} {unit}s"
    if transform == "growing":
        return f"grew to {largest:,}"
    if transform == "level":
        if len(window) == 1:
            return f"stands at {largest:,}"
        return f"was up to {largest:,} {how_often}"
    if len(window) == 1:
        return f"grew by {largest:,} in a {unit}"
    growth = f"grew by {window.sum():,} {how_often}"
    if non_zero > 1:
        return f"{growth}, with a burst of {largest:,}"
    return growth


def _percent_below(profile: Profile, channel: Channel, sample: int) -> int:
    """Of good drives' non-zero samples, up to 99. It is 0 if the profile does not record them."""
    recorded = profile.calibration.get("good_percentiles", {})
    percentiles = recorded.get(f"{channel.attribute}:{channel.transform}")
    if not percentiles:
        return 0
    return min(99, round(100 * float(np.mean(np.less(percentiles, sample)))))
