import pytest

import ranksum

HEADER = "serial,head,seconds,kind,operation,step\n"
# Tsai et al., Table II, for steps 3 to 12.
WITH_SOFT = [18932, 11142, 5711, 2496, 1634, 1426, 1276, 1133, 1050, 910]
PRECEDED = [61, 58, 57, 53, 52, 50, 49, 49, 49, 48]
RECALL = [38.9, 36.9, 36.3, 33.8, 33.1, 31.8, 31.2, 31.2, 31.2, 30.6]
PRECISION = [0.32, 0.52, 1.00, 2.12, 3.18, 3.51, 3.84, 4.33, 4.67, 5.28]


@pytest.fixture
def study(tmp_path):
    def run(*logs, **keywords):
        for number, rows in enumerate(logs):
            (tmp_path / f"{number}.csv").write_text(HEADER + "".join(f"{row}\n" for row in rows))
        return ranksum.study_soft_errors(tmp_path, **keywords)

    return run


def test_the_papers_table(study):
    rows = [f"H{head},0,9,hard,read," for head in range(157)]
    harmless = [soft - preceded for soft, preceded in zip(WITH_SOFT, PRECEDED, strict=True)]
    for prefix, counts in (("H", PRECEDED), ("S", harmless)):
        rows += [
            f"{prefix}{n},0,5,soft,read,{2 + sum(n < c for c in counts)}" for n in range(counts[0])
        ]
    cutoffs = study(rows)["cutoffs"]
    assert [row["heads_with_soft_errors"] for row in cutoffs] == WITH_SOFT
    assert [round(row["recall_percent"], 1) for row in cutoffs] == RECALL
    assert [row["precision_percent"] for row in cutoffs] == pytest.approx(PRECISION, abs=0.006)


def test_only_errors_up_to_a_heads_first_hard_one_count(study):
    rows = [
        "A,0,7300,hard,read,",
        "A,0,100,soft,read,3",
        "A,0,3700,soft,verify,5",
        "A,0,8000,soft,read,9",
        "A,0,9000,hard,write,",
        "A,1,50,soft,read,3",
        "B,0,5,hard,read,",
    ]
    result = study(rows)
    assert [
        (r["step"], r["recall_percent"], r["precision_percent"]) for r in result["cutoffs"]
    ] == [(3, 50, 50)]
    assert result["warning_seconds"] == [3600]
    assert study(rows, with_verify=True)["cutoffs"][-1]["precision_percent"] == 100


def test_dumps_merge_and_clusters_stay(study):
    cluster = ["A,0,5,soft,read,3"] * 2
    result = study(cluster, [*cluster, "A,0,6,soft,read,4"])
    assert (result["events"], result["repeated_events"]) == (3, 2)


def test_a_log_with_no_soft_error_first(study):
    result = study(["A,0,5,hard,read,", "A,0,6,soft,read,3"])
    assert result["heads_with_hard_errors"] == 1
    assert result["cutoffs"] == result["warning_seconds"] == []
    assert result["warning_hours"] == result["warned_within_percent"] == {}


def test_the_keywords_reach_the_reader(study):
    rows = ["A,0,5,soft,read,3", "A,0,7,hard,read,"]
    assert study(rows, time_unit="1h")["warning_seconds"] == [7200]
