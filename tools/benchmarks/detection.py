"""Compare the methods on the 2018 fleet: python -m tools.benchmarks.detection TABLE

TABLE is `methods`, `steps` or `splits`. The data is found through RANKSUM_DATA.
"""

import logging
import sys

import ranksum
from ranksum.methods.catalogue import STEPS
from tools.benchmarks.fleets import RIVALS, measured, read, row
from tools.benchmarks.measure import cell, show

REPEATS = 3
FIGURES = ("detection_percent", "far_percent", "day_ahead_percent", "detection_with_sign_percent")
# Any other step is the tree's.
METHOD_OF_STEP = {
    "personal-window": "gbrt",
    **dict.fromkeys(("smoothing", "downsampling"), "rgf"),
    **dict.fromkeys(("discretisation", "differences", "relabelling", "sampling"), "forest"),
}


def mean_of(result, key):
    return result["spread"][key]["mean"]


def method_row(result):
    means = {key: mean_of(result, key) for key in FIGURES}
    standing = (result["at_equal_far"] or {}).get("standing", "")
    ahead = f"{means['day_ahead_percent']:.0f}"
    with_sign = f"{means['detection_with_sign_percent']:.0f}"
    return [f"`{result['name']}`", cell([means]), ahead, with_sign, standing]


def methods():
    results = ranksum.compare(read("2018"), methods="all", repeats=REPEATS).methods
    results.sort(key=lambda each: (not each["calibrated"], -mean_of(each, "detection_percent")))
    header = ["Method", "Detection", "A day ahead", "With a sign", "Against `threshold`"]
    show(header, map(method_row, results))


def steps():
    fleet = read("2018")

    def figures(method, **flags):
        return cell(ranksum.compare(fleet, 1, methods=method, **flags).methods)

    removed = {}
    for step in STEPS:
        method = METHOD_OF_STEP.get(step, "tree")
        removed.setdefault(method, []).append(f"`{step}` {figures(method, without=step)}")
    rows = [
        [f"`{method}`", figures(method), figures(method, literal=True), ", ".join(cells)]
        for method, cells in removed.items()
    ]
    show(["Method", "As shipped", "`--literal`", "`--without`"], rows)


def splits():
    def at(fleet, far, **flags):
        return measured(fleet, RIVALS, far=far, per="drive", **flags)

    fleet = read("2018")
    rows = [
        row("2018, 1%", at(fleet, 1)),
        row("2018, trained to 16 May, 0.2%", at(fleet, 0.2, train_until="2018-05-16")),
        row("2013, 36 models, 0.2%", at(read("2013"), 0.2)),
    ]
    show(["Data and target", *(f"`{name}`" for name in RIVALS)], rows)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    {"methods": methods, "steps": steps, "splits": splits}[sys.argv[1]]()
