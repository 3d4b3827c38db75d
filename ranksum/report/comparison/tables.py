"""The tables of a comparison."""

from collections.abc import Sequence
from statistics import mean
from typing import Literal

from ranksum.comparison.results import AtEqualFar, MethodResult
from ranksum.comparison.significance import BASELINE, SIGNIFICANT
from ranksum.report.blocks import Block, Paragraph, Table
from ranksum.report.numbers import one_decimal, p_value, percent, rate, shorten_rate

_PercentKey = Literal[
    "detection_percent",
    "detection_with_sign_percent",
    "day_ahead_percent",
    "far_percent",
    "far_per_year_percent",
]
_LIMIT_NEVER_PASSED = "limit never passed"


def narrow_table(rows: Sequence[MethodResult]) -> Table:
    """Return the main table for an 80-column terminal."""
    header = [
        "Method",
        "FAR %",
        "Detection %",
        "With\na sign",
        "24 h\nahead",
        "Days\nahead",
        "Size",
    ]
    cells = []
    for row in rows:
        figures = [
            shorten_rate(_rate(row, "far")),
            shorten_rate(_rate(row, "detection")),
            percent(mean_over_repeats(row, "detection_with_sign_percent")),
            percent(mean_over_repeats(row, "day_ahead_percent")),
            _days_ahead(row),
        ]
        cells.append(_method_row(row, figures))
    return Table(header, cells)


def wide_table(rows: Sequence[MethodResult]) -> Table:
    """Return the main table for the page."""
    header = [
        "Method",
        "Detection",
        "With\na sign",
        "FAR",
        "FAR per\ndrive-year",
        "24 hours\nahead",
        "Days ahead,\nmedian",
        "Size",
    ]
    cells = []
    for row in rows:
        figures = [
            _rate(row, "detection"),
            percent(mean_over_repeats(row, "detection_with_sign_percent")),
            _rate(row, "far"),
            percent(mean_over_repeats(row, "far_per_year_percent")),
            _rate(row, "day_ahead"),
            _days_ahead(row),
        ]
        cells.append(_method_row(row, figures))
    if "seconds" in rows[0]:
        header.append("Seconds")
        for line, row in zip(cells, rows, strict=True):
            line.append(f"{row['seconds']:.1f}")
    return Table(header, cells)


def table_key(rows: Sequence[MethodResult], repeats: int) -> Paragraph:
    key = ["In brackets: exact 95% intervals."]
    if repeats > 1:
        key = [f"Means over {repeats} seeds, and in brackets their standard deviations."]
    key.append("With a sign: detection among failures that had counted errors.")
    key.append("Days ahead: the median. Size: numbers in the model.")
    if not all(row["calibrated"] for row in rows):
        key.append("* A fixed rule, at the FAR that it really has.")
    return Paragraph(" ".join(key), "aside")


def no_problem_found_table(rows: Sequence[MethodResult]) -> list[Block]:
    """Return a table of the rates when no-problem-found drives count as failed, if any exist."""
    cells = [
        [row["name"], rate(as_failures, "far"), rate(as_failures, "detection")]
        for row in rows
        if (as_failures := row["no_problem_found"])
    ]
    if not cells:
        return []
    key = "Elsewhere, those drives count as good. The limits are the same, from the first seed."
    header = ["If no problem found\nis a failure", "FAR", "Detection"]
    return [Table(header, cells), Paragraph(key, "aside")]


def equal_far_table(rows: Sequence[MethodResult], repeats: int) -> list[Block]:
    """Return the tests against the baseline and their key, if any method was tested."""
    cells = [
        [row["name"], *_equal_far_cells(row["at_equal_far"])]
        for row in rows
        if row["at_equal_far"] is not None
    ]
    if not cells:
        return []
    header = [
        f"Against {BASELINE},\nat equal FAR",
        "Standing",
        "False alarms\nof each",
        "Failures\ngained",
        "Failures\nlost",
        "p",
    ]
    key = (
        "Both limits are set again on the held-out drives. p: a paired test, adjusted for the "
        f"number of methods; under {SIGNIFICANT} is more than noise."
    )
    if repeats > 1:
        key += " Counts are means over the seeds, and p is the largest."
    return [Table(header, cells, text_columns=2), Paragraph(key, "aside")]


def _equal_far_cells(result: AtEqualFar) -> list[str]:
    tests = result["tests"]
    return [
        result["standing"],
        f"{mean(test['false_alarms'] for test in tests):,.0f}",
        f"{mean(test['gained'] for test in tests):,.0f}",
        f"{mean(test['lost'] for test in tests):,.0f}",
        p_value(max(test["adjusted_p_value"] for test in tests)),
    ]


def _method_row(row: MethodResult, figures: list[str]) -> list[str]:
    name = row["name"] if row["calibrated"] else f"{row['name']}*"
    if row["impassable_limit"]:
        figures = [_LIMIT_NEVER_PASSED, *["-"] * (len(figures) - 1)]
    return [name, *figures, _size(row)]


def mean_over_repeats(row: MethodResult, key: _PercentKey) -> float | None:
    spread = row["spread"].get(key)
    return row[key] if spread is None else spread["mean"]


def _rate(row: MethodResult, name: str) -> str:
    spread = row["spread"].get(f"{name}_percent")
    if spread is None:
        return rate(row, name)
    return f"{percent(spread['mean'])} (sd {spread['standard_deviation']:.2g})"


def _days_ahead(row: MethodResult) -> str:
    if spread := row["spread"].get("median_advance_days"):
        return one_decimal(spread["mean"])
    if row["advance_days"] and not row["spread"]:
        return one_decimal(row["advance_days"]["median"])
    return "-"


def _size(row: MethodResult) -> str:
    size = row["model_size"]
    if size is None:
        return "-"
    return f"{size / 1000:.0f}k" if size >= 10_000 else f"{size:,}"
