from typing import TYPE_CHECKING, NamedTuple, get_args

import click

from firmware_sim.choices import DEFAULT_PRESET, ErrorLog
from ranksum.cli import inputs, options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.reading import fleet_flags
from ranksum.errors import InputError
from ranksum.reading.options import ReadOptions

if TYPE_CHECKING:
    from firmware_sim.fleet.preset import Preset
    from ranksum.report.simulation_record import Fidelity


class _Source(NamedTuple):
    preset: "Preset"
    fidelity: "Fidelity | None"  # when it was fitted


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
    from ranksum.report.simulation import simulation_blocks
    from ranksum.report.simulation_record import SimulationRecord, Written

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
        source = _fitted(like, attributes, seed, reading)
    else:
        inputs.refuse_without_data(reading)
        source = _Source(presets.load_preset(preset_name or DEFAULT_PRESET), fidelity=None)
    written = Written()
    if output:
        simulation = Simulation(source.preset, drives, days, seed)
        if errors:
            written = write_errors(simulation, errors, output)
        else:
            written = write_readings(simulation, output)
    if save_preset:
        presets.save_preset(source.preset, save_preset)

    record: SimulationRecord = {
        **written,
        "simulated": True,
        "output": output,
        "saved_preset": save_preset,
        "fidelity": source.fidelity,
    }
    outputs.print_result(record, simulation_blocks(record, source.preset.description), as_json)


def _fitted(
    data: tuple[str, ...], attributes: tuple[str, ...], seed: int, reading: ReadOptions
) -> _Source:
    from firmware_sim.fleet.fidelity import measure_fidelity
    from firmware_sim.fleet.fitting import fit_preset
    from ranksum.calibration.selection import select_attributes
    from ranksum.reading.read_fleet import read_paths

    real = read_paths(data, reading)
    watched = select_attributes(real, attributes)
    preset = fit_preset(real, watched)
    return _Source(preset, measure_fidelity(real, preset, watched, seed))
