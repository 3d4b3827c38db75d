"""Time commands on fleets larger than memory: python -m tools.benchmarks.scale [COPIES...]

Each size is so many copies of the 2018 fleet, under new serials and as two models, in a Parquet
file a day. The largest takes 20 GB in TMPDIR. The smallest is also calibrated on Dask.
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from tools.benchmarks.measure import RANKSUM, fleet_2018, process, show

COPIES = (10, 104)


def write_copies(folder, copies):
    folder.mkdir()
    serial = pl.col("serial_number").cast(pl.String)
    model = pl.col("model").cast(pl.String)
    for (date,), day in pl.read_parquet(fleet_2018()).partition_by("date", as_dict=True).items():
        renamed = (
            day.with_columns(serial + f"-{copy}", model + "AB"[copy % 2]) for copy in range(copies)
        )
        pl.concat(renamed).write_parquet(folder / f"{date}.parquet")


@contextmanager
def cluster(folder):
    """Start a Dask scheduler on loopback, with one worker of two threads, and yield its address."""
    dask = RANKSUM.with_name("dask")
    contact = Path(folder, "scheduler.json")
    shared = ["--scheduler-file", contact, "--host", "127.0.0.1", "--no-dashboard"]
    commands = [
        [dask, "scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0", *shared],
        [dask, "worker", "--nthreads", "2", "--no-nanny", *shared],
    ]
    servers = [subprocess.Popen(words, stderr=subprocess.DEVNULL) for words in commands]
    try:
        time.sleep(5)
        yield json.loads(contact.read_text())["address"]
    finally:
        for server in servers:
            server.kill()
            server.wait()


def costs_of(copies, profile, scratch):
    days = scratch / "days"
    write_copies(days, copies)
    commands = {
        "`calibrate`": ("calibrate", days, "-o", scratch / "alone.json", "--json"),
        "`calibrate --method rarity --by-model`": (
            *("calibrate", days, "--method", "rarity", "--by-model", "--json"),
        ),
        "`evaluate`": ("evaluate", profile, days, "--json"),
        "`check`": ("check", days, "--format", "nagios"),
        "`convert`": ("convert", days, "-o", scratch / "all.parquet", "--json"),
    }
    costs = {}
    for name, words in commands.items():
        costs[name] = process(RANKSUM, *words)
        print(f"{copies} copies, {name}: {costs[name].seconds:.0f} s", file=sys.stderr)
    return costs


def check_dask(scratch):
    with cluster(scratch) as address:
        flags = ("--scheduler", address, "--scratch", scratch, "-o", scratch / "dask.json")
        process(RANKSUM, "calibrate", scratch / "days", *flags)
    assert (scratch / "alone.json").read_bytes() == (scratch / "dask.json").read_bytes()


def check_results(costs, copies, known):
    """Assert that the results on the copies agree with those on the one fleet.

    Copies have the same quantiles as the fleet, and so must give the same references and limit.
    """
    calibrated = json.loads(costs["`calibrate`"].output)
    assert (calibrated["channels"], calibrated["limit"]) == (known["channels"], known["limit"])
    evaluated = json.loads(costs["`evaluate`"].output)
    for key in ("false_alarms", "detected"):
        assert evaluated[key] == copies * known["calibration"]["in_sample"][key]
    converted = json.loads(costs["`convert`"].output)
    assert converted["readings"] == copies * known["calibration"]["data"]["readings"]
    assert f"{converted['drives']:,} drives" in costs["`check`"].output


def main(sizes):
    measured = {}
    with tempfile.TemporaryDirectory() as home:
        profile = Path(home, "fleet.json")
        process(RANKSUM, "calibrate", fleet_2018(), "-o", profile)
        known = json.loads(profile.read_text())
        for copies in sizes:
            with tempfile.TemporaryDirectory(dir=home) as scratch:
                measured[copies] = costs_of(copies, profile, Path(scratch))
                if copies == sizes[0]:
                    check_dask(Path(scratch))
            check_results(measured[copies], copies, known)
    first = sizes[0]
    last = sizes[-1]
    rows = []
    for name in measured[first]:
        cells = [cell(measured[copies][name]) for copies in sizes]
        growth = measured[last][name].seconds / last / (measured[first][name].seconds / first)
        rows.append([name, *cells, f"{growth:.2f}"])
    readings = known["calibration"]["data"]["readings"]
    titles = [f"{copies * readings / 1e6:,.0f} million readings" for copies in sizes]
    show(["Command", *titles, "Growth in the cost of a reading"], rows)


def cell(cost):
    return f"{cost.seconds:,.0f} s, {cost.gigabytes:.1f} GB"


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or COPIES)
