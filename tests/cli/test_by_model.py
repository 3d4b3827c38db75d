"""`calibrate --by-model`, and the commands that take its folder."""

import shutil
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from ranksum import Profile
from ranksum.profiles.folder import file_names
from ranksum.smart.models import is_same_model
from tests.fleets import bursty_fleet, write_csv
from tests.programs import names_in

MODELS = {"Quiet 100": 1000, "../NOISY/200": 1000, "Rare 300": 30}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """The noisy model's counts are 50 times as large, and the quiet one lacks 187."""
    fleet = bursty_fleet(sum(MODELS.values()), failed=60)
    models = np.random.default_rng(0).permutation(np.repeat(list(MODELS), list(MODELS.values())))
    model = pl.Series(fleet.per_reading(models))
    raw = fleet.columns.select(
        (pl.all() * (1 + 49 * (model == "../NOISY/200").cast(int))).name.keep()
    )
    raw = raw.with_columns(raw["smart_187_raw"].set(model == "Quiet 100", None))
    mixed = replace(fleet, models=models.astype(object), columns=raw)
    return write_csv(mixed, tmp_path_factory.mktemp("mixed") / "fleet.csv")


@pytest.fixture(scope="module")
def folder(command, data):
    words = ("calibrate", data, "--far", 2, "--method", "rarity", "--by-model")
    command(*words, "-o", data.parent / "profiles")
    return data.parent / "profiles"


def far_by_model(result):
    return {row["model"]: row["far_percent"] for row in result["by_model"]}


def test_one_limit_loads_the_noisy_model_and_the_folder_does_not(command, data, folder, tmp_path):
    pooled = command.json("calibrate", data, "--far", 2, "--method", "rarity", "-o", tmp_path / "p")
    for result in (pooled, command.json("evaluate", tmp_path / "p", data)):
        assert far_by_model(result)["Quiet 100"] == 0
        assert far_by_model(result)["../NOISY/200"] > 3
    apart = command.json("evaluate", folder, data)
    assert 1.5 < far_by_model(apart)["Quiet 100"] <= 2
    assert 1.5 < far_by_model(apart)["../NOISY/200"] <= 2
    assert apart["detected"] > pooled["detected"] + 10
    assert sum(row["false_alarms"] for row in apart["by_model"]) == apart["false_alarms"]


def test_each_file_is_what_calibrating_that_model_alone_gives(command, data, folder, tmp_path):
    assert names_in(folder) == ["noisy-200.json", "other-models.json", "quiet-100.json"]
    words = ("calibrate", data, "--far", 2, "--method", "rarity", "--model", "Quiet 100")
    command(*words, "-o", tmp_path / "p")
    assert (tmp_path / "p").read_bytes() == (folder / "quiet-100.json").read_bytes()


def test_the_tables_have_a_row_for_each_model(command, data, folder):
    for words in (
        ("calibrate", data, "--far", 2, "--details"),
        ("calibrate", data, "--far", 2, "--by-model"),
        ("evaluate", folder, data),
    ):
        *lines, _ = command(*words).stdout.splitlines()
        assert max(map(len, lines)) <= 80
        assert all(any(line.startswith(model) for line in lines) for model in MODELS)


def test_the_rest_get_their_own_limit_only_if_there_are_enough(command, data, tmp_path):
    result = command("calibrate", data, "--far", 2, "--by-model", "--folds", 0, "-o", tmp_path)
    assert "30 drives of other models cannot set a limit alone" in result.stderr
    rows = command.json("calibrate", data, "--far", 0.1, "--by-model", "-o", tmp_path)["by_model"]
    assert {row["file"] for row in rows} == {"other-models.json"}
    result = command("calibrate", data, "--far", 0.1, "--by-model", "-o", tmp_path)
    assert "also holds noisy-200.json, quiet-100.json" in result.stderr


def test_check_judges_each_drive_by_its_models_limit(command, data, folder):
    result = command.json("check", data, "--profile", folder, status=1)
    files = {"Quiet 100": "quiet-100", "../NOISY/200": "noisy-200", "Rare 300": "other-models"}
    assert {(drive["model"], drive["limit"]) for drive in result["drives"]} == {
        (model, Profile.load(folder / f"{name}.json").limit) for model, name in files.items()
    }
    evaluated = command.json("evaluate", folder, data)
    warned = sum(drive["status"] == "warning" for drive in result["drives"])
    assert warned == evaluated["false_alarms"] + evaluated["detected"]


def test_folders_that_will_not_do(command, data, folder, tmp_path):
    assert "has no other-models.json" in command.error("evaluate", tmp_path, data)
    copy = shutil.copytree(folder, tmp_path / "copy")
    shutil.copy(copy / "quiet-100.json", copy / "again.json")
    assert "are both for Quiet 100" in command.error("evaluate", copy, data)
    assert "is a file" in command.error("calibrate", data, "--by-model", "-o", copy / "again.json")


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("ST4000DM000", "ST4000DM000_1F2168", True),
        ("Hitachi HDS722020ALA330", "HDS722020ALA330", True),
        ("ST4000DM000", "ST4000DM0004", False),
        ("WDC", "WDC WD30EFRX", False),
        ("", "ST4000DM000", False),
    ],
)
def test_spellings_of_one_model(first, second, same):
    assert is_same_model(first, second) == same


def test_no_two_models_share_a_file():
    names = file_names(["A b", "a-B", "other models", "硬盘"])
    assert list(names.values()) == ["a-b.json", "a-b-2.json", "other-models-2.json", "model.json"]
