import json
import os
import resource
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from ranksum.collecting.history import store
from ranksum.collecting.reports import report_of
from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.reading.formats.history import HISTORY_VERSION
from tests.nights import date
from tests.programs import names_in, run
from tests.reports import report

SAMPLES = Path(__file__).parents[1] / "samples"
RANKSUM = [sys.executable, "-m", "ranksum"]
DAYS = range(290, 340, 2)  # into a second year


def no_reading(day, device, message):
    return {
        "smartctl": {"exit_status": 2, "messages": [{"string": message}]},
        "device": {"name": device},
        "local_time": report(day)["local_time"],
    }


def run_on(day):
    """One drive wears, one falls asleep while failing, one stops answering, and one is swapped."""
    documents = {
        "sda": report(day, {5: 10 * (day - 290), 197: day - 290}, "WEARS"),
        "sdb": report(day, serial="SLEEPS", smart_status={"passed": day < 296}),
        "sdc": report(day, serial="STOPS"),
        "sdd": report(day, {188: 2**40 + 1}, "OLD" if day < 320 else "NEW"),
    }
    if day >= 300:
        documents["sdb"] = no_reading(day, "/dev/sdb", "Device is in STANDBY mode, exit(2)")
    if day >= 330:
        documents["sdc"] = no_reading(day, "/dev/sdc", "Smartctl open device failed")
    return [each | {"device": {"name": f"/dev/{name}"}} for name, each in documents.items()]


def store_day(folder, day):
    return store(folder, [report_of(document) for document in run_on(day)])


def verdicts(command, data):
    keys = ("status", "since", "last_reading", "in_service", "gone", "statistic", "readings")
    drives = command.json("check", data, "--until", date(DAYS[-1]), status=None)["drives"]
    return {drive["serial"]: {key: drive[key] for key in keys} for drive in drives}


def test_a_history_says_all_that_its_reports_did(command, tmp_path):
    history = tmp_path / "history"
    for day in DAYS:
        store_day(history, day)
    whole = tmp_path / "whole.json"
    whole.write_text("".join(json.dumps(each) + "\n" for day in DAYS for each in run_on(day)))
    found = verdicts(command, history)
    assert found == verdicts(command, whole)
    assert {serial: found[serial]["status"] for serial in found} == {
        "SLEEPS": "failing",
        "WEARS": "warning",
        "STOPS": "unknown",
        "OLD": "ok",
        "NEW": "ok",
    }
    assert not found["SLEEPS"]["gone"]
    for data in (history, whole):
        command("convert", data, "-o", tmp_path / f"{data.stem}.csv")
    assert (tmp_path / "history.csv").read_text() == (tmp_path / "whole.csv").read_text()
    assert names_in(history) == [".lock", "2025.ranksum.zip", "2026.ranksum.zip"]
    with zipfile.ZipFile(history / "2026.ranksum.zip") as archive:
        assert len(archive.read("reports.jsonl").splitlines()) == 12


def test_a_device_that_never_opens_is_one_problem(command, tmp_path):
    for day in range(5):
        store(tmp_path, [report_of(no_reading(day, "/dev/sdb", "open failed"))])
    assert len(command.json("check", tmp_path, "--until", date(4), status=3)["problems"]) == 1


def stored_reports(path):
    with zipfile.ZipFile(path) as archive:
        reports = [json.loads(line) for line in archive.read("reports.jsonl").splitlines()]
    return [{key: each[key] for key in each if key != "ranksum"} for each in reports]


def test_the_first_and_last_report_of_the_present_sleep_are_kept(tmp_path):
    def asleep(day, device):
        return no_reading(day, device, "Device is in STANDBY mode, exit(2)")

    awake = report(3) | {"device": {"name": "/dev/sda"}}
    for day in range(8):
        documents = [awake if day == 3 else asleep(day, "/dev/sda"), asleep(day, "/dev/sdb")]
        path = store(tmp_path, [report_of(document) for document in documents])
    assert stored_reports(path) == [
        asleep(0, "/dev/sdb"),
        awake,
        asleep(4, "/dev/sda"),
        asleep(7, "/dev/sda"),
        asleep(7, "/dev/sdb"),
    ]


