"""Compare the methods on every real fleet, at one target: python -m tools.benchmarks.fleets

It also draws the README's plot.

The data is found through RANKSUM_DATA.
"""

import logging
import os
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import stats

import ranksum
from ranksum.calibration.screening import learnable_columns
from ranksum.evaluation.outcomes import in_fleet_order
from ranksum.evaluation.splits import deal_folds
from tools.benchmarks.curve import save_curve
from tools.benchmarks.measure import cell, show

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
RIVALS = ("weighted", "rarity", "threshold")
# Backblaze's fleets that have over 50 failures and over 1,000 good drives.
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


def compared(fleet, methods=METHODS, far=FAR, per="year", **flags):
    """Run `compare` once for each seed, and return the comparisons."""
    return [
        ranksum.compare(fleet, far, methods=methods, per=per, seed=seed, **flags) for seed in SEEDS
    ]


def results_of(comparisons):
    """Return each method's results by its name, as a list with one for each seed."""
    runs = [comparison.methods for comparison in comparisons]
    return {results[0]["name"]: list(results) for results in zip(*runs, strict=True)}


def measured(fleet, methods=METHODS, **flags):
    return results_of(compared(fleet, methods, **flags))


def detections(failed, comparisons):
    """Return, by method, the percentage of the seeds on which each failed drive was detected."""
    warned = {method: [] for method in RIVALS}
    for comparison in comparisons:
        count = comparison.protocol["folds"]
        fold = deal_folds(failed, count, comparison.protocol["seed"])
        marks = [fold == number for number in range(count)]
        for method in RIVALS:
            parts = [each.outcomes for each in comparison.records[method].folds]
            outcomes = in_fleet_order(parts, marks)
            assert (outcomes.failed == failed).all()
            warned[method].append(outcomes.warned[failed])
    return {method: 100 * np.mean(runs, axis=0) for method, runs in warned.items()}


def difference_cells(gains):
    """Return the cells for the mean gain of one method over another, its intervals and its range.

    `gains` has an array for each fleet, of the one method's detections less the other's.
    """
    by_fleet = np.array([each.mean() for each in gains])
    mean = by_fleet.mean()
    error_by_drive = np.linalg.norm([stats.sem(each) for each in gains]) / len(gains)
    intervals = (
        stats.norm.interval(0.95, mean, error_by_drive),
        stats.t.interval(0.95, len(gains) - 1, mean, stats.sem(by_fleet)),
        (by_fleet.min(), by_fleet.max()),
    )
    return [f"{mean:+.1f}", *(f"{low:+.1f} to {high:+.1f}" for low, high in intervals)]


def show_differences(detected):
    """Print the differences between each pair of methods, from each fleet's `detections`."""
    rows = []
    for first, second in combinations(RIVALS, 2):
        gains = [fleet[first] - fleet[second] for fleet in detected]
        rows.append([f"`{first}` less `{second}`", *difference_cells(gains)])
    show(["Points of detection", "Mean of seven", "By drive", "By fleet", "Range of fleets"], rows)


def row(title, by_method):
    return [title, *(cell(results) for results in by_method.values())]


def titled(name, by_method):
    return row(f"{name} ({by_method[METHODS[0]][0]['failed_drives']:,})", by_method)


def main():
    rows = []
    pooled = {method: [] for method in METHODS}
    detected = []
    for name in SEVEN:
        fleet = read(name)
        comparisons = compared(fleet)
        detected.append(detections(fleet.failed, comparisons))
        by_method = results_of(comparisons)
        rows.append(titled(name, by_method))
        for method, results in by_method.items():
            pooled[method] += results
    rows.append(row("**Mean of seven**", pooled))
    save_curve(pooled, FAR)
    rows += [titled(name, measured(read(name))) for name in THIN]
    rows.append(titled("CMRR", measured(read("CMRR"), far=CMRR_FAR, per="drive")))
    show(["Fleet (failures)", *(f"`{name}`" for name in METHODS)], rows)
    show_differences(detected)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()
