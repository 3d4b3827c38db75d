"""Time `ranksum.scan` beside its peers, on one thread: python -m tools.benchmarks.kernel"""

from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np
from numba_mwu import mannwhitneyu_rows
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import rankdata

import ranksum
from ranksum.core.ranks import scan_channel
from ranksum.evaluation.scoring import samples_of
from ranksum.notices import held_notices
from tools.benchmarks.measure import fleet_2018, show, timed

SAMPLES = 20_000_000
WINDOW = 5
REFERENCE = 50
SORTED_SAMPLES = 200_000  # for the peers that sort every window, and would take minutes


def workloads():
    rng = np.random.default_rng(0)
    with held_notices():
        fleet = ranksum.read_fleet(fleet_2018(), attributes=["5", "187", "197"])
    real = np.concatenate([samples_of(fleet, name, "increment") for name in fleet.attributes])
    kinds = {
        "Sparse, real": np.resize(real[real >= 0], SAMPLES),
        "Dense, small": rng.poisson(3, SAMPLES),
        "Wide, 32 bits": rng.integers(2**32, size=SAMPLES),
    }
    for name, values in kinds.items():
        quantiles = (np.arange(REFERENCE) + 0.5) / REFERENCE
        reference = np.quantile(values[values > 0], quantiles, method="inverted_cdf")
        yield name, values.astype(np.uint32), reference.astype(np.uint32)


def by_searchsorted(values, reference):
    ranked = values > 0
    scores = np.searchsorted(reference, values) + np.searchsorted(reference, values, "right")
    # One rolling sum carries both the count, in its high bits, and the scores.
    sums = np.cumsum((scores + (1 << 15)) * ranked)
    sums[WINDOW:] -= sums[:-WINDOW].copy()
    count = sums >> 15
    return count * (count + 1) + (sums & 0x7FFF)


@numba.njit
def _numba_loop(values, reference, half_ranks):
    ring = np.zeros(WINDOW, np.int32)
    oldest = 0
    total = 0
    for i, value in enumerate(values):
        slot = 0
        if value:
            slot = 1 << 15
            for other in reference:
                slot += (other < value) + (other <= value)
        total += slot - ring[oldest]
        ring[oldest] = slot
        oldest = 0 if oldest == WINDOW - 1 else oldest + 1
        half_ranks[i] = (total >> 15) * ((total >> 15) + 1) + (total & 0x7FFF)
    return half_ranks


def by_numba(values, reference):
    return _numba_loop(values, reference, np.empty(len(values), np.int32))


def windows(values):
    return sliding_window_view(np.concatenate([np.zeros(WINDOW - 1), values]), WINDOW)


def without_zeros(rank_sums, rows):
    """Convert rank sums that include each window's zeros to half-ranks that leave them out.

    This relies on the zeros having ranked below every reference.
    """
    zeros = (rows == 0).sum(axis=1)
    return np.rint(2 * rank_sums - zeros * (zeros + 1) - 2 * zeros * (WINDOW - zeros))


def by_rankdata(values, reference):
    rows = windows(values)
    pools = np.hstack([rows, np.broadcast_to(reference, (len(rows), REFERENCE))])
    return without_zeros(rankdata(pools, axis=1)[:, :WINDOW].sum(axis=1), rows)


def by_numba_mwu(values, reference):
    rows = windows(values)
    u = mannwhitneyu_rows(rows, reference).statistic
    return without_zeros(u + WINDOW * (WINDOW + 1) / 2, rows)


def portably(values, reference):
    channel = ranksum.Channel("x", reference.tolist(), transform="level")
    return scan_channel(channel, values, portable=True)


def by_copy(values, reference):
    return values.copy()


class Peer(NamedTuple):
    scan: Callable
    samples: int
    turns_apart: int


TURNS = 24
PEERS = {
    "`ranksum.scan`": Peer(ranksum.scan, SAMPLES, 1),
    "its portable path": Peer(portably, SAMPLES, 2),
    "a plain copy": Peer(by_copy, SAMPLES, 1),
    "a Numba loop": Peer(by_numba, SAMPLES, 6),
    "NumPy `searchsorted`": Peer(by_searchsorted, SAMPLES, 6),
    "numba-mwu": Peer(by_numba_mwu, SORTED_SAMPLES, 6),
    "SciPy `rankdata`": Peer(by_rankdata, SORTED_SAMPLES, 6),
}


def best_times(title, values, reference):
    """Return each peer's best time, in nanoseconds for each sample."""
    expected = ranksum.scan(values, reference)
    best = dict.fromkeys(PEERS, np.inf)
    # In turns, so that a busy spell of the machine falls on all alike.
    for turn in range(TURNS):
        for name, peer in PEERS.items():
            if turn % peer.turns_apart != 0:
                continue
            seconds, result = timed(peer.scan, values[: peer.samples], reference)
            truth = values if peer.scan is by_copy else expected[: peer.samples]
            assert np.array_equal(result, truth), f"{name} differs on {title}"
            best[name] = min(best[name], 1e9 * seconds / peer.samples)
    return list(best.values())


def figure(value):
    return f"{value:.2f}" if value < 10 else f"{value:,.0f}"


def main():
    numba.set_num_threads(1)
    columns = {}
    for title, values, reference in workloads():
        times = best_times(title, values, reference)
        columns[title] = [f"{figure(time)} ({figure(time / times[0])})" for time in times]
    show(["ns a sample (times `scan`)", *columns], zip(PEERS, *columns.values(), strict=True))


if __name__ == "__main__":
    main()
