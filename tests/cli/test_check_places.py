"""Every drive has a place: which drive is which, where it is, and what became of it."""

import json
import shutil
import time
from pathlib import Path

import pytest

from ranksum.collecting.history import store
from ranksum.collecting.reports import report_of
from ranksum.durations import DAY
from tests.exporters import scrape_text, smartmon
from tests.nights import ASLEEP, FAILED, daily, drive_of, on, statuses, unread, volume, write_nights
from tests.reports import START, TEXT, report

TODAY = int((time.time() - START.timestamp()) // DAY) - 1  # the last day whose report is past
REFUSED = "/dev/sda failed: DELL or MegaRaid controller, please try adding '-d megaraid,N'"
BY_ID = "/dev/disk/by-id/ata-ST4000DM000_A"


@pytest.fixture
def check(command, tmp_path):
    """Check these reports, saved as a file for each night."""

    def run(reports, status):
        write_nights(tmp_path / "nights", reports)
        return command.json("check", tmp_path / "nights", status=status)

    return run


def collect(folder, *runs):
    for run in runs:
        store(folder, [report_of(document) for document in run])
    return folder


def in_slot(document, path, slot):
    return document | {"device": {"name": path, "type": slot}}


def with_spare(percent):
    log = {"critical_warning": 0, "available_spare": percent, "available_spare_threshold": 10}
    return {"ata_smart_attributes": {}, "nvme_smart_health_information_log": log}


def codes(verdict):
    return [finding["code"] for finding in verdict["findings"]]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("sick", "sound"),
    [
        (FAILED, {}),
        ({"raw": {197: 900}}, {}),
        ({"raw": {5: 8, 187: 9, 197: 9}}, {}),
        (with_spare(5), with_spare(100)),
    ],
)
def test_a_sick_drive_does_not_hide_behind_a_twin(check, order, sick, sound):
    result = check([on("sda", 0, "SAME", **sick), on("sdb", 0, "SAME", **sound)][::order], None)
    found = {drive["device"]: drive["status"] for drive in result["drives"]}
    assert found == {"/dev/sda": result["status"], "/dev/sdb": "ok"}
    assert result["status"] in ("failing", "warning")


@pytest.mark.parametrize("sick", ["/dev/sda", "/dev/sdb"])
def test_twins_in_a_scrape_or_in_text_are_told_apart(command, tmp_path, sick):
    series = []
    for device in ("/dev/sda", "/dev/sdb"):
        count = 900 * (device == sick)
        series += smartmon("S", count, disk=device)
        (tmp_path / f"{device[-3:]}.txt").write_text(TEXT.replace("8 (2 0)", str(count)))
    first, second = command.json("check", "-", input=scrape_text(series), status=1)["drives"]
    assert (first["device"], second["status"]) == (sick, "ok")
    first, second = command.json("check", tmp_path, status=1)["drives"]
    assert (first["source"][-7:-4], second["status"]) == (sick[-3:], "ok")


def test_a_drive_that_gets_worse_over_a_reboot_is_one_drive(command, tmp_path):
    before = on("sda", TODAY, "A")
    after = on("sdb", TODAY + 1 / 144, "A", raw={197: 900})
    assert statuses(command.json("check", collect(tmp_path, [before], [after]), status=1)) == {
        "A": "warning"
    }


def test_twins_stay_apart_in_a_history(command, tmp_path):
    days = range(TODAY - 4, TODAY + 1)
    collect(tmp_path, *([on("sda", day, "S", raw={5: 900}), on("sdb", day, "S")] for day in days))
    result = command.json("check", tmp_path, status=1)
    assert statuses(result) == {"S on /dev/sda": "warning", "S on /dev/sdb": "ok"}
    assert not result["drives"][0]["growing"]


def test_two_paths_to_one_drive_are_one_drive(check):
    reports = daily("sda", range(3), "S", raw={5: 1}) + daily("sdb", range(3), "S", raw={5: 1})
    assert statuses(check(reports, 0)) == {"S": "ok"}


@pytest.mark.parametrize("bridge", ["usbasm1352r", "jmb39x", "jms56x", "usbjmicron", "areca"])
def test_a_dead_slot_is_not_excused_by_its_neighbour(check, bridge):
    reports = [in_slot(on("sda", 0, f"D{n}"), "/dev/sda", f"{bridge},{n}") for n in range(2)]
    reports.append(in_slot(unread("sda", 1), "/dev/sda", f"{bridge},0"))
    reports += [in_slot(on("sda", day, "D1"), "/dev/sda", f"{bridge},1") for day in (1, 2)]
    result = check(reports, 3)
    assert statuses(result) == {"D0": "unknown", "D1": "ok"}
    assert drive_of(result, "D0")["device"] == f"/dev/sda:{bridge},0"


