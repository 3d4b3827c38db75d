from typing import TYPE_CHECKING, NamedTuple, get_args

import click

from firmware_sim.choices import BUILT_IN_PRESETS, DEFAULT_PRESET, ErrorLog
from ranksum.cli import inputs, options, outputs
from ranksum.errors import InputError
from ranksum.reading.options import ReadOptions

if TYPE_CHECKING:
    from firmware_sim.fleet.population import Preset
    from ranksum.report.simulation_record import Fidelity


class _Source(NamedTuple):
    preset: "Preset"
    fidelity: "Fidelity | None"  # when it was fitted


@click.command()
@click.option("-o", "--output", metavar="FILE", help="The .parquet, .csv or .csv.gz to write.")
@click.option(
    "--preset",
    "preset_name",
    metavar="P",
    help=f"{', '.join(BUILT_IN_PRESETS)}, or a file.  [default: {DEFAULT_PRESET}]",
)
@click.option("--like", multiple=True, metavar="DATA", help="Fit a preset to this fleet.")
@options.attributes
@click.option("--drives", type=click.IntRange(1, 10**8), help="[default: the preset's]")
@click.option("--days", type=click.IntRange(1, 36500), help="[default: the preset's]")
@click.option("--save-preset", metavar="FILE", help="Write the preset, to edit or to use again.")
@click.option(
    "--errors",
    type=click.Choice(get_args(ErrorLog)),
    help="Write each head's errors instead, as the drive logs them or as the host sees them.",
)
@options.seed
@options.as_json
@options.reading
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
    """Write a simulated fleet. With --like, also show how closely it follows yours."""
    from firmware_sim.fleet import preset as presets
    from firmware_sim.fleet.simulation import Simulation
    from firmware_sim.fleet.writing import write_errors, write_readings
    from ranksum.fleet.write import check_table_name
    from ranksum.report.document import show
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
    if as_json:
        outputs.print_json(record)
    else:
        show(simulation_blocks(record, source.preset.description))


def _fitted(
    data: tuple[str, ...], attributes: tuple[str, ...], seed: int, reading: ReadOptions
) -> _Source:
    from firmware_sim.fleet.fidelity import measure_fidelity
    from firmware_sim.fleet.fitting.fit_preset import fit_preset
    from ranksum.calibration.selection import select_attributes
    from ranksum.reading.read_fleet import read_paths

    real = read_paths(data, reading)
    watched = select_attributes(real, attributes)
    preset = fit_preset(real, watched)
    return _Source(preset, measure_fidelity(real, preset, watched, seed))
