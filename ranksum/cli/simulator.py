"""The `ranksum simulate` and `ranksum drive` commands, which run the simulator."""

from dataclasses import replace
from typing import TYPE_CHECKING, get_args

import click

from firmware_sim.choices import DEFAULT_PRESET, ErrorLog, Policy
from ranksum.cli import inputs, options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.inputs import DATA_HELP, fleet_flags, fleet_flags_without_until
from ranksum.errors import InputError, counted
from ranksum.notices import notify
from ranksum.reading.options import ReadOptions

if TYPE_CHECKING:
    from firmware_sim.fleet.preset import Preset
    from ranksum.report.simulation import Fidelity


@click.command(
    cls=Command,
    examples={
        "Write a small fleet": "ranksum simulate --drives 1000 --days 90 -o fleet.parquet",
        "Write a preset to edit, for --preset mine.toml": (
            "ranksum simulate --save-preset mine.toml"
        ),
    },
)
@flag("-o", "--output", metavar="FILE", help="The .parquet, .csv or .csv.gz to write.")
@flag(
    "--preset",
    "preset_name",
    metavar="PRESET",
    help="The kind of fleet: a file from --save-preset, or one of these.",
    otherwise=DEFAULT_PRESET,
    meanings={
        "datacenter": "Fitted to Backblaze's ST4000DM000 drives in 2018.",
        "hughes-a": "Drive model A of Hughes et al.: 1,936 drives, of which 9 fail.",
        "hughes-b": "Their model B: 1,808 drives, of which 27 fail.",
    },
)
@flag(
    "--like",
    multiple=True,
    metavar="DATA",
    help="Fit a preset to these readings, and show how closely it follows them. DATA is as for "
    "`ranksum inspect`. May be repeated.",
)
@options.attributes
@flag(
    "--drives",
    type=click.IntRange(1, 10**8),
    metavar="N",
    help="How many drives to simulate.",
    otherwise="the preset's",
)
@flag(
    "--days",
    type=click.IntRange(1, 36500),
    metavar="N",
    help="How many days to simulate.",
    otherwise="the preset's",
)
@flag("--save-preset", metavar="FILE", help="Write the preset as TOML, to edit or to use again.")
@flag(
    "--errors",
    type=click.Choice(get_args(ErrorLog)),
    metavar="LOG",
    help="Write each head's errors in place of readings, for `ranksum study soft-errors`.",
    meanings={
        "drive": "Dumps of the drive's own log, in which new errors overwrite old ones.",
        "host": "What the host sees: one error for each command.",
    },
)
@options.seed
@options.as_json
@fleet_flags
def simulate(
    output: str | None,
    preset_name: str | None,
    like: tuple[str, ...],
    attributes: tuple[str, ...],
    drives: int | None,
    days: int | None,
    save_preset: str | None,
    errors: ErrorLog | None,
    seed: int,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Write the SMART readings of a simulated fleet.

    Every command reads the file, and marks its results as simulated. A preset says how the drives
    behave and fail. --attribute and the flags for reading apply only to the DATA of --like.
    """
    from firmware_sim.fleet import preset as presets
    from firmware_sim.fleet.heads import write_errors
    from firmware_sim.fleet.simulation import Simulation, write_readings
    from ranksum.fleet.write import check_table_name
    from ranksum.report.simulation import OutputSummary, SimulationRecord, simulation_blocks

    if not (output or save_preset or like):
        raise InputError("name the file to write, as in -o fleet.parquet.")
    if not output and (drives or days or errors):
        raise InputError("--drives, --days and --errors shape the file that -o writes. Name one.")
    if like and preset_name:
        raise InputError("--like fits a preset of its own, so leave out --preset.")
    if attributes and not like:
        raise InputError("--attribute is for --like. To change a preset's attributes, edit a copy.")
    outputs.check_outputs([preset_name] if preset_name else like, output, save_preset)
    if output:
        check_table_name(output)

    if like:
        preset, fidelity = _fit_preset(like, attributes, seed, reading)
    else:
        inputs.refuse_without_data(reading)
        preset = presets.load_preset(preset_name or DEFAULT_PRESET)
        fidelity = None
    written = OutputSummary()
    if output:
        simulation = Simulation(preset, drives, days, seed)
        if errors:
            written = write_errors(simulation, errors, output)
        else:
            written = write_readings(simulation, output)
    if save_preset:
        presets.save_preset(preset, save_preset)

    record: SimulationRecord = {
        **written,
        "simulated": True,
        "output": output,
        "saved_preset": save_preset,
        "fidelity": fidelity,
    }
    outputs.print_result(record, simulation_blocks(record, preset.description), as_json)


def _fit_preset(
    data: tuple[str, ...], attributes: tuple[str, ...], seed: int, reading: ReadOptions
) -> "tuple[Preset, Fidelity]":
    from firmware_sim.fleet.fidelity import measure_fidelity
    from firmware_sim.fleet.fitting import fit_preset
    from ranksum.calibration.selection import select_attributes
    from ranksum.reading.read_fleet import read_paths

    real = read_paths(data, reading)
    watched = select_attributes(real, attributes)
    preset = fit_preset(real, watched)
    return preset, measure_fidelity(real, preset, watched, seed)


@click.command(
    cls=Command,
    arguments={"DATA": DATA_HELP},
    examples={
        "See the drive as smartctl would": (
            "ranksum drive fleet.parquet --serial SIM00000007 | smartctl -i -H -A -"
        ),
        "Let a profile set its status": (
            "ranksum drive fleet.parquet --serial SIM00000007 --profile profile.json"
        ),
    },
)
@click.argument("data", nargs=-1, required=True)
@flag("--serial", required=True, metavar="SERIAL", help="The drive in DATA to replay.")
@flag(
    "--profile",
    "profile_path",
    metavar="PROFILE",
    help=f"The profile that the firmware runs. {options.PROFILE_HELP}",
)
@flag(
    "--policy",
    type=click.Choice(get_args(Policy)),
    metavar="POLICY",
    help="What sets the drive's SMART status.",
    otherwise="rank-sum with --profile, or else threshold",
    meanings={
        "threshold": "It is bad while a prefailure attribute is at the vendor's threshold.",
        "rank-sum": "It is bad once the profile has warned.",
    },
)
@flag(
    "--until",
    "end",
    metavar="DATE",
    help="Stop after the readings of this day or time.",
    otherwise="the last reading",
)
@flag(
    "--power-cuts",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Cut the power this many times while the firmware saves its state.",
)
@options.seed
@options.as_json
@fleet_flags_without_until
def drive(
    data: tuple[str, ...],
    serial: str,
    profile_path: str | None,
    policy: Policy | None,
    end: str | None,
    power_cuts: int,
    seed: int,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Replay one drive's readings through a virtual drive.

    The virtual drive runs the firmware's C. Its answers to the SMART commands are printed in the
    form that `smartctl -i -H -A -` reads. smartctl needs exactly those flags.
    """
    from firmware_sim.drive.replay import one_drive, readings_until, record_replay
    from ranksum.profiles.profile import load_profile
    from ranksum.reading.read_fleet import read_paths

    if policy == "rank-sum" and not profile_path:
        raise InputError(
            "--policy rank-sum needs --profile. `ranksum calibrate -o FILE` makes one."
        )
    profile = load_profile(profile_path) if profile_path else None
    if policy == "threshold" or profile is None:
        if profile is not None or power_cuts:
            notify("--profile and --power-cuts do nothing under the threshold policy.")
        profile = None
    history = one_drive(read_paths(data, replace(reading, keep_packed=True)), serial)
    if end is not None:
        history = readings_until(history, end)
    record = record_replay(history, profile, power_cuts, seed)
    if as_json:
        outputs.print_json(record)
        return
    first = record["first_exceeded"]
    status = f"first went bad at {first}" if first else "stayed good"
    readings = counted(record["readings"], "reading")
    notify(f"In {readings} under the {record['policy']} policy, the status {status}.")
    for reason in record["reasons"]:
        notify(f"{reason}.")
    click.echo(record["transcript"], nl=False)
