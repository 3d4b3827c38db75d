"""The report of `study soft-errors`."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ranksum.durations import HOUR
from ranksum.errors import counted
from ranksum.report.blocks import Block, Facts, Paragraph, Plot, Table
from ranksum.report.fleet import SIMULATED_ROW
from ranksum.report.numbers import percent, rate
from ranksum.report.plots import FAILED, GOOD, plain_ticks
from ranksum.studies.soft_errors import Cutoff, SoftErrorsStudy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADER = ("Step\ncutoff", "Heads with\nsoft errors", "Then a\nhard error", "Recall", "Precision")


def blocks(study: SoftErrorsStudy) -> list[Block]:
    operations = " and ".join(study["operations"])
    if not study["cutoffs"]:
        nothing = f"No soft {operations} error comes before a head's first hard one."
        return [_facts(study), Paragraph(nothing)]
    key = (
        f"Soft {operations} errors recovered at the cutoff or later. Recall is of the heads with a "
        "hard error, and precision of those with a soft one. In brackets: exact 95% intervals."
    )
    shown: list[Block] = [_facts(study), _cutoff_table(study["cutoffs"]), Paragraph(key, "aside")]
    if study["warning_seconds"]:
        shown += _warning_times(study)
        shown += _plots(study)
    return shown


def _facts(study: SoftErrorsStudy) -> Facts:
    rows = [
        ("Log", f"{counted(study['events'], 'error')} on {counted(study['drives'], 'drive')}"),
        ("", f"{counted(study['repeated_events'], 'repeat')} from overlapping dumps merged"),
        ("", f"{counted(study['heads_with_hard_errors'], 'head')} had a hard error"),
    ]
    if study["simulated"]:
        rows.append(SIMULATED_ROW)
    return Facts(rows)


def _cutoff_table(cutoffs: list[Cutoff]) -> Table:
    rows = [
        [
            str(cutoff["step"]),
            f"{cutoff['heads_with_soft_errors']:,}",
            f"{cutoff['hard_errors_preceded']:,}",
            rate(cutoff, "recall"),
            rate(cutoff, "precision"),
        ]
        for cutoff in cutoffs
    ]
    return Table(_HEADER, rows, text_columns=0)


def _warning_times(study: SoftErrorsStudy) -> list[Block]:
    header = ["Warning of at most"]
    row = [counted(len(study["warning_seconds"]), "hard error")]
    for unit, share in study["warned_within_percent"].items():
        header.append(f"1 {unit}")
        row.append(percent(share))
    return [
        Table(header, [row]),
        Paragraph("From a head's last soft read or verify error to its first hard error.", "aside"),
    ]


def _plots(study: SoftErrorsStudy) -> list[Plot]:
    return [
        Plot(
            "Recall and precision",
            "A later cutoff trades one for the other.",
            partial(_draw_cutoffs, study["cutoffs"]),
        ),
        Plot(
            "Warning time",
            "Cumulative. Anything under a second is drawn at one.",
            partial(_draw_warning_times, study["warning_seconds"]),
        ),
    ]


def _draw_cutoffs(cutoffs: list[Cutoff], axes: "Axes") -> None:
    steps = [cutoff["step"] for cutoff in cutoffs]
    recall = np.array([cutoff["recall_percent"] for cutoff in cutoffs], float)
    precision = np.array([cutoff["precision_percent"] for cutoff in cutoffs], float)
    axes.plot(steps, recall, ".-", c=GOOD, label="recall")
    axes.plot(steps, precision, ".-", c=FAILED, label="precision")
    axes.set(xlabel="Recovery step cutoff", ylabel="Percent", ylim=(0, None))
    axes.legend()


def _draw_warning_times(seconds: list[int], axes: "Axes") -> None:
    percents = 100 * np.arange(1, len(seconds) + 1) / len(seconds)
    axes.step(np.maximum(seconds, 1) / HOUR, percents, where="post", c=GOOD)
    axes.set(xscale="log", xlabel="Hours", ylabel="Percent of warned hard errors", ylim=(0, 102))
    plain_ticks(axes.xaxis)
