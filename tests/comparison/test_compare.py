from dataclasses import replace

import pytest
from scipy.stats import binomtest
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import ranksum
from ranksum import InputError
from tests.fleets import bursty_fleet

FLEET = bursty_fleet(1200, failed=60)


class Spy:
    calls = []  # noqa: RUF012 (shared by the copies that the folds get)

    def fit(self, fleet):
        self.calls.append(("fit", fleet))

    def score(self, fleet):
        self.calls.append(("score", fleet))
        return fleet.values("197")


@pytest.mark.parametrize("method", ["single", "ored", "multivariate", "rarity"])
def test_a_rank_sum_fares_as_in_calibrate(method):
    expected = ranksum.calibrate(FLEET, 2, method=method).calibration["cross_validated"]
    [row] = ranksum.compare(FLEET, 2, methods=method).methods
    assert {key: row[key] for key in expected} == expected
    [point] = [point for point in row["curve"] if point["target_far_percent"] == 2]
    assert point["detection_percent"] == pytest.approx(row["detection_percent"], rel=1e-5)


@pytest.mark.parametrize("until", [None, "1970-01-06"])
def test_fitting_limiting_and_testing_share_no_drive(until):
    Spy.calls.clear()
    [row] = ranksum.compare(
        FLEET, 2, methods=[], own={"spy": Spy()}, folds=3, train_until=until
    ).methods
    for start in (n for n, (call, _) in enumerate(Spy.calls) if call == "fit"):
        fitting, limiting, testing = (fleet for _, fleet in Spy.calls[start : start + 3])
        assert sorted([*fitting.serials, *limiting.serials, *testing.serials]) == list(
            FLEET.serials
        )
        assert not limiting.failed.any() and not testing.failed.any()
        assert fitting.time.max() == limiting.time.max() == (5 if until else 11) * 86400
        assert fitting.failed.any() != bool(until)
    assert (row["failed_drives"], row["observed_days"]) == (60, 6 if until else 12)


def test_own_methods_join_and_bad_ones_say_why():
    class Short(Spy):
        def score(self, fleet):
            return [1, 2]

    model = make_pipeline(StandardScaler(), LogisticRegression())
    result = ranksum.compare(FLEET, 2, methods="threshold", own={"mine": model, "short": Short()})
    threshold, mine = result.methods
    assert mine["detection_percent"] > 30 and not hasattr(model[-1], "coef_")
    assert "one number for each" in result.skipped["short"]
    test = mine["against_threshold"]
    assert test["gained"] - test["lost"] == mine["detected"] - threshold["detected"]
    assert test["p_value"] == pytest.approx(
        binomtest(test["lost"], test["gained"] + test["lost"]).pvalue, rel=1e-5
    )
    with pytest.raises(TypeError, match="scikit-learn"):
        ranksum.compare(FLEET, 2, own={"x": 3})


def test_other_drives():
    other = bursty_fleet(500, seed=1, failed=20)
    with pytest.raises(InputError, match="also a training drive"):
        ranksum.compare(FLEET, 2, test=other)
    other = replace(other, serials=other.serials + "x")
    [row] = ranksum.compare(FLEET, 2, methods="multivariate", test=other).methods
    expected = ranksum.evaluate(ranksum.calibrate(FLEET, 2, folds=0), other).to_dict()
    assert {key: row[key] for key in expected} == expected
