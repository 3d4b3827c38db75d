from dataclasses import fields

import pytest

import ranksum
from ranksum.calibration.calibrate import rarity_baseline
from ranksum.calibration.fitting import Fit
from ranksum.calibration.method_table import CALIBRATION_METHODS, CalibrationMethod
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.target import Target
from tests.fleets import bursty_fleet

FLEET = bursty_fleet(400, failed=40)
ANY_GROWTH = ranksum.Profile([ranksum.Channel("smart_5_raw", [1])], limit=0)


def fit_any_growth(training):
    return Fit(training.recipe, [ANY_GROWTH])


@pytest.mark.parametrize("name", CALIBRATION_METHODS)
@pytest.mark.slow
def test_every_method_runs_in_calibrate_and_in_compare_alike(name):
    record = ranksum.calibrate(FLEET, 2, method=name, folds=2).calibration
    [row] = ranksum.compare(FLEET, 2, methods=name, folds=2).methods
    assert record["method"] == row["name"] == name
    assert row["detected"] == record["cross_validated"]["detected"] > 0


@pytest.mark.parametrize("method", CALIBRATION_METHODS.values(), ids=CALIBRATION_METHODS)
def test_options_are_fields_of_a_recipe(method):
    assert {*method.refused_options, *method.extra_options} <= {f.name for f in fields(Recipe)}


def test_a_new_row_runs_its_own_function(monkeypatch, tmp_path):
    row = CalibrationMethod(f"{__name__}:fit_any_growth", "")
    monkeypatch.setitem(CALIBRATION_METHODS, "new", row)
    ranksum.calibrate(FLEET, 2, method="new").save(tmp_path / "new.json")
    profile = ranksum.Profile.load(tmp_path / "new.json")
    assert profile.channels == ANY_GROWTH.channels
    assert profile.calibration["method"] == "new"


def test_a_row_without_its_function_runs_no_other_method(monkeypatch):
    monkeypatch.setitem(CALIBRATION_METHODS, "new", CalibrationMethod(f"{__name__}:absent", ""))
    with pytest.raises(AttributeError, match="absent"):
        ranksum.calibrate(FLEET, 2, method="new")


def test_the_rarity_baseline_measures_no_exposure(monkeypatch):
    recipe = Recipe(Target(2))
    profile = ranksum.calibrate(FLEET, 2)
    rarity = ranksum.calibrate(FLEET, 2, method="rarity")
    monkeypatch.delattr("ranksum.calibration.fitting.exposure_of")
    assert rarity_baseline(profile, recipe, FLEET) == rarity.calibration["cross_validated"]
