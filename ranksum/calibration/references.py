"""Build a channel's reference from the samples of good drives."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Transform
from ranksum.evaluation.scoring import samples_of
from ranksum.fleet.fleet import Drives, Fleet

# The paper takes "the first few" readings of each good drive.
PAPER_FIRST_SAMPLES = 5


def burst_counts(drives: Drives, attribute: str, transform: Transform) -> Counter[int]:
    """Count how often each non-zero sample occurs."""

    def count(part: Fleet) -> Counter[int]:
        samples = samples_of(part, attribute, transform)
        rows = np.flatnonzero(samples > 0)
        sizes, which = np.unique(samples[rows], return_inverse=True)
        counts = np.bincount(which, part.weights(rows)).astype(np.int64)
        return Counter(dict(zip(sizes.tolist(), counts.tolist(), strict=True)))

    return sum(drives.narrowed([attribute]).map(count), Counter[int]())


def tail_reference(bursts: Counter[int], size: int) -> list[int]:
    """Return `size` evenly spaced quantiles of the non-zero samples.

    If there are no such samples, return all ones. An error that no good drive makes should rank
    high, and against zeros it would rank lowest of all.
    """
    if not bursts:
        return [1] * size
    sizes = sorted(bursts)
    middles = (2 * np.arange(size) + 1) * bursts.total() // (2 * size)
    places = np.searchsorted(np.cumsum([bursts[burst] for burst in sizes]), middles, side="right")
    return [sizes[place] for place in places]


def paper_reference(
    good: Drives, attribute: str, transform: Transform, size: int, seed: int
) -> list[int]:
    """Return the rounded means of random groups of the good drives' first few samples."""

    def first_samples(part: Fleet) -> NDArray[np.int64]:
        # A first reading has nothing to have grown from, so its zero is no measurement.
        rows = part.starts[:-1, None] + (transform != "level") + np.arange(PAPER_FIRST_SAMPLES)
        samples = samples_of(part, attribute, transform)
        return np.where(rows < part.starts[1:, None], samples.take(rows, mode="clip"), -1)

    first = good.per_drive(first_samples)
    first = first[first >= 0]
    if len(first) == 0:
        return [0] * size
    dealt = np.resize(np.random.default_rng(seed).permutation(first), max(size, len(first)))
    groups = (dealt[start::size] for start in range(size))
    return sorted((2 * int(group.sum()) + len(group)) // (2 * len(group)) for group in groups)
