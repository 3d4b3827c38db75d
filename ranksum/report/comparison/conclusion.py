"""A comparison in a few sentences, which claim no more than was shown."""

from collections.abc import Sequence
from typing import Literal

from ranksum.comparison.results import Comparison, MethodResult, Standing
from ranksum.errors import listed
from ranksum.methods.catalogue import RANK_SUMS
from ranksum.report.terminal import percent

Figure = Literal["detection_percent", "far_percent"]
_NAMED_MAX = 5


def _mean_of(row: MethodResult, figure: Figure) -> float | None:
    """Over the repeats."""
    spread = row["spread"].get(figure)
    return row[figure] if spread is None else spread["mean"]


def ranked(result: Comparison) -> list[MethodResult]:
    """Best first, with the fixed rules after the methods that were calibrated."""
    return sorted(
        result.methods,
        key=lambda row: (
            not row["calibrated"],
            row["impassable_limit"],
            -_detection(row),
            _mean_of(row, "far_percent") or 0,
        ),
    )


def conclusion(result: Comparison) -> str:
    rows = ranked(result)
    if not rows[0]["failed_drives"]:
        return "No drive failed, so only the false alarms can be compared."
    sentences = [_leader(result, rows), _standings(rows), _impassable(rows)]
    if rows[0]["calibrated"]:
        sentences.append(_grounds(result))
    return " ".join(filter(None, sentences))


def _leader(result: Comparison, rows: Sequence[MethodResult]) -> str:
    best = rows[0]
    if not best["calibrated"]:
        return (
            f"{best['name']} detects the most failures, {percent(_detection(best))}, "
            f"at a FAR of {percent(_mean_of(best, 'far_percent'))} that nobody chose."
        )
    start = "On SIMULATED drives, at" if result.protocol["simulated"] else "At"
    start += f" a target FAR of {result.protocol['target_far_percent']:g}%"
    if best["impassable_limit"]:
        return f"{start}, no method has a limit that can be used."
    if not _detection(best):
        return f"{start}, no method detects any failure."
    others = [row for row in rows[1:] if row["calibrated"] and not row["impassable_limit"]]
    if not others:
        return f"{start}, {best['name']} detects {_reached(best)}."
    tied = _detection(others[0]) == _detection(best)
    lead = "ties for the most failures detected" if tied else "detects the most failures"
    words = f"{start}, {best['name']} {lead} ({_reached(best)})"
    rank_sum = next((row for row in others if row["name"] in RANK_SUMS), None)
    if rank_sum is not None and best["name"] not in RANK_SUMS:
        words += f"; the best rank sum is {rank_sum['name']} ({_reached(rank_sum)})"
    return f"{words}."


def _standings(rows: Sequence[MethodResult]) -> str:
    if all(row["at_equal_far"] is None for row in rows):
        return ""
    start = "Allowing for the number of methods, and at equal FAR,"
    ahead = _standing_at(rows, "ahead")
    behind = _standing_at(rows, "behind")
    if not ahead and not behind:
        return f"{start} none is clearly ahead of tuned thresholds or behind them."
    words = f"{start} {_are(ahead)} clearly ahead of tuned thresholds"
    if behind:
        words += f", and {_are(behind)} clearly behind"
    return f"{words}."


def _impassable(rows: Sequence[MethodResult]) -> str:
    names = [row["name"] for row in rows if row["impassable_limit"]]
    if not names:
        return ""
    return f"No score passes the limit of {listed(names)}, so there is nothing to compare."


def _grounds(result: Comparison) -> str:
    repeats = result.protocol["repeats"]
    on_test_data = result.protocol["split"] == "test"
    if repeats == 1 and on_test_data:
        return "This rests on one split."
    if repeats == 1:
        return "This rests on one split: --repeats 5 tries five."
    if on_test_data:
        return f"Figures are means over {repeats} seeds, but they rest on one split."
    return f"Figures are means over {repeats} splits, and a claim must hold on every one."


def _standing_at(rows: Sequence[MethodResult], standing: Standing) -> list[str]:
    tested = [(row["name"], row["at_equal_far"]) for row in rows]
    return [name for name, test in tested if test is not None and test["standing"] == standing]


def _are(names: Sequence[str]) -> str:
    if len(names) > 1:
        return f"{listed(names, _NAMED_MAX)} are"
    return f"{listed(names) or 'none'} is"


def _detection(row: MethodResult) -> float:
    return _mean_of(row, "detection_percent") or 0


def _reached(row: MethodResult) -> str:
    return f"{percent(_detection(row))} at {percent(_mean_of(row, 'far_percent'))}"
