"""A fleet in shards must give just what it gives in memory."""

import json
import signal
import subprocess
import time
from functools import partial

import numpy as np
import polars as pl
import pytest

import ranksum
from ranksum.evaluation.bands import exposure_of
from ranksum.fleet.write import fleet_frame, write_frames
from ranksum.notices import held_notices, notify
from ranksum.reading import parallel
from ranksum.reading.formats.tabular import columnar
from ranksum.reading.frames import find_data
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.reading.read_state import ReadState
from ranksum.shards import batches, cutting, sharding
from ranksum.shards.sharded_fleet import ShardedFleet
from ranksum.shards.workers import Threads
from tests import reports
from tests.fleets import contents
from tests.programs import names_in, small_shards

pytestmark = pytest.mark.slow


@pytest.fixture
def in_shards(monkeypatch):
    """Call it to shard even a small fleet. It returns a list of each later pass's shard count."""

    def shrink():
        monkeypatch.setattr(sharding, "MEMORY_CELLS", 1)
        monkeypatch.setattr(sharding, "RELOAD_CELLS", 0)
        monkeypatch.setattr(batches, "BATCH_CELLS", 70_000)
        monkeypatch.setattr(batches, "_PIECE_ROWS_MIN", 500)
        monkeypatch.setattr(cutting, "SHARD_CELLS", 60_000)
        monkeypatch.setattr(columnar, "SLICE_CELLS", 5000)
        monkeypatch.setattr(parallel, "BATCH_BYTES", 1)
        passes = []
        scan = ShardedFleet.map

        def counted_scan(fleet, function):
            results = scan(fleet, function)
            passes.append(len(results))
            return results

        monkeypatch.setattr(ShardedFleet, "map", counted_scan)
        return passes

    return shrink


def test_shards_hold_the_fleet(days, in_shards):
    in_shards()
    with sharding.open_drives([str(days)], ReadOptions(), ScaleOptions()) as drives:
        assert isinstance(drives, ShardedFleet) and len(drives.shards) > 3
        assert contents(drives.load()) == contents(ranksum.read_fleet(days))


def test_shards_give_each_drive_its_own_exposure(days, in_shards):
    fleet = ranksum.read_fleet(days)
    profile = ranksum.calibrate(fleet, 5, folds=0)
    whole = exposure_of(profile, fleet, 30)
    in_shards()
    with sharding.open_drives([str(days)], ReadOptions(), ScaleOptions()) as drives:
        sharded = exposure_of(profile, drives, 30)
    for ours, theirs in zip((sharded, *sharded.by_growth), (whole, *whole.by_growth), strict=True):
        assert np.array_equal(ours.at_risk, theirs.at_risk)
        assert np.array_equal(ours.before_failure, theirs.before_failure)


def test_a_failure_on_a_repeated_day_is_kept(in_shards, tmp_path):
    for failure in (0, 1):
        text = f"date,serial,failure,smart_5_raw\n2025-03-01,A,{failure},8\n2025-03-01,B,0,0\n"
        (tmp_path / f"{failure}.csv").write_text(text)
    in_shards()
    with sharding.open_drives([str(tmp_path)], ReadOptions(), ScaleOptions()) as drives:
        assert isinstance(drives, ShardedFleet)
        assert drives.failed.tolist() == [True, False]


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--method ored --per window",
        "--method single --reference paper --per year",
        "--method rarity --per year",
        "--method weighted --folds 2",
        "--keep-zeros --window 9 --attribute 5:level --interval 2d",
    ],
)
def test_the_same_profile_byte_for_byte(command, days, in_shards, tmp_path, flags):
    words = ("calibrate", days, "--far", 5, "--scratch", tmp_path, *flags.split())
    command(*words, "-o", tmp_path / "a")
    passes = in_shards()
    command(*words, "-o", tmp_path / "b")
    # Loading the shards into memory would be a single pass.
    assert len(passes) > 1
    assert max(passes) > 3
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert names_in(tmp_path) == ["a", "b"]


def test_the_same_profiles_by_model(command, days, in_shards, tmp_path):
    words = ("calibrate", days, "--far", 5, "--method", "rarity", "--by-model", "--folds", 2)
    command(*words, "-o", tmp_path / "a")
    passes = in_shards()
    command(*words, "-o", tmp_path / "b")
    assert max(passes) > 3
    assert len(names_in(tmp_path / "a")) == 2
    for name in names_in(tmp_path / "a"):
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()


def test_shards_that_condense_to_little_are_loaded(command, days, in_shards, monkeypatch, tmp_path):
    words = ("calibrate", days, "--far", 5, "--folds", 0)
    command(*words, "-o", tmp_path / "a")
    passes = in_shards()
    monkeypatch.setattr(sharding, "RELOAD_CELLS", 1_000_000)
    command(*words, "-o", tmp_path / "b")
    assert len(passes) == 1
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_the_same_evaluation_verdicts_and_conversion(command, days, in_shards, tmp_path):
    command("calibrate", days, "--far", 2, "--folds", 0, "-o", tmp_path / "profile.json")

    def results():
        command("convert", days, "-o", tmp_path / "all.parquet")
        return (
            command.json("evaluate", tmp_path / "profile.json", days),
            command.json("check", days, status=1),
            contents(ranksum.read_fleet(tmp_path / "all.parquet")),
        )

    whole = results()
    passes = in_shards()
    assert results() == whole
    assert len(passes) >= 3
    assert max(passes) > 3


