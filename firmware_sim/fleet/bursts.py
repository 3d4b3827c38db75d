"""Draw each simulated drive's mode, how long it runs, and its bursts of errors."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from firmware_sim.fleet.preset import GROUP_SEPARATOR, Mode, Preset, Spread

# Bursts come closer together at the end, so this many last gaps have a spread of their own.
LAST_GAPS = 3
# Bursts in this many last readings are larger, and move more attributes at once.
FINAL_READINGS = 2


class Bursts(NamedTuple):
    """The bursts of one attribute. A burst at reading 0 is the count that a drive starts with."""

    drive: NDArray[np.int64]
    reading: NDArray[np.int64]
    size: NDArray[np.int64]


class Histories(NamedTuple):
    lengths: NDArray[np.int64]  # how many readings each drive lasts
    bursts: dict[str, Bursts]  # by attribute


class _Timing(NamedTuple):
    """The times of the bursts of one mode's drives. Those drives are numbered from 0."""

    owner: NDArray[np.int64]  # each burst's drive
    reading: NDArray[np.int64]  # each burst's reading
    lengths: NDArray[np.int64]  # how many readings each drive lasts


class _RawBursts(NamedTuple):
    """Bursts whose sizes are not yet rounded to the attribute's step."""

    attribute: str
    owner: NDArray[np.int64]
    reading: NDArray[np.int64]
    size: NDArray[np.float64]


