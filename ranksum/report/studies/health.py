"""The report of `study health`."""

from functools import partial
from typing import TYPE_CHECKING, Literal

from ranksum.report.blocks import Block, Facts, Paragraph, Plot, Table
from ranksum.report.fleet import data_rows
from ranksum.report.plots import COLOURS
from ranksum.smart.attributes import short_name
from ranksum.studies.health import DriveHealth, HealthStudy, Tracking

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DAYS_LEFT = (30, 10, 3, 1, 0)
_COUNTERS_SHOWN = 4


def blocks(study: HealthStudy) -> list[Block]:
    tracking = study["tracking"]
    return [
        Facts(data_rows(study["data"])),
        Paragraph(f"Migrate first, of {study['running_drives']:,} running drives", "heading"),
        _migration_table(study["migration_order"]),
        _scale_legend(study["migration_order"]),
        Paragraph("How it tracks the time left, on held-out failures", "heading"),
        _tracking_table(tracking),
        Paragraph(
            f"Spearman's correlation with the time left, over the last {study['horizon_days']:g} "
            "days, with a 95% interval from resampling drives; 1 would be perfect. The other "
            "columns are mean health.",
            "aside",
        ),
        Plot(
            "Mean health",
            "Of all held-out failures, silent ones too.",
            partial(_draw_by_day, tracking, "mean_health", "Health degree"),
        ),
        Plot(
            "Seen to deteriorate",
            "Failures with a health under 0.",
            partial(_draw_by_day, tracking, "below_zero_percent", "Percent"),
        ),
    ]


def _migration_table(order: list[DriveHealth]) -> Table:
    counters = _nonzero_counters(order)[:_COUNTERS_SHOWN]
    header = ["Serial", "Health,\npersonal", "Health,\nglobal"]
    header += [short_name(name) for name in counters]
    rows = []
    for drive in order:
        row = [drive["serial"], f"{drive['health']:+.2f}", f"{drive['health_global']:+.2f}"]
        row += [f"{drive['readings'].get(name, 0):,.10g}" for name in counters]
        rows.append(row)
    return Table(header, rows)


def _nonzero_counters(order: list[DriveHealth]) -> list[str]:
    """Return the counters above zero on any drive, the least healthy drive's first."""
    names = []
    for drive in order:
        names += [name for name, value in drive["readings"].items() if value]
    return list(dict.fromkeys(names))


def _scale_legend(order: list[DriveHealth]) -> Paragraph:
    scale = "Health runs from +1, sound, to -1, at failure. Under 0 is deteriorating."
    if len(order) > 1 and order[0]["health"] == order[-1]["health"]:
        scale += " These drives tie, so their order means nothing."
    return Paragraph(scale, "aside")


def _tracking_table(tracking: list[Tracking]) -> Table:
    header = ["Window", "Correlation", "Good\ndrives", f"Days left\n{_DAYS_LEFT[0]}"]
    header += [f"\n{days}" for days in _DAYS_LEFT[1:]]
    rows = []
    for window in tracking:
        means = {day["days"]: f"{day['mean_health']:+.2f}" for day in window["by_days_left"]}
        row = [window["window"], _correlation(window), f"{window['good_mean_health']:+.2f}"]
        row += [means.get(days, "-") for days in _DAYS_LEFT]
        rows.append(row)
    return Table(header, rows)


def _correlation(window: Tracking) -> str:
    if window["correlation_interval"] is None:
        return "-"
    low, high = window["correlation_interval"]
    return f"{window['correlation']:.2f} ({low:.2f} to {high:.2f})"


def _draw_by_day(
    tracking: list[Tracking],
    key: Literal["mean_health", "below_zero_percent"],
    label: str,
    axes: "Axes",
) -> None:
    for window, colour in zip(tracking, COLOURS, strict=False):
        days = [-day["days"] for day in window["by_days_left"]]
        figures = [day[key] for day in window["by_days_left"]]
        axes.plot(days, figures, c=colour, label=f"{window['window']} window")
    axes.set(xlabel="Days to failure", ylabel=label)
    axes.legend()
