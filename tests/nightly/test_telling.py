"""What `nightly` tells, and that no fault of its own ends in silence."""

import json
import os
import shutil
import stat
import sys
from pathlib import Path

import pytest

from ranksum.durations import DAY, HOUR
from ranksum.nightly.send import new_message
from tests.exporters import Scrapes, exported, prometheus
from tests.nightly.conftest import SECRET
from tests.programs import run
from tests.reports import report, write_days

SAMPLES = Path(__file__).parents[1] / "samples"


def test_a_worse_status_is_told(nas):
    nas.plug(sda="sata A 600")
    assert "has a warning" in nas.night()
    nas.plug(sda="failing A 600")
    assert "is failing" in nas.night()
    assert nas.night() == ""


def test_a_new_finding_on_a_sick_drive_is_told_alone(nas):
    nas.plug(sda="sata A 600")
    nas.night()
    nas.plug(sda="failed-test A 600")
    message = nas.night()
    assert "self-test failed" in message
    assert "600" not in message


def test_a_sick_drive_that_vanishes_is_told_again(nas):
    nas.plug(sda="failing A 0")
    nas.night()
    (nas.machine.root / "dev/sda").unlink()
    assert "nas: drive A (last on /dev/sda) is missing\n" in nas.night()


def test_a_pending_sector_that_comes_and_goes_is_told_once(nas):
    messages = []
    for count in (0, 1, 0, 1, 0, 0, 1):
        nas.plug(sda=f"pending A {count}")
        messages.append(bool(nas.night()))
    assert messages == [False, True, False, False, False, False, False]


def test_an_alarm_that_returns_is_told_again(nas):
    titles = []
    for kind in ("sata", "dead", "sata", "dead"):
        nas.plug(sda=f"{kind} A 0")
        titles.append(nas.night().partition("\n")[0])
    lost = "nas: /dev/sda cannot be read"
    assert titles == ["", lost, "nas: /dev/sda no longer alarms", lost]


def test_a_device_that_never_answers_is_told_weekly_until_it_is_acknowledged(nas):
    nas.plug(sdc="broken C 0")
    assert [night for night in range(9) if "/dev/sdc" in nas.night()] == [0, 7]
    nas.run("acknowledge", "/dev/sdc")
    assert "/dev/sdc" not in "".join(nas.night() for _ in range(8))


def test_with_no_address_it_prints(nas):
    nas.configure(notify=[])
    nas.night()
    assert nas.last_run.output == ""
    nas.plug(sda="failing A 0")
    nas.night()
    assert nas.last_run.stdout.startswith("nas: /dev/sda is failing\n")


def test_a_message_is_owed_to_each_address_until_it_takes_it(nas, new_webhook):
    other = new_webhook()
    nas.configure(notify=[nas.webhook.address, other.address])
    nas.night()
    nas.plug(sda="dead A 0")
    nas.webhook.is_up = False
    assert nas.night(status=1) == ""
    assert "Address 1 (json) did not take a message" in nas.last_run.stderr
    nas.plug(sda="sata A 0")
    nas.webhook.is_up = True
    late, ended = nas.night().split("====")
    assert "cannot be read (of 2025-03-02)" in late
    assert "no longer alarms" in ended
    assert len(other.received) == 2
    assert nas.night() == ""


def test_a_message_is_owed_to_an_address_that_was_corrected(nas):
    nas.plug(sda="failing A 0")
    nas.configure(notify=[f"no-such-service://{SECRET}"])
    nas.night(status=1)
    assert "is failing" in nas.last_run.stdout
    nas.configure()
    assert "is failing" in nas.night()


@pytest.mark.parametrize("damage", ["", "{", "[]", '{"format": "ranksum-told", "version": 1}'])
def test_a_damaged_record_leads_to_telling_again(nas, damage):
    nas.plug(sda="failing A 0")
    nas.night()
    record = nas.history / ".told.json"
    assert stat.S_IMODE(record.stat().st_mode) == 0o600
    assert SECRET not in record.read_text()
    record.write_text(damage)
    assert "is failing" in nas.night()
    assert nas.night() == ""


def test_a_record_that_cannot_be_saved_silences_nothing(nas):
    (nas.history / ".told.json").mkdir(parents=True)
    nas.plug(sda="failing A 0")
    assert "is failing" in nas.night(status=1)
    assert "is failing" in nas.night(status=1)


def test_a_run_that_cannot_check_says_so_everywhere(nas, new_webhook):
    heart = new_webhook()
    page = nas.machine.root / "page.html"
    nas.configure(page=str(page), heartbeat=f"http://127.0.0.1:{heart.server_port}/{SECRET}")
    nas.night()
    working = (nas.machine.root / "bin/smartctl").read_text()
    nas.machine.install("smartctl", "echo broken; exit 1")
    assert "nas: ranksum cannot check the drives" in nas.night(status=2)
    assert "Drive check: unknown" in page.read_text()
    assert heart.fetched == [f"/{SECRET}"]
    nas.machine.install("smartctl", working)
    assert "the check is complete again" in nas.night()
    assert len(heart.fetched) == 2


