"""The result of `check` as Prometheus metrics, for node_exporter's textfile collector."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Literal, NamedTuple

from ranksum.errors import printable
from ranksum.report.verdicts.summary import reported_status
from ranksum.verdicts.attention import each_judged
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
    yield from _drive_gauges(result.verdicts)
    yield from _risk_gauges(result.verdicts)
    yield from _check_gauges(result)


def _drive_gauges(verdicts: Verdicts) -> Iterator[str]:
    yield from _gauge("drive_status", "1 for the status that the drive has.", _statuses(verdicts))
    yield from _gauge(
        "drive_gone",
        "1 if the drive left so long ago that its status is only history.",
        (_Series(_drive_labels(verdict), gone) for verdict, gone in each_judged(verdicts)),
    )
    yield from _gauge(
        "drive_in_service",
        "0 if the drive has failed, been replaced or left the data, however lately.",
        _per_drive(verdicts, lambda verdict: verdict["in_service"]),
    )
    yield from _gauge(
        "drive_watch",
        "1 if the drive is ok, but fails far more often than a silent one.",
        _per_drive(verdicts, lambda verdict: verdict["watch"]),
    )
    yield from _gauge(
        "drive_statistic",
        "The drive's latest rank sum, in half-ranks.",
        _per_drive(verdicts, lambda verdict: verdict["statistic"]),
    )
    yield from _gauge(
        "drive_limit",
        "The rank sum above which this drive warns.",
        _per_drive(verdicts, lambda verdict: verdict["limit"]),
    )
    yield from _gauge(
        "drive_last_reading_timestamp_seconds",
        "When the drive was last read.",
        _per_drive(verdicts, lambda verdict: verdict["last_reading_seconds"]),
    )


def _risk_gauges(verdicts: Verdicts) -> Iterator[str]:
    yield from _gauge(
        "drive_risk_ratio",
        "The share of drives that scored alike which failed within the horizon.",
        _risks(verdicts, "percent"),
    )
    yield from _gauge(
        "drive_risk_low_ratio",
        "The low end of the risk's interval, or of its range over models.",
        _risks(verdicts, "low_percent"),
    )
    yield from _gauge(
        "drive_risk_high_ratio",
        "The high end of the risk's interval, or of its range over models.",
        _risks(verdicts, "high_percent"),
    )


def _check_gauges(result: CheckResult) -> Iterator[str]:
    overall = reported_status(result)
    yield from _gauge(
        "status",
        "1 for the status of the whole check, which its exit status stands for.",
        [_Series({"status": status}, status == overall) for status in STATUSES],
    )
    yield from _gauge(
        "limit", "The rank sum above which a drive warns.", _single(result.profile["limit"])
    )
    yield from _gauge(
        "problems", "Files and reports that could not be read.", _single(len(result.problems))
    )
    yield from _gauge(
        "past_problems", "Problems that have ended.", _single(len(result.past_problems))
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


def _risks(
    verdicts: Verdicts, key: Literal["percent", "low_percent", "high_percent"]
) -> Iterator[_Series]:
    for verdict in verdicts:
        risk = verdict["risk"]
        if risk is not None and (percent := risk[key]) is not None:
            labels = _drive_labels(verdict) | {"horizon_days": f"{risk['horizon_days']:g}"}
            # Rounded, since 0.07 / 100 is 0.0007000000000000001.
            yield _Series(labels, round(percent / 100, 12))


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
