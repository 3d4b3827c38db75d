"""A comparison in words and tables."""

from collections.abc import Iterable

from ranksum.comparison.compare import BASELINE
from ranksum.comparison.results import Comparison, MethodResult
from ranksum.durations import DAY, YEAR, format_duration
from ranksum.errors import listed
from ranksum.methods.catalogue import RANK_SUMS
from ranksum.methods.method import TreeRule
from ranksum.report.comparison.conclusion import SIGNIFICANT, conclusion, ranked
from ranksum.report.comparison.plots import plots
from ranksum.report.document import Block, Facts, Grid, Words
from ranksum.report.fleet import data_rows
from ranksum.report.terminal import interval, p_value, percent, rate


def for_terminal(result: Comparison) -> list[Block]:
    rows = ranked(result)
    header = ["Method", "FAR %", "Detection %", "24 h\nahead", "Days\nahead", "p", "Size"]
    cells = [
        [
            _name(row),
            _narrow_rate(row["far_percent"], row["far_interval"]),
            _narrow_rate(row["detection_percent"], row["detection_interval"]),
            percent(row["day_ahead_percent"]),
            _days(row),
            _p(row),
            _size(row),
        ]
        for row in rows
    ]
    shown: list[Block] = [Facts(_setting(result)), Grid(header, cells), *_notes(result)]
    if "seconds" in rows[0]:
        shown.append(Facts([("Run time", run_times(result))]))
    return [*shown, Words(conclusion(result), "verdict")]


def for_page(result: Comparison) -> list[Block]:
    rows = ranked(result)
    featured = next((n for n in (*RANK_SUMS, BASELINE) if n in result.records), rows[0]["name"])
    shown: list[Block] = [Words(conclusion(result), "verdict"), _wide_table(rows), *_notes(result)]
    if pictures := plots(result, rows, featured):
        shown += [Words("In detail", "heading"), *pictures]
    if "tree" in result.records:
        shown += _rules(result.records["tree"].findings["rules"])
    return [*shown, Words("Data and protocol", "heading"), Facts(_setting(result))]


def run_times(result: Comparison) -> str:
    return ", ".join(f"{name} {record.seconds:.1f} s" for name, record in result.records.items())


def _wide_table(rows: list[MethodResult]) -> Grid:
    header = [
        "Method",
        "Detection",
        "FAR",
        "FAR per\ndrive-year",
        "24 hours\nahead",
        "Days ahead,\nmedian",
        "p",
        "Size",
    ]
    cells = [
        [
            _name(row),
            rate(row, "detection"),
            rate(row, "far"),
            percent(row["far_per_year_percent"]),
            rate(row, "day_ahead"),
            _days(row),
            _p(row),
            _size(row),
        ]
        for row in rows
    ]
    if "seconds" in rows[0]:
        header.append("Seconds")
        for line, row in zip(cells, rows, strict=True):
            line.append(f"{row['seconds']:.1f}")
    return Grid(header, cells)


def _rules(rules: list[TreeRule]) -> list[Block]:
    lines = [
        (f"{rule['confidence_percent']:.0f}% of {rule['samples']:,}", f"fail when {rule['rule']}")
        for rule in rules
    ]
    source = (
        "From the first fold's training samples, in which failures are far commoner than in the "
        "fleet."
    )
    return [
        Words("The tree's rules", "heading"),
        Facts(lines) if lines else Words("No leaf is mostly failing."),
        Words(source, "aside"),
    ]


def _setting(result: Comparison) -> list[tuple[str, str]]:
    protocol = result.protocol
    rows = data_rows(protocol["data"])
    if protocol["split"] == "test":
        rows += _under_one_label(
            "Tested on", (line for _, line in data_rows(protocol["test_data"]))
        )
    else:
        split = f"{protocol['folds']} folds by drive"
        if protocol["split"] == "time":
            split += f", trained up to {protocol['train_until']} and tested after"
        rows.append(("Split", f"{split}, seed {protocol['seed']}"))
    failures = result.methods[0]["failed_drives"]
    rows += [
        ("Target", _target(result)),
        ("Detection", f"of {failures:,} failures, in their last {protocol['horizon_days']:g} days"),
        ("Attributes", listed(protocol["attributes"], 30)),
    ]
    if protocol["without"]:
        rows.append(("Without", ", ".join(protocol["without"])))
    return rows


def _target(result: Comparison) -> str:
    far = result.protocol["target_far_percent"]
    if result.protocol["per"] == "year":
        return f"a FAR of {far:g}% per drive-year"
    watched = (result.methods[0]["observed_days"] or 0) * DAY
    target = f"a FAR of {far:g}% per drive in {format_duration(watched)}"
    if watched:
        target += f" ({percent(far * YEAR / watched)} per drive-year)"
    return target


def _notes(result: Comparison) -> list[Block]:
    key = ["In brackets: exact 95% intervals. Days ahead: the median. Size: numbers in the model."]
    if BASELINE in result.records:
        key.append(
            f"p: a paired test of detection against {BASELINE}; under {SIGNIFICANT} is more than "
            "noise."
        )
    if any(record.fixed for record in result.records.values()):
        key.append("* A fixed rule, at the FAR that it really has.")
    rows = _under_one_label("Not run", (f"{name}: {why}" for name, why in result.skipped.items()))
    for name, record in result.records.items():
        rows += [("Note", f"{name}: {note}") for note in record.findings.get("notes", ())]
    blocks: list[Block] = [Words(" ".join(key), "aside")]
    if rows:
        blocks.append(Facts(rows))
    return blocks


def _under_one_label(label: str, lines: Iterable[str]) -> list[tuple[str, str]]:
    return [(label if number == 0 else "", line) for number, line in enumerate(lines)]


def _name(row: MethodResult) -> str:
    return row["name"] if row["calibrated"] else f"{row['name']}*"


def _narrow_rate(value: float | None, bounds: list[float] | None) -> str:
    if value is None:
        return "-"
    return f"{percent(value).removesuffix('%')} ({interval(bounds).replace(' to ', '-')})"


def _days(row: MethodResult) -> str:
    return f"{round(row['advance_days']['median'], 1):g}" if row["advance_days"] else "-"


def _p(row: MethodResult) -> str:
    test = row["against_threshold"]
    return p_value(test["p_value"] if test and row["calibrated"] else None)


def _size(row: MethodResult) -> str:
    size = row["model_size"]
    if size is None:
        return "-"
    return f"{size / 1000:.0f}k" if size >= 10_000 else f"{size:,}"
