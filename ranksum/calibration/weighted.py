"""Channels and small whole weights, learnt from failures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import lowest_limit
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.references import burst_counts, log_reference
from ranksum.calibration.screening import learnable
from ranksum.calibration.selection import Watched, select_attributes, split_attribute
from ranksum.core.detector import CHANNELS_MAX, Channel, Detector
from ranksum.durations import DAY
from ranksum.evaluation.scoring import statistic, trials_of
from ranksum.evaluation.splits import drives_to_fit
from ranksum.fleet.drives import Drives
from ranksum.fleet.fleet import Fleet
from ranksum.notices import notify

FAILURES_TO_WEIGH = 20
WEIGHT_MAX = 15
# A sudden burst, and a run of them.
WINDOWS = (2, 10)
# A false alarm costs this many missed failures in the fit, which sees only half the good drives.
_GOOD_WEIGHT = 3
_RIDGE = 0.5
_SHARPNESS = 5  # of the smooth maximum over a drive's readings
_SHORTLIST = 12
_READINGS_MAX = 5_000_000  # of good drives, and again of failed ones

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class _Bags:
    """Each drive's distinct readings, as half-ranks on a scale where one top burst is about 1."""

    rows: Floats
    starts: NDArray[np.int64]
    failed: NDArray[np.bool_]


def fit_weighted(recipe: Recipe, fleet: Drives) -> list[Detector]:
    """For each number of channels from 1 up, or none if no attribute tells failures apart."""
    target = recipe.target
    fitting = drives_to_fit(fleet.failed, recipe.seed)
    sets = learn_channels(
        fleet,
        fitting,
        specs=recipe.attributes,
        most=recipe.max_channels,
        reference_size=recipe.reference_size,
        seconds=(DAY * recipe.day_ahead, recipe.horizon * DAY),
        seed=recipe.seed,
    )
    if not sets:
        return []
    # The limit is set on good drives that the weights never saw. It is raised if that is what it
    # takes to meet the target on all of them.
    unseen = fleet.select(~fitting)
    if target.far > 0 and target.allowance(unseen) < 1:
        notify(
            f"The limit is set on the {unseen.drive_count:,} good drives that the weights did not "
            "see, too few to allow one false alarm. The default method may detect more."
        )
    limits = []
    for drives in (unseen, fleet.select(~fleet.failed)):
        trials = trials_of(sets, drives, target.per)
        allowed = target.allowance(drives)
        limits.append([lowest_limit(scores, allowed, trials.weights) for scores in trials.scores])
    return [Detector(channels, max(pair)) for channels, *pair in zip(sets, *limits, strict=True)]


def learn_channels(
    fleet: Drives,
    fitting: NDArray[np.bool_],
    *,
    specs: Sequence[str],
    most: int,
    reference_size: int,
    seconds: tuple[float, float],
    seed: int,
) -> list[list[Channel]]:
    """The best channels for each number of them, from 1 to `most`.

    Only the `fitting` drives are used, and of a failed one, the readings so many `seconds` from
    its end.
    """
    sample = fleet.select(_affordable(fleet, fitting, seed)).load()
    if sample.failed.all():
        return []
    candidates = _candidates(sample, specs, reference_size)
    bags = _bags(sample, candidates, seconds, reference_size) if candidates else None
    if bags is None or not bags.failed.any():
        return []
    sets = []
    for kept, weights in _eliminations(bags, min(most, CHANNELS_MAX)):
        whole = np.maximum(1, np.round(weights / weights.max() * WEIGHT_MAX)).astype(int)
        whole //= np.gcd.reduce(whole)
        sets.append(
            [replace(candidates[c], weight=int(w)) for c, w in zip(kept, whole, strict=True)]
        )
    return sets


def _affordable(fleet: Drives, fitting: NDArray[np.bool_], seed: int) -> NDArray[np.bool_]:
    """A few dozen weights are no better known from more readings than these."""
    shuffled = np.random.default_rng(seed).permutation(fleet.drive_count)
    chosen = np.zeros(fleet.drive_count, bool)
    for kind in (fitting & fleet.failed, fitting & ~fleet.failed):
        drives = shuffled[kind[shuffled]]
        counts = fleet.reading_counts[drives]
        chosen[drives[np.cumsum(counts) - counts < _READINGS_MAX]] = True
    return chosen