def test_a_perc_whose_disks_are_all_read_is_sound(check):
    disks = [in_slot(on("", 0, f"D{n}"), "/dev/bus/0", f"megaraid,{n}") for n in range(2)]
    assert statuses(check([unread("sda", 0, REFUSED), *disks], 0)) == {"D0": "ok", "D1": "ok"}


def test_a_volume_is_excused_only_by_the_disks_of_its_own_controller(check):
    other_make = in_slot(on("", 0, "D"), "/dev/bus/0", "megaraid,0")
    assert statuses(check([volume(0), other_make], 3)) == {"CTRL": "unknown", "D": "ok"}


@pytest.mark.parametrize(("scsi_host", "status"), [(0, 0), (1, 3)])
def test_a_second_controller_of_one_make_is_told_by_its_number(check, scsi_host, status):
    refused = unread("sda", 0, REFUSED) | {"ranksum": {"scsi_host": scsi_host}}
    result = check([refused, in_slot(on("", 0, "D"), "/dev/bus/0", "megaraid,0")], status)
    assert len(result["problems"]) == bool(status)


def test_a_drive_that_one_run_misses_is_unknown_that_night(command, tmp_path):
    both = [[on("sda", day, "A"), on("sdb", day, "B")] for day in range(TODAY - 3, TODAY)]
    collect(tmp_path, *both, [on("sda", TODAY, "A")])
    result = command.json("check", tmp_path, status=3)
    assert statuses(result) == {"B": "unknown", "A": "ok"}
    assert codes(drive_of(result, "B")) == ["missing"]


def test_a_replaced_drive_sets_no_status_and_gets_no_advice(command, tmp_path):
    before = [[on("sda", day, "OLD", **FAILED)] for day in range(TODAY - 3, TODAY)]
    collect(tmp_path, *before, [on("sda", TODAY, "NEW")])
    old = drive_of(command.json("check", tmp_path), "OLD")
    assert (old["gone"], old["advice"], "replaced" in codes(old)) == (True, None, True)
    metrics = command("check", tmp_path, "--format", "prometheus").stdout
    assert 'ranksum_drive_gone{model="ST4000DM000-1F2168",serial="OLD"} 1' in metrics


@pytest.mark.parametrize("elsewhere", [{"host": "other"}, {"by_id": "/dev/disk/by-id/usb-X"}])
def test_a_drive_in_another_place_of_the_same_name_replaces_nothing(check, elsewhere):
    place = {"host": "nas", "by_id": BY_ID}
    old = on("sda", 0, "OLD", **FAILED, ranksum=place)
    result = check([old, on("sda", 1, "NEW", ranksum=place | elsewhere)], 2)
    assert not drive_of(result, "OLD")["gone"]


def test_a_replaced_drive_stays_so_when_a_sleeping_one_is_added(check):
    reports = [on("sda", 0, "OLD", **FAILED), *daily("sda", range(1, 9), "NEW")]
    assert drive_of(check([*reports, unread("sdc", 8, ASLEEP)], 0), "OLD")["gone"]


def test_names_that_shuffle_replace_nothing(command, tmp_path):
    first = [on("sda", TODAY - 1, "DIES", **FAILED), on("sdb", TODAY - 1, "B")]
    collect(tmp_path, first, [on("sda", TODAY, "B")])
    dies = drive_of(command.json("check", tmp_path, status=2), "DIES")
    assert (dies["gone"], "missing" in codes(dies)) == (False, True)


def test_every_output_says_where_a_drive_is(command, tmp_path):
    place = {"ranksum": {"host": "nas", "by_id": BY_ID}}
    history = collect(tmp_path / "history", [on("sdc", TODAY, "A", **FAILED, **place)])
    [drive] = command.json("check", history, status=2)["drives"]
    assert (drive["host"], drive["device"], drive["by_id"]) == ("nas", "/dev/sdc", BY_ID)
    table = command("check", history, "--report", tmp_path / "page.html", status=2).stdout
    for text in (table, (tmp_path / "page.html").read_text()):
        assert all(word in text for word in ("nas", "/dev/sdc", BY_ID))
    assert "A at nas /dev/sdc" in command("check", history, "--format", "nagios", status=2).stdout
    metrics = command("check", history, "--format", "prometheus", status=2).stdout
    assert f'ranksum_drive_info{{by_id="{BY_ID}",device="/dev/sdc",host="nas",model=' in metrics


