"""`evaluate --drives` and `--report`."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from ranksum import Channel, Profile
from ranksum.profiles.folder import ProfileSet, save_profiles
from ranksum.shards import cutting, sharding
from tests.fleets import bursty_fleet, write_csv

CHANNELS = [Channel(f"smart_{number}_raw", [5, 20, 60]) for number in (5, 197)]
FORMULA = "=<b>1"


@pytest.fixture
def words(tmp_path):
    """Model A is judged by an ORed profile, and B by a sum."""
    fleet = bursty_fleet(200, failed=30)
    serials = np.array([FORMULA, *fleet.serials[1:]], object)
    mixed = replace(fleet, serials=serials, models=np.array(["A", "B"] * 100, object))
    ored = Profile(
        [replace(channel, limit=30) for channel in CHANNELS],
        calibration={"data": {"models": {"A": 100}}},
    )
    save_profiles(ProfileSet(Profile(CHANNELS, limit=40), {"A": ored}), tmp_path / "profiles")
    return "evaluate", tmp_path / "profiles", write_csv(mixed, tmp_path / "fleet.csv")


def test_the_table_agrees_with_each_models_totals(command, words, tmp_path):
    totals = command.json(*words, "--drives", tmp_path / "drives.csv")
    table = pl.read_csv(tmp_path / "drives.csv")
    assert table["serial"][0] == f"'{FORMULA}"
    assert len(totals["by_model"]) == 2
    for figures in totals["by_model"]:
        outcomes = table.filter(model=figures["model"])["outcome"]
        assert (outcomes == "detected").sum() == figures["detected"] > 0
        assert (outcomes == "false_alarm").sum() == figures["false_alarms"]
    summed = table.filter(model="B")
    assert (summed["peak"] > 40).to_list() == summed["first_warning"].is_not_null().to_list()


def test_shards_give_the_same_files(command, words, tmp_path, monkeypatch):
    outputs = [tmp_path / "drives.parquet", tmp_path / "page.html"]
    flags = ("--drives", outputs[0], "--report", outputs[1])
    command(*words, *flags)
    table = pl.read_parquet(outputs[0])
    page = outputs[1].read_text()
    monkeypatch.setattr(sharding, "MEMORY_CELLS", 1)
    monkeypatch.setattr(sharding, "RELOAD_CELLS", 0)
    monkeypatch.setattr(cutting, "SHARD_CELLS", 4000)
    command(*words, *flags)
    assert pl.read_parquet(outputs[0]).equals(table)
    assert outputs[1].read_text() == page
    assert table["serial"][0] == FORMULA
    for heading in ("False alarms", "Missed", "Detected", "Quiet"):
        assert f"<h2>{heading}</h2>" in page


def test_chosen_drives_are_plotted_against_their_own_limits(command, words, tmp_path):
    command(*words, "--report", tmp_path / "page.html", "--plot", FORMULA, "--plot", "D00001")
    page = (tmp_path / "page.html").read_text()
    assert page.count("<article") == 2
    assert (page.count("limit 30<"), page.count("limit 40<")) == (2, 1)
    assert page.count("Pending (197)</span>") == 2
    assert "=&lt;b&gt;1" in page and FORMULA not in page


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--drives drives.txt", "must end in .parquet, .csv"),
        ("--drives fleet.csv", "fleet.csv"),
        ("--plot D00001", "Name that with --report"),
        ("--drives d.csv --report p.html --plot D00001x", "Did you mean D00001?"),
    ],
)
def test_a_bad_request_writes_nothing(command, words, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    assert message in command.error(*words, *flags.split())
    assert {path.name for path in tmp_path.iterdir()} == {"fleet.csv", "profiles"}
