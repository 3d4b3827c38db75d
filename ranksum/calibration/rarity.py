"""Fit the rarity method: a rank sum whose references lie in the far tail of good drives' peaks.

A rank then says how few good drives ever get so high, which puts unlike counters on one scale
without a single failure to learn from. The constants come from seven fleets of Backblaze's drives,
and `tools/benchmarks/constants.py` shows what is lost by choosing them without one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.fitting import Fit, Training
from ranksum.calibration.limits import set_limits
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.screening import default_counters
from ranksum.calibration.selection import Watched, select_attributes, split_attribute
from ranksum.core.constants import SAMPLE_MAX
from ranksum.core.detector import CHANNELS_MAX, Channel
from ranksum.errors import InputError, printable
from ranksum.evaluation.rates import upper_bound
from ranksum.evaluation.scoring import is_snapshot, peak_samples
from ranksum.fleet.fleet import Drives
from ranksum.notices import notify

# Pairs that often count the same sectors. If a pair does, only its first is kept.
_OVERLAPPING_PAIRS = (("smart_197_raw", "smart_198_raw"), ("smart_5_raw", "smart_196_raw"))
_OVERLAP_SHARE = 0.6  # of the drives that have either, the share that has both
# Command time-outs come from cables and power as often as from the drive.
_TIMEOUTS = "smart_188_raw"
_HIGH_QUANTILE = 0.95
_HIGH_DRIVES_FOR_NOISE = 20  # with fewer, a real link could go unseen
_CORRELATION_CONFIDENCE = 0.999

Peaks = dict[str, NDArray[Any]]

# A counter's level says far more than its recent growth, whose weight is 1.
LEVEL_WEIGHT = 16
_NOISY_WEIGHT = 4
# A sample that only one good drive reaches scores 1. The references extend up to this score.
_TOP_SCORE = 1.5
# Size still counts a little where many good drives tie. This is added for each factor of e.
_SCORE_OF_SIZE = 0.03
# On most models even one error is rare. Only this share of its score counts, so that size matters.
_SHARE_FOR_ANY_ERROR = 0.25
# Rarity is squared, so that one rare count outweighs several common ones, and noise adds little.
_POWER = 2
_CURVE_POINTS = 2000


@dataclass(frozen=True)
class RankedCounter:
    """An error counter, with the two transforms through which it is ranked."""

    level: Watched  # at the latest reading
    recent: Watched  # over the window
    noisy: bool = False

    @property
    def attribute(self) -> str:
        return self.level.attribute


def choose_counters(fleet: Drives, specs: Sequence[str]) -> list[RankedCounter]:
    """Return the counters in `specs` or, by default, the error counters that are not redundant.

    Real damage shows in several counters at once. So a counter is marked as noisy if the good
    drives on which it is high are not those on which any other counter is high.
    """
    good = fleet.select(~fleet.failed)
    chosen = select_attributes(fleet, specs) if specs else default_counters(fleet)
    peaks = {name: peak_samples(good, name, "level") for name, _ in chosen}
    if not specs:
        peaks = _drop_overlapping(peaks)
    correlated = _correlated_counters(peaks)
    if not specs and _TIMEOUTS in peaks and _TIMEOUTS not in correlated and len(peaks) > 1:
        notify(f"Left out {_TIMEOUTS}: on good drives it does not go with any other counter.")
        del peaks[_TIMEOUTS]
    counters = []
    for watched in chosen:
        name = watched.attribute
        if name not in peaks:
            continue
        noisy = bool(correlated) and name not in correlated
        noisy = noisy and _high(peaks[name]).sum() >= _HIGH_DRIVES_FOR_NOISE
        if noisy:
            notify(
                f"{printable(name)} is given less weight: on good drives it does not go with any "
                "other counter, so it may be noise."
            )
        counters.append(ranked_counter(fleet, watched, specs, noisy))
    return counters


def ranked_counter(
    fleet: Drives, watched: Watched, specs: Sequence[str], noisy: bool = False
) -> RankedCounter:
    """Rank a counter by its level and its growth, unless `specs` gives it a transform."""
    for name, transform in map(split_attribute, specs):
        if transform and Watched(fleet.resolve(name), transform) == watched:
            return RankedCounter(watched, watched, noisy)
    return RankedCounter(Watched(watched.attribute, "level"), watched, noisy)


def _drop_overlapping(peaks: Peaks) -> Peaks:
    kept = dict(peaks)
    for first, second in _OVERLAPPING_PAIRS:
        if first in peaks and second in peaks:
            both = ((peaks[first] > 0) & (peaks[second] > 0)).sum()
            either = ((peaks[first] > 0) | (peaks[second] > 0)).sum()
            if both > _OVERLAP_SHARE * either:
                notify(f"Left out {second}: it mostly counts the same sectors as {first}.")
                del kept[second]
    return kept


def _correlated_counters(peaks: Peaks) -> set[str]:
    """Return the counters that are high on the same drives as another, beyond chance."""
    high = {name: _high(values) for name, values in peaks.items()}
    overlapping = [set(pair) for pair in _OVERLAPPING_PAIRS]
    correlated: set[str] = set()
    for first, second in combinations(high, 2):
        if {first, second} not in overlapping and _are_correlated(high[first], high[second]):
            correlated |= {first, second}
    return correlated


def _high(peaks: NDArray[Any]) -> NDArray[np.bool_]:
    high: NDArray[np.bool_] = peaks > max(0, np.quantile(peaks, _HIGH_QUANTILE))
    return high


def _are_correlated(first: NDArray[np.bool_], second: NDArray[np.bool_]) -> bool:
    """Return whether `second` is significantly over twice as common among the `first` drives."""
    only_first = int((first & ~second).sum())
    least_share = 1 - upper_bound(only_first, int(first.sum()), _CORRELATION_CONFIDENCE)
    return bool(least_share > 2 * second.mean())


def fit_rarity(training: Training) -> Fit:
    recipe = training.recipe
    counters = choose_counters(training.fleet, recipe.attributes)
    channels = rarity_channels(recipe, counters, training.good, is_snapshot(training.fleet))
    if len(channels) > CHANNELS_MAX:
        raise InputError(
            f"these attributes need {len(channels)} channels, and the most is {CHANNELS_MAX}."
        )
    return Fit(recipe, [set_limits(recipe, channels, training.good)])


def rarity_channels(
    recipe: Recipe, counters: Sequence[RankedCounter], good: Drives, level_only: bool
) -> list[Channel]:
    """Return channels for each counter's current level and for its growth within the window."""
    channels = []
    for counter in counters:
        weight = _NOISY_WEIGHT if counter.noisy else LEVEL_WEIGHT
        channels.append(rare_channel(recipe, good, counter.level, window=1, weight=weight))
        if not level_only and not counter.noisy:
            channels.append(rare_channel(recipe, good, counter.recent, recipe.window, weight=1))
    return channels


