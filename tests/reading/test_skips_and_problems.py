"""What is passed over keeps its place as fields, whatever the file is called."""

import json
from dataclasses import replace

import openpyxl
import pytest

from ranksum import InputError
from ranksum.errors import Place
from ranksum.fleet.diagnostics import BadCells, Problem, UnreadFile, is_never_fatal
from ranksum.notices import held_notices
from ranksum.reading.options import ReadOptions
from ranksum.reading.read_fleet import read_paths
from ranksum.reading.tables.times import TimeFormatEvidence
from tests.reports import log_text, report, write_log

STRICT = ReadOptions()
AS_CHECK = replace(STRICT, is_fatal=is_never_fatal)
HEADER = "date,serial,failure,smart_5_raw\n"


def said(message):
    return {"smartctl": {"messages": [{"string": message}]}}


ASLEEP = said("Device is in STANDBY mode, exit(2)")
UNOPENED = said("Smartctl open device: /dev/sdb failed: Permission denied")


def test_names_with_a_colon_stay_whole_and_apart(tmp_path):
    (tmp_path / "good.json").write_text(json.dumps(report(0)))
    asleep = [tmp_path / "host: sda.json", tmp_path / "host: sdb.json"]
    for path in asleep:
        path.write_text(json.dumps(ASLEEP))
    diagnostics = read_paths([tmp_path], STRICT).diagnostics
    assert list(diagnostics.skipped_files) == [str(path) for path in asleep]


def test_an_attempt_with_no_reading_stops_no_other(tmp_path):
    path = tmp_path / "all.json"
    path.write_text("\n" + json.dumps([report(0), ASLEEP, UNOPENED]))
    asleep = Place(str(path), "line 2, report 2")
    unopened = Place(str(path), "line 2, report 3")

    diagnostics = read_paths([path], STRICT).diagnostics
    attempts = diagnostics.attempts.without_reading
    assert [(each.outcome, each.place) for each in attempts] == [
        ("asleep", asleep),
        ("unread", unopened),
    ]
    assert list(diagnostics.skipped_files) == [str(asleep), str(unopened)]
    assert read_paths([path], AS_CHECK).diagnostics.attempts.without_reading == attempts


def test_each_kind_of_problem_has_its_place(tmp_path):
    (tmp_path / "a.jsonl").write_text(json.dumps(report(0)) + '\n{"smartctl": x\n')
    write_log(tmp_path, log_text(1) + "x\ny\n", "M-S.ata")
    (tmp_path / "b.csv").write_text(HEADER + "2025-03-01,B,0,1\n2025-03-01,B,0,2\n")
    (tmp_path / "c.csv").write_text(HEADER + "2025-03-01,C,0,x\n")
    (tmp_path / "d.csv").write_text(HEADER + "7,D,0,1\n")
    (tmp_path / "e.gz").write_bytes(b"\x1f\x8b")
    diagnostics = read_paths([tmp_path / "absent", tmp_path], AS_CHECK).diagnostics
    assert [(type(problem), problem.place) for problem in diagnostics.problems] == [
        (Problem, Place(f"{tmp_path}/absent")),
        (Problem, Place(f"{tmp_path}/a.jsonl", "line 2")),
        (UnreadFile, Place(f"{tmp_path}/attrlog.M-S.ata.csv", "lines 49, 50")),
        (BadCells, Place(f"{tmp_path}/c.csv", "line 2")),
        (Problem, Place(f"{tmp_path}/e.gz")),
        (Problem, Place(f"{tmp_path}/d.csv")),
        (Problem, Place(f"{tmp_path}/b.csv", "line 2")),
    ]
    with pytest.raises(InputError, match=r"a\.jsonl, line 2: broken JSON"):
        read_paths([tmp_path], STRICT)


def test_a_skipped_sheet_is_known_by_its_place(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["date", "serial"])
    book.active.append(["2025-03-01", "A"])
    book.create_sheet("Notes").append(["Nothing here"])
    book.create_sheet("Costs").append(["date", "price"])
    path = tmp_path / "book.xlsx"
    book.save(path)
    skipped = read_paths([path], STRICT).diagnostics.skipped_files
    assert list(skipped) == [f"{path}, sheet Notes", f"{path}, sheet Costs, line 1"]


def test_the_notice_of_unitless_steps_comes_from_reading_and_not_from_asking(tmp_path):
    with held_notices() as notices:
        assert not TimeFormatEvidence(kinds={"steps": "f.csv"}).dated()
    assert notices == []
    (tmp_path / "f.csv").write_text(HEADER + "1,A,0,0\n")
    with held_notices() as notices:
        read_paths([tmp_path], STRICT)
    [notice] = notices
    assert "f.csv has no unit" in notice
