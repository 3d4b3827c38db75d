"""Parse and format durations and times, which are held in seconds."""

import re
import time
from datetime import datetime, timedelta

from ranksum.errors import InputError, quoted

HOUR = 3600
DAY = 24 * HOUR
YEAR = 365.25 * DAY

_UNITS = {"week": 7 * DAY, "day": DAY, "hour": HOUR, "minute": 60, "second": 1}


def parse_duration(text: str, flag: str) -> int:
    """Return the seconds in a text such as `2h`, `30 min` or `day`. An error names `flag`."""
    match = re.fullmatch(r"(\d{1,6}(?:\.\d+)?)?\s*([a-z]+?)s?", str(text).strip().lower())
    if match:
        amount = float(match[1] or 1)
        for unit, size in _UNITS.items():
            seconds = round(amount * size)
            if unit.startswith(match[2]) and seconds > 0:
                return seconds
    raise InputError(f"{flag} is {quoted(text)}; write a length of time such as 1d, 2h or 30min.")


def is_in_future(seconds: int) -> bool:
    """Return whether a time since 1970 is still to come, in every time zone."""
    return seconds > latest_possible_time()


def latest_possible_time() -> int:
    """Return the latest time that a correct clock can show now, in any time zone.

    Many reports are in local time, so this is a day ahead of UTC.
    """
    return int(time.time()) + DAY


def format_duration(seconds: float) -> str:
    """Format a duration in the largest unit, from days down to seconds, that gives at least 1."""
    for unit in ("day", "hour", "minute", "second"):
        if seconds >= _UNITS[unit]:
            amount = seconds / _UNITS[unit]
            number = f"{amount:,.0f}" if amount >= 10 else f"{round(amount, 1):g}"
            ending = "" if number == "1" else "s"
            return f"{number} {unit}{ending}"
    return "0 days"


def format_time(seconds: int, dated: bool) -> str:
    """Format seconds since 1970 as a date and time or, if the data is not `dated`, as an hour."""
    if not dated:
        return f"hour {seconds / HOUR:,.10g}"
    moment = datetime(1970, 1, 1) + timedelta(seconds=int(seconds))
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def format_day(seconds: int) -> str:
    """Format seconds since 1970 as a date, without the time of day."""
    return format_time(seconds // DAY * DAY, dated=True)
