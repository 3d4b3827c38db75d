"""Finds readings that bring a detector's statistic just under, onto and just over a limit.

Channels that share an attribute cannot be steered apart, so for each attribute a search breeds
runs of readings until no run gives a new total. The attributes' totals are then combined exactly.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ranksum.core.batch import fleet_statistic
from ranksum.core.detector import Channel

Run = list[int | None]

_SKIP, _ADD, _SET = range(3)
_READINGS_A_ROUND = 120_000
_ROUNDS_MAX = 60
_QUIET_ROUNDS = 3


def approaches(channels: Sequence[Channel], limit: int) -> dict[str, dict[str, Run]]:
    """For those of `under`, `on` and `over` that can be reached, a run for each attribute.

    The runs have one length, and the statistic is at its greatest after their last readings.
    """
    length = max(channel.window for channel in channels) + 1
    attributes = dict.fromkeys(channel.attribute for channel in channels)
    choices = {
        name: _totals([c for c in channels if c.attribute == name], length) for name in attributes
    }
    # Bit t of reachable[i] says whether the first i attributes can add up to t.
    reachable = [1]
    for totals in choices.values():
        sums = 0
        for total in totals:
            sums |= reachable[-1] << total
        reachable.append(sums)
    *before, every = reachable
    above = every >> limit + 1
    below = every ^ (every >> limit << limit)
    targets = {
        "under": below.bit_length() - 1 if below else None,
        "on": limit if every >> limit & 1 else None,
        "over": limit + (above & -above).bit_length() if above else None,
    }
    found: dict[str, dict[str, Run]] = {}
    for side, target in targets.items():
        if target is not None:
            found[side] = {}
            for name, sums in zip(reversed(choices), reversed(before), strict=True):
                # From the middle of what fits, so that every attribute takes a part.
                fitting = sorted(t for t in choices[name] if t <= target and sums >> target - t & 1)
                total = fitting[len(fitting) // 2]
                found[side][name] = choices[name][total]
                target -= total
    return found


def _totals(channels: Sequence[Channel], length: int) -> dict[int, Run]:
    """A run of one attribute's readings for each total that its channels were seen to reach."""
    references = np.array([0, *(value for channel in channels for value in channel.reference)])
    amounts = np.unique(np.concatenate([references - 1, references, references + 1]).clip(0))
    rng = np.random.default_rng(0)
    size = _READINGS_A_ROUND // length
    # A run is bred as moves: moves[..., 0] is what to do, and moves[..., 1] by how much.
    best = {0: np.zeros((length, 2), np.int64)}
    quiet = 0
    for _ in range(_ROUNDS_MAX):
        moves = np.array(list(best.values()))[rng.integers(len(best), size=size)]
        fresh = np.stack(
            [rng.choice(3, (size, length), p=[0.1, 0.6, 0.3]), rng.choice(amounts, (size, length))],
            -1,
        )
        # Some runs repeat one move, which is how the extremes are reached.
        fresh[::8] = fresh[::8, :1]
        replaced = rng.random((size, length)) < rng.choice([1 / length, 2 / length, 1], (size, 1))
        moves[replaced] = fresh[replaced]
        readings, starts = _readings(moves).ravel(), np.arange(size + 1) * length
        totals = fleet_statistic(channels, [readings] * len(channels), starts).reshape(size, length)
        usable = np.flatnonzero(totals[:, -1] == totals.max(axis=1))
        values, first = np.unique(totals[usable, -1], return_index=True)
        known = len(best)
        best = dict(zip(values.tolist(), moves[usable[first]], strict=True)) | best
        quiet = quiet + 1 if len(best) == known else 0
        if quiet == _QUIET_ROUNDS:
            break
    runs = _readings(np.array(list(best.values()))).tolist()
    return {
        total: [None if reading < 0 else reading for reading in run]
        for total, run in zip(best, runs, strict=True)
    }


def _readings(moves: NDArray[np.int64]) -> NDArray[np.int64]:
    readings = np.empty(moves.shape[:2], np.int64)
    counter = np.zeros(len(moves), np.int64)
    for position, (kind, amount) in enumerate(moves.transpose(1, 2, 0)):
        counter = np.select([kind == _ADD, kind == _SET], [counter + amount, amount], counter)
        readings[:, position] = np.where(kind == _SKIP, -1, counter)
    return readings
