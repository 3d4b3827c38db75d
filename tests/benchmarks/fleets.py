"""Every real fleet at one target, and the README's plot: python -m tests.benchmarks.fleets

The data is found through RANKSUM_DATA.
"""

import logging
import os
from pathlib import Path

import ranksum
from ranksum.calibration.screening import learnable_columns
from tests.benchmarks.curve import save_curve
from tests.benchmarks.measure import cell, show

FAR = 0.3  # percent a drive-year
SEEDS = range(5)
METHODS = (
    "weighted",
    "rarity",
    "threshold",
    "lightgbm",
    "multivariate",
    "paper",
    "paper-threshold",
)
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
    if name == "2013":
        return folder / "backblaze-2013-all-models"
    if name == "CMRR":
        return folder / "cmrr-2005.csv.gz"
    return folder / "backblaze-2013-2016" / f"{name}.parquet"


def read(name):
    return ranksum.read_fleet(path_of(name), attributes=learnable_columns(()))


def measured(fleet, methods=METHODS, seeds=SEEDS, far=FAR, per="year", **flags):
    """Each method's results, one for each seed."""
    runs = [
        ranksum.compare(fleet, far, methods=methods, per=per, seed=seed, **flags).methods
        for seed in seeds
    ]
    return {results[0]["name"]: list(results) for results in zip(*runs, strict=True)}


def row(title, by_method):
    return [title, *(cell(results) for results in by_method.values())]


def titled(name, by_method):
    return row(f"{name} ({by_method[METHODS[0]][0]['failed_drives']:,})", by_method)


def main():
    rows = []
    pooled = {method: [] for method in METHODS}
    for name in SEVEN:
        by_method = measured(read(name))
        rows.append(titled(name, by_method))
        for method, results in by_method.items():
            pooled[method] += results
    rows.append(row("**Mean of seven**", pooled))
    save_curve(pooled, FAR)
    rows += [titled(name, measured(read(name))) for name in THIN]
    rows.append(titled("CMRR", measured(read("CMRR"), far=CMRR_FAR, per="drive")))
    show(["Fleet (failures)", *(f"`{name}`" for name in METHODS)], rows)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()
