"""Channels, whole weights and a limit, learnt from a fleet's failures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import lowest_limit
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.weighted.candidates import Candidate, candidates_for
from ranksum.calibration.weighted.regression import Floats, PeakReadings, peak_readings, regress
from ranksum.core.detector import CHANNELS_MAX, Channel, Detector
from ranksum.durations import DAY
from ranksum.evaluation.scoring import Trials, trials_of
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.drives import Drives

FAILURES_TO_WEIGH = 20
WEIGHT_MAX = 32
_CROSS_FIT_FOLDS = 5
_SUSPECTS = 3  # refitting is dear, so only so many of the weakest channels are tried for dropping
_READINGS_MAX = 10_000_000  # of good drives, and again of failed ones


class Learnt(NamedTuple):
    detector: Detector
    unseen: Trials  # the good drives' scores, each under weights that were learnt without it


class _Choice(NamedTuple):
    """Some of the candidates, by their places, with a weight for each."""

    columns: list[int]
    weights: Floats


@dataclass(frozen=True)
class _Lesson:
    """All that the weights are learnt from."""

    candidates: Sequence[Candidate]
    readings: PeakReadings
    sampled: NDArray[np.bool_]  # marks the drives of the fleet that `readings` counts among

    def chosen(self, columns: Sequence[int]) -> list[Candidate]:
        return [self.candidates[column] for column in columns]


def learn(recipe: Recipe, fleet: Drives, every_size: bool) -> list[Learnt]:
    """The detector, after every smaller one if asked. It is empty if no failure shows a sign."""
    lesson = _lesson(recipe, fleet)
    if not lesson.readings.failed.any():
        return []
    most = min(recipe.max_channels, CHANNELS_MAX)
    learnt = []
    for choice in _eliminations(lesson):
        if len(choice.columns) <= most:
            learnt.append(_with_limit(recipe, fleet, lesson, choice))
            if not every_size:
                break
    return learnt[::-1]


def _lesson(recipe: Recipe, fleet: Drives) -> _Lesson:
    candidates = candidates_for(recipe, fleet)
    sampled = _affordable(fleet, recipe.seed)
    sample = fleet.select(sampled).load()
    earliest = DAY if recipe.day_ahead else 0
    in_time = (earliest <= sample.time_left) & (sample.time_left <= recipe.horizon * DAY)
    counted = in_time | ~sample.per_reading(sample.failed)
    return _Lesson(candidates, peak_readings(sample, candidates, counted), sampled)


def _affordable(fleet: Drives, seed: int) -> NDArray[np.bool_]:
    """A few dozen weights are no better known from more readings than these drives have."""
    shuffled = np.random.default_rng(seed).permutation(fleet.drive_count)
    chosen = np.zeros(fleet.drive_count, bool)
    for kind in (fleet.failed, ~fleet.failed):
        drives = shuffled[kind[shuffled]]
        counts = fleet.reading_counts[drives]
        chosen[drives[np.cumsum(counts) - counts < _READINGS_MAX]] = True
    return chosen


def _eliminations(lesson: _Lesson) -> Iterator[_Choice]:
    """Ever fewer channels. The next to go is always the one whose loss is felt least."""
    readings = lesson.readings
    on_failures = np.maximum.reduceat(readings.scores, readings.starts)[readings.failed].mean(0)
    columns = list(range(len(lesson.candidates)))
    weights = regress(readings, lesson.candidates).weights
    while weights.any():
        useful = _whole(weights) > 0
        columns = np.compress(useful, columns).tolist()
        weights = weights[useful]
        yield _Choice(columns, weights)
        if len(columns) == 1:
            return
        weakest = np.argsort(weights * on_failures[columns], kind="stable")[:_SUSPECTS]
        options = [np.delete(columns, place).tolist() for place in weakest]
        fits = [regress(readings.of_columns(kept), lesson.chosen(kept)) for kept in options]
        best = int(np.argmin([fit.loss for fit in fits]))
        columns = options[best]
        weights = fits[best].weights


def _with_limit(recipe: Recipe, fleet: Drives, lesson: _Lesson, choice: _Choice) -> Learnt:
    """The lowest limit that meets the target both cross-fitted and on the drives as they are."""
    target = recipe.target
    good = fleet.select(~fleet.failed)
    channels = _channels(lesson.chosen(choice.columns), choice.weights)
    unseen = _cross_fitted(recipe, fleet, lesson, choice)
    limit = max(
        lowest_limit(trials.scores[0], target.allowance(good), trials.weights)
        for trials in (unseen, trials_of([channels], good, target.per))
    )
    return Learnt(Detector(channels, limit), unseen)


def _cross_fitted(recipe: Recipe, fleet: Drives, lesson: _Lesson, choice: _Choice) -> Trials:
    """Each fold's scores are scaled so that the failures score as they do under `choice`."""
    candidates = lesson.chosen(choice.columns)
    readings = lesson.readings.of_columns(choice.columns)
    typical = readings.typical_failure(_whole(choice.weights))
    fold_of = deal_folds(fleet.failed, _CROSS_FIT_FOLDS, recipe.seed)
    scores = []
    counts = []
    for fold in np.unique(fold_of[~fleet.failed]):
        others = readings.of_drives(fold_of[lesson.sampled] != fold)
        weights = regress(others, candidates).weights if others.failed.any() else choice.weights
        if not weights.any() or not readings.typical_failure(_whole(weights)):
            weights = choice.weights
        scale = typical / readings.typical_failure(_whole(weights)) if typical else 1
        held_out = fleet.select(~fleet.failed & (fold_of == fold))
        trials = trials_of([_channels(candidates, weights)], held_out, recipe.target.per)
        scores.append(np.round(scale * trials.scores[0]).astype(np.uint32))
        counts.append(np.ones(len(scores[-1]), int) if trials.weights is None else trials.weights)
    return Trials([np.concatenate(scores)], np.concatenate(counts))


def _whole(weights: Floats) -> Floats:
    whole: Floats = np.round(weights / weights.max() * WEIGHT_MAX)
    return whole


def _channels(candidates: Sequence[Candidate], weights: Floats) -> list[Channel]:
    return [
        replace(candidate.channel, weight=int(weight))
        for candidate, weight in zip(candidates, _whole(weights), strict=True)
    ]
