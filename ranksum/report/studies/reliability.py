"""The study of reliability, laid out."""

from typing import TYPE_CHECKING, Any

from ranksum.report.axes import COLOURS, plain_ticks
from ranksum.report.document import Block, Facts, Grid, Plot, Words
from ranksum.report.terminal import percent
from ranksum.studies.reliability import PARITY, YEAR_HOURS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def blocks(study: dict[str, Any]) -> list[Block]:
    source = ", measured on SIMULATED drives" * study["simulated"]
    facts = [
        (
            "Detector",
            f"warns of {percent(study['detection_percent'])} of failures, "
            f"{study['lead_hours']:,.4g} hours ahead{source}",
        ),
        (
            "Drives",
            f"MTTF {study['mttf_hours']:,.0f} hours, MTTR {study['mttr_hours']:g} hours, "
            f"{study['capacity_tb']:g} TB",
        ),
    ]
    rows = [
        [
            "One drive: MTTDL, years",
            *(_years(study[key]) for key in ("mttf_hours", "single_drive_mttdl_hours")),
        ],
        [
            "  chance of loss in a year",
            *(f"{study[f'single_drive_loss_percent{s}']:.3f}%" for s in ("_without", "")),
        ],
    ]
    for array in study["arrays"]:
        rows += [
            [
                f"{array['name']} of {array['drives']:,}: MTTDL, years",
                *(_years(array[f"mttdl_hours{s}"]) for s in ("_without", "")),
            ],
            [
                "  losses per usable petabyte-year",
                *(f"{array[f'losses_per_petabyte_year{s}']:.3g}" for s in ("_without", "")),
            ],
        ]
        if (replaced := array["good_drives_replaced_per_petabyte_year"]) is not None:
            rows.append(["  good drives replaced, likewise", "0", f"{replaced:.3g}"])
    replaced = study["good_drives_replaced_per_1000_drive_years"]
    cost = (
        "; give --far-per-year to see how many good ones go with them"
        if replaced is None
        else f", and {replaced:.3g} good ones with them"
    )
    averted = (
        f"Of 1,000 drives, {study['failures_averted_per_1000_drive_years']:.3g} a year are "
        f"replaced before they fail{cost}."
    )

    def draw(axes: "Axes") -> None:
        for name, colour in zip(PARITY, COLOURS, strict=False):
            points = [row for row in study["curve"] if row["name"] == name]
            for suffix, dashes, label in (
                ("_without", "--", name),
                ("", "-", f"{name}, with prediction"),
            ):
                losses = [row[f"losses_per_petabyte_year{suffix}"] for row in points]
                axes.plot([row["drives"] for row in points], losses, dashes, c=colour, label=label)
        axes.set(
            xscale="log",
            yscale="log",
            xlabel="Drives in the array",
            ylabel="Losses per usable petabyte-year",
        )
        plain_ticks(axes.xaxis)
        plain_ticks(axes.yaxis)
        axes.legend()

    caution = (
        "The model has independent failures and no unreadable sectors, so real arrays lose far "
        "more. Trust the ratios."
    )
    return [
        Facts(facts),
        Grid(["", "Without\nprediction", "With\nprediction"], rows),
        Words(averted, "verdict"),
        Words(caution, "aside"),
        Plot("Data loss against array size", "By Li et al.'s Markov model.", draw, wide=True),
    ]


def _years(hours: float) -> str:
    years = hours / YEAR_HOURS
    return f"{years:,.0f}" if 100 <= years < 1e9 else f"{years:.3g}"
