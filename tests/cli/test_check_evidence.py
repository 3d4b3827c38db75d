"""`ok` needs a recent reading, from a real drive, that holds something to judge by."""

import time

import pytest

import ranksum
from ranksum.collecting.history import store
from ranksum.collecting.reports import report_of
from ranksum.durations import DAY
from tests.nights import (
    ASLEEP,
    FAILED,
    daily,
    date,
    drive_of,
    on,
    statuses,
    unread,
    volume,
    write_nights,
)
from tests.reports import START, write_log

TODAY = int((time.time() - START.timestamp()) // DAY) - 1  # the last day whose report is past


def table(header, *drives):
    """Each drive is its serial, and then its cells on each day."""
    rows = [
        f"{date(day)},{serial},{cells}"
        for serial, *days in drives
        for day, cells in enumerate(days)
    ]
    return "\n".join([f"date,serial,{header}", *rows])


def asleep(device, days):
    return [unread(device, day, ASLEEP) for day in days]


def collect(folder, reports):
    for document in reports:
        store(folder, [report_of(document)])
    return folder


@pytest.mark.parametrize(("last_night", "status"), [(34, "ok"), (35, "unknown"), (90, "unknown")])
def test_standby_is_fine_until_the_horizon(check, last_night, status):
    nights = [*daily("sda", range(5), "A"), *asleep("sda", range(5, last_night + 1))]
    result = check(nights, 0 if status == "ok" else 3)
    [drive] = result["drives"]
    assert (drive["status"], drive["in_service"], result["asleep"]) == (status, True, ["A"])
    assert ("collect --wake" in " ".join(drive["reasons"])) == (status == "unknown")


@pytest.mark.parametrize(("nights", "status"), [(31, 0), (32, 3)])
def test_a_device_that_has_never_been_awake(check, nights, status):
    result = check([*daily("sda", range(nights), "A"), *asleep("sdb", range(nights))], status)
    assert result["asleep"] == ["/dev/sdb"]
    assert ["collect --wake" in problem for problem in result["problems"]] == [True] * bool(status)


def test_a_sleep_that_has_ended_is_forgotten(check):
    result = check([*asleep("sda", range(40)), on("sda", 40, "A")], 0)
    assert result["asleep"] == []


def test_a_failing_drive_that_sleeps_on_is_still_failing(check):
    check([on("sda", 0, "A", **FAILED), *asleep("sda", range(1, 60))], 2)


@pytest.mark.parametrize(
    ("hours", "starts", "status"),
    [
        ([0, 24, 48, 48, 48, 48], [1] * 6, "unknown"),
        ([48] * 31, [1] * 31, "ok"),
        ([48] * 32, [1] * 32, "unknown"),
        ([0, 24, 48, 48, 48], [1] * 5, "ok"),
        ([0, 24, 48, 48, 48, 48, 72], [1] * 7, "ok"),
        ([48] * 9, range(9), "ok"),
        ([0, 1, 1, 2, *[2] * 20], [1] * 24, "ok"),
        ([0, 1, 1, 2, *[2] * 40], [1] * 44, "unknown"),
    ],
    ids=[
        "frozen",
        "never-moved",
        "never-moved-too-long",
        "two-days",
        "thawed",
        "spins-up",
        "mostly-standby",
        "standby-too-long",
    ],
)
def test_readings_from_a_cache(command, hours, starts, status):
    days = [f"0,{1000 + hour},{count}" for hour, count in zip(hours, starts, strict=True)]
    text = table("smart_5_raw,smart_9_raw,smart_4_raw", ["A", *days])
    [drive] = command.json("check", "-", input=text, status=None)["drives"]
    assert drive["status"] == status
    assert ("from a cache" in " ".join(drive["reasons"])) == (status == "unknown")


def test_hours_may_stand_still_while_a_drive_sleeps(check):
    awake = [on("sda", day, "A", raw={9: 500 + 24 * min(day, 0)}) for day in (-1, 0, 4, 8)]
    check(awake, 3)
    check(asleep("sda", [1, 2, 3, 5, 6, 7]), 0)


@pytest.mark.parametrize(("empty_days", "status"), [(2, "ok"), (3, "unknown"), (60, "unknown")])
def test_rows_that_go_on_with_nothing_to_judge_by(command, empty_days, status):
    text = table("smart_5_raw,smart_194_raw", ["A", "0,30", "0,31", *[",32"] * empty_days])
    [drive] = command.json("check", "-", input=text, status=None)["drives"]
    assert (drive["status"], drive["gone"]) == (status, False)


def test_a_temperature_is_nothing_to_judge_by(command, tmp_path):
    log = "".join(f"{date(day)} 12:00:00;\ttemperature;30;\n" for day in range(3))
    write_log(tmp_path, log, "SEAGATE-ST4000NM0023-S1.scsi")
    [drive] = command.json("check", tmp_path, status=3)["drives"]
    assert "neither a verdict nor an error counter" in drive["reasons"][0]


def test_a_virtual_disk_is_unknown_by_any_route(command):
    text = table("model,passed,smart_5_raw", ["QM1", "QEMU HARDDISK,1,0"], ["A", "REAL,1,0"])
    result = command.json("check", "-", input=text, status=3)
    assert statuses(result) == {"QM1": "unknown", "A": "ok"}
    virtual = drive_of(result, "QM1")
    assert "virtual disk" in virtual["reasons"][0] and virtual["risk"] is None
    assert command.json("check", "-", "--ignore", "qemu*", input=text)["ignored"] == ["QM1"]


@pytest.mark.parametrize(("days", "claim"), [(16, "new in 15 days"), (31, "new in 30 days")])
def test_growth_is_denied_only_for_the_time_that_was_seen(check, days, claim):
    [drive] = check(daily("sda", range(days), "A", raw={5: 2}), 0)["drives"]
    assert claim in drive["reasons"][-1]


@pytest.mark.parametrize(
    ("days", "status"),
    [
        (range(-5, 1), 0),
        (range(-9, -3), 3),
        (range(-95, -90), 3),
        (range(-33, -4, 7), 0),
        (range(-48, -19, 7), 3),
    ],
    ids=["daily", "daily-stopped", "long-stopped", "weekly", "weekly-stopped"],
)
def test_a_history_is_judged_by_the_clock(command, tmp_path, days, status):
    collect(tmp_path, daily("sda", [TODAY + day for day in days], "A"))
    result = command.json("check", tmp_path, status=status)
    assert statuses(result) == {"A": "unknown" if status else "ok"}
    assert len(result["problems"]) == bool(status)
    assert ranksum.check(ranksum.read_fleet(tmp_path)) == result


def test_one_hosts_stopped_history_is_not_gone_beside_anothers(command, tmp_path):
    collect(tmp_path / "live", daily("sda", [TODAY - 1, TODAY], "LIVE"))
    old = [on("sdb", TODAY - 200, "LEFT"), *daily("sda", range(TODAY - 103, TODAY - 100), "OLD")]
    result = command.json("check", tmp_path / "live", collect(tmp_path / "stopped", old), status=3)
    assert statuses(result) == {"OLD": "unknown", "LIVE": "ok", "LEFT": "ok"}
    assert [drive["gone"] for drive in result["drives"]] == [False, False, True]
    assert result["problems"][0].startswith(f"{tmp_path}/stopped: ")


def test_until_looks_at_the_past(command, tmp_path):
    reports = [*daily("sda", range(5), "A"), on("sda", 5, "A", **FAILED), unread("sda", 6)]
    collect(tmp_path, reports)
    command("check", tmp_path, status=2)
    [drive] = command.json("check", tmp_path, "--until", date(4))["drives"]
    assert drive["last_reading"].startswith(date(4))
    assert command.json("inspect", tmp_path, "--until", date(2))["readings"] == 3
    assert "by --until" in command.error("check", tmp_path, "--until", date(-1), status=3)


@pytest.mark.parametrize("pattern", ["/dev/sdb", "*SDB", "B", "OTHER*"])
def test_an_ignored_drive_is_counted_with_all_its_reports(check, command, tmp_path, pattern):
    other = [*daily("sdb", range(3), "B", model="OTHER 1", **FAILED), unread("sdb", 3)]
    result = check([*daily("sda", range(4), "A"), *other], 0, "--ignore", pattern)
    assert (statuses(result), result["ignored"]) == ({"A": "ok"}, ["B"])
    assert result == ranksum.check(tmp_path, ignore=pattern)
    assert "1 drive, 1 ok; 1 ignored." in command("check", tmp_path, "--ignore", pattern).stdout


def test_volumes_and_devices_that_never_open_can_be_ignored(check):
    reports = [volume(0), unread("sdx", 0), on("sdb", 0, "B")]
    result = check(reports, 0, "--ignore", "*VOLUME", "--ignore", "/dev/sdx", "--ignore", "none")
    assert result["ignored"] == ["/dev/sdx", "CTRL"]


def test_ignoring_a_device_hides_no_drive_that_has_left_it_or_has_another_path(check):
    moved = [on("sda", 0, "A"), on("sdb", 1, "A", **FAILED)]
    two_paths = [on("sdc", 1, "C", **FAILED), on("sdd", 1, "C", **FAILED)]
    result = check([*moved, *two_paths], 2, "--ignore", "/dev/sd[ac]")
    assert statuses(result) == {"A": "failing", "C": "failing"}


def test_ignoring_every_drive_is_not_ok(check):
    assert check([on("sda", 0, "A")], 3, "--ignore", "*")["drives"] == []


def test_an_ignored_drive_still_shows_that_another_is_silent(check):
    check([*daily("sda", range(3), "A"), *daily("sdb", range(9), "B")], 3, "--ignore", "B")


@pytest.mark.parametrize(
    "reports",
    [
        daily("sda", range(3), "A", **FAILED),
        [*daily("sda", range(2), "A"), unread("sda", 2)],
        [volume(0), volume(1), volume(2)],
    ],
    ids=["failing", "unread", "volume"],
)
def test_a_device_acknowledges_the_drive_that_is_on_it(check, reports):
    result = check([*reports, *daily("sdb", range(3), "B")], 0, f"/dev/sda@{date(2)}")
    assert sum("acknowledged as" in " ".join(drive["reasons"]) for drive in result["drives"]) == 1


def test_a_device_acknowledges_no_later_drive_and_no_other_hosts(check, command, tmp_path):
    check([on("sda", 0, "A", **FAILED), on("sda", 2, "NEW", **FAILED)], 2, f"/dev/sda@{date(1)}")
    write_nights(tmp_path, [on("sda", 0, "FAR", **FAILED)], prefix="host2-")
    [problem] = check([], 2, f"/dev/sda@{date(3)}")["problems"]
    assert "several hosts" in problem
