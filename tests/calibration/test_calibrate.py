from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom

from ranksum import InputError, Monitor, calibrate, evaluate
from ranksum.calibration import fitting
from tests.fleets import bursty_fleet, fleet_of


@pytest.fixture(scope="module")
def fleet():
    return bursty_fleet(1040, days=14, failed=40)


@pytest.mark.parametrize("method", ["single", "ored", "multivariate", "rarity"])
def test_the_firmware_monitor_warns_of_the_drives_that_were_counted(fleet, method):
    profile = calibrate(fleet, 2, method=method)
    warned = []
    for rows in np.split(fleet.columns.select(profile.attributes).to_numpy(), fleet.starts[1:-1]):
        monitor = Monitor(profile)
        warned.append([monitor.update(row) for row in rows][-1])
    measured = profile.calibration["in_sample"]
    assert (sum(warned[:40]), sum(warned[40:])) == (measured["detected"], measured["false_alarms"])
    assert 15 <= measured["false_alarms"] <= 20
    assert measured == evaluate(profile, fleet).to_dict()


@pytest.mark.parametrize(
    ("per", "far"), [("drive", 1), ("year", 30), ("window", 0.5), ("drive", 0)]
)
def test_the_limit_is_the_lowest_within_the_target(fleet, per, far):
    profile = calibrate(fleet, far, per=per, folds=0)
    lower = replace(profile, limit=profile.limit - 1)
    assert evaluate(profile, fleet).far_percent <= far < evaluate(lower, fleet).far_percent


@pytest.mark.parametrize("method", ["ored", "multivariate", "rarity"])
def test_each_row_of_the_tradeoff_is_what_that_target_would_give(fleet, method):
    rows = calibrate(fleet, 2, method=method).calibration["tradeoff"]
    assert [row["target_far_percent"] for row in rows] == [1, 2, 4, 10]
    for row in rows:
        alone = calibrate(fleet, row.pop("target_far_percent"), method=method)
        assert row.items() <= alone.calibration["cross_validated"].items()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["multivariate", "ored"])
def test_the_promise_holds_on_fresh_drives(method):
    fresh, fleets, far = bursty_fleet(40_000, seed=1000), 100, 1.5
    plain, confident = [], []
    for seed in range(fleets):
        good = bursty_fleet(2000, seed=seed)
        for rates, confidence in ((plain, None), (confident, 95)):
            profile = calibrate(good, far, method=method, confidence=confidence, folds=0)
            rates.append(evaluate(profile, fresh).far_percent)
    assert 0.9 * far < np.mean(plain) < 1.15 * far
    assert np.mean(confident) > 0.5 * far
    assert np.sum(np.array(confident) > far) <= binom.ppf(0.95, fleets, 0.05)


def test_held_out_drives_never_reach_the_fit(fleet, monkeypatch):
    fitted, judged = [], []
    fit, judge = fitting.fit, fitting.outcomes_of

    def fit_and_note(recipe, drives, failures, every_size):
        fitted.append(set(drives.serials))
        return fit(recipe, drives, failures)

    def judge_and_note(detector, drives, horizon):
        judged.append(set(drives.serials))
        return judge(detector, drives, horizon)

    monkeypatch.setattr(fitting, "fit", fit_and_note)
    monkeypatch.setattr(fitting, "outcomes_of", judge_and_note)
    calibrate(fleet, 0)
    for training, held_out in zip(fitted, judged, strict=True):
        assert not training & held_out
    assert sum(map(len, judged)) == len(set.union(*judged)) == fleet.drive_count


def test_failed_drives_are_not_needed_and_do_not_move_the_limit(fleet):
    alone, together = calibrate(fleet.select(~fleet.failed), 1), calibrate(fleet, 1)
    assert (alone.channels, alone.limit) == (together.channels, together.limit)
    assert alone.calibration["cross_validated"]["detection_percent"] is None


def test_a_copy_is_left_out_unless_it_is_named(fleet, caplog):
    copied = replace(
        fleet, columns=fleet.columns.with_columns(smart_198_raw=fleet.columns["smart_197_raw"])
    )
    assert calibrate(copied, 1).attributes == ("smart_5_raw", "smart_187_raw", "smart_197_raw")
    assert "smart_198_raw: it copies smart_197_raw" in caplog.text
    named = calibrate(copied, 1, attributes=["197", "smart_198_raw:level"])
    assert [channel.transform for channel in named.channels] == ["increment", "level"]


