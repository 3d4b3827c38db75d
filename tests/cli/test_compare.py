import re
from dataclasses import replace

import numpy as np
import pytest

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
