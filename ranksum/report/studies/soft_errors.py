"""The study of soft errors, laid out."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ranksum.durations import HOUR
from ranksum.errors import counted
from ranksum.report.axes import FAILED, GOOD, plain_ticks
from ranksum.report.document import Block, Facts, Grid, Plot, Words
from ranksum.report.terminal import percent, rate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def blocks(study: dict[str, Any]) -> list[Block]:
    cutoffs, waits = study["cutoffs"], study["warning_seconds"]
    rows = [
        ("Log", f"{counted(study['events'], 'error')} on {counted(study['drives'], 'drive')}"),
        ("", f"{counted(study['repeated_events'], 'repeat')} from overlapping dumps merged"),
        ("", f"{counted(study['heads_with_hard_errors'], 'head')} had a hard error"),
    ]
    if study["simulated"]:
        rows.append(("", "SIMULATED: these figures say nothing about real drives"))
    kinds = " and ".join(study["operations"])
    if not cutoffs:
        return [Facts(rows), Words(f"No soft {kinds} error comes before a head's first hard one.")]
    header = [
        "Step\ncutoff",
        "Heads with\nsoft errors",
        "Then a\nhard error",
        "Recall",
        "Precision",
    ]
    table = [
        (
            row["step"],
            f"{row['heads_with_soft_errors']:,}",
            f"{row['hard_errors_preceded']:,}",
            rate(row, "recall"),
            rate(row, "precision"),
        )
        for row in cutoffs
    ]
    shown: list[Block] = [
        Facts(rows),
        Grid(header, table, left=0),
        Words(
            f"Soft {kinds} errors recovered at the cutoff or later. Recall is of the heads with a "
            "hard error, and precision of those with a soft one. In brackets: exact 95% intervals.",
            "aside",
        ),
    ]
    if not waits:
        return shown

    def trade(axes: "Axes") -> None:
        steps = [row["step"] for row in cutoffs]
        for name, colour in (("recall", GOOD), ("precision", FAILED)):
            axes.plot(
                steps, [row[f"{name}_percent"] for row in cutoffs], ".-", c=colour, label=name
            )
        axes.set(xlabel="Recovery step cutoff", ylabel="Percent", ylim=(0, None))
        axes.legend()

    def warning(axes: "Axes") -> None:
        share = 100 * np.arange(1, len(waits) + 1) / len(waits)
        axes.step(np.maximum(waits, 1) / HOUR, share, where="post", c=GOOD)
        axes.set(
            xscale="log", xlabel="Hours", ylabel="Percent of warned hard errors", ylim=(0, 102)
        )
        plain_ticks(axes.xaxis)

    within = study["warned_within_percent"]
    return [
        *shown,
        Grid(
            ["Warning of at most", *(f"1 {unit}" for unit in within)],
            [[counted(len(waits), "hard error"), *map(percent, within.values())]],
        ),
        Words("From a head's last soft read or verify error to its first hard error.", "aside"),
        Plot("Recall and precision", "A later cutoff trades one for the other.", trade),
        Plot("Warning time", "Cumulative. Anything under a second is drawn at one.", warning),
    ]
