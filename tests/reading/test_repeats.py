"""A day that is listed twice keeps its labels, whichever row has them."""

import pytest

from ranksum import InputError, read_fleet

HEADER = "date,serial,smart_5_raw,failure,no_problem_found,failure_delay_seconds\n"


@pytest.fixture(params=["in order", "reversed", "in two files"])
def read_twice(request, tmp_path):
    """Return a function that reads one drive's day from two rows, given from smart_5_raw on."""

    def read(*cells, **options):
        rows = [f"2025-03-02,A,{each}\n" for each in cells]
        if request.param == "reversed":
            rows.reverse()
        if request.param != "in two files":
            rows = ["".join(rows)]
        for number, text in enumerate(rows):
            (tmp_path / f"{number}.csv").write_text(HEADER + text)
        return read_fleet(tmp_path, **options)

    return read


@pytest.mark.parametrize("conflicts", ["error", "first", "last"])
def test_a_label_on_either_row_counts(read_twice, conflicts):
    fleet = read_twice("8,0,0,0", "8,1,0,600", conflicts=conflicts)
    assert fleet.failed.tolist() == [True]
    assert fleet.failure_delays.tolist() == [600]
    assert fleet.columns["smart_5_raw"].to_list() == [8]

    for returned in ("8,NPF,,", "8,0,1,"):
        fleet = read_twice("8,0,0,", returned, conflicts=conflicts)
        assert fleet.failed.tolist() == [False]
        assert fleet.no_problem_found_rows.tolist() == [0]


def test_a_failure_outweighs_no_problem_found(read_twice):
    assert read_twice("8,NPF,,", "8,1,,").failed.tolist() == [True]


def test_the_earlier_date_of_a_failure_stands(read_twice):
    assert read_twice("8,1,,900", "8,1,,600").failure_delays.tolist() == [600]


def test_readings_that_differ_conflict_but_lose_no_failure(read_twice):
    with pytest.raises(InputError, match=r"with smart_5_raw [89] and [89]"):
        read_twice("8,0,,", "9,1,,")
    for conflicts in ("first", "last"):
        assert read_twice("8,0,,", "9,1,,", conflicts=conflicts).failed.tolist() == [True]