def quantile_of(preset: Preset, spread: Spread, share: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the spread's value at each quantile from 0 to 1, interpolated on a log scale."""
    values = np.broadcast_to(np.log1p(spread), len(preset.percentiles))
    found: NDArray[np.float64] = np.expm1(np.interp(100 * share, preset.percentiles, values))
    return found


def assign_modes(
    preset: Preset, drives: int, days: float, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Return each drive's mode, in the preset's proportions.

    Over more days than the preset covers, fewer drives stay free of errors.
    """
    shares = np.array([mode.drives for mode in preset.modes], float)
    shares /= shares.sum()
    error_free = np.array([mode.fate == "good" and not mode.grows for mode in preset.modes])
    before = shares[error_free].sum()
    if 0 < before < 1:
        after = before ** (days / preset.days)
        shares *= np.where(error_free, after / before, (1 - after) / (1 - before))
    ends = np.round(np.cumsum(shares) * drives)
    return rng.permutation(np.searchsorted(ends, np.arange(drives), side="right"))


def draw_histories(
    preset: Preset, modes: NDArray[np.int64], readings: int, rng: np.random.Generator
) -> Histories:
    """Draw how many of the period's `readings` each drive lasts, and its bursts."""
    removed_after = quantile_of(preset, preset.removed_after_percent, rng.random(len(modes))) / 100
    removed = rng.random(len(modes)) < preset.removed_percent / 100
    lengths = np.where(removed, np.ceil(removed_after * readings), readings)
    lengths = lengths.clip(1, readings).astype(int)
    parts: dict[str, list[Bursts]] = {
        name: [] for name, attribute in preset.attributes.items() if attribute.has_bursts
    }
    for number, mode in enumerate(preset.modes):
        drives = np.flatnonzero(modes == number)
        initial = list(_initial_counts(preset, mode, len(drives), rng))
        severity = rng.normal(size=len(drives))
        timing = _draw_timing(preset, mode, lengths[drives], severity, readings, rng)
        lengths[drives] = timing.lengths
        for drawn in [*initial, *_growth(preset, mode, timing, severity, rng)]:
            step = preset.attributes[drawn.attribute].step
            size = np.round(drawn.size / step).clip(1).astype(int) * step
            parts[drawn.attribute].append(Bursts(drives[drawn.owner], drawn.reading, size))
    return Histories(lengths, {name: _concatenate(part) for name, part in parts.items()})


def _concatenate(parts: list[Bursts]) -> Bursts:
    none = np.zeros((len(Bursts._fields), 0), np.int64)
    return Bursts(*np.concatenate([none, *(np.stack(part) for part in parts)], axis=1))


def _initial_counts(
    preset: Preset, mode: Mode, drives: int, rng: np.random.Generator
) -> Iterator[_RawBursts]:
    """Draw the counts that drives start with."""
    for name, percent in mode.worn_percent.items():
        worn = np.flatnonzero(rng.random(drives) < percent / 100)
        size = quantile_of(preset, mode.worn[name], rng.random(len(worn)))
        yield _RawBursts(name, worn, np.zeros_like(worn), size)


def _growth(
    preset: Preset,
    mode: Mode,
    timing: _Timing,
    severity: NDArray[np.float64],
    rng: np.random.Generator,
) -> Iterator[_RawBursts]:
    """Draw which attributes each burst raises, and by how much."""
    final = np.zeros(len(timing.owner), bool)
    if mode.final_grows:
        final = timing.lengths[timing.owner] - timing.reading <= FINAL_READINGS
    for stage, groups, sizes in (
        (~final, mode.grows, mode.sizes),
        (final, mode.final_grows, mode.final_sizes),
    ):
        if not groups:
            continue
        bursts = np.flatnonzero(stage)
        weights = np.array(list(groups.values()), float)
        chosen_group = rng.choice(len(weights), len(bursts), p=weights / weights.sum())
        for name, spread in sizes.items():
            is_member = np.array([name in group.split(GROUP_SEPARATOR) for group in groups])
            own = bursts[is_member[chosen_group]]
            owner = timing.owner[own]
            share = _correlated_draws(severity[owner], mode.persistence, rng)
            size = quantile_of(preset, spread, share)
            yield _RawBursts(name, owner, timing.reading[own], size)


def _correlated_draws(
    severity: NDArray[np.float64], persistence: float, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Draw numbers from 0 to 1 that correlate with severity, by a Gaussian copula."""
    noise = rng.normal(size=len(severity))
    score = persistence**0.5 * severity + (1 - persistence) ** 0.5 * noise
    shares: NDArray[np.float64] = ndtr(score)
    return shares


def _draw_timing(
    preset: Preset,
    mode: Mode,
    lengths: NDArray[np.int64],
    severity: NDArray[np.float64],
    readings: int,
    rng: np.random.Generator,
) -> _Timing:
    """Draw the reading of each burst, working backwards from each drive's last burst."""

    def draw(spread: Spread, share: NDArray[np.float64], least: int) -> NDArray[np.int64]:
        return np.round(quantile_of(preset, spread, share)).clip(least, readings).astype(np.int64)

    counts = draw(mode.bursts, rng.random(len(lengths)), least=1)
    if not mode.grows:
        counts[:] = 0
    owner = np.repeat(np.arange(len(lengths)), counts)
    first = np.cumsum(counts) - counts
    place = np.arange(len(owner)) - first[owner]  # 0 for a drive's last burst
    share = _correlated_draws(-severity[owner], mode.gap_persistence, rng)
    late_gaps = draw(mode.last_gaps or mode.gaps, share, least=1)
    early_gaps = draw(mode.gaps, share, least=1)
    gaps = np.where(place <= LAST_GAPS, late_gaps, early_gaps)
    gaps[place == 0] = 0
    before_last = np.cumsum(gaps)
    before_last -= before_last[first[owner]]
    span = np.bincount(owner, gaps, len(lengths)).astype(np.int64)
    if mode.fate == "good":
        last = rng.integers(np.minimum(span + 1, lengths - 1), lengths)
    else:
        quiet_share = _correlated_draws(-severity, mode.gap_persistence, rng)
        quiet = draw(mode.quiet, quiet_share, least=0)
        lengths = rng.integers(np.minimum(span + quiet + 2, readings), readings + 1)
        last = lengths - 1 - quiet
    reading = last[owner] - before_last
    in_period = reading > 0
    return _Timing(owner[in_period], reading[in_period], lengths)
