"""How to read tables, where their content does not settle it."""

from collections.abc import Callable
from dataclasses import dataclass

from ranksum.durations import parse_duration
from ranksum.errors import InputError, check_choice, quoted

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMALS = ("point", "comma")
CONFLICTS = ("error", "first", "last")
ROUNDED = ("error", "skip")


@dataclass(frozen=True)
class ReadOptions:
    """From `model` on, each field is the `read_fleet` keyword and the flag of the same name."""

    wanted: Callable[[str], bool] = lambda name: True
    tolerant: bool = False  # a bad file is recorded in the intake, and the others are read
    share: tuple[int, int] = (0, 1)  # of a Parquet file's slices, for one job of several
    model: str | None = None
    interval: str | None = None
    drive_column: str | None = None
    time_column: str | None = None
    failure_column: str | None = None
    model_column: str | None = None
    time_unit: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    conflicts: str = "error"
    rounded: str = "error"

    def check(self) -> None:
        """Raise InputError for a value that its flag does not allow."""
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

    def column(self, role: str) -> str | None:
        """The header that the user gave for a role, if any."""
        return getattr(self, f"{role}_column", None)


@dataclass(frozen=True)
class ScaleOptions:
    """Where a fleet that is too large for memory is kept and worked on."""

    scratch: str | None = None  # a folder, or None for the temporary one
    scheduler: str | None = None  # a Dask scheduler's address, or None for this machine
