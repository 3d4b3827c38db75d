"""The report of `study replacement`."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ranksum.errors import counted
from ranksum.report.blocks import Block, Facts, Paragraph, Plot, Table
from ranksum.report.fleet import data_rows
from ranksum.report.numbers import percent, rate
from ranksum.report.plots import FAILED, GOOD
from ranksum.smart.attributes import short_name
from ranksum.studies.holdout import HeldOutRule
from ranksum.studies.replacement import (
    ClassifierScores,
    MedianScores,
    RecallAhead,
    ReplacementStudy,
)
from ranksum.studies.transfer import Transfer, TransferScores

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADER = (
    "Classifier",
    "\nRecall",
    "Downsampled\nprecision",
    "\nF",
    "Whole fleet\nprecision",
    "\nF",
    "\nFAR",
)


def blocks(study: ReplacementStudy) -> list[Block]:
    return [
        _facts(study),
        *_classifier_blocks(study["classifiers"], study["splits"]),
        _recall_table(study["recall_ahead"]),
        Paragraph("Rules, with their confidence in training and on the held-out fleet", "heading"),
        _rules(study["rules"]),
        *_transfer_blocks(study["transfer"]),
        Plot(
            "Precision under both protocols",
            "The same models and the same failures.",
            partial(_draw_precision, study["classifiers"]),
        ),
        Plot(
            "Recall ahead of time",
            "By the regularized greedy forest.",
            partial(_draw_recall, study["recall_ahead"]),
        ),
    ]


def _facts(study: ReplacementStudy) -> Facts:
    selected = []
    for attribute in study["selected"]:
        name = short_name(attribute["name"])
        days = round(attribute["window_days"], 1)
        selected.append(f"{name} ({attribute['changepoint_percent']:.0f}%, {days:g} d)")
    return Facts(
        [
            *data_rows(study["data"]),
            ("Selected", ", ".join(selected)),
            ("", "(failed drives with a changepoint, and the smoothing window)"),
        ]
    )


def _classifier_blocks(classifiers: list[ClassifierScores], splits: int) -> list[Block]:
    rows = [
        [
            classifier["name"].replace(" attributes", ""),
            percent(classifier["fleet"]["recall_percent"]),
            percent(classifier["downsampled"]["precision_percent"]),
            _f_score(classifier["downsampled"], splits),
            percent(classifier["fleet"]["precision_percent"]),
            _f_score(classifier["fleet"], splits),
            percent(classifier["fleet"]["far_percent"]),
        ]
        for classifier in classifiers
    ]
    key = (
        f"Medians of {counted(splits, 'split')}, 80% to 20%, with the deviation of F. "
        "A failed drive is scored on its last day, and a good one on the date of a failure. "
        "Each model is trained on downsampled drives. It is tested on drives downsampled "
        "likewise, as in the paper, and on every held-out drive. 'five' sees only raw 5, 187, "
        "188, 197 and 198. 'weighted' counts each kept drive for all that it stands for, as "
        "the rules do; without that, failures with no sign can outvote every good drive."
    )
    return [Table(_HEADER, rows), Paragraph(key, "aside")]


def _f_score(scores: MedianScores, splits: int) -> str:
    if splits == 1:
        return f"{scores['f_percent']:.0f}"
    return f"{scores['f_percent']:.0f} ±{scores['f_deviation']:.0f}"


def _recall_table(ahead: list[RecallAhead]) -> Table:
    days = [str(row["days"]) for row in ahead]
    recalls = [percent(row["recall_percent"]) for row in ahead]
    return Table(["Days ahead", *days], [["Recall of rgf", *recalls]])


def _rules(rules: list[HeldOutRule]) -> Block:
    if not rules:
        return Paragraph("No leaf is mostly failing.")
    rows = []
    for rule in rules:
        held_out = percent(rule["held_out_confidence_percent"])
        confidence = f"{rule['confidence_percent']:.0f}%, {held_out}"
        rows.append((confidence, f"replace when {rule['rule']}"))
    return Facts(rows)


def _transfer_blocks(transfer: Transfer | None) -> list[Block]:
    if transfer is None:
        return []
    rows = [_transfer_row("without", transfer["without"]), _transfer_row("with", transfer["with"])]
    failures = counted(transfer["failed_drives"], "failure")
    return [
        Paragraph(f"From {transfer['from']} to {transfer['to']}", "heading"),
        Table(["Transfer", "Recall", "Precision", "FAR", "F"], rows),
        Paragraph(f"The run with the median F, with exact 95% intervals, on {failures}.", "aside"),
    ]


def _transfer_row(label: str, scores: TransferScores) -> list[str]:
    return [
        label,
        rate(scores, "recall"),
        rate(scores, "precision"),
        rate(scores, "far"),
        f"{scores['f_percent']:.0f}",
    ]


def _draw_precision(classifiers: list[ClassifierScores], axes: "Axes") -> None:
    places = np.arange(len(classifiers))
    downsampled = [row["downsampled"]["precision_percent"] for row in classifiers]
    whole_fleet = [row["fleet"]["precision_percent"] for row in classifiers]
    axes.barh(places - 0.2, downsampled, 0.4, color=GOOD, label="downsampled")
    axes.barh(places + 0.2, whole_fleet, 0.4, color=FAILED, label="whole fleet")
    axes.set_yticks(places, [row["name"] for row in classifiers])
    axes.set(xlabel="Precision (%)", xlim=(0, 100))
    axes.invert_yaxis()
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)


def _draw_recall(ahead: list[RecallAhead], axes: "Axes") -> None:
    days = [str(row["days"]) for row in ahead]
    recalls = [row["recall_percent"] or 0 for row in ahead]
    axes.bar(days, recalls, color=GOOD)
    axes.set(xlabel="Days before the replacement", ylabel="Recall (%)", ylim=(0, 100))
