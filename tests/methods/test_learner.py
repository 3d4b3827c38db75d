from dataclasses import replace

import numpy as np
import pytest
from sklearn.tree import ExtraTreeClassifier

import ranksum
from ranksum.calibration.limits import lowest_limit
from ranksum.calibration.target import Target
from ranksum.methods.catalogue import build
from ranksum.methods.history import History
from ranksum.methods.method import Setting
from ranksum.methods.samples import distinct_rows
from ranksum.methods.xu import Classifier
from tests.fleets import fleet_of

SETTING = Setting(Target(1), attributes=("5",))


def burst(size, day, days=60):
    return [0] * day + [size] * (days - day)


def passing_bursts(failures=20):
    """Failures end in large bursts. A tenth of the good drives have a small one, for a day."""
    failed = [burst(200 + 10 * drive, 58) for drive in range(failures)]
    harmless = [[0] * 30 + [1 + drive] + [0] * 29 for drive in range(60)]
    quiet = [[0] * 60] * 540
    return fleet_of(failed=range(failures), smart_5_raw=failed + harmless + quiet)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tree", "gbrt", "forest", "adaboost", "rgf", "lightgbm"])
def test_large_bursts_are_told_from_harmless_ones_with_few_failures(name):
    fleet = passing_bursts(failures=12)
    [row] = ranksum.compare(fleet, 1, methods=name, attributes=["5"], folds=2).methods
    assert row["detected"] == 12
    assert row["false_alarms"] <= 12


def test_the_literal_forest_sees_only_signs():
    fleet = passing_bursts()
    method = build("forest", replace(SETTING, literal=True))
    method.fit(fleet)
    small, large = method.score(fleet_of(smart_5_raw=[[0, 1], [0, 900]]))[[1, 3]]
    assert small == large


def test_every_harmless_burst_is_a_sample():
    method = build("logistic", SETTING)
    fleet = passing_bursts()
    samples = method.prepare(History(fleet))
    assert set(fleet.values("5")[samples.rows[~samples.failing]]) == set(range(61))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tree", "forest", "adaboost", "lightgbm"])
def test_scores_do_not_tie_at_the_top(name):
    method = build(name, SETTING)
    method.fit(passing_bursts())
    large, larger = method.score(fleet_of(smart_5_raw=[[0, 5000], [0, 9000]]))[[1, 3]]
    assert large < larger


class Memoriser(Classifier):
    def train(self, samples):
        self.fit_classifier(ExtraTreeClassifier(random_state=0), samples)


def noise():
    counts = np.random.default_rng(0).integers(0, 10_000, (600, 1))
    return fleet_of(failed=range(200), smart_5_raw=counts)


def test_cross_fitting_raises_the_limit_of_a_model_that_overfits():
    fleet = noise()
    method = Memoriser(SETTING, "forest")
    method.fit(fleet)
    seen_peaks = fleet.peaks(method.score(fleet))[~fleet.failed]
    assert lowest_limit(method.unseen_peaks, 40) > lowest_limit(seen_peaks, 40)


def test_cross_fitting_costs_nothing_where_nothing_is_overfitted():
    fleet = passing_bursts()
    method = build("logistic", SETTING)
    method.fit(fleet)
    seen_peaks = fleet.peaks(method.score(fleet))[~fleet.failed]
    assert lowest_limit(method.unseen_peaks, 6) == lowest_limit(seen_peaks, 6)


def test_one_good_drive_is_too_few():
    fleet = fleet_of(failed=range(5), smart_5_raw=[[0, 9]] * 5 + [[0, 0]])
    with pytest.raises(ranksum.InputError, match="too few good drives"):
        build("logistic", SETTING).fit(fleet)


def test_literal_reaches_the_methods_and_the_protocol():
    fleet = passing_bursts()
    adapted = ranksum.compare(fleet, 1, methods="gbrt", folds=2)
    literal = ranksum.compare(fleet, 1, methods="gbrt", folds=2, literal=True)
    assert (adapted.protocol["literal"], literal.protocol["literal"]) == (False, True)
    assert adapted.methods[0]["model_size"] != literal.methods[0]["model_size"]


def test_distinct_rows_agree_with_numpy():
    table = np.random.default_rng(0).integers(-1, 2, (200, 3)).astype(float)
    _, firsts, which = np.unique(table, axis=0, return_index=True, return_inverse=True)
    found = distinct_rows(table)
    assert found.firsts.tolist() == firsts.tolist()
    assert found.which.tolist() == which.ravel().tolist()
