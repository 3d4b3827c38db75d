"""Reading a real Prometheus."""

import json
import os
import re
import sys
from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

import ranksum
from tests.exporters import exported, scrape_text
from tests.programs import run
from tests.reading.prometheus import cases
from tests.reading.prometheus.cases import DAY, HOUR, IN_MARCH, KINDS, MARCH
from tests.reports import report, write_days

ROOT = Path(__file__).parents[3]
LAST_HOURS = [22, 46, 70, 94, 118, 142]  # of the scrapes that end each day


def read(server, job, **keywords):
    period = {"since": "2025-03-01", "until": "2025-03-06"}
    return ranksum.read_fleet(server, selector=f'job=~"{job}"', **(period | keywords))


def pending(fleet):
    values = fleet.values("smart_197_raw").tolist()
    spans = zip(fleet.serials, fleet.starts, fleet.starts[1:], strict=False)
    return {serial: values[start:end] for serial, start, end in spans}


def verdicts(command, *words):
    result = command.json("check", *words, status=None)
    return {drive["serial"]: drive for drive in result["drives"]}


def in_march(command, server, job):
    return verdicts(command, server, *IN_MARCH, "--selector", f'job="{job}"')


def statuses(drives):
    return {serial: drive["status"] for serial, drive in drives.items()}


def test_every_kind_of_drive_is_judged_as_from_its_report(command, server, tmp_path):
    documents = [document for document, _ in KINDS.values()]
    series = [one for n, document in enumerate(documents) for one in exported(document, f"sd{n}")]
    (tmp_path / "metrics").write_text(scrape_text(series))
    served = in_march(command, server, "kinds")
    reported = verdicts(command, write_days(tmp_path / "reports", documents))
    saved = verdicts(command, tmp_path / "metrics")
    deserved = {serial: status for serial, (_, status) in KINDS.items()}
    assert statuses(served) == statuses(reported) == statuses(saved) == deserved
    for serial, drive in reported.items():
        assert drive["readings"].items() <= served[serial]["readings"].items()
        assert drive["kind"] == served[serial]["kind"]


@pytest.fixture
def long_reports(tmp_path):
    documents = [
        document | {"device": {"name": f"/dev/sd{number}"}}
        for day in range(cases.LONG_DAYS)
        for number, document in enumerate(cases.long_past(day))
    ]
    return write_days(tmp_path / "reports", documents)


def test_every_value_of_a_long_past_is_as_in_the_reports(server, long_reports):
    served = read(server, "long", until="2025-04-09")
    reported = ranksum.read_fleet(long_reports)
    assert list(served.serials) == list(reported.serials)
    assert_array_equal(served.time, reported.time)
    for name in reported.attributes:
        assert_array_equal(served.values(name), reported.values(name), name)


@pytest.mark.parametrize("acknowledged", [(), ("GROWN-ONCE", "GROWN-TWICE")])
def test_a_long_past_is_judged_as_from_the_reports(command, server, long_reports, acknowledged):
    words = [f"--acknowledge={serial}@2025-03-25" for serial in acknowledged]
    period = ("--since", "2025-03-01", "--until", "2025-04-09")
    served = verdicts(command, server, *period, "--selector", 'job="long"', *words)
    reported = verdicts(command, long_reports, *words)
    assert statuses(served) == statuses(reported)
    for serial, drive in reported.items():
        assert served[serial]["reasons"] == drive["reasons"]
    assert served["WEARING"]["life_used_percent"] == 79
    assert served["NAMED-LIFE"]["life_used_percent"] == 39
    assert served["NAMED-READS"]["status"] == "ok"
    assert served["CACHED"]["status"] == "unknown"
    assert served["ONLY-WORST-MOVES"]["status"] == "ok"
    assert served["GROWN-ONCE"]["status"] == ("ok" if acknowledged else "warning")
    assert served["GROWN-TWICE"]["status"] == "warning"


def test_a_swapped_drive_keeps_its_own_counts(command, server):
    assert pending(read(server, "swap")) == {
        "OLD": [522, 546, 558],
        "NEW": [0, 0, 1, 1],
        "NEIGHBOUR": LAST_HOURS,
    }
    old = in_march(command, server, "swap")["OLD"]
    assert old["last_reading"].startswith("2025-03-03 10:00")
    assert any("one:9633:sda has been drive NEW" in reason for reason in old["reasons"])


def test_drives_that_trade_names_keep_their_counts(server):
    assert pending(read(server, "reboot")) == {"A": LAST_HOURS, "B": [0] * 6}


def test_hosts_of_one_name_are_told_apart_by_their_other_labels(server):
    assert pending(read(server, "sites")) == {"east": [4] * 6, "west": [5] * 6}


