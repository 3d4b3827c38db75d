"""`check` on drives that are not being read, and on alarms that have ended."""

import json

import pytest

from ranksum.shards import sharding
from tests.nights import (
    ASLEEP,
    FAILED,
    STATE,
    daily,
    date,
    drive_of,
    nvme,
    on,
    statuses,
    unread,
    volume,
    write_nights,
)
from tests.reports import log_text, report, write_days, write_log


@pytest.mark.parametrize("sharded", [False, True])
def test_a_drive_that_stops_answering_is_found_by_its_device(check, monkeypatch, sharded):
    if sharded:
        monkeypatch.setattr(sharding, "MEMORY_CELLS", 0)
        monkeypatch.setattr("ranksum.reading.frames._REPORTS_IN_A_TABLE", 2)
    result = check(
        [*daily("sda", range(3), "A"), *daily("sdb", range(4), "B"), unread("sda", 3)], 3
    )
    assert statuses(result) == {"A": "unknown", "B": "ok"}
    assert "/dev/sda could not be read" in drive_of(result, "A")["reasons"][0]
    assert result["problems"] == []


def test_a_failing_drive_that_stops_answering_is_still_failing(check):
    [drive] = check([*daily("sda", range(3), "A", **FAILED), unread("sda", 3)], 2)["drives"]
    assert any("could not be read" in reason for reason in drive["reasons"])


def test_a_drive_that_fails_to_answer_every_night_never_becomes_history(check):
    nights = [unread("sda", day) for day in range(3, 60)]
    [drive] = check([*daily("sda", range(3), "A"), *nights], 3)["drives"]
    assert drive["in_service"]
    assert drive["since"].startswith(date(3))


def test_a_device_is_not_blamed_on_a_drive_that_has_moved(check):
    moved = [*daily("sda", range(3), "A"), on("sdb", 3, "A")]
    result = check([*moved, unread("sda", 3)], 3)
    assert statuses(result) == {"A": "ok"}
    assert "/dev/sda" in result["problems"][0]


def test_one_hosts_reading_does_not_clear_anothers_device(command, tmp_path):
    write_nights(tmp_path, [*daily("sda", range(3), "A"), unread("sda", 3)], prefix="host1-")
    write_nights(tmp_path, daily("sda", range(5), "B"), prefix="host2-")
    assert statuses(command.json("check", tmp_path, status=3)) == {"A": "unknown", "B": "ok"}


def test_a_volume_is_a_result_though_nothing_was_read(check, command, tmp_path):
    [drive] = check([volume(0), volume(1)], 3)["drives"]
    assert (drive["serial"], drive["status"]) == ("CTRL", "unknown")
    assert "-d cciss,N" in drive["reasons"][0]
    metrics = command("check", tmp_path, "--format", "prometheus", status=3).stdout
    assert 'serial="CTRL",status="unknown"} 1.0' in metrics


def test_a_volume_is_no_problem_once_its_disks_are_read(check):
    behind = {"name": "/dev/sda", "type": "cciss,0"}
    disks = [report(day, serial="A", device=behind) for day in range(2)]
    assert statuses(check([*disks, volume(0), volume(1)], 0)) == {"A": "ok"}


def test_a_device_alone_is_a_problem_though_nothing_was_read(check):
    [problem] = check([unread("sdb", 0, "/dev/sdb: Unknown USB bridge")], 3)["problems"]
    assert "/dev/sdb" in problem


@pytest.mark.parametrize(
    ("days", "newest", "status"),
    [
        (range(10), 11, "ok"),
        (range(10), 12, "unknown"),
        (range(0, 29, 7), 42, "ok"),
        (range(0, 29, 7), 43, "unknown"),
        ([day for day in range(26) if day % 7 < 5], 29, "ok"),
        ([*range(10), *range(30, 40)], 43, "unknown"),
        ([0, 1], 3, "ok"),
        ([0, 1], 20, "unknown"),
    ],
    ids=[
        "daily",
        "daily-late",
        "weekly",
        "weekly-late",
        "weekdays",
        "one-outage",
        "no-habit",
        "no-habit-late",
    ],
)
def test_silence_is_measured_by_the_drives_own_habit(check, days, newest, status):
    neighbour = daily("sdb", [0, newest - 1, newest], "B")
    result = check([*daily("sda", days, "A"), *neighbour], 0 if status == "ok" else 3)
    assert statuses(result) == {"A": status, "B": "ok"}


