"""What happens to each simulated drive: its mode, how long it runs, and its bursts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from firmware_sim.fleet.preset import JOINER, Mode, Preset, Spread

# Bursts come closer together at the end, so this many gaps have a spread of their own.
LAST_GAPS = 3
# Those of the last readings are larger, and move more attributes at once.
FINAL_READINGS = 2


@dataclass(frozen=True)
class Bursts:
    """Of one attribute. A burst at reading 0 is the count that a drive starts with."""

    drive: NDArray[np.int64]
    reading: NDArray[np.int64]
    size: NDArray[np.int64]


def value_at(preset: Preset, spread: Spread, share: NDArray[np.float64]) -> NDArray[np.float64]:
    """The spread's quantiles, joined by straight lines on a logarithmic scale."""
    values = np.broadcast_to(np.log1p(spread), len(preset.percentiles))
    found: NDArray[np.float64] = np.expm1(np.interp(100 * share, preset.percentiles, values))
    return found


def deal_modes(
    preset: Preset, drives: int, days: float, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Each drive's mode, in exact proportion. Trouble comes at a steady rate over the days."""
    shares = np.array([mode.drives for mode in preset.modes], float)
    shares /= shares.sum()
    calm = np.array([mode.fate == "good" and not mode.grows for mode in preset.modes])
    if 0 < (before := shares[calm].sum()) < 1:
        after = before ** (days / preset.days)
        shares *= np.where(calm, after / before, (1 - after) / (1 - before))
    ends = np.round(np.cumsum(shares) * drives)
    return rng.permutation(np.searchsorted(ends, np.arange(drives), side="right"))


def live(
    preset: Preset, modes: NDArray[np.int64], readings: int, rng: np.random.Generator
) -> tuple[NDArray[np.int64], dict[str, Bursts]]:
    """How many readings each drive lasts, and the bursts of each counter."""
    stay = value_at(preset, preset.removed_after_percent, rng.random(len(modes))) / 100
    removed = rng.random(len(modes)) < preset.removed_percent / 100
    lengths = np.where(removed, np.ceil(stay * readings), readings).clip(1, readings).astype(int)
    nothing = np.zeros((3, 0), np.int64)
    parts = {name: [nothing] for name, a in preset.attributes.items() if a.has_bursts}

    def add(
        name: str, drive: NDArray[np.int64], at: NDArray[np.int64], size: NDArray[np.float64]
    ) -> None:
        step = preset.attributes[name].step
        parts[name].append(np.stack([drive, at, np.round(size / step).clip(1).astype(int) * step]))

    for number, mode in enumerate(preset.modes):
        drives = np.flatnonzero(modes == number)
        for name, percent in mode.worn_percent.items():
            worn = drives[rng.random(len(drives)) < percent / 100]
            add(name, worn, 0 * worn, value_at(preset, mode.worn[name], rng.random(len(worn))))
        severity = rng.normal(size=len(drives))
        owner, at, lengths[drives] = _timing(preset, mode, lengths[drives], severity, readings, rng)
        final = (lengths[drives][owner] - at <= FINAL_READINGS) & bool(mode.final_grows)
        stages = ((~final, mode.grows, mode.sizes), (final, mode.final_grows, mode.final_sizes))
        for bursts, groups, sizes in ((np.flatnonzero(b), g, s) for b, g, s in stages if g):
            weights = np.array(list(groups.values()), float)
            together = rng.choice(len(weights), len(bursts), p=weights / weights.sum())
            for name, spread in sizes.items():
                own = bursts[np.array([name in group.split(JOINER) for group in groups])[together]]
                share = _shares(severity[owner[own]], mode.persistence, rng)
                add(name, drives[owner[own]], at[own], value_at(preset, spread, share))
    return lengths, {name: Bursts(*np.concatenate(part, axis=1)) for name, part in parts.items()}


def _shares(
    severity: NDArray[np.float64], persistence: float, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Uniform draws that lean towards their drive's severity, as in a Gaussian copula."""
    noise = rng.normal(size=len(severity))
    shares: NDArray[np.float64] = ndtr(
        persistence**0.5 * severity + (1 - persistence) ** 0.5 * noise
    )
    return shares


def _timing(
    preset: Preset,
    mode: Mode,
    lengths: NDArray[np.int64],
    severity: NDArray[np.float64],
    readings: int,
    rng: np.random.Generator,
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """Each burst's drive and reading, and each drive's length. Bursts are laid out last first."""

    def draw(spread: Spread, share: NDArray[np.float64], least: int) -> NDArray[np.int64]:
        return np.round(value_at(preset, spread, share)).clip(least, readings).astype(np.int64)

    counts = draw(mode.bursts, rng.random(len(lengths)), 1) * bool(mode.grows)
    owner = np.repeat(np.arange(len(lengths)), counts)
    first = np.cumsum(counts) - counts
    place = np.arange(len(owner)) - first[owner]
    share = _shares(-severity[owner], mode.gap_persistence, rng)
    late = draw(mode.last_gaps or mode.gaps, share, 1)
    gaps = np.where(place <= LAST_GAPS, late, draw(mode.gaps, share, 1)) * (place > 0)
    before_last = np.cumsum(gaps)
    before_last -= before_last[first[owner]]
    span = np.bincount(owner, gaps, len(lengths)).astype(np.int64)
    if mode.fate == "good":
        last = rng.integers(np.minimum(span + 1, lengths - 1), lengths)
    else:
        quiet = draw(mode.quiet, _shares(-severity, mode.gap_persistence, rng), 0)
        lengths = rng.integers(np.minimum(span + quiet + 2, readings), readings + 1)
        last = lengths - 1 - quiet
    at = last[owner] - before_last
    return owner[at > 0], at[at > 0], lengths
