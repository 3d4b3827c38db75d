"""Files whose names differ only in when they were written."""

import re

from ranksum.reading.files.names import date_in_name

# Four bare digits after a date could as well be a drive's number.
_CLOCK = (
    r"(?:T|[-_ ](?=\d\d:|\d\d[-_.]?\d\d[-_.]?\d\d))"
    r"(?P<hour>[01]\d|2[0-3])[-_:.]?(?P<minute>[0-5]\d)(?:[-_:.]?(?P<second>[0-5]\d))?"
)
_MONTH = "(?:0[1-9]|1[0-2])"
_DAY = "(?:0[1-9]|[12][0-9]|3[01])"
_STAMP = re.compile(
    rf"(?<![0-9])(?:20\d\d[-_.]?{_MONTH}[-_.]?{_DAY}|{_DAY}[-_.]{_DAY}[-_.]20\d\d)(?:{_CLOCK})?(?!\d)"
)


def without_dates(file: str) -> str:
    return _STAMP.sub("DATE", file)


def time_in_name(file: str) -> int | None:
    """The last date in the path, with any time of day, in seconds since 1970."""
    stamps = list(_STAMP.finditer(file))
    if not stamps:
        return None
    day = date_in_name(re.sub("[_.]", "-", stamps[-1][0]))
    if day is None:
        return None
    hour, minute, second = (int(part or 0) for part in stamps[-1].groups())
    return day + 3600 * hour + 60 * minute + second
