"""The result of `check` in one line."""

from ranksum.errors import counted
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import STATUSES


def tally(result: CheckResult) -> str:
    """Such as `3 drives, 1 warning, 2 ok; 1 not read`."""
    counts = result.verdicts.counts
    words = counted(len(result.verdicts), "drive")
    for status in STATUSES:
        if counts[status]:
            words += f", {counts[status]:,} {status}"
    if result.problems:
        words += f"; {len(result.problems):,} not read"
    if result.skipped:
        words += f"; {len(result.skipped):,} skipped"
    return words
