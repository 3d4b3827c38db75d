from dataclasses import replace

import numpy as np
import pytest

from firmware_sim.fleet.preset import load_preset, save_preset
from firmware_sim.fleet.simulation import Simulation
from ranksum import InputError
from ranksum.evaluation.scoring import samples_of
from tests.firmware.kit import SAMPLES
from tests.fleets import contents

SAMPLE = SAMPLES / "preset-v1.toml"


def grown(fleet):
    counters = [name for name in fleet.attributes if name.endswith("_raw")]
    return np.any([fleet.peaks(samples_of(fleet, n, "increment")) > 0 for n in counters], axis=0)


@pytest.mark.parametrize(
    ("name", "drives", "failed", "silent"), [("hughes-a", 1936, 9, 2), ("hughes-b", 1808, 27, 18)]
)
def test_the_papers_counts(name, drives, failed, silent):
    fleet = Simulation(load_preset(name)).fleet()
    assert (fleet.drive_count, fleet.failed.sum()) == (drives, failed)
    assert (fleet.failed & ~grown(fleet)).sum() == silent


def test_each_key_of_version_1_has_its_effect(tmp_path):
    preset = load_preset(str(SAMPLE))
    fleet = Simulation(preset, drives=2000).fleet()
    pending = fleet.values("197")
    assert (fleet.failed.sum(), fleet.interval, fleet.lengths.max()) == (300, 43200, 40)
    assert np.array_equal(pending, fleet.values("198")) and not (pending % 8).any()
    assert np.array_equal(fleet.values("197_normalized"), np.maximum(100 - pending // 16, 1))
    assert (pending[fleet.starts[1:] - 1][fleet.failed] >= 800).all()
    assert 0.005 < 1 - len(pending) * 43200 / fleet.observed.sum() < 0.015
    assert 0.12 < np.mean(fleet.observed[~fleet.failed] < 20 * 86400) < 0.18  # removed or returned
    assert set(fleet.values("194")) == {29, 30, 31}
    save_preset(preset, str(tmp_path / "again.toml"))
    assert contents(
        Simulation(load_preset(str(tmp_path / "again.toml")), 2000).fleet()
    ) == contents(fleet)


def test_failures_grow_with_the_days():
    preset = load_preset("datacenter")
    assert [Simulation(preset, days=days).failed.sum() for days in (273, 546)] == [
        237,
        pytest.approx(466, abs=3),
    ]


def test_a_drive_with_more_readings_than_a_block_is_refused():
    by_the_minute = replace(load_preset("datacenter"), interval_seconds=60)
    with pytest.raises(InputError, match="1,440,000 readings for each drive"):
        Simulation(by_the_minute, days=1000)
