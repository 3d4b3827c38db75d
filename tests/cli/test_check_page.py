"""The page that `check --report` writes."""

import re

import pytest

from tests.reports import report, write_days

FAILED = {"smart_status": {"passed": False}}


@pytest.fixture
def page_of(command, tmp_path):
    def write(reports):
        days = write_days(tmp_path / "days", reports)
        command("check", days, "--report", tmp_path / "page.html", status=None)
        return (tmp_path / "page.html").read_text()

    return write


def serials(page):
    return re.findall("<h3>(.*)</h3>", page)


def latest_values(page):
    return dict(re.findall("<figcaption><span>(.*)</span> <b>(.*)</b>", page))


def lines(page):
    return re.findall('class="line" d="(.*)"', page)


def test_the_worst_drive_comes_first_with_its_reason(page_of):
    page = page_of([report(0, serial="A"), report(0, serial="B", **FAILED)])
    assert serials(page) == ["B"]
    assert 'data-title="Serial">A<' in page
    assert "<title>Drive check: failing</title>" in page
    assert "own verdict is FAILED" in page


def test_a_counter_is_drawn_in_steps_from_zero_to_its_peak(page_of):
    page = page_of([report(day, {5: count}) for day, count in {0: 0, 1: 1000, 4: 2000}.items()])
    assert latest_values(page)["Reallocated (5)"] == "2,000"
    assert lines(page)[0] == "M0 50H50V25H200V0"
    assert "<span>2025-03-01</span> <span>2025-03-05</span>" in page


def test_helium_is_drawn_once_it_has_fallen(page_of):
    reports = [report(day, {22: 0}) for day in range(2)]
    assert "Helium (22)" not in latest_values(page_of(reports))
    reports[-1]["ata_smart_attributes"]["table"][-1]["value"] = 60
    assert latest_values(page_of(reports))["Helium (22)"] == "60"


def test_a_brief_spike_in_a_long_history_is_drawn(page_of):
    spike = report(500.1, {197: 80})
    page = page_of([report(0), report(500), spike, report(500.2), report(1000)])
    assert lines(page)[2] == "M0 50H100V0H100V50H200V50"
    assert "peak 80" in page


def test_one_reading_is_one_point(page_of):
    page = page_of([report(0, {197: 624})])
    assert latest_values(page)["Pending (197)"] == "624"
    assert lines(page)[2] == "M200 0V50"


@pytest.mark.parametrize(
    ("own", "title"),
    [
        ({"nvme_smart_health_information_log": {"media_errors": 7}}, "Media errors"),
        ({"scsi_grown_defect_list": 7}, "Grown defects"),
    ],
)
def test_other_kinds_of_drive_plot_their_own_counters(page_of, own, title):
    document = report(0, **own, **FAILED)
    del document["ata_smart_attributes"]
    assert latest_values(page_of([document])) == {title: "7"}


def test_an_ssd_plots_the_flash_counters_that_have_left_zero(page_of):
    plotted = latest_values(page_of([report(0, {171: 3, 172: 0}, rotation_rate=0, **FAILED)]))
    assert plotted["Program failures (171)"] == "3"
    assert "Erase failures (172)" not in plotted


def test_a_large_fleet_is_counted(page_of, monkeypatch):
    monkeypatch.setattr("ranksum.cli.check.DRIVES_ON_PAGE", 2)
    quiet = [report(day, serial=f"Q-{number}") for number in range(50) for day in range(2)]
    page = page_of(quiet + [report(1, serial=serial, **FAILED) for serial in "XYZ"])
    assert serials(page) == ["X", "Y"]
    assert len(lines(page)) == 6
    assert "41 drives, 1 failing, 40 ok." in page


def test_users_text_stays_text_and_nothing_is_fetched(page_of):
    sick = report(0, serial="<script>\x1b", model="<img src=x>", **FAILED)
    page = page_of(
        [sick, report(0, serial="<script>", ranksum={"use": "<img>", "by_id": "<link>"})]
    )
    assert serials(page) == [r"&lt;script&gt;\x1b"]
    assert not re.search("<script|<img|<link|url\\(|https?:", page)


def test_an_earlier_page_is_replaced_when_the_check_stops(command, tmp_path):
    page = tmp_path / "page.html"
    page.write_text("all is well")
    command("check", tmp_path / "absent.json", "--report", page, status=3)
    assert "Drive check: unknown" in page.read_text()


def test_the_page_may_not_replace_an_input(command, tmp_path):
    given = write_days(tmp_path, [report(0)]) / "0000.json"
    assert "also an input" in command.error("check", given, "--report", given, status=3)
    assert given.read_text().startswith("{")


def test_nagios_is_told_of_a_page_that_cannot_be_written(command, tmp_path):
    days = write_days(tmp_path, [report(0), report(1)])
    line = command("check", days, "--report", "/dev/full", "--format", "nagios", status=3).stdout
    assert line.startswith("RANKSUM UNKNOWN - 1 drive, 1 ok: cannot write /dev/full")


@pytest.mark.parametrize("more", [{}, FAILED], ids=["row", "card"])
def test_each_drive_has_its_place_use_size_age_heat_and_last_test(page_of, more):
    test = {"type": {"value": 1}, "status": {"value": 0}, "lifetime_hours": 17_472}
    document = report(
        0,
        {9: 17_520, 194: 34},
        ranksum={"host": "nas", "use": "ZFS pool tank"},
        user_capacity={"bytes": 4_000_787_030_016},
        ata_smart_self_test_log={"standard": {"table": [test]}},
        **more,
    )
    page = page_of([document])
    for fact in ("nas /dev/sda", "ZFS pool tank", "4 TB", "2.0 years", "34 °C"):
        assert fact in page
    assert "short passed 2 days ago" in page
