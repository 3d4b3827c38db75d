"""Draw the README's plot of detection against false alarms, as means over fleets and seeds."""

from functools import partial
from pathlib import Path

import numpy as np

from ranksum.report.blocks import Plot
from ranksum.report.plots import svg

FILE = Path(__file__).parents[2] / "docs" / "curve.svg"
LINES = {
    "weighted": ("weighted rank sum", "#0b4f9c"),
    "rarity": ("rarity rank sum", "#3a9ad9"),
    "threshold": ("tuned thresholds", "#d95f02"),
    "lightgbm": ("LightGBM", "#1b9e77"),
    "multivariate": ("default rank sum", "#7570b3"),
    "paper-threshold": ("the paper's thresholds", "#888888"),
}
TICKS = (0.1, 0.2, 0.3, 0.5, 1)


def mean_curve(results, key):
    return np.mean([[point[key] for point in result["curve"]] for result in results], axis=0)


def draw(by_method, target, axes):
    for method, (label, colour) in LINES.items():
        # A curve's own rates are per drive, and so differ with each fleet's period.
        targets = mean_curve(by_method[method], "target_far_percent")
        detections = mean_curve(by_method[method], "detection_percent")
        axes.step(targets, detections, where="post", label=label, color=colour, marker=".")
    axes.axvline(target, color="#888888", linestyle=":")
    axes.set_xscale("log")
    axes.set_xlim(TICKS[0] * 0.9, TICKS[-1] * 1.2)
    axes.set_ylim(0, 60)
    axes.set_xticks(TICKS, [f"{tick:g}" for tick in TICKS])
    axes.minorticks_off()
    axes.set_xlabel("Target false-alarm rate, % a drive-year")
    axes.set_ylabel("Failures detected, %")
    axes.legend(loc="upper left")


def save_curve(by_method, target):
    plot = Plot("Detection against false alarms", "", partial(draw, by_method, target), wide=True)
    FILE.write_bytes(svg(plot))
