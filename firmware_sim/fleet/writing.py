"""Writes a simulation to a file, as a fleet or as a log of errors."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from firmware_sim.choices import ErrorLog
from firmware_sim.fleet.heads import drive_log, head_events, host_log
from firmware_sim.fleet.simulation import Simulation
from ranksum.durations import DAY
from ranksum.fleet.write import fleet_frame, write_frames
from ranksum.report.simulation_record import ModeCount, Written


def write_readings(simulation: Simulation, path: str) -> Written:
    """A block at a time, so that the fleet may be larger than memory."""
    preset = simulation.preset
    whole_days = preset.interval_seconds % DAY == 0
    readings = 0

    def frames() -> Iterator[pl.DataFrame]:
        nonlocal readings
        for block in simulation.blocks():
            readings += len(block.time)
            yield fleet_frame(block, whole_days)

    write_frames(frames(), path)
    counts = np.bincount(simulation.modes, minlength=len(preset.modes)).tolist()
    return {
        "drives": simulation.drives,
        "days": simulation.days,
        "failed_drives": int(simulation.failed.sum()),
        "readings": readings,
        "modes": [
            ModeCount(name=mode.name, fate=mode.fate, drives=count)
            for mode, count in zip(preset.modes, counts, strict=True)
        ],
    }


def write_errors(simulation: Simulation, kept_by: ErrorLog, path: str) -> Written:
    """Each head's errors, as the drive logs them or as the host sees them."""
    heads = simulation.preset.heads
    events = head_events(heads, simulation.drives, simulation.days, simulation.seed)
    if kept_by == "host":
        log = host_log(events, heads, simulation.seed)
    else:
        log = drive_log(events, heads, simulation.drives, simulation.days, simulation.seed)
    write_frames([log], path)
    return {
        "drives": simulation.drives,
        "days": simulation.days,
        "errors": events.height,
        "logged_rows": log.height,
    }
