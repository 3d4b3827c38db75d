"""Failures that are kept in a table of their own."""

import polars as pl
import pytest

from ranksum import InputError, read_fleet
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.shards import cutting, sharding
from tests.fleets import contents

DRIVES = ("ZA-1000001,ST4000DM000-1F2168", "disk_1,1", "disk_1,2")


@pytest.fixture
def folder(tmp_path):
    """Three drives, read at noon from the 11th to the 15th."""
    rows = [f"2025-03-{day} 12:00,{drive},0\n" for day in range(11, 16) for drive in DRIVES]
    (tmp_path / "log.csv").write_text("date,serial,model,smart_5_raw\n" + "".join(rows))
    return tmp_path


def joined(folder, text, **options):
    (folder / "list.csv").write_text(text)
    return read_fleet(folder, failures=folder / "list.csv", **options)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("serial,date\nZA-1000001,2025-03-13\n", 3),
        ("serial,date\nZA-1000001,2025-03-13 09:00\n", 2),
        ("serial,date\nZA-1000001,2025-03-20\n", 5),
        ("serial,fault_time\nZA-1000001,45729\n", 3),  # a spreadsheet's 2025-03-13
        ("SN;Model;Failed\nza_1000001;ST4000DM000;13.03.2025\n", 3),
        ("serial,date\nZA-1000001,2025-03-14\nZA-1000001,2025-03-12\nZA-1000001,2025-03-12\n", 2),
        ("serial,date,failure date\nZA-1000001,2020-01-01,2025-03-13\ndisk_1,2020-01-01,\n", 3),
        ("serial,date,failure\nZA-1000001,2025-03-13,head crash\ndisk_1,2025-03-13,no\n", 3),
    ],
)
def test_a_failure_ends_its_drives_history(folder, text, readings):
    fleet = joined(folder, text)
    assert fleet.failed.tolist() == [True, False, False]
    assert fleet.lengths.tolist() == [readings, 5, 5]
    assert fleet.diagnostics.dropped_rows["after the drive's failure"] == 5 - readings
    assert fleet.diagnostics.unjoined_failures == []


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("nobody,,2025-03-13", "matched no drive: nobody"),
        ("disk_1,3,2025-03-13", "under another model"),
        ("disk_1,,2025-03-13", "several drives"),
        ("disk_1,1,2025-03-10", "before the drive's first reading"),
        ("disk_1,1,2025-06-01", "after the readings end"),
    ],
)
def test_a_failure_that_is_not_joined_is_reported(folder, caplog, row, reason):
    fleet = joined(folder, f"serial,model,date\n{row}\n")
    assert not fleet.failed.any()
    assert fleet.lengths.tolist() == [5, 5, 5]
    assert reason in caplog.text
    (message,) = fleet.diagnostics.unjoined_failures
    assert message.startswith(f"{folder}/list.csv, line 2: ")


def test_failures_of_models_that_were_not_chosen_are_no_news(folder):
    fleet = joined(folder, "serial,model,date\ndisk_1,2,2025-03-13\n", model="1")
    assert (fleet.failed.tolist(), fleet.diagnostics.unjoined_failures) == ([False], [])


def test_every_list_is_read(folder, command):
    lists = [folder / "q1.csv", folder / "q2.csv"]
    lists[0].write_text("serial,date\nZA-1000001,2025-03-13\n")
    lists[1].write_text("SN;Model;Failed\ndisk_1;2;14.03.2025\n")
    assert read_fleet(folder, failures=lists).lengths.tolist() == [3, 5, 4]
    flags = [f"--failures={path}" for path in lists]
    assert command.json("inspect", folder, *flags)["failed_drives"] == 2
    command("convert", folder / "log.csv", *flags, "-o", lists[0], status=2)
    assert lists[0].read_text().startswith("serial,date")


def test_lists_that_a_shell_made_into_data_are_named(folder, caplog):
    for name in ("q2.csv", "q3.csv"):
        (folder / name).write_text(f"serial,date,{name}\nZA-1000001,2025-03-14,1\n")
    joined(folder, "serial,model,date\ndisk_1,2,2025-03-13\n")
    assert f"--failures {folder}/q2.csv" in caplog.text
    assert f"--failures {folder}/q3.csv" in caplog.text


def test_a_list_that_says_what_it_is_needs_no_flag(folder, caplog):
    failure = {"model": ["2.0"], "serial_number": ["disk_1"], "fault_time": [20250315], "tag": [0]}
    pl.DataFrame(failure).write_parquet(folder / "tags.parquet")
    assert read_fleet(folder).failed.tolist() == [False, False, True]
    assert "Joined 1 failure from" in caplog.text
    assert "No failure column" not in caplog.text


def test_a_list_that_does_not_say_gets_the_flag_to_use(folder, caplog):
    (folder / "list.csv").write_text("serial,date\nZA-1000001,2025-03-13\n")
    assert not read_fleet(folder).failed.any()
    assert f"--failures {folder}/list.csv" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("serial,cause\ndisk_1,fire\n", "hold the time of each failure"),
        ("serial,date\ndisk_1,soon\n", 'line 2: date is "soon"'),
        ("serial,date\ndisk_1,03/04/2025\n", "--date-order"),
        ("serial,hours\ndisk_1,500\n", "must be dates"),
        ("serial,date,smart_5_raw\nA,2025-03-11,0\nA,2025-03-12,0\n", "holds readings"),
    ],
)
def test_a_bad_list(folder, text, message):
    with pytest.raises(InputError, match=message):
        joined(folder, text)


def test_shards_join_failures_and_spellings_alike(folder, monkeypatch):
    renamed = "date,serial,model,smart_5_raw\n2025-03-16,ZA-1000001,ST4000DM000,8\n"
    (folder / "later.csv").write_text(renamed)
    (folder / "more.csv").write_text("day,serial,smart_5_raw\n2025-03-01,ZA-1000001,0\n")
    rows = "disk_1,2,2025-03-12\nZA-1000001,,2025-03-16\nnobody,,2025-03-12\n"
    whole = joined(folder, f"serial,model,date\n{rows}")
    assert (whole.failed.tolist(), whole.lengths.tolist()) == ([True, False, True], [7, 5, 2])
    monkeypatch.setattr(sharding, "MEMORY_CELLS", 1)
    monkeypatch.setattr(cutting, "SHARD_CELLS", 20)
    options = ReadOptions(failures=(str(folder / "list.csv"),))
    with sharding.open_drives([str(folder)], options, ScaleOptions()) as drives:
        assert len(drives.shards) > 1
        assert contents(drives.load()) == contents(whole)
        assert drives.diagnostics.unjoined_failures == whole.diagnostics.unjoined_failures != []
