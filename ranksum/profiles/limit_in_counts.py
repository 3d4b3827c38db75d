"""Express a detector's limit in the counts of each attribute, by scoring made-up drives."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import TypedDict

import numpy as np

from ranksum.core.batch import fleet_statistic
from ranksum.core.detector import Channel, Detector
from ranksum.durations import format_duration
from ranksum.errors import counted
from ranksum.smart.attributes import COUNTED_THINGS, short_name


class WarnsAt(TypedDict):
    """The lowest counts at which one attribute warns while all others are 0, or None if none do."""

    attribute: str
    count: int | None  # a count that has not grown for a whole window
    burst: int | None  # a rise from 0, by this much at each of `burst_readings` readings in a row
    burst_readings: int | None  # the fewest that can warn


def warns_at(detector: Detector) -> list[WarnsAt]:
    rows = []
    for attribute in detector.attributes:
        own = [channel for channel in detector.channels if channel.attribute == attribute]
        others = [channel for channel in detector.channels if channel.attribute != attribute]
        at_rest = sum(_score([channel], [0] * (channel.window + 1)) for channel in others)
        limit = None if detector.limit is None else detector.limit - at_rest
        rows.append(_least_counts(attribute, own, limit))
    return rows


def _least_counts(attribute: str, channels: Sequence[Channel], limit: int | None) -> WarnsAt:
    window = max(channel.window for channel in channels)
    count = _least_that_warns(channels, limit, [1] * (window + 1))
    for readings in range(1, window + 1):
        rising = [0] * (window + 1) + list(range(1, readings + 1))
        if (burst := _least_that_warns(channels, limit, rising)) is not None:
            return WarnsAt(attribute=attribute, count=count, burst=burst, burst_readings=readings)
    return WarnsAt(attribute=attribute, count=count, burst=None, burst_readings=None)


def _least_that_warns(
    channels: Sequence[Channel], limit: int | None, shape: Sequence[int]
) -> int | None:
    """Return the least factor by which a history of this `shape` passes the limit."""

    def warns(factor: int) -> bool:
        history = [factor * step for step in shape]
        if limit is None:
            return any(_score([each], history) > (each.limit or 0) for each in channels)
        return _score(channels, history) > limit

    # No sample ranks higher than one that is above every reference.
    top = 1 + max(max(channel.reference, default=0) for channel in channels)
    return bisect_left(range(top), True, key=warns) if warns(top) else None


def _score(channels: Sequence[Channel], history: Sequence[int]) -> int:
    """Return the statistic after the last reading, with every channel reading this history."""
    columns = [np.array(history, np.int64)] * len(channels)
    return int(fleet_statistic(channels, columns, np.array([0, len(history)]))[-1])


def describe_limit(detector: Detector, interval: int, name: Callable[[str], str] = str) -> str:
    """Describe in words the counts that warn. `name` escapes an attribute's name for display."""
    rows = warns_at(detector)
    if detector.is_ored or any(row["burst"] is not None for row in rows):
        return describe_counts(rows, interval, not detector.is_ored, name)
    together = _least_counts("every attribute", detector.channels, detector.limit)
    return f"{describe_counts([together], interval, False)}, and at none alone"


def describe_counts(
    rows: Sequence[WarnsAt], interval: int, is_summed: bool, name: Callable[[str], str] = str
) -> str:
    levels = [
        _describe_count(row["attribute"], row["count"], name)
        for row in rows
        if row["count"] is not None
    ]
    bursts: dict[int, list[str]] = {}
    for row in rows:
        if row["burst"] and row["burst_readings"] and row["burst"] != row["count"]:
            amount = _describe_count(row["attribute"], row["burst"], name)
            bursts.setdefault(row["burst_readings"], []).append(amount)
    alone = " alone" if len(rows) > 1 else ""
    clauses = [f"at {_join_with_or(levels)}{alone}"] if levels else []
    for readings, amounts in sorted(bursts.items()):
        clauses.append(
            f"at a burst of {_join_with_or(amounts)} {_describe_period(readings, interval)}"
        )
    if not clauses:
        return "warns at no count of one attribute"
    together = "; and at less together" if is_summed and len(rows) > 1 else ""
    return f"warns {'; or '.join(clauses)}{together}"


def _describe_count(attribute: str, count: int, name: Callable[[str], str]) -> str:
    if attribute in COUNTED_THINGS:
        return counted(count, COUNTED_THINGS[attribute])
    title = name(short_name(attribute))
    return f"{count:,} in attribute {title}" if title.isdigit() else f"{count:,} in {title}"


def _join_with_or(amounts: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(amounts[:-1]), amounts[-1]]))


def _describe_period(readings: int, interval: int) -> str:
    period = format_duration(interval)
    if readings == 1:
        return f"in {period}"
    return f"every {period.removeprefix('1 ')} for {format_duration(readings * interval)}"
