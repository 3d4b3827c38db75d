"""A verdict on a drive, and the findings that it is drawn from."""

from typing import Literal, NamedTuple, TypedDict

Status = Literal["failing", "warning", "unknown", "ok"]
STATUSES: tuple[Status, ...] = ("failing", "warning", "unknown", "ok")  # worst first

# `disk` and `ssd` are ATA drives.
DriveKind = Literal["disk", "ssd", "nvme", "scsi"]

# A drive's last value of each attribute that it has, decoded.
LatestValues = dict[str, float]


class Finding(NamedTuple):
    """One thing that the data shows about a drive. With the status `ok`, it is only a note."""

    status: Status  # that it calls for
    reason: str
    since: int | None = None  # the time of the reading that first showed it


class Verdict(TypedDict):
    """One drive in `check --json`. Each field is the JSON key of the same name."""

    serial: str
    model: str
    source: str | None  # the file of its last reading
    status: Status
    reasons: list[str]  # worst first
    since: str | None
    last_reading: str | None
    last_reading_seconds: int | None  # since 1970
    in_service: bool
    kind: DriveKind
    calibrated: bool  # whether the profile judged it
    statistic: int | None  # in half-ranks, at its last reading
    limit: int | None  # of the profile that judged it, unless that is ORed
    readings: LatestValues
