"""What `simulate` wrote, and how closely it follows a real fleet."""

from typing import Any

from ranksum.durations import DAY, format_duration
from ranksum.errors import counted
from ranksum.report.document import Block, Facts, Grid, Words
from ranksum.report.terminal import percent, rate


def blocks(report: dict[str, Any], description: str) -> list[Block]:
    rows = [("Preset", description)] if description else []
    if report["saved_preset"]:
        rows.append(("Saved", report["saved_preset"]))
    if report["output"]:
        drives = counted(report["drives"], "SIMULATED drive")
        drives += f" over {format_duration(round(report['days'] * DAY))}"
        rows.append(("Wrote", f"{drives} to {report['output']}"))
    if "logged_rows" in report:
        rows.append(
            (
                "",
                f"{counted(report['logged_rows'], 'row')}, from "
                f"{counted(report['errors'], 'error')}",
            )
        )
    shown: list[Block] = [Facts(rows)]
    if "modes" in report:
        rows.append(
            (
                "",
                f"{counted(report['readings'], 'reading')}, "
                f"{counted(report['failed_drives'], 'failure')}",
            )
        )
        modes = [(mode["name"], mode["fate"], f"{mode['drives']:,}") for mode in report["modes"]]
        shown.append(Grid(["Mode", "Fate", "Drives"], modes, left=2))
    return shown + (_fidelity(report["fidelity"]) if report["fidelity"] else [])


def _fidelity(fidelity: dict[str, Any]) -> list[Block]:
    sides = [fidelity["real"], fidelity["simulated"]]

    def quantiles(key: str) -> list[str]:
        return [", ".join(f"{value:,.10g}" for value in side[key]) or "-" for side in sides]

    rows = [
        ["Drives", *(f"{side['drives']:,}" for side in sides)],
        ["Good drives with any growth", *(percent(side["good_grown_percent"]) for side in sides)],
        [
            "Failed drives with any growth",
            *(percent(side["failed_grown_percent"]) for side in sides),
        ],
        ["Bursts of good drives: 50, 90, 99%", *quantiles("good_bursts")],
        ["Bursts of failed drives: 50, 90, 99%", *quantiles("failed_bursts")],
        ["Days of lead: 25, 50, 75%", *quantiles("lead_days")],
    ]
    for real, simulated in zip(*(side["detection"] for side in sides), strict=True):
        label = f"Detection by {real['name']} at {real['target_far_percent']:g}%"
        rows.append([label, rate(real, "detection"), rate(simulated, "detection")])
    rows += [
        [f"FAR of a simulated {row['target_far_percent']:g}% profile", rate(row, "far"), ""]
        for row in fidelity["transfer"]
    ]
    note = (
        "Detection is cross-validated."
        if sides[0]["detection"]
        else "There are too few drives to measure detection."
    )
    note += (
        " Lead runs from a failed drive's first growth. The preset was fitted to these real "
        "drives, so it will follow others less closely."
    )
    return [Grid(["", "Real", "Simulated"], rows), Words(note, "aside")]