def test_a_history_that_cannot_be_written_is_told(nas):
    nas.history.write_text("")
    assert "cannot check the drives" in nas.night(status=2)


def test_a_crash_is_told(nas):
    crash = "import os, ranksum.collecting.poll as p, ranksum.cli.main as m\n"
    crash += "p.poll_drives = lambda machine: os.abort()\nm.main()"
    run(sys.executable, "-c", crash, "nightly", "--config", nas.config, status=2)
    assert "ranksum died of a signal" in nas.webhook.received[0]


def test_a_page_that_cannot_be_written_holds_up_no_news(nas):
    nas.configure(page="/no/such/folder/page.html")
    nas.plug(sda="failing A 0")
    message = nas.night()
    assert "is failing" in message
    assert "cannot write /no/such/folder/page.html" in message


def test_a_drives_text_stays_text(nas, mailbox):
    hostile = report(0, serial="<b>@everyone\x1b\nX", smart_status={"passed": False})
    nas.configure(
        data=str(write_days(nas.machine.root / "data", [hostile])),
        notify=f"{mailbox.address}&format=html",
    )
    nas.night()
    html = mailbox.mails[0].get_body(["html"]).get_content()
    assert "&lt;b&gt;" in html
    assert not any(text in html for text in ("<b>", "\x1b", "@everyone"))
    assert new_message("a\r\nBcc: b", [], "ok")["title"] == "a\\r\\nBcc: b"


def test_a_folder_of_hosts_histories_is_checked_in_place_of_this_machine(nas):
    nas.plug(sda="failing A 0")
    hosts = nas.machine.root / "hosts"
    nas.wait(HOUR)
    nas.command("collect", hosts / "db1")
    nas.machine.install("smartctl", "exit 1")
    nas.configure(data="hosts")
    assert "/dev/sda is failing" in nas.night()
    nas.run("acknowledge", "A")
    assert nas.night() == ""
    assert "has had no new report" in nas.night()


def test_an_acknowledgement_is_stored_listed_honoured_and_undone(nas):
    nas.plug(sda="sata A 600")
    nas.night()
    assert "A is acknowledged as of 2025-03-01" in nas.run("acknowledge", "/dev/sda").stdout
    assert nas.command.json("check", nas.history)["drives"][0]["watch"]
    assert not any(nas.night() for _ in range(8))
    listed = json.loads(nas.run("acknowledge", "--list", "--json").stdout)
    assert listed == {"acknowledged": [{"name": "A", "date": "2025-03-01"}]}
    assert "No drive is acknowledged" in nas.run("acknowledge", "--undo", "A").stdout
    assert "has a warning" in nas.night()
    assert "is not acknowledged" in nas.run("acknowledge", "--undo", "A", status=2).stderr
    assert "no drive in the data" in nas.run("acknowledge", "Z", status=2).stderr


@pytest.mark.parametrize(("count", "is_told"), [(600, False), (601, True)])
def test_an_acknowledgement_does_not_cover_a_later_run_of_its_day(nas, count, is_told):
    nas.plug(sda="sata A 600")
    nas.night()
    nas.run("acknowledge", "A")
    nas.plug(sda=f"sata A {count}")
    nas.wait(-12 * HOUR)
    assert bool(nas.night()) == is_told


def test_damaged_acknowledgements_lead_to_telling_again(nas):
    nas.plug(sda="failing A 0")
    nas.night()
    nas.run("acknowledge", "A")
    nas.night()
    (nas.history / ".acknowledged.json").write_text("{")
    assert "is failing" in nas.night()
    assert "broken JSON" in nas.command("check", nas.history, status=2).stderr


def test_the_stored_files_of_version_1_still_open(nas):
    nas.plug(sda="failing A 0", sdb="sata B 600")
    nas.history.mkdir()
    shutil.copy(SAMPLES / "told-v1.json", nas.history / ".told.json")
    shutil.copy(SAMPLES / "acknowledged-v1.json", nas.history / ".acknowledged.json")
    shutil.copy(SAMPLES / "config-v1.toml", nas.config)
    nas.night()
    assert nas.last_run.output == "nas: an owed message (of 2025-02-28)\n\nIts body.\n"
    statuses = [
        each["status"] for each in nas.command.json("check", nas.history, status=2)["drives"]
    ]
    assert statuses == ["failing", "ok"]


def in_one_pool(nas):
    for disk in ("sda", "sdb"):
        nas.machine.show_to_lsblk(disk, type="zfs_member", label="tank", uuid="1")


