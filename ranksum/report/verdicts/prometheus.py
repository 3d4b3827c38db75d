"""The result of `check` as Prometheus metrics, for node_exporter's textfile collector."""

from collections.abc import Callable, Iterator
from typing import Any

import polars as pl

from ranksum.errors import printable
from ranksum.report.verdicts.summary import reported_status
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.verdict import STATUSES

_LINES_AT_ONCE = 10_000
_LABELS = "labels"  # a column of the text between a series' braces
_VALUE = "value"

# By each gauge's name: the verdict's key that holds its value, and its help.
_DRIVE_GAUGES = {
    "drive_gone": (
        "gone",
        "1 if the drive was replaced or left long ago, so its status is only history.",
    ),
    "drive_in_service": (
        "in_service",
        "0 if the drive has failed, been replaced or left the data, however lately.",
    ),
    "drive_watch": ("watch", "1 if the drive is ok, but one of its findings is worth an eye."),
    "drive_growing": ("growing", "1 if an error count grew in the last 3 days of its readings."),
    "drive_life_used_percent": ("life_used_percent", "How much of its rated life it has used."),
    "drive_statistic": ("statistic", "The drive's latest rank sum, in half-ranks."),
    "drive_limit": ("limit", "The rank sum above which this drive warns."),
    "drive_last_reading_timestamp_seconds": (
        "last_reading_seconds",
        "When the drive was last read.",
    ),
}
_RISK_GAUGES = {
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


def as_prometheus(result: CheckResult) -> Iterator[str]:
    """Yield the metrics. Their lines are made a column at a time, since there may be millions."""
    drives = result.verdicts.columns
    labels = _labels(drives.select("serial", "model"))
    yield from _gauge(
        "drive_status", "1 for the status that the drive has.", _statuses(drives, labels)
    )
    places = _labels(drives.select("serial", "model", "host", "device", "by_id", "use"))
    yield from _gauge(
        "drive_info",
        "Always 1. Its labels say where the drive is, and are empty where that is not known.",
        pl.DataFrame({_LABELS: places}).with_columns(pl.lit(1).alias(_VALUE)),
    )
    for name, (key, help_text) in _DRIVE_GAUGES.items():
        yield from _gauge(name, help_text, pl.DataFrame({_LABELS: labels, _VALUE: drives[key]}))
    risks = drives["risk"].struct.unnest()
    horizons = _as_text(risks["horizon_days"], lambda days: f"{days:g}")
    labels = _labels(drives.select("serial", "model", horizons))
    for name, (key, help_text) in _RISK_GAUGES.items():
        # Rounded, since 0.07 / 100 is 0.0007000000000000001.
        ratios = (risks[key] / 100).round(12)
        yield from _gauge(name, help_text, pl.DataFrame({_LABELS: labels, _VALUE: ratios}))
    yield from _check_gauges(result)


def _check_gauges(result: CheckResult) -> Iterator[str]:
    overall = reported_status(result)
    statuses = {
        _LABELS: _labels(pl.DataFrame({"status": STATUSES})),
        _VALUE: [status == overall for status in STATUSES],
    }
    yield from _gauge(
        "status",
        "1 for the status of the whole check, which its exit status stands for.",
        pl.DataFrame(statuses),
    )
    for name, help_text, value in (
        ("limit", "The rank sum above which a drive warns.", result.profile["limit"]),
        ("problems", "Files and reports that could not be read.", len(result.problems)),
        ("past_problems", "Problems that have ended.", len(result.past_problems)),
        ("asleep", "Drives that were left asleep.", len(result.asleep)),
        ("ignored", "Drives that --ignore left out.", len(result.ignored)),
        ("skipped", "Files and reports that hold no reading.", len(result.skipped)),
    ):
        yield from _gauge(name, help_text, pl.DataFrame({_LABELS: [""], _VALUE: [value]}))


def _statuses(drives: pl.DataFrame, labels: pl.Series) -> pl.DataFrame:
    """Return a series for each drive and each status, with the drives in their order."""
    own = pl.DataFrame({_LABELS: labels, "own": drives["status"].cast(pl.String)})
    pairs = own.join(pl.DataFrame({"status": STATUSES}), how="cross", maintain_order="left_right")
    with_status = pl.col(_LABELS).str.strip_suffix("}") + ',status="' + pl.col("status") + '"}'
    has_status = pl.col("own") == pl.col("status")
    return pairs.select(with_status.alias(_LABELS), has_status.alias(_VALUE))


def _labels(columns: pl.DataFrame) -> pl.Series:
    """Return each row's labels in braces, in the order of their names."""
    pairs = []
    for name in sorted(columns.columns):
        texts = _as_text(columns[name], printable).fill_null("")
        escaped = texts.str.replace_many(["\\", '"'], ["\\\\", '\\"'])
        pairs.append((f'{name}="' + escaped + '"').alias(name))
    joined = pl.DataFrame(pairs).select(pl.concat_str(pl.all(), separator=",")).to_series()
    return "{" + joined + "}"


def _as_text(column: pl.Series, formatter: Callable[[Any], str]) -> pl.Series:
    """Convert a column to text, calling `formatter` only once for each distinct value."""
    texts = {value: formatter(value) for value in column.drop_nulls().unique()}
    return column.replace_strict(texts, default=None, return_dtype=pl.String)


def _gauge(name: str, help_text: str, series: pl.DataFrame) -> Iterator[str]:
    """Yield a gauge's text in pieces, or nothing if none of its series has a value."""
    from prometheus_client.utils import floatToGoString

    series = series.drop_nulls(_VALUE)
    if series.is_empty():
        return
    yield f"# HELP ranksum_{name} {help_text}\n# TYPE ranksum_{name} gauge\n"
    for piece in series.iter_slices(_LINES_AT_ONCE):
        values = _as_text(piece[_VALUE].cast(pl.Float64), floatToGoString)
        lines = f"ranksum_{name}" + piece[_LABELS] + " " + values + "\n"
        yield lines.str.join("").item()
