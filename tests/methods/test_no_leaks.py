"""Every method is held to the same two proofs."""

from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import polars as pl
import pytest
from scipy.stats import fisher_exact

import ranksum
from ranksum.calibration.target import Target
from ranksum.methods.catalogue import METHODS, build
from ranksum.methods.method import Setting
from tests.fleets import bursty_fleet

pytestmark = pytest.mark.slow


def with_vendor_columns(fleet):
    normalized = (100 - pl.col("smart_5_raw") // 4).clip(1).alias("smart_5_normalized")
    return replace(
        fleet, columns=fleet.columns.with_columns(normalized, smart_5_threshold=pl.lit(70))
    )


FLEET = with_vendor_columns(bursty_fleet(900, days=8, failed=150))


@pytest.fixture(params=METHODS)
def name(request, monkeypatch):
    if request.param == "lstm":
        if not find_spec("torch"):
            pytest.skip("torch is not installed")
        monkeypatch.setattr("ranksum.methods.lstm._UPDATES", 30)
    return request.param


def p_of_skill(fleet, name):
    [row] = ranksum.compare(fleet, 10, methods=name, folds=2).methods
    table = [
        [row["detected"], row["failed_drives"] - row["detected"]],
        [row["false_alarms"], row["good_drives"] - row["false_alarms"]],
    ]
    return fisher_exact(table, alternative="greater").pvalue


def test_with_labels_shuffled_skill_falls_to_chance(name):
    shuffled = replace(FLEET, failed=np.random.default_rng(1).permutation(FLEET.failed))
    assert p_of_skill(FLEET, name) < 1e-4
    assert p_of_skill(shuffled, name) > 0.01


def test_a_later_reading_never_changes_an_earlier_score(name):
    method = build(name, Setting(Target(10)))
    method.fit(FLEET)
    fleet = bursty_fleet(60, days=50, seed=5, failed=20)
    gaps = pl.Series(np.random.default_rng(0).random(len(fleet.time)) < 0.2)
    fleet = replace(fleet, columns=fleet.columns.select(pl.when(~gaps).then(pl.all()).name.keep()))
    scores = method.score(with_vendor_columns(fleet))
    assert len(np.unique(scores)) > 1
    for day in (0, 3, 20, 40):
        early = fleet.time <= day * 86400
        changed = fleet.columns.select((pl.all() + pl.Series(500 * ~early)).name.keep())
        for other, rows in (
            (replace(fleet, columns=changed, failed=~fleet.failed), early),
            (fleet.keep(early), slice(None)),
        ):
            again = method.score(with_vendor_columns(other))[rows]
            assert again.astype(float) == pytest.approx(
                scores[early].astype(float), rel=1e-9, abs=1e-9
            )
