"""Heat, power cycles and SAS's pending defects, from each form of smartctl's output."""

from dataclasses import replace

import pytest

from ranksum.profiles.limit_in_counts import warns_at
from ranksum.profiles.profile import builtin_profile
from ranksum.verdicts.findings.counters import SAS_PENDING_TO_REPLACE, SAS_PENDING_TO_WARN
from tests.exporters import Series, exported, scrape_text
from tests.reports import TEXT, report, write_days

SOUND_TEXT = TEXT.replace("8 (2 0)", "0")
STATISTIC = "Specified Maximum Operating Temperature"
SAS_TEXT = """smartctl 7.3
Vendor: SEAGATE
Product: ST8000NM0075
Serial number: S
SMART Health Status: OK
Elements in grown defect list: 0
"""


def sas(day=0, **more):
    device = {"name": "/dev/sda", "protocol": "SCSI"}
    own = {"ata_smart_attributes": {}, "device": device, "scsi_grown_defect_list": 0}
    return report(day, model="SEAGATE ST8000NM0075", **own | more)


def ata_text(degrees, more=""):
    return SOUND_TEXT.replace("34 (Min/Max 25/35)", str(degrees)) + more


def statistics(limit):
    return {"ata_device_statistics": {"pages": [{"table": [{"name": STATISTIC, "value": limit}]}]}}


@pytest.fixture
def judge(command, tmp_path):
    """Return a function that gives the status, or `watch`, and the first finding."""

    def run(*reports):
        if isinstance(reports[0], str):
            result = command.json("check", "-", input=reports[0], status=None)
        else:
            result = command.json("check", write_days(tmp_path, reports), status=None)
        [drive] = result["drives"]
        assert not result["problems"]
        first = drive["findings"][0] if drive["findings"] else {}
        return "watch" if drive["watch"] else drive["status"], first

    return run


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (report(0, {194: 56}, **statistics(55)), "warning"),
        (report(0, {194: 55}, **statistics(55)), "ok"),
        (report(0, {194: 65}, **statistics(70)), "ok"),
        (report(0, {194: 45}, **statistics(40)), "ok"),
        (report(0, {194: 60}, **statistics(40)), "watch"),
        (report(0, {190: 61}, temperature={"op_limit_max": 60}), "warning"),
        (report(0, {194: 60}, temperature={"op_limit_max": 70}, **statistics(55)), "ok"),
        (report(0, {194: 75}, temperature={"op_limit_max": 100}, **statistics(70)), "warning"),
        (report(0, {194: 60}), "watch"),
        (report(0, {194: 59}), "ok"),
        (report(0, {194: 70}, rotation_rate=0), "ok"),
        (report(0, {194: 127}, **statistics(55)), "ok"),
        (sas(temperature={"current": 68, "drive_trip": 60}), "warning"),
        (sas(temperature={"current": 42, "drive_trip": 40}), "ok"),
        (sas(temperature={"current": 62}), "watch"),
        (sas(temperature={"current": 62}, rotation_rate=0), "ok"),
        (ata_text(56, f"0x05  0x058  1   55  ---  {STATISTIC}\n"), "warning"),
        (ata_text(56, "Min/Max recommended Temperature:  5/55 Celsius\n"), "warning"),
        (ata_text(45, "Min/Max recommended Temperature: 10/40 Celsius\n"), "ok"),
        (ata_text(61, "Min/Max recommended Temperature:  ?/ ? Celsius\n"), "watch"),
        (f"{SAS_TEXT}Current Drive Temperature: 68 C\nDrive Trip Temperature: 60 C\n", "warning"),
    ],
)
def test_heat_is_judged_by_a_limit_that_can_be_believed(judge, source, expected):
    status, finding = judge(source)
    assert status == expected
    assert (finding.get("code") == "heat") == (expected != "ok")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (sas(scsi_pending_defects={"count": 5000}), "warning"),
        (sas(pending_defects={"count": 5000}), "warning"),
        (sas(scsi_pending_defects={"count": 1}), "watch"),
        (sas(scsi_pending_defects={"count": 0}), "ok"),
        (f"{SAS_TEXT}  Pending defect count:5000 Pending Defects: index, LBA follow\n", "warning"),
        (f"{SAS_TEXT}  Pending defect count:1 Pending Defect, LBA and hours follow\n", "watch"),
        (f"{SAS_TEXT}  Pending defect count:0 Pending Defects\n", "ok"),
    ],
)
def test_pending_defects_count_as_pending_sectors_do(judge, source, expected):
    status, finding = judge(source)
    assert status == expected
    assert ("pending defect" in finding["reason"]) == (expected != "ok")


def test_the_counts_of_pending_defects_are_the_built_in_profiles_of_pending_sectors():
    profile = builtin_profile()
    for count, factor in ((SAS_PENDING_TO_WARN, 1), (SAS_PENDING_TO_REPLACE, 2)):
        rows = warns_at(replace(profile, limit=factor * profile.limit))
        assert [row["count"] for row in rows if row["attribute"] == "smart_197_raw"] == [count]


@pytest.mark.parametrize(
    ("cycles_by_day", "expected"),
    [
        ({0: 0, 1: 300}, "watch"),
        ({0: 0, 7: 1400}, "watch"),
        ({0: 0, 1: 0, 2: 0, 3: 0, 4: 200}, "watch"),
        ({0: 0, 1: 20, 2: 40}, "ok"),
        ({0: 0, 0.01: 10}, "ok"),
        ({0: 0, 30: 600}, "ok"),
        ({0: 0, 1: 900, 2: 900, 3: 900, 4: 900}, "ok"),
        ({0: 90_000}, "ok"),
    ],
)
def test_hundreds_of_power_cycles_a_day_are_watched(judge, cycles_by_day, expected):
    status, finding = judge(*(report(day, {12: count}) for day, count in cycles_by_day.items()))
    assert status == expected
    assert (finding.get("code") == "power_cycles") == (expected == "watch")


@pytest.mark.parametrize(("degrees", "expected"), [(56, "warning"), (44, "ok")])
def test_a_threshold_of_heat_is_not_believed_on_a_cool_drive(judge, degrees, expected):
    text = ata_text(degrees).replace("034   040   000", "044   040   045")
    status, finding = judge(text)
    assert status == expected
    assert f"{degrees} °C" in finding["reason"]


def test_the_exporter_gives_a_drives_limit_too(judge):
    hot = [
        Series("smartctl_device_temperature", {"device": "sda", "temperature_type": kind}, degrees)
        for kind, degrees in {"op_limit_max": 55, "lifetime_max": 90}.items()
    ]
    status, finding = judge(scrape_text([*exported(report(0, {194: 58}), "sda"), *hot]))
    assert (status, finding["code"]) == ("warning", "heat")
