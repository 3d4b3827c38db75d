"""How each form shows watch, risk, drives that are gone and problems that have ended."""

import json
import subprocess

import pytest

from ranksum.profiles.folder import builtin_profiles
from ranksum.report.verdicts.forms import FORMS
from ranksum.report.verdicts.page import as_page
from ranksum.report.verdicts.summary import risk_in_words
from ranksum.report.verdicts.table import as_short_table
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.profile_summary import summarize_profile
from ranksum.verdicts.verdict_list import join_parts, pack

OWN_RISK = {
    "percent": 3.24,
    "low_percent": 2.1,
    "high_percent": 4.5,
    "horizon_days": 30,
    "basis": "profile",
}
BUILT_IN = OWN_RISK | {
    "percent": 0.085,
    "low_percent": 0.07,
    "high_percent": 12,
    "basis": "builtin",
}


def verdict(serial, status="ok", reasons=(), **more):
    findings = [
        {"code": "c", "status": status, "watch": False, "attribute": None, "reason": each}
        for each in reasons
    ]
    return {
        "serial": serial,
        "model": "M",
        "host": None,
        "device": None,
        "by_id": None,
        "use": None,
        "pools": [],
        "source": None,
        "status": status,
        "watch": False,
        "risk": None,
        "growing": None,
        "advice": None,
        "findings": findings,
        "reasons": list(reasons),
        "since": None,
        "last_reading": "2025-03-01",
        "last_reading_seconds": 1740787200,
        "in_service": True,
        "gone": False,
        "kind": "disk",
        "family": None,
        "life_used_percent": None,
        "calibrated": True,
        "statistic": 0,
        "limit": 10,
        "readings": {},
    } | more


def result_of(verdicts, **more):
    profile = {"description": "", "limit": 10}
    return CheckResult(join_parts([pack(verdicts)]), [], [], profile, **more)


WATCHED = verdict("W", watch=True, risk=OWN_RISK, reasons=["8 pending"], statistic=5)
GONE = verdict("G", "failing", in_service=False, gone=True, reasons=["it left"])
MIXED = result_of([WATCHED, GONE, verdict("Q", risk=BUILT_IN)], past_problems=["a.json was empty"])


def written(form, result=MIXED):
    return "".join(FORMS[form](result))


def test_the_table():
    lines = written("table").splitlines()
    assert lines[0] == "Status   Serial  Model  Last reading  Risk              Note"
    assert "ok       W       M      2025-03-01    about 1 in 30     watch" in lines
    assert "ok       Q       M      2025-03-01    about 1 in 1,000" in lines
    assert "failing  G       M      2025-03-01                      gone" in lines
    assert "Past:     a.json was empty" in lines
    assert "3 drives, 2 ok (1 to watch), 1 gone; 1 past problem." in lines


def test_a_sound_drive_gets_one_line_and_a_sick_one_advice_and_three_reasons():
    sick = verdict("S", "warning", advice="Back it up now.", reasons=list("abcd"))
    sound = verdict("Q", reasons=["2 reallocated sectors", "another note"])
    assert written("table", result_of([sick, sound])).splitlines() == [
        "Status   Serial  Model  Last reading  Note",
        "warning  S       M      2025-03-01",
        "         Back it up now.",
        "         - a",
        "         - b",
        "         - c",
        "ok       Q       M      2025-03-01    2 reallocated sectors",
        "",
        "2 drives, 1 warning, 1 ok.",
        "--json and --report give every reason.",
    ]


@pytest.mark.parametrize(
    ("judged_by", "has_pooled", "has_family"),
    [({}, True, False), ({"family": "NVMe"}, False, True), ({"calibrated": False}, False, False)],
)
def test_a_profile_is_described_only_if_it_judged_a_drive(judged_by, has_pooled, has_family):
    result = result_of([verdict("Q", **judged_by)])
    result.profile.update(summarize_profile(builtin_profiles(), 30))
    table = written("table", result)
    assert ("The built-in profile has" in table) == has_pooled
    assert ("A drive with a Family" in table) == has_family


def test_the_table_leaves_out_empty_columns():
    table = written("table", result_of([verdict("Q")]))
    assert table.startswith("Status  Serial  Model  Last reading\n")
    assert "Risk" not in table


def test_a_short_table_of_few_drives_shows_all_with_the_gone_last():
    table = "".join(as_short_table(MIXED))
    assert table.index(" W ") < table.index(" Q ") < table.index(" G ")
    assert "Not shown" not in table


def test_a_short_table_of_many_drives_keeps_those_to_watch():
    quiet = [verdict(f"Q{number}", statistic=9) for number in range(50)]
    table = "".join(as_short_table(result_of([*quiet, WATCHED, GONE])))
    assert " W " in table
    assert " G " not in table
    assert "Not shown: 51 drives, 50 ok, 1 gone." in table


def test_nagios_raises_no_alarm_for_a_drive_that_is_gone():
    assert written("nagios") == (
        "RANKSUM OK - 3 drives, 2 ok (1 to watch), 1 gone; 1 past problem: "
        "W (8 pending; risk about 1 in 30 within 30 days) | 'failing'=0;;0;0; 'warning'=0;0;;0; "
        "'unknown'=0;;;0; 'ok'=2;;;0; 'problems'=0;;;0; 'skipped'=0;;;0; 'watch'=1;;;0; "
        "'gone'=1;;;0; 'past_problems'=1;;;0; 'asleep'=0;;;0; 'ignored'=0;;;0;\n"
    )


