"""The Fleet: every reading of every drive, as columns sorted by drive and time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.errors import InputError, printable
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.fleet.drives import Drives, Result, Span
from ranksum.smart.attributes import TEMPERATURES
from ranksum.smart.packing import decode
from ranksum.smart.shortfall import as_shortfall

READING_BITS = 48


@dataclass(frozen=True, eq=False, repr=False)
class Fleet(Drives):
    """Drives in order of serial and model. A failed drive failed at its last reading.

    `serials`, `models` and `failed` have one entry a drive. `time` and the rows of `raw` have one
    a reading, and drive d holds those from `starts[d]` up to `starts[d + 1]`.
    """

    serials: NDArray[np.object_]
    models: NDArray[np.object_]
    failed: NDArray[np.bool_]
    starts: NDArray[np.int64]
    time: NDArray[np.int64]  # seconds, since 1970 if `dated`
    raw: pl.DataFrame  # a column for each attribute, decoded as it was read
    interval: int  # the usual seconds between a drive's readings
    dated: bool = True
    diagnostics: ReadDiagnostics = field(default_factory=ReadDiagnostics)
    sources: NDArray[np.object_] | None = None  # the file of each drive's last reading
    # Once condensed, how many readings each row stands for.
    repeats: NDArray[np.int64] | None = None

    def __repr__(self) -> str:
        return (
            f"<Fleet of {self.drive_count:,} drives ({self.failed.sum():,} failed), "
            f"{len(self.time):,} readings, {len(self.attributes)} attributes>"
        )

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        """How many readings each drive has."""
        return np.diff(self.starts)

    @property
    def reading_counts(self) -> NDArray[np.int64]:
        """`lengths`, as they were before any condensing."""
        if self.repeats is None:
            return self.lengths
        return np.add.reduceat(self.repeats, self.starts[:-1])

    def weights(self, rows: NDArray[Any]) -> NDArray[np.int64]:
        """How many readings each of `rows`, which are positions in `time`, stands for."""
        return np.ones(len(rows), np.int64) if self.repeats is None else self.repeats[rows]

    @property
    def observed(self) -> NDArray[np.int64]:
        """Seconds that each drive was watched. A reading stands for one interval."""
        return self.time[self.starts[1:] - 1] - self.time[self.starts[:-1]] + self.interval

    @property
    def time_left(self) -> NDArray[np.int64]:
        """Seconds from each reading to its drive's last."""
        left: NDArray[np.int64] = self.per_reading(self.time[self.starts[1:] - 1]) - self.time
        return left

    @property
    def dtypes(self) -> dict[str, pl.DataType]:
        return dict(self.raw.schema)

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
        """`per_drive`, which has one entry a drive, repeated for each of the drive's readings."""
        return np.repeat(per_drive, self.lengths)

    def peaks(self, per_reading: NDArray[Any]) -> NDArray[Any]:
        """Each drive's greatest value in `per_reading`, which has one entry a reading."""
        return np.maximum.reduceat(per_reading, self.starts[:-1])

    def drives_of(self, rows: NDArray[Any]) -> NDArray[np.int64]:
        """The drive that each of `rows`, which are positions in `time`, belongs to."""
        return np.searchsorted(self.starts, rows, side="right") - 1

    def values(self, attribute: str) -> NDArray[np.float64]:
        """The decoded value at each reading, with NaN where it is missing.

        `attribute` is a name in any spelling, as `smart_5_raw` or `5`. Raises InputError if the
        fleet does not have it.
        """
        return self._column(self.resolve(attribute)).cast(pl.Float64).to_numpy(writable=True)

    def drives_with(self, attribute: str) -> NDArray[np.bool_]:
        """Marks the drives that have a value of `attribute` at any reading."""
        return self.peaks(~np.isnan(self.values(attribute)))

    def readings(self, attribute: str) -> NDArray[np.int64]:
        """The `values` of `attribute` as the core takes them: integers, and -1 where missing."""
        name = self.resolve(attribute)
        if name not in self._readings:
            self._readings[name] = self._checked_readings(name)
            self._readings[name].flags.writeable = False
        return self._readings[name]

    def select(self, drives: NDArray[np.bool_]) -> "Fleet":
        """The fleet of those for which `drives`, with one entry a drive, is true."""
        return self.keep(self.per_reading(drives))

    def one_drive(self, drive: int) -> "Fleet":
        """The fleet of the drive at position `drive`, at a cost that the others do not add to."""
        own = slice(drive, drive + 1)
        start = int(self.starts[drive])
        end = int(self.starts[drive + 1])
        one = replace(
            self,
            serials=self.serials[own],
            models=self.models[own],
            failed=self.failed[own],
            starts=np.array([0, end - start]),
            time=self.time[start:end],
            raw=self.raw[start:end],
            sources=None if self.sources is None else self.sources[own],
            repeats=None if self.repeats is None else self.repeats[start:end],
        )
        one._readings.update({name: known[start:end] for name, known in self._readings.items()})
        return one

    def keep(self, readings: NDArray[np.bool_]) -> "Fleet":
        """The fleet of those readings for which `readings`, with one entry a reading, is true.

        A drive that loses its last reading is good, and one that loses all is left out.
        """
        if readings.all():
            return self
        lengths = np.add.reduceat(readings, self.starts[:-1], dtype=np.int64)
        drives = lengths > 0
        kept = replace(
            self,
            serials=self.serials[drives],
            models=self.models[drives],
            failed=(self.failed & readings[self.starts[1:] - 1])[drives],
            starts=np.concatenate([[0], np.cumsum(lengths[drives])]),
            time=self.time[readings],
            raw=self.raw.filter(pl.Series(readings)) if self.attributes else self.raw,
            sources=None if self.sources is None else self.sources[drives],
            repeats=None if self.repeats is None else self.repeats[readings],
        )
        kept._readings.update({name: known[readings] for name, known in self._readings.items()})
        return kept

    def decoded(self) -> "Fleet":
        """With the count in place of each packed raw value. Reading does this, and only once."""
        columns = [decode(column, self.models, self.lengths) for column in self.raw]
        return replace(self, raw=pl.DataFrame(columns))

    def thinned(self, interval: int) -> "Fleet":
        """With only the last of a drive's readings in each `interval`, given in seconds."""
        last = np.diff(self.time // interval, append=0) != 0
        last[self.starts[1:] - 1] = True
        return replace(self.keep(last), interval=max(interval, self.interval))

    @cached_property
    def _readings(self) -> dict[str, NDArray[np.int64]]:
        return {}

    def _column(self, name: str) -> pl.Series:
        shortfall = as_shortfall(name)
        if shortfall is None or name in self.attributes:
            return self.raw[name]
        normalized = self.raw[self.resolve(shortfall.source)].cast(pl.Int64)
        return (shortfall.baseline - normalized).clip(0).alias(name)

    def _checked_readings(self, name: str) -> NDArray[np.int64]:
        column = self._column(name)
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
    """Marks the values that the core cannot take. A temperature below zero is taken as 0."""
    least = -(2**7) if column.name in TEMPERATURES else 0
    extremes = cast(tuple[float, float], (column.min() or 0, column.max() or 0))
    if column.dtype.is_integer() and least <= extremes[0] and extremes[1] < 2**READING_BITS:
        return pl.repeat(False, len(column), eager=True)
    values = column.cast(pl.Float64)
    bad: pl.Series = (values < least) | (values >= 2**READING_BITS) | (values != values.floor())
    return bad.fill_null(False)
