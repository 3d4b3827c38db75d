"""A comparison for the terminal and for the page."""

from collections.abc import Iterable

from ranksum.comparison.results import Comparison
from ranksum.comparison.standing import BASELINE
from ranksum.durations import DAY, YEAR, format_duration
from ranksum.errors import listed
from ranksum.methods.catalogue import RANK_SUMS
from ranksum.methods.method import TreeRule
from ranksum.methods.rank_sums import RankingUsed
from ranksum.report.comparison import tables
from ranksum.report.comparison.conclusion import conclusion, ranked
from ranksum.report.comparison.plots import plots
from ranksum.report.document import Block, Facts, Words
from ranksum.report.fleet import data_rows
from ranksum.report.terminal import percent


def for_terminal(result: Comparison) -> list[Block]:
    rows = ranked(result)
    shown: list[Block] = [Facts(_setting(result)), tables.narrow_table(rows), *_below_table(result)]
    if "seconds" in rows[0]:
        shown.append(Facts([("Run time", run_times(result))]))
    return [*shown, Words(conclusion(result), "verdict")]


def for_page(result: Comparison) -> list[Block]:
    rows = ranked(result)
    featured = next((n for n in (*RANK_SUMS, BASELINE) if n in result.records), rows[0]["name"])
    shown: list[Block] = [Words(conclusion(result), "verdict"), tables.wide_table(rows)]
    shown += _below_table(result)
    if pictures := plots(result, rows, featured):
        shown.append(Words("In detail", "heading"))
        if result.protocol["repeats"] > 1:
            shown.append(Words(f"The plots are of seed {result.protocol['seed']} alone.", "aside"))
        shown += pictures
    if "tree" in result.records:
        shown += _rules(result.records["tree"].findings["rules"])
    return [*shown, Words("Data and protocol", "heading"), Facts(_setting(result))]


def run_times(result: Comparison) -> str:
    return ", ".join(f"{name} {seconds:.1f} s" for name, seconds in result.seconds.items())


def _below_table(result: Comparison) -> list[Block]:
    rows = ranked(result)
    repeats = result.protocol["repeats"]
    blocks = [tables.table_key(rows, repeats), *tables.equal_far_table(rows, repeats)]
    blocks += tables.returns_table(rows)
    if notes := _notes(result):
        blocks.append(Facts(notes))
    return blocks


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
        rows.append(("Split", f"{split}, {_seeds(result)}"))
    failures = result.methods[0]["failed_drives"]
    rows += [
        ("Target", _target(result)),
        ("Detection", f"of {failures:,} failures, in their last {protocol['horizon_days']:g} days"),
        ("Attributes", listed(protocol["attributes"], 30)),
    ]
    rows += _under_one_label("Rank sums", _rankings(result))
    if protocol["literal"]:
        rows.append(("Recipes", "literal, as in the papers"))
    if protocol["without"]:
        rows.append(("Without", ", ".join(protocol["without"])))
    return rows


def _seeds(result: Comparison) -> str:
    first = result.protocol["seed"]
    last = first + result.protocol["repeats"] - 1
    return f"seed {first}" if first == last else f"seeds {first} to {last}"


def _target(result: Comparison) -> str:
    protocol = result.protocol
    far = protocol["target_far_percent"]
    tested = (result.methods[0]["observed_days"] or 0) * DAY
    trained = protocol.get("trained_days", 0) * DAY
    # Test data of its own is judged by the limit that `calibrate` would set, which is not scaled.
    aimed_at = trained if protocol["split"] == "test" else tested
    if protocol["per"] == "year":
        target = f"a FAR of {far:g}% per drive-year"
    else:
        target = f"a FAR of {far:g}% per drive in {format_duration(aimed_at)}"
        if aimed_at:
            target += f" ({percent(far * YEAR / aimed_at)} per drive-year)"
    if not trained or not tested or format_duration(trained) == format_duration(tested):
        return target
    if protocol["split"] == "time":
        return f"{target}, projected from {format_duration(trained)} of training"
    return f"{target}; the test drives were watched for {format_duration(tested)}"


def _rankings(result: Comparison) -> list[str]:
    names: dict[str, list[str]] = {}
    for row in result.methods:
        if row["ranking"] is not None:
            names.setdefault(_ranking_words(row["ranking"]), []).append(row["name"])
    return [f"{listed(alike)}: {words}" for words, alike in names.items()]


def _ranking_words(used: RankingUsed) -> str:
    window = "learnt windows" if used["window"] is None else f"window {used['window']}"
    if used["reference"] is None:
        return f"{window}, reference of {used['reference_size']}"
    zeros = "dropped" if used["ignore_zeros"] else "kept"
    return f"{window}, {used['reference']} reference of {used['reference_size']}, zeros {zeros}"


def _notes(result: Comparison) -> list[tuple[str, str]]:
    rows = _under_one_label("Not run", (f"{name}: {why}" for name, why in result.skipped.items()))
    notes = []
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


def _under_one_label(label: str, lines: Iterable[str]) -> list[tuple[str, str]]:
    return [(label if number == 0 else "", line) for number, line in enumerate(lines)]
