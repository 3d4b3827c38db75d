"""A fleet, described for the terminal."""

from collections.abc import Mapping
from typing import Any

from rich.console import RenderableType

from ranksum.durations import format_duration
from ranksum.errors import counted, listed
from ranksum.report.terminal import facts, table


def data_rows(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    models = [model for model in summary["models"] if model]
    of = f", {models[0] if len(models) == 1 else counted(len(models), 'model')}" if models else ""
    rows = [
        (
            "Data",
            f"{summary['good_drives']:,} good and {summary['failed_drives']:,} failed drives{of}",
        ),
        (
            "",
            f"{counted(summary['readings'], 'reading')}, "
            f"{format_duration(summary['interval_seconds'])} apart, "
            f"{summary['first']} to {summary['last']}",
        ),
    ]
    if summary["simulated"]:
        rows.append(("", "SIMULATED: these figures say nothing about real drives"))
    return rows


def inspection(report: dict[str, Any]) -> list[RenderableType]:
    columns = ", ".join(f"{role} = {header}" for role, header in report["columns"].items())
    blocks: list[RenderableType] = [
        facts([*data_rows(report), ("Read from", counted(report["files"], "file")), ("", columns)])
    ]
    if len(report["models"]) > 1:
        rows = ((model or "(unnamed)", f"{count:,}") for model, count in report["models"].items())
        blocks.append(table(["Model", "Drives"], rows))
    if report["attributes"]:
        header = ["Attribute", "Least", "Greatest", "Missing", "Grew on\ngood", "Grew on\nfailed"]
        keys = ["least", "greatest", "missing", "good_drives_grown", "failed_drives_grown"]
        figures = ([a["name"], *(_figure(a[key]) for key in keys)] for a in report["attributes"])
        blocks.append(table(header, figures))
    lines = [
        f"{counted(count, 'row')} {reason}" for reason, count in report["dropped_rows"].items()
    ]
    reasons = report["dropped_columns"]
    if empty := [name for name, reason in reasons.items() if reason == "empty"]:
        lines.append(f"{counted(len(empty), 'empty column')}: {listed(empty, 4)}")
    lines += [f"the column {name}: {why}" for name, why in reasons.items() if why != "empty"]
    lines += report["skipped_files"].values()
    labelled = (("" if n else "Dropped", line) for n, line in enumerate(lines or ["nothing"]))
    return [*blocks, facts(labelled)]


def _figure(value: float) -> str:
    return f"{value:,.10g}" if abs(value) < 1e9 else f"{value:.3g}"