def test_columns_named_like_errors_are_found_with_their_transforms(fleet):
    totals = fleet.readings("5").reshape(-1, 14)
    daily = np.diff(fleet.readings("187").reshape(-1, 14), prepend=0)
    profile = calibrate(fleet_of(grown_defects=totals, SeekErrors=daily, hours=totals), 1)
    chosen = {channel.attribute: channel.transform for channel in profile.channels}
    assert chosen == {"grown_defects": "increment", "SeekErrors": "level"}


def test_single_chooses_the_attribute_that_detects(fleet):
    quiet = fleet.per_reading(~fleet.failed)
    raw = fleet.columns.with_columns(
        fleet.columns[name] * quiet for name in ("smart_5_raw", "smart_197_raw")
    )
    assert calibrate(replace(fleet, columns=raw), 1, method="single").attributes == (
        "smart_187_raw",
    )


@pytest.mark.parametrize("source", ["gaussian", "exact"])
def test_limits_from_theory_are_shown_with_the_far_they_give(fleet, source):
    profile = calibrate(fleet, 5, limit_from=source)
    [shown] = [
        r for r in calibrate(fleet, 5).calibration["other_limits"] if r["limit_from"] == source
    ]
    assert (shown["limit"], shown["far_percent"]) == (
        profile.limit,
        evaluate(profile, fleet).far_percent,
    )


def test_too_few_drives_says_what_to_do_and_the_advice_works():
    few = bursty_fleet(178)
    with pytest.raises(
        InputError, match=r"needs at least 500 good drives, and there are 178\. Use --far 0\.6 or"
    ):
        calibrate(few, 0.2)
    assert calibrate(few, 0.6).calibration["in_sample"]["false_alarms"] == 1
    # 0.998 ** 1497 is the first power under 0.05.
    with pytest.raises(InputError, match=r"95% confidence needs at least 1,497 .* --far 1\.7 or"):
        calibrate(few, 0.2, confidence=95)
    assert calibrate(few, 1.7, confidence=95).calibration["far_upper_bound_percent"] <= 1.7


def test_a_target_that_ties_make_unreachable():
    tied = fleet_of(smart_5_raw=[[0, 1]] * 30 + [[0, 0]] * 970)
    for method in ("multivariate", "ored"):
        with pytest.raises(InputError, match=r"unreachable: 30 good drives .* --far 3 or more"):
            calibrate(tied, 0.2, method=method, reference="paper", window=1)
    assert calibrate(tied, 3, reference="paper", window=1).limit == 0


def test_ties_that_hold_the_far_well_under_the_target_get_a_notice(caplog):
    calibrate(fleet_of(smart_5_raw=[[0, 1]] * 30 + [[0, 0]] * 970), 1)
    assert "the next lower limit gives 3%" in caplog.text


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"far": 0.002}, r"percentage, not a fraction: if you meant 0\.2%, write --far 0\.2"),
        ({"far": 100}, "percentage from 0 to below 100"),
        ({"far": float("nan")}, "percentage from 0 to below 100"),
        ({"confidence": 0.95}, "as in --confidence 95"),
        ({"far": 0, "confidence": 95}, "leave out --confidence"),
        ({"far": 0, "limit_from": "exact"}, "needs a --far above 0"),
        ({"attributes": ["smart_6_raw"]}, 'no attribute "smart_6_raw".* It has smart_5_raw, '),
        ({"attributes": ["5:delta"]}, 'no transform "delta"'),
        ({"method": "best"}, "use one of single, ored, multivariate"),
        ({"window": 201}, "the most is 250"),
        ({"horizon": -1}, "--horizon is -1"),
        ({"folds": 1}, "--folds is 1"),
    ],
)
def test_impossible_requests(fleet, settings, message):
    with pytest.raises(InputError, match=message):
        calibrate(fleet, **settings)


def test_a_fleet_with_no_good_drives_or_no_counters():
    with pytest.raises(InputError, match="a limit is set on good drives"):
        calibrate(fleet_of(failed=[0], smart_5_raw=[[0]]), 0)
    with pytest.raises(InputError, match="Name those to watch with --attribute"):
        calibrate(fleet_of(hours=[[0]]), 0)


def test_a_confidence_that_no_fold_can_afford_is_pointed_out(caplog):
    # At 95%, 1 alarm needs 473 good drives to show 1%, and a fold trains on 400.
    calibrate(bursty_fleet(500, failed=0), 1, confidence=95)
    assert "A fold has too few good drives" in caplog.text
