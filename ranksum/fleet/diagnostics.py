"""Record what was dropped, skipped or wrong while files were read."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from ranksum.errors import InputError, Place
from ranksum.fleet.attempts import Attempt, AttemptLog
from ranksum.notices import notify
from ranksum.smart.attributes import attribute_key, smart_field
from ranksum.smart.shortfall import stored_attribute

FAILURE_COLUMN = "failure"  # as the `attribute` of a problem with the labels


@dataclass(frozen=True)
class Skip:
    """A file, or a part of one, that is sound but has no reading, such as a scan for devices."""

    place: Place
    message: str  # for people; it names the place too


@dataclass(frozen=True)
class SourceNote(Skip):
    """A note of what a whole source cannot show, such as self-tests. No reading was lost."""

    concerns_every_command: bool = False  # and not only `check`


@dataclass(frozen=True)
class Problem:
    """A piece of bad input. Reading goes on without it, unless the caller has made it fatal."""

    place: Place  # the first, if files disagree
    message: str  # for people; it names the place too
    _: KW_ONLY
    attribute: str | None = None  # if no other attribute is affected
    day: int | None = None  # the start of the last day that it concerns, in seconds since 1970


@dataclass(frozen=True)
class BadCells(Problem):
    """Cells of one attribute in one table that could not be read, and so are missing."""


@dataclass(frozen=True)
class StoppedServer(Problem):
    """A server that has no recent reading of any drive. Its history is sound."""


@dataclass(frozen=True)
class UnreadFile(Problem):
    """Drives' data in a form that is not read, or a log that ends in damage. The rest is sound."""


@dataclass(frozen=True)
class FutureTime(Problem):
    """Readings that are dated later than now. Their values are sound."""


def is_usually_fatal(problem: Problem) -> bool:
    """Return whether a problem stops a command that uses every ATA attribute of a history."""
    if isinstance(problem, BadCells):
        return smart_field(problem.attribute or "") is not None
    return not isinstance(problem, UnreadFile | FutureTime | StoppedServer)


def is_fatal_to_every_attribute(problem: Problem) -> bool:
    """Return whether a problem stops a command whichever attributes it uses.

    This is for a command that picks its attributes later, and then calls `refuse_problems_in`.
    """
    return problem.attribute in (None, FAILURE_COLUMN) and is_usually_fatal(problem)


def is_never_fatal(problem: Problem) -> bool:
    """Return False, since `check` reports each problem beside the verdicts on other drives."""
    return False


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
    """A record of what was left out while files were read, and why."""

    files: int = 0
    columns: dict[str, str] = field(default_factory=dict)  # role -> header
    dropped_rows: Counter[str] = field(default_factory=Counter)  # reason -> count
    text_columns: dict[str, BadCells] = field(default_factory=dict)  # such as the host's name
    empty_columns: list[str] = field(default_factory=list)
    unread_columns: set[str] = field(default_factory=set)  # present, but not asked for
    skips: list[Skip] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    omissions: list[str] = field(default_factory=list)  # notices of what the readings lack
    attempts: AttemptLog = field(default_factory=AttemptLog)
    # By the job of each history that `collect` wrote, when its last run began.
    last_runs: dict[str, int] = field(default_factory=dict)
    # The serials that several drives share, and whether their devices alone tell them apart.
    twins: dict[str, bool] = field(default_factory=dict)
    until: int | None = None  # the first second that --until leaves out
    failure_outcomes: dict[int, FailureOutcome] = field(default_factory=dict)  # by list position
    unjoined_failures: list[str] = field(default_factory=list)  # a message for each

    @property
    def skipped_files(self) -> dict[str, str]:
        """The message for each file or report that gave no reading, by its place."""
        skipped: list[Skip | Problem | Attempt] = [*self.skips, *self.attempts.without_reading]
        skipped += [problem for problem in self.problems if isinstance(problem, UnreadFile)]
        return {str(each.place): each.message for each in skipped if type(each) is not SourceNote}

    @property
    def dropped_columns(self) -> dict[str, str]:
        """The reason that each dropped column is no attribute: "empty", or its first bad cell."""
        first_problems = {problem.attribute: problem for problem in reversed(self.problems)}
        reasons = {name: problem.message for name, problem in self.text_columns.items()}
        for name in self.empty_columns:
            reasons[name] = first_problems[name].message if name in first_problems else "empty"
        return reasons

    def refuse_problems_in(self, attributes: Iterable[str]) -> None:
        """Raise InputError if a cell of any of these attributes could not be read."""
        keys = {attribute_key(stored_attribute(name)) for name in attributes}
        for problem in (*self.problems, *self.text_columns.values()):
            if problem.attribute is not None and attribute_key(problem.attribute) in keys:
                raise InputError(problem.message)

    def notify_of_omissions(self) -> None:
        """Give a notice of each omission. `check` does not, since its result lists them."""
        for notice in self.omissions:
            notify(notice)

    def add_last_run(self, job: str, start: int) -> None:
        self.last_runs[job] = max(start, self.last_runs.get(job, start))

    def absorb(self, later: "ReadDiagnostics") -> None:
        """Add what was found in later files, or in another shard."""
        self.files += later.files
        for role, header in later.columns.items():
            self.columns.setdefault(role, header)
        for name, problem in later.text_columns.items():
            self.text_columns.setdefault(name, problem)
        self.failure_outcomes |= later.failure_outcomes
        self.dropped_rows.update(later.dropped_rows)
        self.unread_columns |= later.unread_columns
        self.twins |= later.twins
        self.skips += later.skips
        self.problems += later.problems
        for attempt in later.attempts:
            self.attempts.add(attempt)
        for job, start in later.last_runs.items():
            self.add_last_run(job, start)


class NoReadingsError(InputError):
    """The error for files that gave no reading at all. `diagnostics` says what they did hold."""

    def __init__(self, message: str, diagnostics: ReadDiagnostics) -> None:
        super().__init__(message)
        self.diagnostics = diagnostics
