"""Timing, peak memory and tables, for the benchmarks."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

RANKSUM = Path(sys.executable).with_name("ranksum")


def show(header, rows):
    print("|", " | ".join(header), "|")
    print("|---|" + "---:|" * (len(header) - 1))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|")
    print(flush=True)


def cell(results):
    """Format the mean detection of these results and, in brackets, their mean FAR."""
    detection = mean(result["detection_percent"] for result in results)
    far = mean(result["far_percent"] for result in results)
    return f"{detection:.1f} ({far:.2f})"


def fleet_2018():
    folder = os.environ.get("RANKSUM_DATA")
    if not folder:
        sys.exit("Set RANKSUM_DATA to the folder of the public data sets; see docs/data.md.")
    return Path(folder, "backblaze-2018-st4000dm000.parquet")


def timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    gigabytes: float
    output: str


# A child starts with its parent's peak memory, so a small process stands between them.
_WATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak * (1 if sys.platform == "darwin" else 1024), status)
"""


def process(*words):
    """Run a command, and return its time from start to exit, its peak memory and its output."""
    done = subprocess.run(
        [sys.executable, "-c", _WATCH, *map(str, words)], capture_output=True, text=True, check=True
    )
    output, _, last = done.stdout.rstrip().rpartition("\n")
    seconds, peak, status = last.split()
    # `check` exits with 1 or 2 for what it finds.
    if int(status) and ("check" not in words or int(status) > 2 or "Error" in done.stderr):
        sys.exit(f"{words} failed: {done.stderr}")
    return Cost(float(seconds), int(peak) / 1e9, output)
