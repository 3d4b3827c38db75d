"""Fit the weighted method, which starts from rarity's weights and adjusts them to the failures.

The weights come from a logistic regression on each drive's worst reading.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.fitting import Fit, Training
from ranksum.calibration.limits import allowances, lowest_limit
from ranksum.calibration.rarity import (
    LEVEL_WEIGHT,
    choose_counters,
    fit_rarity,
    ranked_counter,
    rare_channel,
    rarity_channels,
)
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.screening import learnable
from ranksum.core.detector import CHANNELS_MAX, Channel, Detector
from ranksum.durations import DAY
from ranksum.evaluation.scoring import Trials, is_snapshot, statistic, trials_of
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.notices import held_notices

# How far a weight is expected to move, where rarity's weight for a counter's level is 1.
_LEVEL_SPREAD = 0.2
_BURST_SPREAD = 0.1
_WINDOW_SPREAD = 0.05

# Only the highest-scoring good drives decide a limit, so each counts for this many failures.
_GOOD_DRIVE_COST = 3
_START_SLOPE = 4.0  # log-odds for each unit of score
_START_INTERCEPT = -3.0

Floats = NDArray[np.float64]

FAILURES_FOR_WEIGHTS = 20
WEIGHT_MAX = 32
_CROSS_FIT_FOLDS = 5
# Refitting is slow, so only this many of the weakest channels are tried for dropping.
_DROP_TRIALS = 3
_READINGS_MAX = 10_000_000  # of good drives, and again of failed ones; more would add nothing


class Candidate(NamedTuple):
    """A channel that the detector may use, with the prior on its weight."""

    channel: Channel  # of weight 1
    prior: float  # its weight in the rarity profile, on the same scale as `spread`
    spread: float


def candidates_for(recipe: Recipe, fleet: Drives) -> list[Candidate]:
    """Return channels for each counter's level, latest burst, and bursts within the window."""
    good = fleet.select(~fleet.failed)
    # What rarity leaves out may yet get a weight here, so its notices would mislead.
    with held_notices():
        trusted = choose_counters(fleet, recipe.attributes)
    counters = trusted
    if not recipe.attributes and (found := learnable(fleet)):
        counters = [ranked_counter(fleet, watched, ()) for watched in found]
    level_only = is_snapshot(fleet)
    priors = {
        replace(channel, weight=1): channel.weight / LEVEL_WEIGHT
        for channel in rarity_channels(recipe, trusted, good, level_only)
    }
    spreads: dict[Channel, float] = {}
    for counter in counters:
        level = rare_channel(recipe, good, counter.level, window=1, weight=1)
        spreads.setdefault(level, _LEVEL_SPREAD)
        if level_only:
            continue
        recent = rare_channel(recipe, good, counter.recent, recipe.window, weight=1)
        spreads.setdefault(replace(recent, window=1), _BURST_SPREAD)
        spreads.setdefault(recent, _WINDOW_SPREAD)
    return [
        Candidate(channel, priors.get(channel, 0), spread) for channel, spread in spreads.items()
    ]


@dataclass(frozen=True)
class PeakReadings:
    """The few readings of each drive that could score highest. A drive with no errors has none."""

    scores: Floats  # a row for each reading and a column for each candidate; the top rank is 1
    drives: NDArray[np.int64]  # of each row, ascending
    failing: NDArray[np.bool_]  # whether each row's drive failed

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        return np.flatnonzero(np.diff(self.drives, prepend=-1))

    @cached_property
    def failed(self) -> NDArray[np.bool_]:
        """A flag for each drive that has rows, which is true if the drive failed."""
        return self.failing[self.starts]

    def of_drives(self, marked: NDArray[np.bool_]) -> "PeakReadings":
        rows = marked[self.drives]
        return PeakReadings(self.scores[rows], self.drives[rows], self.failing[rows])

    def of_columns(self, columns: Sequence[int]) -> "PeakReadings":
        return PeakReadings(self.scores[:, columns], self.drives, self.failing)

    def worst(self, weights: Floats) -> Floats:
        """Return each drive's row with the greatest weighted sum."""
        return self.scores[_first_peaks(_sums(self.scores, weights), self.starts)]

    def typical_failure(self, weights: Floats) -> float:
        """Return the mean of the failed drives' greatest sums."""
        return float(_sums(self.worst(weights), weights)[self.failed].mean())


class Regression(NamedTuple):
    weights: Floats
    loss: float


