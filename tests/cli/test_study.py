"""`ranksum study`: its flags, its text, its pages and its errors."""

import shlex
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum.evaluation.rates import tidy
from tests.fleets import bursty_fleet, write_csv
from tests.studies.planted import DRIVES, FAILED, planted_fleet

pytestmark = pytest.mark.slow

HEADER = "serial,head,seconds,kind,operation,step\n"


@pytest.fixture(scope="module")
def fleet():
    return planted_fleet()


@pytest.fixture(scope="module")
def data(fleet, tmp_path_factory):
    return write_csv(fleet, tmp_path_factory.mktemp("planted") / "fleet.csv")


@pytest.fixture(scope="module")
def two_models(fleet, tmp_path_factory):
    mixed = replace(fleet, models=np.array(["A", "B"] * (DRIVES // 2), object))
    return write_csv(mixed, tmp_path_factory.mktemp("mixed") / "fleet.csv")


@pytest.mark.parametrize(
    ("study", "flags", "keywords"),
    [
        ("attributes", "--seed 3", {"seed": 3}),
        (
            "health",
            "--attribute 197 --horizon 5 --top 2 --seed 3",
            {"attributes": ["197"], "horizon": 5, "top": 2, "seed": 3},
        ),
        (
            "replacement",
            "--splits 1 --model B --transfer-to A --seed 3",
            {"splits": 1, "model": "B", "transfer_to": "A", "seed": 3},
        ),
        ("replacement", "--splits 2 --model B", {"splits": 2}),
    ],
)
def test_each_flag_reaches_the_function(command, two_models, monkeypatch, study, flags, keywords):
    given = {}

    def stop(fleet, **arguments):
        given.update(arguments)
        raise ranksum.InputError(f"it has {'+'.join(fleet.model_counts)}.")

    monkeypatch.setattr(ranksum, f"study_{study}", stop)
    error = command.error("study", study, two_models, *flags.split())
    only_one_is_needed = "--model" in flags and "--transfer-to" not in flags
    assert ("it has B." if only_one_is_needed else "it has A+B.") in error
    if "attributes" in given:
        given["attributes"] = list(given["attributes"])
    assert keywords.items() <= given.items()


def test_the_recommended_flags_can_be_pasted(command, data):
    *_, flags = command("study", "attributes", data).stdout.splitlines()
    assert flags == "--attribute smart_197_raw"
    pasted = command.json("calibrate", data, "--far", 1, *shlex.split(flags))
    assert pasted["detection_percent"] == 100


def test_no_flags_when_no_attribute_tells(command, fleet, tmp_path):
    blind = replace(fleet, columns=fleet.columns.select("smart_194_raw"))
    shown = command("study", "attributes", write_csv(blind, tmp_path / "blind.csv")).stdout
    assert shown.endswith("No error count is clearly commoner on failed drives.\n")


@pytest.mark.parametrize("study", ["attributes", "health", "replacement --splits 1"])
def test_the_table_and_the_page(command, data, tmp_path, study):
    odd = tmp_path / "odd.csv"
    page = tmp_path / "page.html"
    # Every study shows this attribute, since it is the one that tells.
    table = pl.read_csv(data).drop("smart_198_raw").rename({"smart_197_raw": "<b>errors"})
    table.with_columns(model=pl.lit("<script>")).write_csv(odd)
    shown = command("study", *study.split(), odd, "--report", page).stdout
    assert "<b>errors" in shown
    assert max(map(len, shown.splitlines())) <= 80
    html = page.read_text()
    assert "<img" in html
    assert "&lt;script&gt;" in html and "<script" not in html
    assert "&lt;b&gt;errors" in html and "<b>errors" not in html


def test_health_does_not_pass_off_a_tie_as_an_order(command, fleet, tmp_path):
    blank = replace(fleet, columns=fleet.columns.select(errors=pl.col("smart_199_raw")))
    data = write_csv(blank.keep(blank.time_left < 3 * blank.interval), tmp_path / "blank.csv")
    shown = command("study", "health", data, "--attribute", "errors").stdout
    assert "These drives tie, so their order means nothing." in " ".join(shown.split())
    [tracking] = [line for line in shown.splitlines() if line.startswith("global")]
    assert tracking.split()[1] == "-"  # no correlation


def test_a_transfer_is_shown(command, two_models):
    shown = command("study", "replacement", two_models, "--splits", 2, "--transfer-to", "B").stdout
    _, transfer = shown.split("From A to B")
    rows = [line.split()[:2] for line in transfer.splitlines()]
    assert ["without", "100.0%"] in rows
    assert ["with", "100.0%"] in rows
    assert "±" in shown


def test_a_transfer_needs_two_models(command, data, two_models):
    error = command.error("study", "replacement", data, "--transfer-to", "M")
    assert "needs the failures of another model" in error
    error = command.error("study", "replacement", two_models, "--model", "B", "--transfer-to", "B")
    assert "must be another model than --model" in error


@pytest.mark.parametrize("study", ["attributes", "health", "replacement"])
def test_too_few_failures(command, fleet, tmp_path, study):
    few = write_csv(fleet.select(np.arange(DRIVES) >= FAILED - 3), tmp_path / "few.csv")
    assert "needs 10 failed drives and 10 good ones, and the data has 3 and 360" in command.error(
        "study", study, few
    )


@pytest.mark.parametrize("study", ["attributes", "replacement"])
def test_a_missing_extra(command, data, monkeypatch, study):
    monkeypatch.setattr("ranksum.errors.find_spec", lambda name: None)
    assert "pip install '.[studies]'" in command.error("study", study, data)


def test_from_a_saved_evaluation(command, tmp_path):
    data = write_csv(bursty_fleet(600, days=14, failed=30), tmp_path / "fleet.csv")
    command("calibrate", data, "--far", 2, "-o", tmp_path / "profile.json")
    measured = command.json("evaluate", tmp_path / "profile.json", data)
    saved = tmp_path / "evaluation.json"
    saved.write_text(command("evaluate", tmp_path / "profile.json", data, "--json").stdout)
    total_days = measured["advance_days"]["mean"] * measured["detected"]
    from_file = ranksum.study_reliability(evaluation=saved)
    from_keywords = ranksum.study_reliability(
        mttf_hours=24 * 14 * (570 + 30 / 2) / 30,
        detection=measured["day_ahead_percent"],
        lead_hours=tidy(24 * total_days / measured["detected_day_ahead"]),
        far_per_year=measured["far_per_year_percent"],
    )
    assert from_file == from_keywords | {"far_source": "evaluation", "mttf_source": "evaluation"}
    page = tmp_path / "page.html"
    shown = command(
        "study", "reliability", "--evaluation", tmp_path / "profile.json", "--report", page
    ).stdout
    assert "RAID-6" in shown and "RAID-6" in page.read_text()
    assert max(map(len, shown.splitlines())) <= 80


@pytest.mark.parametrize("flags", [(), ("--mttf-hours", 1_390_000)])
def test_the_far_and_the_failures_are_of_one_fleet_or_it_is_said(command, flags):
    """In the sample, 49 failures were warned of a day ahead, and there were 28 false alarms."""
    words = ("study", "reliability", "--evaluation", "tests/samples/evaluation-v1.json", *flags)
    result = command.json(*words)
    shown = " ".join(command(*words).stdout.split())
    averted = result["failures_averted_per_1000_drive_years"]
    good = result["good_drives_replaced_per_1000_drive_years"]
    assert ("different sources" in shown) == bool(flags)
    if flags:
        assert result["mttf_hours"] == 1_390_000
        assert "a year, as given" in shown
    else:
        in_time = result["lead_hours"] / (result["lead_hours"] + 8)
        assert averted / good == pytest.approx(in_time * 49 / 28, rel=0.01)


def test_p_values_have_their_own_headings(command, data):
    shown = command("study", "attributes", data).stdout
    [shares] = [table for table in shown.split("\n\n") if "Unstable %" in table]
    [tests] = [table for table in shown.split("\n\n") if "p of" in table]
    assert "197*" in shares and "volatile" not in shares and "<0.01" not in shares
    assert "volatile" in tests and "197*" not in tests


def test_a_simulated_detector_is_called_so(command, tmp_path):
    command("simulate", "--drives", 600, "-o", tmp_path / "fleet.parquet")
    command("calibrate", tmp_path / "fleet.parquet", "--far", 2, "-o", tmp_path / "profile.json")
    shown = command("study", "reliability", "--evaluation", tmp_path / "profile.json").stdout
    assert "measured on SIMULATED drives" in " ".join(shown.split())


def test_the_flags_of_reliability(command):
    keywords = {
        "detection": 60,
        "lead_hours": 70,
        "far_per_year": 2,
        "mttf_hours": 5000,
        "mttr_hours": 9,
        "array_drives": 5,
        "capacity_tb": 4,
    }
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in keywords.items()]
    assert command.json("study", "reliability", *flags) == ranksum.study_reliability(**keywords)
    shown = command("study", "reliability", "--detection", 0).stdout
    assert "give --far-per-year" in " ".join(shown.split())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "--detection and --lead-hours"),
        ("--detection 50", "--detection and --lead-hours"),
        ("--detection 150 --lead-hours 1", "--detection is 150"),
        ("--detection 50 --lead-hours nan", "--lead-hours is nan"),
        ("--detection 50 --lead-hours 1 --mttr-hours 0", "--mttr-hours is 0"),
        ("--evaluation pyproject.toml", "not an evaluation"),
    ],
)
def test_a_bad_detector(command, flags, message):
    assert message in command.error("study", "reliability", *flags.split())


