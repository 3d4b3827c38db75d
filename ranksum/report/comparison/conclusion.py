"""A comparison in one sentence."""

from ranksum.comparison.compare import BASELINE
from ranksum.comparison.results import Comparison, MethodResult
from ranksum.methods.catalogue import RANK_SUMS
from ranksum.report.terminal import percent

SIGNIFICANT = 0.05


def ranked(result: Comparison) -> list[MethodResult]:
    """Best first, with the fixed rules after the methods that were calibrated."""
    return sorted(
        result.methods,
        key=lambda row: (not row["calibrated"], -row["detected"], row["false_alarms"]),
    )


def conclusion(result: Comparison) -> str:
    rows = ranked(result)
    best = rows[0]
    if not best["failed_drives"]:
        return "No drive failed, so only the false alarms can be compared."
    if not best["calibrated"]:
        return (
            f"{best['name']} detects the most failures, {_detection(best)}, "
            f"at a FAR of {percent(best['far_percent'])} that nobody chose."
        )
    start = "On SIMULATED drives, at" if result.protocol["simulated"] else "At"
    start += f" a target FAR of {result.protocol['target_far_percent']:g}%"
    if not best["detected"]:
        return f"{start}, no method detects any failure."
    return f"{start}, {_standings([row for row in rows if row['calibrated']])}."


def _standings(calibrated: list[MethodResult]) -> str:
    best, *others = calibrated
    tied = any(row["detected"] == best["detected"] for row in others)
    lead = "ties for the most failures detected" if tied else "detects the most failures"
    words = f"{best['name']} {lead} ({_detection(best)})"
    baseline = next((row for row in calibrated if row["name"] == BASELINE), None)
    rank_sum = next((row for row in calibrated if row["name"] in RANK_SUMS), None)
    if baseline is not None and baseline is not best:
        words += f", {_against_baseline(best)} tuned thresholds ({_detection(baseline)})"
    if rank_sum is not None and rank_sum is not best:
        words += f"; the best rank sum, {rank_sum['name']}, detects {_detection(rank_sum)}"
        if baseline is not None:
            words += f", {_against_baseline(rank_sum)} thresholds"
    return words


def _detection(row: MethodResult) -> str:
    return percent(row["detection_percent"])


def _against_baseline(row: MethodResult) -> str:
    test = row["against_threshold"]
    if test is None or test["p_value"] >= SIGNIFICANT:
        return "within noise of"
    return "clearly ahead of" if test["gained"] > test["lost"] else "clearly behind"
