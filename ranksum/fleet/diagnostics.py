"""What reading the files found besides the readings: what was dropped, skipped or wrong."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ranksum.errors import InputError, Place


@dataclass(frozen=True)
class Skip:
    """A file, or a part of one, that is sound but has no reading, as from a sleeping drive."""

    place: Place
    message: str  # for people; it names the place too


@dataclass(frozen=True)
class SleepingDrive(Skip):
    """A drive that smartctl chose not to wake. It is still there, though it gave no reading."""

    # Whatever the report tells of which drive it was, and when.
    device: str | None = None
    serial: str | None = None
    model: str | None = None
    time: int | None = None  # seconds since 1970, on the clock of the fleet's readings


@dataclass(frozen=True)
class StateFile(Skip):
    """smartd's note of a drive. It has no reading, but shows that the drive exists."""

    serial: str
    model: str
    protocol: str  # ata, scsi or nvme


@dataclass(frozen=True)
class Problem:
    """Bad input. It ends the reading, unless that is tolerant."""

    place: Place  # the first, if files disagree
    message: str  # for people; it names the place too


@dataclass(frozen=True)
class DatedProblem(Problem):
    """Bad input in a file that is named for its day."""

    day: int  # its start, in seconds since 1970


@dataclass(frozen=True)
class UnreadDrive(Problem):
    """A drive that would not open, or whose log ends in damage.

    To `check`, that is a fault. Any other command skips it, since the rest of the history stands.
    """

    # Whatever the report tells of which drive it was, and when.
    device: str | None = None
    serial: str | None = None
    model: str | None = None
    time: int | None = None  # seconds since 1970, on the clock of the fleet's readings
    is_volume: bool = False  # it stands in front of drives, as a RAID volume does


class Attachment(NamedTuple):
    """Where a drive was when it was read."""

    series: str  # of the files that one job writes, which stands for the host
    device: str | None
    serial: str
    blanked: bool  # so `serial` is only a name for this one report


class Period(NamedTuple):
    """The times of the first and the last reading, in seconds since 1970."""

    first: int
    last: int


# What became of a failure that was listed apart from the readings.
FailureOutcome = Literal[
    "joined",
    "repeated",
    "not chosen",
    "no drive",
    "other model",
    "ambiguous",
    "too early",
    "too late",
]


@dataclass
class ReadDiagnostics:
    files: int = 0
    columns: dict[str, str] = field(default_factory=dict)  # role -> header
    dropped_rows: Counter[str] = field(default_factory=Counter)  # reason -> count
    text_columns: dict[str, str] = field(default_factory=dict)  # name -> its first non-number
    spoiled_columns: dict[str, str] = field(default_factory=dict)  # those meant for numbers
    empty_columns: list[str] = field(default_factory=list)
    unread_columns: set[str] = field(default_factory=set)  # present, but not asked for
    unlabelled_files: list[str] = field(default_factory=list)  # tables with no failure column
    skips: list[Skip] = field(default_factory=list)
    tolerated: list[Problem] = field(default_factory=list)
    attachments: dict[Attachment, Period] = field(default_factory=dict)  # of dated reports
    failure_outcomes: dict[int, FailureOutcome] = field(default_factory=dict)  # by list position
    unjoined_failures: list[str] = field(default_factory=list)  # a message for each

    @property
    def skipped_files(self) -> dict[str, str]:
        """The message of each skip, by its place."""
        return {str(skip.place): skip.message for skip in self.skips}

    @property
    def problems(self) -> list[str]:
        """The message of each problem that a tolerant reading went past."""
        return [problem.message for problem in self.tolerated]

    def add_problem(self, problem: Problem, tolerant: bool) -> None:
        """Record it if the reading is `tolerant`, and otherwise raise InputError."""
        if not tolerant:
            raise InputError(problem.message)
        self.tolerated.append(problem)

    def add_attachment(self, attachment: Attachment, period: Period) -> None:
        known = self.attachments.get(attachment, period)
        self.attachments[attachment] = Period(
            min(known.first, period.first), max(known.last, period.last)
        )

    def absorb(self, later: "ReadDiagnostics") -> None:
        self.files += later.files
        for role, header in later.columns.items():
            self.columns.setdefault(role, header)
        for name, message in later.text_columns.items():
            self.text_columns.setdefault(name, message)
        self.spoiled_columns = later.spoiled_columns | self.spoiled_columns
        self.failure_outcomes |= later.failure_outcomes
        self.dropped_rows.update(later.dropped_rows)
        self.unread_columns |= later.unread_columns
        self.unlabelled_files += later.unlabelled_files
        self.skips += later.skips
        self.tolerated += later.tolerated
        for attachment, period in later.attachments.items():
            self.add_attachment(attachment, period)


class NoReadingsError(InputError):
    """The files gave no reading at all. `diagnostics` says what they did hold."""

    def __init__(self, message: str, diagnostics: ReadDiagnostics) -> None:
        super().__init__(message)
        self.diagnostics = diagnostics
