"""Define the options that say how to read data, where its content does not settle that."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, Literal, NamedTuple, get_args

from ranksum.durations import DAY, parse_duration
from ranksum.errors import InputError, check_choice, quoted
from ranksum.fleet.diagnostics import Problem, ReadDiagnostics, is_usually_fatal

# What a column can be, other than an attribute. "clock" is a time of day apart from its date.
Role = Literal["drive", "time", "failure", "model", "version", "clock"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Conflicts = Literal["error", "first", "last"]
Rounded = Literal["error", "skip"]

DATE_ORDERS = get_args(DateOrder)
DECIMALS = get_args(DecimalMark)
CONFLICTS = get_args(Conflicts)
ROUNDED = get_args(Rounded)
_SERVER_FLAGS = ("since", "selector")
DEFAULT_CONFLICTS: Final = "error"
DEFAULT_ROUNDED: Final = "error"


class FileShare(NamedTuple):
    """One job's part of a Parquet file: every `jobs`-th slice, starting with slice `job`."""

    job: int
    jobs: int


WHOLE_FILE = FileShare(job=0, jobs=1)


class HistoryRequest(NamedTuple):
    """The length and spacing of the history that a command asks a server for.

    --since and --interval override them.
    """

    seconds: int
    interval: int  # in seconds


A_YEAR_BY_DAY = HistoryRequest(365 * DAY, DAY)


@dataclass(frozen=True)
class ReadOptions:
    """The options for reading a fleet.

    From `model` on, each field is the `read_fleet` keyword and the flag of the same name.
    """

    wanted: Callable[[str], bool] = lambda name: True
    is_fatal: Callable[[Problem], bool] = is_usually_fatal  # the other problems are recorded
    keep_packed: bool = False  # raw values are not decoded, since they will be written out again
    lists_failures: bool = False  # the file is that of --failures, and holds no readings
    share: FileShare = WHOLE_FILE
    past: HistoryRequest = A_YEAR_BY_DAY
    model: tuple[str, ...] = ()
    interval: str | None = None
    drive_column: str | None = None
    time_column: str | None = None
    failure_column: str | None = None
    model_column: str | None = None
    time_unit: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    conflicts: Conflicts = DEFAULT_CONFLICTS
    rounded: Rounded = DEFAULT_ROUNDED
    columns: tuple[str, ...] = ()  # each as HEADER=ATTRIBUTE
    failures: tuple[str, ...] = ()
    since: str | None = None
    until: str | None = None
    selector: str | None = None

    def check(self, *, has_server: bool = False) -> None:
        """Raise InputError for a value that its flag does not allow, or that nothing would use."""
        for name in _SERVER_FLAGS:
            if not has_server and getattr(self, name) is not None:
                raise InputError(
                    f"--{name} is for a Prometheus server, and no DATA is an address such as "
                    "http://HOST:9090."
                )
        check_choice("date_order", self.date_order, (*DATE_ORDERS, None))
        check_choice("decimal", self.decimal, (*DECIMALS, None))
        check_choice("conflicts", self.conflicts, CONFLICTS)
        check_choice("rounded", self.rounded, ROUNDED)
        if self.time_unit is not None:
            parse_duration(self.time_unit, "--time-unit")
        if self.interval is not None:
            parse_duration(self.interval, "--interval")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(
                f"--encoding is {quoted(self.encoding)}; use a name such as utf-8 or cp1251."
            ) from None

    def record(self, problem: Problem, diagnostics: ReadDiagnostics) -> None:
        """Add the problem to `diagnostics`, or raise InputError if it is fatal."""
        if self.is_fatal(problem):
            raise InputError(problem.message)
        diagnostics.problems.append(problem)

    def column(self, role: Role) -> str | None:
        """Return the header that the user gave for a role, or None."""
        return getattr(self, f"{role}_column", None)


@dataclass(frozen=True)
class ScaleOptions:
    """The options for where a fleet that is too large for memory is kept and worked on."""

    scratch: str | None = None  # a folder, or None for the temporary one
    scheduler: str | None = None  # a Dask scheduler's address, or None for this machine
