"""What calibration may ask of a set of drives, whether or not their readings fit in memory."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.smart.attributes import attribute_key, canonical
from ranksum.smart.plain_names import plain_attribute
from ranksum.smart.shortfall import stored_attribute

if TYPE_CHECKING:
    from ranksum.fleet.fleet import Fleet


Result = TypeVar("Result")

# Simulated drives say so in their model name, which survives any file format.
SIMULATED_MODEL = "RANKSUM SIM"


class Span(NamedTuple):
    """The times of the first and the last reading, in seconds."""

    first: int
    last: int


class Drives(ABC):
    """The arrays have one entry a drive. Readings are reached a part at a time, through `map`."""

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
        """Seconds that each drive was watched."""

    @property
    @abstractmethod
    def reading_counts(self) -> NDArray[np.int64]:
        """How many readings each drive has, those that were condensed away included."""

    @property
    @abstractmethod
    def span(self) -> Span: ...

    @abstractmethod
    def select(self, drives: NDArray[np.bool_]) -> Self:
        """Those for which `drives`, with one entry a drive, is true."""

    @abstractmethod
    def map(self, function: Callable[["Fleet"], Result]) -> list[Result]:
        """What `function` gives for each part. Every drive is whole, and in just one part."""

    @abstractmethod
    def parts(self) -> Iterator["Fleet"]:
        """The same parts, one at a time and in this process."""

    @abstractmethod
    def per_drive(self, function: Callable[["Fleet"], NDArray[Any]]) -> NDArray[Any]:
        """The rows that `function` gives, one for each drive of a part, in the drives' order."""

    def cached_per_drive(
        self, key: Hashable, function: Callable[["Fleet"], NDArray[Any]]
    ) -> NDArray[Any]:
        """As `per_drive`, for a `function` that `key` names. Where a pass is dear, it is kept."""
        return self.per_drive(function)

    def narrowed(self, attributes: Iterable[str]) -> Self:
        """For a pass that only counts these attributes' samples above 0.

        Where a pass is dear, it leaves out drives that have none.
        """
        return self

    @abstractmethod
    def load(self) -> "Fleet":
        """All the readings, in memory."""

    @cached_property
    def attributes(self) -> list[str]:
        """The names of the attributes, as `smart_5_raw`."""
        return list(self.dtypes)

    @property
    def drive_count(self) -> int:
        """How many drives there are, good and failed."""
        return len(self.serials)

    @property
    def known_columns(self) -> list[str]:
        """The attributes, and the columns of the files that were left unread."""
        return sorted({*self.attributes, *self.diagnostics.unread_columns}, key=natural_order)

    @property
    def model_counts(self) -> dict[str, int]:
        """Drives of each model, commonest first."""
        return dict(sorted(Counter(self.models).items(), key=lambda item: (-item[1], item[0])))

    @property
    def simulated(self) -> bool:
        """Whether any drive came from the simulator."""
        return any(model.startswith(SIMULATED_MODEL) for model in set(self.models))

    def format_time(self, seconds: int) -> str:
        """`seconds`, an entry of `time`, as a date, or as an hour if the fleet has no dates."""
        return format_time(seconds, self.dated)

    def has(self, attribute: str) -> bool:
        """Whether the fleet has `attribute`, in any spelling: `5`, `smart_5_raw`, `SMART 5 Raw`."""
        names = (attribute, stored_attribute(attribute))
        return any(self._own_name(name) for name in names)

    def resolve(self, attribute: str) -> str:
        """The fleet's own name for `attribute`, however that is spelled. Raises InputError."""
        if own_name := self._own_name(attribute):
            return own_name
        if self.has(attribute):
            return attribute  # a shortfall, which no column holds
        self.diagnostics.refuse_problems_in([attribute])
        name = canonical(attribute)
        known = self.known_columns
        if attribute_key(stored_attribute(name)) in map(
            attribute_key, self.diagnostics.unread_columns
        ):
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
        """A profile may know a column by a plain header, such as "Pending Sectors"."""
        own_name = self._names.get(attribute_key(attribute))
        return own_name or self._names.get(plain_attribute(str(attribute)) or "")

    @cached_property
    def _names(self) -> dict[str, str]:
        return {attribute_key(name): name for name in self.attributes}


def check_fleet(fleet: object, name: str = "fleet") -> None:
    if not isinstance(fleet, Drives):
        raise TypeError(f"{name} is a {type(fleet).__name__}; pass what read_fleet() returns.")


def format_time(seconds: int, dated: bool) -> str:
    if not dated:
        return f"hour {seconds / 3600:,.10g}"
    moment = datetime(1970, 1, 1) + timedelta(seconds=int(seconds))
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def natural_order(name: str) -> list[tuple[int, str]]:
    """Sorts smart_5_raw before smart_187_raw."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"(\d+)", name.lower())]
