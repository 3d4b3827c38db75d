"""Every real fleet at one target: python -m tests.benchmarks.fleets

The data is found through RANKSUM_DATA.
"""

import logging
import os
from pathlib import Path

import numpy as np

import ranksum
from ranksum.calibration.screening import columns_for
from tests.benchmarks.measure import show

FAR = 0.3  # percent a drive-year
SEEDS = range(5)
METHODS = ("weighted", "rarity", "threshold", "lightgbm", "multivariate")
SEVEN = (
    "2018",
    "hds5c4040ale630",
    "hds722020ala330",
    "hms5c4040ale640",
    "st3000dm001",
    "st4000dm000",
    "wd30efrx",
)
THIN = ("st31500341as", "st6000dx000", "st8000dm002", "wd60efrx")
# A fold has 142 or 143 good drives to train on, so this allows one false alarm.
CMRR_FAR = 0.71


def path_of(name):
    folder = Path(os.environ["RANKSUM_DATA"])
    if name == "2018":
        return folder / "backblaze-2018-st4000dm000.parquet"
    if name == "CMRR":
        return folder / "cmrr-2005.csv.gz"
    return folder / "backblaze-2013-2016" / f"{name}.parquet"


def read(name):
    return ranksum.read_fleet(path_of(name), attributes=columns_for("weighted", ()))


def measured(fleet, methods=METHODS, seeds=SEEDS, far=FAR, per="year"):
    """Each method's detection and FAR in percent, as means over the seeds."""
    runs = [ranksum.compare(fleet, far, methods=methods, per=per, seed=s).methods for s in seeds]
    figures = [[(row["detection_percent"], row["far_percent"]) for row in run] for run in runs]
    return dict(zip(methods, np.mean(figures, axis=0), strict=True))


def row(title, failures, figures):
    return [title, failures, *(f"{found:.1f} at {far:.2f}" for found, far in figures.values())]


def fleet_rows(names, **target):
    rows, results = [], []
    for name in names:
        fleet = read(name)
        results.append(measured(fleet, **target))
        rows.append(row(name, f"{fleet.failed.sum():,}", results[-1]))
    means = {method: np.mean([each[method] for each in results], axis=0) for method in METHODS}
    return rows if len(names) == 1 else [*rows, row("**Mean**", "", means)]


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    header = ["Fleet", "Failures", *(f"`{name}`" for name in METHODS)]
    show(header, fleet_rows(SEVEN))
    show(header, fleet_rows(THIN) + fleet_rows(["CMRR"], far=CMRR_FAR, per="drive"))