def _candidates(sample: Fleet, specs: Sequence[str], size: int) -> list[Channel]:
    good = sample.select(~sample.failed)
    watched: list[Watched] = select_attributes(sample, specs) if specs else learnable(sample)
    given = {(sample.resolve(name), form) for name, form in map(split_attribute, specs)}
    forms = []
    for name, transform in watched:
        forms += [(name, transform, window) for window in WINDOWS]
        if (name, transform) in given:
            forms.append((name, transform, 1))
        # A total that most good drives have some of is a measure of age.
        elif transform == "increment" and np.mean(good.peaks(good.readings(name)) > 0) < 0.5:
            forms += [(name, "level", 1), (name, "growing", WINDOWS[0])]
    return [
        Channel(
            name,
            log_reference(burst_counts(good, name, transform), size),
            transform=transform,
            window=window,
        )
        for name, transform, window in dict.fromkeys(forms)
    ]


def _bags(
    sample: Fleet, candidates: list[Channel], seconds: tuple[float, float], size: int
) -> _Bags:
    left = sample.time_left
    counted = ~sample.per_reading(sample.failed) | ((seconds[0] <= left) & (left <= seconds[1]))
    rows = np.flatnonzero(counted)
    table = np.stack(
        [statistic([c], sample)[rows] for c in candidates],
        axis=1,
    )
    drives = sample.drives_of(rows)
    # Silent readings score 0 under any weights, and a repeat of the last adds nothing.
    fresh = np.r_[True, (drives[1:] != drives[:-1]) | (table[1:] != table[:-1]).any(axis=1)]
    kept = fresh[: len(rows)] & table.any(axis=1)
    starts = np.flatnonzero(np.diff(drives[kept], prepend=-1))
    return _Bags(table[kept] / (2 * size), starts, sample.failed[drives[kept][starts]])


def _fit(bags: _Bags, kept: NDArray[np.int64], start: Floats) -> tuple[float, Floats]:
    """Logistic regression on each drive's worst reading, with no weight below 0."""
    from scipy.optimize import minimize
    from scipy.special import expit

    rows, lengths = bags.rows[:, kept], np.diff(bags.starts, append=len(bags.rows))
    cost = np.where(bags.failed, 1, _GOOD_WEIGHT)

    def loss(point: Floats) -> tuple[float, Floats]:
        weights, scores = point[:-1], np.einsum("ij,j", rows, point[:-1])
        shares = np.exp(
            _SHARPNESS * (scores - np.repeat(np.maximum.reduceat(scores, bags.starts), lengths))
        )
        shares /= np.repeat(np.add.reduceat(shares, bags.starts), lengths)
        worst = np.add.reduceat(shares * scores, bags.starts)
        odds = worst + point[-1]
        slopes = cost * (expit(odds) - bags.failed)
        pulls = (
            np.repeat(slopes, lengths)
            * shares
            * (1 + _SHARPNESS * (scores - np.repeat(worst, lengths)))
        )
        total = (cost * (np.logaddexp(0, odds) - odds * bags.failed)).sum() + _RIDGE * (
            weights**2
        ).sum() / 2
        return total, np.append(np.einsum("ij,i", rows, pulls) + _RIDGE * weights, slopes.sum())

    bounds = [(0, np.inf)] * len(kept) + [(-np.inf, np.inf)]
    found = minimize(
        loss,
        np.append(start, -2),
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"maxiter": 80, "ftol": 1e-6},
    )
    return float(found.fun), found.x[:-1]


def _eliminations(bags: _Bags, most: int) -> list[tuple[NDArray[np.int64], Floats]]:
    """Channels are dropped one by one, always the one whose loss is felt least."""
    kept = np.arange(bags.rows.shape[1])
    weights = _fit(bags, kept, np.full(len(kept), 0.1))[1]
    typical = np.maximum.reduceat(bags.rows, bags.starts)[bags.failed].mean(axis=0)
    path = []
    while (useful := weights > 0.01 * weights.max()).any():
        kept, weights = kept[useful], weights[useful]
        if len(kept) <= most:
            path.append((kept, weights))
        if len(kept) == 1:
            break
        # Refitting without each channel is dear, so only the three that add least are tried.
        suspects = np.argsort(weights * typical[kept], kind="stable")[
            : 3 if len(kept) <= _SHORTLIST else 1
        ]
        fits = [_fit(bags, np.delete(kept, n), np.delete(weights, n)) for n in suspects]
        best = int(np.argmin([loss for loss, _ in fits]))
        kept, weights = np.delete(kept, suspects[best]), fits[best][1]
    return path[::-1]
