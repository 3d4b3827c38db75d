"""Test vectors for one profile's config.

The `-under`, `-on` and `-over` cases end on the statistics nearest to a limit that a search of
readings finds. A case is left out when the search finds nothing on that side of the limit.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ranksum.core.batch import fleet_statistic
from ranksum.core.config import config_fields
from ranksum.core.constants import READING_MAX
from ranksum.core.detector import Channel, Detector
from ranksum.firmware.vectors.case import Case

PROFILE_PREFIX = "profile/"  # of each case's id

Run = list[int | None]  # consecutive readings of one attribute
Side = Literal["under", "on", "over"]
# The search holds runs as moves: [run, reading, 0] is skip, add or set, and [..., 1] the amount.
Moves = NDArray[np.int64]

_SKIP = 0
_ADD = 1
_SET = 2
_READINGS_PER_ROUND = 120_000
_ROUNDS_MAX = 60
_STALLED_ROUNDS_MAX = 3


def profile_cases(detector: Detector) -> Iterator[Case]:
    yield from _reading_cases(detector)
    if detector.limit is not None:
        yield from _near_limit(detector, "sum", detector.channels, detector.limit)
    for number, channel in enumerate(detector.channels):
        if channel.limit is not None:
            yield from _near_limit(detector, f"channel-{number}", [channel], channel.limit)
    yield from _worst_case_windows(detector)


def _case(detector: Detector, name: str, flags: str, comment: str) -> Case:
    return Case(PROFILE_PREFIX + name, flags, comment).init(config_fields(detector))


def _uniform_updates(detector: Detector, readings: Sequence[int | None]) -> list[list[int | None]]:
    """Return an update for each reading, in which every attribute has that value."""
    return [[reading] * len(detector.attributes) for reading in readings]


def _reading_cases(detector: Detector) -> Iterator[Case]:
    case = _case(detector, "quiet", "uncleared-window zeros-counted", "No errors.")
    yield case.update(*_uniform_updates(detector, [0, 0]))
    case = _case(detector, "old-counts", "first-reading", "Counts that stand still.")
    yield case.update(*_uniform_updates(detector, [87, 87]))
    for number, growing in enumerate(detector.attributes):
        case = _case(detector, f"attribute-{number}", "attribute-index weight", "It alone grows.")
        for count in (0, 9, 18):
            case.update([count if name == growing else 0 for name in detector.attributes])
        yield case
    case = _case(detector, "missing", "missing-reading", "A gap is one step.")
    yield case.update(*_uniform_updates(detector, [0, 8, None, 16]))
    case = _case(detector, "reset", "wrapping-counter", "The counters fall.")
    yield case.update(*_uniform_updates(detector, [50, 0, 1]))
    case = _case(detector, "saturated", "wrapping-sample wide-reading", "Growth past 32 bits.")
    yield case.update(*_uniform_updates(detector, [0, 2**32, READING_MAX]))


def _near_limit(
    detector: Detector, name: str, channels: Sequence[Channel], limit: int
) -> Iterator[Case]:
    for side, runs in _runs_near_limit(channels, limit).items():
        flag = "limit-missed" if side == "over" else "limit-inclusive"
        where = "on" if side == "on" else f"just {side}"
        case = _case(detector, f"{name}-{side}", flag, f"Ends {where} the limit of {limit}.")
        for readings in zip(*runs.values(), strict=True):
            by_attribute = dict(zip(runs, readings, strict=True))
            case.update([by_attribute.get(attribute) for attribute in detector.attributes])
        yield case


def _worst_case_windows(detector: Detector) -> Iterator[Case]:
    """Yield the cases that fill every window with the largest sample."""
    window = max(channel.window for channel in detector.channels)
    largest = _uniform_updates(detector, [day * 2**32 for day in range(window + 1)])
    zeros = _uniform_updates(detector, [0] * window)

    flags = "lost-latch stale-window-slot clear"
    case = _case(detector, "latch", flags, "The worst there is, then calm.")
    yield case.update(*largest, *zeros).clear()

    flags = "byte-order state-layout state-not-restored slot-choice"
    case = _case(detector, "power-cut", flags, "Two slots.")
    older = case.update(*largest[:-1]).save()
    newer = case.update(largest[-1]).save()
    torn = newer[:-4] + bytes(4)
    case.init(config_fields(detector))
    yield case.load(torn, older).load(newer, older).update(zeros[0])


def _runs_near_limit(channels: Sequence[Channel], limit: int) -> dict[Side, dict[str, Run]]:
    """Find a run of readings for each attribute, to end just under, on and just over the limit.

    The runs have one length, and the statistic is at its greatest after their last readings.
    Channels that share an attribute cannot be steered apart, so a random search finds the totals
    that each attribute can give. The attributes' totals are then combined exactly.
    """
    length = max(channel.window for channel in channels) + 1
    runs_by_attribute = {}
    for attribute in dict.fromkeys(channel.attribute for channel in channels):
        sharing = [channel for channel in channels if channel.attribute == attribute]
        runs_by_attribute[attribute] = _runs_by_total(sharing, length)
    # Bit t of reachable[i] says whether the first i attributes can add up to t.
    reachable = [1]
    for totals in runs_by_attribute.values():
        sums = 0
        for total in totals:
            sums |= reachable[-1] << total
        reachable.append(sums)
    targets = _nearest_sums(reachable[-1], limit)
    return {
        side: _runs_adding_to(target, runs_by_attribute, reachable)
        for side, target in targets.items()
    }


def _has_bit(bits: int, place: int) -> bool:
    return (bits >> place) & 1 == 1


def _nearest_sums(sums: int, limit: int) -> dict[Side, int]:
    """Return the sums nearest to the limit on each side. Bit t of `sums` stands for a sum of t."""
    from_limit = sums >> limit
    below = sums - (from_limit << limit)
    above = from_limit >> 1
    nearest: dict[Side, int] = {}
    if below:
        nearest["under"] = below.bit_length() - 1
    if _has_bit(sums, limit):
        nearest["on"] = limit
    if above:
        lowest_bit = above & -above
        nearest["over"] = limit + lowest_bit.bit_length()
    return nearest


def _runs_adding_to(
    target: int, runs_by_attribute: dict[str, dict[int, Run]], reachable: Sequence[int]
) -> dict[str, Run]:
    """Pick a run for each attribute, last first, so that their totals add up to `target`."""
    runs = {}
    left = target
    attributes = reversed(runs_by_attribute)
    for attribute, earlier in zip(attributes, reversed(reachable[:-1]), strict=True):
        totals = sorted(runs_by_attribute[attribute])
        fitting = [total for total in totals if total <= left and _has_bit(earlier, left - total)]
        # Take the middle one of the totals that fit, so that every attribute contributes.
        taken = fitting[len(fitting) // 2]
        runs[attribute] = runs_by_attribute[attribute][taken]
        left -= taken
    return runs


def _runs_by_total(channels: Sequence[Channel], length: int) -> dict[int, Run]:
    """Mutate runs of one attribute until no new total appears. Return a run for each total."""
    references = np.array([0, *(value for channel in channels for value in channel.reference)])
    amounts = np.unique(np.concatenate([references - 1, references, references + 1]).clip(0))
    rng = np.random.default_rng(0)
    known: dict[int, Moves] = {0: np.zeros((length, 2), np.int64)}
    stalled_rounds = 0
    for _ in range(_ROUNDS_MAX):
        children = _mutate(np.array(list(known.values())), amounts, rng)
        reached = _moves_by_total(channels, children)
        if reached.keys() <= known.keys():
            stalled_rounds += 1
        else:
            stalled_rounds = 0
        known = reached | known
        if stalled_rounds == _STALLED_ROUNDS_MAX:
            break
    runs = _apply_moves(np.array(list(known.values()))).tolist()
    return {
        total: [None if reading < 0 else reading for reading in run]
        for total, run in zip(known, runs, strict=True)
    }


def _mutate(parents: Moves, amounts: NDArray[np.int64], rng: np.random.Generator) -> Moves:
    """Return copies of the parents, with about one, two or all of their moves drawn afresh."""
    length = parents.shape[1]
    count = _READINGS_PER_ROUND // length
    children: Moves = parents[rng.integers(len(parents), size=count)]
    kinds = rng.choice([_SKIP, _ADD, _SET], (count, length), p=[0.1, 0.6, 0.3])
    new_moves = np.stack([kinds, rng.choice(amounts, (count, length))], axis=-1)
    # Some runs repeat one move, which is how the extremes are reached.
    new_moves[::8] = new_moves[::8, :1]
    draws = rng.random((count, length))
    replaced = draws < rng.choice([1 / length, 2 / length, 1], (count, 1))
    children[replaced] = new_moves[replaced]
    return children


def _moves_by_total(channels: Sequence[Channel], moves: Moves) -> dict[int, Moves]:
    """Return the first run to end on each total, among runs that peak at their last reading."""
    count, length, _ = moves.shape
    readings = _apply_moves(moves).ravel()
    starts = np.arange(count + 1) * length
    totals = fleet_statistic(channels, [readings] * len(channels), starts).reshape(count, length)
    usable = np.flatnonzero(totals[:, -1] == totals.max(axis=1))
    distinct, first = np.unique(totals[usable, -1], return_index=True)
    return dict(zip(distinct.tolist(), moves[usable[first]], strict=True))


def _apply_moves(moves: Moves) -> NDArray[np.int64]:
    readings = np.empty(moves.shape[:2], np.int64)
    counter = np.zeros(len(moves), np.int64)
    for position in range(moves.shape[1]):
        kind = moves[:, position, 0]
        amount = moves[:, position, 1]
        counter = np.select([kind == _ADD, kind == _SET], [counter + amount, amount], counter)
        readings[:, position] = np.where(kind == _SKIP, -1, counter)
    return readings
