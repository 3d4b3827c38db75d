"""The table of rules is all that a finding needs, and what its rows declare is true."""

import re
from datetime import date, timedelta
from fnmatch import fnmatchcase
from pathlib import Path

import polars as pl
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.verdicts import judge, rules
from ranksum.verdicts.acknowledge import ACKNOWLEDGED
from ranksum.verdicts.verdict import Finding
from tests.nights import statuses
from tests.reports import report, write_days

MANUAL = Path(__file__).parents[2] / "docs/check.md"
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


def write_twists(path, twists):
    rows = [row for name in twists for row in twisted_rows(name, *TWISTS[name])]
    pl.DataFrame(rows, infer_schema_length=None).write_csv(path)
    return path


@pytest.mark.parametrize("profile", [None, GROWTH], ids=["built-in", "growth"])
def test_a_drives_verdict_does_not_depend_on_the_drives_beside_it(tmp_path, profile):
    together = ranksum.check(write_twists(tmp_path / "fleet.csv", TWISTS), profile)["drives"]
    assert len(together) == len(TWISTS)
    for verdict in together:
        pair = write_twists(tmp_path / "fleet.csv", {"sound", verdict["serial"]})
        assert verdict in ranksum.check(pair, profile)["drives"]


def test_one_new_row_is_all_that_a_finding_needs(monkeypatch, tmp_path):
    def spins_up_slowly(facts):
        is_slow = facts.drive.values["smart_3_raw"] > 9000
        return [Finding("warning", "it spins up slowly")] if is_slow else []

    row = rules.Rule("slow", ("smart_3_raw",), spins_up_slowly)
    monkeypatch.setattr(rules.apply_rules, "__defaults__", ((*rules.RULES, row),))
    reports = [report(0, {3: 400}, serial="QUICK"), report(0, {3: 9900}, serial="SLOW")]
    result = ranksum.check(write_days(tmp_path, reports))
    assert statuses(result) == {"QUICK": "ok", "SLOW": "warning"}
    assert result["drives"][0]["findings"][0]["code"] == "slow"


class TracedValues(dict):
    """A drive's values, which record the name of each one that is read."""

    def __init__(self, values):
        super().__init__(values)
        self.read = set()

    def __getitem__(self, name):
        self.read.add(name)
        return super().__getitem__(name)

    def get(self, name, default=None):
        self.read.add(name)
        return super().get(name, default)


def test_a_rule_reads_only_the_attributes_that_its_row_declares(monkeypatch, real_data, tmp_path):
    """A bad cell in an attribute that no row declares is only skipped, and could hide a fault."""
    undeclared = set()

    def traced(rule):
        def find(facts):
            values = TracedValues(facts.drive.values)
            findings = rule.find(facts._replace(drive=facts.drive._replace(values=values)))
            for name in values.read:
                if not any(
                    fnmatchcase(name, pattern) for pattern in (*rule.reads, *rule.also_reads)
                ):
                    undeclared.add((rule.code, name))
            return findings

        return rule._replace(find=find)

    monkeypatch.setattr(rules.apply_rules, "__defaults__", (list(map(traced, rules.RULES)),))
    monkeypatch.setattr(judge, "GROWTH_RULE", traced(rules.GROWTH_RULE))
    samples = [real_data / "smartctl-json", real_data / "smartctl-text"]
    for data in (*samples, write_twists(tmp_path / "fleet.csv", TWISTS)):
        ranksum.check(data)
    assert undeclared == set()


def test_the_manual_lists_every_code_once():
    section = MANUAL.read_text().partition("## Findings")[2].partition("\n## ")[0]
    cells = re.findall(r"^\| (`.*?`) \|", section, re.MULTILINE)
    codes = [rule.code for rule in (*rules.RULES, rules.GROWTH_RULE)]
    assert sorted(re.findall(r"`(\w+)`", " ".join(cells))) == sorted([*codes, ACKNOWLEDGED])
