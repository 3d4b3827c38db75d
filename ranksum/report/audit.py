"""The report of an audit: a table and plots of its periods, and a one-sentence conclusion."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from ranksum.report.blocks import Block, CommandLine, Paragraph, Plot, Table
from ranksum.report.numbers import interval, rate, shorten_rate
from ranksum.report.plots import FAILED, GOOD
from ranksum.verdicts.audit import Audit, AuditSummary, PeriodFigures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADER = (
    "From",
    "New alarms\n(target)",
    "Per drive-\nyear, %",
    "Failures\ncaught",
    "Caught, %",
    "Failed over\nexpected",
)
_LABELS_MAX = 8


def audit_blocks(audit: Audit, recalibrate: str) -> list[Block]:
    """Return the report. `recalibrate` is the command to suggest if the limit does not hold."""
    whole = audit.summary["whole"]
    rows = [_row(period["start"], period) for period in audit.periods]
    if len(rows) > 1:
        rows.append(_row("All", whole))
    note = f"The last period ends on {whole['end']}. The ranges are 95% intervals."
    width = len(_HEADER)
    if whole["expected_failures"] is None:
        note += " The profile states no risks, so none are audited."
        width -= 1
    blocks: list[Block] = [
        Table(_HEADER[:width], [row[:width] for row in rows], bold_rows=["All"]),
        Paragraph(note, "aside"),
        *_plots(audit),
        Paragraph(_conclusion(audit.summary), "conclusion"),
    ]
    if audit.summary["conclusion"] in ("too_tight", "too_loose"):
        blocks.append(CommandLine(recalibrate, "Next"))
    return blocks


def _row(title: str, period: PeriodFigures) -> list[str]:
    at_target = period["new_alarms_at_target"]
    return [
        title,
        f"{period['new_alarms']:,}" + ("" if at_target is None else f" ({at_target:,.1f})"),
        _two_digits(period["new_alarms_per_year_percent"], period["new_alarms_per_year_interval"]),
        f"{period['detected']:,}/{period['failed_drives']:,}",
        _two_digits(period["detection_percent"], period["detection_interval"]),
        _two_digits(period["failures_over_expected"], period["failures_over_expected_interval"]),
    ]


def _two_digits(value: float | None, bounds: Sequence[float] | None) -> str:
    if value is None:
        return "-"
    return shorten_rate(f"{float(f'{value:.2g}'):g} ({interval(bounds)})")


def _conclusion(summary: AuditSummary) -> str:
    whole = summary["whole"]
    target = summary["target_percent"]
    if target is None:
        return "The data cannot tell whether the limit holds: the profile has no yearly target."
    if whole["new_alarms_per_year_percent"] is None:
        return "The data cannot tell whether the limit holds: a yearly rate takes two weeks."
    found = f"new alarms were {rate(whole, 'new_alarms_per_year')} a drive-year"
    opening = {
        "holds": "The limit holds",
        "too_tight": "The limit is too tight, and so catches fewer failures than it could",
        "too_loose": "The limit is too loose",
        "cannot_tell": "The data cannot tell yet whether the limit holds",
    }[summary["conclusion"]]
    return f"{opening}: {found}, against a target of {target:g}%."


def _plots(audit: Audit) -> list[Plot]:
    target = audit.summary["target_percent"]
    plots = [
        ("New alarms, % a drive-year", "new_alarms_per_year_percent", target, "the target"),
        ("Failures caught, %", "detection_percent", None, ""),
        ("Failures over those expected", "failures_over_expected", 1, "what the risks stated"),
    ]
    return [
        Plot(
            title,
            "Bars are 95% intervals." + (f" The dashed line is {meaning}." if line else ""),
            partial(_draw, audit.periods, key, line),
        )
        for title, key, line, meaning in plots
        if any(period.get(key) is not None for period in audit.periods)
    ]


def _draw(periods: Sequence[Any], key: str, line: float | None, axes: "Axes") -> None:
    for place, period in enumerate(periods):
        if period[key] is not None:
            low, high = period[f"{key.removesuffix('_percent')}_interval"]
            axes.plot([place, place], [low, high], color=GOOD)
            axes.plot(place, period[key], "o", color=GOOD, clip_on=False)
    if line:
        axes.axhline(line, color=FAILED, linestyle="--")
    places = range(0, len(periods), 1 + (len(periods) - 1) // _LABELS_MAX)
    axes.set_xticks(places, [periods[place]["start"] for place in places], rotation=30, ha="right")
    axes.set_xlim(-0.5, len(periods) - 0.5)
    axes.set_ylim(bottom=0)
