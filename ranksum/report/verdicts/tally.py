"""The result of `check` in a few figures, and in one line."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ranksum.errors import counted
from ranksum.verdicts.attention import is_to_watch
from ranksum.verdicts.packed import Judged
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import STATUSES, Status


class Tally(NamedTuple):
    """Each drive is either `gone` or in `counts`."""

    counts: Counter[Status]
    watch: int  # of those that are `ok`
    gone: int


def reported_status(result: CheckResult) -> Status:
    """That which the exit status stands for. An error outranks whatever the drives show."""
    return result.status if result.error is None else "unknown"


def tally(result: CheckResult) -> Tally:
    counts = result.counts
    return Tally(
        counts=counts,
        watch=sum(map(is_to_watch, result.verdicts)),
        gone=len(result.verdicts) - counts.total(),
    )


def drives_in_words(drives: Tally) -> str:
    """Such as `4 drives, 1 warning, 2 ok (1 to watch), 1 gone`."""
    words = counted(drives.counts.total() + drives.gone, "drive")
    for status in STATUSES:
        if drives.counts[status]:
            words += f", {drives.counts[status]:,} {status}"
    if drives.watch:
        words += f" ({drives.watch:,} to watch)"
    if drives.gone:
        words += f", {drives.gone:,} gone"
    return words


def summary(result: CheckResult, drives: Tally) -> str:
    """Such as `3 drives, 1 warning, 2 ok; 1 not read`."""
    words = drives_in_words(drives)
    if result.problems:
        words += f"; {len(result.problems):,} not read"
    if result.past_problems:
        words += f"; {counted(len(result.past_problems), 'past problem')}"
    if result.skipped:
        words += f"; {len(result.skipped):,} skipped"
    return words


def without(drives: Tally, shown: Iterable[Judged]) -> Tally:
    """The tally of the drives that are left when those `shown` are taken away."""
    counts = drives.counts.copy()
    watch = drives.watch
    gone = drives.gone
    for drive in shown:
        if drive.gone:
            gone -= 1
        else:
            counts[drive.verdict["status"]] -= 1
            watch -= is_to_watch(drive.verdict)
    return Tally(counts, watch, gone)
