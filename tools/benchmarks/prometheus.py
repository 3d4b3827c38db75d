"""Measure the time and memory to read 90 days of 2,000 drives from a Prometheus on this machine."""

import tempfile
import time
from pathlib import Path

from tests.exporters import backfill, exported, labelled, prometheus, spelled
from tests.reports import report
from tools.benchmarks.measure import RANKSUM, process, show

DRIVES = 2000
DAYS = 90
BAYS = 20
NUMBERS = (1, 3, 4, 5, 7, 9, 10, 12, 184, 187, 188, 190, 193, 194, 197, 198, 199, 240, 241, 242)
DAY = 86400
CALIBRATE = "calibrate --method rarity"


def lines():
    """Yield the metrics of one scrape a day. Every tenth drive has reallocated sectors."""
    now = int(time.time())
    times = [f" {now - day * DAY}\n" for day in reversed(range(DAYS))]
    for drive in range(DRIVES):
        raw = dict.fromkeys(NUMBERS, 0) | {5: drive * (drive % 10 == 0), 241: 10**10 + drive}
        series = exported(report(0, raw, serial=f"Z{drive}"), device=f"sd{drive % BAYS}")
        for one in labelled(series, job="smart", instance=f"host{drive // BAYS}:9633"):
            start = f"{spelled(one)} {one.value}"
            yield start + start.join(times)
    yield "# EOF\n"


def main():
    commands = {
        "check": ("check",),
        CALIBRATE: ("calibrate", "--method", "rarity", "--far", "1"),
    }
    with tempfile.TemporaryDirectory() as name:
        backfill(lines(), Path(name))
        with prometheus(Path(name)) as address:
            costs = {
                title: process(RANKSUM, *words, address, "--since", f"{DAYS}d")
                for title, words in commands.items()
            }
    rows = []
    for title, cost in costs.items():
        ratio = cost.seconds / costs[CALIBRATE].seconds
        rows.append((f"`{title}`", f"{cost.seconds:.0f}", f"{ratio:.1f}", f"{cost.gigabytes:.2f}"))
    show(("Command", "Seconds", "Times `calibrate`", "Peak GB"), rows)


if __name__ == "__main__":
    main()
