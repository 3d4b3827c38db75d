"""The `ranksum study` command and its five subcommands."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import ranksum
from ranksum import choices
from ranksum.cli import options, outputs
from ranksum.cli.help import Group, flag
from ranksum.cli.inputs import DATA_HELP, fleet_flags, table_flags
from ranksum.errors import InputError
from ranksum.reading.options import ReadOptions
from ranksum.report.blocks import Block

if TYPE_CHECKING:
    from ranksum.fleet.fleet import Fleet

_DATA_ARGUMENT = {"DATA": f"{DATA_HELP} It needs at least 10 failed drives and 10 good ones."}


@dataclass(frozen=True)
class _Output:
    """The flags that say where a study's result goes."""

    report: str | None
    as_json: bool

    def publish(self, title: str, result: Mapping[str, object], blocks: list[Block]) -> None:
        outputs.print_result(result, blocks, self.as_json)
        if self.report is not None:
            outputs.write_report(self.report, title, blocks)


_output_flags = options.bundled("output", _Output, options.report, options.as_json)


@click.group(
    cls=Group,
    examples={"List the ten drives to migrate first": "ranksum study health history/ --top 10"},
)
def study() -> None:
    """Answer a reliability engineer's questions.

    Each study follows published work. It prints tables, and can write a web page with plots.
    """


@study.command(
    "soft-errors",
    arguments={
        "LOG": "A table with a row for each error, and the columns serial_number, time, head, kind "
        "(soft or hard) and step (the recovery step that succeeded). `ranksum simulate --errors "
        "drive` writes one."
    },
    examples={"Study a log of errors": "ranksum study soft-errors log.csv"},
)
@click.argument("logs", metavar="LOG...", nargs=-1, required=True)
@flag("--with-verify", is_flag=True, help="Count soft verify errors as well as read errors.")
@_output_flags
@table_flags
def soft_errors(
    logs: tuple[str, ...], with_verify: bool, output: _Output, reading: ReadOptions
) -> None:
    """Do soft errors foretell a head's hard error?

    A drive recovers from a soft error, and not from a hard one. This counts how often the one comes
    before the other, and how long before, as Tsai et al. did.
    """
    from ranksum.report.studies.soft_errors import blocks
    from ranksum.studies.soft_errors import study_logs

    outputs.check_outputs(logs, output.report)
    result = study_logs(logs, reading, with_verify)
    output.publish("Soft errors before hard errors", result, blocks(result))


def _read_fleet(data: tuple[str, ...], reading: ReadOptions, report: str | None) -> "Fleet":
    from ranksum.reading.read_fleet import read_paths

    outputs.check_outputs(data, report)
    return read_paths(data, reading)


@study.command(
    arguments=_DATA_ARGUMENT,
    examples={"Find the attributes that tell of failure": "ranksum study attributes history/"},
)
@click.argument("data", nargs=-1, required=True)
@options.seed
@_output_flags
@fleet_flags
def attributes(data: tuple[str, ...], seed: int, output: _Output, reading: ReadOptions) -> None:
    """Which attributes should I monitor?

    This tests how each SMART attribute differs between failed and good drives, and ends with the
    --attribute flags to give to `calibrate`. It needs the package's extra `studies`.
    """
    from ranksum.report.studies.attributes import blocks

    fleet = _read_fleet(data, reading, output.report)
    result = ranksum.study_attributes(fleet, seed=seed)
    output.publish("Which attributes to monitor", result, blocks(result))


@study.command(
    arguments=_DATA_ARGUMENT,
    examples={"List the ten drives to migrate first": "ranksum study health history/ --top 10"},
)
@click.argument("data", nargs=-1, required=True)
@options.attributes
@options.horizon
@flag(
    "--top",
    type=click.IntRange(min=1),
    default=choices.DEFAULT_TOP,
    metavar="N",
    help="How many drives to list.",
)
@options.seed
@_output_flags
@fleet_flags
def health(
    data: tuple[str, ...],
    attributes: tuple[str, ...],
    horizon: float,
    top: int,
    seed: int,
    output: _Output,
    reading: ReadOptions,
) -> None:
    """Which drive should I migrate first?

    This lists the running drives, worst first, by the health degree of Li et al. That runs from +1
    for a sound drive to -1 at failure.
    """
    from ranksum.calibration.screening import learnable_columns
    from ranksum.report.studies.health import blocks

    reading = replace(reading, wanted=learnable_columns(attributes))
    fleet = _read_fleet(data, reading, output.report)
    result = ranksum.study_health(fleet, attributes=attributes, horizon=horizon, top=top, seed=seed)
    output.publish("Which drive to migrate first", result, blocks(result))


