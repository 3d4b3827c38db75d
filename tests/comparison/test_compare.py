from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import binomtest
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import ranksum
from ranksum import InputError
from ranksum.report.comparison import layout
from ranksum.report.comparison.layout import conclusion
from ranksum.report.comparison.plots import curve_plot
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


@pytest.mark.slow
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


def test_repeats_are_the_runs_of_successive_seeds():
    keywords = {"methods": "multivariate,threshold", "folds": 2}
    alone = [ranksum.compare(FLEET, 2, seed=seed, **keywords).methods[0] for seed in (4, 5, 6)]
    result = ranksum.compare(FLEET, 2, seed=4, repeats=3, **keywords)
    row = result.methods[0]
    rates = [each["far_percent"] for each in alone]
    assert len(set(rates)) > 1
    assert row["far_percent"] == rates[0]
    expected = {
        "mean": np.mean(rates),
        "standard_deviation": np.std(rates, ddof=1),
        "least": min(rates),
        "most": max(rates),
    }
    assert row["spread"]["far_percent"] == pytest.approx(expected, rel=1e-5)
    assert row["at_equal_far"]["tests"] == [each["at_equal_far"]["tests"][0] for each in alone]
    assert f"{expected['mean']:.3g} (sd " in str(layout.for_terminal(result))
    assert "means over 3 splits" in conclusion(result)


class Saturated(Spy):
    def score(self, fleet):
        return fleet.values("197") > 0


class Backwards(Spy):
    """Its limit is passed, but only by good drives."""

    def score(self, fleet):
        return fleet.per_reading(np.array([int(serial[1:]) for serial in fleet.serials]))


def test_a_limit_that_nothing_passes_is_not_a_defeat():
    own = {"saturated": Saturated(), "backwards": Backwards()}
    result = ranksum.compare(FLEET, 2, methods="threshold", own=own, folds=2)
    _, saturated, backwards = result.methods
    assert (saturated["impassable_limit"], saturated["impassable_folds"]) == (True, 2)
    assert saturated["against_threshold"] is saturated["at_equal_far"] is None
    assert (backwards["detected"], backwards["impassable_folds"]) == (0, 0)
    for blocks in (layout.for_terminal(result), layout.for_page(result)):
        assert blocks[1].rows[-1][:3] == ["saturated", "limit never passed", "-"]
    assert "backwards is clearly behind" in conclusion(result)
    assert "No score passes the limit of saturated" in conclusion(result)
    assert "rests on one split" in conclusion(result)


@pytest.mark.parametrize(
    ("method", "choices"),
    [
        ("multivariate", {"window": 2, "reference_size": 20, "ignore_zeros": False}),
        ("single", {"reference": "paper"}),
        ("rarity", {"window": 9, "reference_size": 10}),
    ],
)
def test_a_rank_sum_takes_the_choices_of_calibrate(method, choices):
    profile = ranksum.calibrate(FLEET, 5, method=method, folds=2, **choices)
    expected = profile.calibration["cross_validated"]
    [row] = ranksum.compare(FLEET, 5, methods=method, folds=2, **choices).methods
    assert {key: row[key] for key in expected} == expected
    assert choices.items() <= row["ranking"].items()


def test_twenty_curves_are_steps_and_few_are_named():
    [row] = ranksum.compare(FLEET, 2, methods="threshold", folds=2).methods
    better = [{**row, "name": f"m{n}", "detected": row["detected"] + 1} for n in range(19)]
    axes = Figure().subplots()
    curve_plot([*better, row], 0).draw(axes)
    assert [line.get_drawstyle() for line in axes.lines] == ["steps-post"] * 20
    assert all((np.diff(line.get_xdata()) >= 0).all() for line in axes.lines)
    labels = [text.get_text() for text in axes.get_legend().get_texts()]
    assert labels == ["m0", "m1", "m2", "m3", "m4", "m5", "threshold", "13 others"]