def peak_readings(
    fleet: Fleet, candidates: Sequence[Candidate], counted: NDArray[np.bool_]
) -> PeakReadings:
    """Return the `counted` readings where each drive peaks in a channel or in their prior sum."""
    peaks = []
    prior_sum = np.zeros(len(fleet.time))
    for candidate in candidates:
        scores = statistic([candidate.channel], fleet) * counted
        prior_sum += (candidate.prior + candidate.spread) * scores
        rows = _first_peaks(scores, fleet.starts[:-1])
        peaks.append(rows[scores[rows] > 0])
    rows = _first_peaks(prior_sum, fleet.starts[:-1])
    rows = np.unique(np.concatenate([*peaks, rows[prior_sum[rows] > 0]]))
    columns = [
        statistic([channel], fleet)[rows] / (2 * len(channel.reference))
        for channel, _, _ in candidates
    ]
    drives = fleet.drives_of(rows)
    return PeakReadings(np.stack(columns, axis=1), drives, fleet.failed[drives])


def regress(readings: PeakReadings, candidates: Sequence[Candidate]) -> Regression:
    """Fit non-negative weights by logistic regression, each pulled toward its prior.

    The odds' slope and intercept are free, so only the weights' proportions are learnt.
    """
    from scipy.optimize import minimize
    from scipy.special import expit

    priors = np.array([candidate.prior for candidate in candidates])
    spreads = np.array([candidate.spread for candidate in candidates])
    failed = readings.failed
    cost = np.where(failed, 1, _GOOD_DRIVE_COST)

    def loss_and_gradient(point: Floats) -> tuple[float, Floats]:
        *moves, slope, intercept = point
        weights = priors + spreads * moves
        worst = readings.worst(weights)
        sums = _sums(worst, weights)
        log_odds = slope * sums + intercept
        errors = cost * (expit(log_odds) - failed)
        misfit = (cost * (np.logaddexp(0, log_odds) - log_odds * failed)).sum()
        by_move = slope * spreads * np.einsum("ij,i", worst, errors) + moves
        gradient = np.append(by_move, [(errors * sums).sum(), errors.sum()])
        return misfit + np.square(moves).sum() / 2, gradient

    start = np.append(np.zeros(len(priors)), [_START_SLOPE, _START_INTERCEPT])
    least = np.append(-priors / spreads, [0.1, -np.inf])
    found = minimize(
        loss_and_gradient,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=[(bound, np.inf) for bound in least],
        options={"maxiter": 60, "ftol": 1e-7},
    )
    return Regression(np.maximum(priors + spreads * found.x[:-2], 0), float(found.fun))


def _sums(scores: Floats, weights: Floats) -> Floats:
    """Return each row's weighted sum. BLAS is avoided: its last bits vary with the threads."""
    sums: Floats = np.einsum("ij,j", scores, weights)
    return sums


