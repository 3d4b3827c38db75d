import subprocess
from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum import Channel, InputError, Profile
from ranksum.calibration.references import log_reference
from ranksum.evaluation.scoring import statistic
from ranksum.evaluation.splits import drives_to_fit
from ranksum.verdicts.explain import explain
from tests.fleets import bursty_fleet, fleet_of, write_csv

FLEET = bursty_fleet(1500, failed=80)


def weighted(fleet=FLEET, **flags):
    return ranksum.calibrate(fleet, 1, method="weighted", **{"folds": 0} | flags)


def test_the_logarithmic_reference():
    assert log_reference(Counter({2: 50, 200: 50}), 3) == [2, 20, 200]


def test_unknown_names_and_columns_that_leak():
    rng = np.random.default_rng(0)
    failed, left = FLEET.per_reading(FLEET.failed), FLEET.time_left // 86400
    leaks = {
        "clock": FLEET.per_reading(rng.integers(0, 99, 1500)) + 900 * failed + FLEET.time // 3600,
        "countdown": left * failed,
        "flag": (failed & (left < 3)).astype(int),
        "batch": failed * 7 + FLEET.per_reading(rng.random(1500) < 0.05),
        "PowerCycles": failed * (left < 2) * rng.integers(1, 9, len(left)),
        "noise": (rng.random(len(left)) < 0.02).astype(int),
    }
    raw = FLEET.raw.rename({"smart_5_raw": "a", "smart_187_raw": "b", "smart_197_raw": "c"})
    fleet = replace(FLEET, raw=raw.hstack(pl.DataFrame(leaks)))
    profile = weighted(fleet)
    assert {"a", "b", "c"} <= set(profile.attributes) <= {"a", "b", "c", "noise"}
    assert profile.calibration["in_sample"]["detection_percent"] > 80
    assert set(weighted(replace(fleet, failed=np.arange(1500) < 0)).attributes) >= {"a", "b", "c"}
    assert (
        len(ranksum.compare(fleet, 1, methods="weighted,multivariate,threshold", folds=2).methods)
        == 3
    )


def test_the_limit_holds_on_the_drives_that_were_not_fitted():
    for seed in range(4):
        profile = weighted(seed=seed)
        unseen = FLEET.select(~drives_to_fit(FLEET.failed, seed))
        assert (
            ranksum.evaluate(profile, unseen).far_percent
            <= 1
            >= ranksum.evaluate(profile, FLEET).far_percent
        )
        lower = replace(profile, limit=profile.limit - 1)
        assert max(ranksum.evaluate(lower, drives).far_percent for drives in (unseen, FLEET)) > 1
        noisy = FLEET.raw.select(
            (
                pl.all() * pl.Series(1 + FLEET.per_reading(~drives_to_fit(FLEET.failed, seed)))
            ).name.keep()
        )
        assert weighted(replace(FLEET, raw=noisy), seed=seed).channels == profile.channels


def test_the_channel_curve_is_what_fewer_channels_give():
    record = weighted(folds=2).calibration
    two = weighted(folds=2, max_channels=2)
    assert len(two.channels) == 2 < len(record["channel_curve"]) <= 8
    assert record["channel_curve"][1] == two.calibration["channel_curve"][-1]
    [row] = ranksum.compare(FLEET, 1, methods="weighted", folds=2).methods
    assert {key: row[key] for key in record["cross_validated"]} == record["cross_validated"]


def test_a_day_ahead_prefers_the_attribute_that_moves_early():
    early, late = np.zeros((2, 600, 6), int)
    late[:60, -1], early[:30, 2:] = 50, 50
    early[60:120, 2:] = late[100:160, 3:] = np.arange(60)[:, None] // 2
    fleet = fleet_of(failed=range(60), smart_5_raw=early, smart_197_raw=late)
    assert weighted(fleet, max_channels=1).attributes == ("smart_197_raw",)
    assert weighted(fleet, max_channels=1, day_ahead=True).attributes == ("smart_5_raw",)


def test_few_failures_fall_back_and_many_are_mentioned(caplog):
    few = bursty_fleet(600, failed=5)
    profile = weighted(few)
    assert "Too few failures" in caplog.text and profile.calibration["method"] == "multivariate"
    assert profile == ranksum.calibrate(few, 1, folds=0) and "--method weighted" not in caplog.text
    ranksum.calibrate(FLEET, 1, folds=0)
    assert "--method weighted" in caplog.text