@pytest.mark.parametrize(("days", "status"), [(4, 0), (3, 3)])
def test_a_half_hourly_log_may_lag_by_a_day(command, tmp_path, days, status):
    write_log(tmp_path, log_text(5), "M-B.ata")
    write_log(tmp_path, log_text(days), "M-A.ata")
    command("check", tmp_path, status=status)


@pytest.mark.parametrize(("serials", "status"), [("A", 0), ("AC", 3)])
def test_a_sleeper_with_no_name_excuses_one_drive(check, serials, status):
    missing = [on(f"sd{serial}", day, serial) for serial in serials for day in range(5)]
    asleep = [unread("", day, ASLEEP) | {"device": {}} for day in range(5, 10)]
    check([*missing, *daily("sdb", range(10), "B"), *asleep], status)


def test_a_drive_that_sleeps_after_a_bad_night_has_answered(check):
    check([*daily("sda", range(3), "A"), unread("sda", 3), unread("sda", 4, ASLEEP)], 0)


def test_an_unread_drive_of_another_model_is_left_out(command, tmp_path):
    other = [*daily("sda", range(3), "A", model="OTHER"), unread("sda", 3)]
    write_nights(tmp_path, [*other, *daily("sdb", range(4), "B", model="WANTED")])
    assert statuses(command.json("check", tmp_path, "--model", "WANTED")) == {"B": "ok"}


def test_an_acknowledged_warning_returns_with_more_bad_sectors(check):
    pending = [0, 0, 600, 600, 600, 600, 700]
    readings = [on("sda", day, "A", raw={197: count}) for day, count in enumerate(pending)]
    check(readings[:-1], 0, f"A@{date(2)}")
    check(readings[-1:], 1, f"A@{date(2)}")


def test_a_replaced_drive_is_not_silent(check):
    old = [*daily("sda", range(5), "A"), unread("sda", 5)]
    drive = drive_of(check([*old, *daily("sda", range(6, 12), "NEW")], 0), "A")
    assert not drive["in_service"]
    assert "/dev/sda has been drive NEW" in drive["reasons"][0]


def test_a_neighbour_that_takes_a_dead_drives_name_does_not_replace_it(check):
    neighbour = [*daily("sdb", range(5), "B"), *daily("sda", range(5, 10), "B")]
    assert statuses(check([*daily("sda", range(5), "A"), *neighbour], 3))["A"] == "unknown"


def test_a_drive_that_the_data_marks_as_failed_is_not_silent(command):
    rows = [f"{date(day)},A,{int(day == 4)},0" for day in range(5)]
    rows += [f"{date(day)},B,0,0" for day in range(15)]
    command("check", "-", input="\n".join(["date,serial,failure,smart_5_raw", *rows]))


def test_smartds_folder(command, tmp_path):
    scsi = "".join(f"{date(day)} 12:00:00;\tread-total-unc-errors;0;\n" for day in range(2))
    write_log(tmp_path, scsi, "DELL EMC-ST4000NM0023-S1.scsi")
    (tmp_path / "smartd.DELL EMC-ST4000NM0023-S1.scsi.state").write_text(STATE)
    (tmp_path / "smartd.DELL EMC-ST4000NM0023-S1.scsi.state~").write_text(STATE)
    (tmp_path / "smartd.EVO_970-N1-n1.nvme.state").write_text(STATE)
    (tmp_path / "smartd.M-A1.ata.state").write_text(STATE)
    result = command.json("check", tmp_path, status=3)
    assert statuses(result) == {"N1": "unknown", "A1": "unknown", "S1": "ok"}
    assert drive_of(result, "N1")["kind"] == "nvme"
    assert "holds no verdict" in drive_of(result, "S1")["reasons"][0]
    assert result["skipped"] == []


def test_a_state_file_is_quiet_if_its_drive_has_reports(check, tmp_path):
    (tmp_path / "smartd.EVO_970-N_1.nvme.state").write_text(STATE)
    assert statuses(check(daily("nvme0", range(2), "N-1"), 0)) == {"N-1": "ok"}


def test_one_bad_night_ends_at_the_next_reading(check):
    result = check([on("sda", 0, "A"), unread("sda", 1), on("sda", 2, "A")], 0)
    assert "has been read since" in result["past_problems"][0]


@pytest.mark.parametrize(("newest", "status"), [(30, 3), (31, 0)])
def test_a_problem_ends_with_the_horizon(check, newest, status):
    result = check([unread("sdx", 0), *daily("sda", range(newest + 1), "A")], status)
    assert len(result["problems"] + result["past_problems"]) == 1


