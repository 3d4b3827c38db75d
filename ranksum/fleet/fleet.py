"""The Fleet: every reading of every drive, as columns sorted by drive and time.

`Drives` is the interface that it shares with a fleet on disk, which is read one Fleet at a time.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeVar, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import DAY, format_time
from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.smart.attributes import (
    NO_PROBLEM_FOUND,
    TEMPERATURES,
    attribute_key,
    canonical,
    natural_order,
)
from ranksum.smart.packing import decode
from ranksum.smart.plain_names import plain_attribute
from ranksum.smart.shortfall import as_shortfall, stored_attribute

Result = TypeVar("Result")

READING_BITS = 48
# Simulated drives say so in their model name, which survives any file format.
SIMULATED_MODEL = "RANKSUM SIM"


class Span(NamedTuple):
    """The times of the first and the last reading, in seconds."""

    first: int
    last: int


class Drives(ABC):
    """A set of drives, in memory or on disk.

    Its arrays have one entry for each drive. Its readings are reached a part at a time, through
    `map`.
    """

    serials: NDArray[np.object_]
    models: NDArray[np.object_]
    failed: NDArray[np.bool_]
    interval: int
    dated: bool
    diagnostics: ReadDiagnostics

    @property
    @abstractmethod
    def dtypes(self) -> dict[str, pl.DataType]:
        """Each attribute's type."""

    @property
    @abstractmethod
    def observed(self) -> NDArray[np.int64]:
        """The number of seconds for which each drive was watched."""

    @property
    @abstractmethod
    def reading_counts(self) -> NDArray[np.int64]:
        """The number of readings of each drive, including those that were condensed away."""

    @property
    @abstractmethod
    def failure_delays(self) -> NDArray[np.int64]:
        """The seconds from each drive's last reading to its failure, and 0 for a good drive."""

    @property
    @abstractmethod
    def span(self) -> Span: ...

    @abstractmethod
    def select(self, drives: NDArray[np.bool_]) -> Self:
        """Return the drives that the mask `drives` marks."""

    @abstractmethod
    def map(self, function: Callable[["Fleet"], Result]) -> list[Result]:
        """Call `function` on each part, and return the results. No drive is split among parts."""

    @abstractmethod
    def parts(self) -> Iterator["Fleet"]:
        """Yield the parts that `map` works on, one at a time and in this process."""

    @abstractmethod
    def per_drive(self, function: Callable[["Fleet"], NDArray[Any]]) -> NDArray[Any]:
        """Call `function`, which gives a row for each drive, and join the rows in drive order."""

    def in_drive_order(self, by_part: Sequence[NDArray[Any]]) -> NDArray[Any]:
        """Join the per-drive arrays that `map` gave for each part, in the order of the drives."""
        return np.concatenate(by_part)

    def cached_per_drive(
        self, key: Hashable, function: Callable[["Fleet"], NDArray[Any]]
    ) -> NDArray[Any]:
        """Return `per_drive(function)`. A fleet on disk also caches the result under `key`."""
        return self.per_drive(function)

    def narrowed(self, attributes: Iterable[str]) -> Self:
        """Return the drives needed to count these attributes' samples above 0.

        A fleet on disk, where a pass is costly, leaves out the drives that have no such sample.
        """
        return self

    @abstractmethod
    def load(self) -> "Fleet":
        """Return all the readings as one Fleet in memory."""

    @cached_property
    def attributes(self) -> list[str]:
        """The names of the attributes, as `smart_5_raw`."""
        return list(self.dtypes)

    @property
    def drive_count(self) -> int:
        """The number of drives, good and failed."""
        return len(self.serials)

    @property
    def known_columns(self) -> list[str]:
        """The attributes, and the columns of the files that were left unread."""
        return sorted({*self.attributes, *self.diagnostics.unread_columns}, key=natural_order)

    @property
    def model_counts(self) -> dict[str, int]:
        """The number of drives of each model, commonest first."""
        return dict(sorted(Counter(self.models).items(), key=lambda item: (-item[1], item[0])))

    @property
    def simulated(self) -> bool:
        """True if any drive came from the simulator."""
        return any(model.startswith(SIMULATED_MODEL) for model in set(self.models))

    def format_time(self, seconds: int) -> str:
        """Format an entry of `time` as a date, or as an hour if the fleet has no dates."""
        return format_time(seconds, self.dated)

    def has(self, attribute: str) -> bool:
        """Return whether the fleet has `attribute`, in any spelling, as `5` or `smart_5_raw`."""
        names = (attribute, stored_attribute(attribute))
        return any(self._own_name(name) for name in names)

    def resolve(self, attribute: str) -> str:
        """Return the fleet's own name for `attribute`, or raise InputError if it has none."""
        if own_name := self._own_name(attribute):
            return own_name
        if self.has(attribute):
            return attribute  # a shortfall, which no column holds
        self.diagnostics.refuse_problems_in([attribute])
        name = canonical(attribute)
        known = self.known_columns
        unread = map(attribute_key, self.diagnostics.unread_columns)
        if attribute_key(stored_attribute(name)) in unread:
            raise InputError(
                f"{printable(name)} is in the data, but was left out when it was read. Add it to "
                "read_fleet's attributes=."
            )
        if attribute_key(attribute) in map(attribute_key, self.diagnostics.empty_columns):
            problem = f"{printable(name)} is empty in this data."
        else:
            problem = f"the data has no attribute {quoted(name)}.{suggestion(name, known)}"
        raise InputError(
            f"{problem} It has {listed(known) or 'no attributes'}; `ranksum inspect` shows them."
        )

    def _own_name(self, attribute: str) -> str | None:
        """Return the name of the column that holds an attribute, or None if there is none.

        A profile may know a column by a plain header, such as "Pending Sectors".
        """
        own_name = self._names.get(attribute_key(attribute))
        return own_name or self._names.get(plain_attribute(str(attribute)) or "")

    @cached_property
    def _names(self) -> dict[str, str]:
        return {attribute_key(name): name for name in self.attributes}


