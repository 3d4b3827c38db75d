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

PROFILE_PREFIX = "profile/"  # of their ids

Run = list[int | None]
Side = Literal["under", "on", "over"]
# Runs are bred as moves: at [run, reading, 0] is what to do, and at [run, reading, 1] by how much.
Moves = NDArray[np.int64]

_SKIP = 0
_ADD = 1
_SET = 2
_READINGS_A_ROUND = 120_000
_ROUNDS_MAX = 60
_QUIET_ROUNDS = 3


def profile_cases(detector: Detector) -> Iterator[Case]:
    yield from _reading_cases(detector)
    if detector.limit is not None:
        yield from _near_limit(detector, "sum", detector.channels, detector.limit)
    for number, channel in enumerate(detector.channels):
        if channel.limit is not None:
            yield from _near_limit(detector, f"channel-{number}", [channel], channel.limit)
    yield from _storms(detector)


def _case(detector: Detector, name: str, flags: str, comment: str) -> Case:
    return Case(PROFILE_PREFIX + name, flags, comment).init(config_fields(detector))


def _alike(detector: Detector, readings: Sequence[int | None]) -> list[list[int | None]]:
    """An update for each reading, in which every attribute has that value."""
    return [[reading] * len(detector.attributes) for reading in readings]


def _reading_cases(detector: Detector) -> Iterator[Case]:
    case = _case(detector, "quiet", "uncleared-window zeros-counted", "No errors.")
    yield case.update(*_alike(detector, [0, 0]))
    case = _case(detector, "old-counts", "first-reading", "Counts that stand still.")
    yield case.update(*_alike(detector, [87, 87]))
    for number, growing in enumerate(detector.attributes):
        case = _case(detector, f"attribute-{number}", "attribute-index weight", "It alone grows.")
        for count in (0, 9, 18):
            case.update([count if name == growing else 0 for name in detector.attributes])
        yield case
    case = _case(detector, "missing", "missing-reading", "A gap is one step.")
    yield case.update(*_alike(detector, [0, 8, None, 16]))
    case = _case(detector, "reset", "wrapping-counter", "The counters fall.")
    yield case.update(*_alike(detector, [50, 0, 1]))
    case = _case(detector, "saturated", "wrapping-sample wide-reading", "Growth past 32 bits.")
    yield case.update(*_alike(detector, [0, 2**32, READING_MAX]))


def _near_limit(
    detector: Detector, name: str, channels: Sequence[Channel], limit: int
) -> Iterator[Case]:
    for side, runs in approaches(channels, limit).items():
        flag = "limit-missed" if side == "over" else "limit-inclusive"
        where = "on" if side == "on" else f"just {side}"
        case = _case(detector, f"{name}-{side}", flag, f"Ends {where} the limit of {limit}.")
        for readings in zip(*runs.values(), strict=True):
            by_attribute = dict(zip(runs, readings, strict=True))
            case.update([by_attribute.get(attribute) for attribute in detector.attributes])
        yield case


def _storms(detector: Detector) -> Iterator[Case]:
    """Every window is filled with the largest sample."""
    window = max(channel.window for channel in detector.channels)
    storm = _alike(detector, [day * 2**32 for day in range(window + 1)])
    calm = _alike(detector, [0] * window)

    flags = "lost-latch stale-window-slot clear"
    case = _case(detector, "latch", flags, "The worst there is, then calm.")
    yield case.update(*storm, *calm).clear()

    flags = "byte-order state-layout state-not-restored slot-choice"
    case = _case(detector, "power-cut", flags, "Two slots.")
    older = case.update(*storm[:-1]).save()
    newer = case.update(storm[-1]).save()
    torn = newer[:-4] + bytes(4)
    case.init(config_fields(detector))
    yield case.load(torn, older).load(newer, older).update(calm[0])


def approaches(channels: Sequence[Channel], limit: int) -> dict[Side, dict[str, Run]]:
    """For each side of the limit that can be reached, a run for each attribute.

    The runs have one length, and the statistic is at its greatest after their last readings.
    """
    length = max(channel.window for channel in channels) + 1
    choices = {}
    for attribute in dict.fromkeys(channel.attribute for channel in channels):
        own = [channel for channel in channels if channel.attribute == attribute]
        choices[attribute] = _runs_by_total(own, length)
    # Bit t of reachable[i] says whether the first i attributes can add up to t.
    reachable = [1]
    for totals in choices.values():
        sums = 0
        for total in totals:
            sums |= reachable[-1] << total
        reachable.append(sums)
    targets = _nearest_sums(reachable[-1], limit)
    return {side: _runs_adding_to(target, choices, reachable) for side, target in targets.items()}


def _has_bit(bits: int, place: int) -> bool:
    return (bits >> place) & 1 == 1


def _nearest_sums(sums: int, limit: int) -> dict[Side, int]:
    """Of the places of the bits that are set in `sums`, the nearest on each side of the limit."""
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
    target: int, choices: dict[str, dict[int, Run]], reachable: Sequence[int]
) -> dict[str, Run]:
    """From the last attribute back, each takes a total that the earlier ones can make up."""
    runs = {}
    left = target
    for attribute, earlier in zip(reversed(choices), reversed(reachable[:-1]), strict=True):
        totals = sorted(choices[attribute])
        fitting = [total for total in totals if total <= left and _has_bit(earlier, left - total)]
        # From the middle of what fits, so that every attribute takes a part.
        taken = fitting[len(fitting) // 2]
        runs[attribute] = choices[attribute][taken]
        left -= taken
    return runs


def _runs_by_total(channels: Sequence[Channel], length: int) -> dict[int, Run]:
    """A run of one attribute's readings for each total that its channels were seen to reach."""
    references = np.array([0, *(value for channel in channels for value in channel.reference)])
    amounts = np.unique(np.concatenate([references - 1, references, references + 1]).clip(0))
    rng = np.random.default_rng(0)
    known: dict[int, Moves] = {0: np.zeros((length, 2), np.int64)}
    quiet_rounds = 0
    for _ in range(_ROUNDS_MAX):
        children = _bred(np.array(list(known.values())), amounts, rng)
        reached = _moves_by_total(channels, children)
        if reached.keys() <= known.keys():
            quiet_rounds += 1
        else:
            quiet_rounds = 0
        known = reached | known
        if quiet_rounds == _QUIET_ROUNDS:
            break
    runs = _apply_moves(np.array(list(known.values()))).tolist()
    return {
        total: [None if reading < 0 else reading for reading in run]
        for total, run in zip(known, runs, strict=True)
    }


def _bred(parents: Moves, amounts: NDArray[np.int64], rng: np.random.Generator) -> Moves:
    """Copies of the parents, with about one, two or all of their moves drawn afresh."""
    length = parents.shape[1]
    count = _READINGS_A_ROUND // length
    children: Moves = parents[rng.integers(len(parents), size=count)]
    kinds = rng.choice([_SKIP, _ADD, _SET], (count, length), p=[0.1, 0.6, 0.3])
    fresh = np.stack([kinds, rng.choice(amounts, (count, length))], axis=-1)
    # Some runs repeat one move, which is how the extremes are reached.
    fresh[::8] = fresh[::8, :1]
    draws = rng.random((count, length))
    replaced = draws < rng.choice([1 / length, 2 / length, 1], (count, 1))
    children[replaced] = fresh[replaced]
    return children


def _moves_by_total(channels: Sequence[Channel], moves: Moves) -> dict[int, Moves]:
    """The first run that ends on each total, of those that end on their greatest."""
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
