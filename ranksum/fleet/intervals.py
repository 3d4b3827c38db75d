"""The usual time between a drive's readings."""

from collections import Counter

import numpy as np

from ranksum.durations import DAY
from ranksum.fleet.fleet import Fleet


def gap_counts(fleet: Fleet) -> Counter[int]:
    """How often each number of seconds lies between two readings of a drive."""
    gaps = np.diff(fleet.time)
    gaps[fleet.starts[1:-1] - 1] = 0  # from one drive to the next
    # Nearly all are one value, which is quicker to count than to sort.
    usual = int(gaps[len(gaps) // 2]) if len(gaps) else 0
    others, counts = np.unique(gaps[gaps != usual], return_counts=True)
    found = Counter(dict(zip(others.tolist(), counts.tolist(), strict=True)))
    found[usual] = len(gaps) - found.total()
    del found[0]
    return found


def usual_interval(gaps: Counter[int]) -> int:
    """The median gap, or a day when no drive has two readings."""
    if not gaps:
        return DAY
    sizes = sorted(gaps)
    passed = np.cumsum([gaps[size] for size in sizes])
    middle = (gaps.total() + 1) // 2
    return sizes[np.searchsorted(passed, middle)]
