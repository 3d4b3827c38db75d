from dataclasses import replace

import numpy as np
import pytest

from ranksum import InputError
from ranksum.calibration.target import Target
from ranksum.methods.botezatu import greedy_forest, representatives, smoothed
from ranksum.methods.catalogue import STEPS, build
from ranksum.methods.changepoints import changepoint
from ranksum.methods.history import History
from ranksum.methods.li import health_degree
from ranksum.methods.method import Setting
from ranksum.methods.rules import columns_for_rules
from ranksum.notices import held_notices
from tests.fleets import bursty_fleet, fleet_of

SETTING = Setting(Target(5))
FLEET = bursty_fleet(400, days=45, failed=40)


def fitted(name, fleet=FLEET, **changes):
    method = build(name, replace(SETTING, **changes))
    method.fit(fleet)
    return method


@pytest.mark.parametrize(
    ("name", "warned"),
    [
        ("backblaze", [0, 1, 1, 1, 1, 1]),
        ("scrutiny", [0, 0, 1, 1, 0, 1]),
        ("smartd", [0, 0, 0, 0, 1, 1]),
        ("plate", [0, 0, 0, 1, 0, 0]),
    ],
)
def test_the_fixed_rules(name, warned):
    fleet = fleet_of(smart_5_raw=[[0, 16, 17, 201, None, 0]], smart_197_raw=[[0, 0, 0, 0, 1, 2]])
    assert fitted(name, fleet).score(fleet).tolist() == warned


def test_vendor_thresholds_known_and_given():
    values = {
        "smart_5_normalized": [[100, 11, 10, 100]],
        "smart_190_normalized": [[70, 70, 70, 40]],
    }
    known = fleet_of(model="ST4000DM000-1F2168", **values)
    unknown = fleet_of(**values)
    assert fitted("vendor", known).score(known).tolist() == [0, 0, 1, 0]  # 190 is not prefailure
    assert fitted("vendor", unknown, thresholds={190: 45}).score(unknown).tolist() == [0, 0, 0, 1]
    with pytest.raises(InputError, match="--threshold 5=10"):
        fitted("vendor", unknown)


def test_the_drives_own_verdict_counts():
    fleet = fleet_of(
        smart_5_normalized=[[100, 100, 100]], smart_197_raw=[[0, 0, 0]], passed=[[1, None, 0]]
    )
    assert fitted("vendor", fleet, thresholds={5: 10}).score(fleet).tolist() == [0, 0, 1]
    assert fitted("smartd", fleet).score(fleet).tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("vendor", {}, "no normalized values"),
        ("vendor", {"thresholds": {7: 30}}, "names 7, and the data has no smart_7_normalized"),
        ("plate", {}, "none of smart_5_raw"),
    ],
)
def test_a_rule_says_what_it_lacks(name, changes, reason):
    with pytest.raises(InputError, match=reason):
        fitted(name, fleet_of(smart_187_raw=[[0, 1]]), **changes)


def test_the_columns_that_rules_read():
    columns = ["smart_5_raw", "smart_197_raw", "smart_5_normalized", "smart_190_normalized", "x"]

    def read(methods, given):
        return list(filter(columns_for_rules(methods, given), columns))

    assert read(["plate", "tree"], {190: 45}) == ["smart_5_raw"]
    assert read(["smartd"], {}) == ["smart_197_raw", "smart_5_normalized"]
    assert read(["vendor"], {190: 45}) == ["smart_5_normalized", "smart_190_normalized"]


@pytest.mark.parametrize("gap", [None, np.nan])
def test_gaps_are_filled_from_the_drives_own_past(gap):
    drives = [[3.0, 3.0, gap, gap, 3.0, 4.0], [4.0, gap], [gap, gap, 5.0, 5.0], [gap]]
    history = History(fleet_of(errors=drives))
    column = history.column("errors")
    assert column.values.tolist() == [3, 3, 3, 3, 3, 4, 4, 4, 0, 0, 5, 5, 0]
    assert column.changes.tolist() == [5, 10]
    # A first value is no growth: it is taken to have held before.
    past = history.past(["errors"], np.array([5, 6, 9, 10]), [0, 2])
    assert past[:, 0].tolist() == [[4, 3], [4, 4], [0, 0], [5, 5]]


def test_a_history_holds_decoded_values():
    packed = 2**32 + 1
    fleet = fleet_of(smart_188_raw=[[1, packed, packed], [packed, packed]])
    fleet = replace(fleet, models=np.array(["ST4000DM000", "WDC WD30EFRX"], object))
    column = History(fleet.decoded()).column("188")
    assert column.values.tolist() == [1, 1, 1, packed, packed]
    assert column.changes.tolist() == []


@pytest.mark.slow
def test_the_sizes_of_models():
    # Three attributes, each a level and six differences; Li et al.'s have a level and a change.
    assert fitted("logistic").size() == 21 + 1
    assert fitted("bayes").size() == 2 * 2 * 21
    assert fitted("mlp").size() == (6 + 1) * 13 + 13 + 1


def telling_levels():
    rng = np.random.default_rng(0)
    level = np.repeat(rng.integers(0, 20, (300, 1)) + 50 * (np.arange(300) < 30)[:, None], 6, 1)
    return fleet_of(
        failed=range(30), smart_5_raw=rng.integers(0, 9, (300, 6)).cumsum(1), smart_197_raw=level
    )


