import shlex

import pytest

from ranksum import read_fleet
from ranksum.fleet.summary import AttributeSummary, Inspection

TABLE = """\
date,serial,failure,smart_5_raw,smart_9_raw,rack
2018-01-01,a,0,1,,r1
2018-01-02,a,1,4,,r1
2018-01-03,a,0,4,,r1
2018-01-01,a,0,1,,r1
"""


def test_what_was_read_and_dropped(command, tmp_path):
    (tmp_path / "f.csv").write_text(TABLE)
    (tmp_path / "notes.txt").write_text("Readings\n")
    found = command.json("inspect", tmp_path)
    assert (found["drives"], found["failed_drives"], found["readings"]) == (1, 1, 2)
    assert found["dropped_rows"] == {
        "repeating a drive and time": 1,
        "after the drive's failure": 1,
    }
    assert set(found["dropped_columns"]) == {"smart_9_raw", "rack"}
    assert list(found["skipped_files"]) == [str(tmp_path / "notes.txt")]
    assert found["attributes"][0]["failed_drives_grown"] == 1

    shown = command("inspect", tmp_path).stdout
    assert "1 row after the drive's failure" in shown
    assert "1 empty column: smart_9_raw" in shown
    assert "the column rack" in shown


def test_the_json_has_the_keys_of_its_types(command):
    found = command.json("inspect", "-", input=TABLE)
    assert found.keys() == Inspection.__required_keys__
    assert found["attributes"][0].keys() == AttributeSummary.__required_keys__


def test_each_model_is_counted(command):
    table = "date,serial,model\n2018-01-01,a,M\n2018-01-01,b,M\n2018-01-01,c,\n"
    rows = [line.split() for line in command("inspect", "-", input=table).stdout.splitlines()]
    assert ["M", "2"] in rows
    assert ["(unnamed)", "1"] in rows
    assert ["Dropped", "nothing"] in rows


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("smart_5_raw,serial", "3,b", []),
        ("smart_5_raw,SMART 5 Raw,smart_5_raw", "3,4,5", []),
        ("smart_5_raw,Reallocated_Sector_Ct", "3,4", []),
        ("smart_5_raw,date,serial", "3,2019-01-01,b", []),
        ("smart_5_raw,Owner's note,Owner's note", "3,x,y", []),
        ("Bad,Bad", "3,4", ["--column", "Bad=5"]),
        ("smart_5_raw,Bad", "4,3", ["--column", "Bad=5"]),
    ],
)
def test_the_advice_for_a_repeated_header_works(command, tmp_path, header, row, flags):
    path = tmp_path / "f.csv"
    path.write_text(f"date,serial,{header}\n2018-01-01,a,{row}\n")
    words = ["inspect", path, *flags]
    for _ in range(2):
        if error := command(*words, status=None).stderr.partition("leave one out with ")[2]:
            words += shlex.split(error)
    assert len(words) > 2 + len(flags)
    found = command.json(*words)
    assert found["first"] == "2018-01-01"
    assert [(each["name"], each["least"]) for each in found["attributes"]] == [("smart_5_raw", 3)]


def test_a_repeated_flag_is_never_dropped_in_silence(command, tmp_path):
    path = tmp_path / "f.csv"
    rows = "".join(f"2018-01-01,{model}1,{model},0,0\n" for model in "ABC")
    path.write_text(f"date,serial,model,failure,smart_5_raw\n{rows}")
    models = command.json("inspect", path, "--model", "A", "--model", "C")["models"]
    assert models == read_fleet(path, model=["A", "C"]).model_counts == {"A": 1, "C": 1}
    assert command("inspect", path, "--interval", "1d", "--json", "--json").stderr == ""
    notice = command("inspect", path, "--interval", "1d", "--interval=2d").stderr
    assert "--interval takes one value. Of the 2 given, the last is used." in notice
