"""The classical tests: whether two samples differ, and whether a series has a trend."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy import stats

from ranksum.evaluation.rates import tidy
from ranksum.methods.history import Matrix

_TREND_P = 0.01


class Difference(NamedTuple):
    """A figure is None where its test does not apply."""

    rank_sum_p: float | None = None
    ks_statistic: float | None = None
    ks_p: float | None = None
    z_score: float | None = None


def difference(failed: Matrix, good: Matrix) -> Difference:
    if min(len(failed), len(good)) < 2 or np.ptp(np.concatenate([failed, good])) == 0:
        return Difference()
    with warnings.catch_warnings(action="ignore"):
        ranks = stats.mannwhitneyu(failed, good, method="asymptotic")
        spread = stats.ks_2samp(failed, good, method="asymp")
        error = np.sqrt(failed.var(ddof=1) / len(failed) + good.var(ddof=1) / len(good))
        z_score = (failed.mean() - good.mean()) / error
    return Difference(
        rank_sum_p=_if_finite(float(ranks.pvalue)),
        ks_statistic=_if_finite(spread.statistic),
        ks_p=_if_finite(spread.pvalue),
        z_score=_if_finite(z_score),
    )


def has_trend(series: Matrix) -> bool:
    """The reverse-arrangements test. With its variance corrected for ties, it is Kendall's."""
    if len(series) < 5 or np.ptp(series) == 0:
        return False
    result = stats.kendalltau(np.arange(len(series)), series, method="asymptotic")
    return bool(result.pvalue < _TREND_P)


def _if_finite(value: float) -> float | None:
    return tidy(float(value)) if np.isfinite(value) else None
