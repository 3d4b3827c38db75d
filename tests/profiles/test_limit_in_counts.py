"""The limit in counts is where a monitor begins to warn."""

import numpy as np
import pytest

import ranksum
from ranksum.calibration.target import Target
from ranksum.methods.method import Setting
from ranksum.methods.thresholds import Thresholds
from ranksum.profiles.limit_in_counts import describe_limit, warns_at
from tests.fleets import bursty_fleet, fleet_of, write_csv

FLEET = bursty_fleet(1040, failed=40)


def warns(profile, attribute, history):
    """Whether the last reading is over the limit, with every other attribute at 0."""
    monitor = ranksum.Monitor(profile)
    for value in history:
        monitor.clear()
        warned = monitor.update({name: value * (name == attribute) for name in profile.attributes})
    return warned


@pytest.mark.parametrize("far", [1, 8])
@pytest.mark.parametrize("method", ["single", "ored", "multivariate", "rarity", "weighted"])
def test_a_monitor_warns_at_each_count_and_not_one_below(method, far):
    profile = ranksum.calibrate(FLEET, far, method=method, folds=0)
    rows = warns_at(profile)
    assert [row["attribute"] for row in rows] == list(profile.attributes)
    for row in rows:
        name = row["attribute"]
        assert warns(profile, name, [row["count"] or 10**6] * 20) == (row["count"] is not None)
        if row["count"]:
            assert not warns(profile, name, [row["count"] - 1] * 20)
        if row["burst"] is None:
            assert not warns(profile, name, [0] * 20 + [10**6 * n for n in range(1, 6)])
            continue
        steps = range(1, row["burst_readings"] + 1)
        assert warns(profile, name, [0] * 20 + [row["burst"] * n for n in steps])
        assert not warns(profile, name, [0] * 20 + [(row["burst"] - 1) * n for n in steps])
        assert not warns(profile, name, [0] * 20 + [10**6 * n for n in steps[:-1]])


def test_the_sentence():
    # The limit is what a sample above 10 and 20 scores, so it takes one above 30.
    level = ranksum.Channel("smart_5_raw", (10, 20, 30), transform="level", window=1)
    growth = ranksum.Channel("smart_197_raw", (1, 2, 3), transform="increment", window=1)
    assert describe_limit(ranksum.Profile([level, growth], 7), 86400) == (
        "warns at 31 reallocated sectors alone; or at a burst of 4 pending sectors in 1 day; "
        "and at less together"
    )
    assert describe_limit(ranksum.Profile([level, growth], 9), 86400) == (
        "warns at a burst of 4 in every attribute in 1 day, and at none alone"
    )


def test_tuned_thresholds_warn_at_their_counts():
    method = Thresholds(Setting(Target(1)))
    method.fit(FLEET)
    limit = np.sort(FLEET.peaks(method.score(FLEET))[~FLEET.failed])[-11]

    def is_over(attribute, history):
        columns = {name: [[n * (name == attribute) for n in history]] for name in FLEET.attributes}
        return method.score(fleet_of(**columns))[-1] > limit

    rows = method.warns_at(limit)
    assert any(row["count"] or row["burst"] for row in rows)
    for row in rows:
        if count := row["count"]:
            assert is_over(row["attribute"], [count] * 2)
            assert not is_over(row["attribute"], [count - 1] * 2)
        if burst := row["burst"]:
            assert is_over(row["attribute"], [0, burst])
            assert not is_over(row["attribute"], [0, min(burst, count or burst) - 1])


def test_every_command_says_it(command, tmp_path):
    data = write_csv(FLEET, tmp_path / "fleet.csv")
    saved = tmp_path / "profile.json"
    calibrated = command("calibrate", data, "--far", 1, "--method", "rarity", "-o", saved).stdout
    profile = ranksum.Profile.load(saved)
    command("export", saved, "-o", tmp_path / "port")
    header = (tmp_path / "port" / "ranksum_config.h").read_text().replace(" * ", " ")
    for text in (calibrated, command("evaluate", saved, data).stdout, header):
        assert describe_limit(profile, profile.interval) in " ".join(text.split())
    assert command.json("evaluate", saved, data)["warns_at"] == warns_at(profile)
    compared = command("compare", data, "--far", 1, "--methods", "rarity,threshold").stdout
    assert "rarity warns at" in compared and "threshold warns at" in compared
