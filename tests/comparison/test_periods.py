"""The FAR after `train_until`, on fleets where the rate of alarms is known."""

from dataclasses import replace

import numpy as np
import pytest

import ranksum
from ranksum.report.comparison import layout
from tests.fleets import fleet_of

DRIVES = 6000
DAYS = 40


class Level:
    def fit(self, fleet):
        pass

    def score(self, fleet):
        return fleet.values("197")


def bursts():
    """Each reading is a fresh draw, so new alarms grow with the time watched."""
    return np.random.default_rng(0).integers(10**6, size=(DRIVES, DAYS))


def standing():
    """Each drive keeps one value, so every alarm is there on arrival."""
    return np.repeat(bursts()[:, :1], DAYS, axis=1)


def compared(counts, far, **keywords):
    fleet = fleet_of(smart_197_raw=counts)
    return ranksum.compare(fleet, far, methods=[], own={"level": Level()}, folds=2, **keywords)


def words(result):
    return str(layout.for_terminal(result))


@pytest.mark.slow
@pytest.mark.parametrize("counts", [bursts, standing])
@pytest.mark.parametrize("until", ["1970-01-10", "1970-01-26"])
@pytest.mark.parametrize("per", ["drive", "year"])
def test_the_tested_period_meets_the_target(counts, until, per):
    far = 8 if per == "drive" else 90
    [row] = compared(counts(), far, train_until=until, per=per).methods
    # Unscaled, bursts give three times the target or a third of it.
    assert row["far_percent"] == pytest.approx(far, rel=0.35)
    assert not row["training_too_short"]


def test_too_short_a_tested_period_gives_no_yearly_rate():
    result = compared(bursts(), 90, train_until="1970-02-05", per="year")
    assert result.methods[0]["far_percent"] is None
    assert "too briefly for a yearly rate" in words(result)


def test_too_short_a_training_period_is_said():
    # 0.5% of the 1,500 drives that set a limit is 7.5 alarms, and one in training stands for 19.
    result = compared(bursts(), 0.5, train_until="1970-01-02")
    assert result.methods[0]["training_too_short"]
    assert "too short to show the target for level" in words(result)
    assert "in 38 days (4.81% per drive-year), projected from 2 days" in words(result)


def test_with_test_data_the_target_is_for_the_training_period():
    other = fleet_of(smart_197_raw=bursts()[:50])
    result = compared(bursts()[:, :10], 1, test=replace(other, serials=other.serials + "x"))
    assert "1% per drive in 10 days" in words(result)
    assert "test drives were watched for 40 days" in words(result)
