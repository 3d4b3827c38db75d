import os
import pty
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.fleets import bursty_fleet, fleet_of, write_csv


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_csv(
        bursty_fleet(1030, days=14, failed=30), tmp_path_factory.mktemp("data") / "fleet.csv"
    )


@pytest.mark.parametrize("method", ["multivariate", "rarity", "weighted"])
def test_the_summary_fits_a_screen_and_gives_one_piece_of_advice(command, data, method):
    printed = command("calibrate", data, "--far", 1, "--method", method)
    *summary, advice = printed.stdout.splitlines()
    assert max(map(len, summary)) <= 80 and len(summary) <= 24
    for phrase in ("1,000 good and 30 failed", "warns at", "per drive-year", "Good drives swapped"):
        assert phrase in printed.stdout
    assert advice.startswith("Next") and "--method" not in printed.stderr


def test_details_has_the_rest(command, data):
    *lines, _ = command("calibrate", data, "--far", 1, "--details").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    for phrase in ("half-ranks", "window 5", "Precision", "Days in advance", "It records no risks"):
        assert phrase in "\n".join(lines)


def test_the_same_drives_give_the_same_bytes_in_any_order(command, data, tmp_path):
    header, *rows = data.read_text().splitlines(keepends=True)
    (tmp_path / "shuffled.csv").write_text(
        header + "".join(np.random.default_rng(0).permutation(rows))
    )
    for source, name in ((data, "a.json"), (tmp_path / "shuffled.csv", "b.json")):
        command("calibrate", source, "--far", 1, "--reference", "paper", "-o", tmp_path / name)
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_without_data_it_says_that_the_fleet_is_simulated(command):
    result = command("calibrate", "--far", 0.2, "--folds", 2)
    assert "SIMULATED" in result.stdout
    assert "simulated fleet" in result.stderr


def test_several_models_get_a_notice_and_their_names_stay_text(command, tmp_path):
    fleet, odd = bursty_fleet(400), "[red]\x1b[2J:smile:"
    data = write_csv(replace(fleet, models=np.array(["A", odd] * 200, object)), tmp_path / "f.csv")
    assert "Pick one with --model" in command("calibrate", data, "--far", 1).stderr
    assert command.json("calibrate", data, "--far", 1, "--model", "a")["good_drives"] == 200
    for result in (
        command("inspect", data, color=True),
        command("calibrate", data, "--far", 1, color=True),
    ):
        assert r"[red]\x1b[2J:smile:" in result.output
        assert "\x1b" not in result.output


def test_errors_are_one_line_and_leave_the_old_profile(command, data, tmp_path):
    (tmp_path / "p.json").write_text("old")
    error = command.error("calibrate", data, "--attribute", "nope", "-o", tmp_path / "p.json")
    assert error.startswith('Error: the data has no attribute "nope". It has smart_5_raw, ')
    assert error.count("\n") == 1
    assert (tmp_path / "p.json").read_text() == "old"
    assert "there is no folder" in command.error(
        "calibrate", data, "-o", tmp_path / "no" / "p.json"
    )
    assert "is also an input" in command.error("calibrate", data, "-o", data)
    assert "not a ranksum-profile" in command.error("evaluate", data, data)
    assert "--model is for reading DATA" in command.error("calibrate", "--model", "X")


@pytest.mark.slow
def test_progress_shows_on_a_terminal_only(data):
    words = [sys.executable, "-m", "ranksum", "calibrate", data, "--far", "1"]
    piped = subprocess.run(words, capture_output=True, check=True).stderr
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(words, stderr=theirs, stdout=subprocess.DEVNULL, env=environment):
        os.close(theirs)
        shown = b""
        try:
            while piece := os.read(ours, 4096):
                shown += piece
        except OSError:  # how Linux ends a terminal
            pass
    os.close(ours)
    for label in (b"Reading", b"Cross-validating"):
        assert label in shown
        assert label not in piped


# The ranges allow 3 points either way of an independent prototype's 28% and 17%.
@pytest.mark.parametrize(("reference", "least", "most"), [("tail", 25, 31), ("paper", 14, 20)])
def test_the_2018_fleet(command, fleet_2018, reference, least, most):
    result = command.json("calibrate", fleet_2018, "--far", 0.2, "--reference", reference)
    assert (result["good_drives"], result["failed_drives"]) == (15_698, 237)
    assert 0.15 < result["far_percent"] <= 0.2
    assert least <= result["detection_percent"] <= most
    assert "smart_198_raw" not in [channel["attribute"] for channel in result["channels"]]


@pytest.mark.parametrize(
    ("name", "far"), [("backblaze-2013-all-models", 0.2), ("cmrr-2005.csv.gz", 0.6)]
)
def test_the_other_public_sets_calibrate(command, real_data, name, far):
    result = command.json("calibrate", real_data / name, "--far", far)
    assert 0 < result["far_percent"] <= far
    assert result["detection_percent"] > 10


def test_rarity_is_shown_beside_and_offered_when_it_detects_more(command, tmp_path, monkeypatch):
    counts = np.zeros((600, 3), int)
    counts[:20] = 900  # a standing count, which growth never shows
    counts[20:60, 2] = np.arange(40)
    monkeypatch.chdir(tmp_path)
    write_csv(fleet_of(failed=range(20), smart_5_raw=counts), tmp_path / "f.csv")
    words = ("calibrate", "f.csv", "--far", 1, "--method=ored", "--reference", "tail")
    rarity = command.json(*words)["rarity"]
    assert rarity["detection_percent"] == 100
    *table, step = command(*words).stdout.splitlines()
    assert "--method rarity detects 100.0%" in " ".join(table)
    assert step == "Next        ranksum calibrate f.csv --far 1 --method rarity -o profile.json"
    assert command.json(*step.split()[2:])["cross_validated"] == rarity
    assert "ranksum evaluate profile.json" in command(*step.split()[2:]).stdout
