"""Drives that were read once, or for a few days, give no figure that takes longer to show."""

import numpy as np
import pytest

import ranksum
from ranksum.durations import DAY
from tests.fleets import bursty_fleet, fleet_of, write_csv
from tests.test_docs import ROOT, examples


def snapshot(good_readings=1, failed_readings=10, interval=DAY):
    """Failed drives have the counts of good ones, so nothing but their past tells them apart."""
    counts = np.random.default_rng(0).geometric(0.02, 1040).tolist()
    failed = [[max(0, n - days) for days in range(failed_readings)][::-1] for n in counts[:40]]
    good = [[n] * good_readings for n in counts[40:]]
    return fleet_of(failed=range(40), interval=interval, smart_5_raw=failed + good)


@pytest.mark.parametrize("good_readings", [1, 2])
@pytest.mark.parametrize("method", ["single", "ored", "multivariate"])
def test_a_method_that_watches_growth_names_the_one_that_works(method, good_readings):
    with pytest.raises(ranksum.InputError, match="--method rarity"):
        ranksum.calibrate(snapshot(good_readings), 1, method=method)


@pytest.mark.parametrize("interval", [DAY, 300 * DAY])
@pytest.mark.parametrize("method", ["rarity", "weighted"])
def test_only_levels_are_watched_and_only_a_share_of_drives_is_given(method, interval):
    profile = ranksum.calibrate(snapshot(interval=interval), 1, method=method)
    assert {(each.transform, each.window) for each in profile.channels} == {("level", 1)}
    figures = profile.calibration["in_sample"]
    assert 0.5 < figures["over_limit_now_percent"] == figures["far_percent"] <= 1
    assert figures["detection_percent"] < 10
    assert figures["far_per_year_percent"] is None and figures["precision_percent"] is None
    assert profile.calibration["risk"] == []


def test_a_yearly_target_is_refused():
    with pytest.raises(ranksum.InputError, match="Leave out --per year"):
        ranksum.calibrate(snapshot(), 50, method="rarity", per="year")


def test_a_profile_of_growth_is_not_praised_for_having_no_false_alarms(caplog):
    history = bursty_fleet(1000)
    with pytest.raises(ranksum.InputError, match="FAR cannot be measured"):
        ranksum.evaluate(ranksum.calibrate(history, 1, attributes=["5"]), snapshot())
    ranksum.evaluate(ranksum.calibrate(history, 1, attributes=["5"], method="rarity"), snapshot())
    assert "false alarms are understated" in caplog.text


def test_no_method_in_a_comparison_learns_that_failed_drives_have_a_past(command, tmp_path):
    data = write_csv(snapshot(), tmp_path / "fleet.csv")
    words = ("compare", data, "--far", 1, "--methods", "threshold,weighted,lightgbm")
    assert all(row["detection_percent"] < 15 for row in command.json(*words)["methods"])
    printed = command(*words)
    assert "last reading alone" in printed.stderr
    assert "drive-year" not in printed.stdout


def test_one_band_with_no_failures_does_not_put_every_drive_on_watch():
    counts = np.zeros((2020, 28), int)
    counts[:10] = 5000
    counts[20:220] = np.arange(1, 201)[:, None]
    fleet = fleet_of(failed=range(20), smart_5_raw=counts)
    risk = ranksum.calibrate(fleet, 0.5, method="rarity").calibration["risk"]
    assert risk[0]["percent"] > 0.5
    assert not risk[0]["watch"] and risk[-1]["watch"]


def test_the_guide_s_way_for_one_model(command, real_data, tmp_path, monkeypatch):
    for name in ("backblaze-2020-st12000nm0007.csv", "backblaze-2020-2025-failures.parquet"):
        (tmp_path / name).symlink_to(real_data / name)
    monkeypatch.chdir(tmp_path)
    guide = ROOT / "docs" / "reliability.md"
    script = examples(guide, "shell").replace("\\\n", "")
    calibrated, evaluated = (command.json(*line.split()[1:]) for line in script.splitlines())
    low, high = evaluated["detection_interval"]
    text = " ".join(guide.read_text().split())
    assert f"{evaluated['detection_percent']:.0f}% ({low:.0f} to {high:.0f})" in text
    assert f"{evaluated['failed_drives']} failures" in text
    assert 0.9 < calibrated["over_limit_now_percent"] <= 1
