"""The study of replacements, laid out."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ranksum.errors import counted
from ranksum.report.axes import FAILED, GOOD
from ranksum.report.document import Block, Facts, Grid, Plot, Words
from ranksum.report.fleet import data_rows
from ranksum.report.terminal import percent, rate
from ranksum.smart.attributes import short_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def blocks(study: dict[str, Any]) -> list[Block]:
    classifiers, ahead = study["classifiers"], study["recall_ahead"]
    selected = ", ".join(
        f"{short_name(a['name'])} ({a['changepoint_percent']:.0f}%, "
        f"{round(a['window_days'], 1):g} d)"
        for a in study["selected"]
    )
    header = [
        "Classifier",
        "\nRecall",
        "Downsampled\nprecision",
        "\nF",
        "Whole fleet\nprecision",
        "\nF",
        "\nFAR",
    ]
    table = [
        [
            row["name"].replace(" attributes", ""),
            percent(row["fleet"]["recall_percent"]),
            *(
                cell
                for side in (row["downsampled"], row["fleet"])
                for cell in (
                    percent(side["precision_percent"]),
                    f"{side['f_percent']:.0f}"
                    + f" ±{side['f_deviation']:.0f}" * (study["splits"] > 1),
                )
            ),
            percent(row["fleet"]["far_percent"]),
        ]
        for row in classifiers
    ]
    rules = [
        (
            f"{rule['confidence_percent']:.0f}%, {percent(rule['held_out_confidence_percent'])}",
            f"replace when {rule['rule']}",
        )
        for rule in study["rules"]
    ]

    def protocols(axes: "Axes") -> None:
        places = np.arange(len(classifiers))
        for shift, side, label, colour in (
            (-0.2, "downsampled", "downsampled", GOOD),
            (0.2, "fleet", "whole fleet", FAILED),
        ):
            axes.barh(
                places + shift,
                [row[side]["precision_percent"] for row in classifiers],
                0.4,
                color=colour,
                label=label,
            )
        axes.set_yticks(places, [row["name"] for row in classifiers])
        axes.set(xlabel="Precision (%)", xlim=(0, 100))
        axes.invert_yaxis()
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)

    def early(axes: "Axes") -> None:
        axes.bar(
            [str(row["days"]) for row in ahead],
            [row["recall_percent"] or 0 for row in ahead],
            color=GOOD,
        )
        axes.set(xlabel="Days before the replacement", ylabel="Recall (%)", ylim=(0, 100))

    return [
        Facts(
            [
                *data_rows(study["data"]),
                ("Selected", selected),
                ("", "(failed drives with a changepoint, and the smoothing window)"),
            ]
        ),
        Grid(header, table),
        Words(
            f"Medians of {counted(study['splits'], 'split')}, 80% to 20%, with the deviation of F. "
            "Each model is trained on downsampled drives. It is tested on drives downsampled "
            "likewise, as in the paper, and on every held-out drive. 'five' sees only raw 5, 187, "
            "188, 197 and 198. 'weighted' counts each kept drive for all that it stands for, as "
            "the rules do; without that, failures with no sign can outvote every good drive.",
            "aside",
        ),
        Grid(
            ["Days ahead", *(str(row["days"]) for row in ahead)],
            [["Recall of rgf", *(percent(row["recall_percent"]) for row in ahead)]],
        ),
        Words("Rules, with their confidence in training and on the held-out fleet", "heading"),
        Facts(rules) if rules else Words("No leaf is mostly failing."),
        *(_transfer(study["transfer"]) if study["transfer"] else []),
        Plot("Precision under both protocols", "The same models and the same failures.", protocols),
        Plot("Recall ahead of time", "By the regularized greedy forest.", early),
    ]


def _transfer(transfer: dict[str, Any]) -> list[Block]:
    rows = [
        [
            way,
            *(rate(transfer[way], key) for key in ("recall", "precision", "far")),
            f"{transfer[way]['f_percent']:.0f}",
        ]
        for way in ("without", "with")
    ]
    return [
        Words(f"From {transfer['from']} to {transfer['to']}", "heading"),
        Grid(["Transfer", "Recall", "Precision", "FAR", "F"], rows),
        Words(
            "The run with the median F, with exact 95% intervals, on "
            f"{counted(transfer['failed_drives'], 'failure')}.",
            "aside",
        ),
    ]
