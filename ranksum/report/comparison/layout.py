"""Lay out a comparison, and sum it up in sentences that claim no more than was shown."""

from collections.abc import Sequence

from ranksum.comparison.results import Comparison, MethodResult, Significance
from ranksum.comparison.significance import BASELINE
from ranksum.durations import DAY, YEAR, format_duration
from ranksum.errors import listed
from ranksum.evaluation.rates import SHORTEST_WATCH
from ranksum.methods.catalogue import RANK_SUMS
from ranksum.methods.method import TreeRule
from ranksum.methods.rank_sums import RankingUsed
from ranksum.profiles.limit_in_counts import describe_counts
from ranksum.report.blocks import Block, Facts, Paragraph, labelled
from ranksum.report.comparison import tables
from ranksum.report.comparison.plots import plots
from ranksum.report.comparison.tables import mean_over_repeats
from ranksum.report.fleet import data_rows
from ranksum.report.numbers import percent

_NAMES_SHOWN = 5


def for_terminal(result: Comparison) -> list[Block]:
    rows = ranked(result)
    blocks: list[Block] = [
        Facts(_protocol_rows(result)),
        tables.narrow_table(rows),
        *_below_table(result),
    ]
    if "seconds" in rows[0]:
        blocks.append(Facts([("Run time", run_times(result))]))
    return [*blocks, Paragraph(conclusion(result), "conclusion")]


def for_page(result: Comparison) -> list[Block]:
    rows = ranked(result)
    featured = next((n for n in (*RANK_SUMS, BASELINE) if n in result.records), rows[0]["name"])
    blocks: list[Block] = [Paragraph(conclusion(result), "conclusion"), tables.wide_table(rows)]
    blocks += _below_table(result)
    if plot_blocks := plots(result, rows, featured):
        blocks.append(Paragraph("In detail", "heading"))
        if result.protocol["repeats"] > 1:
            blocks.append(
                Paragraph(f"The plots are of seed {result.protocol['seed']} alone.", "aside")
            )
        blocks += plot_blocks
    if "tree" in result.records:
        blocks += _tree_rules(result.records["tree"].findings["rules"])
    return [*blocks, Paragraph("Data and protocol", "heading"), Facts(_protocol_rows(result))]


def run_times(result: Comparison) -> str:
    return ", ".join(f"{name} {seconds:.1f} s" for name, seconds in result.seconds.items())


def _below_table(result: Comparison) -> list[Block]:
    rows = ranked(result)
    repeats = result.protocol["repeats"]
    blocks = [tables.table_key(rows, repeats), *tables.equal_far_table(rows, repeats)]
    blocks += tables.no_problem_found_table(rows)
    if notes := _limits_in_counts(result) + _notes(result):
        blocks.append(Facts(notes))
    return blocks


def _limits_in_counts(result: Comparison) -> list[tuple[str, str]]:
    """Return rows that give the best rank sum's limit, and the tuned thresholds, in counts."""
    counts = {row["name"]: row["findings"].get("warns_at", []) for row in ranked(result)}
    best = [name for name in counts if name in RANK_SUMS and counts[name]][:1]
    interval = result.protocol["data"]["interval_seconds"]
    lines = [
        f"{name} {describe_counts(counts[name], interval, is_summed=name != BASELINE)}"
        for name in [*best, BASELINE]
        if counts.get(name)
    ]
    return labelled("First fold", lines)


def _tree_rules(rules: list[TreeRule]) -> list[Block]:
    lines = [
        (f"{rule['confidence_percent']:.0f}% of {rule['samples']:,}", f"fail when {rule['rule']}")
        for rule in rules
    ]
    source = (
        "From the first fold's training samples, in which failures are far commoner than in the "
        "fleet."
    )
    return [
        Paragraph("The tree's rules", "heading"),
        Facts(lines) if lines else Paragraph("No leaf is mostly failing."),
        Paragraph(source, "aside"),
    ]


