from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from firmware_sim.fleet import heads
from firmware_sim.fleet.preset import load_preset, save_preset
from firmware_sim.fleet.simulation import Simulation
from ranksum import read_fleet
from ranksum.evaluation.scoring import samples_of
from tests.fleets import contents

SAMPLE = Path(__file__).parents[1] / "samples" / "preset-v1.toml"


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


@pytest.mark.parametrize("name", ["f.csv", "f.csv.gz", "f.parquet"])
def test_a_seed_fixes_the_bytes_and_the_file_holds_the_fleet(command, tmp_path, name):
    def written(seed):
        command("simulate", "--drives", 300, "--days", 30, "--seed", seed, "-o", tmp_path / name)
        return (tmp_path / name).read_bytes()

    assert written(2) != written(1) == written(1)
    fleet = read_fleet(tmp_path / name)
    assert contents(fleet) == contents(Simulation(load_preset("datacenter"), 300, 30, 1).fleet())
    assert fleet.simulated
    assert {"smart_5_raw", "smart_5_normalized", "smart_5_threshold"} <= set(fleet.attributes)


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


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("days = 20", "days = ", "line 4"),
        ("days = 20", "days = nan", "not a finite number"),
        ("version = 1", "version = 2", "Upgrade"),
        ("quiet", "quite", "at modes[2]: Additional properties"),
        ("[2, 4, 8]", "[2, 4]", "at modes[2].bursts: give one value, or 3"),
        ("[2, 4, 8]", "[4, 2, 8]", "never fall"),
        ("+ retries", "+ other", '"other" is not one of the counters'),
        (", retries = [1, 2, 9]", "", "needs an entry for retries"),
        ('copy_of = "smart_197_raw"', 'copy_of = "smart_9_raw"', "copy_of"),
        ("[0, 50, 100]", "[0, 50, 99]", "rise from 0 to 100"),
        ("retries = { kind", "model = {}\nretries = { kind", "attributes.model: "),
    ],
)
def test_a_bad_preset_is_named(command, tmp_path, old, new, message):
    (tmp_path / "p.toml").write_text(SAMPLE.read_text().replace(old, new))
    assert message in command.error(
        "simulate", "--preset", tmp_path / "p.toml", "-o", tmp_path / "f.csv"
    )


def test_bad_requests(command, tmp_path):
    assert "-o fleet.parquet" in command.error("simulate")
    assert "must end in" in command.error("simulate", "-o", tmp_path / "f.txt")
    assert "hughes-a" in command.error("simulate", "--preset", "hughes", "-o", tmp_path / "f.csv")


def test_the_default_preset_is_the_fit_to_2018_and_is_faithful(command, fleet_2018, tmp_path):
    report = command.json("simulate", "--like", fleet_2018, "--save-preset", tmp_path / "p.toml")
    assert load_preset(str(tmp_path / "p.toml")) == load_preset("datacenter")
    real, simulated = report["fidelity"]["real"], report["fidelity"]["simulated"]
    assert len(real["detection"]) == 4
    for ours, theirs in zip(real["detection"], simulated["detection"], strict=True):
        assert ours["detection_percent"] == pytest.approx(theirs["detection_percent"], abs=6)
    assert 0.1 <= report["fidelity"]["transfer"][0]["far_percent"] <= 0.4


@pytest.mark.parametrize("name", ["cmrr-2005.csv.gz", "backblaze-2024-failed-only.csv.gz"])
def test_other_fleets_can_be_fitted(command, real_data, tmp_path, name):
    command("simulate", "--like", real_data / name, "--save-preset", tmp_path / "p.toml")
    made = command.json("simulate", "--preset", tmp_path / "p.toml", "-o", tmp_path / "f.parquet")
    assert made["failed_drives"] == read_fleet(real_data / name).failed.sum()


def test_what_the_drive_and_the_host_keep():
    setting = load_preset(str(SAMPLE)).heads
    events = heads.head_events(setting, 2000, 20, 0)
    drive, host = heads.drive_log(events, setting, 2000, 20, 0), heads.host_log(events, setting, 0)
    assert [log["step"].min() for log in (events, drive, host)] == [1, 4, 9]
    assert drive.group_by("serial_number", "dump").len()["len"].max() == 3
    assert host["command"].is_unique().all() and host.height < drive.height
    assert host.filter(kind="hard").height == events["hard"].sum()
    worst = events.group_by("command").agg(pl.col("step").max())
    assert host.join(worst, on=["command", "step"]).height == host.height
    assert 1 - events["command"].n_unique() / events.height == pytest.approx(0.3, abs=0.02)
    roomy = heads.drive_log(events, replace(setting, ring_entries=10**6, dumps=1), 2000, 20, 0)
    assert roomy.height == (events["step"] >= 4).sum()
