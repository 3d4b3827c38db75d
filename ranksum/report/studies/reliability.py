"""The study of reliability, laid out."""

from functools import partial
from typing import TYPE_CHECKING

from ranksum.report.axes import COLOURS, plain_ticks
from ranksum.report.document import Block, Facts, Grid, Plot, Words
from ranksum.report.terminal import percent
from ranksum.studies.reliability import PARITY, YEAR_HOURS, ArrayLosses, ReliabilityStudy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CAUTION = (
    "The model has independent failures and no unreadable sectors, so real arrays lose far "
    "more. Trust the ratios."
)


def blocks(study: ReliabilityStudy) -> list[Block]:
    rows = _single_drive_rows(study)
    for array in study["arrays"]:
        rows += _array_rows(array)
    draw = partial(_draw_losses, study["curve"])
    return [
        _assumptions(study),
        Grid(["", "Without\nprediction", "With\nprediction"], rows),
        _replacements(study),
        Words(_CAUTION, "aside"),
        Plot("Data loss against array size", "By Li et al.'s Markov model.", draw, wide=True),
    ]


def _assumptions(study: ReliabilityStudy) -> Facts:
    detector = (
        f"warns of {percent(study['detection_percent'])} of failures, "
        f"{study['lead_hours']:,.4g} hours ahead"
    )
    if study["simulated"]:
        detector += ", measured on SIMULATED drives"
    drives = (
        f"MTTF {study['mttf_hours']:,.0f} hours, MTTR {study['mttr_hours']:g} hours, "
        f"{study['capacity_tb']:g} TB"
    )
    return Facts([("Detector", detector), ("Drives", drives)])


def _single_drive_rows(study: ReliabilityStudy) -> list[list[str]]:
    return [
        [
            "One drive: MTTDL, years",
            _years(study["mttf_hours"]),
            _years(study["single_drive_mttdl_hours"]),
        ],
        [
            "  chance of loss in a year",
            f"{study['single_drive_loss_percent_without']:.3f}%",
            f"{study['single_drive_loss_percent']:.3f}%",
        ],
    ]


def _array_rows(array: ArrayLosses) -> list[list[str]]:
    rows = [
        [
            f"{array['name']} of {array['drives']:,}: MTTDL, years",
            _years(array["mttdl_hours_without"]),
            _years(array["mttdl_hours"]),
        ],
        [
            "  losses per usable petabyte-year",
            f"{array['losses_per_petabyte_year_without']:.3g}",
            f"{array['losses_per_petabyte_year']:.3g}",
        ],
    ]
    replaced = array["good_drives_replaced_per_petabyte_year"]
    if replaced is not None:
        rows.append(["  good drives replaced, likewise", "0", f"{replaced:.3g}"])
    return rows


def _years(hours: float) -> str:
    years = hours / YEAR_HOURS
    return f"{years:,.0f}" if 100 <= years < 1e9 else f"{years:.3g}"


def _replacements(study: ReliabilityStudy) -> Words:
    averted = study["failures_averted_per_1000_drive_years"]
    good = study["good_drives_replaced_per_1000_drive_years"]
    sentence = f"Of 1,000 drives, {averted:.3g} a year are replaced before they fail"
    if good is None:
        sentence += "; give --far-per-year to see how many good ones go with them."
    else:
        sentence += f", and {good:.3g} good ones with them."
    return Words(sentence, "verdict")


def _draw_losses(curve: list[ArrayLosses], axes: "Axes") -> None:
    for level, colour in zip(PARITY, COLOURS, strict=False):
        arrays = [array for array in curve if array["name"] == level]
        drives = [array["drives"] for array in arrays]
        losses_without = [array["losses_per_petabyte_year_without"] for array in arrays]
        losses = [array["losses_per_petabyte_year"] for array in arrays]
        axes.plot(drives, losses_without, "--", c=colour, label=level)
        axes.plot(drives, losses, "-", c=colour, label=f"{level}, with prediction")
    axes.set(
        xscale="log",
        yscale="log",
        xlabel="Drives in the array",
        ylabel="Losses per usable petabyte-year",
    )
    plain_ticks(axes.xaxis)
    plain_ticks(axes.yaxis)
    axes.legend()
