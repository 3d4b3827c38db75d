"""Daily files that are parsed together must give what they give one by one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranksum import InputError, read_fleet
from ranksum.reading import parallel
from ranksum.reading.formats.regular_csv import delimiters_by_line
from tests.fleets import contents

HEADER = "date,serial_number,model,failure,smart_5_raw,heat,note\n"


def write_days(folder, *days):
    for number, rows in enumerate(days):
        (folder / f"{number}.csv").write_text(HEADER + rows, newline="")
    return folder


def outcome(folder):
    try:
        fleet = read_fleet(folder)
    except InputError as error:
        return str(error)
    intake = fleet.intake
    return contents(fleet), fleet.sources.tolist(), intake.files, list(intake.text_columns)


rows = st.tuples(
    st.sampled_from(["2018-01-0{}"] * 9 + ["2018/1/{}", "0{}/13/2018", "{}", ""]),
    st.sampled_from(["A", "B", "C", "D", " E", "007"]),
    st.sampled_from(["M", "M", "N", ""]),
    st.sampled_from(["0"] * 9 + ["1", "1.0", "no", "", "2"]),
    st.sampled_from(["0", "8"] * 6 + ["8.0", "", "NA", "-1", "1.5", "4.29503E+09", "1,2"]),
    st.sampled_from(["20", "20.5", ""]),
    st.sampled_from(["\n"] * 6 + ["x\n", "\r\n", "\r", "\n\n"]),
).map(",".join)


@given(st.lists(st.lists(rows, max_size=3), min_size=1, max_size=3))
def test_together_or_one_by_one(tmp_path_factory, days):
    texts = ("".join(row.format(n) for row in day) for n, day in enumerate(days, 1))
    folder = write_days(tmp_path_factory.mktemp("days"), *texts)
    together = outcome(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parallel, "plain_header", lambda source, options: None)
        assert outcome(folder) == together


def test_a_row_keeps_its_own_file_and_line(tmp_path):
    day = "2018-01-01,A,M,0,0,1,\n2018-01-01,B,M,0,{},1,\n"
    with pytest.raises(InputError, match=r"0\.csv, line 3 and .*1\.csv, line 3: drive B"):
        read_fleet(write_days(tmp_path, day.format(0), day.format(8)))


def test_a_long_row_does_not_make_up_for_a_short_one(tmp_path):
    day = "2018-01-01,A,M,0,0,1,\n2018-01-01,B,M,0,1,024,1,x\n2018-01-01,C,M,0,1,\n"
    with pytest.raises(InputError, match="line 3: 8 values where the header has 7"):
        read_fleet(write_days(tmp_path, day))


def test_a_quoted_comma_does_not_make_up_for_a_missing_cell(tmp_path):
    day = '2018-01-01,A,M,0,0,1,\n2018-01-01,B,"M,2",0,1,\n'
    with pytest.raises(InputError, match="line 3: 6 values where the header has 7"):
        read_fleet(write_days(tmp_path, day))


@given(st.text("a,\n", min_size=1, max_size=300))
def test_delimiters_are_counted_by_line(text):
    expected = [line.count(",") for line in text.removesuffix("\n").split("\n")]
    assert delimiters_by_line(text.encode(), ",").tolist() == expected
