"""The record of each attempt to read a drive: where, when, and with what outcome."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from ranksum.durations import HOUR
from ranksum.errors import Place
from ranksum.smart.devices import NOWHERE, Location

ONE_RUN = HOUR  # the longest that a job takes over all its devices

Outcome = Literal[
    "read",
    "asleep",  # smartctl chose not to wake the drive
    "unread",  # the device did not answer, or what answered was no drive
    "volume",  # a RAID volume answered in place of its disks
    "unnamed",  # some devices were left out, and nothing says which
    "unlogged",  # smartd has a state file for the drive, which holds no reading
]


@dataclass(frozen=True, slots=True)
class Attempt:
    """One attempt to read a drive, or all its readings on one device. None means not known."""

    outcome: Outcome
    place: Place  # of the report, or of the last one
    message: str = ""  # why there is no reading; it names the place too
    location: Location = NOWHERE
    time: int | None = None  # seconds since 1970, on the clock of the fleet's readings
    serial: str | None = None
    model: str | None = None
    job: str = ""  # its series of files, which stands for the host if none is named
    first_time: int | None = None  # of the first of the readings
    has_made_up_serial: bool = False
    controller: str | None = None  # of a volume, as the start of its disks' -d

    @property
    def device_key(self) -> tuple[str, str]:
        """A key that tells this device from other hosts' devices of the same name."""
        return self.job, self.location.name


class AttemptLog:
    """A log of all attempts. To save memory, a drive's readings on one device share an entry."""

    def __init__(self, attempts: Iterable[Attempt] = ()) -> None:
        self._reads: dict[tuple[str, str, str | None], Attempt] = {}
        self.without_reading: list[Attempt] = []
        for attempt in attempts:
            self.add(attempt)

    def __iter__(self) -> Iterator[Attempt]:
        yield from self._reads.values()
        yield from self.without_reading

    @property
    def reads(self) -> list[Attempt]:
        return list(self._reads.values())

    def add(self, attempt: Attempt) -> None:
        if attempt.outcome != "read":
            self.without_reading.append(attempt)
            return
        key = (*attempt.device_key, attempt.serial)
        known = self._reads.get(key)
        if known is not None and known.time is not None:
            first_time = min(filter(None, (known.first_time, attempt.first_time)))
            latest = attempt if (attempt.time or 0) >= known.time else known
            attempt = replace(latest, first_time=first_time)
        self._reads[key] = attempt
