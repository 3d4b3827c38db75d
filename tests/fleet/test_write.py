from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ranksum import InputError, read_fleet
from ranksum.fleet.write import fleet_frame, write_frames
from tests.fleets import contents, fleet_of

SAMPLES = Path(__file__).parents[1] / "samples"
FLEET = replace(
    fleet_of(
        failed=[1],
        smart_5_raw=[[0, None, 8], [2**47 + 1, 3]],
        load=[[0.1, 2.5, None], [1e-7, -4.0]],
    ),
    serials=np.array(["007", "=cmd()"], dtype=object),
)


@pytest.mark.parametrize("name", ["fleet-v1.csv", "fleet-v1.parquet"])
def test_version_1_still_reads(name):
    assert contents(read_fleet(SAMPLES / name)) == contents(FLEET)


@pytest.mark.parametrize("name", ["f.csv", "f.csv.gz", "f.parquet"])
@pytest.mark.parametrize("dated", [True, False])
def test_nothing_is_lost(tmp_path, name, dated):
    fleet = replace(
        FLEET, time=FLEET.time // 48 + 1, dated=dated, models=np.array(["'+a", '-b, "c"'], object)
    )
    fleet = replace(
        fleet, columns=fleet.columns.rename({"load": "@load"}).select("@load", "smart_5_raw")
    )
    write_frames([fleet_frame(fleet, False)], tmp_path / name)
    again = read_fleet(tmp_path / name)
    assert (contents(again), again.dated) == (contents(fleet), dated)


def test_no_cell_is_a_formula(tmp_path):
    write_frames([fleet_frame(FLEET, True)], tmp_path / "f.csv")
    assert ",'=cmd()," in (tmp_path / "f.csv").read_text()


def test_a_later_version_is_refused(tmp_path):
    (tmp_path / "f.csv").write_text((SAMPLES / "fleet-v1.csv").read_text().replace(",1\n", ",2\n"))
    with pytest.raises(InputError, match=r"line 2: ranksum_fleet_version is .*Upgrade"):
        read_fleet(tmp_path / "f.csv")


@pytest.mark.parametrize("name", ["f.csv", "f.parquet"])
def test_a_failure_midway_leaves_nothing(tmp_path, name):
    def frames():
        yield fleet_frame(FLEET, True)
        raise InputError("midway")

    with pytest.raises(InputError, match="midway"):
        write_frames(frames(), tmp_path / name)
    assert not list(tmp_path.iterdir())