def test_a_log_meets_its_drives_reports_in_one_shard(command, in_shards, monkeypatch, tmp_path):
    for n in range(20):
        reports.write_log(tmp_path, reports.log_text(2), f"ST4000DM000_1F2168-Z_{n}.ata")
    serials = [f"Z{'-.'[n % 2]}{n}" for n in range(20)]
    reports.write_days(tmp_path / "json", (reports.report(3, serial=s) for s in serials))
    passes = in_shards()
    monkeypatch.setattr(cutting, "SHARD_CELLS", 2000)
    drives = command.json("check", tmp_path)["drives"]
    assert max(passes) > 3
    assert sorted(drive["serial"] for drive in drives) == sorted(serials)


def test_shards_with_no_drive_of_the_model_are_left_out(days, in_shards, tmp_path):
    (tmp_path / "rare.csv").write_text("date,serial,model,smart_5_raw\n1970-01-01,R,Rare,4\n")
    whole = ranksum.read_fleet(days, tmp_path, model="rare")
    in_shards()
    paths = [str(days), str(tmp_path)]
    with sharding.open_drives(paths, ReadOptions(model=("rare",)), ScaleOptions()) as drives:
        assert len(drives.shards) == 1
        assert contents(drives.load()) == contents(whole)
        assert drives.diagnostics.dropped_rows == whole.diagnostics.dropped_rows


def test_a_parquet_file_that_jobs_share_is_read_once(days, in_shards, monkeypatch, tmp_path):
    data = tmp_path / "data"
    data.mkdir()
    whole = ranksum.read_fleet(days)
    write_frames([fleet_frame(whole, whole_days=True)], data / "all.parquet")
    in_shards()
    monkeypatch.setattr(batches, "JOB_BYTES", 8 * ((data / "all.parquet").stat().st_size // 3))
    state = ReadState(ReadOptions(), [str(data)])
    files = find_data(state).files
    spilled = batches.spill_on_workers(files, state, tmp_path, Threads())
    assert len({batch.first_table for batch in spilled}) == 3
    drives = cutting.cut_into_shards(spilled, state, None, tmp_path, Threads())
    assert contents(drives.load()) == contents(whole)
    assert drives.diagnostics.files == 1


def test_a_threads_notices_reach_the_caller_once_and_in_order(caplog):
    def task(number):
        notify("Alike.")
        notify(f"Task {number}.")
        return number

    expected = ["Alike.", "Task 0.", "Task 1.", "Task 2."]
    with held_notices() as notices:
        assert Threads().run(task, range(3), "Working") == [0, 1, 2]
    assert notices == expected
    assert caplog.messages == []
    Threads().run(task, range(3), "Working")
    assert caplog.messages == expected


def test_a_notice_from_every_shard_is_capped(in_shards, monkeypatch, tmp_path):
    for number in range(30):
        twice = [reports.report(0, {5: count}, serial=f"Z{number}") for count in (0, 8)]
        (tmp_path / f"{number}.json").write_text(json.dumps(twice))
    reports.write_log(tmp_path, reports.log_text(1))
    in_shards()
    monkeypatch.setattr(cutting, "SHARD_CELLS", 200)
    with (
        held_notices() as notices,
        sharding.open_drives([str(tmp_path)], ReadOptions(), ScaleOptions()) as drives,
    ):
        assert len(drives.shards) > 5
    assert len(notices) == 3
    assert all("has two readings" in notice for notice in notices)


def test_an_error_in_a_shard_names_its_place(command, days, in_shards, monkeypatch, tmp_path):
    pl.read_csv(days / "06.csv")[:1].with_columns(smart_5_raw=999).write_csv(tmp_path / "odd.csv")
    in_shards()
    monkeypatch.delattr(sharding, "fleet_in_memory")
    message = command.error("calibrate", days, tmp_path / "odd.csv", "--scratch", tmp_path)
    assert "06.csv, line 2 and" in message and "odd.csv, line 2: drive" in message
    assert names_in(tmp_path) == ["odd.csv"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("sign", ["ranksum-*/batch-0", ".ranksum-*.tmp"])
def test_an_interrupted_run_leaves_nothing(days, tmp_path, stop, sign):
    (output := tmp_path / "all.parquet").write_text("earlier")
    words = small_shards("convert", days, "-o", output, "--scratch", tmp_path, slow=True)
    # A shell starts its background jobs with SIGINT ignored, and children inherit that.
    heed = partial(signal.signal, stop, signal.SIG_DFL)
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=heed) as run:
        while not list(tmp_path.glob(sign)):
            assert run.poll() is None
            time.sleep(0.01)
        run.send_signal(stop)
        assert (run.communicate()[1], run.returncode) == ("", 128 + stop)
    assert names_in(tmp_path) == ["all.parquet"] and output.read_text() == "earlier"


@pytest.mark.parametrize(("room", "file"), [(2000, "batch-0"), (300_000, "all.csv")])
def test_a_full_disk_leaves_nothing(days, tmp_path, room, file):
    words = small_shards(
        "convert", days, "-o", tmp_path / "all.csv", "--scratch", tmp_path, room=room
    )
    run = subprocess.run(words, capture_output=True, text=True)
    [line] = run.stderr.splitlines()
    assert run.returncode == 2 and "cannot write" in line and file in line and "too large" in line
    assert ("--scratch" in line) == (file == "batch-0")
    assert names_in(tmp_path) == []