def test_a_drive_is_one_whatever_scrapes_it(server):
    fleet = read(server, "twice.*")
    assert pending(fleet) == {"TWICE": [24, 48, 72, 96, 120, 142]}
    assert fleet.time[0] == MARCH + DAY - 30  # the mirror's scrape, just before midnight


def test_a_drive_that_stops_answering_is_not_ok(command, server):
    drives = in_march(command, server, "stopping")
    unknown = dict.fromkeys(("QUIET", "DYING", "SHUT"), "unknown")
    assert statuses(drives) == {"STEADY": "ok", **unknown}
    assert "silent since 2025-03-03" in drives["QUIET"]["reasons"][0]
    assert "exit status was 4" in drives["DYING"]["reasons"][0]
    assert "exit status was 2" in drives["SHUT"]["reasons"][0]


def test_smartmon(command, server):
    drives = in_march(command, server, "node")
    assert statuses(drives) == {"SCRIPT": "failing", "SLEEPER": "ok", "FROZEN": "unknown"}
    assert pending(read(server, "node"))["SCRIPT"] == [10 * hour for hour in LAST_HOURS]


def test_partial_intervals_at_both_ends(server):
    fleet = read(server, "reboot", since="2025-03-01T13:00", until="2025-03-02T06:00")
    assert pending(fleet)["A"] == [22, 30]


def test_more_intervals_than_one_query_may_have(server):
    fleet = read(server, "reboot", interval="7s", until="2025-03-01", attributes=["197"])
    assert pending(fleet)["A"] == list(range(0, 24, 2))
    assert fleet.time[1] == MARCH + 2 * HOUR
    assert list(fleet.attributes) == ["smart_197_raw"]


def test_what_is_refused_for_its_size_is_asked_in_parts(server):
    assert pending(read(server, "large", until="2025-05-01")) == {
        f"L{number}": [day * number for day in range(cases.LARGE_DAYS)]
        for number in range(cases.LARGE_DRIVES)
    }


def test_check_sees_the_present(command, server):
    result = command("check", server, "--selector", 'job="smartctl"', "--json", status=1)
    assert json.loads(result.stdout)["drives"][0]["readings"]["smart_197_raw"] == 900
    assert re.search(rf"Asked {server} for 20.* to 20.* UTC", result.stderr)


def test_check_says_when_every_drive_has_stopped(command, server):
    result = command.json("check", server, "--selector", 'job="stale"', status=3)
    assert "no drive has been read since" in result["problems"][0]


def test_no_series_is_an_error_even_beside_a_good_file(command, server, tmp_path):
    words = (server, write_days(tmp_path, [report(0)]), "--selector", 'job="none"')
    assert "--since and --until" in command.error("inspect", *words)
    assert "no series" in command.json("check", *words, status=3)["problems"][0]


def test_a_server_beside_files(server, tmp_path):
    folder = write_days(tmp_path, [report(-1, {197: 3}, serial="A")])
    fleet = ranksum.read_fleet(folder, server, since="2025-03-01", selector='job="reboot"')
    assert pending(fleet)["A"] == [3, *LAST_HOURS]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--since", "yesterday"), '--since is "yesterday"'),
        (("--until", "2025-02-30"), '--until is "2025-02-30"'),
        (("--since", "2025-03-02", "--until", "2025-03-01"), "Give an earlier --since"),
        (("--selector", "job=smart"), "values in quotes"),
        (("--selector", 'a="b"} or up{c="d"'), "values in quotes"),
        (("--selector", 'job=~"("'), "the query failed (HTTP 400)"),
    ],
)
def test_bad_flags(command, server, words, message):
    assert message in command.error("inspect", server, *words)


@pytest.mark.parametrize("words", [("--since", "3d"), ("--selector", 'a="b"')])
def test_a_servers_flags_are_refused_without_one(command, words, tmp_path):
    folder = write_days(tmp_path, [report(0)])
    assert f"{words[0]} is for a Prometheus server" in command.error("inspect", folder, *words)


@pytest.mark.slow
def test_the_manuals_lines(server, tmp_path):
    page = (ROOT / "docs" / "prometheus.md").read_text()
    script = "".join(re.findall(r"^```shell\n(.*?)^```", page, re.M | re.S))
    script = script.replace("http://prometheus:9090", server)
    script = script.replace("/var/lib/prometheus/node-exporter", str(tmp_path))
    # `check` exits with 1 for the drive that warns, so errors are told by their messages.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    output = run(
        "bash", "-c", f"exec 2>&1\n{script}", cwd=tmp_path, env=os.environ | {"PATH": path}
    )
    assert "Error" not in output
    assert "8 rules found" in output
    assert 'serial="NOW"' in (tmp_path / "ranksum.prom").read_text()
    assert "NOW" in ranksum.read_fleet(tmp_path / "history.parquet").serials
    assert (tmp_path / "profiles" / "other-models.json").exists()