@pytest.mark.parametrize(("day", "status"), [(1, 0), (3, 3)])
def test_an_empty_file_is_a_problem_until_a_later_one_is_read(check, tmp_path, day, status):
    (tmp_path / f"{date(day)}.json").touch()
    check(daily("sda", [0, 2], "A"), status)


@pytest.mark.parametrize(("newest", "status"), [(32, 2), (33, 0)])
def test_a_gone_drive_keeps_its_status_but_sets_no_alarm(check, newest, status):
    neighbour = daily("sdb", range(newest + 1), "B")
    result = check([*daily("sda", range(3), "A", **FAILED), *neighbour], status)
    drive = drive_of(result, "A")
    assert (drive["status"], drive["in_service"]) == ("failing", status == 2)
    assert (result["drives"][0] is drive) == (status == 2)


def test_a_report_saved_by_hand_is_not_gone_for_being_older(command, tmp_path):
    (tmp_path / "nas.json").write_text(json.dumps(on("sda", 0, "A", **FAILED)))
    (tmp_path / "laptop.json").write_text(json.dumps(on("sda", 90, "B")))
    command("check", tmp_path, status=2)


def test_an_acknowledged_drive_is_watched_and_says_why(check):
    [drive] = check(daily("sda", range(5), "A", **FAILED), 0, f"A@{date(2)}")["drives"]
    assert (drive["status"], drive["watch"]) == ("ok", True)
    assert drive["reasons"][0].startswith(f"acknowledged as failing on {date(2)}: ")


@pytest.mark.parametrize(("day", "status"), [(0, 1), (3, 1), (5, 1), (6, 0), (20, 0)])
def test_errors_that_grow_after_the_acknowledgement_alarm_again(check, day, status):
    errors = [0, 0, 0, 4, 4, 4, 9, 9]
    check([nvme(*reading) for reading in enumerate(errors)], status, f"N@{date(day)}")


def test_a_new_kind_of_alarm_is_not_acknowledged(check):
    readings = [nvme(0, 0), nvme(1, 4), nvme(2, 4) | FAILED]
    check(readings, 2, f"N@{date(1)}")


@pytest.mark.parametrize("nights", [[], [unread("sda", day) for day in range(5, 12)]])
@pytest.mark.parametrize(("day", "status"), [(4, 3), (5, 0)])
def test_a_silent_or_unread_drive_can_be_acknowledged(check, nights, day, status):
    reports = [*daily("sda", range(5), "A"), *daily("sdb", range(12), "B"), *nights]
    check(reports, status, f"A@{date(day)}")


def test_a_volume_and_a_device_can_be_acknowledged(check):
    nights = [volume(0), volume(1), unread("sdx", 0), unread("sdx", 1)]
    check([*nights, *daily("sdb", range(2), "B")], 0, f"CTRL@{date(0)}", f"/dev/sdx@{date(0)}")


def test_an_undated_report_is_never_acknowledged(command):
    text = json.dumps(report(0, local_time={}, **FAILED))
    command("check", "-", "--acknowledge", "Z-1@2025-03-01", input=text, status=2)


def test_an_acknowledgement_of_no_drive_is_a_problem(check):
    [problem] = check(daily("sda", range(2), "Z300A"), 3, "Z300B@2025-03-01")["problems"]
    assert "no drive in the data has that serial. Did you mean Z300A?" in problem


@pytest.mark.parametrize(
    ("text", "cause"),
    [("A", "SERIAL@DATE"), ("@2025-03-01", "SERIAL@DATE"), ("A@2025-02-30", "no such date")],
)
def test_a_bad_acknowledgement_is_refused(command, text, cause):
    assert cause in command.error("check", "absent", "--acknowledge", text, status=3)


def test_a_clock_far_ahead_hides_no_failing_drive(command, tmp_path):
    dying = [report(day, serial="DYING", smart_status={"passed": False}) for day in range(5)]
    days = write_days(tmp_path, [*dying, report(200 * 365, serial="AHEAD", device={"name": "b"})])
    assert command.json("check", days, status=2)["drives"][0]["in_service"]


@pytest.mark.parametrize(("days", "status"), [(5, 3), (40, 0)])
def test_a_bad_value_in_a_log_ends_with_the_horizon(command, tmp_path, days, status):
    write_log(tmp_path, log_text(days).replace("\t197;100;0;", "\t197;100;x;", 1))
    result = command.json("check", tmp_path, status=status)
    assert len(result["problems"] + result["past_problems"]) == 1
