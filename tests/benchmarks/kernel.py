"""`ranksum.scan` beside its peers, on one thread: python -m tests.benchmarks.kernel"""

import logging

import numba
import numpy as np
from numba_mwu import mannwhitneyu_rows
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import rankdata

import ranksum
from ranksum.core.ranks import scan_channel
from ranksum.evaluation.scoring import samples_of
from tests.benchmarks.measure import fleet_2018, show, timed

SAMPLES, WINDOW, REFERENCE = 20_000_000, 5, 50
SORTED_SAMPLES = 200_000  # for the peers that sort every window, and would take minutes


def workloads():
    rng = np.random.default_rng(0)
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
    ring, oldest, total = np.zeros(WINDOW, np.int32), 0, 0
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
    """Each window, and how many zeros it has. They rank below every reference."""
    rows = sliding_window_view(np.concatenate([np.zeros(WINDOW - 1), values]), WINDOW)
    return rows, (rows == 0).sum(axis=1)


def without_zeros(rank_sums, zeros):
    return np.rint(2 * rank_sums - zeros * (zeros + 1) - 2 * zeros * (WINDOW - zeros))


def by_rankdata(values, reference):
    rows, zeros = windows(values)
    pools = np.hstack([rows, np.broadcast_to(reference, (len(rows), REFERENCE))])
    return without_zeros(rankdata(pools, axis=1)[:, :WINDOW].sum(axis=1), zeros)


def by_numba_mwu(values, reference):
    rows, zeros = windows(values)
    u = mannwhitneyu_rows(rows, reference).statistic
    return without_zeros(u + WINDOW * (WINDOW + 1) / 2, zeros)


def portably(values, reference):
    channel = ranksum.Channel("x", reference.tolist(), transform="level")
    return scan_channel(channel, values, portable=True)


TURNS = 24
# Each with its number of samples, and how many turns apart it runs.
PEERS = {
    "`ranksum.scan`": (ranksum.scan, SAMPLES, 1),
    "its portable path": (portably, SAMPLES, 2),
    "a plain copy": (lambda values, reference: values.copy(), SAMPLES, 1),
    "a Numba loop": (by_numba, SAMPLES, 6),
    "NumPy `searchsorted`": (by_searchsorted, SAMPLES, 6),
    "numba-mwu": (by_numba_mwu, SORTED_SAMPLES, 6),
    "SciPy `rankdata`": (by_rankdata, SORTED_SAMPLES, 6),
}


def main():
    logging.disable(logging.WARNING)
    numba.set_num_threads(1)
    columns = {}
    for title, values, reference in workloads():
        expected, best = ranksum.scan(values, reference), dict.fromkeys(PEERS, np.inf)
        # In turns, so that a busy spell of the machine falls on all alike.
        for turn in range(TURNS):
            for name, (peer, size, every) in PEERS.items():
                if turn % every == 0:
                    seconds, result = timed(peer, values[:size], reference)
                    truth = values if name == "a plain copy" else expected[:size]
                    assert np.array_equal(result, truth), f"{name} differs on {title}"
                    best[name] = min(best[name], 1e9 * seconds / size)
        times = list(best.values())
        columns[title] = [
            f"{t:,.{2 * (t < 10)}f} ({t / times[0]:,.{2 * (t < 10 * times[0])}f})" for t in times
        ]
    show(["ns a sample (times `scan`)", *columns], zip(PEERS, *columns.values(), strict=True))


if __name__ == "__main__":
    main()
