"""The study of health degrees, laid out."""

from typing import TYPE_CHECKING, Any

from ranksum.report.axes import COLOURS
from ranksum.report.document import Block, Facts, Grid, Plot, Words
from ranksum.report.fleet import data_rows
from ranksum.smart.attributes import short_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DAYS = (30, 10, 3, 1, 0)
_COUNTERS_SHOWN = 4


def blocks(study: dict[str, Any]) -> list[Block]:
    order, tracking = study["migration_order"], study["tracking"]
    worst = dict.fromkeys(
        name for drive in order for name, value in drive["readings"].items() if value
    )
    names = list(worst)[:_COUNTERS_SHOWN]
    drives = [
        [
            d["serial"],
            f"{d['health']:+.2f}",
            f"{d['health_global']:+.2f}",
            *(f"{d['readings'].get(n, 0):,.10g}" for n in names),
        ]
        for d in order
    ]
    scale = "Health runs from +1, sound, to -1, at failure. Under 0 is deteriorating."
    if len(order) > 1 and order[0]["health"] == order[-1]["health"]:
        scale += " These drives tie, so their order means nothing."
    rows = []
    for way in tracking:
        means = {row["days"]: f"{row['mean_health']:+.2f}" for row in way["by_days_left"]}
        correlation = "-"
        if way["correlation"] is not None:
            low, high = way["correlation_interval"]
            correlation = f"{way['correlation']:.2f} ({low:.2f} to {high:.2f})"
        rows.append(
            [
                way["window"],
                correlation,
                f"{way['good_mean_health']:+.2f}",
                *(means.get(day, "-") for day in _DAYS),
            ]
        )

    def draw(key: str, label: str, axes: "Axes") -> None:
        for way, colour in zip(tracking, COLOURS, strict=False):
            points = way["by_days_left"]
            axes.plot(
                [-p["days"] for p in points],
                [p[key] for p in points],
                c=colour,
                label=f"{way['window']} window",
            )
        axes.set(xlabel="Days to failure", ylabel=label)
        axes.legend()

    return [
        Facts(data_rows(study["data"])),
        Words(f"Migrate first, of {study['running_drives']:,} running drives", "heading"),
        Grid(["Serial", "Health,\npersonal", "Health,\nglobal", *map(short_name, names)], drives),
        Words(scale, "aside"),
        Words("How it tracks the time left, on held-out failures", "heading"),
        Grid(
            [
                "Window",
                "Correlation",
                "Good\ndrives",
                *(f"{'Days left' * (d == 30)}\n{d}" for d in _DAYS),
            ],
            rows,
        ),
        Words(
            f"Spearman's correlation with the time left, over the last {study['horizon_days']:g} "
            "days, with a 95% interval from resampling drives; 1 would be perfect. The other "
            "columns are mean health.",
            "aside",
        ),
        Plot(
            "Mean health",
            "Of all held-out failures, silent ones too.",
            lambda axes: draw("mean_health", "Health degree", axes),
        ),
        Plot(
            "Seen to deteriorate",
            "Failures with a health under 0.",
            lambda axes: draw("below_zero_percent", "Percent", axes),
        ),
    ]
