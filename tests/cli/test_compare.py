import re
from dataclasses import replace

import numpy as np
import pytest

from ranksum.durations import DAY
from tests.fleets import bursty_fleet, fleet_of, write_csv

FLEET = bursty_fleet(1200, failed=60)


def test_with_no_failures_the_others_go_on(command, tmp_path):
    data = write_csv(bursty_fleet(600), tmp_path / "f.csv")
    report = command.json("compare", data, "--far", 1, "--report", tmp_path / "r.html")
    assert {"multivariate", "threshold", "backblaze"} <= {row["name"] for row in report["methods"]}
    assert [row["name"] for row in report["skipped"]] == ["vendor", "tree", "forest", "lightgbm"]
    assert "has 0 to train on" in report["skipped"][1]["reason"]


@pytest.mark.slow
def test_the_table_and_the_page(command, tmp_path):
    nasty = "<script>$\\x$\x1b[2J"
    fleet = replace(FLEET, serials=FLEET.serials + nasty, models=np.full(1200, nasty, object))
    words = (
        "compare",
        write_csv(fleet, tmp_path / "f.csv"),
        "--far",
        2,
        "--folds",
        2,
        "--report",
        tmp_path / "r.html",
    )
    table, page = command(*words).stdout, (tmp_path / "r.html").read_text()
    assert max(map(len, table.splitlines())) <= 80 and "\x1b" not in table + page
    assert page.count("<img") == 5 and "fail when" in page and "ranksum compare" in page
    assert "&lt;script&gt;" in page and not re.search(r"<script|<link|https?://", page)
    assert (command(*words).stdout, (tmp_path / "r.html").read_text()) == (table, page)
    assert command.json(*words[:4], "--methods", "paper", "--timings")["methods"][0]["seconds"] >= 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--methods", "forrest"], "Did you mean forest?"),
        (["--methods", "vendor"], "no method can run"),
        (["--without", "magic"], "change-rates"),
        (["--threshold", "5"], "as 5=10"),
        (["--train-until", "2001-01-01"], "on each side"),
        (["--repeats", "0"], "--repeats is 0"),
        (["--window", "0"], "--window is 0"),
        (["--window", "201"], "250"),
        (["--methods", "rarity,threshold", "--keep-zeros"], "none of these methods takes"),
        (["--folds", "1"], "--folds is 1"),
        (["--far", "0.01"], "needs at least 10,000 good drives"),
    ],
)
def test_bad_requests(command, tmp_path, flags, message):
    assert message in command.error(
        "compare", write_csv(FLEET, tmp_path / "f.csv"), "--far", 2, *flags
    )


def test_the_2018_fleet(command, fleet_2018):
    report = command.json("compare", fleet_2018, "--methods", "threshold,lightgbm,backblaze")
    threshold, lightgbm, backblaze = report["methods"]
    # A prototype reached 31% and 35%.
    assert threshold["detection_percent"] > 31 and lightgbm["detection_percent"] > 33
    assert threshold["far_percent"] < 0.3 > lightgbm["far_percent"] and backblaze["far_percent"] > 5


@pytest.mark.parametrize(
    ("failures", "reason"), [(30, "No attribute tells the failures"), (5, "Too few failures")]
)
def test_a_method_that_falls_back_says_so_everywhere(command, tmp_path, failures, reason):
    silent = fleet_of(failed=range(failures), smart_5_raw=np.zeros((300, 4), int))
    words = ("compare", write_csv(silent, tmp_path / "f.csv"), "--far", 1, "--methods", "weighted")
    result = command(*words)
    assert f"weighted: {reason}" in result.stdout
    assert f"Notice: weighted: {reason}" in result.stderr
    [note] = command.json(*words)["methods"][0]["findings"]["notes"]
    assert note.startswith(reason)


@pytest.mark.slow
def test_the_output_says_how_each_rank_sum_ranked(command, tmp_path):
    data = write_csv(FLEET, tmp_path / "f.csv")
    protocol = ("--far", 5, "--folds", 2, "--repeats", 2, "--methods", "single,rarity,weighted")
    ranking = ("--window", 3, "--reference-size", 20, "--keep-zeros", "--reference", "paper")
    table = command("compare", data, *protocol, *ranking).stdout
    assert "single: window 3, paper reference of 20, zeros kept" in table
    assert "rarity: window 3, reference of 20" in table
    assert "weighted: learnt windows, reference of 20" in table
    assert "seeds 0 to 1" in table


def test_two_periods_of_one_fleet_are_told_to_split_in_time(command, tmp_path):
    is_early = (FLEET.time < 6 * DAY) & FLEET.per_reading(np.arange(1200) % 100 > 0)
    early = write_csv(FLEET.keep(is_early), tmp_path / "early.csv")
    late = write_csv(FLEET.keep(FLEET.time >= 6 * DAY), tmp_path / "late.csv")
    flags = ("--far", 5, "--methods", "multivariate", "--methods", "plate")
    error = command.error("compare", early, "--test", late, *flags)
    assert "That leaves 12 drives with 1 failure, too few" in error
    [advice] = re.findall(r"with (--train-until \S+) in place of --test", error)
    report = command.json("compare", early, late, *advice.split(), *flags)
    tested = {row["name"]: row["failed_drives"] for row in report["methods"]}
    assert tested == {"multivariate": 60, "plate": 60}


def test_a_few_shared_drives_are_left_out(command, tmp_path):
    first = write_csv(FLEET.select(np.arange(1200) >= 400), tmp_path / "first.csv")
    second = write_csv(FLEET.select(np.arange(1200) < 450), tmp_path / "second.csv")
    result = command("compare", first, "--test", second, "--far", 5, "--methods", "plate")
    assert "400 drives with 60 failures. To test on the same fleet's future" in result.stderr
