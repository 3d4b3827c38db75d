"""Simulate a fleet: turn each drive's bursts into the readings that a host would collect."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from firmware_sim.fleet.bursts import Bursts, assign_modes, draw_histories, quantile_of
from firmware_sim.fleet.preset import Attribute, Preset
from ranksum.choices import DEFAULT_SEED
from ranksum.core.constants import READING_MAX
from ranksum.durations import DAY, HOUR
from ranksum.errors import InputError
from ranksum.fleet.condense import join_fleets
from ranksum.fleet.fleet import SIMULATED_MODEL, Fleet
from ranksum.fleet.write import fleet_frame, write_frames
from ranksum.notices import track
from ranksum.report.simulation import ModeCount, OutputSummary
from ranksum.smart.attributes import smart_field

START = 1_735_689_600  # 2025-01-01
_BLOCK_READINGS = 1_000_000
_SIXTEEN_BITS = ("smart_5_raw", "smart_188_raw", "smart_196_raw")


def serials(numbers: NDArray[np.int64], seed: int) -> list[str]:
    """Return serials for these drives. They include the seed, so that two fleets share none."""
    return [f"SIM{seed or ''}{number:08d}" for number in numbers.tolist()]


class Simulation:
    """A fleet drawn from a preset. `drives` and `days` default to the preset's."""

    def __init__(
        self,
        preset: Preset,
        drives: int | None = None,
        days: float | None = None,
        seed: int = DEFAULT_SEED,
    ) -> None:
        self.preset = preset
        self.seed = seed
        self.days = days or preset.days
        self.drives = drives or max(1, round(sum(mode.drives for mode in preset.modes)))
        self.readings = max(1, round(self.days * DAY / preset.interval_seconds))
        if self.readings > _BLOCK_READINGS:
            raise InputError(
                f"{self.days:g} days is {self.readings:,} readings for each drive, and the most "
                f"is {_BLOCK_READINGS:,}. Use fewer --days."
            )
        self.modes = assign_modes(preset, self.drives, self.days, np.random.default_rng(seed))
        self.failed = np.array([mode.fate == "failed" for mode in preset.modes])[self.modes]

    def blocks(self, counters_only: bool = False) -> Iterator[Fleet]:
        """Yield the fleet, some thousands of drives at a time."""
        size = _BLOCK_READINGS // self.readings
        for first in track(range(0, self.drives, size), "Simulating"):
            yield self._block(np.arange(first, min(first + size, self.drives)), counters_only)

    def fleet(self) -> Fleet:
        return join_fleets(list(self.blocks())).decoded()

    def _block(self, drives: NDArray[np.int64], counters_only: bool) -> Fleet:
        preset = self.preset
        rng = np.random.default_rng([self.seed, 1, int(drives[0])])
        histories = draw_histories(preset, self.modes[drives], self.readings, rng)
        taken = self._readings_taken(histories.lengths, rng)
        counters = {
            name: _counter_readings(name, preset.attributes[name], bursts, taken, rng)
            for name, bursts in histories.bursts.items()
        }
        raw = pl.DataFrame(counters) if counters_only else _columns(preset, counters, taken, rng)
        times = START + preset.interval_seconds * np.arange(self.readings)
        return Fleet(
            serials=np.array(serials(drives, self.seed), dtype=object),
            models=np.full(len(drives), SIMULATED_MODEL, dtype=object),
            failed=self.failed[drives],
            starts=np.concatenate([[0], np.cumsum(taken.sum(axis=1))]),
            time=np.broadcast_to(times, taken.shape)[taken],
            columns=raw,
            interval=preset.interval_seconds,
        )

    def _readings_taken(
        self, lengths: NDArray[np.int64], rng: np.random.Generator
    ) -> NDArray[np.bool_]:
        """Return a mask of the readings that are taken, with a row for each drive.

        A drive's first and last readings are never missed.
        """
        draws = rng.random((len(lengths), self.readings), np.float32)
        taken = draws >= self.preset.missed_percent / 100
        taken[:, 0] = True
        taken[np.arange(len(lengths)), lengths - 1] = True
        taken &= np.arange(self.readings) < lengths[:, None]
        return taken


def _columns(
    preset: Preset,
    counters: dict[str, NDArray[np.int64]],
    taken: NDArray[np.bool_],
    rng: np.random.Generator,
) -> pl.DataFrame:
    """Return each attribute's column, with a normalized value and threshold for SMART ones."""
    columns: dict[str, NDArray[np.int64] | NDArray[np.int16]] = {}
    for name, attribute in preset.attributes.items():
        if attribute.copy_of:
            raw = counters[attribute.copy_of]
        elif attribute.has_bursts:
            raw = counters[name]
        else:
            raw = _gauge_readings(preset, attribute, taken, rng)
        columns[name] = raw
        field = smart_field(name)
        if field is not None and field[1] == "raw":
            number = field[0]
            columns[f"smart_{number}_normalized"] = _normalized(attribute, raw)
            columns[f"smart_{number}_threshold"] = np.full(len(raw), attribute.threshold, np.int16)
    return pl.DataFrame(columns)


def _counter_readings(
    name: str,
    attribute: Attribute,
    bursts: Bursts,
    taken: NDArray[np.bool_],
    rng: np.random.Generator,
) -> NDArray[np.int64]:
    noisy, row = np.unique(bursts.drive, return_inverse=True)
    growth = np.zeros((len(noisy), taken.shape[1]), np.int64)
    np.add.at(growth, (row, bursts.reading), bursts.size)
    level = growth if attribute.kind == "count" else np.cumsum(growth, axis=1)
    if attribute.kind == "counter" and attribute.clears_percent:
        clears = (rng.random(growth.shape) < attribute.clears_percent / 100) & (growth == 0)
        level -= np.maximum.accumulate(level * clears, axis=1)
    values = np.zeros(taken.shape, np.int64)
    most = 2**16 - 1 if name in _SIXTEEN_BITS else READING_MAX
    values[noisy] = level.clip(0, most)
    return values[taken]


def _gauge_readings(
    preset: Preset, attribute: Attribute, taken: NDArray[np.bool_], rng: np.random.Generator
) -> NDArray[np.int64]:
    share = rng.random((len(taken), 1))
    start = np.round(quantile_of(preset, attribute.start, share)).astype(int)
    if attribute.kind == "hours":
        values = start + np.arange(taken.shape[1]) * preset.interval_seconds // HOUR
    else:
        wobble = rng.integers(-1, 2, taken.shape, np.int8)
        values = (start + wobble).clip(0, 127)
    readings: NDArray[np.int64] = values[taken]
    return readings


def _normalized(attribute: Attribute, raw: NDArray[np.int64]) -> NDArray[np.int16]:
    """Return the normalized values, which fall from 100 by one for each `per_point` counts.

    They stop at 1. A temperature's normalized value is the temperature itself.
    """
    if attribute.kind == "temperature":
        return raw.astype(np.int16)
    points_per_count = 1 / attribute.per_point if attribute.per_point else 0
    lost = raw * points_per_count
    return np.asarray((100 - np.floor(lost)).clip(1), np.int16)


def write_readings(simulation: Simulation, path: str) -> OutputSummary:
    """Write the fleet to a file a block at a time, so that it may be larger than memory."""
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
