"""Measure how much the studies' figures vary: python -m tools.benchmarks.studies

The data is found through RANKSUM_DATA.
"""

import logging
import tempfile
from pathlib import Path

import ranksum
from ranksum.choices import DEFAULT_SPLITS
from ranksum.evaluation.splits import deal_folds
from ranksum.methods.history import History
from ranksum.studies.attributes import distributions
from tools.benchmarks.fleets import path_of
from tools.benchmarks.measure import show

SEEDS = range(3)
HALVINGS = range(2)


def attributes(fleet, seed):
    """Return the shares of failed and of good drives that have pending sectors.

    Only the part of the study that gives them is run. It draws nothing at random.
    """
    found = distributions(History(fleet), "smart_197_raw")
    return {
        "Failed drives with pending sectors, %": found["failed_unstable_percent"],
        "Good drives with them, %": found["good_unstable_percent"],
    }


def health(fleet, seed):
    personal, _ = ranksum.study_health(fleet, seed=seed)["tracking"]
    return {"Health's rank correlation with time left": personal["correlation"]}


def replacement(fleet, seed):
    # A run's splits take the seeds from its own up, so this keeps the runs' splits apart.
    study = ranksum.study_replacement(fleet, seed=seed * DEFAULT_SPLITS)
    [rgf] = [each for each in study["classifiers"] if each["name"] == "rgf"]
    return {
        "RGF's recall, %": rgf["fleet"]["recall_percent"],
        "Its FAR on one date, %": rgf["fleet"]["far_percent"],
        "Its precision, downsampled, %": rgf["downsampled"]["precision_percent"],
        "Its precision on all drives, %": rgf["fleet"]["precision_percent"],
    }


def reliability(fleet, seed):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "profile.json")
        ranksum.calibrate(fleet, method="weighted", seed=seed).save(path)
        study = ranksum.study_reliability(evaluation=path)
    averted = study["failures_averted_per_1000_drive_years"]
    replaced = study["good_drives_replaced_per_1000_drive_years"]
    return {
        "Failures averted in 1,000 drive-years": averted,
        "Good drives replaced with them": replaced,
    }


def transfer(fleet, seed):
    study = ranksum.study_replacement(
        fleet, model="ST31500541AS", transfer_to="ST3000DM001", seed=seed * DEFAULT_SPLITS
    )
    return {"FAR after transfer, %": study["transfer"]["with"]["far_percent"]}


def spread(runs, name):
    if not runs:
        return ""
    values = [run[name] for run in runs]
    ends = (
        f"{value:.3g}" if value >= 1 else f"{value:.2f}" for value in (min(values), max(values))
    )
    return " to ".join(dict.fromkeys(ends))


def rows(study, fleet, halves):
    by_seed = [study(fleet, seed) for seed in SEEDS]
    by_half = [study(half, 0) for half in halves]
    return [[name, spread(by_seed, name), spread(by_half, name)] for name in by_seed[0]]


def main():
    fleet = ranksum.read_fleet(path_of("2018"))
    sides = [deal_folds(fleet.failed, 2, seed) for seed in HALVINGS]
    halves = [fleet.select(side == half) for side in sides for half in (0, 1)]
    table = []
    for study in (attributes, health, replacement, reliability):
        table += rows(study, fleet, halves)
    # Its 12 failures are too few to halve.
    table += rows(transfer, ranksum.read_fleet(path_of("2013")), halves=())
    show(["Figure", f"Over {len(SEEDS)} seeds", f"Over {len(halves)} halves"], table)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()