def _protocol_rows(result: Comparison) -> list[tuple[str, str]]:
    protocol = result.protocol
    rows = data_rows(protocol["data"])
    if protocol["split"] == "test":
        rows += labelled("Tested on", (line for _, line in data_rows(protocol["test_data"])))
    else:
        split = f"{protocol['folds']} folds by drive"
        if protocol["split"] == "time":
            split += f", trained up to {protocol['train_until']} and tested after"
        rows.append(("Split", f"{split}, {_seeds(result)}"))
    failures = result.methods[0]["failed_drives"]
    rows += [
        ("Target", _describe_target(result)),
        ("Detection", f"of {failures:,} failures, in their last {protocol['horizon_days']:g} days"),
        ("Attributes", listed(protocol["attributes"], 30)),
    ]
    rows += labelled("Rank sums", _rank_sum_settings(result))
    if protocol["literal"]:
        rows.append(("Recipes", "literal, as in the papers"))
    if protocol["without"]:
        rows.append(("Without", ", ".join(protocol["without"])))
    return rows


def _seeds(result: Comparison) -> str:
    first = result.protocol["seed"]
    last = first + result.protocol["repeats"] - 1
    return f"seed {first}" if first == last else f"seeds {first} to {last}"


def _describe_target(result: Comparison) -> str:
    protocol = result.protocol
    far = protocol["target_far_percent"]
    tested = (result.methods[0]["observed_days"] or 0) * DAY
    trained = protocol.get("trained_days", 0) * DAY
    # Separate test data is judged by the limit that `calibrate` would set, which is not scaled.
    aimed_at = trained if protocol["split"] == "test" else tested
    if protocol.get("new_alarms"):
        return f"a FAR of {far:g}% per drive-year, which counts only new alarms"
    if protocol["per"] == "year":
        target = f"a FAR of {far:g}% per drive-year"
    else:
        target = f"a FAR of {far:g}% per drive in {format_duration(aimed_at)}"
        if aimed_at >= SHORTEST_WATCH:
            target += f" ({percent(far * YEAR / aimed_at)} per drive-year)"
    if not trained or not tested or format_duration(trained) == format_duration(tested):
        return target
    if protocol["split"] == "time":
        return f"{target}, projected from {format_duration(trained)} of training"
    return f"{target}; the test drives were watched for {format_duration(tested)}"


def _rank_sum_settings(result: Comparison) -> list[str]:
    """Describe the rank sums' settings. Methods with the same settings share a line."""
    names: dict[str, list[str]] = {}
    for row in result.methods:
        if row["ranking"] is not None:
            names.setdefault(_describe_settings(row["ranking"]), []).append(row["name"])
    return [f"{listed(alike)}: {words}" for words, alike in names.items()]


def _describe_settings(used: RankingUsed) -> str:
    window = "learnt windows" if used["window"] is None else f"window {used['window']}"
    if used["reference"] is None:
        return f"{window}, reference of {used['reference_size']}"
    zeros = "dropped" if used["ignore_zeros"] else "kept"
    return f"{window}, {used['reference']} reference of {used['reference_size']}, zeros {zeros}"


def _notes(result: Comparison) -> list[tuple[str, str]]:
    rows = labelled("Not run", (f"{name}: {why}" for name, why in result.skipped.items()))
    notes = []
    if result.methods[0]["good_drives"] and result.methods[0]["far_percent"] is None:
        notes.append(
            "The tested drives were watched too briefly for a yearly rate: use --per drive."
        )
    if short := [row["name"] for row in result.methods if row["training_too_short"]]:
        notes.append(
            f"The training period is too short to show the target for {listed(short)}: one new "
            "false alarm in it would already be too many. The FAR may come out above the target. "
            "Train for longer, or raise --far."
        )
    for row in result.methods:
        name = row["name"]
        if row["impassable_folds"] and not row["impassable_limit"]:
            folds = len(result.records[name].folds) * result.protocol["repeats"]
            notes.append(
                f"{name}: no score passes its limit in {row['impassable_folds']} of {folds} "
                "folds. Those detect nothing, and are left out at equal FAR."
            )
        notes += [f"{name}: {note}" for note in row["findings"].get("notes", ())]
    return rows + [("Note", note) for note in notes]


