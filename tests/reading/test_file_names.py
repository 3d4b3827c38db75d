"""A date in a file's name means the same to reports, problems and series."""

import json

import pytest

from ranksum import read_fleet
from ranksum.reading.files.names import date_in_name, job_of, time_in_name
from tests.reports import START, report

MARCH_1 = int(START.timestamp())
spellings = pytest.mark.parametrize("date", ["2025-03-01", "2025_03_01", "2025.03.01", "20250301"])


@spellings
def test_a_reports_date(tmp_path, date):
    (tmp_path / f"sda-{date}.json").write_text(json.dumps(report(0, local_time=None)))
    assert read_fleet(tmp_path).time.tolist() == [MARCH_1]


@spellings
def test_an_attempts_date(tmp_path, date):
    (tmp_path / "good.json").write_text(json.dumps(report(0)))
    failed = {"smartctl": {"exit_status": 2}, "device": {"name": "/dev/sdb"}}
    (tmp_path / f"sdb-{date}.json").write_text(json.dumps(failed))
    diagnostics = read_fleet(tmp_path).diagnostics
    [attempt] = diagnostics.attempts.without_reading
    assert attempt.time == MARCH_1


@spellings
def test_a_files_series_and_time_of_day(date):
    assert job_of(f"nas/sda-{date}.json") == "nas/sda-*.json"
    assert job_of(f"nas/sda-{date}_1400.json") == "nas/sda-*.json"
    assert time_in_name(f"{date}T14:00:05") == MARCH_1 + 14 * 3600 + 5
    assert date_in_name(f"{date}T14:00:05") == MARCH_1


def test_a_date_with_its_year_last_gives_a_series_but_no_day():
    assert job_of("sda-01-03-2025.json") == "sda-*.json"
    assert date_in_name("sda-01-03-2025.json") is None
