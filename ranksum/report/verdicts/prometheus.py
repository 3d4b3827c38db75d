"""The result of `check` as Prometheus metrics, for node_exporter's textfile collector."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Literal, NamedTuple

from ranksum.errors import printable
from ranksum.report.verdicts.summary import reported_status
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.verdict import STATUSES, Verdict
from ranksum.verdicts.verdict_list import Verdicts

if TYPE_CHECKING:
    from prometheus_client import Metric

_SERIES_AT_ONCE = 10_000

_VerdictKey = Literal[
    "in_service",
    "watch",
    "growing",
    "statistic",
    "limit",
    "last_reading_seconds",
    "life_used_percent",
]
_RiskKey = Literal["percent", "low_percent", "high_percent"]
# By each gauge's name: the key that holds its value, and its help.
_DRIVE_GAUGES: dict[str, tuple[_VerdictKey, str]] = {
    "drive_in_service": (
        "in_service",
        "0 if the drive has failed, been replaced or left the data, however lately.",
    ),
    "drive_watch": ("watch", "1 if the drive is ok, but fails far more often than a silent one."),
    "drive_growing": ("growing", "1 if an error count grew in the last 3 days of its readings."),
    "drive_life_used_percent": ("life_used_percent", "How much of its rated life it has used."),
    "drive_statistic": ("statistic", "The drive's latest rank sum, in half-ranks."),
    "drive_limit": ("limit", "The rank sum above which this drive warns."),
    "drive_last_reading_timestamp_seconds": (
        "last_reading_seconds",
        "When the drive was last read.",
    ),
}
_RISK_GAUGES: dict[str, tuple[_RiskKey, str]] = {
    "drive_risk_ratio": (
        "percent",
        "The share of drives that scored alike which failed within the horizon.",
    ),
    "drive_risk_low_ratio": (
        "low_percent",
        "The low end of the risk's interval, or of its range over models.",
    ),
    "drive_risk_high_ratio": (
        "high_percent",
        "The high end of the risk's interval, or of its range over models.",
    ),
}


class _Series(NamedTuple):
    """One line of a metric."""

    labels: dict[str, str]
    value: float


@dataclass(frozen=True)
class _Collector:
    """Wraps one metric, since prometheus_client formats only what it can `collect`."""

    metric: "Metric"

    def collect(self) -> list["Metric"]:
        return [self.metric]


def as_prometheus(result: CheckResult) -> Iterator[str]:
    verdicts = result.verdicts
    yield from _gauge("drive_status", "1 for the status that the drive has.", _statuses(verdicts))
    yield from _gauge(
        "drive_gone",
        "1 if the drive left so long ago that its status is only history.",
        (_Series(_drive_labels(verdict), gone) for verdict, gone in verdicts.judged()),
    )
    for name, (key, help_text) in _DRIVE_GAUGES.items():
        yield from _gauge(name, help_text, _per_drive(verdicts, key))
    for name, (risk_key, help_text) in _RISK_GAUGES.items():
        yield from _gauge(name, help_text, _risks(verdicts, risk_key))
    yield from _check_gauges(result)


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
    yield from _gauge("asleep", "Drives that were left asleep.", _single(len(result.asleep)))
    yield from _gauge("ignored", "Drives that --ignore left out.", _single(len(result.ignored)))
    yield from _gauge(
        "skipped", "Files and reports that hold no reading.", _single(len(result.skipped))
    )


def _statuses(verdicts: Verdicts) -> Iterator[_Series]:
    for verdict in verdicts:
        labels = _drive_labels(verdict)
        for status in STATUSES:
            yield _Series(labels | {"status": status}, verdict["status"] == status)


def _per_drive(verdicts: Verdicts, key: _VerdictKey) -> Iterator[_Series]:
    for verdict in verdicts:
        value = verdict[key]
        if value is not None:
            yield _Series(_drive_labels(verdict), value)


def _risks(verdicts: Verdicts, key: _RiskKey) -> Iterator[_Series]:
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
    """Yield a gauge's text in batches, or nothing if it has no series."""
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
