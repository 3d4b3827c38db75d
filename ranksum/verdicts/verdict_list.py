"""A fleet's verdicts, worst first, and which of them a person is shown.

Drives that have long been gone come last. The verdicts are kept as columns: millions fit so, where
dicts would not.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, NamedTuple, cast

import polars as pl

from ranksum.smart.attributes import SELF_TEST_FAILURES
from ranksum.verdicts.drive import LatestTable
from ranksum.verdicts.verdict import STATUSES, ExpectedFailures, Status, Verdict

_FEW_DRIVES = 40  # about a screenful
_RISK = pl.Struct(
    {
        "percent": pl.Float64(),
        "low_percent": pl.Float64(),
        "high_percent": pl.Float64(),
        "horizon_days": pl.Float64(),
        "basis": pl.String(),
    }
)
_FINDING = pl.Struct(
    {
        "code": pl.String(),
        "status": pl.String(),
        "watch": pl.Boolean(),
        "attribute": pl.String(),
        "reason": pl.String(),
    }
)
# A column for each key of a Verdict, but for `reasons` and `readings`, which are made when needed.
_COLUMNS = pl.Schema(
    {
        "serial": pl.String(),
        "model": pl.String(),
        "host": pl.String(),
        "device": pl.String(),
        "by_id": pl.String(),
        "use": pl.String(),
        "pools": pl.List(pl.String()),
        "source": pl.String(),
        "status": pl.Enum(STATUSES),
        "watch": pl.Boolean(),
        "risk": _RISK,
        "growing": pl.Boolean(),
        "advice": pl.String(),
        "findings": pl.List(_FINDING),
        "since": pl.String(),
        "last_reading": pl.String(),
        "last_reading_seconds": pl.Int64(),
        "in_service": pl.Boolean(),
        "gone": pl.Boolean(),
        "kind": pl.String(),
        "family": pl.String(),
        "life_used_percent": pl.Float64(),
        "calibrated": pl.Boolean(),
        "statistic": pl.Int64(),
        "limit": pl.Int64(),
    }
)
# Whether a drive lacks self-tests, which part it is from, and its place in that part.
_INTERNAL_COLUMNS = pl.Schema(
    {"lacks_self_tests": pl.Boolean(), "part": pl.Int32(), "place": pl.get_index_type()}
)
_RISK_FIELD = pl.col("risk").struct.field
_WATCH_SORTS_AS_PERCENT = 1  # for a drive to watch that has no risk, such as an SSD
_WORST_FIRST = (
    pl.col("gone"),
    pl.col("status"),
    ~pl.col("in_service"),
    -pl.coalesce(_RISK_FIELD("percent"), pl.col("watch") * _WATCH_SORTS_AS_PERCENT),
    ~pl.col("growing").fill_null(False),
    ~pl.col("watch"),
    # The statistics of different profiles are comparable only as shares of their limits.
    -pl.col("statistic").fill_null(0) / pl.col("limit").fill_null(1).clip(1),
    -pl.col("findings").list.len().cast(pl.Int64),
    pl.col("serial"),
    pl.col("model"),
)
_IS_TO_WATCH = pl.col("watch") & pl.col("in_service")
# Any drive that can set the exit status needs attention, even if it has just left service.
_NEEDS_ATTENTION = ~pl.col("gone") & ((pl.col("status") != "ok") | _IS_TO_WATCH)


class Part(NamedTuple):
    """The verdicts on some of the drives, in the order of those drives."""

    columns: pl.DataFrame
    latest: LatestTable | None  # their readings; None for drives that were never read


@dataclass(frozen=True)
class Verdicts:
    """A list of verdicts that is stored as columns, and builds each dict as it is iterated."""

    columns: pl.DataFrame = field(default_factory=pl.Schema(_COLUMNS | _INTERNAL_COLUMNS).to_frame)
    readings: Sequence[LatestTable | None] = ()  # of each part

    def __len__(self) -> int:
        return self.columns.height

    def __iter__(self) -> Iterator[Verdict]:
        places = self.columns.select("part", "place").iter_rows()
        for verdict, (part, place) in zip(self.without_readings(), places, strict=True):
            latest = self.readings[part]
            if latest is not None:
                verdict["readings"] = latest.of(place)
            yield verdict

    def without_readings(self) -> Iterator[Verdict]:
        """Yield the verdicts with their `readings` empty, which is much quicker."""
        return map(_verdict, self.columns.select(_COLUMNS.names()).iter_rows(named=True))

    @property
    def to_watch(self) -> "Verdicts":
        return self._where(_IS_TO_WATCH)

    @property
    def needing_attention(self) -> "Verdicts":
        return self._where(_NEEDS_ATTENTION)

    @property
    def worth_showing(self) -> "Verdicts":
        """The drives that need attention, worst first, and the others too if there are few."""
        return self._after_attention(pl.lit(len(self) <= _FEW_DRIVES))

    @property
    def worth_plotting(self) -> "Verdicts":
        """The drives that need attention, and then any that were sick when they left."""
        return self._after_attention(pl.col("status").is_in(["failing", "warning"]))

    @property
    def sound(self) -> "Verdicts":
        """The drives in service that need no attention, sorted by host and device."""
        sound = self.columns.filter(~_NEEDS_ATTENTION & pl.col("in_service"))
        device = pl.col("device")
        return replace(self, columns=sound.sort("host", device.str.len_chars(), device, "serial"))

    @property
    def any_ok_lacks_self_tests(self) -> bool:
        lacks = ~pl.col("gone") & (pl.col("status") == "ok") & pl.col("lacks_self_tests")
        return bool(self.columns.select(lacks.any()).item())

    def first(self, count: int) -> "Verdicts":
        return replace(self, columns=self.columns.head(count))

    def without(self, some: "Verdicts") -> "Verdicts":
        keys = ["part", "place"]
        others = self.columns.join(some.columns.select(keys), keys, "anti", maintain_order="left")
        return replace(self, columns=others)

    def _after_attention(self, condition: pl.Expr) -> "Verdicts":
        others = self._where(~_NEEDS_ATTENTION & condition)
        return replace(self, columns=pl.concat([self.needing_attention.columns, others.columns]))

    def _where(self, condition: pl.Expr) -> "Verdicts":
        return replace(self, columns=self.columns.filter(condition))

    @property
    def counts(self) -> Counter[Status]:
        """The number of drives with each status, leaving out those that have long been gone."""
        present = self.columns.select("status", "gone").filter(~pl.col("gone"))
        return Counter(dict(present["status"].value_counts().rows()))

    @property
    def expected_failures(self) -> ExpectedFailures | None:
        """The sum of the drives' risks. If their horizons differ, only the commonest counts."""
        risks = self.columns["risk"].filter(self.columns["in_service"]).drop_nulls().struct.unnest()
        if risks.is_empty():
            return None
        horizon = risks["horizon_days"].mode().sort()[0]
        chances = risks.filter(horizon_days=horizon)["percent"].to_numpy() / 100
        return ExpectedFailures(
            failures=float(f"{chances.sum():.3g}"),
            any_percent=float(f"{100 * (1 - (1 - chances).prod()):.3g}"),
            drives=len(chances),
            horizon_days=int(horizon) if horizon.is_integer() else horizon,
        )