def test_a_simulated_log_and_its_page(command, tmp_path):
    made = command.json(
        "simulate", "--errors", "drive", "--drives", 20000, "-o", tmp_path / "l.csv"
    )
    result = command.json(
        "study", "soft-errors", tmp_path / "l.csv", "--report", tmp_path / "r.html"
    )
    assert result["simulated"] and result["repeated_events"] > 0
    assert result["events"] + result["repeated_events"] == made["logged_rows"]
    assert (tmp_path / "r.html").read_text().count("<img") == 2


def test_the_flags_of_soft_errors(command, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text(HEADER + "A,0,5,soft,verify,3\nA,0,7,hard,read,\n")
    assert "No soft read error comes before" in command("study", "soft-errors", log).stdout
    result = command.json("study", "soft-errors", log, "--with-verify", "--time-unit", "1h")
    assert result["cutoffs"][0]["recall_percent"] == 100
    assert result["warning_seconds"] == [7200]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "A,0,5,mild,read,3\n", 'line 2: kind is "mild"; it must be soft or hard'),
        (HEADER + "A,0,5,soft,read,\n", "line 2: step is empty"),
        (HEADER + "A,x,5,soft,read,3\n", 'line 2: head is "x"'),
        ("serial,seconds,kind,step\nA,5,soft,3\n", "no column head"),
        ("serial,head,kind,step\nA,5,soft,3\n", "--time-column"),
        (HEADER, "no errors are logged"),
    ],
)
def test_a_bad_log_is_named(command, tmp_path, text, message):
    (tmp_path / "l.csv").write_text(text)
    assert message in command.error("study", "soft-errors", tmp_path / "l.csv")
