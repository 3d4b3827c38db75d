import shlex
from typing import TYPE_CHECKING, Any

import click

from ranksum.cli import inputs, options, outputs
from ranksum.errors import InputError
from ranksum.reading.options import ReadOptions

if TYPE_CHECKING:
    from firmware_sim.fleet.simulation import Simulation


@click.command()
@click.option("-o", "--output", metavar="FILE", help="The .parquet, .csv or .csv.gz to write.")
@click.option(
    "--preset",
    "preset_name",
    metavar="P",
    help="datacenter, hughes-a, hughes-b, or a file.  [default: datacenter]",
)
@click.option("--like", multiple=True, metavar="DATA", help="Fit a preset to this fleet.")
@options.attributes
@click.option("--drives", type=click.IntRange(1, 10**8), help="[default: the preset's]")
@click.option("--days", type=click.IntRange(1, 36500), help="[default: the preset's]")
@click.option("--save-preset", metavar="FILE", help="Write the preset, to edit or to use again.")
@click.option(
    "--errors",
    type=click.Choice(["drive", "host"]),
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
    errors: str | None,
    seed: int,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Write a simulated fleet. With --like, also show how closely it follows yours."""
    from firmware_sim.fleet import preset as presets
    from firmware_sim.fleet.simulation import Simulation
    from ranksum.fleet.write import check_table_name
    from ranksum.report import document, simulation

    if not (output or save_preset or like):
        raise InputError("name the file to write, as in -o fleet.parquet.")
    if not output and (drives or days or errors):
        raise InputError("--drives, --days and --errors shape the file that -o writes. Name one.")
    if like and preset_name:
        raise InputError("--like fits a preset of its own, so leave out --preset.")
    if attributes and not like:
        raise InputError("--attribute is for --like. To change a preset's attributes, edit a copy.")
    outputs.check_outputs([*like, *filter(None, [preset_name])], output, save_preset)
    if output:
        check_table_name(output)
    fidelity = None
    if like:
        from firmware_sim.fleet.fidelity import measure_fidelity
        from firmware_sim.fleet.fitting import fit_preset
        from ranksum.calibration.selection import select_attributes
        from ranksum.reading.read_fleet import read_paths

        real = read_paths(like, reading)
        watched = select_attributes(real, attributes)
        preset = fit_preset(real, watched)
        fidelity = measure_fidelity(real, preset, watched, seed)
    else:
        inputs.refuse_without_data(reading)
        preset = presets.load_preset(preset_name or "datacenter")
    written = {}
    if output:
        written = _write(Simulation(preset, drives, days, seed), errors, output)
    if save_preset:
        presets.save_preset(preset, save_preset)
    report = written | {
        "simulated": True,
        "output": output,
        "saved_preset": save_preset,
        "fidelity": fidelity,
    }
    if as_json:
        outputs.print_json(report)
        return
    blocks = simulation.blocks(report, "" if errors else preset.description)
    if output:
        step = ["study", "soft-errors"] if errors else ["calibrate"]
        blocks.append(document.Listing([f"Next        {shlex.join(['ranksum', *step, output])}"]))
    document.show(blocks)


def _write(simulation: "Simulation", errors: str | None, output: str) -> dict[str, Any]:
    from collections.abc import Iterator

    import numpy as np
    import polars as pl

    from firmware_sim.fleet import heads
    from ranksum.durations import DAY
    from ranksum.fleet.write import fleet_frame, write_frames

    preset = simulation.preset
    size = {"drives": simulation.drives, "days": simulation.days}
    if errors:
        shape = (preset.heads, simulation.drives, simulation.days, simulation.seed)
        events = heads.head_events(*shape)
        log = (
            heads.host_log(events, preset.heads, simulation.seed)
            if errors == "host"
            else heads.drive_log(events, *shape)
        )
        write_frames([log], output)
        return size | {"errors": events.height, "logged_rows": log.height}
    readings = []

    def frames() -> Iterator[pl.DataFrame]:
        for block in simulation.blocks():
            readings.append(len(block.time))
            yield fleet_frame(block, preset.interval_seconds % DAY == 0)

    write_frames(frames(), output)
    counts = np.bincount(simulation.modes, minlength=len(preset.modes)).tolist()
    modes = [
        {"name": mode.name, "fate": mode.fate, "drives": count}
        for mode, count in zip(preset.modes, counts, strict=True)
    ]
    failed = int(simulation.failed.sum())
    return size | {"failed_drives": failed, "readings": sum(readings), "modes": modes}
