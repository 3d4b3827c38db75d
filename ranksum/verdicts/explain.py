"""Why a drive's statistic is what it is, in the terms of its own counters."""

import numpy as np

from ranksum.core.detector import Channel
from ranksum.durations import DAY
from ranksum.evaluation.scoring import samples_of, statistic
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import short_name


def explain(profile: Profile, history: Fleet) -> list[str]:
    """At one drive's last reading: a sentence for each kind of evidence, the weightiest first."""
    shares = {channel: int(statistic([channel], history)[-1]) for channel in profile.channels}
    groups: dict[tuple[str, bool], list[Channel]] = {}
    for channel, share in shares.items():
        if share > (channel.limit or 0):
            groups.setdefault((channel.attribute, channel.transform == "level"), []).append(channel)
    ranked = sorted(groups.values(), key=lambda group: -sum(shares[channel] for channel in group))
    widest = (max(group, key=lambda c: (c.transform == "increment", c.window)) for group in ranked)
    return [sentence for channel in widest if (sentence := _sentence(profile, channel, history))]


def _sentence(profile: Profile, channel: Channel, history: Fleet) -> str | None:
    samples = samples_of(history, channel.attribute, channel.transform)
    window = samples[samples >= 0][-channel.window :]
    bursts = window[window > 0]
    if not len(bursts):
        return None
    gaps = np.diff(history.time[samples >= 0][-channel.window - 1 :])
    daily = abs(profile.interval - DAY) < DAY / 10 and gaps.sum() <= 1.5 * DAY * len(gaps)
    unit = "day" if daily else "reading"
    when = f"on {len(bursts)} of the last {len(window)} {unit}s"
    name, largest = short_name(channel.attribute), int(bursts.max())
    if channel.transform == "increment":
        fact, kind = (
            f"grew by {bursts.sum():,} {when if len(window) > 1 else f'in a {unit}'}",
            "bursts",
        )
        if len(bursts) > 1:
            fact += f", with a burst of {largest:,}"
    elif channel.transform == "growing":
        fact, kind = f"grew to {largest:,}", "totals reached"
    else:
        fact = f"stands at {largest:,}" if len(window) == 1 else f"was up to {largest:,} {when}"
        kind = "non-zero values"
    known = profile.calibration.get("good_percentiles", {})
    marks = known.get(f"{channel.attribute}:{channel.transform}", [])
    below = min(99, round(100 * np.mean(np.less(marks, largest)))) if marks else 0
    return f"{name} {fact}" + (
        f", more than {below}% of the {kind} on good drives" if below >= 50 else ""
    )
