"""Tell from a name in DATA whether it is a server's address, and when its file was written."""

import re
from datetime import UTC, datetime

from ranksum.durations import DAY

_ADDRESS = re.compile(r"https?://", re.IGNORECASE)
# A password may hold any character, so everything up to the last @ goes.
_USER = re.compile(r"(?<=://).*@", re.DOTALL)
_QUERY = re.compile(r"(https?://[^?#]*)[?#].*", re.DOTALL | re.IGNORECASE)

_MONTH = "0[1-9]|1[0-2]"
_DAY = "0[1-9]|[12][0-9]|3[01]"
_YEAR_FIRST = rf"(?P<year>20\d\d)[-_.]?(?P<month>{_MONTH})[-_.]?(?P<day>{_DAY})"
_YEAR_LAST = rf"(?:{_DAY})[-_.](?:{_DAY})[-_.]20\d\d"  # a date, but which part is the month?
_DATE = rf"(?<!\d)(?:{_YEAR_FIRST}|{_YEAR_LAST})"
# Four bare digits after a date could as well be a drive's number.
_TIME_OF_DAY = (
    r"(?:T|[-_ ](?=\d\d:|\d\d[-_.]?\d\d[-_.]?\d\d))"
    rf"(?!20\d\d[-_.](?:{_MONTH})[-_.](?:{_DAY})(?!\d))"  # a second date is no time of day
    r"(?P<hour>[01]\d|2[0-3])[-_:.]?(?P<minute>[0-5]\d)(?:[-_:.]?(?P<second>[0-5]\d))?"
)
_TIMESTAMP = re.compile(rf"{_DATE}(?:{_TIME_OF_DAY})?(?!\d)")
# A date with any digits that may be a time, seconds since 1970, or a name that is only a number.
_VARIES_BY_RUN = re.compile(
    rf"{_DATE}(?:[-_T ]?\d\d(?:[-_:.]?\d\d){{0,2}})?(?!\d)|\d{{9,}}|(?<![^/])\d+(?![^/.])"
)


def is_address(name: str) -> bool:
    """Return whether the name is a server's URL, and not a path."""
    return _ADDRESS.match(name) is not None


def without_secrets(word: str) -> str:
    """Remove the user, password and query from a URL. Other words stay as they are."""
    return _QUERY.sub(r"\1", _USER.sub("", word))


def time_in_name(file: str) -> int | None:
    """Return the last date in the path, with any time of day, in seconds since 1970."""
    for found in reversed(list(_TIMESTAMP.finditer(file))):
        year, month, day, hour, minute, second = (int(part or 0) for part in found.groups())
        try:
            return int(datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp())
        except ValueError:
            continue  # there is no such day, or the year came last
    return None


def date_in_name(file: str) -> int | None:
    """Return the start of the day of `time_in_name`."""
    time = time_in_name(file)
    return None if time is None else time - time % DAY


def without_dates(file: str) -> str:
    """Return the path with DATE in place of each date. It can stand in for a missing serial."""
    return _TIMESTAMP.sub("DATE", file)


def job_of(file: str) -> str:
    """Return the path with * for each date and run number, so that a job's files share one name.

    A report does not name its host, so this is what tells one host's /dev/sda from another's.
    """
    return _VARIES_BY_RUN.sub("*", file)
