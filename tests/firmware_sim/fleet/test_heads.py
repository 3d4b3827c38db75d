from dataclasses import replace

import polars as pl
import pytest

from firmware_sim.fleet import heads
from firmware_sim.fleet.preset import load_preset
from tests.firmware.kit import SAMPLES

SAMPLE = SAMPLES / "preset-v1.toml"


def test_what_the_drive_and_the_host_keep():
    setting = load_preset(str(SAMPLE)).heads
    events = heads.head_events(setting, 2000, 20, 0)
    drive = heads.drive_log(events, setting, 2000, 20, 0)
    host = heads.host_log(events, setting, 0)
    assert [log["step"].min() for log in (events, drive, host)] == [1, 4, 9]
    assert drive.group_by("serial_number", "dump").len()["len"].max() == 3
    assert host["command"].is_unique().all() and host.height < drive.height
    assert host.filter(kind="hard").height == events["hard"].sum()
    worst = events.group_by("command").agg(pl.col("step").max())
    assert host.join(worst, on=["command", "step"]).height == host.height
    assert 1 - events["command"].n_unique() / events.height == pytest.approx(0.3, abs=0.02)
    roomy = heads.drive_log(events, replace(setting, ring_entries=10**6, dumps=1), 2000, 20, 0)
    assert roomy.height == (events["step"] >= 4).sum()
