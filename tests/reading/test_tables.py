"""One small fleet, written in the ways that people and spreadsheets write it."""

import re

import polars as pl
import pytest

from ranksum import InputError, read_fleet
from tests.fleets import contents

CLEAN = """\
date,serial_number,model,failure,smart_5_raw,smart_199_raw
2018-03-04,007,ST4000DM000,0,0,12
2018-03-25,007,ST4000DM000,1,1200,
2018-03-04,Zé1,ST4000DM000,0,8,1234567
"""
EXPECTED = (
    [
        ["007", "Zé1"],
        ["ST4000DM000", "ST4000DM000"],
        [True, False],
        [0, 2, 3],
        [1520121600, 1521936000, 1520121600],
    ],
    {"smart_5_raw": [0, 1200, 8], "smart_199_raw": [12, None, 1234567]},
)
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
SEMICOLONS = CLEAN.replace(",", ";")


def dated(first, second, text=CLEAN):
    return text.replace("2018-03-04", first).replace("2018-03-25", second)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "fleet.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_fleet(path, **options)

    return read


SAME = {
    "clean": CLEAN,
    "any row order": HEADER + "".join(reversed(ROWS)),
    "repeated row": CLEAN + ROWS[0],
    "rows that fill each other": CLEAN.replace(",0,12\n", ",0,\n")
    + ROWS[0].replace(",0,12", ",,12"),
    "model left out of a row": CLEAN.replace("ST4000DM000,1", ",1"),
    "no final line end": CLEAN.rstrip(),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "quotes": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "padding": CLEAN.replace(",", " , "),
    "title": "Drive report, March\n\n" + CLEAN,
    "empty rows": HEADER + "\n" + ROWS[0] + ",,,,,\n  \n" + "".join(ROWS[1:]) + "\n",
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "other headers": "Date,Serial No,MODEL,Failed,Reallocated_Sector_Ct,SMART 199 Raw\n"
    + "".join(ROWS),
    "yes and no": CLEAN.replace("000,0,", "000,no,").replace("000,1,", "000,Yes,"),
    "floats": CLEAN.replace(",12\n", ",12.0\n").replace("1200", "1.2E+3").replace("0,1,", "0,1.0,"),
    "n/a": CLEAN.replace("1200,", "1200,N/A"),
    "thousands": CLEAN.replace("1200", '"1,200"').replace("1234567", '"1,234,567"'),
    "decimal comma": SEMICOLONS.replace("1200", "1.200").replace(";12\n", ";12,0\n"),
    "year first": dated("2018/3/4", "2018/3/25"),
    "month first": dated("3/4/18", "3/25/18"),
    "day first": dated("04/03/2018", "25/03/2018"),
    "full stops": dated("4.3.2018", "25.3.2018"),
    "month names": dated("4 Mar 2018", '"March 25, 2018"'),
    "offsets": dated("2018-03-04T01:00:00+01:00", "2018-03-25T00:00:00Z"),
    "digits": dated("20180304", "20180325"),
    "unix time": dated("1520121600", "1521936000"),
    "unix milliseconds": dated("1520121600000", "1521936000000"),
    "spreadsheet days": dated("43163", "43184"),
}


@pytest.mark.parametrize("name", SAME)
def test_every_spelling_gives_the_same_fleet(read, name):
    assert contents(read(SAME[name])) == EXPECTED


REFUSED = {
    "": "fleet.csv is empty",
    HEADER: "has a header but no rows",
    CLEAN[:-12]: "line 4: 4 values where the header has 6. The file may be truncated",
    CLEAN.replace("1200", "1,200"): "line 3: 7 values where the header has 6",
    CLEAN.replace("1200", "n/a?"): 'line 3: smart_5_raw is "n/a\\?", not a number',
    "Title\n\n" + CLEAN.replace("1200", "x"): 'line 5: smart_5_raw is "x"',
    CLEAN.replace("1200", "inf"): "line 3: smart_5_raw is .* not a number",
    CLEAN.replace("1200", "-3"): "line 3: smart_5_raw is .*-3.*, not a count",
    CLEAN.replace("1200", "2.5"): 'line 3: smart_5_raw is "2.5", not a count',
    CLEAN.replace("1200", "\x1b[2J"): r'"\\x1b\[2J"',
    CLEAN.replace("1200", "12\0"): "line 3: there is a NUL",
    CLEAN.replace("Zé1", ""): "line 4: serial_number is empty",
    CLEAN.replace("000,1,", "000,2,"): 'line 3: failure is "2"',
    CLEAN.replace("smart_199_raw", "SMART_5_RAW"): 'two columns are "smart_5_raw"',
    CLEAN.replace("serial_number", "unit"): "Name it with --drive-column",
    CLEAN.replace("date", "when"): "Name it with --time-column",
    dated("2018-03-04", "2018-02-30"): 'line 3: date is "2018-02-30", not a date',
    dated("2018-03-04", "2018-25-03"): "line 3: date is .* not a date",
    dated("2018-03-04", "March"): "line 3: date is .* not a date",
    dated("2018-03-04", ""): "line 3: date is empty",
    dated("03/04/2018", "03/05/2018"): "line 2: .* Use --date-order",
    dated("25/03/2018", "03/26/2018"): "line 2: .* day first, but .* line 3",
    SEMICOLONS.replace("1200", "1.000"): "line 3: .* --decimal point or --decimal comma",
    CLEAN
    + ROWS[0].replace(",12", ",13"): "line 2 and .*line 5: drive 007 .* 12 and 13.*--conflicts",
    CLEAN.replace("1200", "4.29503E+09"): "line 3: .* rounded.* --rounded skip",
}


