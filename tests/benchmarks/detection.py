"""The detection figures in the manual: python -m tests.benchmarks.detection TABLE

TABLE is `2018`, `cmrr`, `steps`, `weighted` or `curve`. The data is found through RANKSUM_DATA.
"""

import logging
import os
import sys
from functools import cache
from pathlib import Path

import numpy as np

import ranksum
from ranksum.calibration.screening import columns_for
from ranksum.methods.catalogue import STEPS
from tests.benchmarks.measure import show

SEEDS = range(5)
RIVALS = "weighted,weighted-24h,rarity,threshold"


def read(name="backblaze-2018-st4000dm000.parquet"):
    path = Path(os.environ["RANKSUM_DATA"], name)
    return ranksum.read_fleet(path, attributes=columns_for("weighted", ()))


def mean(results, key):
    return np.mean([result[key] for result in results])


def cell(*results):
    return f"{mean(results, 'detection_percent'):.1f} at {mean(results, 'far_percent'):.2f}"


def every_method(fleet, targets, timed=True):
    runs = [ranksum.compare(fleet, far, methods="all", timings=True).methods for far in targets]
    rows = [
        [
            f"`{r[0]['name']}`",
            *map(cell, r),
            f"{r[0]['day_ahead_percent']:.1f}",
            *[f"{r[0]['seconds']:.0f}"] * timed,
        ]
        for r in sorted(
            zip(*runs, strict=True), key=lambda r: (not r[0]["calibrated"], -r[0]["detected"])
        )
    ]
    show(
        ["Method", *(f"`--far {far}`" for far in targets), "24 h ahead", *["Seconds"] * timed], rows
    )


def steps():
    fleet = read()
    methods = {"personal-window": "gbrt", "smoothing": "rgf", "downsampling": "rgf"}
    methods |= dict.fromkeys(("discretisation", "differences", "relabelling", "sampling"), "forest")

    @cache
    def measured(name, literal, without=()):
        return cell(
            *ranksum.compare(fleet, 1, methods=name, literal=literal, without=without).methods
        )

    rows = []
    for step in STEPS:
        name = methods.get(step, "tree")
        row = [f"`{step}`", f"`{name}`"]
        for literal in (False, True):
            row += [measured(name, literal), measured(name, literal, step)]
        rows.append(row)
    show(["Step", "Method", "With", "Without", "`--literal`, with", "`--literal`, without"], rows)


def weighted():
    fleet = read()
    cases = {
        "2018, 0.2%": (fleet, 0.2, None, SEEDS),
        "2018, 1%": (fleet, 1, None, SEEDS),
        "2018, trained to 16 May, tested after, 0.2%": (fleet, 0.2, "2018-05-16", SEEDS),
        "2013, all models, 0.2%": (read("backblaze-2013-all-models"), 0.2, None, SEEDS),
    }
    rows = []
    for title, (drives, far, until, seeds) in cases.items():
        runs = [
            ranksum.compare(drives, far, methods=RIVALS, train_until=until, seed=s).methods
            for s in seeds
        ]
        methods = list(zip(*runs, strict=True))
        rows.append([title, *(cell(*results) for results in methods)])
        if len(rows) == 1:
            rows.append(
                [
                    "of all failures, 24 hours ahead",
                    *(f"{mean(r, 'day_ahead_percent'):.1f}" for r in methods),
                ]
            )
    show(["Data and target", *(f"`{name}`" for name in RIVALS.split(","))], rows)
    curves = [
        ranksum.calibrate(fleet, method="weighted", seed=s).calibration["channel_curve"]
        for s in SEEDS
    ]
    sizes = [[curve[min(size, len(curve) - 1)] for curve in curves] for size in range(8)]
    rows = [
        [size, f"{mean(r, 'memory_bytes'):.0f}", f"{mean(r, 'reference_bytes'):,.0f}", cell(*r)]
        for size, r in enumerate(sizes, 1)
    ]
    show(["`--max-channels`", "RAM, bytes", "References, bytes", "Detection"], rows)


def curve():
    from ranksum.report.comparison.plots import curve_plot
    from ranksum.report.page import svg

    result = ranksum.compare(
        read(),
        methods="weighted,rarity,threshold,lightgbm,multivariate,paper,backblaze,scrutiny,smartd",
    )
    (Path(__file__).parents[2] / "docs" / "curve.svg").write_bytes(
        svg(curve_plot(result.methods, 0.2))
    )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    {
        "2018": lambda: every_method(read(), (0.2, 1, 6)),
        # A fold has 142 or 143 good drives to train on, so 0.71% allows one false alarm.
        "cmrr": lambda: every_method(read("cmrr-2005.csv.gz"), (0, 0.71), timed=False),
        "steps": steps,
        "weighted": weighted,
        "curve": curve,
    }[sys.argv[1]]()
