"""`evaluate --since --every`. Each expected number is worked out from the fleet below."""

import shlex

import numpy as np
import pytest

from ranksum import Channel, Profile
from tests.fleets import fleet_of, write_csv
from tests.programs import run, small_shards

DAYS = 90
DRIVES = 1000
RISK = {"percent": 0.3, "low_percent": 0.1, "high_percent": 1, "watch": False}
AUDIT = ("--since", "1970-01-31", "--every", "30d")


def growing_on(days):
    """The first drives each gain errors on one day. Drive 0 fails on the last."""
    counts = np.zeros((DRIVES, DAYS), int)
    for drive, day in enumerate(days):
        counts[drive, day:] = 50
    return fleet_of(failed=[0], smart_5_raw=counts)


@pytest.fixture
def files(tmp_path):
    def write(days, transform="level", **record):
        record = {"target_far_percent": 5, "per": "year", "risk": [RISK] * 6} | record
        channel = Channel("smart_5_raw", [1], transform=transform, window=1)
        Profile([channel], 0, calibration=record).save(tmp_path / "p.json")
        return "evaluate", tmp_path / "p.json", write_csv(growing_on(days), tmp_path / "f.csv")

    return write


def test_each_alarm_and_failure_falls_in_one_period(command, files):
    result = command.json(*files([80, 0, 29, 30, 59, 60]), *AUDIT)
    first, second = result["periods"]
    assert [(each["start"], each["end"]) for each in (first, second)] == [
        ("1970-01-31", "1970-03-01"),
        ("1970-03-02", "1970-03-31"),
    ]
    keys = ("over_on_arrival", "new_alarms", "failed_drives", "detected")
    assert [first[key] for key in keys] == [2, 2, 0, 0]
    assert [second[key] for key in keys] == [4, 1, 1, 1]
    assert (result["over_on_arrival"], result["false_alarms"]) == (2, 5)
    assert first["new_alarms_at_target"] == pytest.approx(0.05 * 997 * 30 / 365.25, 1e-5)
    assert first["expected_failures"] == pytest.approx(DRIVES * 0.003)
    assert second["failures_over_expected"] == pytest.approx(1 / 3)
    # The exact Poisson interval of a count of 1 is 0.0253 to 5.572.
    assert second["failures_over_expected_interval"] == pytest.approx([0.0253 / 3, 5.572 / 3], 1e-3)


def test_earlier_readings_fill_the_windows_and_raise_no_alarm(command, files):
    result = command.json(*files([80, 10, 30], transform="increment"), "--since", "60d")
    assert (result["false_alarms"], result["over_on_arrival"]) == (1, 0)
    assert [period["start"] for period in result["periods"]] == ["1970-01-31"]


@pytest.mark.parametrize(
    ("alarms", "record", "conclusion", "words"),
    [
        (8, {}, "holds", "The limit holds"),
        (30, {}, "too_loose", "The limit is too loose"),
        (0, {"target_far_percent": 0.5}, "cannot_tell", "The data cannot tell yet"),
        (8, {"per": "window"}, "cannot_tell", "has no yearly target"),
    ],
)
def test_it_ends_with_one_sentence(command, files, alarms, record, conclusion, words):
    given = (*files([80] + [45] * alarms, **record), *AUDIT)
    assert command.json(*given)["audit"]["conclusion"] == conclusion
    text = " ".join(command(*given).stdout.split())
    assert words in text
    assert ("ranksum calibrate" in text) == (conclusion == "too_loose")


def test_the_command_that_it_suggests_mends_a_tight_limit(command, files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    _, profile, data = files([80, *range(35, 85, 6)])
    record = {"target_far_percent": 5, "per": "year"}
    Profile([Channel("smart_5_raw", [99], transform="level")], 999, calibration=record).save(
        profile
    )
    text = command("evaluate", profile, data, *AUDIT, "--report", "audit.html").stdout
    assert "too tight" in text
    assert (tmp_path / "audit.html").read_text().count("<img") == 2
    command(*shlex.split(text.rpartition("Next")[2])[1:])
    assert command.json("evaluate", "new.json", data, *AUDIT)["false_alarms"] == 9


@pytest.mark.parametrize(
    ("words", "error"),
    [
        ("--since 1971-01-01", "the data ends at 1970-03-31"),
        ("--since 31/01", "write a date"),
        ("--every 1m", "--every is 1 minute"),
        ("--every soon", "write a length of time"),
    ],
)
def test_a_bad_period_is_refused(command, files, words, error):
    assert error in command.error(*files([80]), *words.split())


@pytest.mark.slow
def test_shards_give_the_same_audit(command, files):
    words = (*files([80, 0, 29, 30, 59, 60]), *AUDIT)
    assert run(*small_shards(*words)) == command(*words).stdout