def test_flags_of_other_methods_are_refused():
    with pytest.raises(InputError, match="leave out --window"):
        weighted(window=3)
    with pytest.raises(InputError, match="--day-ahead is only for"):
        ranksum.calibrate(FLEET, 1, day_ahead=True)


def test_it_is_an_ordinary_profile(command, tool, tmp_path):
    pytest.importorskip("unicorn")
    data, path = write_csv(FLEET, tmp_path / "f.csv"), tmp_path / "p.json"
    command("calibrate", data, "--far", 1, "--method", "weighted", "--folds", 0, "-o", path)
    command("export", path, "-o", tmp_path / "port")
    command("vectors", "generate", "--profile", path, "-o", tmp_path / "v")
    assert command.json("vectors", "verify", tmp_path / "v", "--target", "cortex-m0")["failed"] == 0
    subprocess.run(
        [tool("cc"), "example.c", "ranksum.c", "-o", "example"], cwd=tmp_path / "port", check=True
    )
    profile, one = Profile.load(path), FLEET.select(np.arange(1500) == 0)
    text = one.raw.select(profile.attributes).write_csv(separator=" ", include_header=False)
    lines = subprocess.check_output(
        [tmp_path / "port/example", "-"], input=text, text=True
    ).splitlines()
    assert [int(line.split()[-2]) for line in lines[-12:]] == statistic(
        profile.channels, one
    ).tolist()
    lived = command.json("drive", data, "--serial", "D00000", "--profile", path)
    assert lived["exceeded"] and any(
        "grew" in reason or "stands" in reason for reason in lived["reasons"]
    )


def test_a_warning_explains_itself():
    channels = [
        Channel("smart_187_raw", [1, 2], weight=3),
        Channel("smart_5_raw", [8], transform="level", window=1),
        Channel("smart_197_raw", [8]),
    ]
    known = {"good_percentiles": {"smart_187_raw:increment": [1] * 98 + [9, 40]}}
    history = fleet_of(
        smart_187_raw=[[0, 5, 5, 7, None, 7, 15, 17]],
        smart_5_raw=[[1200] * 8],
        smart_197_raw=[[8] * 8],
    )
    assert explain(Profile(channels, 5, calibration=known), history) == [
        "187 grew by 12 on 3 of the last 5 days, with a burst of 8, more than 98% of the bursts on "
        "good drives",
        "5 stands at 1,200",
    ]


def test_the_2018_fleet(fleet_2018):
    profile = ranksum.calibrate(ranksum.read_fleet(fleet_2018), method="weighted")
    result = profile.calibration["cross_validated"]
    assert result["detection_percent"] >= 34 and result["far_percent"] <= 0.22
    assert set(profile.attributes) <= {f"smart_{number}_raw" for number in (5, 187, 188, 197)}


def test_a_column_that_only_failed_drives_have_is_left_out(caplog):
    fleet = bursty_fleet(600, failed=40)
    joined = pl.Series(fleet.time // fleet.interval).set(
        pl.Series(~fleet.per_reading(fleet.failed)), None
    )
    fleet = replace(fleet, raw=fleet.raw.with_columns(extra=joined))
    assert "extra" not in ranksum.calibrate(fleet, 1, method="weighted", folds=0).attributes
    assert "blank on the good drives" in caplog.text


def test_compare_and_calibrate_agree_just_over_the_least_failures():
    fleet = bursty_fleet(600, failed=21)
    measured = ranksum.calibrate(fleet, 2, method="weighted").calibration["cross_validated"]
    [compared] = ranksum.compare(fleet, 2, methods="weighted", folds=np.int64(5)).methods
    assert compared["findings"]["notes"] == []
    assert all(compared[key] == measured[key] for key in ("detected", "false_alarms"))


def test_a_fleet_with_no_sign_is_recorded_as_unweighted():
    silent = fleet_of(failed=range(30), smart_5_raw=np.zeros((300, 4), int))
    assert ranksum.calibrate(silent, 1, method="weighted").calibration["method"] == "multivariate"
    with pytest.raises(ranksum.InputError, match="one reading"):
        ranksum.calibrate(silent.keep(silent.time == 0), 1)
