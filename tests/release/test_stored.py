"""What a release stored opens whole, and means what it meant.

The fleets, the saved state, the small preset and the few vectors among the samples are opened by
the tests of their own formats.
"""

import hashlib
import json
import tomllib
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import ranksum
from tests.release.conftest import records_with
from tests.release.inputs import HISTORY, readings_of

pytestmark = pytest.mark.slow

SAMPLES = Path(__file__).parents[1] / "samples"
PROFILES = sorted(SAMPLES.glob("profile-*.json"))


def leaves(value, path=""):
    if isinstance(value, dict):
        parts = value.items()
    elif isinstance(value, list):
        parts = [("length", len(value)), *enumerate(value)]
    else:
        return {path: value}
    found = {}
    for key, part in parts:
        found |= leaves(part, f"{path}/{key}")
    return found


def assert_holds(document, released):
    """Every value of the released document, at the same place. There may be more keys."""
    found = leaves(document)
    for path, expected in leaves(released).items():
        if isinstance(expected, float):  # an interval's last digits depend on SciPy's version
            expected = pytest.approx(expected, rel=1e-9)
        assert found.get(path, "gone") == expected, path


def test_no_sample_is_lost_or_rewritten(release):
    digests = json.loads((release / "samples.json").read_text())
    found = {name: hashlib.sha256((SAMPLES / name).read_bytes()).hexdigest() for name in digests}
    assert found == digests


@pytest.mark.parametrize("sample", PROFILES, ids=lambda sample: sample.stem)
def test_a_profile_opens_whole_and_is_not_taken_for_edited(sample, command, tmp_path):
    ranksum.Profile.load(sample).save(tmp_path / "again.json")
    stored = json.loads(sample.read_text())
    del stored["version"]  # it may be saved in a later one
    assert_holds(json.loads((tmp_path / "again.json").read_text()), stored)
    command("export", sample, "-o", tmp_path / "port")
    assert "EDITED" not in (tmp_path / "port" / "ranksum_config.h").read_text()


def test_a_profile_scores_readings_as_its_firmware_did(release):
    ports = sorted(path.parent for path in release.glob("ports/*/replayed.txt"))
    assert ports
    for port in ports:
        monitor = ranksum.Monitor(ranksum.Profile.load(SAMPLES / f"{port.name}.json"))
        rows = (port / "replayed.txt").read_text().splitlines()[1:]
        for reading, row in zip(readings_of(port), rows, strict=True):
            monitor.update(reading)
            _, statistic, warning = map(int, row.split())
            assert (monitor.statistic, monitor.warning) == (statistic, warning), port.name


@records_with("ports/profile-v1/slot-0.bin")
def test_a_monitor_resumes_from_the_slots_that_it_left(record):
    for port in sorted(record.glob("ports/*/")):
        profile = ranksum.Profile.load(SAMPLES / f"{port.name}.json")
        first = (port / "slot-0.bin").read_bytes()
        second = (port / "slot-1.bin").read_bytes()
        last_row = (port / "replayed.txt").read_text().splitlines()[-1]
        _, statistic, warning = map(int, last_row.split())
        monitor = ranksum.Monitor(profile)
        assert monitor.resume(first, second)
        assert (monitor.statistic, monitor.warning) == (statistic, warning), port.name
        assert monitor.save_changes() is None
        for slots in ((first, None), (None, second)):
            alone = ranksum.Monitor(profile)
            assert alone.resume(*slots)
            assert alone.warning == warning


@records_with("history.csv")
def test_a_collected_history_opens_whole(record, command, tmp_path):
    command("convert", HISTORY, "-o", tmp_path / "history.csv")
    released = pl.read_csv(record / "history.csv")
    assert_frame_equal(pl.read_csv(tmp_path / "history.csv").select(released.columns), released)


@records_with("collected")
def test_a_history_keeps_its_sound_drive_and_the_device_that_would_not_open(record, command):
    result = command.json("check", record / "collected", "--until", "2027-01-02", status=3)
    assert [(drive["serial"], drive["status"]) for drive in result["drives"]] == [("NEW", "ok")]
    (problem,) = result["problems"]
    assert "/dev/sdb could not be read" in problem


def test_a_saved_evaluation_is_read():
    sample = SAMPLES / "evaluation-v1.json"
    stored = json.loads(sample.read_text())
    result = ranksum.study_reliability(evaluation=sample)
    assert result["detection_percent"] == stored["day_ahead_percent"]
    assert result["far_per_year_percent"] == stored["far_per_year_percent"]
    assert result["lead_hours"] == pytest.approx(226.775)  # as release 0.1.0 read it


def test_a_fitted_preset_opens_whole(command, tmp_path):
    sample = SAMPLES / "preset-fitted-v1.toml"
    command("simulate", "--preset", sample, "--save-preset", tmp_path / "again.toml")
    stored = tomllib.loads(sample.read_text())
    del stored["version"]
    assert_holds(tomllib.loads((tmp_path / "again.toml").read_text()), stored)


def test_a_simulated_error_log_is_read():
    result = ranksum.study_soft_errors(SAMPLES / "errors-v1.csv")
    # As release 0.1.0 read it. The file has 67 + 25 rows.
    assert_holds(result, {"events": 67, "repeated_events": 25, "drives": 20, "simulated": True})


def test_the_2018_fleet_gives_the_same_detector_and_rates(release, command, fleet_2018, tmp_path):
    command("calibrate", fleet_2018, "--far", "0.2", "-o", tmp_path / "profile.json")
    today = json.loads((tmp_path / "profile.json").read_text())
    released = json.loads((release / "profile-2018.json").read_text())
    assert_holds(today, {key: released[key] for key in ("channels", "limit", "interval_seconds")})
    for key in ("data", "in_sample", "cross_validated"):
        assert_holds(today["calibration"][key], released["calibration"][key])
