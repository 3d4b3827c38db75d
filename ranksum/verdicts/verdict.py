"""A verdict on a drive, and the findings that it is drawn from."""

from typing import Literal, NamedTuple, TypedDict

Status = Literal["failing", "warning", "unknown", "ok"]
STATUSES: tuple[Status, ...] = ("failing", "warning", "unknown", "ok")  # worst first

# `disk` and `ssd` are ATA drives.
DriveKind = Literal["disk", "ssd", "nvme", "scsi"]

# A drive's last value of each attribute that it has, decoded.
LatestValues = dict[str, float]

HEAT = "heat"  # the topic of every alarm that cooling would end
LIMIT = "limit"  # the topic of the profile's own warning
UNWATCHED = "unwatched"  # the topic of every alarm that a fresh reading would end
LOST_CODES = ("unread", "missing", "silent")  # of the findings on a drive that may be dead
UNCALIBRATED = " (uncalibrated)"  # ends a reason whose false-alarm rate is not known
WAKE_IT = "Read it with `ranksum collect --wake`, or with smartctl and no -n"
COOL_IT = "Cool it: check the fans and the airflow"
BACK_IT_UP = "Back it up now"
KEEP_IT_BACKED_UP = "Keep it backed up"
RUN_A_LONG_TEST = "Run smartctl -t long"
REPLACE_IT = "Replace it"
PLAN_TO_REPLACE_IT = "Plan to replace it"


class Finding(NamedTuple):
    """One thing that the data shows about a drive. With the status `ok`, it is only a note."""

    status: Status  # the status that it calls for
    reason: str
    since: int | None = None  # the time of the reading that first showed it
    watch: bool = False  # a note that is short of a warning, but worth an eye
    # These two tell whether an alarm is the same as an earlier one. It is new if its topic is, or
    # if any part of its extent, such as a count of errors, is greater.
    topic: str = ""
    extent: tuple[float, ...] = ()
    advice: tuple[str, ...] = ()  # sentences, with no full stop
    attribute: str = ""  # the one that the reason is about, if it is about one
    code: str = ""  # of the rule that found it


class FindingFields(TypedDict):
    """One of a drive's `findings` in `check --json`."""

    code: str
    status: Status
    watch: bool  # it is `ok`, but worth an eye
    attribute: str | None  # the key in `readings` that it is about, if it is about one
    reason: str


class Risk(TypedDict):
    """The share of drives, scored and growing like this one, that failed within the horizon."""

    percent: float
    low_percent: float
    high_percent: float
    horizon_days: float
    # `profile`: its own drives, with a 95% interval. `builtin`: the range over several models.
    # Either is widened to cover each class of growth that the readings leave possible.
    basis: Literal["profile", "builtin"]


class ExpectedFailures(TypedDict):
    """The sum of the risks of the drives that are in service and have one."""

    failures: float
    any_percent: float  # the chance of at least one
    drives: int
    horizon_days: float


class Verdict(TypedDict):
    """One drive in `check --json`. Each field is the JSON key of the same name."""

    serial: str
    model: str
    host: str | None
    device: str | None  # as --device takes it, with a type only where that tells disks apart
    by_id: str | None  # its path under /dev/disk/by-id
    use: str | None  # the pools, arrays and mounts that it serves
    pools: list[str]  # those that it may share with other drives of its host
    source: str | None  # the file of its last reading
    status: Status
    watch: bool  # it is `ok`, but one of its findings is worth an eye
    risk: Risk | None  # None if no profile judged it, or its trouble is not in its counts
    growing: bool | None  # whether an error count grew in the last 3 days of its readings
    advice: str | None  # what to do about a sick drive, or one to watch
    findings: list[FindingFields]  # worst first
    reasons: list[str]  # of those findings
    since: str | None
    last_reading: str | None
    last_reading_seconds: int | None  # since 1970
    in_service: bool
    gone: bool  # it was replaced or has long been absent, so its status is only history
    kind: DriveKind
    family: str | None  # whose built-in profile judged it; None for the pooled one, or any other
    life_used_percent: float | None  # of the writes that it is rated for; it can pass 100
    calibrated: bool  # whether the profile judged it
    statistic: int | None  # in half-ranks, at its last reading
    limit: int | None  # of the profile that judged it, unless that is ORed
    readings: LatestValues
