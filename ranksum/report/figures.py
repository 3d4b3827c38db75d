"""False alarms and detections as a table, with a column for each evaluation."""

from collections.abc import Sequence
from typing import Literal

from rich.console import RenderableType
from rich.text import Text

from ranksum.choices import Per
from ranksum.durations import DAY, format_duration
from ranksum.errors import counted
from ranksum.profiles.record import Figures
from ranksum.report.terminal import rate, table, text

PER_NAMES: dict[Per, str] = {"drive": "per drive", "year": "per drive-year", "window": "per window"}
_Count = Literal["over_on_arrival", "false_alarms_left_early", "false_alarms_recent"]
_KINDS_OF_FALSE_ALARM: dict[str, _Count] = {
    "  over at the first reading": "over_on_arrival",
    "  left the fleet early": "false_alarms_left_early",
    "  began in the last horizon": "false_alarms_recent",
}


def figure_blocks(results: dict[str, Figures]) -> list[RenderableType]:
    """One column for each evaluation of the same drives."""
    columns = list(results.values())
    rows = []
    notes = ["In brackets: exact 95% intervals."]
    if columns[0]["good_drives"]:
        period = format_duration((columns[0]["observed_days"] or 0) * DAY)
        rows += _false_alarm_rows(columns, period)
        notes.append(f"{period.capitalize()} is how long a good drive was watched on average.")
        if any(each["false_alarms_left_early"] or each["false_alarms_recent"] for each in columns):
            notes.append("A warned drive that left early, or warned lately, may yet have failed.")
    else:
        notes.append("There are no good drives, so the FAR is unknown.")
    if columns[0]["failed_drives"]:
        rows += _detection_rows(columns)
    else:
        notes.append("There are no failed drives, so detection is unknown.")
    if columns[0]["good_drives"] and columns[0]["failed_drives"]:
        rows.append(_row("Precision", [rate(each, "precision") for each in columns]))
    if returns := columns[0]["no_problem_found"]:
        rows += _return_rows(columns)
        drives = counted(returns["drives"], "drive")
        notes.append(f"No problem was found (NPF) in {drives}, which the other rows count as good.")
    return [table(["", *results], rows), text(" ".join(notes), "dim")]


def _false_alarm_rows(columns: list[Figures], period: str) -> list[list[Text]]:
    labels = PER_NAMES | {"drive": f"per drive in {period}"}
    counts = [f"{column['false_alarms']:,} of {column['good_drives']:,}" for column in columns]
    rows = [_row("False alarms", counts)]
    for label, key in _KINDS_OF_FALSE_ALARM.items():
        if any(column[key] for column in columns):
            rows.append(_row(label, [f"{column[key]:,}" for column in columns]))
    targeted = columns[0]["per"]
    shown: list[Per] = [targeted, "drive", "year"]
    for per in dict.fromkeys(shown):
        rates = [rate(column, f"far_per_{per}") for column in columns]
        rows.append(_row(f"FAR {labels[per]}", rates, "bold" if per == targeted else ""))
    if any(column["over_on_arrival"] for column in columns):
        rates = [rate(column, "new_alarms_per_year") for column in columns]
        rows.append(_row("  new alarms alone", rates))
    return rows


def _detection_rows(columns: list[Figures]) -> list[list[Text]]:
    counts = [f"{column['detected']:,} of {column['failed_drives']:,}" for column in columns]
    within = f"Detection within {columns[0]['horizon_days']:g} days"
    quartiles = [_days(column, "lower_quartile", "upper_quartile") for column in columns]
    return [
        _row("Failures detected", counts),
        _row(within, [rate(column, "detection") for column in columns], "bold"),
        _row("  24 hours ahead or more", [rate(column, "day_ahead") for column in columns]),
        _row("  of those with any sign", [rate(each, "detection_with_sign") for each in columns]),
        _row("Days in advance, median", [_days(column, "median") for column in columns]),
        _row("  middle half", quartiles),
    ]


def _return_rows(columns: list[Figures]) -> list[list[Text]]:
    others = [column["no_problem_found"] for column in columns if column["no_problem_found"]]
    return [
        _row("With NPF as failures", [""] * len(columns)),
        _row("  FAR", [rate(each, "far") for each in others]),
        _row("  detection", [rate(each, "detection") for each in others]),
    ]


def _row(label: str, cells: Sequence[str], style: str = "") -> list[Text]:
    return [text(cell, style) for cell in (label, *cells)]


def _days(result: Figures, *quantiles: str) -> str:
    days = result["advance_days"]
    return " to ".join(f"{round(days[name], 1):g}" for name in quantiles) if days else "-"
