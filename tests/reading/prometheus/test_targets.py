"""Hosts that are down, drives that are left out, and the other gaps in a real Prometheus."""

import pytest

import ranksum
from tests.reading.prometheus.cases import DAY, MARCH


@pytest.fixture
def check(command, server):
    def run(jobs, *words, status, since="2025-03-01"):
        period = ("--since", since, "--until", "2025-03-20")
        selector = ("--selector", f'job=~"{jobs}"')
        result = command.json("check", server, *period, *selector, *words, status=status)
        result["problems"] = sorted(text.removeprefix(f"{server}: ") for text in result["problems"])
        return result | {"drives": {drive["serial"]: drive for drive in result["drives"]}}

    return run


def statuses(result):
    return {serial: drive["status"] for serial, drive in result["drives"].items()}


def test_hosts_that_are_down(check):
    alone, fallen, never, unseen = check("down.*", status=3, since="2025-03-10")["problems"]
    assert alone.startswith("alone:1 is down, and has not been up in the whole period")
    assert fallen.startswith("fallen:1 is down, and was last up on 2025-03-19")
    assert never.startswith("never:1 is down")
    assert unseen.startswith("unseen:1 is down")


def test_a_host_that_is_down_can_be_acknowledged(check):
    words = ("--acknowledge", "fallen:1@2025-03-19", "--acknowledge", "never:1@2025-03-05")
    assert len(check("down", *words, status=0)["past_problems"]) == 2


def test_a_host_that_is_down_can_be_ignored(check):
    assert statuses(check("down", "--ignore", "fallen*", "--ignore", "never:1", status=0)) == {
        "STEADY": "ok"
    }


def test_hosts_that_recovered_or_were_retired_or_serve_no_drives(check):
    assert statuses(check("calm.*", status=0)) == {"RECOVERED": "ok", "METAL": "ok"}


def test_devices_that_the_exporter_counts_but_leaves_out(check):
    result = check("count", "--horizon", 10, status=3)
    hidden, masked = result["problems"]
    assert hidden.startswith("hidden:1:unread stands for 1 device")
    assert masked.startswith("masked:1:unread stands for 1 device")
    unknown = {serial for serial, status in statuses(result).items() if status == "unknown"}
    assert unknown == {"silent-2", "lost-2"}
    assert "still counts it" in result["drives"]["lost-2"]["reasons"][0]
    assert not result["drives"]["lost-2"]["gone"]
    assert result["drives"]["pulled-2"]["gone"]


def test_hosts_that_share_an_instance_keep_their_own_drives(check):
    assert statuses(check("agents", status=2)) == {
        "(blank) localhost:9100{site=east}:/dev/sda": "failing",
        "(blank) localhost:9100{site=west}:/dev/sda": "ok",
        "(blank) own:9100:/dev/sda": "ok",
    }


@pytest.mark.parametrize("jobs", ["telegraf", "telegraf|calm"])
def test_another_programs_series_are_named_as_not_read(check, jobs):
    [problem] = check(jobs, status=3)["problems"]
    assert problem.startswith("other:9273:smartctl_metrics is drive data in a form that is not")


def test_a_drive_has_its_host_and_device(check):
    drives = check("calm.*", status=0)["drives"]
    places = {serial: (drive["host"], drive["device"]) for serial, drive in drives.items()}
    assert places == {"RECOVERED": ("recovered:1", "/dev/sda"), "METAL": ("metal:9100", "/dev/sda")}


def test_smartmon_py(check):
    assert statuses(check("python", status=1)) == {"SSD": "warning"}


def test_a_raid_volume_is_excused_only_by_its_own_hosts_disks(check):
    assert statuses(check("raid", status=3)) == {"MEMBER": "ok", "CLOSED": "unknown"}


def test_a_short_past_and_what_an_exporter_cannot_see_are_said_once(check, command, server):
    short, blind = check("calm", status=0, since="2025-02-01")["skipped"]
    assert "has only 20 days of the 48 that were asked for, from 2025-03-01" in short
    assert "cannot see self-tests" in blind
    assert check("calm", status=0)["skipped"] == [blind]

    words = ("--since", "2025-02-01", "--until", "2025-03-20", "--selector", 'job="calm"')
    output = " ".join(command("inspect", server, *words).output.split())
    assert short in output
    assert "self-tests" not in output


def test_the_present_sleep_has_its_first_and_last_time(server):
    fleet = ranksum.read_fleet(
        server, since="2025-03-01", until="2025-03-20", selector='job="naps"'
    )
    sleeps = [attempt for attempt in fleet.diagnostics.attempts if attempt.outcome == "asleep"]
    assert [(sleep.time - MARCH) // DAY for sleep in sleeps] == [10, 19]
