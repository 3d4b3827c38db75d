"""Setting limits. On data, a limit is the lowest that no more than the allowed scores exceed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.recipe import Recipe
from ranksum.calibration.selection import nonzero_share
from ranksum.calibration.theory import THEORIES, Null
from ranksum.core.detector import Channel, Detector
from ranksum.evaluation.scoring import trials_of
from ranksum.fleet.fleet import Drives


class _Step(NamedTuple):
    """One lowering of a channel's limit, to the next score below it."""

    own_alarms: int
    channel: int
    limit: int
    trials: NDArray[np.int64]  # all that are over it


def set_limits(recipe: Recipe, channels: Sequence[Channel], good: Drives) -> Detector:
    """Return a detector of these channels, with limits that meet the recipe's target."""
    if not recipe.traits.limit_per_channel:
        return Detector(channels, _limit_of_sum(recipe, channels, good))
    limits = _limit_of_each(recipe, channels, good)
    return Detector([replace(c, limit=limit) for c, limit in zip(channels, limits, strict=True)])


def _limit_of_sum(recipe: Recipe, channels: Sequence[Channel], good: Drives) -> int:
    target = recipe.target
    if recipe.limit_from != "data":
        return THEORIES[recipe.limit_from]([_null(c, good) for c in channels], target.far / 100)
    trials = trials_of([channels], good, target.per)
    return int(lowest_limit(trials.scores[0], target.allowance(good), trials.weights))


def _limit_of_each(recipe: Recipe, channels: Sequence[Channel], good: Drives) -> list[int]:
    target = recipe.target
    if recipe.limit_from != "data":
        share = target.far / 100 / len(channels)
        return [THEORIES[recipe.limit_from]([_null(channel, good)], share) for channel in channels]
    trials = trials_of([[channel] for channel in channels], good, target.per)
    return shared_limits(trials.scores, target.allowance(good, len(channels)), trials.weights)


def _null(channel: Channel, good: Drives) -> Null:
    if not channel.ignore_zeros:
        return Null(channel)
    return Null(channel, nonzero_share(good, channel.attribute, channel.transform))


def lowest_limit(
    scores: NDArray[Any], allowed: int, weights: NDArray[np.int64] | None = None
) -> Any:
    """Return the lowest limit that at most `allowed` scores exceed. Each counts `weights` times.

    `allowed` must be less than the number of scores.
    """
    if weights is None:
        # Among so many ties, a sort is far quicker than np.partition.
        return np.sort(scores)[len(scores) - 1 - allowed].item()
    order = np.argsort(scores)[::-1]
    return scores[order[np.searchsorted(np.cumsum(weights[order]), allowed, side="right")]].item()


def shared_limits(
    scores: Sequence[NDArray[Any]], allowed: int, weights: NDArray[np.int64] | None = None
) -> list[int]:
    """A limit for each channel, such that at most `allowed` trials exceed any of them.

    Limits come down one step at a time, and the next step is always that of the channel which
    would then have the fewest alarms of its own. A channel stops at the first step that does not
    fit. So the channels get equal shares where ties permit, and no limit can be lowered further.
    Scores are whole and not negative.
    """
    limits = [int(channel.max()) for channel in scores]
    counts = np.ones(len(scores[0]), np.int64) if weights is None else weights
    steps: list[_Step] = []
    for channel, own_scores in enumerate(scores):
        steps += _steps(channel, own_scores, lowest_limit(own_scores, allowed, weights), counts)
    warned = np.zeros(len(counts), bool)
    alarms = 0
    stopped = set()
    for step in sorted(steps, key=lambda step: (step.own_alarms, step.channel)):
        added = int(counts[step.trials][~warned[step.trials]].sum())
        if step.channel in stopped or alarms + added > allowed:
            stopped.add(step.channel)
        else:
            warned[step.trials] = True
            alarms += added
            limits[step.channel] = step.limit
    return limits


def _steps(
    channel: int, scores: NDArray[Any], lowest: int, counts: NDArray[np.int64]
) -> Iterator[_Step]:
    above = np.flatnonzero(scores > lowest)
    above = above[np.argsort(scores[above], kind="stable")[::-1]]
    values = np.append(scores[above], lowest)
    own_alarms = np.cumsum(counts[above])
    for over in np.flatnonzero(values[1:] != values[:-1]) + 1:
        yield _Step(int(own_alarms[over - 1]), channel, int(values[over]), above[:over])