def _first_peaks(values: NDArray[np.number], starts: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the index of the first maximum in each run from one start to the next."""
    lengths = np.diff(starts, append=len(values))
    at_peak = np.flatnonzero(values == np.repeat(np.maximum.reduceat(values, starts), lengths))
    return at_peak[np.searchsorted(at_peak, starts)]


class _Choice(NamedTuple):
    """A subset of the candidates, by index, with a weight for each."""

    columns: list[int]
    weights: Floats


@dataclass(frozen=True)
class _TrainingSet:
    """The candidates and readings that the weights are learnt from."""

    candidates: Sequence[Candidate]
    readings: PeakReadings
    sampled: NDArray[np.bool_]  # marks the drives of the fleet that `readings` counts among

    def chosen(self, columns: Sequence[int]) -> list[Candidate]:
        return [self.candidates[column] for column in columns]


def fit_weighted(training: Training) -> Fit:
    """Learn channels, weights and a limit. If the failures cannot support that, fit rarity."""
    if training.failures < FAILURES_FOR_WEIGHTS:
        return _fall_back_to_rarity(
            training,
            f"Too few failures to learn weights from: {training.failures}, and it takes "
            f"{FAILURES_FOR_WEIGHTS}.",
        )
    recipe = training.recipe
    training_set = _training_set(recipe, training.fleet)
    most = min(recipe.max_channels, CHANNELS_MAX)
    largest_first = []
    for choice in _backward_elimination(training_set):
        if len(choice.columns) <= most:
            largest_first.append(_with_limit(recipe, training.fleet, training_set, choice))
            if not training.every_size:
                break
    if not largest_first:
        return _fall_back_to_rarity(training, "No attribute tells the failures apart.")
    return replace(largest_first[0], sizes=[each.detector for each in reversed(largest_first)])


def _fall_back_to_rarity(training: Training, reason: str) -> Fit:
    fitted = fit_rarity(replace(training, recipe=training.recipe.as_rarity()))
    return replace(fitted, fallback=f"{reason} The rarity method is used instead.")


def _training_set(recipe: Recipe, fleet: Drives) -> _TrainingSet:
    candidates = candidates_for(recipe, fleet)
    sampled = _sample_of_drives(fleet, recipe.seed)
    sample = fleet.select(sampled).load()
    earliest = DAY if recipe.day_ahead else 0
    in_time = (earliest <= sample.time_to_end) & (sample.time_to_end <= recipe.horizon * DAY)
    counted = in_time | ~sample.per_reading(sample.failed)
    return _TrainingSet(candidates, peak_readings(sample, candidates, counted), sampled)


def _sample_of_drives(fleet: Drives, seed: int) -> NDArray[np.bool_]:
    """Mark a random sample of good drives and one of failed drives, up to `_READINGS_MAX` each."""
    shuffled = np.random.default_rng(seed).permutation(fleet.drive_count)
    chosen = np.zeros(fleet.drive_count, bool)
    for kind in (fleet.failed, ~fleet.failed):
        drives = shuffled[kind[shuffled]]
        counts = fleet.reading_counts[drives]
        chosen[drives[np.cumsum(counts) - counts < _READINGS_MAX]] = True
    return chosen


def _backward_elimination(training_set: _TrainingSet) -> Iterator[_Choice]:
    """Yield ever smaller sets of channels, each time dropping the one that costs least."""
    readings = training_set.readings
    if not readings.failed.any():
        return
    on_failures = np.maximum.reduceat(readings.scores, readings.starts)[readings.failed].mean(0)
    columns = list(range(len(training_set.candidates)))
    weights = regress(readings, training_set.candidates).weights
    while weights.any():
        useful = _integer_weights(weights) > 0
        columns = np.compress(useful, columns).tolist()
        weights = weights[useful]
        yield _Choice(columns, weights)
        if len(columns) == 1:
            return
        weakest = np.argsort(weights * on_failures[columns], kind="stable")[:_DROP_TRIALS]
        options = [np.delete(columns, place).tolist() for place in weakest]
        fits = [regress(readings.of_columns(kept), training_set.chosen(kept)) for kept in options]
        best = int(np.argmin([fit.loss for fit in fits]))
        columns = options[best]
        weights = fits[best].weights


def _with_limit(recipe: Recipe, fleet: Drives, training_set: _TrainingSet, choice: _Choice) -> Fit:
    """Set the lowest limit that meets the target on both cross-fitted and in-sample scores."""
    target = recipe.target
    good = fleet.select(~fleet.failed)
    channels = _channels(training_set.chosen(choice.columns), choice.weights)
    unseen = _cross_fitted(recipe, fleet, training_set, choice)
    [allowed] = allowances([target], good, [partial(statistic, channels)])
    limit = max(
        lowest_limit(trials.scores[0], allowed, trials.weights)
        for trials in (unseen, trials_of([channels], good, target.per))
    )
    return Fit(recipe, [Detector(channels, limit)], unseen=unseen)


def _cross_fitted(
    recipe: Recipe, fleet: Drives, training_set: _TrainingSet, choice: _Choice
) -> Trials:
    """Score each good drive with weights that were learnt without it.

    Each fold's scores are scaled so that the failed drives have the same mean score in all folds.
    """
    candidates = training_set.chosen(choice.columns)
    readings = training_set.readings.of_columns(choice.columns)
    typical = readings.typical_failure(_integer_weights(choice.weights))
    fold_of = deal_folds(fleet.failed, _CROSS_FIT_FOLDS, recipe.seed)
    scores = []
    counts = []
    for fold in np.unique(fold_of[~fleet.failed]):
        others = readings.of_drives(fold_of[training_set.sampled] != fold)
        weights = regress(others, candidates).weights if others.failed.any() else choice.weights
        if not weights.any() or not readings.typical_failure(_integer_weights(weights)):
            weights = choice.weights
        scale = typical / readings.typical_failure(_integer_weights(weights)) if typical else 1
        held_out = fleet.select(~fleet.failed & (fold_of == fold))
        trials = trials_of([_channels(candidates, weights)], held_out, recipe.target.per)
        scores.append(np.round(scale * trials.scores[0]).astype(np.uint32))
        counts.append(np.ones(len(scores[-1]), int) if trials.weights is None else trials.weights)
    return Trials([np.concatenate(scores)], np.concatenate(counts))


def _integer_weights(weights: Floats) -> Floats:
    whole: Floats = np.round(weights / weights.max() * WEIGHT_MAX)
    return whole


def _channels(candidates: Sequence[Candidate], weights: Floats) -> list[Channel]:
    return [
        replace(candidate.channel, weight=int(weight))
        for candidate, weight in zip(candidates, _integer_weights(weights), strict=True)
    ]
