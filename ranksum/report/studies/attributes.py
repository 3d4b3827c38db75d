"""The report of `study attributes`."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

from ranksum.errors import printable
from ranksum.report.blocks import Block, CommandLine, Facts, Paragraph, Plot, Table
from ranksum.report.fleet import data_rows
from ranksum.report.numbers import interval, one_decimal, p_value, shorten_rate
from ranksum.report.plots import FAILED, GOOD
from ranksum.smart.attributes import short_name
from ranksum.studies.attributes import AttributesStudy, StudiedAttribute

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Measure = Literal["values", "changes"]

_MEASURES: Sequence[Measure] = ("values", "changes")
_ATTRIBUTES_PLOTTED = 4
_SHARE_HEADINGS = ("Unstable %\nfailed", "\ngood")
_P_VALUE_HEADINGS = ("p of\nMW", "p of\nKS")
_COMMON_HEADINGS = ("z", "Trend\n%", "Shift\n%", "Lead,\ndays")
_KEY = (
    "Unstable: 95% intervals on the drives that end away from the usual value. MW and KS: "
    "Mann-Whitney and Kolmogorov-Smirnov, failed against good. Trend: reverse "
    "arrangements. Shift: a permanent changepoint. Both are of failed/good drives. Lead: the "
    "median shift's."
)


def blocks(study: AttributesStudy) -> list[Block]:
    varying = [row for row in study["attributes"] if row["kind"] != "constant"]
    constant = [row for row in study["attributes"] if row["kind"] == "constant"]
    return [
        Facts(data_rows(study["data"])),
        *_tables(varying),
        Paragraph(_KEY, "aside"),
        *_notes(varying, constant),
        *_advice(study["flags"]),
        *_plots(varying[:_ATTRIBUTES_PLOTTED], study["quantile_percents"]),
    ]


def _tables(rows: list[StudiedAttribute]) -> list[Table]:
    """Return a table of the error counts and a table of the other attributes.

    The first compares failed and good drives by their shares, and the second by p-values.
    """
    counts = [_cells(row) for row in rows if row["kind"] == "error count"]
    others = [_cells(row) for row in rows if row["kind"] != "error count"]
    tables = [
        Table(("Attribute", "Kind", *_SHARE_HEADINGS, *_COMMON_HEADINGS), counts, text_columns=2),
        Table(("Attribute", "Kind", *_P_VALUE_HEADINGS, *_COMMON_HEADINGS), others, text_columns=2),
    ]
    return [table for table in tables if table.rows]


def _cells(row: StudiedAttribute) -> list[str]:
    label = _label(row["name"])
    if row["recommended"]:
        label += "*"
    return [
        label,
        _kind(row),
        *_failed_against_good(row),
        _z_score(row["z_score"]),
        f"{row['failed_trend_percent']:.0f}/{row['good_trend_percent']:.0f}",
        f"{row['failed_changepoint_percent']:.0f}/{row['good_changepoint_percent']:.0f}",
        one_decimal(row["median_lead_days"]),
    ]


def _label(name: str) -> str:
    return short_name(name).removeprefix("smart_").replace("_normalized", " norm")


def _kind(row: StudiedAttribute) -> str:
    if row["leak"]:
        return "LEAK"
    if row["copy_of"]:
        return "copy"
    if row["kind"] == "error count":
        return "errors"
    return row["kind"]


def _failed_against_good(row: StudiedAttribute) -> list[str]:
    if row["kind"] == "error count":
        intervals = [row["failed_unstable_interval"], row["good_unstable_interval"]]
        return [shorten_rate(interval(bounds)) for bounds in intervals]
    return [p_value(row["rank_sum_p"]), p_value(row["ks_p"])]


def _z_score(z_score: float | None) -> str:
    if z_score is None:
        return "-"
    if abs(z_score) < 100:
        return f"{z_score:.1f}"
    return f"{z_score:.0f}"


def _notes(varying: list[StudiedAttribute], constant: list[StudiedAttribute]) -> list[Block]:
    leaks = []
    copies = []
    for row in varying:
        label = _label(row["name"])
        if row["leak"]:
            leaks.append((label, f"leaks the label: {row['leak']}"))
        elif row["copy_of"]:
            copies.append((label, f"copies {_label(row['copy_of'])}"))
    notes = leaks + copies
    if constant:
        notes.append(("Constant", ", ".join(_label(row["name"]) for row in constant)))
    return [Facts(notes)] if notes else []


def _advice(flags: str) -> list[Block]:
    if not flags:
        return [Paragraph("No error count is clearly commoner on failed drives.", "conclusion")]
    return [
        Paragraph("Monitor those marked *. For `ranksum calibrate`:", "conclusion"),
        CommandLine(flags),
    ]


def _plots(rows: list[StudiedAttribute], percents: list[int]) -> list[Plot]:
    plots = []
    for row in rows:
        for measure in _MEASURES:
            title = f"{measure.capitalize()} of {row['name']}"
            draw = partial(_draw_quantiles, row, measure, percents)
            plots.append(Plot(title, "Quantile functions at each drive's last reading.", draw))
    return plots


def _draw_quantiles(
    row: StudiedAttribute, measure: Measure, percents: list[int], axes: "Axes"
) -> None:
    good = row["good_values"] if measure == "values" else row["good_changes"]
    failed = row["failed_values"] if measure == "values" else row["failed_changes"]
    if good:
        axes.plot(percents, good, ".-", c=GOOD, label="good")
    if failed:
        axes.plot(percents, failed, ".-", c=FAILED, label="failed")
    if row["kind"] == "error count":
        axes.set_yscale("symlog", linthresh=1)
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:,.0f}")
    axes.set(xlabel="Percent of drives", ylabel=printable(row["name"]))
    axes.legend()