@pytest.mark.parametrize(("days", "status"), [(20, 0), (40, 3)])
def test_a_device_that_was_never_read_cannot_sleep_for_ever(days, status, command, tmp_path):
    awake = report(0) | {"device": {"name": "/dev/sda"}}
    asleep = no_reading(0, "/dev/sdb", "Device is in STANDBY mode, exit(2)")
    for days_ago in range(days, -1, -5):
        when = {"local_time": {"time_t": int(time.time()) - days_ago * DAY}}
        powered_on = {"power_on_time": {"hours": 24 * (100 - days_ago)}}
        store(tmp_path, [report_of(awake | when | powered_on), report_of(asleep | when)])
    assert ("--wake" in command("check", tmp_path, status=status).stdout) == (status == 3)


def test_reports_that_an_earlier_release_took_for_sound_are_kept(command, tmp_path):
    """Release 0.2.0 took the virtual disk as read, and SLEEP mode as sleep."""
    virtual = {"model_name": "QEMU HARDDISK", "device": {"name": "/dev/sdy"}}
    earlier = [report(day, serial="QM00001") | virtual for day in (280, 289)]
    earlier.append(no_reading(289, "/dev/sdz", "Device is in SLEEP mode, exit(2)"))
    with zipfile.ZipFile(tmp_path / "2025.ranksum.zip", "w") as archive:
        archive.comment = b"ranksum history 1"
        archive.writestr("reports.jsonl", "".join(json.dumps(each) + "\n" for each in earlier))
    path = store_day(tmp_path, 290)
    assert stored_reports(path) == [*earlier, *run_on(290)]
    assert {"QM00001", "WEARS"} <= verdicts(command, tmp_path).keys()


@pytest.mark.parametrize("version", range(1, HISTORY_VERSION + 1))
def test_a_sample_of_each_version_is_read_and_added_to(version, command, tmp_path):
    shutil.copy(SAMPLES / f"history-v{version}.zip", tmp_path / "2025.ranksum.zip")
    assert command.json("inspect", tmp_path)["readings"] == 12  # days 290 to 292, of four drives
    store_day(tmp_path, 293)
    assert command.json("inspect", tmp_path)["readings"] == 16


def test_a_newer_version_is_left_alone(tmp_path):
    path = store_day(tmp_path, 290)
    with zipfile.ZipFile(path, "a") as archive:
        archive.comment = b"ranksum history 3"
    before = path.read_bytes()
    with pytest.raises(InputError, match="Upgrade ranksum"):
        store_day(tmp_path, 291)
    assert path.read_bytes() == before


def test_a_damaged_year_is_kept_and_collection_goes_on(command, tmp_path):
    path = store_day(tmp_path, 290)
    torn = path.read_bytes()[:-40]
    path.write_bytes(torn)
    store_day(tmp_path, 291)
    [aside] = tmp_path.glob("*damaged*")
    assert aside.read_bytes() == torn
    result = command.json("check", tmp_path, status=3)
    assert len(result["drives"]) == 4
    assert aside.name in result["problems"][0]


def test_anyone_can_read_it(tmp_path):
    before = os.umask(0o077)
    try:
        path = store_day(tmp_path / "history", 290)
    finally:
        os.umask(before)
    assert (path.stat().st_mode & 0o777, path.parent.stat().st_mode & 0o777) == (0o644, 0o755)


@pytest.mark.slow
def test_runs_at_once_lose_nothing_and_can_be_checked(machine, command, tmp_path):
    history = tmp_path / "history"
    machine.plug(sda="sata A 0", nvme0="nvme B 0")
    command("collect", history)
    runs = [subprocess.Popen([*RANKSUM, "collect", history]) for _ in range(3)]
    while any(process.poll() is None for process in runs):
        assert command("check", history).stderr == ""
    assert [process.returncode for process in runs] == [0, 0, 0]
    assert command.json("inspect", history)["readings"] == 8


def test_a_full_disk_or_a_kill_loses_nothing(machine, command, tmp_path):
    history = tmp_path / "history"
    machine.plug(sda="sata A 0")
    path = Path(command.json("collect", history)["file"])
    before = path.read_bytes()

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    run(*RANKSUM, "collect", history, status=2, preexec_fn=little_room)
    assert names_in(history) == [".lock", path.name]
    killed = "import os, ranksum.cli.main as m; os.fsync = lambda _: os.kill(os.getpid(), 9); "
    run(sys.executable, "-c", killed + "m.main()", "collect", history, status=-9)
    assert path.read_bytes() == before
    assert command.json("check", history)["skipped"] == []

    [draft] = history.glob(".ranksum-*")
    os.utime(draft, (0, 0))
    command("collect", history)
    assert names_in(history) == [".lock", path.name]
