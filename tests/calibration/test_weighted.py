import subprocess
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum import Channel, InputError, Profile
from ranksum.calibration import weighted as learning
from ranksum.evaluation.scoring import statistic
from ranksum.verdicts.explain import explain
from tests.fleets import bursty_fleet, fleet_of, write_csv

pytestmark = pytest.mark.slow

FLEET = bursty_fleet(1500, failed=80)


def weighted(fleet=FLEET, **flags):
    return ranksum.calibrate(fleet, 1, method="weighted", **{"folds": 0} | flags)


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
    raw = FLEET.columns.rename({"smart_5_raw": "a", "smart_187_raw": "b", "smart_197_raw": "c"})
    fleet = replace(FLEET, columns=raw.hstack(pl.DataFrame(leaks)))
    profile = weighted(fleet)
    assert {"a", "b", "c"} <= set(profile.attributes) <= {"a", "b", "c", "noise"}
    assert profile.calibration["in_sample"]["detection_percent"] > 80
    assert set(weighted(replace(fleet, failed=np.arange(1500) < 0)).attributes) >= {"a", "b", "c"}
    assert (
        len(ranksum.compare(fleet, 1, methods="weighted,multivariate,threshold", folds=2).methods)
        == 3
    )


def detected_on(fresh, profile):
    return ranksum.evaluate(profile, fresh).detection_percent


def misleading_fleet(seed, failed):
    """197 tells of failure. 5 and 187 rise together on other drives, and mean nothing."""
    rng = np.random.default_rng(seed)
    drives = 6000 + failed
    harmless = (rng.random(drives) < 0.1) * rng.lognormal(3, 1, drives)
    pending = (rng.random(drives) < 0.1) * rng.lognormal(3, 1, drives)
    pending[:failed] = rng.lognormal(4.3, 1, failed)
    levels = {
        "smart_5_raw": harmless * rng.lognormal(0, 1, drives),
        "smart_187_raw": harmless * rng.lognormal(0, 1, drives),
        "smart_197_raw": pending,
    }
    return fleet_of(range(failed), **{k: v.astype(int)[:, None] for k, v in levels.items()})


def test_the_weights_move_as_far_as_the_failures_justify():
    def moved(profile):
        weights = {c.attribute: c.weight for c in profile.channels if c.transform == "level"}
        return weights["smart_197_raw"] / max(weights.get("smart_5_raw", 0), 1)

    fresh = misleading_fleet(100, 3000)
    few, many = misleading_fleet(0, 20), misleading_fleet(0, 800)
    plain = ranksum.calibrate(few, 1, method="rarity", folds=0)
    assert moved(plain) < moved(weighted(few)) < moved(weighted(many))
    assert detected_on(fresh, plain) < detected_on(fresh, weighted(few))
    assert detected_on(fresh, weighted(many)) > detected_on(fresh, plain) + 10


def test_twenty_failures_do_not_spoil_a_good_start():
    fresh = bursty_fleet(6000, seed=100, failed=1000)
    gains = []
    for seed in range(5):
        few = bursty_fleet(3000, seed=seed, failed=20)
        plain = ranksum.calibrate(few, 1, method="rarity", folds=0)
        gains.append(detected_on(fresh, weighted(few)) - detected_on(fresh, plain))
    assert np.mean(gains) > -0.5


def test_every_good_drive_is_scored_by_weights_that_did_not_see_it(monkeypatch):
    events = []
    regress, trials_of = learning.regress, learning.trials_of

    def note_regress(readings, candidates):
        events.append(set(FLEET.serials[readings.drives]))
        return regress(readings, candidates)

    def note_trials(groups, good, per):
        scored.append((events[-1], set(good.serials)))
        return trials_of(groups, good, per)

    scored = []
    monkeypatch.setattr(learning, "regress", note_regress)
    monkeypatch.setattr(learning, "trials_of", note_trials)
    profile = weighted()
    *folds, (_, everyone) = scored
    assert all(taught and not taught & held_out for taught, held_out in folds)
    assert set.union(*(held_out for _, held_out in folds)) == everyone
    assert len(everyone) == 1420
    assert 0.7 < ranksum.evaluate(profile, FLEET).far_percent <= 1


def test_the_limit_is_raised_when_the_weights_overfit(monkeypatch):
    honest = learning._cross_fitted

    def hopeful(*arguments):
        return replace(trials := honest(*arguments), scores=[2 * trials.scores[0]])

    limit = weighted().limit
    monkeypatch.setattr(learning, "_cross_fitted", hopeful)
    assert weighted().limit > 1.8 * limit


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


def test_few_failures_fall_back(caplog):
    few = bursty_fleet(600, failed=5)
    profile = weighted(few)
    assert "Too few failures" in caplog.text and profile.calibration["method"] == "rarity"
    assert profile == ranksum.calibrate(few, 1, method="rarity", folds=0)


def test_flags_of_other_methods_are_refused():
    with pytest.raises(InputError, match="leave out --window"):
        weighted(window=3)
    with pytest.raises(InputError, match="--day-ahead is only for"):
        ranksum.calibrate(FLEET, 1, day_ahead=True)


@pytest.mark.parametrize("method", ["rarity", "weighted"])
def test_it_is_an_ordinary_profile(command, tool, tmp_path, method):
    data, path = write_csv(FLEET, tmp_path / "f.csv"), tmp_path / "p.json"
    command("calibrate", data, "--far", 1, "--method", method, "--folds", 0, "-o", path)
    command("export", path, "-o", tmp_path / "port")
    command("vectors", "generate", "--profile", path, "-o", tmp_path / "v")
    assert (
        command.json("vectors", "verify", tmp_path / "v", "--core", tmp_path / "port")["failed"]
        == 0
    )
    subprocess.run(
        [tool("cc"), "example.c", "ranksum.c", "-o", "example"], cwd=tmp_path / "port", check=True
    )
    profile, one = Profile.load(path), FLEET.select(np.arange(1500) == 0)
    text = one.columns.select(profile.attributes).write_csv(separator=" ", include_header=False)
    lines = subprocess.check_output(
        [tmp_path / "port/example", "-"], input=text, text=True
    ).splitlines()
    assert [int(line.split()[-2]) for line in lines[-12:]] == statistic(
        profile.channels, one
    ).tolist()
    lived = command.json("drive", data, "--serial", "D00000", "--profile", path)
    assert lived["exceeded"] and any(
        "rose" in reason or "stands" in reason for reason in lived["reasons"]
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
    causes = explain(Profile(channels, 5, calibration=known), history)
    assert [cause.sentence for cause in causes] == [
        "uncorrectable errors rose by 12 on 3 of the last 5 days, with a burst of 8, which is "
        "larger than 98% of the bursts on good drives",
        "1,200 reallocated sectors",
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
    fleet = replace(fleet, columns=fleet.columns.with_columns(extra=joined))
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
    assert ranksum.calibrate(silent, 1, method="weighted").calibration["method"] == "rarity"
    with pytest.raises(ranksum.InputError, match="too few readings"):
        ranksum.calibrate(silent.keep(silent.time == 0), 1)
