"""Daily files that are parsed together must give what they give one by one."""

import re
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ranksum import InputError, read_fleet
from ranksum.notices import held_notices, notify
from ranksum.reading import parallel
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats import registry
from ranksum.reading.formats.registry import Reader
from ranksum.reading.formats.tabular.csv_table import delimiters_by_line
from ranksum.reading.options import ReadOptions
from tests.fleets import contents
from tests.reports import log_text, write_log

HEADER = "date,serial_number,model,failure,smart_5_raw,heat,note\n"


def write_days(folder, *days):
    for number, rows in enumerate(days):
        (folder / f"{number}.csv").write_text(HEADER + rows, newline="")
    return folder


@contextmanager
def read_singly():
    """The names of the files that the fast path did not finish, within the block."""
    names = []
    read = Reader.read

    def watched(reader, source, found):
        names.append(Path(source.name).name)
        return read(reader, source, found)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Reader, "read", watched)
        yield names


def outcome_one_by_one(folder):
    with pytest.MonkeyPatch.context() as patch:
        unbatched = [each._replace(read_batch=None) for each in registry.FORMATS]
        patch.setattr(registry, "FORMATS", unbatched)
        return outcome(folder)


def outcome(folder):
    try:
        fleet = read_fleet(folder)
    except InputError as error:
        return str(error)
    diagnostics = fleet.diagnostics
    return (
        contents(fleet),
        fleet.sources.tolist(),
        diagnostics.files,
        list(diagnostics.text_columns),
    )


rows = st.tuples(
    st.sampled_from(["2018-01-0{}"] * 9 + ["2018/1/{}", "0{}/13/2018", "{}", ""]),
    st.sampled_from(["A", "B", "C", "D", " E", "007"]),
    st.sampled_from(["M", "M", "N", ""]),
    st.sampled_from(["0"] * 9 + ["1", "1.0", "no", "", "2"]),
    st.sampled_from(["0", "8"] * 6 + ["8.0", "", "NA", "-1", "1.5", "4.29503E+09", "1,2"]),
    st.sampled_from(["20", "20.5", ""]),
    st.sampled_from(["\n"] * 6 + ["x\n", "\r\n", "\r", "\n\n"]),
).map(",".join)


sound_rows = st.tuples(
    st.sampled_from(["2018-01-0{}", "2018/1/{}", "0{}/13/2018"]),
    st.sampled_from(["A", "B", "C", "D", " E", "007"]),
    st.sampled_from(["M", "M", "N", ""]),
    st.sampled_from(["0", "0", "1", "1.0", ""]),
    st.sampled_from(["0", "8", "8.0", ""]),
    st.sampled_from(["20", "20.5", ""]),
    st.sampled_from(["\n", "\n", "x\n", "\r\n"]),
)
sound_day = st.lists(sound_rows, min_size=1, max_size=3, unique_by=lambda cells: cells[1])


@pytest.mark.slow
@given(st.lists(sound_day, min_size=1, max_size=3))
def test_sound_days_are_parsed_together(tmp_path_factory, days):
    texts = [
        "".join(",".join(cells).format(number) for cells in day)
        for number, day in enumerate(days, 1)
    ]
    folder = write_days(tmp_path_factory.mktemp("days"), *texts)
    with read_singly() as names:
        together = outcome(folder)
    assert names == []
    with read_singly() as names:
        assert outcome_one_by_one(folder) == together
    assert len(names) == len(days)


@pytest.mark.slow
@given(st.lists(st.lists(rows, max_size=3), min_size=1, max_size=3))
def test_odd_days_give_the_same_fleet_or_error(tmp_path_factory, days):
    texts = ("".join(row.format(n) for row in day) for n, day in enumerate(days, 1))
    folder = write_days(tmp_path_factory.mktemp("days"), *texts)
    assert outcome(folder) == outcome_one_by_one(folder)


def test_a_long_run_is_one_table(tmp_path):
    write_days(tmp_path, *(f"2018-01-0{day},A,M,0,{day},1,\n" for day in range(1, 10)))
    sources = [Source(str(path), path.read_bytes(), False) for path in sorted(tmp_path.iterdir())]
    [parsed] = parallel.parse_ahead(sources, ReadOptions())
    assert parsed.table.frame["smart_5_raw"].to_list() == list(range(1, 10))
    assert outcome(tmp_path) == outcome_one_by_one(tmp_path)


def test_only_the_run_with_an_odd_day_goes_back(tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "BATCH_BYTES", 100)  # two of these files
    days = [f"2018-01-0{day},A,M,0,{day},1,\n" for day in range(1, 10)]
    days[4] += "\n"
    with read_singly() as names:
        together = outcome(write_days(tmp_path, *days))
    assert names == ["4.csv", "5.csv"]
    assert together == outcome_one_by_one(tmp_path)


def test_only_a_damaged_log_goes_back(tmp_path):
    for serial in "ABCD":
        write_log(tmp_path, log_text(1), f"M-{serial}.ata")
    write_log(tmp_path, log_text(1)[:-5], "M-B.ata")
    with read_singly() as names:
        together = outcome(tmp_path)
    assert names == ["attrlog.M-B.ata.csv"]
    assert together == outcome_one_by_one(tmp_path)


def test_a_notice_from_a_parsing_thread_reaches_the_caller(tmp_path, monkeypatch):
    def convert_with_notice(table, options):
        assert threading.current_thread() is not threading.main_thread()
        notify("From a thread.")
        return convert(table, options)

    convert = parallel.convert_cells
    monkeypatch.setattr(parallel, "convert_cells", convert_with_notice)
    with held_notices() as notices:
        read_fleet(write_days(tmp_path, "2018-01-01,A,M,0,0,1,\n"))
    assert notices == ["From a thread."]


def test_a_row_keeps_its_own_file_and_line(tmp_path):
    day = "2018-01-01,A,M,0,0,1,\n2018-01-01,B,M,0,{},1,\n"
    with read_singly() as names:
        message = outcome(write_days(tmp_path, day.format(0), day.format(8)))
    assert names == []
    assert re.search(r"0\.csv, line 3 and .*1\.csv, line 3: drive B", message)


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
