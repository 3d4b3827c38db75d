"""A fleet's verdicts, worst first, and which of them a person is shown.

Drives that have long been gone come last. Each verdict is kept as JSON: millions fit so, where
dicts would not.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import polars as pl

from ranksum.smart.attributes import SELF_TEST_FAILURES
from ranksum.verdicts.verdict import STATUSES, Risk, Status, Verdict

_FEW_DRIVES = 40  # about a screenful
_UNPACKED_AT_ONCE = 256
_LAST_KEY = ',"readings":{'  # as judge.py makes a verdict
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


class Judged(NamedTuple):
    verdict: Verdict
    gone: bool  # for so long that its status is only history


class _Row(NamedTuple):
    """The keys that verdicts are sorted by, in ascending order, and then the verdict."""

    gone: bool
    status: Status
    out_of_service: bool
    not_growing: bool
    not_watch: bool
    negated_risk: float
    negated_share_of_limit: float  # the statistics of different profiles are not comparable
    negated_reason_count: int
    serial: str
    model: str
    lacks_self_tests: bool
    json: str


_ROW_SCHEMA = pl.Schema(
    {
        "gone": pl.Boolean(),
        "status": pl.Enum(STATUSES),
        "out_of_service": pl.Boolean(),
        "not_growing": pl.Boolean(),
        "not_watch": pl.Boolean(),
        "negated_risk": pl.Float32(),
        "negated_share_of_limit": pl.Float32(),
        "negated_reason_count": pl.Int32(),
        "serial": pl.String(),
        "model": pl.String(),
        "lacks_self_tests": pl.Boolean(),
        "json": pl.String(),
    }
)
_SORT_KEYS = _Row._fields[:-1]
_ORDER_KEYS = ("gone", "status", "out_of_service", "not_watch", "lacks_self_tests", "part", "place")
_IS_TO_WATCH = ~pl.col("not_watch") & ~pl.col("out_of_service")
# Any drive that can set the exit status does, even one that has just left service.
_NEEDS_ATTENTION = ~pl.col("gone") & ((pl.col("status") != "ok") | _IS_TO_WATCH)


@dataclass(frozen=True)
class Verdicts:
    """It can be gone through any number of times, and unpacks a few verdicts at a time."""

    packed: Sequence[pl.Series] = ()  # for each part of the fleet
    order: pl.DataFrame = field(default_factory=pl.DataFrame)  # of _ORDER_KEYS
    has_readings: bool = True  # they are most of a verdict, and slow to unpack

    def __len__(self) -> int:
        return self.order.height

    def __iter__(self) -> Iterator[Verdict]:
        for some in self.order.iter_slices(_UNPACKED_AT_ONCE):
            texts = [self.packed[part][place] for part, place in some["part", "place"].rows()]
            if not self.has_readings:
                texts = [text.rpartition(_LAST_KEY)[0] + _LAST_KEY + "}}" for text in texts]
            yield from json.loads(f"[{','.join(texts)}]")

    @property
    def without_readings(self) -> "Verdicts":
        return replace(self, has_readings=False)

    @property
    def to_watch(self) -> "Verdicts":
        return self._where(_IS_TO_WATCH)

    @property
    def needing_attention(self) -> "Verdicts":
        return self._where(_NEEDS_ATTENTION)

    @property
    def needing_no_attention(self) -> "Verdicts":
        return self._where(~_NEEDS_ATTENTION)

    @property
    def ok_without_self_tests(self) -> "Verdicts":
        return self._where(
            ~pl.col("gone") & (pl.col("status") == "ok") & pl.col("lacks_self_tests")
        )

    def _where(self, condition: pl.Expr) -> "Verdicts":
        return replace(self, order=self.order.filter(condition)) if self else self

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
            not_growing=not verdict["growing"],
            not_watch=not verdict["watch"],
            negated_risk=-_typical_percent(verdict["risk"]),
            negated_share_of_limit=-(verdict["statistic"] or 0) / (verdict["limit"] or 1),
            negated_reason_count=-len(verdict["reasons"]),
            serial=verdict["serial"],
            model=verdict["model"],
            lacks_self_tests=SELF_TEST_FAILURES not in verdict["readings"],
            json=_ENCODER.encode(verdict),
        )
        for verdict, gone in verdicts
    ]
    return pl.DataFrame(rows, _ROW_SCHEMA, orient="row")


def _typical_percent(risk: Risk | None) -> float:
    if risk is None:
        return 0
    if risk["percent"] is None:
        return (risk["low_percent"] + risk["high_percent"]) / 2
    return risk["percent"]


def join_parts(parts: Sequence[pl.DataFrame]) -> Verdicts:
    """Only the keys are sorted, so that the verdicts themselves are never copied."""
    keys = pl.concat(
        part.select(_SORT_KEYS).with_row_index("place").with_columns(part=number)
        for number, part in enumerate(parts)
    )
    order = keys.sort(_SORT_KEYS).select(_ORDER_KEYS)
    return Verdicts([part["json"] for part in parts], order)


def each_judged(verdicts: Verdicts) -> Iterator[Judged]:
    """The verdicts in their order, in which those that are gone come last."""
    present = verdicts.counts.total()
    for place, verdict in enumerate(verdicts):
        yield Judged(verdict, gone=place >= present)


def is_to_watch(verdict: Verdict) -> bool:
    return verdict["watch"] and verdict["in_service"]


def worth_showing(verdicts: Verdicts) -> Iterator[Judged]:
    """Those that need attention, worst first. If the drives are few, the others follow."""
    yield from each_judged(verdicts.needing_attention)
    if len(verdicts) <= _FEW_DRIVES:
        yield from each_judged(verdicts.needing_no_attention)


def worth_plotting(verdicts: Verdicts) -> Iterator[Judged]:
    """A page has room for more: those worth showing, and then any that were sick when they left."""
    yield from worth_showing(verdicts)
    if len(verdicts) > _FEW_DRIVES:
        for drive in each_judged(verdicts):
            if drive.gone and drive.verdict["status"] in ("failing", "warning"):
                yield drive
