"""A drive's risk in words."""

from collections.abc import Iterable

from ranksum.durations import DAY, format_duration
from ranksum.report.terminal import interval, percent
from ranksum.verdicts.verdict import Risk


def risk_figures(risk: Risk) -> str:
    """`3.2% (2.1 to 4.5)`, or `1 to 8%` where only the range is known."""
    bounds = interval((risk["low_percent"], risk["high_percent"]))
    if risk["percent"] is None:
        return f"{bounds}%"
    # A third digit would claim more than a few dozen failures can tell.
    two_digits = float(f"{risk['percent']:.2g}")
    estimate = f"{two_digits:.0f}%" if two_digits >= 10 else percent(two_digits)
    return f"{estimate} ({bounds})"


def risk_horizon(risk: Risk) -> str:
    return format_duration(risk["horizon_days"] * DAY)


def risk_legend(risks: Iterable[Risk]) -> str:
    """What the figures of these risks mean. Nothing, if there are none."""
    kinds = {(risk_horizon(risk), risk["percent"] is None) for risk in risks}
    if not kinds:
        return ""
    horizons = " or ".join(sorted({horizon for horizon, _ in kinds}))
    legend = f"Risk is how often drives with similar counters failed within {horizons}."
    legend += " It leaves out a drive's own verdict and tests."
    if any(not is_range for _, is_range in kinds):
        legend += " Its 95% interval is in brackets."
    if any(is_range for _, is_range in kinds):
        legend += " A range is given because models differ."
    return legend