def test_a_history_of_version_1_has_null_for_what_it_lacks(command, tmp_path):
    shutil.copy(Path(__file__).parents[1] / "samples/history-v1.zip", tmp_path / "2025.ranksum.zip")
    drive = drive_of(command.json("check", tmp_path, status=3), "STOPS")
    assert (drive["host"], drive["device"], drive["by_id"]) == (None, "/dev/sdc", None)


def test_a_date_in_the_future_does_not_keep_a_dead_drive_ok(check):
    reports = daily("sda", range(9), "A") + daily("sdb", [0, 1, 2, TODAY + 3650], "B")
    result = check(reports, 3)
    assert statuses(result) == {"B": "unknown", "A": "ok"}
    assert {"silent", "future_date"} <= set(codes(drive_of(result, "B")))
    assert "in the future" in result["problems"][0]


def test_a_run_dated_in_the_future_does_not_outrank_later_runs(command, tmp_path):
    sound = ([on("sda", day, "A")] for day in (TODAY - 3, TODAY + 3650))
    collect(tmp_path, *sound, [on("sda", TODAY, "A", **FAILED)])
    result = command.json("check", tmp_path, status=2)
    assert "dated in the future" in result["problems"][0]


@pytest.mark.parametrize("days_back", [20, 3000])
def test_a_clock_that_falls_back_hides_no_new_errors(command, tmp_path, days_back):
    sound = ([on("sda", day, "A")] for day in range(TODAY - 30, TODAY - 1))
    sick = ([on("sda", TODAY - days_back + n, "A", raw={197: 1200 * n})] for n in (1, 2))
    [drive] = command.json("check", collect(tmp_path, *sound, *sick), status=1)["drives"]
    assert (drive["readings"]["smart_197_raw"], drive["growing"]) == (2400, True)


def test_saved_reports_show_a_wrong_clock_by_their_hours(check):
    sound = [on("sda", day, "A", raw={9: 24 * day}) for day in range(40, 50)]
    sick = on("sda", 2, "A", raw={9: 24 * 50, 197: 2400})
    [drive] = check([*sound, sick], 3)["drives"]
    assert codes(drive)[0] == "wrong_clock"


def test_misdated_runs_keep_their_pace_and_do_not_hide_that_collection_stopped(command, tmp_path):
    sound = ([on("sda", day, "A")] for day in range(TODAY - 12, TODAY - 9))
    hourly = ([on("sda", TODAY - 400 + hour / 24, "A")] for hour in range(12))
    [drive] = command.json("check", collect(tmp_path, *sound, *hourly), status=3)["drives"]
    assert codes(drive) == ["history_stopped"]


def test_an_nvme_log_that_stops_before_its_errors_is_cut_short(command):
    log = "SMART/Health Information (NVMe Log 0x02)\nCritical Warning: 0x00\n"
    assert "ends inside" in command("check", "-", input=f"smartctl 7.3\n{log}", status=3).stdout


@pytest.mark.parametrize("junk", ["", "Connection to nas closed.\n"])
@pytest.mark.parametrize("last_row", ["ID#", "  1 Raw", "  5 Real", "188 Command"])
def test_a_text_report_that_ends_inside_its_table_is_cut_short(command, last_row, junk):
    cut = TEXT[: TEXT.index("\n", TEXT.index(last_row)) + 1]
    command("check", "-", input=cut + junk, status=3)


@pytest.mark.parametrize("text", [TEXT, TEXT.rstrip(), TEXT[TEXT.index("ID#") :]])
def test_a_whole_report_of_fewer_sections_is_read(command, text):
    assert command.json("check", "-", input=text)["status"] == "ok"


def test_millions_of_empty_objects_are_refused_before_they_are_all_read(command, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(report(0)) + "\n" + "{}\n" * 3_000_000)
    [problem] = command.json("check", tmp_path, status=3)["problems"]
    assert "over 10,000 JSON values" in problem


def test_an_acknowledged_drive_keeps_its_reason_and_gains_no_risk(command, tmp_path):
    reports = [
        *daily("sda", range(9), "BAD", raw={5: 900}, **FAILED),
        *daily("sdb", [0, 1], "SILENT"),
    ]
    write_nights(tmp_path, reports)
    words = ("check", tmp_path, "--acknowledge=BAD@2025-03-09", "--acknowledge=SILENT@2025-03-09")
    table = " ".join(command(*words).stdout.split())
    result = command.json(*words)
    assert drive_of(result, "SILENT")["reasons"][0] in table
    assert drive_of(result, "BAD")["risk"] is None
