"""A fleet's verdicts, worst first, and which of them a person is shown.

Drives that have long been gone come last. A verdict is kept as JSON, which drives that are alike
share: millions fit so, where dicts would not.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import SELF_TEST_FAILURES
from ranksum.verdicts.drive import LatestTable
from ranksum.verdicts.verdict import STATUSES, Risk, Status, Verdict

Result = TypeVar("Result")

_FEW_DRIVES = 40  # about a screenful
_RESULTS_KEPT = 4096
# What a drive shares with no other is kept apart, and is blank in the JSON.
_BLANKS: dict[str, Any] = {"serial": "", "source": None, "readings": {}}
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
_KEPT_KEYS = ("gone", "status", "out_of_service", "not_watch", "lacks_self_tests", "serial", "json")
_ORDER_SCHEMA = pl.Schema(
    {key: _ROW_SCHEMA[key] for key in _KEPT_KEYS} | {"part": pl.Int32(), "place": pl.UInt32()}
)
_IS_TO_WATCH = ~pl.col("not_watch") & ~pl.col("out_of_service")
# Any drive that can set the exit status does, even one that has just left service.
_NEEDS_ATTENTION = ~pl.col("gone") & ((pl.col("status") != "ok") | _IS_TO_WATCH)


class _Unshared(NamedTuple):
    sources: NDArray[np.object_] | None
    latest: LatestTable | None  # None for drives that were never read


class Part(NamedTuple):
    """The verdicts on some of the drives."""

    rows: pl.DataFrame  # of _ROW_SCHEMA
    unshared: _Unshared


@dataclass(frozen=True)
class Verdicts:
    """It can be gone through any number of times, and unpacks one verdict at a time."""

    unshared: Sequence[_Unshared] = ()  # of each part
    order: pl.DataFrame = field(default_factory=_ORDER_SCHEMA.to_frame)

    def __len__(self) -> int:
        return self.order.height

    def __iter__(self) -> Iterator[Verdict]:
        return (verdict for verdict, _ in self.judged())

    def judged(self) -> Iterator[Judged]:
        for serial, text, gone, part, place in self._rows("part", "place"):
            sources, latest = self.unshared[part]
            verdict: Verdict = json.loads(text)
            verdict["serial"] = serial
            if sources is not None:
                verdict["source"] = sources[place]
            if latest is not None:
                verdict["readings"] = latest.of(place)
            yield Judged(verdict, gone)

    def in_brief(self, function: Callable[[Judged], Result]) -> Iterator[tuple[str, Result]]:
        """Each serial, and what `function` gives for a verdict with no serial, source or readings.

        Drives that are alike share a result, which makes this many times quicker than `judged`.
        """

        @lru_cache(_RESULTS_KEPT)
        def result(text: str, gone: bool) -> Result:
            return function(Judged(json.loads(text), gone))

        return ((serial, result(text, gone)) for serial, text, gone in self._rows())

    def _rows(self, *more: str) -> Iterable[tuple[Any, ...]]:
        return self.order.select("serial", "json", "gone", *more).iter_rows()

    @property
    def to_watch(self) -> "Verdicts":
        return self._where(_IS_TO_WATCH)

    @property
    def needing_attention(self) -> "Verdicts":
        return self._where(_NEEDS_ATTENTION)

    @property
    def worth_showing(self) -> "Verdicts":
        """Those that need attention, worst first. If the drives are few, the others follow."""
        return self._after_attention(pl.lit(len(self) <= _FEW_DRIVES))

    @property
    def worth_plotting(self) -> "Verdicts":
        """A page has room for more: also any that were sick when they left."""
        was_sick = pl.col("status").is_in(["failing", "warning"])
        return self._after_attention(was_sick | (len(self) <= _FEW_DRIVES))

    @property
    def ok_without_self_tests(self) -> "Verdicts":
        return self._where(
            ~pl.col("gone") & (pl.col("status") == "ok") & pl.col("lacks_self_tests")
        )

    def first(self, count: int) -> "Verdicts":
        return replace(self, order=self.order.head(count))

    def without(self, some: "Verdicts") -> "Verdicts":
        others = self.order.join(some.order, ["part", "place"], "anti", maintain_order="left")
        return replace(self, order=others)

    def _after_attention(self, condition: pl.Expr) -> "Verdicts":
        others = self._where(~_NEEDS_ATTENTION & condition)
        return replace(self, order=pl.concat([self.needing_attention.order, others.order]))

    def _where(self, condition: pl.Expr) -> "Verdicts":
        return replace(self, order=self.order.filter(condition))

    @property
    def counts(self) -> Counter[Status]:
        """How many drives have each status, leaving out those that have long been gone."""
        present = self.order.filter(~pl.col("gone"))
        return Counter(dict(present["status"].value_counts().rows()))


def pack(verdicts: Iterable[Judged]) -> Part:
    """Their readings are left for `spread` to add."""
    rows = []
    sources = []
    for verdict, gone in verdicts:
        rows.append(_row(verdict, gone))
        sources.append(verdict["source"])
    return Part(
        pl.DataFrame(rows, _ROW_SCHEMA, orient="row"), _Unshared(np.array(sources, object), None)
    )


def spread(part: Part, places: NDArray[np.int64], fleet: Fleet, latest: LatestTable) -> Part:
    """Give each drive of the fleet the verdict that is at its entry of `places` in the part."""
    serials = pl.Series(fleet.serials.tolist(), dtype=pl.String)
    return Part(part.rows[places].with_columns(serial=serials), _Unshared(fleet.sources, latest))


def _row(verdict: Verdict, gone: bool) -> _Row:
    return _Row(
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
        json=_ENCODER.encode(verdict | _BLANKS),
    )


def _typical_percent(risk: Risk | None) -> float:
    if risk is None:
        return 0
    if risk["percent"] is None:
        return (risk["low_percent"] + risk["high_percent"]) / 2
    return risk["percent"]


def join_parts(parts: Sequence[Part]) -> Verdicts:
    rows = pl.concat(
        part.rows.with_row_index("place").with_columns(part=number)
        for number, part in enumerate(parts)
    )
    order = rows.sort(_SORT_KEYS).select(_ORDER_SCHEMA.names())
    return Verdicts([part.unshared for part in parts], order)
