"""The plots of a comparison."""

from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ranksum.comparison.protocol import MethodRecord, Timeline
from ranksum.comparison.results import Comparison, MethodResult
from ranksum.comparison.significance import BASELINE
from ranksum.durations import DAY
from ranksum.errors import counted, printable
from ranksum.methods.catalogue import RANK_SUMS
from ranksum.report.blocks import Plot
from ranksum.report.plots import COLOURS, FAILED, GOOD, plain_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "*PXDv"
# The last colour is a grey, which would be lost among the unnamed curves.
_NAMED_COLOURS = COLOURS[:-1]
_UNNAMED_COLOUR = "#cccccc"


def plots(result: Comparison, rows: list[MethodResult], featured: str) -> list[Plot]:
    if not rows[0]["failed_drives"] or not rows[0]["good_drives"]:
        return []
    record = result.records[featured]
    # The curve counts false alarms by the drive, so a target by the year has no place on it.
    target = result.protocol["target_far_percent"] if result.protocol["per"] == "drive" else 0
    shown = [
        curve_plot(rows, target),
        Plot(
            "Time in advance",
            "The share of all failures that were warned of at least so long before.",
            partial(_draw_time_in_advance, result, _colours(rows) or {featured: GOOD}),
        ),
        Plot(
            f"Good against failing drives, by {featured}",
            "Each drive's highest score, and for a failed drive its highest within the horizon. "
            "The line is the mean of the folds' limits.",
            partial(_draw_histograms, record),
        ),
    ]
    if line := record.timeline:
        caption = (
            f"Drive {line.serial}, whose warning came at its fold's median time. Above, its score; "
            "below, its counters."
        )
        shown.append(
            Plot(f"A drive that {featured} warned of", caption, partial(_draw_timeline, line))
        )
    if "forest" in result.records:
        shares = result.records["forest"].findings["importances_percent"]
        caption = "The ten greatest shares of Gini importance, in the first fold."
        shown.append(Plot("What the forest relies on", caption, partial(_draw_importances, shares)))
    return shown


def curve_plot(rows: list[MethodResult], target: float) -> Plot:
    caption = (
        "Every point has its limit set on the training side, and both its rates measured on "
        "held-out drives. A curve stays level until the next point that was reached. The dotted "
        "line is the target. A count of zero false alarms is drawn as half of one."
    )
    draw = partial(_draw_curves, rows, target)
    return Plot("Detection against false alarms", caption, draw, wide=True)


def _colours(rows: list[MethodResult]) -> dict[str, str]:
    """Choose the methods that get a colour of their own, and return each one's colour.

    They are the baseline, the best rank sum, and as many of the best others as there are colours.
    """
    ranked = sorted(rows, key=lambda row: -row["detected"])
    names = [row["name"] for row in ranked if row["calibrated"]]
    rank_sum = next((name for name in names if name in RANK_SUMS), None)
    by_priority = sorted(names, key=lambda name: name not in (BASELINE, rank_sum))
    named = [name for name in names if name in by_priority[: len(_NAMED_COLOURS)]]
    return dict(zip(named, _NAMED_COLOURS, strict=False))


def _draw_curves(rows: list[MethodResult], target: float, axes: "Axes") -> None:
    floor = 100 / rows[0]["good_drives"] / 2
    curves = {row["name"]: _curve_points(row, floor) for row in rows if row["calibrated"]}
    for name, colour in _colours(rows).items():
        axes.step(*curves.pop(name), where="post", c=colour, label=printable(name))
    for number, curve in enumerate(curves.values()):
        label = None if number else counted(len(curves), "other")
        axes.step(*curve, where="post", c=_UNNAMED_COLOUR, lw=0.8, zorder=1, label=label)
    rules = [row for row in rows if not row["calibrated"]]
    for marker, row in zip(cycle(_MARKERS), rules):
        far = max(row["far_per_drive_percent"] or 0, floor)
        axes.plot(far, row["detection_percent"] or 0, marker, c="#444444", ms=8, label=row["name"])
    if target:
        axes.axvline(target, c="#444444", lw=0.8, ls=":")
    axes.set(xscale="log", ylim=(0, None), ylabel="Failures detected (%)")
    axes.set_xlabel("Good drives warned")
    plain_ticks(axes.xaxis, "%")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=4, columnspacing=1)


def _curve_points(
    row: MethodResult, floor: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the measured FARs in rising order, and the detection at each."""
    points = sorted((point["far_percent"], point["detection_percent"]) for point in row["curve"])
    far, detection = np.array(points).T
    return np.maximum(far, floor), detection


def _draw_time_in_advance(result: Comparison, colours: dict[str, str], axes: "Axes") -> None:
    for name, colour in colours.items():
        outcomes = result.records[name].outcomes
        days = outcomes.advance[outcomes.failed] / DAY
        marks = np.unique(np.r_[0, days[days >= 0]])
        share = [100 * np.mean(days >= mark) for mark in marks]
        axes.step(marks, share, where="pre", c=colour, label=printable(name))
    axes.set(xlabel="Days before failure", ylabel="Failures warned of (%)", ylim=(0, None))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, columnspacing=1)


def _draw_histograms(record: MethodRecord, axes: "Axes") -> None:
    peaks = np.concatenate([fold.peaks for fold in record.folds])
    failed = record.outcomes.failed
    edges = np.histogram_bin_edges(peaks, 30).tolist()
    for drives, colour, label in ((~failed, GOOD, "good"), (failed, FAILED, "failed")):
        share = np.full(drives.sum(), 100 / drives.sum())
        axes.hist(
            peaks[drives], edges, weights=share, color=colour, alpha=0.6, label=label, log=True
        )
    axes.axvline(float(np.mean([fold.limit for fold in record.folds])), c="#444444", ls="--")
    axes.set(xlabel="Highest score", ylabel="Share of their kind")
    plain_ticks(axes.yaxis, "%")
    axes.legend()


def _draw_timeline(line: Timeline, axes: "Axes") -> None:
    axes.set_axis_off()
    above = axes.inset_axes((0, 0.55, 1, 0.45))
    below = axes.inset_axes((0, 0, 1, 0.48), sharex=above)
    above.step(line.days, line.scores, where="post", c="#000000")
    above.axhline(line.limit, c=FAILED, ls="--", label="limit")
    above.set_ylabel("Score")
    above.tick_params(labelbottom=False)
    above.legend(loc="upper left")
    moving = [(n, v) for n, v in line.values.items() if len(np.unique(v[~np.isnan(v)])) > 1]
    for number, (name, values) in enumerate((moving or list(line.values.items()))[:4]):
        below.step(line.days, values, where="post", label=printable(name), c=COLOURS[number])
    below.set(xlabel="Days to failure", ylabel="Value")
    below.legend(loc="upper left")


def _draw_importances(shares: dict[str, float], axes: "Axes") -> None:
    names = [printable(name).removeprefix("smart_").replace("_raw", "")[:40] for name in shares]
    axes.barh(range(len(names)), list(shares.values()), color=GOOD, tick_label=names)
    axes.invert_yaxis()
    axes.set_xlabel("Importance (%)")
