"""Limits from the null distribution of the statistic, with no look at how drives behave.

Both treat windows as independent draws and channels as independent of each other, and bound the
chance that one window is over the limit. Real drives are not like that, which is why limits are
set on data.
"""

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ranksum.core.detector import Channel
from ranksum.core.ranks import sorted_half_ranks


def gaussian_limit(channels: Sequence[Channel], chance: float) -> int:
    """The paper's appendix A.1 and A.4, which assume no ties and no dropped zeros."""
    mean = variance = 0.0
    for channel in channels:
        m, n = channel.window, len(channel.reference)
        mean += channel.weight * m * (m + n + 1) / 2
        variance += channel.weight**2 * m * n * (m + n + 1) / 12
    return max(0, math.floor(2 * (mean - NormalDist().inv_cdf(chance) * math.sqrt(variance))))


def exact_limit(channels: Sequence[Channel], chance: float) -> int:
    """The lowest limit that a random split of each channel's pool exceeds with at most `chance`.

    The pool is the reference and a window that is typical of it, with all their ties.
    """
    total = np.ones(1)
    for channel in channels:
        m, reference = channel.window, list(channel.reference)
        typical = [reference[(2 * i + 1) * len(reference) // (2 * m)] for i in range(m)]
        chances = permutation_distribution(reference + typical, m, channel.ignore_zeros)
        combined = np.zeros(len(total) + (len(chances) - 1) * channel.weight)
        for half_ranks in np.flatnonzero(chances):
            shift = half_ranks * channel.weight
            combined[shift : shift + len(total)] += chances[half_ranks] * total
        total = combined
    above = np.append(np.cumsum(total[::-1])[::-1][1:], 0)
    return int(np.argmax(above <= chance * (1 + 1e-9)))


def permutation_distribution(
    pool: Sequence[int], window: int, ignore_zeros: bool
) -> NDArray[np.float64]:
    """The chance of each half-rank sum when any `window` of the pooled samples is as likely."""
    ranked = sorted_half_ranks([value for value in pool if value or not ignore_zeros])[1]
    half_ranks = [0] * (len(pool) - len(ranked)) + ranked
    # ways[k, s] counts the sets of k samples whose half-ranks add up to s.
    ways = np.zeros((window + 1, sum(half_ranks[-window:]) + 1))
    ways[0, 0] = 1
    for half_rank in half_ranks:
        ways[1:, half_rank:] += ways[:-1, : ways.shape[1] - half_rank].copy()
    chances: NDArray[np.float64] = ways[window] / ways[window].sum()
    return chances


THEORIES = {"gaussian": gaussian_limit, "exact": exact_limit}
