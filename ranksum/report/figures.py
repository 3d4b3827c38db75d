"""False alarms and detections as a table, with a column for each evaluation."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal

from ranksum.choices import Per
from ranksum.durations import DAY, format_duration
from ranksum.errors import counted
from ranksum.evaluation.by_model import ModelFigures
from ranksum.profiles.record import Figures
from ranksum.report.blocks import Block, Paragraph, Table
from ranksum.report.numbers import one_decimal, percent, rate

PER_NAMES: dict[Per, str] = {"drive": "per drive", "year": "per drive-year", "window": "per window"}
_Count = Literal["over_on_arrival", "false_alarms_left_early", "false_alarms_recent"]
_KINDS_OF_FALSE_ALARM: dict[str, _Count] = {
    "  over at the first reading": "over_on_arrival",
    "  left the fleet early": "false_alarms_left_early",
    "  began in the last horizon": "false_alarms_recent",
}
_ROWS_MAX = 40
_NAME_LENGTH_MAX = 26


def figure_blocks(results: dict[str, Figures]) -> list[Block]:
    """One column for each evaluation of the same drives."""
    columns = list(results.values())
    period = format_duration((columns[0]["observed_days"] or 0) * DAY)
    within = f"Detection within {columns[0]['horizon_days']:g} days"
    rows = []
    notes = ["In brackets: exact 95% intervals."]
    if columns[0]["good_drives"]:
        rows += _false_alarm_rows(columns, period)
        notes.append(f"{period.capitalize()} is how long a good drive was watched on average.")
        if any(each["false_alarms_left_early"] or each["false_alarms_recent"] for each in columns):
            notes.append("A warned drive that left early, or warned lately, may yet have failed.")
    else:
        notes.append("There are no good drives, so the FAR is unknown.")
    if columns[0]["failed_drives"]:
        rows += _detection_rows(columns, within)
    else:
        notes.append("There are no failed drives, so detection is unknown.")
    if columns[0]["good_drives"] and columns[0]["failed_drives"]:
        rows.append(_rate_row("Precision", columns, "precision"))
    if returns := columns[0]["no_problem_found"]:
        rows += _return_rows(columns)
        drives = counted(returns["drives"], "drive")
        notes.append(f"No problem was found (NPF) in {drives}, which the other rows count as good.")
    bold_rows = [_far_label(columns[0]["per"], period), within]
    return [Table(["", *results], rows, bold_rows=bold_rows), Paragraph(" ".join(notes), "aside")]


def _false_alarm_rows(columns: list[Figures], period: str) -> list[list[str]]:
    counts = [f"{column['false_alarms']:,} of {column['good_drives']:,}" for column in columns]
    rows = [["False alarms", *counts]]
    for label, key in _KINDS_OF_FALSE_ALARM.items():
        if any(column[key] for column in columns):
            rows.append([label, *(f"{column[key]:,}" for column in columns)])
    shown: list[Per] = [columns[0]["per"], "drive", "year"]
    for per in dict.fromkeys(shown):
        rows.append(_rate_row(_far_label(per, period), columns, f"far_per_{per}"))
    if any(column["over_on_arrival"] for column in columns):
        rows.append(_rate_row("  new alarms alone", columns, "new_alarms_per_year"))
    return rows


def _detection_rows(columns: list[Figures], within: str) -> list[list[str]]:
    counts = [f"{column['detected']:,} of {column['failed_drives']:,}" for column in columns]
    quartiles = [_days(column, "lower_quartile", "upper_quartile") for column in columns]
    return [
        ["Failures detected", *counts],
        _rate_row(within, columns, "detection"),
        _rate_row("  24 hours ahead or more", columns, "day_ahead"),
        _rate_row("  of those with any sign", columns, "detection_with_sign"),
        ["Days in advance, median", *(_days(column, "median") for column in columns)],
        ["  middle half", *quartiles],
    ]


def _return_rows(columns: list[Figures]) -> list[list[str]]:
    others = [column["no_problem_found"] for column in columns if column["no_problem_found"]]
    return [
        ["With NPF as failures", *[""] * len(columns)],
        _rate_row("  FAR", others, "far"),
        _rate_row("  detection", others, "detection"),
    ]


def _far_label(per: Per, period: str) -> str:
    return f"FAR per drive in {period}" if per == "drive" else f"FAR {PER_NAMES[per]}"


def _rate_row(label: str, columns: Sequence[Mapping[str, Any]], name: str) -> list[str]:
    return [label, *(rate(column, name) for column in columns)]


def _days(result: Figures, *quantiles: str) -> str:
    days = result["advance_days"]
    return " to ".join(one_decimal(days[name]) for name in quantiles) if days else "-"


def model_table(
    models: Sequence[ModelFigures], measured: str, with_own_profile: Collection[str] = ()
) -> list[Block]:
    """`measured` says on which drives. There is nothing to show for a fleet of one model."""
    if len(models) < 2:
        return []
    header = ["Model", "Good\ndrives", "False\nalarms", "FAR", "Failed\ndrives", "Detection"]
    rows = [
        (
            _name(row["model"]) + ("*" if row["model"] in with_own_profile else ""),
            f"{row['good_drives']:,}",
            f"{row['false_alarms']:,}",
            percent(row["far_percent"]),
            f"{row['failed_drives']:,}",
            percent(row["detection_percent"]),
        )
        for row in models[:_ROWS_MAX]
    ]
    notes = [f"By model, {measured}."]
    if with_own_profile:
        notes.append("* It has a profile of its own.")
    if len(models) > _ROWS_MAX:
        notes.append(f"--json has {counted(len(models) - _ROWS_MAX, 'rarer model')} as well.")
    return [Table(header, rows), Paragraph(" ".join(notes), "aside")]


def _name(model: str) -> str:
    """Cut from the front, where the vendor is."""
    if len(model) > _NAME_LENGTH_MAX:
        return "..." + model[3 - _NAME_LENGTH_MAX :]
    return model or "(unnamed)"
