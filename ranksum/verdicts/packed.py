"""A fleet's verdicts, worst first, and last those of drives that have long been gone.

Each is kept as JSON: millions fit so, where dicts would not.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from ranksum.verdicts.verdict import STATUSES, Status, Verdict


class Judged(NamedTuple):
    verdict: Verdict
    gone: bool  # for so long that its status is only history


class _Row(NamedTuple):
    """The keys that verdicts are sorted by, in ascending order, and then the verdict."""

    gone: bool
    status: Status
    out_of_service: bool
    negated_statistic: int
    negated_reason_count: int
    serial: str
    model: str
    json: str


_ROW_SCHEMA = pl.Schema(
    {
        "gone": pl.Boolean(),
        "status": pl.Enum(STATUSES),
        "out_of_service": pl.Boolean(),
        "negated_statistic": pl.Int64(),
        "negated_reason_count": pl.Int32(),
        "serial": pl.String(),
        "model": pl.String(),
        "json": pl.String(),
    }
)
_SORT_KEYS = _Row._fields[:-1]


@dataclass(frozen=True)
class Verdicts:
    """It can be gone through any number of times, and unpacks one verdict at a time."""

    packed: Sequence[pl.Series] = ()  # for each part of the fleet
    order: pl.DataFrame = field(default_factory=pl.DataFrame)  # `gone`, `status`, `part`, `place`

    def __len__(self) -> int:
        return self.order.height

    def __iter__(self) -> Iterator[Verdict]:
        for *_, part, place in self.order.iter_rows():
            yield json.loads(self.packed[part][place])

    @property
    def counts(self) -> Counter[Status]:
        """How many drives have each status, leaving out those that have long been gone."""
        if not self:
            return Counter()
        present = self.order.filter(~pl.col("gone"))
        return Counter(dict(present["status"].value_counts().rows()))


def pack(verdicts: Iterable[Judged]) -> pl.DataFrame:
    """The verdicts on one part of a fleet, as `join_parts` takes them."""
    rows = [
        _Row(
            gone=gone,
            status=verdict["status"],
            out_of_service=not verdict["in_service"],
            negated_statistic=-(verdict["statistic"] or 0),
            negated_reason_count=-len(verdict["reasons"]),
            serial=verdict["serial"],
            model=verdict["model"],
            json=json.dumps(verdict, separators=(",", ":")),
        )
        for verdict, gone in verdicts
    ]
    return pl.DataFrame(rows, _ROW_SCHEMA, orient="row")


def join_parts(parts: Sequence[pl.DataFrame]) -> Verdicts:
    """Only the keys are sorted, so that the verdicts themselves are never copied."""
    keys = pl.concat(
        part.select(_SORT_KEYS).with_row_index("place").with_columns(part=number)
        for number, part in enumerate(parts)
    )
    order = keys.sort(_SORT_KEYS).select("gone", "status", "part", "place")
    return Verdicts([part["json"] for part in parts], order)