def rare_channel(
    recipe: Recipe, good: Drives, watched: Watched, window: int, weight: int
) -> Channel:
    reference = rarity_reference(peak_samples(good, *watched), recipe.reference_size)
    return Channel(
        watched.attribute, reference, transform=watched.transform, window=window, weight=weight
    )


def rarity_reference(peaks: NDArray[Any], size: int) -> list[int]:
    """Return `size` reference samples, evenly spaced in rarity among the good drives' `peaks`."""
    rarest = np.log(len(peaks) + 1)
    reached, drives_at = np.unique(peaks[peaks > 0], return_counts=True)
    unreached = reached.max(initial=0) + 1
    log_reached = np.log(np.append(reached, unreached))
    drives_reaching = np.append(np.cumsum(drives_at[::-1])[::-1], 1)

    # Rarity is minus the logarithm of the share of good drives that reach a sample. Past the
    # highest of them, that share is taken to halve each time that the sample doubles.
    log_samples = np.union1d(np.linspace(0, np.log(SAMPLE_MAX), _CURVE_POINTS), log_reached)
    rarity = rarest - np.interp(log_samples, log_reached, np.log(drives_reaching))
    rarity += np.maximum(log_samples - np.log(unreached), 0)

    scores = (rarity / rarest) ** _POWER
    scores -= (1 - _SHARE_FOR_ANY_ERROR) * scores[0]
    scores += _SCORE_OF_SIZE * log_samples

    steps = _TOP_SCORE * (np.arange(size) + 0.5) / size
    # Rounded first, so that no library's last bit can tip a whole number.
    samples = np.ceil(np.exp(np.interp(steps, scores, log_samples)).round(4))
    return [min(int(sample), SAMPLE_MAX) for sample in samples]
