"""The paper's three tests, fitted to a fleet: single, ORed and multivariate."""

from collections.abc import Sequence
from dataclasses import replace

from ranksum.calibration.limits import lowest_limit, shared_limits
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.references import burst_counts, paper_reference, tail_reference
from ranksum.calibration.selection import Watched, busy_share, select_attributes
from ranksum.calibration.theory import THEORIES, Null
from ranksum.core.detector import CHANNELS_MAX, Channel, Detector
from ranksum.errors import InputError, printable
from ranksum.evaluation.scoring import outcomes_of, trials_of
from ranksum.fleet.drives import Drives
from ranksum.notices import notify


def fit_unweighted(recipe: Recipe, fleet: Drives) -> Detector:
    chosen = select_attributes(fleet, recipe.attributes)
    if len(chosen) > CHANNELS_MAX:
        raise InputError(f"there are {len(chosen)} attributes, and the most is {CHANNELS_MAX}.")
    good = fleet.select(~fleet.failed)
    channels = [_channel(recipe, good, watched) for watched in chosen]
    if recipe.method == "single" and len(channels) > 1:
        singles = [set_limits(recipe, [channel], good) for channel in channels]
        return _best_single(singles, fleet, recipe.horizon)
    return set_limits(recipe, channels, good)


def set_limits(recipe: Recipe, channels: Sequence[Channel], good: Drives) -> Detector:
    """The detector of these channels whose limits meet the recipe's target."""
    if recipe.method != "ored":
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
    return Null(channel, busy_share(good, channel.attribute, channel.transform))


def _channel(recipe: Recipe, good: Drives, watched: Watched) -> Channel:
    if recipe.reference == "tail":
        reference = tail_reference(burst_counts(good, *watched), recipe.reference_size)
    else:
        reference = paper_reference(good, *watched, recipe.reference_size, recipe.seed)
    return Channel(
        watched.attribute,
        reference,
        transform=watched.transform,
        window=recipe.window,
        ignore_zeros=recipe.ignore_zeros,
    )


def _best_single(singles: Sequence[Detector], fleet: Drives, horizon: float) -> Detector:
    if not fleet.failed.any():
        notify(
            f"With no failures to choose by, {printable(singles[0].attributes[0])} is watched "
            "because it comes first. Name another with --attribute."
        )
        return singles[0]
    failed = fleet.select(fleet.failed)
    best = max(singles, key=lambda single: outcomes_of(single, failed, horizon).warned.sum())
    notify(
        f"Chose {printable(best.attributes[0])}, which alone detects the most failures. "
        "Name another with --attribute."
    )
    return best
