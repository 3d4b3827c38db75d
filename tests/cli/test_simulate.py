import re

import polars as pl
import pytest

from firmware_sim.fleet.preset import load_preset
from firmware_sim.fleet.simulation import Simulation
from ranksum import read_fleet
from tests.firmware.kit import SAMPLES
from tests.fleets import bursty_fleet, contents, write_csv

SAMPLE = SAMPLES / "preset-v1.toml"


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
        ("retries = { kind", "smart_5_worst = {}\nretries = { kind", "name it as smart_5_raw"),
        ("retries = { kind", "5 = {}\nretries = { kind", "name it as smart_5_raw"),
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
    saving = ["simulate", "--save-preset", tmp_path / "p.toml"]
    assert "shape the file" in command.error(*saving, "--drives", 5)
    assert "leave out --preset" in command.error(*saving, "--like", SAMPLE, "--preset", "hughes-a")
    assert "is for --like" in command.error(*saving, "--attribute", 5)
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


def test_the_fit_is_shown_beside_the_fleet(command, tmp_path):
    path = write_csv(bursty_fleet(130, failed=20), tmp_path / "f.csv")
    output = command("simulate", "--like", path).stdout
    assert re.search(r"^Drives +130 +1,040$", output, re.MULTILINE)
    # 110 good drives allow a false alarm at 1%, and none at 0.2%.
    assert re.findall(r"Detection by (.*?%)", output) == ["rank sum at 1%", "thresholds at 1%"]
    assert "FAR of a simulated 1% profile" in output


def test_a_small_fleet_is_fitted_but_detection_is_not_measured(command, tmp_path):
    path = write_csv(bursty_fleet(40, failed=5), tmp_path / "f.csv")
    output = command("simulate", "--like", path).stdout
    assert "too few drives to measure detection" in output
    assert "Detection by" not in output


@pytest.mark.parametrize("kept_by", ["drive", "host"])
def test_a_log_of_errors_is_counted_and_leads_to_its_study(command, tmp_path, kept_by):
    words = ["simulate", "--errors", kept_by, "--drives", 2000, "-o", tmp_path / "e.csv"]
    report = command.json(*words)
    log = pl.read_csv(tmp_path / "e.csv")
    assert 0 < log.height == report["logged_rows"] < report["errors"]
    assert ("dump" in log.columns) == (kept_by == "drive")
    output = command(*words).stdout
    assert f"{log.height:,} rows, from {report['errors']:,} errors" in output
    assert "ranksum study soft-errors" in output


def test_a_saved_preset_is_the_one_that_was_used(command, tmp_path):
    output = command(
        "simulate", "--preset", "hughes-a", "--save-preset", tmp_path / "p.toml"
    ).stdout
    assert "Saved" in output
    assert load_preset(str(tmp_path / "p.toml")) == load_preset("hughes-a")


def test_a_preset_with_no_drives_is_refused(command, tmp_path):
    (tmp_path / "p.toml").write_text(re.sub(r"drives = \d+", "drives = 0", SAMPLE.read_text()))
    error = command.error("simulate", "--preset", tmp_path / "p.toml", "-o", tmp_path / "f.csv")
    assert "no mode has any drives" in error
