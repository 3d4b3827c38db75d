"""Vectors for one product's own config.

The `-under`, `-on` and `-over` cases end on the nearest statistics that a search of readings finds.
One is left out when the search finds nothing on that side of the limit.
"""

from collections.abc import Iterator, Sequence

from ranksum.core.config import config_fields
from ranksum.core.constants import READING_MAX
from ranksum.core.detector import Channel, Detector
from ranksum.firmware.vectors.approach import approaches
from ranksum.firmware.vectors.case import Case

PROFILE_PREFIX = "profile/"  # of their ids


def profile_cases(detector: Detector) -> Iterator[Case]:
    yield from _readings(detector)
    if detector.limit is not None:
        yield from _near_limit(detector, "sum", detector.channels, detector.limit)
    for number, channel in enumerate(detector.channels):
        if channel.limit is not None:
            yield from _near_limit(detector, f"channel-{number}", [channel], channel.limit)
    yield from _storms(detector)


def _case(detector: Detector, name: str, flags: str, comment: str) -> Case:
    return Case(PROFILE_PREFIX + name, flags, comment).init(config_fields(detector))


def _alike(detector: Detector, readings: Sequence[int | None]) -> list[list[int | None]]:
    """An update for each reading, in which every attribute has that value."""
    return [[reading] * len(detector.attributes) for reading in readings]


def _readings(detector: Detector) -> Iterator[Case]:
    case = _case(detector, "quiet", "uncleared-window zeros-counted", "No errors.")
    yield case.update(*_alike(detector, [0, 0]))
    case = _case(detector, "old-counts", "first-reading", "Counts that stand still.")
    yield case.update(*_alike(detector, [87, 87]))
    for number, growing in enumerate(detector.attributes):
        case = _case(detector, f"attribute-{number}", "attribute-index weight", "It alone grows.")
        for count in (0, 9, 18):
            case.update([count if name == growing else 0 for name in detector.attributes])
        yield case
    case = _case(detector, "missing", "missing-reading", "A gap is one step.")
    yield case.update(*_alike(detector, [0, 8, None, 16]))
    case = _case(detector, "reset", "wrapping-counter", "The counters fall.")
    yield case.update(*_alike(detector, [50, 0, 1]))
    case = _case(detector, "saturated", "wrapping-sample wide-reading", "Growth past 32 bits.")
    yield case.update(*_alike(detector, [0, 2**32, READING_MAX]))


def _near_limit(
    detector: Detector, name: str, channels: Sequence[Channel], limit: int
) -> Iterator[Case]:
    for side, runs in approaches(channels, limit).items():
        flag = "limit-missed" if side == "over" else "limit-inclusive"
        where = "on" if side == "on" else f"just {side}"
        case = _case(detector, f"{name}-{side}", flag, f"Ends {where} the limit of {limit}.")
        for readings in zip(*runs.values(), strict=True):
            by_attribute = dict(zip(runs, readings, strict=True))
            case.update([by_attribute.get(attribute) for attribute in detector.attributes])
        yield case


def _storms(detector: Detector) -> Iterator[Case]:
    """Every window is filled with the largest sample."""
    window = max(channel.window for channel in detector.channels)
    storm = _alike(detector, [day * 2**32 for day in range(window + 1)])
    calm = _alike(detector, [0] * window)

    flags = "lost-latch stale-window-slot clear"
    case = _case(detector, "latch", flags, "The worst there is, then calm.")
    yield case.update(*storm, *calm).clear()

    flags = "byte-order state-layout state-not-restored slot-choice"
    case = _case(detector, "power-cut", flags, "Two slots.")
    older = case.update(*storm[:-1]).save()
    newer = case.update(storm[-1]).save()
    torn = newer[:-4] + bytes(4)
    case.init(config_fields(detector))
    yield case.load(torn, older).load(newer, older).update(calm[0])
