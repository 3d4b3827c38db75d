"""Tables whose headers and verdicts are in everyday words, and --column for the rest."""

import pytest

from ranksum import InputError, read_fleet
from ranksum.smart.plain_names import plain_attribute


@pytest.fixture
def table(tmp_path):
    def write(header, *rows):
        """Each row is a drive of its own."""
        lines = [f"2025-03-01,S{number},{row}\n" for number, row in enumerate(rows)]
        path = tmp_path / "table.csv"
        path.write_text(f"Date,Serial Number,{header}\n" + "".join(lines))
        return path

    return write


@pytest.mark.parametrize(
    ("header", "attribute"),
    [
        ("Reallocated Sectors", "smart_5_raw"),
        ("Re-Allocated Sector Count (raw value)", "smart_5_raw"),
        ("05 ReallocatedSectorsCount", "smart_5_raw"),
        ("Reallocated Sectors normalized", "smart_5_normalized"),
        ("Reallocated Sector Events", "smart_196_raw"),
        ("Reallocation Event Count", "smart_196_raw"),
        ("Current Pending Sector Count", "smart_197_raw"),
        ("Uncorrectable Errors", "smart_187_raw"),
        ("Off-Line Uncorrectable Sector Count", "smart_198_raw"),
        ("UltraDMA CRC Error Count", "smart_199_raw"),
        ("UDMA CRC Errors", "smart_199_raw"),
        ("Media Errors", "nvme_media_errors"),
        ("Pending Sectors 7", None),
        ("Pending Sectors Change", None),
        ("Pending Jobs", None),
        ("Uncorrectable", None),
        ("Reallocated Sectors Value", None),
    ],
)
def test_what_a_header_stands_for(header, attribute):
    assert plain_attribute(header) == attribute


def test_a_plain_header_gives_way_to_the_attribute_itself(table):
    fleet = read_fleet(table("Pending,smart_197_raw", "1,2"))
    assert fleet.columns.to_dicts() == [{"Pending": 1, "smart_197_raw": 2}]


def test_a_profile_may_know_a_column_by_its_header(table):
    fleet = read_fleet(table("Pending Sectors", "3"), attributes=["Pending Sectors"])
    assert fleet.attributes == ["smart_197_raw"]
    assert fleet.values("Pending Sectors").tolist() == [3]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("SMART Status", ("PASSED", "FAILED!", "UNKNOWN")),
        ("Health", ("Good (97 %)", "Bad", "")),
        ("status", ("ok", "BAD", "n/a")),
        ("health_ok", ("true", "false", "")),
    ],
)
def test_a_verdict_column(table, header, cells):
    assert read_fleet(table(header, *cells)).columns["passed"].to_list() == [1, 0, None]


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Health", ("1", "0")), ("Status", ("ok", "spare")), ("Self Test Result", ("ok", "failed"))],
)
def test_a_column_that_is_no_verdict(table, header, cells):
    assert "passed" not in read_fleet(table(header, *cells)).attributes


def test_check_on_plain_words(table, command):
    rows = ("ada0,0,Good", "ada1,0,Caution", "ada2,0,Bad", "ada3,900,Good")
    path = table("Device ID,Pending Sectors,Health Status", *rows)
    drives = command.json("check", path, status=2)["drives"]
    statuses = {drive["serial"]: drive["status"] for drive in drives}
    assert statuses == {"S0": "ok", "S1": "warning", "S2": "failing", "S3": "warning"}
    assert "Device ID" not in command("check", path, status=2).output


def test_check_names_a_spoiled_column_and_a_strange_verdict(table, command):
    assert "Temp is" in command("check", table("Pending,Temp", "0,31", "0,3l")).output
    strange = table("Pending,SMART Status", "0,PASSED", "0,kaputt")
    assert 'SMART Status is "kaputt"' in command("check", strange, status=3).output
    command("check", strange, "--column", "SMART Status=ignore")


def test_column_maps_any_header(table):
    columns = {"a=b": "197", "LABEL": "verdict", "Pending": "ignore", "Reallocated": "196"}
    fleet = read_fleet(table("a=b,label,Pending,Reallocated", "4,FAILED,9,2"), columns=columns)
    assert fleet.columns.to_dicts() == [{"passed": 0, "smart_196_raw": 2, "smart_197_raw": 4}]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Wobly": "5"}, 'no column "Wobly". Did you mean Wobbly'),
        ({"Wobbly": "999"}, 'no attribute "999"'),
        ({"Wobbly": "nvme_media_eror_x"}, "Did you mean nvme_media_errors"),
        ({"Wobbly": ""}, "HEADER=ATTRIBUTE"),
        ({"Wobbly": "5", "wobbly": "7"}, "two meanings"),
        ({"Wobbly": "9"}, 'two columns are "smart_9_raw"'),
        ({"Host": "5"}, 'line 2: Host is "nas", not a number'),
    ],
)
def test_a_bad_mapping(table, columns, message):
    with pytest.raises(InputError, match=message):
        read_fleet(table("Wobbly,smart_9_raw,Host", "1,2,nas"), columns=columns)
