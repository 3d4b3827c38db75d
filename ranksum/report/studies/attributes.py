"""The study of attributes, laid out."""

from functools import partial
from typing import TYPE_CHECKING, Any

from ranksum.errors import printable
from ranksum.report.axes import FAILED, GOOD
from ranksum.report.document import Block, Facts, Grid, Listing, Plot, Words
from ranksum.report.fleet import data_rows
from ranksum.report.terminal import interval, p_value
from ranksum.smart.attributes import short_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLOTTED = 4
Row = dict[str, Any]


def blocks(study: dict[str, Any]) -> list[Block]:
    rows = [row for row in study["attributes"] if row["kind"] != "constant"]
    header = [
        "Attribute",
        "Kind",
        "Unstable %\nfailed",
        "\ngood",
        "z",
        "Trend\n%",
        "Shift\n%",
        "Lead,\ndays",
    ]
    table = [
        [
            _label(row["name"]) + "*" * row["recommended"],
            "LEAK"
            if row["leak"]
            else "copy"
            if row["copy_of"]
            else row["kind"].replace("error count", "errors"),
            *_separation(row),
            "-"
            if row["z_score"] is None
            else f"{row['z_score']:.1f}"
            if abs(row["z_score"]) < 100
            else f"{row['z_score']:.0f}",
            *(
                f"{row[f'failed_{key}_percent']:.0f}/{row[f'good_{key}_percent']:.0f}"
                for key in ("trend", "changepoint")
            ),
            "-" if row["median_lead_days"] is None else f"{round(row['median_lead_days'], 1):g}",
        ]
        for row in rows
    ]
    key = (
        "Unstable: 95% intervals on the drives that end away from the usual value. Other kinds "
        "show the p of Mann-Whitney and of Kolmogorov-Smirnov instead. Trend: reverse "
        "arrangements. Shift: a permanent changepoint. Both are of failed/good drives. Lead: the "
        "median shift's."
    )
    notes = [
        (_label(row["name"]), f"leaks the label: {row['leak']}") for row in rows if row["leak"]
    ]
    notes += [
        (_label(row["name"]), f"copies {_label(row['copy_of'])}")
        for row in rows
        if row["copy_of"] and not row["leak"]
    ]
    if constant := [_label(row["name"]) for row in study["attributes"] if row not in rows]:
        notes.append(("Constant", ", ".join(constant)))
    advice = (
        "Monitor those marked *. For `ranksum calibrate`:"
        if study["flags"]
        else "No error count is clearly commoner on failed drives."
    )
    plots = [
        Plot(
            f"{kind.capitalize()} of {row['name']}",
            "Quantile functions at each drive's last reading.",
            partial(_quantiles, study, row, kind),
        )
        for row in rows[:_PLOTTED]
        for kind in ("values", "changes")
    ]
    shown: list[Block] = [
        Facts(data_rows(study["data"])),
        Grid(header, table, left=2),
        Words(key, "aside"),
    ]
    shown += [Facts(notes)] if notes else []
    return [
        *shown,
        Words(advice, "verdict"),
        *([Listing([study["flags"]])] if study["flags"] else []),
        *plots,
    ]


def _label(name: str) -> str:
    return short_name(name).removeprefix("smart_").replace("_normalized", " norm")


def _separation(row: Row) -> list[str]:
    if row["kind"] == "error count":
        return [
            interval(row[f"{fate}_unstable_interval"]).replace(" to ", "-")
            for fate in ("failed", "good")
        ]
    return [f"MW {p_value(row['rank_sum_p'])}", f"KS {p_value(row['ks_p'])}"]


def _quantiles(study: dict[str, Any], row: Row, kind: str, axes: "Axes") -> None:
    for fate, colour in (("good", GOOD), ("failed", FAILED)):
        if values := row[f"{fate}_{kind}"]:
            axes.plot(study["quantile_percents"], values, ".-", c=colour, label=fate)
    if row["kind"] == "error count":
        axes.set_yscale("symlog", linthresh=1)
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.0f}")
    axes.set(xlabel="Percent of drives", ylabel=printable(row["name"]))
    axes.legend()
