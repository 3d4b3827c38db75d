"""`--scheduler`, against a real Dask cluster."""

import json
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ranksum.shards import workers
from tests.programs import names_in, small_shards

pytestmark = pytest.mark.slow


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    distributed = pytest.importorskip("distributed")
    dask, note = Path(sys.executable).with_name("dask"), tmp_path / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    started = []

    def start(*words):
        started.append(subprocess.Popen([dask, *words, *loopback], stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0", "--scheduler-file", note)
        while not (note.exists() and note.read_text().endswith("}")):
            assert started[0].poll() is None
            time.sleep(0.05)
        address = json.loads(note.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, started, client
    finally:
        for process in started:
            process.kill()
            process.wait()


@pytest.mark.parametrize("victim", [None, "worker", "scheduler"])
def test_a_cluster_gives_the_same_profile(command, days, cluster, tmp_path, victim):
    address, (scheduler, worker, _), client = cluster
    (shared := tmp_path / "shared").mkdir()
    flags = ("calibrate", days, "--far", 2, "--folds", 2)
    command(*flags, "-o", tmp_path / "a")
    words = small_shards(*flags, "-o", tmp_path / "b", "--scheduler", address, "--scratch", shared)
    with subprocess.Popen(
        words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as run:
        while victim and not list(shared.glob("*/shard-*")):
            assert run.poll() is None
            time.sleep(0.005)
        if victim:
            (worker if victim == "worker" else scheduler).kill()
            assert run.poll() is None
        errors = run.communicate()[1]
    if victim == "scheduler":
        assert run.returncode == 2 and errors.startswith(
            f"Error: the cluster at {address} was lost"
        )
        assert not (tmp_path / "b").exists()
    else:
        assert (tmp_path / "b").read_bytes() == (tmp_path / "a").read_bytes(), errors
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert len(done) == 2 - bool(victim) and all(done.values())
    assert names_in(shared) == []


def test_a_workers_notices_and_errors_reach_the_user(command, cluster, tmp_path):
    address, _, _ = cluster
    data = tmp_path / "data.csv"
    words = ("convert", data, "-o", tmp_path / "out.csv")
    on_cluster = (*words, "--scheduler", address, "--scratch", tmp_path)
    text = "date,serial,failure,smart_5_raw\n2018-01-01,Zé,0,1\n"
    data.write_bytes(text.encode("cp1252"))
    notices = command(*on_cluster).stderr
    assert "data.csv is not UTF-8" in notices
    assert notices == command(*words).stderr
    data.write_bytes(text.replace(",1\n", ",x\n").encode())
    assert 'data.csv, line 2: smart_5_raw is "x"' in command.error(*on_cluster)


@pytest.mark.parametrize("listening", [False, True])
def test_a_scheduler_that_does_not_answer(command, days, tmp_path, monkeypatch, listening):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 1)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listening:
            mute.listen()
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        message = command.error("calibrate", days, "--scheduler", address, "--scratch", tmp_path)
    assert f"no Dask scheduler answers at {address}" in message and names_in(tmp_path) == []