@pytest.mark.parametrize("attributes", [(), ("5", "197"), ("5:increment", "197")])
def test_thresholds_find_the_attribute_and_form_that_tell(attributes):
    method = fitted("threshold", telling_levels(), attributes=attributes)
    assert method.findings() == {"thresholds": ["smart_197_raw:level"]}


@pytest.mark.parametrize("attributes", [("197:increment",), ("5", "197:increment")])
def test_thresholds_obey_a_named_transform(attributes):
    method = fitted("threshold", telling_levels(), attributes=attributes)
    assert "smart_197_raw:level" not in method.findings()["thresholds"]


@pytest.mark.parametrize("failing_burst", [1, 500])
def test_the_papers_thresholds_share_the_alarms_and_ignore_failures(failing_burst):
    quiet = [[0, 0]] * 20
    bursts = [[0, size] for size in range(1, 21)]
    fleet = fleet_of(
        failed=[40],
        smart_5_raw=[*bursts, *quiet, [0, failing_burst]],
        smart_187_raw=[*quiet, *(np.array(bursts) * 10 + 7).tolist(), [0, 0]],
    )
    # 5% of 40 good drives is two alarms, one for each attribute.
    method = fitted("paper-threshold", fleet)
    assert method.findings() == {
        "thresholds": ["smart_5_raw:increment > 19", "smart_187_raw:increment > 190"]
    }
    assert np.flatnonzero(fleet.peaks(method.score(fleet))[:40] > 0).tolist() == [19, 39]


USED_BY = {
    "change-rates": "mlp",
    "personal-window": "gbrt",
    "smoothing": "rgf",
    "downsampling": "rgf",
}
USED_BY |= dict.fromkeys(("discretisation", "differences", "relabelling", "sampling"), "logistic")


@pytest.mark.slow
@pytest.mark.parametrize("literal", [False, True])
@pytest.mark.parametrize("step", STEPS)
def test_each_step_can_be_switched_off(step, literal, monkeypatch):
    monkeypatch.setattr("ranksum.methods.li.VOTERS", (3,))
    name = USED_BY.get(step, "tree")
    fleet = bursty_fleet(1500, days=20, failed=150)
    # On so small a fleet, the split limits leave nothing to prune.
    off = frozenset(["split-limits"] if step == "pruning" else [])
    whole = fitted(name, fleet, literal=literal, without=off)
    with held_notices() as notices:
        without = fitted(name, fleet, literal=literal, without=off | {step})
    unused = step == "discretisation" and not literal
    assert np.array_equal(whole.score(fleet), without.score(fleet)) == unused
    assert any("changes nothing" in notice for notice in notices) == unused


@pytest.mark.parametrize("name", ["forest", "lightgbm", "tree"])
def test_skipping_settled_readings_changes_no_score(name):
    method = fitted(name)
    fleet = bursty_fleet(80, days=120, seed=3)
    assert len(method.features.rows_to_score(History(fleet), further=6)) < len(fleet.time) / 2
    every = method.features.at(
        History(fleet), np.arange(len(fleet.time)), method.score_features
    ).reshape(80, 120)
    if name == "tree":
        method.voters = 7
        padded = np.pad(every, ((0, 0), (6, 0)), "edge")
        every = np.median(np.lib.stride_tricks.sliding_window_view(padded, 7, axis=1), axis=2)
    assert len(np.unique(every)) > 1
    assert method.score(fleet) == pytest.approx(every.ravel())


def test_xus_differences():
    fleet = fleet_of(smart_5_raw=[[0] * 25 + [8] * 10])
    features = fitted("logistic", attributes=("5",), literal=True).features
    # The level; changes over 1, 5 and 15; and the changes of those.
    assert features.at(History(fleet), np.array([24, 25, 26, 31])).tolist() == [
        [0, 0, 0, 0, 0, 0, 0],
        [1, 1, 1, 1, 1, 1, 1],
        [1, 0, 1, 1, -1, 1, 1],
        [1, 0, 0, 1, 0, -1, 1],
    ]


def test_health_degrees():
    hours = 3600 * np.array([0, 6, 12, 56, 100])
    # Equation 9 with U = 12 and H = -0.95, and equation 7.
    assert health_degree(hours, 360_000, True) == pytest.approx([-1, -0.975, -0.95, -0.475, 0])
    assert health_degree(hours, 360_000, False) == pytest.approx([-1, -0.94, -0.88, -0.44, 0])


def test_botezatus_steps():
    noise = np.random.default_rng(0).normal(size=60)
    assert changepoint(noise) is None
    assert changepoint(noise + 5 * (np.arange(60) >= 48)) == 48
    fleet = fleet_of(a=[[0, 0, 7]])
    assert smoothed({"a": 3}).at(History(fleet), np.array([2])) == pytest.approx(4)  # weights 4:2:1
    points = np.r_[np.zeros(500), np.full(20, 100.0)][:, None]
    rows, stands_for = representatives(points, 20, 0)
    assert (points[rows, 0].tolist(), stands_for.tolist()) == (
        [0] * 10 + [100] * 10,
        [50] * 10 + [2] * 10,
    )


def test_the_greedy_forest_takes_values_that_differ_only_by_rounding():
    pytest.importorskip("rgf")
    table = np.repeat([0, np.nextafter(8.0, 0), 8.0], 20)[:, None]
    forest = greedy_forest().fit(table, np.repeat([0, 0, 1], 20))
    sound, suspect = forest.predict_proba(np.array([[0.0], [8.0]]))[:, 1]
    assert sound < 0.3 < suspect
