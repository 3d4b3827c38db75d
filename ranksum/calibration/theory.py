"""Compute limits from the statistic's null distribution, instead of from good drives' scores.

The Gaussian and the exact limit both treat samples as independent draws and channels as independent
of each other, and bound the chance that one window is over the limit. Real errors come in bursts,
which is why limits are set on data by default.
"""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.core.detector import Channel
from ranksum.core.ranks import sorted_half_ranks

Chances = NDArray[np.float64]  # the probability of each whole number from 0 up


class Null(NamedTuple):
    """A channel under the null hypothesis: its samples are drawn like its reference."""

    channel: Channel
    ranked_share: float = 1  # the chance that a sample is ranked, and not dropped as a zero

    def count_chances(self) -> Chances:
        """Return the probability of each number of ranked samples in the window."""
        window = self.channel.window
        share = self.ranked_share
        return np.array(
            [
                math.comb(window, count) * share**count * (1 - share) ** (window - count)
                for count in range(window + 1)
            ]
        )


def gaussian_limit(nulls: Sequence[Null], chance: float) -> int:
    """Return the limit that is exceeded with probability `chance`, by a normal approximation.

    This follows the paper's appendix A.1 and A.4, averaged over the number m of ranked samples.
    """
    mean = 0.0
    variance = 0.0
    for null in nulls:
        chances = null.count_chances()
        m = np.arange(len(chances))
        n = len(null.channel.ranked_reference)
        means = m * (m + n + 1) / 2
        variances = m * n * (m + n + 1) / 12
        own_mean = float((chances * means).sum())
        own_variance = float((chances * (variances + (means - own_mean) ** 2)).sum())
        mean += null.channel.weight * own_mean
        variance += null.channel.weight**2 * own_variance
    return max(0, math.floor(2 * (mean - NormalDist().inv_cdf(chance) * math.sqrt(variance))))


def exact_limit(nulls: Sequence[Null], chance: float) -> int:
    """Return the lowest limit that the channels' sum exceeds with probability `chance` or less."""
    total = np.ones(1)
    for null in nulls:
        chances = _half_rank_chances(null)
        weight = null.channel.weight
        combined = np.zeros(len(total) + (len(chances) - 1) * weight)
        for half_ranks in np.flatnonzero(chances):
            shift = half_ranks * weight
            combined[shift : shift + len(total)] += chances[half_ranks] * total
        total = combined
    above = np.append(np.cumsum(total[::-1])[::-1][1:], 0)
    return int(np.argmax(above <= chance * (1 + 1e-9)))


def permutation_distribution(pool: Sequence[int], count: int) -> Chances:
    """Return the distribution of the half-rank sum of `count` samples drawn from the pool."""
    half_ranks = sorted_half_ranks(pool)[1]
    # ways[k, s] counts the sets of k samples whose half-ranks add up to s.
    ways = np.zeros((count + 1, sum(half_ranks[len(pool) - count :]) + 1))
    ways[0, 0] = 1
    for half_rank in half_ranks:
        if half_rank < ways.shape[1]:
            ways[1:, half_rank:] += ways[:-1, : ways.shape[1] - half_rank].copy()
    chances: Chances = ways[count] / ways[count].sum()
    return chances


def _half_rank_chances(null: Null) -> Chances:
    """Return a channel's null distribution, pooling its reference with typical samples of it."""
    reference = null.channel.ranked_reference
    count_chances = null.count_chances()
    total = np.zeros(1)
    # Counts that are rarer than this could move no limit, and each costs a table of its own.
    for count in np.flatnonzero(count_chances > 1e-18).tolist():
        places = [(2 * i + 1) * len(reference) // (2 * count) for i in range(count)]
        typical = [reference[place] if reference else 1 for place in places]
        chances = permutation_distribution(reference + typical, count)
        total = np.pad(total, (0, max(0, len(chances) - len(total))))
        total[: len(chances)] += count_chances[count] * chances
    return total


THEORIES = {"gaussian": gaussian_limit, "exact": exact_limit}
