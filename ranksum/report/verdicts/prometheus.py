"""The result of `check` as Prometheus metrics, for node_exporter's textfile collector."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ranksum.errors import printable
from ranksum.verdicts.packed import Verdicts
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import STATUSES, Verdict

if TYPE_CHECKING:
    from prometheus_client import Metric

_SERIES_AT_ONCE = 10_000


class _Series(NamedTuple):
    """One line of a metric."""

    labels: dict[str, str]
    value: float


@dataclass(frozen=True)
class _Collector:
    """prometheus_client writes out only what it can collect."""

    metric: "Metric"

    def collect(self) -> list["Metric"]:
        return [self.metric]


def as_prometheus(result: CheckResult) -> Iterator[str]:
    yield from _gauge(
        "drive_status", "1 for the status that the drive has.", _statuses(result.verdicts)
    )
    yield from _gauge(
        "drive_statistic",
        "The drive's latest rank sum, in half-ranks.",
        _per_drive(result.verdicts, lambda verdict: verdict["statistic"]),
    )
    yield from _gauge(
        "drive_limit",
        "The rank sum above which this drive warns.",
        _per_drive(result.verdicts, lambda verdict: verdict["limit"]),
    )
    yield from _gauge(
        "drive_last_reading_timestamp_seconds",
        "When the drive was last read.",
        _per_drive(result.verdicts, lambda verdict: verdict["last_reading_seconds"]),
    )
    yield from _gauge(
        "limit", "The rank sum above which a drive warns.", _single(result.profile["limit"])
    )
    yield from _gauge(
        "problems", "Files and reports that could not be read.", _single(len(result.problems))
    )
    yield from _gauge(
        "skipped", "Files and reports that hold no reading.", _single(len(result.skipped))
    )


def _statuses(verdicts: Verdicts) -> Iterator[_Series]:
    for verdict in verdicts:
        labels = _drive_labels(verdict)
        for status in STATUSES:
            yield _Series(labels | {"status": status}, verdict["status"] == status)


def _per_drive(
    verdicts: Verdicts, value_of: Callable[[Verdict], float | None]
) -> Iterator[_Series]:
    for verdict in verdicts:
        value = value_of(verdict)
        if value is not None:
            yield _Series(_drive_labels(verdict), value)


def _single(value: float | None) -> list[_Series]:
    if value is None:
        return []
    return [_Series({}, value)]


def _drive_labels(verdict: Verdict) -> dict[str, str]:
    return {"serial": printable(verdict["serial"]), "model": printable(verdict["model"])}


def _gauge(name: str, help_text: str, series: Iterable[_Series]) -> Iterator[str]:
    """A gauge with no series is left out."""
    from prometheus_client import generate_latest
    from prometheus_client.core import GaugeMetricFamily

    remaining = iter(series)
    is_first = True
    while batch := list(islice(remaining, _SERIES_AT_ONCE)):
        metric = GaugeMetricFamily(f"ranksum_{name}", help_text)
        for labels, value in batch:
            metric.add_sample(metric.name, labels, float(value))
        text = generate_latest(_Collector(metric)).decode()
        if not is_first:
            # HELP and TYPE may stand only once.
            _help, _type, text = text.split("\n", 2)
        yield text
        is_first = False
