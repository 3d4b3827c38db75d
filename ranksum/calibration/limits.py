"""Set a detector's limits, either from the scores of good drives or from theory."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration import new_alarms
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.selection import nonzero_share
from ranksum.calibration.target import Target
from ranksum.calibration.theory import THEORIES, Null
from ranksum.core.detector import Channel, Detector
from ranksum.evaluation.scoring import Trials, statistic, trials_of
from ranksum.fleet.fleet import Drives


class _Step(NamedTuple):
    """One lowering of a channel's limit, to the next score below it."""

    own_alarms: int
    channel: int
    limit: int
    trials: NDArray[np.int64]  # the indices of all the trials that are over this limit


def set_limits(recipe: Recipe, channels: Sequence[Channel], good: Drives) -> Detector:
    """Return a detector of these channels, with limits that meet the recipe's target."""
    [detector] = set_limits_for_each([recipe.target], recipe, channels, good)
    return detector


def set_limits_for_each(
    targets: Sequence[Target], recipe: Recipe, channels: Sequence[Channel], good: Drives
) -> list[Detector]:
    """Return a detector for each target. The drives are scored once for them all."""
    is_ored = recipe.traits.limit_per_channel
    groups = [[channel] for channel in channels] if is_ored else [list(channels)]
    if recipe.limit_from == "data":
        trials = trials_of(groups, good, recipe.target.per)
        scorers = [partial(statistic, group) for group in groups]
        limits = [_limits_on(trials, each) for each in allowances(targets, good, scorers)]
    else:
        theory = THEORIES[recipe.limit_from]
        nulls = [[_null(channel, good) for channel in group] for group in groups]
        shares = [target.far / 100 / len(groups) for target in targets]
        limits = [[theory(null, share) for null in nulls] for share in shares]
    if not is_ored:
        return [Detector(channels, limit) for [limit] in limits]
    return [
        Detector([replace(c, limit=limit) for c, limit in zip(channels, each, strict=True)])
        for each in limits
    ]


def allowances(
    targets: Sequence[Target], good: Drives, scorers: Sequence[new_alarms.Scorer]
) -> list[int]:
    """Return how many good drives or windows each target allows to be over a limit."""
    if not targets[0].new_alarms:
        return [target.allowance(good, len(scorers)) for target in targets]
    scores = new_alarms.good_scores(good, scorers)
    return [_new_alarms_allowance(target, scores) for target in targets]


def _new_alarms_allowance(target: Target, scores: new_alarms.GoodScores) -> int:
    """Return how many good drives may be warned when the target counts only new alarms.

    Several limits do not fall quite evenly, so the number is lowered until they meet the target.
    """
    allowed = new_alarms.allowance(target, scores)
    peaks = list(scores.peak.T)
    while allowed and len(peaks) > 1:
        if new_alarms.meets_target(target, scores, shared_limits(peaks, allowed)):
            break
        allowed -= 1 + allowed // 100
    return allowed


def _limits_on(trials: Trials, allowed: int) -> list[int]:
    if len(trials.scores) == 1:
        return [int(lowest_limit(trials.scores[0], allowed, trials.weights))]
    return shared_limits(trials.scores, allowed, trials.weights)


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
    """Return a limit for each channel, such that at most `allowed` trials exceed any of them.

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