def test_a_drive_that_vanishes_while_the_machine_is_long_off_is_told(nas):
    in_one_pool(nas)
    nas.night()
    nas.wait(40 * DAY)
    (nas.machine.root / "dev/sdb").unlink()
    nas.plug(sda="failing A 0")
    message = nas.night()
    assert message.startswith("nas: 2 drives of ZFS pool tank are sick")
    assert "is gone, and is no longer watched" in message
    assert nas.night() == ""


def test_a_sound_drive_that_drops_out_of_the_data_is_told_unless_it_is_ignored(nas):
    data = write_days(nas.machine.root / "data", [report(-1, serial=each) for each in "ABC"])
    nas.configure(data="data")
    assert nas.night() == ""
    nas.configure(data="data", ignore="C")
    (data / "0001.json").unlink()
    assert nas.night().startswith("nas: drive B is no longer in the data\n")
    assert nas.night() == ""


def test_a_dead_member_that_was_acknowledged_still_endangers_its_pool(nas):
    in_one_pool(nas)
    nas.night()
    nas.plug(sdb="dead B 0")
    nas.night()
    nas.run("acknowledge", "B")
    nas.plug(sda="sata A 600")
    message = nas.night()
    assert message.startswith("nas: 2 drives of ZFS pool tank are sick")
    assert "sound" not in message


def test_new_year_does_not_repeat_a_problem(nas):
    nas.wait(304 * DAY)
    nas.plug(sdc="broken C 0")
    assert [nas.night().count("/dev/sdc could not") for _ in range(8)] == [1, 0, 0, 0, 0, 0, 0, 1]


@pytest.mark.parametrize("name", ["sdb-2025-03-0{}.json", "sdb.json"])
def test_a_device_that_fails_in_each_days_report_is_told_once(nas, name):
    data = write_days(nas.machine.root / "data", [report(-1)])
    nas.configure(data="data")
    error = {"string": "Smartctl open device: /dev/sdb failed: No such device", "severity": "error"}
    told = []
    for day in (1, 2, 3):
        failure = {"smartctl": {"exit_status": 2, "messages": [error]}}
        failure["local_time"] = report(day - 2)["local_time"]
        with (data / name.format(day)).open("a") as file:
            print(json.dumps(failure), file=file)
        told.append(bool(nas.night()))
    assert told == [True, False, False]


def test_files_that_have_stopped_coming_are_told(nas):
    write_days(nas.machine.root / "data", [report(-1)])
    nas.configure(data="data")
    assert nas.night() == ""
    nas.wait(7 * DAY)
    assert "no new reading since 2025-02-28" in nas.night()


def test_an_acknowledgement_by_a_clock_that_was_ahead_covers_no_new_fault(nas):
    nas.plug(sda="sata A 600")
    nas.wait(400 * DAY)
    nas.night()
    nas.run("acknowledge", "A")
    nas.wait(-400 * DAY)
    nas.plug(sda="failing A 600")
    assert nas.night().startswith("nas: /dev/sda is failing")


def test_a_message_that_is_always_refused_holds_up_no_other(nas):
    nas.plug(sdc="failing SPAM 0")
    assert nas.night(status=1) == ""
    nas.plug(sda="failing A 0")
    assert "/dev/sda is failing" in nas.night(status=1)


def test_a_fleets_message_stays_short(nas):
    reports = [report(-1, serial=f"S{n}", smart_status={"passed": False}) for n in range(200)]
    nas.configure(data=str(write_days(nas.machine.root / "data", reports)))
    message = nas.night()
    assert "185 more" in message
    assert len(message) < 2000


def test_a_quiet_night_on_a_server_prints_nothing_and_stores_no_secret(nas, tool, tmp_path):
    tool("prometheus")
    tool("promtool")
    scrapes = Scrapes()
    for day in range(-3, 3):
        scrapes.add(nas.now + day * DAY, exported(report(0, {197: 600 * (day > 1)})), "job")
    scrapes.store(tmp_path)
    with prometheus(tmp_path) as address:
        with_secret = address.replace("//", f"//me:{SECRET}@")
        nas.configure(data=with_secret, page="history/page.html", metrics="history/ranksum.prom")
        nas.history.mkdir()
        assert nas.night() == ""
        assert nas.last_run.output == ""
        assert "has a warning" in nas.night()
    assert not any(SECRET in file.read_text() for file in nas.history.iterdir())


def test_a_server_can_read_a_new_page_whatever_the_umask(nas):
    nas.configure(page="page.html")
    before = os.umask(0o077)
    try:
        nas.night()
    finally:
        os.umask(before)
    assert stat.S_IMODE((nas.machine.root / "page.html").stat().st_mode) == 0o644


def test_an_old_problem_does_not_take_the_title_from_a_failing_drive(nas):
    nas.plug(sda="failing A 0", sdc="broken C 0")
    nas.night()
    nas.wait(6 * DAY)
    assert nas.night().startswith("nas: /dev/sda is failing (reminder)")
