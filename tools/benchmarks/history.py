"""Measure the size of ten years of daily history of 24 drives, and the time to check it.

Run as `python -m tools.benchmarks.history`. The readings are made from one real report, which is
found through RANKSUM_DATA, by changing its busy counters at random each day.
"""

import copy
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from ranksum.collecting.history import history_row, store
from ranksum.collecting.reports import report_of
from ranksum.durations import DAY
from ranksum.reading.formats.history import Year, with_run_number
from tools.benchmarks.measure import show

REPORT = "smartctl-json/scrutiny/smart-ata.json"
DRIVES = 24
YEARS = range(2016, 2026)
BUSY = (1, 7, 195, 241, 242)  # attributes whose raw values are new every day


def report_at(template, drive, moment):
    document = copy.deepcopy(template)
    document["serial_number"] = f"DRIVE{drive:02}"
    document["device"]["name"] = f"/dev/sd{chr(ord('a') + drive)}"
    document["local_time"] = {"time_t": moment}
    return report_of(document)


def write_year(template, year, folder):
    """Write a year's history as 365 runs would, and return the seconds to store the last run.

    To save time, only the reports that the history keeps whole are parsed.
    """
    start = int(datetime(year, 1, 1, 3, tzinfo=UTC).timestamp())
    first = [report_at(template, drive, start) for drive in range(DRIVES)]
    rows = []
    for report in first:
        for day in range(1, 363):
            busy = {f"smart_{number}_raw": random.getrandbits(32) for number in BUSY}
            busy |= {"smart_9_raw": 24 * day, "smart_194_raw": random.randint(30, 40)}
            values = report.parsed.values | busy
            reading = replace(report.parsed, time=start + day * DAY, values=values)
            rows.append(history_row(reading, run=day + 1))
    whole = [with_run_number(report.document, 1) for report in first]
    whole += [
        with_run_number(report_at(template, n, start + 363 * DAY).document, 364)
        for n in range(DRIVES)
    ]
    stored = Year(whole, pl.DataFrame(rows))
    (folder / f"{year}.ranksum.zip").write_bytes(stored.packed())
    last = [report_at(template, drive, start + 364 * DAY) for drive in range(DRIVES)]
    began = time.perf_counter()
    store(folder, last)
    return time.perf_counter() - began


def main():
    random.seed(0)
    template = json.loads(Path(os.environ["RANKSUM_DATA"], REPORT).read_text())
    with tempfile.TemporaryDirectory() as name:
        storing = [write_year(template, year, Path(name)) for year in YEARS]
        size = sum(path.stat().st_size for path in Path(name).iterdir())
        began = time.perf_counter()
        check = [sys.executable, "-m", "ranksum", "check", name, "--until=2025-12-31", "--json"]
        result = json.loads(subprocess.run(check, capture_output=True).stdout)
        checking = time.perf_counter() - began
    assert (len(result["drives"]), result["problems"]) == (DRIVES, [])
    figures = [f"{figure:.1f}" for figure in (size / 1e6, checking, max(storing))]
    show(["Ten years of 24 drives, MB", "`check`, s", "Storing a run, s"], [figures])


if __name__ == "__main__":
    main()
