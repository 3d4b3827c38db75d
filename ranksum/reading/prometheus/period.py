"""Work out the period to ask for, and cut it into intervals. Times are milliseconds since 1970."""

import re
import time
from datetime import UTC, datetime
from typing import NamedTuple

from ranksum.durations import DAY, parse_duration
from ranksum.errors import InputError, quoted
from ranksum.reading.options import ReadOptions

STEPS_MAX = 1000  # in one query; Prometheus allows 11,000
_SPAN_MAX = 31 * DAY * 1000  # of one query, which must pass over every sample in it


class Grid(NamedTuple):
    """A run of intervals of equal length. Each includes its start, and not its end."""

    start: int
    step: int
    length: int

    @property
    def end(self) -> int:
        return self.start + self.step * self.length

    def halves(self) -> list["Grid"]:
        first = Grid(self.start, self.step, self.length // 2)
        return [first, Grid(first.end, self.step, self.length - first.length)]


class Period(NamedTuple):
    start: int
    end: int
    interval: int

    def __str__(self) -> str:
        return f"{format_moment(self.start)} to {format_moment(self.end - 1)} UTC"

    def grids(self) -> list[Grid]:
        """Cut the period into grids that are each small enough for one query.

        Intervals are counted from 1970, as a fleet's are, so the first and last may be partial.
        """
        most = max(1, min(STEPS_MAX, _SPAN_MAX // self.interval))
        grids = []
        start = self.start
        while start < self.end:
            whole = (self.end - start) // self.interval
            if start % self.interval or whole == 0:
                boundary = (start // self.interval + 1) * self.interval
                grids.append(Grid(start, min(boundary, self.end) - start, 1))
            else:
                grids.append(Grid(start, self.interval, min(whole, most)))
            start = grids[-1].end
        return grids


def period_of(options: ReadOptions) -> Period:
    interval = 1000 * options.past.interval
    if options.interval is not None:
        interval = 1000 * parse_duration(options.interval, "--interval")
    end = round(1000 * time.time())
    if options.until is not None:
        end = min(end, _moment(options.until, "--until", end) + _extent(options.until))
    if options.since is None:
        start = (end - 1000 * options.past.seconds) // interval * interval
    else:
        start = _moment(options.since, "--since", end)
    start = max(start, 0)
    if start >= end:
        raise InputError(
            f"the period would start at {format_moment(start)} and end at "
            f"{format_moment(max(end, 0))} UTC. Give an earlier --since or a later --until."
        )
    return Period(start, end, interval)


def format_moment(milliseconds: int) -> str:
    return f"{datetime.fromtimestamp(milliseconds // 1000, UTC):%Y-%m-%d %H:%M}"


def _moment(text: str, flag: str, end: int) -> int:
    """Parse a date, a time, or a length of time before `end`. A time with no offset is in UTC."""
    try:
        if not re.match(r"\s*\d{4}-?\d\d-?\d\d", text):
            return end - 1000 * parse_duration(text, flag)
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise InputError(
            f"{flag} is {quoted(text)}; write a date as 2026-03-25, a time as 2026-03-25T14:00, "
            "or a length of time as 90d."
        ) from None
    return round(1000 * moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())


def _extent(text: str) -> int:
    """Return how long the moment in the text lasts: a day for a date, and otherwise a second."""
    return 1000 * DAY if re.fullmatch(r"\s*\d{4}-?\d\d-?\d\d\s*", text) else 1000
