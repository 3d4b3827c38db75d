"""Format percentages, intervals and p-values. A value that is unknown becomes a dash."""

from collections.abc import Mapping, Sequence
from typing import Any


def percent(value: float | None) -> str:
    if value is None:
        return "-"
    if value >= 10:
        return f"{value:,.1f}%"
    # Three significant digits, with no exponent and no trailing zeros.
    three_digits = float(f"{value:.3g}")
    return f"{three_digits:.10f}".rstrip("0").rstrip(".") + "%"


def p_value(p: float | None) -> str:
    if p is None:
        return "-"
    if p < 0.01:
        return "<0.01"
    return f"{p:.2f}"


def interval(bounds: Sequence[float] | None) -> str:
    if bounds is None:
        return ""
    low, high = bounds
    return f"{_interval_end(low)} to {_interval_end(high)}"


def rate(result: Mapping[str, Any], name: str) -> str:
    """Format the keys `NAME_percent` and `NAME_interval` as `0.197% (0.13 to 0.28)`."""
    value = result[f"{name}_percent"]
    if value is None:
        return "-"
    bounds = result[f"{name}_interval"]
    return f"{percent(value)} ({interval(bounds)})"


def narrow_rate(result: Mapping[str, Any], name: str) -> str:
    """Format a rate as `0.197 (0.13-0.28)`, for a column whose heading has the unit."""
    return shorten_rate(rate(result, name))


def shorten_rate(text: str) -> str:
    """Shorten a formatted rate, by dropping its percent sign and writing its range with a dash."""
    return text.replace("%", "").replace(" to ", "-")


def _interval_end(value: float) -> str:
    if value >= 10:
        return f"{value:,.0f}"
    two_digits = float(f"{value:.2g}")
    return percent(two_digits).removesuffix("%")


def one_decimal(value: float | None) -> str:
    return "-" if value is None else f"{round(value, 1):g}"
