"""Describe a fleet: the report of `inspect`, and the Data rows of other reports."""

from ranksum.durations import format_duration
from ranksum.errors import counted, listed
from ranksum.fleet.summary import AttributeSummary, FleetSummary, Inspection
from ranksum.report.blocks import Block, Facts, Table, labelled

SIMULATED_ROW = ("", "SIMULATED: these figures say nothing about real drives")


def data_rows(summary: FleetSummary) -> list[tuple[str, str]]:
    """Return rows for `Facts` that say which drives and readings were used."""
    drives = f"{summary['good_drives']:,} good and {summary['failed_drives']:,} failed drives"
    models = [model for model in summary["models"] if model]
    if len(models) == 1:
        drives += f", {models[0]}"
    elif models:
        drives += f", {counted(len(models), 'model')}"
    readings = (
        f"{counted(summary['readings'], 'reading')}, "
        f"{format_duration(summary['interval_seconds'])} apart, "
        f"{summary['first']} to {summary['last']}"
    )
    rows = [("Data", drives), ("", readings)]
    if summary["simulated"]:
        rows.append(SIMULATED_ROW)
    return rows


def inspection(found: Inspection) -> list[Block]:
    columns = ", ".join(f"{role} = {header}" for role, header in found["columns"].items())
    overview = [*data_rows(found), ("Read from", counted(found["files"], "file")), ("", columns)]
    blocks: list[Block] = [Facts(overview)]
    if len(found["models"]) > 1:
        rows = [(model or "(unnamed)", f"{count:,}") for model, count in found["models"].items()]
        blocks.append(Table(["Model", "Drives"], rows))
    if found["attributes"]:
        header = ["Attribute", "Least", "Greatest", "Missing", "Grew on\ngood", "Grew on\nfailed"]
        blocks.append(Table(header, [_attribute_row(each) for each in found["attributes"]]))
    blocks.append(Facts(labelled("Dropped", _dropped_lines(found) or ["nothing"])))
    return blocks


def _attribute_row(attribute: AttributeSummary) -> list[str]:
    return [
        attribute["name"],
        _number(attribute["least"]),
        _number(attribute["greatest"]),
        _number(attribute["missing"]),
        _number(attribute["good_drives_grown"]),
        _number(attribute["failed_drives_grown"]),
    ]


def _dropped_lines(found: Inspection) -> list[str]:
    lines = [f"{counted(count, 'row')} {reason}" for reason, count in found["dropped_rows"].items()]
    reasons = found["dropped_columns"]
    empty = [name for name, reason in reasons.items() if reason == "empty"]
    if empty:
        lines.append(f"{counted(len(empty), 'empty column')}: {listed(empty, 4)}")
    lines += [f"the column {name}: {why}" for name, why in reasons.items() if why != "empty"]
    lines += found["skipped_files"].values()
    return lines


def _number(value: float) -> str:
    return f"{value:,.10g}" if abs(value) < 1e9 else f"{value:.3g}"