@pytest.mark.parametrize("content", REFUSED, ids=list(REFUSED.values()))
def test_bad_tables_are_refused_with_the_place_and_the_cause(read, content):
    with pytest.raises(InputError, match=REFUSED[content]):
        read(content)


def test_flags_settle_what_is_ambiguous(read):
    doubtful = dated("03/04/2018", "03/05/2018")
    assert read(doubtful, date_order="mdy").interval == 86400
    assert read(doubtful, date_order="dmy").interval == 30 * 86400
    thousand = SEMICOLONS.replace("1200", "1.000")
    assert read(thousand, decimal="comma").columns["smart_5_raw"][1] == 1000
    assert read(thousand, decimal="point").columns["smart_5_raw"][1] == 1
    twice = CLEAN + ROWS[0].replace(",12", ",13")
    assert read(twice, conflicts="first").columns["smart_199_raw"][0] == 12
    assert read(twice, conflicts="last").columns["smart_199_raw"][0] == 13
    rounded = read(CLEAN.replace("1200", "4.29503E+09"), rounded="skip")
    assert rounded.columns["smart_5_raw"].to_list() == [0, None, 8]
    assert read(CLEAN.replace("é", "ж").encode("cp1251"), encoding="cp1251").serials[1] == "Zж1"


def test_flags_name_the_columns(read):
    fleet = read(
        "unit,tick,dead,kind,*,^a.*$\nu,1,0,K,5,1\nu,2,1,K,6,2\n",
        drive_column="UNIT",
        time_column="tick",
        failure_column="dead",
        model_column="kind",
        time_unit="2h",
    )
    assert contents(fleet) == (
        [["u"], ["K"], [True], [0, 2], [7200, 14400]],
        {r"\*": [5, 6], r"\^a.*$": [1, 2]},
    )


def test_a_separate_time_of_day_joins_its_date(read):
    assert read("date,time,serial,x\n2018-03-04,01:00,a,1\n2018-03-04,01:30,a,2\n").interval == 1800


def test_no_bit_of_a_56_bit_value_is_lost(read):
    wide = CLEAN.replace("1234567", str(2**56 - 1))
    assert read(wide).columns["smart_199_raw"][2] == 2**56 - 1


def test_a_text_column_is_set_aside_until_it_is_asked_for(read):
    fleet = read("date,serial,rack\n2018-01-01,a,7\n2018-01-02,a,B2\n2018-01-03,a,B2\n")
    assert fleet.attributes == []
    with pytest.raises(InputError, match='line 3: rack is "B2", not a number'):
        fleet.readings("rack")


def test_parquet_of_any_types_reads_as_csv_does(tmp_path):
    frame = pl.read_csv(
        CLEAN.encode(), try_parse_dates=True, schema_overrides={"serial_number": pl.String}
    )
    odd = frame.cast({"failure": pl.Boolean, "model": pl.Categorical, "smart_199_raw": pl.Float64})
    odd = odd.with_columns(pl.col("smart_199_raw").fill_null(float("nan")), notes=pl.lit([1]))
    for table in (frame, odd, frame.cast(pl.String), frame.cast({"date": pl.Datetime("ns")})):
        table.write_parquet(tmp_path / "fleet.data")
        assert contents(read_fleet(tmp_path / "fleet.data")) == EXPECTED


@pytest.mark.parametrize("bits", [7, 15, 31])
@pytest.mark.parametrize("beyond", [0, 1])
def test_numbers_at_the_edge_of_a_narrow_type_keep_their_values(read, bits, beyond):
    high = 2**bits - 1 + beyond
    low = -(2**bits) - beyond
    fleet = read(f"date,serial,up,down\n2018-03-04,A,0,{low}\n2018-03-05,A,{high},0\n")
    assert fleet.values("up").tolist() == [0, high]
    assert fleet.values("down").tolist() == [low, 0]
