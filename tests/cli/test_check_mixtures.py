"""`check` on files that disagree, are damaged or are out of order."""

import json
import lzma

import openpyxl
import pytest

from tests.reports import TEXT, log_text, report, write_days, write_log

FAILED = {"smart_status": {"passed": False}}
HEADER = "date,serial,smart_197_raw\n"


def statuses(result):
    return {drive["serial"]: drive["status"] for drive in result["drives"]}


def test_an_undated_report_is_placed_by_its_hours(command, tmp_path):
    reports = [report(day, {9: 1000 + 24 * day}) for day in range(5)]
    write_days(tmp_path, [*reports, report(0, {9: 1200, 5: 8}, local_time={}, **FAILED)])
    [drive] = command.json("check", tmp_path, status=2)["drives"]
    assert "sectors rose by 8" in " ".join(drive["reasons"])


@pytest.mark.parametrize(
    ("hours", "days", "status"),
    [(90, 1, "ok"), (110, 1, "failing"), (90, 0.3, "ok"), (100, 0.3, "ok"), (100, 1, "ok")],
)
def test_a_bad_verdict_that_is_not_the_last_by_date(command, tmp_path, hours, days, status):
    write_days(tmp_path, [report(0, {9: hours}, **FAILED), report(days, {9: 100})])
    [drive] = command.json("check", tmp_path, status=2 if status == "failing" else 0)["drives"]
    assert drive["status"] == status and "verdict was bad at 2025-03-01" in drive["reasons"][0]


def test_of_two_reports_at_one_time_the_bad_verdict_stands(command, tmp_path):
    write_days(tmp_path, [report(0), report(0, **FAILED), report(0)])
    assert statuses(command.json("check", tmp_path, status=2)) == {"Z-1": "failing"}


@pytest.mark.parametrize(
    ("files", "unread"),
    [
        (["date,serial,passed\n2025-03-01,G,maybe\n"], 1),
        (["day,serial,slot\n1,G,4\n"], 1),
        ([HEADER + "03/04/2025,G,0\n"], 1),
        ([HEADER + "13.03.2025,G,0\n", HEADER + "03/14/25,G,0\n"], 0),
        (["date,serial,nvme_media_errors\n2025-03-01,G,-1e308\n2025-03-02,G,1e308\n"], 0),
    ],
)
def test_an_odd_table_hides_no_other_drive(command, tmp_path, files, unread):
    write_days(tmp_path, [report(0), report(1, **FAILED)])
    for number, text in enumerate(files):
        (tmp_path / f"{number}.csv").write_text(text)
    result = command.json("check", tmp_path, status=2)
    assert statuses(result)["Z-1"] == "failing" and len(result["problems"]) == unread
    assert statuses(result).get("G", "unknown") == "unknown" if unread else "G" in statuses(result)


@pytest.mark.parametrize(
    "text",
    [
        "date,serial,passed\n2025-03-01,A,true\n2025-03-02,A,FALSE\n",
        "date,serial,nvme_critical_warning\n2025-03-01,A,0x04\n",
        "=== /dev/sda ===\n" + json.dumps(report(0, **FAILED), indent=2),
        TEXT.replace("PASSED", "FAILED!")[: TEXT.index("0x0033")],
    ],
)
def test_bad_verdicts_however_they_come(command, text):
    assert command.json("check", "-", input=text, status=2)["drives"][0]["status"] == "failing"


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("cut.txt", TEXT[: TEXT.index("PASSED") + 4].encode(), "cut short in its verdict"),
        ("zeros.json", bytes(4096), "is empty"),
        ("attrlog.M-S.ata.csv", (log_text(3) + "junk\nmore junk\n").encode(), "damaged"),
        ("blank.csv.xz", lzma.compress(HEADER.encode() + b"\n" * (20 << 20), preset=0), "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_lost_readings_are_never_ok(command, tmp_path, name, data, cause):
    write_days(tmp_path, [report(0), report(1)])
    (tmp_path / name).write_bytes(data)
    result = command.json("check", tmp_path, status=3)
    assert set(statuses(result).values()) == {"ok"} and cause in result["problems"][0]


def test_converted_logs_still_meet_their_drives_reports(command, tmp_path):
    command("convert", write_log(tmp_path / "logs", log_text(3)), "-o", tmp_path / "old.csv")
    days = write_days(tmp_path / "days", [report(4)])
    assert statuses(command.json("check", tmp_path / "old.csv", days)) == {"Z-1": "ok"}


def test_a_low_normalized_value_with_no_known_threshold(command, tmp_path):
    write_log(tmp_path, log_text(3).replace("\t5;100;", "\t5;1;"), "WDC_WD40-A.ata")
    assert "smartctl -H" in command.json("check", tmp_path)["drives"][0]["reasons"][0]


def test_files_joined_by_cat(command):
    text = "".join(f"\ufeff{HEADER}2025-03-0{day},A,{day}\n" for day in (1, 2, 3))
    assert command.json("inspect", "-", input=text)["readings"] == 3


def test_a_sheet_or_a_formula_is_not_lost_in_silence(command, tmp_path):
    book = openpyxl.Workbook()
    for sheet, title in ((book.active, "serial"), (book.create_sheet("Zwei"), "Seriennummer")):
        for row in (["date", title, "5"], ["2025-03-01", "A", 0], ["2025-03-02", "A", "=C2+1"]):
            sheet.append(row)
    book.create_sheet("Empty")
    book.save(tmp_path / "book.xlsx")
    result = command("check", tmp_path / "book.xlsx", "--json")
    [skipped] = json.loads(result.stdout)["skipped"]
    assert "sheet Zwei" in skipped and "--drive-column" in skipped
    assert "formulas with no saved value" in result.stderr
