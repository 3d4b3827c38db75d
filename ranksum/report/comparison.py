"""A comparison in words and tables."""

from typing import Any

from ranksum.comparison.compare import BASELINE, Comparison
from ranksum.durations import DAY, format_duration
from ranksum.errors import listed
from ranksum.methods.catalogue import RANK_SUMS
from ranksum.report import comparison_plots
from ranksum.report.document import Block, Facts, Grid, Words
from ranksum.report.fleet import data_rows
from ranksum.report.terminal import interval, p_value, percent, rate

SIGNIFICANT = 0.05
Row = dict[str, Any]


def for_terminal(result: Comparison) -> list[Block]:
    rows = _ranked(result)
    header = ["Method", "FAR %", "Detection %", "24 h\nahead", "Days\nahead", "p", "Size"]
    cells = [
        [
            _name(row),
            _short(row, "far"),
            _short(row, "detection"),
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
    return [*shown, Words(verdict(result), "verdict")]


def for_page(result: Comparison) -> list[Block]:
    rows = _ranked(result)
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
        + ([f"{row['seconds']:.1f}"] if "seconds" in row else [])
        for row in rows
    ]
    featured = next((n for n in (*RANK_SUMS, BASELINE) if n in result.records), rows[0]["name"])
    shown: list[Block] = [
        Words(verdict(result), "verdict"),
        Grid(header + ["Seconds"] * ("seconds" in rows[0]), cells),
        *_notes(result),
    ]
    if plots := comparison_plots.plots(result, rows, featured):
        shown += [Words("In detail", "heading"), *plots]
    if "tree" in result.records:
        shown += [
            Words("The tree's rules", "heading"),
            *rule_blocks(result.records["tree"].findings["rules"]),
        ]
        shown.append(
            Words(
                "From the first fold's training samples, in which failures are far commoner than "
                "in the fleet.",
                "aside",
            )
        )
    return [*shown, Words("Data and protocol", "heading"), Facts(_setting(result))]


def rule_blocks(rules: list[dict[str, Any]]) -> list[Block]:
    lines = [
        (f"{r['confidence_percent']:.0f}% of {r['samples']:,}", f"fail when {r['rule']}")
        for r in rules
    ]
    return [Facts(lines) if lines else Words("No leaf is mostly failing.")]


def run_times(result: Comparison) -> str:
    return ", ".join(f"{name} {record.seconds:.1f} s" for name, record in result.records.items())


def verdict(result: Comparison) -> str:
    rows, target = _ranked(result), result.protocol["target_far_percent"]
    start = "On SIMULATED drives, at" if result.protocol["simulated"] else "At"
    if not rows[0]["failed_drives"]:
        return "No drive failed, so only the false alarms can be compared."
    tuned = [row for row in rows if row["calibrated"]]
    if not tuned:
        return (
            f"{rows[0]['name']} detects the most failures, "
            f"{percent(rows[0]['detection_percent'])}, "
            f"at a FAR of {percent(rows[0]['far_percent'])} that nobody chose."
        )
    best = tuned[0]
    if not best["detected"]:
        return f"{start} a target FAR of {target:g}%, no method detects any failure."
    tied = any(row["detected"] == best["detected"] for row in tuned[1:])
    lead = "ties for the most failures detected" if tied else "detects the most failures"
    sentence = (
        f"{start} a target FAR of {target:g}%, {best['name']} {lead} "
        f"({percent(best['detection_percent'])})"
    )
    baseline = next((row for row in tuned if row["name"] == BASELINE), None)
    rank_sum = next((row for row in tuned if row["name"] in RANK_SUMS), None)
    if baseline is not None and baseline is not best:
        sentence += (
            f", {_standing(best)} tuned thresholds ({percent(baseline['detection_percent'])})"
        )
    if rank_sum is not None and rank_sum is not best:
        sentence += (
            f"; the best rank sum, {rank_sum['name']}, detects "
            f"{percent(rank_sum['detection_percent'])}"
        )
        if baseline is not None:
            sentence += f", {_standing(rank_sum)} thresholds"
    return f"{sentence}."


def _standing(row: Row) -> str:
    test = row["against_threshold"]
    if test["p_value"] >= SIGNIFICANT:
        return "within noise of"
    return "clearly ahead of" if test["gained"] > test["lost"] else "clearly behind"


def _ranked(result: Comparison) -> list[Row]:
    return sorted(
        result.methods,
        key=lambda row: (not row["calibrated"], -row["detected"], row["false_alarms"]),
    )


def _setting(result: Comparison) -> list[tuple[str, str]]:
    protocol, first = result.protocol, result.methods[0]
    rows = data_rows(protocol["data"])
    if protocol["split"] == "test":
        rows += [
            ("Tested on" * bool(label), line) for label, line in data_rows(protocol["test_data"])
        ]
    else:
        past = (
            f", trained up to {protocol['train_until']} and tested after"
            if protocol["split"] == "time"
            else ""
        )
        rows.append(("Split", f"{protocol['folds']} folds by drive{past}, seed {protocol['seed']}"))
    period = format_duration((first["observed_days"] or 0) * DAY)
    unit = f"drive in {period}" if protocol["per"] == "drive" else "drive-year"
    target = f"a FAR of {protocol['target_far_percent']:g}% per {unit}"
    if protocol["per"] == "drive" and first["observed_days"]:
        target += (
            f" ({percent(protocol['target_far_percent'] * 365.25 / first['observed_days'])} per "
            "drive-year)"
        )
    rows += [
        ("Target", target),
        (
            "Detection",
            f"of {first['failed_drives']:,} failures, in their last {protocol['horizon_days']:g} "
            "days",
        ),
        ("Attributes", listed(protocol["attributes"], 30)),
    ]
    return rows + ([("Without", ", ".join(protocol["without"]))] if protocol["without"] else [])


def _notes(result: Comparison) -> list[Block]:
    notes = [
        "In brackets: exact 95% intervals. Days ahead: the median. Size: numbers in the model."
    ]
    if BASELINE in result.records:
        notes.append(
            f"p: a paired test of detection against {BASELINE}; under {SIGNIFICANT} is more than "
            "noise."
        )
    if any(record.fixed for record in result.records.values()):
        notes.append("* A fixed rule, at the FAR that it really has.")
    skipped = [
        ("Not run" * (not n), f"{name}: {why}")
        for n, (name, why) in enumerate(result.skipped.items())
    ]
    for name, record in result.records.items():
        skipped += [("Note", f"{name}: {note}") for note in record.findings.get("notes", ())]
    return [Words(" ".join(notes), "aside"), *([Facts(skipped)] if skipped else [])]


def _name(row: Row) -> str:
    return f"{row['name']}{'' if row['calibrated'] else '*'}"


def _short(row: Row, name: str) -> str:
    if row[f"{name}_percent"] is None:
        return "-"
    return (
        f"{percent(row[f'{name}_percent'])[:-1]} "
        f"({interval(row[f'{name}_interval']).replace(' to ', '-')})"
    )


def _days(row: Row) -> str:
    return f"{round(row['advance_days']['median'], 1):g}" if row["advance_days"] else "-"


def _p(row: Row) -> str:
    test = row["against_threshold"]
    return p_value(test["p_value"] if test and row["calibrated"] else None)


def _size(row: Row) -> str:
    size = row["model_size"]
    return "-" if size is None else f"{size / 1000:.0f}k" if size >= 10_000 else f"{size:,}"
