"""The result of `simulate`: the records that --json prints, key for key, and their report."""

import shlex
from collections.abc import Sequence
from typing import Literal, TypedDict

from ranksum.durations import DAY, format_duration
from ranksum.errors import counted
from ranksum.profiles.record import Figures
from ranksum.report.blocks import Block, CommandLine, Facts, Paragraph, Table
from ranksum.report.numbers import percent, rate

# A returned drive leaves early, but did not fail.
Fate = Literal["good", "returned", "failed"]


class Detection(Figures):
    """One method's cross-validated figures at one target."""

    name: str
    target_far_percent: float


class GrowthSummary(TypedDict):
    """A summary of how a fleet's counters grow.

    A list of quantiles is empty when there are no values.
    """

    drives: int
    good_grown_percent: float | None
    failed_grown_percent: float | None
    good_bursts: list[float]  # their sizes at 50, 90 and 99%
    failed_bursts: list[float]
    lead_days: list[float]  # at 25, 50 and 75%
    detection: list[Detection]


class FarOnRealFleet(TypedDict):
    """The false-alarm rate, on the real drives, of a profile calibrated on the simulated ones."""

    target_far_percent: float
    far_percent: float | None
    far_interval: list[float] | None


class Fidelity(TypedDict):
    """The figures that compare a simulated fleet with the real one that it was fitted to."""

    real: GrowthSummary
    simulated: GrowthSummary
    transfer: list[FarOnRealFleet]


class ModeCount(TypedDict):
    name: str
    fate: Fate
    drives: int


class OutputSummary(TypedDict, total=False):
    """A summary of what the output file holds. It is empty when no file was written."""

    drives: int
    days: float
    # For a fleet.
    failed_drives: int
    readings: int
    modes: list[ModeCount]
    # For a log of errors.
    errors: int
    logged_rows: int


class SimulationRecord(OutputSummary):
    simulated: Literal[True]
    output: str | None
    saved_preset: str | None
    fidelity: Fidelity | None


def simulation_blocks(record: SimulationRecord, description: str) -> list[Block]:
    """Lay out the result. The preset's `description` is left out for a log of errors."""
    is_error_log = "logged_rows" in record
    blocks: list[Block] = [_facts(record, "" if is_error_log else description)]
    if "modes" in record:
        modes = [(mode["name"], mode["fate"], f"{mode['drives']:,}") for mode in record["modes"]]
        blocks.append(Table(["Mode", "Fate", "Drives"], modes, text_columns=2))
    if record["fidelity"] is not None:
        blocks += [_fidelity_table(record["fidelity"]), _fidelity_note(record["fidelity"])]
    if record["output"]:
        command = ["study", "soft-errors"] if is_error_log else ["calibrate"]
        next_step = shlex.join(["ranksum", *command, record["output"]])
        blocks.append(CommandLine(next_step, "Next"))
    return blocks


def _facts(record: SimulationRecord, description: str) -> Facts:
    rows = []
    if description:
        rows.append(("Preset", description))
    if record["saved_preset"]:
        rows.append(("Saved", record["saved_preset"]))
    if record["output"]:
        drives = counted(record["drives"], "SIMULATED drive")
        period = format_duration(round(record["days"] * DAY))
        rows.append(("Wrote", f"{drives} over {period} to {record['output']}"))
    if "logged_rows" in record:
        logged = counted(record["logged_rows"], "row")
        errors = counted(record["errors"], "error")
        rows.append(("", f"{logged}, from {errors}"))
    if "readings" in record:
        readings = counted(record["readings"], "reading")
        failures = counted(record["failed_drives"], "failure")
        rows.append(("", f"{readings}, {failures}"))
    return Facts(rows)


def _fidelity_table(fidelity: Fidelity) -> Table:
    real = _growth_cells(fidelity["real"])
    simulated = _growth_cells(fidelity["simulated"])
    rows = [[label, real[label], simulated[label]] for label in real]
    for transfer in fidelity["transfer"]:
        label = f"FAR of a simulated {transfer['target_far_percent']:g}% profile"
        rows.append([label, rate(transfer, "far"), ""])
    return Table(["", "Real", "Simulated"], rows)


def _growth_cells(growth: GrowthSummary) -> dict[str, str]:
    """Return one fleet's column of the table, keyed by row label."""
    cells = {
        "Drives": f"{growth['drives']:,}",
        "Good drives with any growth": percent(growth["good_grown_percent"]),
        "Failed drives with any growth": percent(growth["failed_grown_percent"]),
        "Bursts of good drives: 50, 90, 99%": _quantiles(growth["good_bursts"]),
        "Bursts of failed drives: 50, 90, 99%": _quantiles(growth["failed_bursts"]),
        "Days of lead: 25, 50, 75%": _quantiles(growth["lead_days"]),
    }
    for detection in growth["detection"]:
        label = f"Detection by {detection['name']} at {detection['target_far_percent']:g}%"
        cells[label] = rate(detection, "detection")
    return cells


def _quantiles(values: Sequence[float]) -> str:
    return ", ".join(f"{value:,.10g}" for value in values) or "-"


def _fidelity_note(fidelity: Fidelity) -> Paragraph:
    if fidelity["real"]["detection"]:
        note = "Detection is cross-validated."
    else:
        note = "There are too few drives to measure detection."
    note += (
        " Lead runs from a failed drive's first growth. The preset was fitted to these real "
        "drives, so it will follow others less closely."
    )
    return Paragraph(note, "aside")
