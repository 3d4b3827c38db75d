"""A data frame gives the fleet, and the errors, that a file of the same cells does."""

import pandas as pd
import polars as pl
import pytest

from ranksum import InputError, read_fleet
from tests.fleets import contents

TEXT = """date,serial_number,model,failure,smart_5_raw,smart_188_raw
2018-01-02,B,M,0,,4295032833
2018-01-01,A,N,0,3,0
2018-01-02,A,N,1,8,0
2018-01-01,B,M,0,0,0
"""
LOADERS = {
    "polars": pl.read_csv,
    "lazy": lambda path: pl.scan_csv(path, try_parse_dates=True),
    "pandas": pd.read_csv,
    "objects": lambda path: pd.read_csv(path).astype(object),
    "nullable": lambda path: pd.read_csv(path, parse_dates=["date"]).convert_dtypes(),
    "categories": lambda path: pd.read_csv(path).astype("category"),
    "indexed": lambda path: pd.read_csv(path).set_index(["serial_number", "date"]),
    "zoned": lambda path: (
        pd.read_csv(path, parse_dates=["date"], index_col="date")
        .rename_axis(None)
        .tz_localize("UTC")
        .tz_convert("Asia/Tokyo")
    ),
}


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "fleet.csv"
    path.write_text(TEXT)
    return path


@pytest.mark.parametrize("kind", LOADERS)
@pytest.mark.parametrize("keywords", [{}, {"model": "M", "attributes": ["5"]}])
def test_the_same_fleet(file, kind, keywords):
    frame = LOADERS[kind](file)
    assert contents(read_fleet(frame, **keywords)) == contents(read_fleet(file, **keywords))


@pytest.mark.parametrize("kind", ["polars", "lazy", "pandas"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace("1,8", "1,-8"), 'the data frame, row 3: smart_5_raw is "-8'),
        (TEXT.replace("N,1", "N,maybe"), 'the data frame, row 3: failure is "maybe"'),
        (TEXT.replace("serial_number", "which"), "the data frame.*--drive-column"),
        (TEXT.splitlines()[0], "the data frame has a header but no rows"),
    ],
)
def test_a_bad_cell_is_named(file, kind, text, message):
    file.write_text(text)
    with pytest.raises(InputError, match=message):
        read_fleet(LOADERS[kind](file))


def test_cells_of_mixed_types(file):
    frame = pd.read_csv(file).assign(smart_5_raw=[None, "3", 8.0, 0])
    assert contents(read_fleet(frame)) == contents(read_fleet(file))


def test_frames_and_files_together(file, tmp_path):
    frame = pl.read_csv(file)
    frame[:1].write_csv(tmp_path / "first.csv")
    together = read_fleet(tmp_path / "first.csv", [frame[1:2], frame[2:].lazy()])
    assert contents(together) == contents(read_fleet(file))


def test_a_query_that_fails(file):
    with pytest.raises(InputError, match="the data frame cannot be read"):
        read_fleet(pl.scan_csv(file).select("absent"))


def test_an_attribute_that_was_left_out(file):
    with pytest.raises(InputError, match=r"smart_188_raw is in the data, but .* attributes="):
        read_fleet(file, attributes=["5"]).values("188")