def pack(verdicts: Iterable[Verdict], latest: LatestTable | None = None) -> Part:
    """Return the verdicts as columns. `latest` has the readings of the same drives."""
    cells: dict[str, list[Any]] = {key: [] for key in _COLUMNS}
    lacks_self_tests = []
    for verdict in verdicts:
        for key, column in cells.items():
            column.append(cast(dict[str, Any], verdict)[key])
        lacks_self_tests.append(SELF_TEST_FAILURES not in verdict["readings"])
    nested = {"risk": _structs(cells["risk"], _RISK), "findings": _lists(cells["findings"])}
    columns = pl.DataFrame(cells | nested, _COLUMNS, strict=False)
    marks = pl.Series("lacks_self_tests", lacks_self_tests, pl.Boolean)
    return Part(columns.with_columns(marks), latest)


def _structs(records: Sequence[dict[str, Any] | None], kind: pl.Struct) -> pl.Series:
    """Return the records as one column. Polars is a hundred times slower if given the dicts."""
    schema = kind.to_schema()
    fields = {key: [record and record[key] for record in records] for key in schema}
    is_present = pl.Series([record is not None for record in records], dtype=pl.Boolean)
    structs = pl.when(is_present).then(pl.struct(pl.all()))
    return pl.DataFrame(fields, schema, strict=False).select(structs).to_series()


def _lists(findings: Sequence[list[dict[str, Any]]]) -> pl.Series:
    """Return each drive's findings as one column."""
    owners = [number for number, own in enumerate(findings) for _ in own]
    flat = {"drive": owners, "own": _structs(list(chain.from_iterable(findings)), _FINDING)}
    lists = pl.DataFrame(flat, schema_overrides={"drive": pl.Int64}).group_by("drive").agg("own")
    drives = pl.select(drive=pl.int_range(len(findings)))
    return drives.join(lists, "drive", "left", maintain_order="left")["own"].fill_null([])


def join_parts(parts: Sequence[Part]) -> Verdicts:
    columns = pl.concat(
        part.columns.with_row_index("place").with_columns(part=number)
        for number, part in enumerate(parts)
    )
    # Sorting the whole frame would hold two more copies of it, so the columns go one at a time.
    # Polars takes far more memory to gather from a list that is in several chunks.
    order = columns.select(pl.arg_sort_by(_WORST_FIRST)).to_series()
    in_order = pl.DataFrame([column.rechunk().gather(order) for column in columns.iter_columns()])
    return Verdicts(in_order, [part.latest for part in parts])


def _verdict(row: dict[str, Any]) -> Verdict:
    row["reasons"] = [finding["reason"] for finding in row["findings"]]
    row["readings"] = {}
    row["life_used_percent"] = _int_if_whole(row["life_used_percent"])
    if row["risk"] is not None:
        row["risk"]["horizon_days"] = _int_if_whole(row["risk"]["horizon_days"])
    return cast(Verdict, row)


def _int_if_whole(number: float | None) -> float | None:
    return int(number) if number is not None and number.is_integer() else number