def check_fleet(fleet: object, name: str = "fleet") -> None:
    if not isinstance(fleet, Drives):
        raise TypeError(f"{name} is a {type(fleet).__name__}; pass what read_fleet() returns.")


@dataclass(frozen=True, eq=False, repr=False)
class Fleet(Drives):
    """The readings of a set of drives, which are sorted by serial and model.

    A failed drive failed at its last reading, or later.

    `serials`, `models` and `failed` have one entry a drive. `time` and `columns` have one row a
    reading, and drive d holds those from `starts[d]` up to `starts[d + 1]`.
    """

    serials: NDArray[np.object_]
    models: NDArray[np.object_]
    failed: NDArray[np.bool_]
    starts: NDArray[np.int64]
    time: NDArray[np.int64]  # seconds, since 1970 if `dated`
    columns: pl.DataFrame  # one for each attribute, decoded as it was read
    interval: int  # the usual seconds between a drive's readings
    dated: bool = True
    diagnostics: ReadDiagnostics = field(default_factory=ReadDiagnostics)
    sources: NDArray[np.object_] | None = None  # the file of each drive's last reading
    # Once condensed, how many readings each row stands for.
    repeats: NDArray[np.int64] | None = None
    delays: NDArray[np.int64] | None = None  # for `failure_delays`, unless all are 0

    def __repr__(self) -> str:
        return (
            f"<Fleet of {self.drive_count:,} drives ({self.failed.sum():,} failed), "
            f"{len(self.time):,} readings, {len(self.attributes)} attributes>"
        )

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        """The number of readings that each drive has."""
        return np.diff(self.starts)

    @property
    def reading_counts(self) -> NDArray[np.int64]:
        """The number of readings of each drive, including those that were condensed away."""
        if self.repeats is None:
            return self.lengths
        return np.add.reduceat(self.repeats, self.starts[:-1])

    def weights(self, rows: NDArray[Any]) -> NDArray[np.int64]:
        """Return how many readings each of `rows`, which are positions in `time`, stands for."""
        return np.ones(len(rows), np.int64) if self.repeats is None else self.repeats[rows]

    @property
    def observed(self) -> NDArray[np.int64]:
        """The number of seconds for which each drive was watched.

        A reading stands for one interval, but a drive's only reading for a day at most.
        """
        spans = self.time[self.starts[1:] - 1] - self.time[self.starts[:-1]]
        return np.where(spans > 0, spans + self.interval, min(self.interval, DAY))

    @property
    def time_left(self) -> NDArray[np.int64]:
        """The seconds from each reading to its drive's last reading."""
        left: NDArray[np.int64] = self.per_reading(self.time[self.starts[1:] - 1]) - self.time
        return left

    @property
    def failure_delays(self) -> NDArray[np.int64]:
        return np.where(self.failed, 0 if self.delays is None else self.delays, 0)

    @cached_property
    def ends(self) -> NDArray[np.int64]:
        """The time of each drive's failure or, if it is good, of its last reading."""
        return self.time[self.starts[1:] - 1] + self.failure_delays

    @property
    def time_to_end(self) -> NDArray[np.int64]:
        """The seconds from each reading to its drive's entry in `ends`."""
        left: NDArray[np.int64] = self.per_reading(self.ends) - self.time
        return left

    @property
    def no_problem_found_rows(self) -> NDArray[np.int64]:
        """Each good drive's last row that is marked `no_problem_found`, and otherwise -1."""
        if NO_PROBLEM_FOUND not in self.attributes:
            return np.full(self.drive_count, -1)
        return np.where(self.failed, -1, self.last_marked(self.values(NO_PROBLEM_FOUND) > 0))

    @property
    def dtypes(self) -> dict[str, pl.DataType]:
        return dict(self.columns.schema)

    @property
    def span(self) -> Span:
        first = self.time[self.starts[:-1]].min()
        last = self.time[self.starts[1:] - 1].max()
        return Span(int(first), int(last))

    def map(self, function: Callable[["Fleet"], Result]) -> list[Result]:
        return [function(self)]

    def parts(self) -> Iterator["Fleet"]:
        yield self

    def per_drive(self, function: Callable[["Fleet"], NDArray[Any]]) -> NDArray[Any]:
        return function(self)

    def load(self) -> "Fleet":
        return self

    def per_reading(self, per_drive: NDArray[Any]) -> NDArray[Any]:
        """Repeat each drive's entry in `per_drive` once for each of the drive's readings."""
        return np.repeat(per_drive, self.lengths)

    def peaks(self, per_reading: NDArray[Any]) -> NDArray[Any]:
        """Return each drive's greatest value in `per_reading`, which has one entry a reading."""
        return np.maximum.reduceat(per_reading, self.starts[:-1])

    def last_marked(self, marked: NDArray[np.bool_]) -> NDArray[np.int64]:
        """Return each drive's last row that the mask `marked` marks, or -1 if it has none."""
        last_rows = self.starts[1:] - 1
        ends_of_runs = np.append(-1, np.flatnonzero(marked[:-1] > marked[1:]))
        latest = ends_of_runs[np.searchsorted(ends_of_runs, last_rows) - 1]
        latest[latest < self.starts[:-1]] = -1
        return np.where(marked[last_rows], last_rows, latest)

    def drives_of(self, rows: NDArray[Any]) -> NDArray[np.int64]:
        """Return the drive that each of `rows`, which are positions in `time`, belongs to."""
        return np.searchsorted(self.starts, rows, side="right") - 1

    def values(self, attribute: str) -> NDArray[np.float64]:
        """Return an attribute's decoded value at each reading, with NaN where it is missing.

        `attribute` is a name in any spelling, as `smart_5_raw` or `5`. Raises InputError if the
        fleet does not have it.
        """
        return self.column(attribute).cast(pl.Float64).to_numpy(writable=True)

    def drives_with(self, attribute: str) -> NDArray[np.bool_]:
        """Mark the drives that have a value of `attribute` at any reading."""
        return self.peaks(~np.isnan(self.values(attribute)))

    def readings(self, attribute: str) -> NDArray[np.int64]:
        """Return an attribute's values as the core takes them: integers, and -1 where missing."""
        name = attribute if attribute in self._readings else self.resolve(attribute)
        if name not in self._readings:
            self._readings[name] = self._checked_readings(name)
            self._readings[name].flags.writeable = False
        return self._readings[name]

    def select(self, drives: NDArray[np.bool_]) -> "Fleet":
        """Return a fleet of the drives for which `drives`, with one entry a drive, is true."""
        if drives.all():
            return self
        return self._kept(self.per_reading(drives), np.where(drives, self.lengths, 0))

    def one_drive(self, drive: int, count: int | None = None) -> "Fleet":
        """Return a fleet of only the drive at position `drive`, without a pass over the others.

        With a `count`, the drive is as it stood after so many readings.
        """
        own = slice(drive, drive + 1)
        start = int(self.starts[drive])
        end = int(self.starts[drive + 1]) if count is None else start + count
        one = replace(
            self,
            serials=self.serials[own],
            models=self.models[own],
            failed=self.failed[own] & (end == self.starts[drive + 1]),
            starts=np.array([0, end - start]),
            time=self.time[start:end],
            columns=self.columns.slice(start, end - start),
            sources=None if self.sources is None else self.sources[own],
            repeats=None if self.repeats is None else self.repeats[start:end],
            delays=None if self.delays is None else self.delays[own],
        )
        one._readings.update({name: known[start:end] for name, known in self._readings.items()})
        return one

    def keep(self, readings: NDArray[np.bool_]) -> "Fleet":
        """Return a fleet of the readings that `readings`, with one entry a reading, marks.

        A drive that loses its last reading is good, and one that loses all is left out.
        """
        if readings.all():
            return self
        return self._kept(readings, np.add.reduceat(readings, self.starts[:-1], dtype=np.int64))

    def _kept(self, readings: NDArray[np.bool_], lengths: NDArray[np.int64]) -> "Fleet":
        drives = lengths > 0
        kept = replace(
            self,
            serials=self.serials[drives],
            models=self.models[drives],
            failed=(self.failed & readings[self.starts[1:] - 1])[drives],
            starts=np.concatenate([[0], np.cumsum(lengths[drives])]),
            time=self.time[readings],
            columns=self.columns.filter(pl.Series(readings)) if self.attributes else self.columns,
            sources=None if self.sources is None else self.sources[drives],
            repeats=None if self.repeats is None else self.repeats[readings],
            delays=None if self.delays is None else self.delays[drives],
        )
        kept._readings.update({name: known[readings] for name, known in self._readings.items()})
        return kept

    def with_failures_until(self, time: int) -> "Fleet":
        """Return the fleet with the drives that failed after `time` marked as good."""
        return replace(self, failed=self.failed & (self.ends <= time))

    def decoded(self) -> "Fleet":
        """Return the fleet with each packed raw value replaced by its count.

        This is done when the files are read, and must not be done twice.
        """
        columns = [decode(column, self.models, self.lengths) for column in self.columns]
        return replace(self, columns=pl.DataFrame(columns))

    def thinned(self, interval: int) -> "Fleet":
        """Return the fleet with only each drive's last reading in every `interval` seconds."""
        periods = self.time // interval
        last = np.append(periods[1:] != periods[:-1], True)
        last[self.starts[1:] - 1] = True
        return replace(self.keep(last), interval=max(interval, self.interval))

    @cached_property
    def _readings(self) -> dict[str, NDArray[np.int64]]:
        return {}

    def column(self, attribute: str) -> pl.Series:
        name = self.resolve(attribute)
        shortfall = as_shortfall(name)
        if shortfall is None or name in self.attributes:
            return self.columns[name]
        normalized = self.columns[self.resolve(shortfall.source)].cast(pl.Int64)
        return (shortfall.baseline - normalized).clip(0).alias(name)

    def _checked_readings(self, name: str) -> NDArray[np.int64]:
        column = self.column(name)
        bad = is_no_count(column)
        if bad.any():
            row = bad.arg_true()[0]
            serial = self.serials[self.drives_of(np.array(row))]
            raise InputError(
                f"drive {printable(serial)} at {self.format_time(self.time[row])}: "
                f"{printable(name)} is {column[row]}. A rank sum takes whole numbers from 0 to "
                f"2^{READING_BITS} - 1; choose other attributes with --attribute."
            )
        if name in TEMPERATURES:
            column = column.clip(0)
        return column.cast(pl.Int64).fill_null(-1).to_numpy()


def is_no_count(column: pl.Series) -> pl.Series:
    """Mark the values that the core cannot take. A temperature below zero is taken as 0."""
    least = -(2**7) if column.name in TEMPERATURES else 0
    extremes = cast(tuple[float, float], (column.min() or 0, column.max() or 0))
    if column.dtype.is_integer() and least <= extremes[0] and extremes[1] < 2**READING_BITS:
        return pl.repeat(False, len(column), eager=True)
    values = column.cast(pl.Float64)
    bad: pl.Series = (values < least) | (values >= 2**READING_BITS) | (values != values.floor())
    return bad.fill_null(False)
