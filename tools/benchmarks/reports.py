"""Time `check` on many smartctl reports: python -m tools.benchmarks.reports"""

import json
import sys
import tarfile
import tempfile
from itertools import product
from pathlib import Path

from tools.benchmarks.commands import beside_the_first, medians
from tools.benchmarks.measure import RANKSUM, fleet_2018, show

TURNS = 3
DRIVES = 50
DAYS = 365
FIRST_DAY = 1_735_700_000  # 1 January 2025
ROWS = r"""
import re, sys
from pathlib import Path
row = re.compile(r"^ *(\d+) (\S+) +\S+ +(\d+) +(\d+) +(\S+) .* (\d.*)$", re.MULTILINE)
files = [file for folder in sys.argv[1:] for file in Path(folder).iterdir()]
print(sum(len(row.findall(file.read_text(errors="replace"))) for file in files))
"""
LOADS = """
import json, sys
from pathlib import Path
print(sum(len(json.loads(file.read_text())) for file in Path(sys.argv[1]).rglob("*.json")))
"""


def unpack_disks(folder):
    with tarfile.open(fleet_2018().with_name("field-reports.tar.xz")) as archive:
        disks = (member for member in archive if "/hdd/" in member.name)
        archive.extractall(folder, disks, filter="data")
    return sorted(folder.glob("*/hdd"))


def write_year(folder):
    """Write a year of daily reports for each drive, and return their folder.

    Each is a real `smartctl -j -x` report of 38 kB, with a serial, a date and hours of its own.
    """
    sample = fleet_2018().with_name("smartctl-json") / "scrutiny" / "smart-ata-full.json"
    report = json.loads(sample.read_text())
    raw = {row["id"]: row["raw"] for row in report["ata_smart_attributes"]["table"]}
    for day, drive in product(range(DAYS), range(DRIVES)):
        hours = 20_000 + 100 * drive + 24 * day
        report["serial_number"] = f"PK{drive:06}"
        report["device"]["name"] = f"/dev/da{drive}"
        report["local_time"]["time_t"] = FIRST_DAY + 86_400 * day
        report["power_on_time"]["hours"] = hours
        for number, value in {9: hours, 190: 30 + (day + drive) % 9}.items():
            raw[number].update(value=value, string=str(value))
        file = folder / f"da{drive}" / f"{day:03}.json"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(report, indent=2))
    return folder


def main():
    with tempfile.TemporaryDirectory() as scratch:
        disks = unpack_disks(Path(scratch))
        year = write_year(Path(scratch, "year"))
        text = {
            "One regular expression on 18,918 text reports": (sys.executable, "-c", ROWS, *disks),
            "`check` on them": (RANKSUM, "check", *disks),
        }
        documents = {
            "`json.loads` of 18,250 reports": (sys.executable, "-c", LOADS, year),
            "`check` on them": (RANKSUM, "check", year),
        }
        rows = beside_the_first(medians(text, TURNS)) + beside_the_first(medians(documents, TURNS))
    show(["Process", "Seconds", "Times its peer", "GB"], rows)


if __name__ == "__main__":
    main()
