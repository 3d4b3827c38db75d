"""What a file's name tells of when it was written, and of the job that wrote it."""

import re
from datetime import UTC, datetime

_DATE = re.compile(r"(?<!\d)(20\d\d)-?(\d\d)-?(\d\d)(?!\d)")
# A date with any time of day, seconds since 1970, or a folder or file that is only a number.
_STAMP = re.compile(
    r"(?<!\d)20\d\d[-_.]?\d\d[-_.]?\d\d([-_T ]?\d\d([-_:.]?\d\d){0,2})?(?!\d)"
    r"|\d{9,}|(?<![^/])\d+(?![^/.])"
)


def date_in_name(file: str) -> int | None:
    """The start of the last day that the path names, in seconds since 1970."""
    for year, month, day in reversed(_DATE.findall(file)):
        try:
            return int(datetime(int(year), int(month), int(day), tzinfo=UTC).timestamp())
        except ValueError:
            continue
    return None


def series_of(file: str) -> str:
    """The path without its dates, which is the same for every file that one job writes.

    A report does not name its host, so this is what tells one host's /dev/sda from another's.
    """
    return _STAMP.sub("*", file)