def test_a_drive_that_has_just_left_is_named_while_it_sets_the_status():
    left = verdict("L", "failing", in_service=False, reasons=["it FAILED"])
    result = result_of([left, GONE, *(verdict(f"Q{number}") for number in range(50))])
    assert "1 failing, 50 ok, 1 gone: L (it FAILED) | 'failing'=1;" in written("nagios", result)
    assert 'ranksum_drive_gone{model="M",serial="L"} 0.0' in written("prometheus", result)
    table = "".join(as_short_table(result))
    assert "failing  L       M      2025-03-01    out of service\n" in table
    assert "Not shown: 51 drives, 50 ok, 1 gone." in table


def test_nagios_names_the_drive_that_set_its_state():
    silent = verdict("S", "unknown", reasons=["no answer"], risk=BUILT_IN)
    assert written("nagios", result_of([GONE, silent, WATCHED])).startswith(
        "RANKSUM UNKNOWN - 3 drives, 1 unknown, 1 ok (1 to watch), 1 gone: S (no answer) | "
    )


@pytest.mark.parametrize(
    "line",
    [
        'ranksum_status{status="ok"} 1.0',
        'ranksum_status{status="failing"} 0.0',
        'ranksum_drive_status{model="M",serial="G",status="failing"} 1.0',
        'ranksum_drive_gone{model="M",serial="G"} 1.0',
        'ranksum_drive_gone{model="M",serial="W"} 0.0',
        'ranksum_drive_in_service{model="M",serial="G"} 0.0',
        'ranksum_drive_in_service{model="M",serial="W"} 1.0',
        'ranksum_drive_watch{model="M",serial="W"} 1.0',
        'ranksum_drive_watch{model="M",serial="Q"} 0.0',
        'ranksum_drive_risk_ratio{horizon_days="30",model="M",serial="W"} 0.0324',
        'ranksum_drive_risk_low_ratio{horizon_days="30",model="M",serial="Q"} 0.0007',
        'ranksum_drive_risk_high_ratio{horizon_days="30",model="M",serial="Q"} 0.12',
        "ranksum_past_problems 1.0",
    ],
)
def test_metrics(line):
    assert line in written("prometheus").splitlines()


def test_every_risk_is_exported_as_one_number():
    assert written("prometheus").count("ranksum_drive_risk_ratio{") == 2


def test_promtool_accepts_the_metrics(tool):
    metrics = written("prometheus").encode()
    subprocess.run([tool("promtool"), "check", "metrics"], input=metrics, check=True)


def test_json():
    document = json.loads(written("json"))
    assert document["status"] == "ok"
    assert document["past_problems"] == ["a.json was empty"]
    assert document["drives"][0] == WATCHED
    assert document["drives"][-1] == GONE | {"gone": True}


def test_the_page_of_many_drives_ends_with_the_sick_that_are_gone():
    quiet = [verdict(f"Q{number}") for number in range(50)]
    page = as_page(result_of([*quiet, WATCHED, GONE]), 10, "ranksum check")
    assert page.index("<h3>W<") < page.index("<h3>G<")
    assert page.count('data-title="Serial"') == 50


def test_the_page_shows_drives_that_have_no_readings():
    page = as_page(MIXED, 10, "ranksum check")
    assert page.index("ok, to watch</span>") < page.index("gone, was failing")
    assert "Risk in 30 days: <b>about 1 in 30</b>" in page
    assert page.count("No readings") == 2
    assert "<li>a.json was empty</li>" in page


def test_growth_is_shown_where_it_is_known():
    result = result_of(
        [verdict("A", "warning", growing=False), verdict("B", "warning", growing=True), WATCHED]
    )
    metrics = [line for line in written("prometheus", result).splitlines() if "growing{" in line]
    assert metrics == [
        'ranksum_drive_growing{model="M",serial="B"} 1.0',
        'ranksum_drive_growing{model="M",serial="A"} 0.0',
    ]
    first, second = written("table", result).splitlines()[1:3]
    assert first.endswith("growing") and "growing" not in second


def test_risk_orders_drives_whose_statistics_are_from_different_profiles():
    likelier = verdict("B", "warning", risk=BUILT_IN | {"percent": 4}, statistic=11)
    other = verdict("A", "warning", risk=OWN_RISK, statistic=9000, limit=400)
    assert [each["serial"] for each in result_of([other, likelier]).verdicts] == ["B", "A"]


@pytest.mark.parametrize(
    ("percent", "words"),
    [
        (100, "about 9 in 10"),
        (44, "about 1 in 2"),
        (16, "about 1 in 6"),
        (8.8, "about 1 in 10"),
        (7.6, "about 1 in 15"),
        (1.2, "about 1 in 80"),
        (0.031, "about 1 in 3,000"),
        (0, "under 1 in 20"),
    ],
)
def test_a_risk_has_no_false_digits(percent, words):
    assert risk_in_words(OWN_RISK | {"percent": percent}) == words


@pytest.mark.parametrize(
    ("count", "words"),
    [
        (
            3,
            "any of the 3 drives that have a risk fails within 30 days is about 1 in 10",
        ),
        (500, "Expect about 16 of the 500 drives that have a risk to fail within 30 days."),
    ],
)
def test_the_summary_says_how_many_failures_to_expect(count, words):
    result = result_of([GONE, *(verdict(f"D{number}", risk=OWN_RISK) for number in range(count))])
    assert words in " ".join(written("table", result).split())
    assert words in as_page(result, 1, "ranksum check")


def test_the_table_says_once_that_models_differ():
    table = written("table", result_of([verdict(name, risk=BUILT_IN) for name in "AB"]))
    assert " ".join(table.split()).count("a factor of two or three") == 1
