"""Time whole commands beside their peers: python -m tools.benchmarks.commands"""

import json
import sys
import tempfile
from pathlib import Path

import polars as pl

from tests.reports import report
from tools.benchmarks.measure import RANKSUM, fleet_2018, process, show

TURNS = 7
COLUMNS = ["date", "serial_number", "model", "failure"]
COLUMNS += [f"smart_{number}_raw" for number in (5, 187, 188, 197, 198)]
POLARS = f"""
import sys, polars as pl
counts = {{name: pl.Int64 for name in {COLUMNS[3:]}}}
days = pl.scan_csv(sys.argv[1] + "/*.csv", schema_overrides=counts)
print(days.select({COLUMNS}).collect().height)
"""
PANDAS = f"""
import glob, sys, pandas as pd
days = [pd.read_csv(name, usecols={COLUMNS}) for name in glob.glob(sys.argv[1] + "/*.csv")]
print(len(pd.concat(days)))
"""


def write_days(folder):
    folder.mkdir()
    for (date,), day in pl.read_parquet(fleet_2018()).partition_by("date", as_dict=True).items():
        day.write_csv(folder / f"{date}.csv")


def medians(commands, turns=TURNS):
    """Return the cost of each command's median run.

    The commands take turns, so that a busy spell of the machine slows all of them alike.
    """
    rounds = [[process(*words) for words in commands.values()] for _ in range(turns)]
    costs = [sorted(runs)[turns // 2] for runs in zip(*rounds, strict=True)]
    return dict(zip(commands, costs, strict=True))


def beside_the_first(costs):
    peer = next(iter(costs.values()))
    return [
        [name, f"{cost.seconds:.2f}", f"{cost.seconds / peer.seconds:.1f}", f"{cost.gigabytes:.1f}"]
        for name, cost in costs.items()
    ]


def main():
    with tempfile.TemporaryDirectory() as scratch:
        days = Path(scratch, "days")
        write_days(days)
        whole_job = medians(
            {
                "Polars, one scan of 273 CSVs": (sys.executable, "-c", POLARS, days),
                "pandas, reading them": (sys.executable, "-c", PANDAS, days),
                "`calibrate` on them": (RANKSUM, "calibrate", days),
            }
        )
        profile = Path(scratch, "profile.json")
        process(RANKSUM, "calibrate", days, "-o", profile)
        judging = medians(
            {
                "`evaluate` on them": (RANKSUM, "evaluate", profile, days),
                "`check` on them": (RANKSUM, "check", days),
            }
        )
        forms = medians(
            {
                "`check --json` on them": (RANKSUM, "check", days, "--json"),
                "`check --format prometheus`": (RANKSUM, "check", days, "--format=prometheus"),
            }
        )
        one_report = Path(scratch, "report.json")
        one_report.write_text(json.dumps(report(0)))
        start_up = medians(
            {
                "Importing Polars and NumPy": (sys.executable, "-c", "import numpy, polars"),
                "`check` on one report": (RANKSUM, "check", one_report),
            }
        )
    by_polars, by_pandas, _ = whole_job.values()
    assert by_polars.output == by_pandas.output == "3881449"
    groups = (whole_job, judging, forms, start_up)
    rows = [row for costs in groups for row in beside_the_first(costs)]
    show(["Process", "Seconds", "Times its peer", "GB"], rows)


if __name__ == "__main__":
    main()
