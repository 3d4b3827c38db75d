"""A profile's own risks, band by band."""

from itertools import groupby

from rich.console import RenderableType

from ranksum.profiles.record import CalibrationRecord
from ranksum.report.terminal import interval, percent, table

_BAND_TOPS = (
    "0",
    "up to 1/3 of the limit",
    "up to 2/3 of the limit",
    "up to the limit",
    "up to twice the limit",
    "any higher",
)


def risk_table(record: CalibrationRecord, measured: str) -> RenderableType:
    """Bands that were joined for want of drives share a row."""
    rows = []
    for band, joined in groupby(zip(_BAND_TOPS, record["risk"], strict=True), lambda row: row[1]):
        top, _ = list(joined)[-1]
        bounds = interval([band["low_percent"], band["high_percent"]])
        rows.append((top, f"{percent(band['percent'])} ({bounds})"))
    within = f"Failed within {record['horizon_days']:g} days,\n{measured}"
    return table(["Drives with a score of", within], rows)
