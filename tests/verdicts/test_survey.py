"""A drive that shares a verdict has the one that it would get if it were judged by itself."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.verdicts import judge

DAYS = 50
FIRST_DAY = date(2025, 1, 1)
SOUND = {
    "model": "M",
    "failure": 0,
    "passed": 1,
    "rotation_rate": 7200,
    "smart_1_normalized": 100,
    "smart_1_threshold": 6,
    "smart_1_worst": 100,
    "smart_5_raw": 0,
    "smart_22_normalized": 100,
    "smart_188_raw": 0,
    "smart_197_raw": 0,
    "smart_199_raw": 0,
}
ALWAYS = range(DAYS)
LAST_DAY = [DAYS - 1]
# Each is one way to differ from a sound drive: these cells, on these days. None leaves a day out.
TWISTS = {
    "sound": ({}, ALWAYS),
    "acknowledged": (None, range(DAYS - 7, DAYS)),
    "other model": ({"model": "N"}, ALWAYS),
    "virtual": ({"model": "QEMU HARDDISK"}, ALWAYS),
    "flash": ({"rotation_rate": 0}, ALWAYS),
    "marked failed": ({"failure": 1}, LAST_DAY),
    "failed": ({"passed": 0}, LAST_DAY),
    "failed once": ({"passed": 0}, [3]),
    "caution": ({"health_caution": 1}, LAST_DAY),
    "self-test": ({"self_test_failures": 1}, LAST_DAY),
    "logged": ({"logged_errors": 2}, LAST_DAY),
    "worn": ({"life_used_percent": 20}, ALWAYS),
    "undated": ({"undated": 1}, LAST_DAY),
    "at threshold": ({"smart_1_normalized": 6}, LAST_DAY),
    "once at threshold": ({"smart_1_worst": 6}, LAST_DAY),
    "high threshold": ({"smart_1_threshold": 100}, ALWAYS),
    "leaking": ({"smart_22_normalized": 60}, LAST_DAY),
    "old count": ({"smart_5_raw": 1}, ALWAYS),
    "larger old count": ({"smart_5_raw": 2}, ALWAYS),
    "cleared lately": ({"smart_197_raw": 1}, [DAYS - 10]),
    "cleared long ago": ({"smart_197_raw": 1}, [3]),
    "over the limit long ago": ({"smart_197_raw": 5000}, [3]),
    "timeouts": ({"smart_188_raw": 300}, LAST_DAY),
    "cable": ({"smart_199_raw": 50}, LAST_DAY),
    "cable, reset": ({"smart_199_raw": 50}, [DAYS - 10]),
    "no counters": (dict.fromkeys(["smart_5_raw", "smart_188_raw", "smart_197_raw"]), ALWAYS),
    "cached": ({"smart_9_raw": 9000}, range(DAYS - 10, DAYS)),
    "one reading": (None, range(DAYS - 1)),
    "young": (None, range(DAYS - 3)),
    "silent": (None, range(DAYS - 7, DAYS)),
    "silent for longer": (None, range(DAYS - 9, DAYS)),
    "weekly": (None, [day for day in ALWAYS if day % 7 or day > DAYS - 8]),
    "gone": (None, range(10, DAYS)),
}
GROWTH = Profile([Channel("smart_197_raw", [10], window=1)], 2)


def twisted_rows(serial, cells, days):
    for day in ALWAYS:
        if cells is None and day in days:
            continue
        row = {"date": FIRST_DAY + timedelta(day), "serial_number": serial, "smart_9_raw": 24 * day}
        yield row | SOUND | (cells if day in days else {})


def assert_sharing_changes_nothing(monkeypatch, data, profile=None, **options):
    """Returns the verdicts, and how many of them were shared."""
    stand_ins = judge._stand_ins
    shared = []

    def counting(*arguments):
        firsts = stand_ins(*arguments)
        shared.append(len(firsts) - len(set(firsts)))
        return firsts

    monkeypatch.setattr(judge, "_stand_ins", counting)
    together = ranksum.check(data, profile, **options)
    monkeypatch.setattr(judge, "_stand_ins", lambda survey, *_: np.arange(survey.fleet.drive_count))
    assert together == ranksum.check(data, profile, **options)
    return together["drives"], sum(shared)


@pytest.mark.parametrize("profile", [None, GROWTH], ids=["built-in", "growth"])
def test_a_drive_that_differs_in_one_way_keeps_its_own_verdict(monkeypatch, tmp_path, profile):
    rows = [
        row
        for number, (name, twist) in enumerate(TWISTS.items())
        for twin in "AB"
        for row in twisted_rows(f"{number:02}{twin}-{name}", *twist)
    ]
    pl.DataFrame(rows, infer_schema_length=None).write_csv(tmp_path / "fleet.csv")
    drives, shared = assert_sharing_changes_nothing(
        monkeypatch, tmp_path / "fleet.csv", profile, acknowledge="01A-acknowledged@2025-02-19"
    )
    assert len(drives) == 2 * len(TWISTS)
    assert shared >= 5


@pytest.mark.parametrize(
    "name", ["backblaze-2013-all-models", "backblaze-2016-normalized-sample.csv.gz"]
)
def test_real_drives_keep_their_own_verdicts(monkeypatch, real_data, name):
    drives, shared = assert_sharing_changes_nothing(monkeypatch, real_data / name)
    assert shared > len(drives) / 2