@study.command(
    arguments=_DATA_ARGUMENT,
    examples={"Take a quick look, with one split": "ranksum study replacement history/ --splits 1"},
)
@click.argument("data", nargs=-1, required=True)
@flag(
    "--splits",
    type=click.IntRange(1, 1000),
    default=choices.DEFAULT_SPLITS,
    metavar="N",
    help="How many times to train on a random 80% of the drives, and test on the rest.",
)
@flag(
    "--transfer-to",
    metavar="MODEL",
    help="Also train on the drives of --model, and test on the drives of this model.",
)
@options.seed
@_output_flags
@fleet_flags
def replacement(
    data: tuple[str, ...],
    splits: int,
    transfer_to: str | None,
    seed: int,
    output: _Output,
    reading: ReadOptions,
) -> None:
    """How well can classifiers predict replacements?

    This trains the classifiers of Botezatu et al. It tests them on a thinned set of good drives, as
    that paper did, and on all of them. It needs the package's extra `studies`.
    """
    from ranksum.report.studies.replacement import blocks

    model = None
    if transfer_to:
        if len(reading.model) > 1:
            raise InputError("--transfer-to learns from one model. Give --model once.")
        model = next(iter(reading.model), None)
        reading = replace(reading, model=())  # both models are read
    fleet = _read_fleet(data, reading, output.report)
    result = ranksum.study_replacement(
        fleet, splits=splits, model=model, transfer_to=transfer_to, seed=seed
    )
    output.publish("Predicting replacements", result, blocks(result))


@study.command(
    examples={
        "From a detector's figures": "ranksum study reliability --detection 60 --lead-hours 240",
        "From what a profile measured": "ranksum study reliability --evaluation profile.json",
    }
)
@flag(
    "--detection",
    type=options.percent,
    metavar="PERCENT",
    help="The share of failures that are warned of.",
    otherwise="from --evaluation",
)
@flag(
    "--lead-hours",
    type=float,
    metavar="HOURS",
    help="The mean time from a warning to its failure.",
    otherwise="from --evaluation",
)
@flag(
    "--far-per-year",
    type=options.percent,
    metavar="PERCENT",
    help="The share of good drives that are warned in a year.",
    otherwise="from --evaluation, or else left out",
)
@flag(
    "--evaluation",
    metavar="FILE",
    help="Take the detector's figures from a profile, or from the output of `evaluate --json`.",
)
@flag(
    "--mttf-hours",
    type=float,
    default=choices.DEFAULT_MTTF_HOURS,
    metavar="HOURS",
    help="A drive's mean time to failure.",
    otherwise=f"from --evaluation, or else {choices.DEFAULT_MTTF_HOURS}",
)
@flag(
    "--mttr-hours",
    type=float,
    default=choices.DEFAULT_MTTR_HOURS,
    metavar="HOURS",
    help="The mean time to replace or rebuild a drive.",
)
@flag(
    "--array-drives",
    type=int,
    default=choices.DEFAULT_ARRAY_DRIVES,
    metavar="N",
    help="How many drives one RAID array has.",
)
@flag(
    "--capacity-tb",
    type=float,
    default=choices.DEFAULT_CAPACITY_TB,
    metavar="TB",
    help="The capacity of one drive, in terabytes.",
)
@_output_flags
def reliability(
    evaluation: str | None, mttf_hours: float, output: _Output, **settings: Any
) -> None:
    """How much data loss does a detector prevent?

    This works out the mean time to data loss of one drive, RAID-5 and RAID-6, with and without
    warnings. Give --detection and --lead-hours, or --evaluation.
    """
    from ranksum.report.studies.reliability import blocks
    from ranksum.studies.reliability import UNCHOSEN_MTTF_HOURS

    if click.get_current_context().get_parameter_source("mttf_hours") is ParameterSource.DEFAULT:
        mttf_hours = UNCHOSEN_MTTF_HOURS
    inputs = [evaluation] if evaluation else []
    outputs.check_outputs(inputs, output.report)
    result = ranksum.study_reliability(evaluation=evaluation, mttf_hours=mttf_hours, **settings)
    output.publish("What a detector buys", result, blocks(result))
