import bz2
import gzip
import lzma
import shutil
import zipfile

import polars as pl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ranksum import InputError, read_fleet
from ranksum.reading.files import unpack
from tests.fleets import contents

DAYS = {
    "1.csv": b"date,serial_number,failure,smart_5_raw\n2018-01-01,A,0,1\n2018-01-01,B,0,2\n",
    "2.csv": b"smart_9_raw,smart_5_raw,failure,serial_number,date\n7,3,1,B,2018-01-02\n",
    "3.csv": b"date,serial_number,failure,smart_5_raw\n",
    "4.csv": b"date,serial_number,failure,smart_5_raw\n2018-01-04,B,0,4\n2018-01-05,B,1,4\n",
}
ATTRIBUTES = {"smart_5_raw": [1, 2, 3], "smart_9_raw": [None, None, 7]}


@pytest.fixture
def days(tmp_path):
    (tmp_path / "days").mkdir()
    for name, data in DAYS.items():
        (tmp_path / "days" / name).write_bytes(data)
    return tmp_path / "days"


def test_a_folder_of_days_with_differing_columns(days, caplog):
    (days / "README.md").write_text("Readings, one file a day.\n")
    (days / ".DS_Store").write_bytes(bytes(100))
    fleet = read_fleet(days)
    assert contents(fleet)[1] == ATTRIBUTES
    assert fleet.failed.tolist() == [False, True]
    assert fleet.diagnostics.dropped_rows["after the drive's failure"] == 2
    assert "Skipped 2 files" in caplog.text


def test_globs_lists_and_overlaps_read_each_file_once(days):
    for fleet in (
        read_fleet(f"{days}/*.csv"),
        read_fleet(days.iterdir()),
        read_fleet(days, days / "1.csv"),
    ):
        assert contents(fleet)[1] == ATTRIBUTES
        assert fleet.diagnostics.files == 3


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar", "xztar"])
def test_archives(days, tmp_path, kind):
    (days / "__MACOSX").mkdir()
    (days / "__MACOSX" / "._1.csv").write_bytes(bytes(100))
    assert contents(read_fleet(shutil.make_archive(tmp_path / "q1", kind, days)))[1] == ATTRIBUTES


@pytest.mark.parametrize("codec", [gzip, bz2, lzma])
def test_compression_is_known_by_content_and_truncation_is_refused(days, codec):
    packed = codec.compress(DAYS["1.csv"])
    (days / "1.csv").write_bytes(packed)
    assert contents(read_fleet(days))[1] == ATTRIBUTES
    (days / "1.csv").write_bytes(packed[:-9])
    with pytest.raises(InputError, match=r"1\.csv is truncated or damaged"):
        read_fleet(days)


def test_truncated_parquet_and_zip_are_refused(days, tmp_path):
    pl.read_csv(DAYS["1.csv"]).write_parquet(tmp_path / "a.parquet")
    shutil.make_archive(tmp_path / "a", "zip", days)
    for path in (tmp_path / "a.parquet", tmp_path / "a.zip"):
        path.write_bytes(path.read_bytes()[:-30])
        with pytest.raises(InputError, match=f"{path.name} is truncated or damaged"):
            read_fleet(path)


def test_an_empty_day_is_not_passed_over(days):
    (days / "5.csv").touch()
    with pytest.raises(InputError, match=r"5\.csv is empty"):
        read_fleet(days)


def test_a_missing_path_and_an_empty_folder(tmp_path):
    with pytest.raises(InputError, match=r"nope\.csv: there is no such file"):
        read_fleet(tmp_path / "nope.csv")
    with pytest.raises(InputError, match="has no files"):
        read_fleet(tmp_path)


@pytest.mark.slow
def test_an_archive_that_expands_absurdly_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.csv", bytes(200 << 20))
    with pytest.raises(InputError, match="unpacks to over 500 times"):
        read_fleet(tmp_path / "bomb.zip")


def test_a_stream_that_declares_no_size_is_stopped_as_it_expands(tmp_path, monkeypatch):
    monkeypatch.setattr(unpack, "EXPANSION_ALLOWANCE", 1000)
    (tmp_path / "bomb.bz2").write_bytes(bz2.compress(bytes(1 << 20)))
    with pytest.raises(InputError, match="unpacks to over 500 times"):
        read_fleet(tmp_path / "bomb.bz2")


def test_a_folder_that_links_to_itself_is_read_once(days):
    (days / "again").symlink_to(days)
    assert read_fleet(days).diagnostics.files == 3


def test_an_attribute_keeps_the_spelling_of_its_first_file(tmp_path):
    (tmp_path / "1.csv").write_text("date,serial,Read Errors\n2018-01-01,A,1\n")
    (tmp_path / "2.csv").write_text("date,serial,read_errors\n2018-01-02,A,2\n")
    assert contents(read_fleet(tmp_path))[1] == {"Read Errors": [1, 2]}


def test_only_the_attributes_asked_for_are_read(days):
    fleet = read_fleet(days, attributes=["9"])
    assert fleet.attributes == ["smart_9_raw"]
    assert read_fleet(days, attributes=[]).drive_count == 2


PIECES = [
    b",",
    b";",
    b'"',
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b" ",
    b"-",
    b"/",
    b".",
    b"e",
    b"9" * 20,
    b"",
]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.tuples(st.integers(0, 75), st.integers(0, 12), st.sampled_from(PIECES)), max_size=4)
)
def test_a_damaged_table_gives_a_fleet_or_our_error(tmp_path, edits):
    data = DAYS["1.csv"]
    for start, length, piece in edits:
        data = data[:start] + piece + data[start + length :]
    (tmp_path / "f.csv").write_bytes(data)
    try:
        fleet = read_fleet(tmp_path / "f.csv")
    except InputError as error:
        assert "f.csv" in str(error)
    else:
        assert 1 <= fleet.drive_count <= len(fleet.time) <= 6
