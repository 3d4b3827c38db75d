from dataclasses import replace
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

import ranksum
from ranksum.cli import options, outputs
from ranksum.reading.options import ReadOptions
from ranksum.studies import defaults

if TYPE_CHECKING:
    from ranksum.fleet.fleet import Fleet


@click.group()
def study() -> None:
    """Answer a reliability engineer's questions."""


@study.command("soft-errors")
@click.argument("logs", metavar="LOG...", nargs=-1, required=True)
@click.option(
    "--with-verify", is_flag=True, help="Count soft verify errors as well as read errors."
)
@options.report
@options.as_json
@options.reading_table
def soft_errors(
    logs: tuple[str, ...],
    with_verify: bool,
    report: str | None,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Do soft errors foretell a head's hard error?

    A LOG has a row for each error: a drive, head, time, kind (soft or hard) and recovery step.
    """
    from ranksum.report.studies.soft_errors import blocks
    from ranksum.studies.soft_errors import study_logs

    outputs.check_outputs(logs, report)
    result = study_logs(logs, reading, with_verify)
    outputs.publish("Soft errors before hard errors", result, blocks(result), report, as_json)


def _fleet(data: tuple[str, ...], reading: ReadOptions, report: str | None) -> "Fleet":
    from ranksum.reading.read_fleet import read_paths

    outputs.check_outputs(data, report)
    return read_paths(data, reading)


@study.command()
@click.argument("data", nargs=-1, required=True)
@options.seed
@options.report
@options.as_json
@options.reading
def attributes(
    data: tuple[str, ...], seed: int, report: str | None, as_json: bool, reading: ReadOptions
) -> None:
    """Which attributes should I monitor?"""
    from ranksum.report.studies.attributes import blocks

    fleet = _fleet(data, reading, report)
    result = ranksum.study_attributes(fleet, seed=seed)
    outputs.publish("Which attributes to monitor", result, blocks(result), report, as_json)


@study.command()
@click.argument("data", nargs=-1, required=True)
@options.attributes
@options.horizon
@click.option(
    "--top",
    type=click.IntRange(min=1),
    default=defaults.DEFAULT_TOP,
    show_default=True,
    help="Drives to list.",
)
@options.seed
@options.report
@options.as_json
@options.reading
def health(
    data: tuple[str, ...],
    attributes: tuple[str, ...],
    horizon: float,
    top: int,
    seed: int,
    report: str | None,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Which drive should I migrate first?"""
    from ranksum.calibration.screening import columns_for
    from ranksum.report.studies.health import blocks

    reading = replace(reading, wanted=columns_for("weighted", attributes))
    fleet = _fleet(data, reading, report)
    result = ranksum.study_health(fleet, attributes=attributes, horizon=horizon, top=top, seed=seed)
    outputs.publish("Which drive to migrate first", result, blocks(result), report, as_json)


@study.command()
@click.argument("data", nargs=-1, required=True)
@click.option(
    "--splits",
    type=click.IntRange(1, 1000),
    default=defaults.DEFAULT_SPLITS,
    show_default=True,
    help="Of 80% to 20%.",
)
@click.option("--transfer-to", metavar="MODEL", help="Measure transfer from --model to this one.")
@options.seed
@options.report
@options.as_json
@options.reading
def replacement(
    data: tuple[str, ...],
    splits: int,
    transfer_to: str | None,
    seed: int,
    report: str | None,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """How well does Botezatu et al.'s pipeline predict replacements?"""
    from ranksum.report.studies.replacement import blocks

    model = reading.model
    if transfer_to:
        reading = replace(reading, model=None)  # both models are read
    fleet = _fleet(data, reading, report)
    result = ranksum.study_replacement(
        fleet, splits=splits, model=model, transfer_to=transfer_to, seed=seed
    )
    outputs.publish("Predicting replacements", result, blocks(result), report, as_json)


@study.command(context_settings={"show_default": True})
@click.option("--detection", type=options.percent, help="The share of failures that are warned of.")
@click.option("--lead-hours", type=float, help="The mean time from a warning to its failure.")
@click.option("--far-per-year", type=options.percent, help="Good drives warned, per drive-year.")
@click.option(
    "--evaluation",
    metavar="FILE",
    help="Take those three and the MTTF from a profile, or from evaluate --json.",
)
@click.option(
    "--mttf-hours",
    type=float,
    default=defaults.DEFAULT_MTTF_HOURS,
    help="A drive's mean time to failure. With --evaluation, that of its drives by default.",
)
@click.option(
    "--mttr-hours",
    type=float,
    default=defaults.DEFAULT_MTTR_HOURS,
    help="The mean time to replace one.",
)
@click.option(
    "--array-drives",
    type=int,
    default=defaults.DEFAULT_ARRAY_DRIVES,
    help="Drives in a RAID array.",
)
@click.option(
    "--capacity-tb", type=float, default=defaults.DEFAULT_CAPACITY_TB, help="Of one drive."
)
@options.report
@options.as_json
def reliability(
    detection: float | None,
    lead_hours: float | None,
    far_per_year: float | None,
    evaluation: str | None,
    mttf_hours: float,
    mttr_hours: float,
    array_drives: int,
    capacity_tb: float,
    report: str | None,
    as_json: bool,
) -> None:
    """How much data loss does a detector prevent?"""
    from ranksum.report.studies.reliability import blocks
    from ranksum.studies.reliability import UNCHOSEN_MTTF_HOURS

    if click.get_current_context().get_parameter_source("mttf_hours") is ParameterSource.DEFAULT:
        mttf_hours = UNCHOSEN_MTTF_HOURS
    inputs = [evaluation] if evaluation else []
    outputs.check_outputs(inputs, report)
    result = ranksum.study_reliability(
        detection=detection,
        lead_hours=lead_hours,
        far_per_year=far_per_year,
        evaluation=evaluation,
        mttf_hours=mttf_hours,
        mttr_hours=mttr_hours,
        array_drives=array_drives,
        capacity_tb=capacity_tb,
    )
    outputs.publish("What a detector buys", result, blocks(result), report, as_json)
