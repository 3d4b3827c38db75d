"""A bad value in a report costs only itself, and is reported."""

import json

import pytest

from ranksum.fleet.diagnostics import BadCells, is_never_fatal
from ranksum.reading.options import ReadOptions
from ranksum.reading.read_fleet import read_paths
from tests.exporters import scrape_text, smartmon
from tests.reports import TEXT, report

START = "smartctl 7.3\nSerial Number: S\n"
NVME = START + "Critical Warning: 0x00\nMedia and Data Integrity Errors: {}\nPower On Hours: 70\n"
SCSI = START + "Vendor: V\nElements in grown defect list: {}\nread: 1 {} 3 6 9 1.500 7\n"
CRYSTAL = "ID Cur Wor Thr RawValues(6) Name\nModel : M\nID Cur Wor Thr RawValues(6) Name\n{}\n"
POINT = "smart_device,serial_no={} {} 1700086400\n"
LOG = "2025-01-01 00:00:00;{}\n"


@pytest.fixture
def read(tmp_path):
    """Return the first reading's values and the problems, as `check` would find them."""

    def run(content, name="report"):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / name).write_text(text, encoding="utf-8")
        fleet = read_paths([tmp_path / name], ReadOptions(is_fatal=is_never_fatal))
        return fleet.columns.row(0, named=True), fleet.diagnostics.problems

    return run


def test_a_bad_value_in_json_does_not_hide_a_failed_verdict(command):
    document = report(0, {187: "many"}, smart_status={"passed": False})
    result = command.json("check", "-", input=json.dumps(document), status=2)
    assert [drive["status"] for drive in result["drives"]] == ["failing"]
    [problem] = result["problems"]
    assert 'table[1].raw.value is "many"' in problem


def test_a_bad_line_of_a_scrape_does_not_hide_a_sick_drive(command):
    text = 'smartmon_device_active{disk="x"} many\n' + scrape_text(smartmon("A", 900))
    result = command.json("check", "-", input=text, status=None)
    assert [drive["status"] for drive in result["drives"]] == ["warning"]
    [problem] = result["problems"]
    assert "line 1" in problem


def nvme_json(**log):
    return {"serial_number": "S", "nvme_smart_health_information_log": log}


@pytest.mark.parametrize(
    ("content", "lost", "where", "kept"),
    [
        (TEXT.replace("8 (2 0)", "8x"), "smart_5_raw", "line 13", {"smart_5_normalized": 100}),
        (TEXT.replace("117", "1l7"), "smart_1_normalized", "line 12", {"smart_1_worst": 99}),
        (NVME.format("many"), "nvme_media_errors", "line 4", {"nvme_power_on_hours": 70}),
        (NVME.format("6?50"), "nvme_media_errors", "line 4", {"nvme_power_on_hours": 70}),
        (SCSI.format("4O", 2), "scsi_grown_defects", "line 4", {"scsi_read_total_unc_errors": 7}),
        (
            SCSI.format(4, "x"),
            "scsi_read_corr_by_ecc_delayed",
            "line 5",
            {"scsi_read_total_unc_errors": 7},
        ),
        (
            nvme_json(percentage_used="9x", media_errors=3.0),
            "nvme_percentage_used",
            "log.percentage_used",
            {"nvme_media_errors": 3},
        ),
        (report(0, {5: 8, 187: True}), "smart_187_raw", "table[1]", {"smart_5_raw": 8}),
        (LOG.format("\t5;100;x;\t197;99;8;"), "smart_5_raw", "line 1", {"smart_197_raw": 8}),
        (
            LOG.format("\tcritical-warning;4;\tmedia-errors;x;"),
            "nvme_media_errors",
            "line 1",
            {"nvme_critical_warning": 4},
        ),
        (
            POINT.format("A", 'health_ok=false,udma_crc_errors="n a"'),
            "smart_199_raw",
            "line 1",
            {"passed": 0},
        ),
        (POINT.format("A", "health_ok=x,pending_sector_count=8i"), "passed", "line 1", {}),
        (
            CRYSTAL.format("C5 _98 _97 __0 0000000000Z0 Pending"),
            "smart_197_raw",
            "line 4",
            {"smart_197_normalized": 98},
        ),
    ],
)
def test_a_bad_value_costs_only_itself(read, content, lost, where, kept):
    values, [problem] = read(content)
    assert values.get(lost) is None
    assert kept.items() <= values.items()
    assert isinstance(problem, BadCells)
    assert problem.attribute == lost
    assert where in problem.message


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (NVME.format(0) + "Temperature: -\n", {"nvme_media_errors": 0}),
        (
            SCSI.format(4, 2) + "Current Drive Temperature: <not available>\n",
            {"scsi_grown_defects": 4},
        ),
        (CRYSTAL.format("C5 _98 --- --- 000000000010 Pending"), {"smart_197_raw": 16}),
        ("smart_attribute,id=194,serial_no=A raw_value=35.5 1700086400", {"smart_194_raw": 35}),
        ("smart_attribute,id=4,serial_no=A raw_value=1.2e+06 1700086400", {"smart_4_raw": 1200000}),
        (
            CRYSTAL.format("\x1b[31mC5 _98 _97 __0 000000000010\x1b[m Pending"),
            {"smart_197_raw": 16},
        ),
        (TEXT.replace("\n", "\n\n"), {"smart_240_raw": 22523}),
        ("  Pending defect count:" + json.dumps(report(0, {5: 8}), indent=2), {"smart_5_raw": 8}),
    ],
)
def test_what_a_tool_really_writes_is_no_problem(read, content, expected):
    values, problems = read(content)
    assert expected.items() <= values.items()
    assert problems == []


@pytest.mark.parametrize("separator", ["\u00a0", "\u202f", "\u2019"])
@pytest.mark.parametrize("console", ["cp437", "cp850", "cp866", "cp1251", "cp1252", "ascii"])
@pytest.mark.parametrize("written", ["utf-8", "cp1252"])
def test_a_garbled_separator_does_not_cut_a_count(read, separator, console, written):
    garbled = separator.encode(written, "replace").decode(console, "replace")
    values, problems = read(NVME.format(f"1{garbled}006{garbled}050"))
    assert (values["nvme_media_errors"], problems) == (1_006_050, [])


def test_a_garbled_row_does_not_end_its_table(read):
    log = (
        "Num Test_Description Status Remaining LifeTime(hours) LBA_of_first_error\n"
        "?? garbage\n"
        "# 2 Short offline Completed: read failure 90% 500 1234\n"
    )
    values, problems = read(TEXT.replace("173 Unknown_Attribute       0x", "???") + log)
    assert (values["smart_240_raw"], values["self_test_failures"]) == (22523, 1)
    assert [problem.place.part for problem in problems] == ["line 14", "line 20"]


@pytest.mark.parametrize(
    "text",
    [
        "\0" * 99 + json.dumps(report(0, smart_status={"passed": False})) + "\n",
        "sudo: unable to resolve host\n" + json.dumps(report(0, smart_status={"passed": False})),
        "smart_device,serial_no=A hea" + "\0" * 99 + POINT.format("A", "health_ok=false"),
        json.dumps(
            {"20250101-000000": 7, "20250102-000000": report(0, smart_status={"passed": False})}
        ),
    ],
)
def test_damage_before_a_failed_verdict_is_reported_and_does_not_hide_it(read, text):
    values, problems = read(text, "report.json" if "smartctl" in text else "report")
    assert (values["passed"], len(problems)) == (0, 1)
