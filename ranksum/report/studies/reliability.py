"""The report of `study reliability`."""

from functools import partial
from typing import TYPE_CHECKING

from ranksum.report.blocks import Block, Facts, Paragraph, Plot, Table
from ranksum.report.numbers import percent
from ranksum.report.plots import COLOURS, plain_ticks
from ranksum.studies.reliability import PARITY, YEAR_HOURS, ArrayLosses, ReliabilityStudy, Source

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SOURCES: dict[Source, str] = {
    "given": "as given",
    "evaluation": "measured on the evaluation's drives",
    "Li et al.": "from Li et al.'s drives",
}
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
        Table(["", "Without\nprediction", "With\nprediction"], rows),
        _replacements(study),
        Paragraph(_CAUTION, "aside"),
        Plot("Data loss against array size", "By Li et al.'s Markov model.", draw, wide=True),
    ]


def _assumptions(study: ReliabilityStudy) -> Facts:
    detector = (
        f"warns of {percent(study['detection_percent'])} of failures, "
        f"{study['lead_hours']:,.4g} hours ahead"
    )
    if study["simulated"]:
        detector += ", measured on SIMULATED drives"
    rows = [("Detector", detector)]
    if study["far_source"] is not None:
        far = percent(study["far_per_year_percent"])
        rows.append(("FAR", f"{far} a year, {_SOURCES[study['far_source']]}"))
    failing = percent(100 * YEAR_HOURS / study["mttf_hours"])
    mttf = f"{study['mttf_hours']:,.0f} hours, or {failing} a year"
    rows.append(("MTTF", f"{mttf}, {_SOURCES[study['mttf_source']]}"))
    rows.append(("Drives", f"MTTR {study['mttr_hours']:g} hours, {study['capacity_tb']:g} TB"))
    return Facts(rows)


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


def _replacements(study: ReliabilityStudy) -> Paragraph:
    averted = study["failures_averted_per_1000_drive_years"]
    good = study["good_drives_replaced_per_1000_drive_years"]
    sentence = f"Of 1,000 drives, {averted:.3g} a year are replaced before they fail"
    if good is None:
        sentence += "; give --far-per-year to see how many good ones go with them."
    else:
        sentence += f", and {good:.3g} good ones with them."
        if study["far_source"] != study["mttf_source"]:
            sentence += (
                " The first rests on the MTTF and the second on the FAR, which have different "
                "sources. Compare them only if both hold for your drives."
            )
    return Paragraph(sentence, "conclusion")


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
