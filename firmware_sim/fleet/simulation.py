"""A simulated fleet: the drives' lives, written out as the readings that a host would collect."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from firmware_sim.fleet.lives import Bursts, deal_modes, live, value_at
from firmware_sim.fleet.preset import Attribute, Preset
from ranksum.durations import DAY, HOUR
from ranksum.errors import InputError
from ranksum.fleet.condense import join_fleets
from ranksum.fleet.drives import SIMULATED_MODEL
from ranksum.fleet.fleet import Fleet
from ranksum.progress import track
from ranksum.smart.attributes import smart_field

START = 1_735_689_600  # 2025-01-01
_BLOCK_READINGS = 1_000_000
_SIXTEEN_BITS = ("smart_5_raw", "smart_188_raw", "smart_196_raw")


def serials(numbers: NDArray[np.int64], seed: int) -> list[str]:
    """Fleets from different seeds are different drives, so they share no serial."""
    return [f"SIM{seed or ''}{number:08d}" for number in numbers.tolist()]


class Simulation:
    """Without `drives` and `days`, the fleet is as large and as long as the preset's."""

    def __init__(
        self, preset: Preset, drives: int | None = None, days: float | None = None, seed: int = 0
    ) -> None:
        self.preset, self.seed = preset, seed
        self.days = days or preset.days
        self.drives = drives or max(1, round(sum(mode.drives for mode in preset.modes)))
        self.readings = max(1, round(self.days * DAY / preset.interval_seconds))
        if self.readings > _BLOCK_READINGS:
            raise InputError(
                f"{self.days:g} days is {self.readings:,} readings for each drive, and the most "
                f"is {_BLOCK_READINGS:,}. Use fewer --days."
            )
        self.modes = deal_modes(preset, self.drives, self.days, np.random.default_rng(seed))
        self.failed = np.array([mode.fate == "failed" for mode in preset.modes])[self.modes]

    def blocks(self, counters_only: bool = False) -> Iterator[Fleet]:
        """The fleet, some thousands of drives at a time."""
        size = _BLOCK_READINGS // self.readings
        for first in track(range(0, self.drives, size), "Simulating"):
            yield self._block(np.arange(first, min(first + size, self.drives)), counters_only)

    def fleet(self) -> Fleet:
        return join_fleets(list(self.blocks()))

    def _block(self, drives: NDArray[np.int64], counters_only: bool) -> Fleet:
        preset = self.preset
        rng = np.random.default_rng([self.seed, 1, int(drives[0])])
        lengths, bursts = live(preset, self.modes[drives], self.readings, rng)
        step = np.arange(self.readings)
        taken = rng.random((len(drives), self.readings), np.float32) >= preset.missed_percent / 100
        taken[:, 0] = taken[np.arange(len(drives)), lengths - 1] = True
        taken &= step < lengths[:, None]
        raw = {
            name: _counter(name, preset.attributes[name], own, taken, rng)
            for name, own in bursts.items()
        }
        columns: dict[str, NDArray[Any]] = {}
        for name, attribute in preset.attributes.items():
            if counters_only and not attribute.has_bursts:
                continue
            if attribute.has_bursts or attribute.copy_of:
                columns[name] = raw[attribute.copy_of or name]
            else:
                columns[name] = _gauge(preset, attribute, taken, rng)
            if (field := smart_field(name)) and field[1] == "raw" and not counters_only:
                columns[f"smart_{field[0]}_normalized"] = _normalized(attribute, columns[name])
                threshold = np.full(len(columns[name]), attribute.threshold, np.int16)
                columns[f"smart_{field[0]}_threshold"] = threshold
        return Fleet(
            serials=np.array(serials(drives, self.seed), dtype=object),
            models=np.full(len(drives), SIMULATED_MODEL, dtype=object),
            failed=self.failed[drives],
            starts=np.concatenate([[0], np.cumsum(taken.sum(axis=1))]),
            time=np.broadcast_to(START + preset.interval_seconds * step, taken.shape)[taken],
            raw=pl.DataFrame(columns),
            interval=preset.interval_seconds,
        )


def _counter(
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
    values[noisy] = level.clip(0, 2**16 - 1 if name in _SIXTEEN_BITS else 2**48 - 1)
    return values[taken]


def _gauge(
    preset: Preset, attribute: Attribute, taken: NDArray[np.bool_], rng: np.random.Generator
) -> NDArray[np.int64]:
    start = np.round(value_at(preset, attribute.start, rng.random((len(taken), 1)))).astype(int)
    if attribute.kind == "hours":
        values = start + np.arange(taken.shape[1]) * preset.interval_seconds // HOUR
    else:
        values = (start + rng.integers(-1, 2, taken.shape, np.int8)).clip(0, 127)
    readings: NDArray[np.int64] = values[taken]
    return readings


def _normalized(attribute: Attribute, raw: NDArray[np.int64]) -> NDArray[np.int16]:
    """From 100 down to 1, a point for every `per_point` counts. A temperature shows itself."""
    if attribute.kind == "temperature":
        return raw.astype(np.int16)
    lost = raw * (1 / attribute.per_point if attribute.per_point else 0)
    return np.asarray((100 - np.floor(lost)).clip(1), np.int16)