def ranked(result: Comparison) -> list[MethodResult]:
    """Sort the methods best first, with fixed rules after the calibrated methods."""
    return sorted(
        result.methods,
        key=lambda row: (
            not row["calibrated"],
            row["impassable_limit"],
            -_detection(row),
            mean_over_repeats(row, "far_percent") or 0,
        ),
    )


def conclusion(result: Comparison) -> str:
    rows = ranked(result)
    if not rows[0]["failed_drives"]:
        return "No drive failed, so only the false alarms can be compared."
    sentences = [
        _best_method_sentence(result, rows),
        _significance_sentence(rows),
        _unreachable_limit_sentence(rows),
    ]
    if rows[0]["calibrated"]:
        sentences.append(_splits_sentence(result))
    return " ".join(filter(None, sentences))


def _best_method_sentence(result: Comparison, rows: Sequence[MethodResult]) -> str:
    best = rows[0]
    if not best["calibrated"]:
        return (
            f"{best['name']} detects the most failures, {percent(_detection(best))}, "
            f"at a FAR of {percent(mean_over_repeats(best, 'far_percent'))} that nobody chose."
        )
    start = "On SIMULATED drives, at" if result.protocol["simulated"] else "At"
    start += f" a target FAR of {result.protocol['target_far_percent']:g}%"
    if best["impassable_limit"]:
        return f"{start}, no method has a limit that can be used."
    if not _detection(best):
        return f"{start}, no method detects any failure."
    others = [row for row in rows[1:] if row["calibrated"] and not row["impassable_limit"]]
    if not others:
        return f"{start}, {best['name']} detects {_detection_at_far(best)}."
    tied = _detection(others[0]) == _detection(best)
    lead = "ties for the most failures detected" if tied else "detects the most failures"
    words = f"{start}, {best['name']} {lead} ({_detection_at_far(best)})"
    rank_sum = next((row for row in others if row["name"] in RANK_SUMS), None)
    if rank_sum is not None and best["name"] not in RANK_SUMS:
        words += f"; the best rank sum is {rank_sum['name']} ({_detection_at_far(rank_sum)})"
    return f"{words}."


def _significance_sentence(rows: Sequence[MethodResult]) -> str:
    if all(row["at_equal_far"] is None for row in rows):
        return ""
    start = "Allowing for the number of methods, and at equal FAR,"
    ahead = _methods_that_are(rows, "ahead")
    behind = _methods_that_are(rows, "behind")
    if not ahead and not behind:
        return f"{start} none is clearly ahead of tuned thresholds or behind them."
    words = f"{start} {_names_with_verb(ahead)} clearly ahead of tuned thresholds"
    if behind:
        words += f", and {_names_with_verb(behind)} clearly behind"
    return f"{words}."


def _unreachable_limit_sentence(rows: Sequence[MethodResult]) -> str:
    names = [row["name"] for row in rows if row["impassable_limit"]]
    if not names:
        return ""
    return f"No score passes the limit of {listed(names)}, so there is nothing to compare."


def _splits_sentence(result: Comparison) -> str:
    repeats = result.protocol["repeats"]
    on_test_data = result.protocol["split"] == "test"
    if repeats == 1 and on_test_data:
        return "This rests on one split."
    if repeats == 1:
        return "This rests on one split: --repeats 5 tries five."
    if on_test_data:
        return f"Figures are means over {repeats} seeds, but they rest on one split."
    return f"Figures are means over {repeats} splits, and a claim must hold on every one."


def _methods_that_are(rows: Sequence[MethodResult], wanted: Significance) -> list[str]:
    tested = [(row["name"], row["at_equal_far"]) for row in rows]
    return [name for name, test in tested if test is not None and test["standing"] == wanted]


def _names_with_verb(names: Sequence[str]) -> str:
    if len(names) > 1:
        return f"{listed(names, _NAMES_SHOWN)} are"
    return f"{listed(names) or 'none'} is"


def _detection(row: MethodResult) -> float:
    return mean_over_repeats(row, "detection_percent") or 0


def _detection_at_far(row: MethodResult) -> str:
    return f"{percent(_detection(row))} at {percent(mean_over_repeats(row, 'far_percent'))}"
