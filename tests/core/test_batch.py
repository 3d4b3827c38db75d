from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from ranksum import Channel
from ranksum.core import batch


def test_threads_share_out_a_fleet_without_changing_it(monkeypatch):
    rng = np.random.default_rng(0)
    starts = np.cumsum([0, 900, *rng.integers(1, 40, 50)])
    readings = [rng.choice([-1, 0, 0, 0, 0, 3, 9], starts[-1]) for _ in range(2)]
    channels = [Channel("a", [2, 4], weight=3), Channel("b", [3], transform="level", window=2)]
    alone = batch.fleet_statistic(channels, readings, starts)
    samples = batch.fleet_samples("increment", readings[0], starts)
    monkeypatch.setattr(batch, "_READINGS_PER_THREAD", 10)
    monkeypatch.setattr(batch, "cpu_count", lambda: 7)
    pool_sizes = []

    def counted_pool(threads):
        pool_sizes.append(threads)
        return ThreadPoolExecutor(threads)

    monkeypatch.setattr(batch, "ThreadPoolExecutor", counted_pool)
    assert (batch.fleet_statistic(channels, readings, starts) == alone).all()
    assert (batch.fleet_samples("increment", readings[0], starts) == samples).all()
    peaks = batch.fleet_peaks(channels, readings, starts)
    assert (peaks == np.maximum.reduceat(alone, starts[:-1])).all()
    assert pool_sizes == [7, 7, 7]


@pytest.mark.parametrize("starts", [[], [1, 3], [0, 2], [0, 4], [0, 5, 3]])
def test_starts_that_do_not_fit_the_readings_never_reach_the_c(starts):
    with pytest.raises(ValueError, match="starts must rise"):
        batch.fleet_peaks([Channel("a", [1])], [np.zeros(3, int)], np.array(starts, int))


def test_a_channel_without_readings_never_reaches_the_c():
    with pytest.raises(ValueError, match="for each channel"):
        batch.fleet_statistic([Channel("a", [1])] * 2, [np.zeros(3, int)], np.array([0, 3]))
