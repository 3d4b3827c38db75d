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
