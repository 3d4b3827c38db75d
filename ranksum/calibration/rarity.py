"""Rarity: a rank sum whose references lie in the far tail of good drives' peaks.

A rank then says how few good drives ever get so high, which puts unlike counters on one scale
without a single failure to learn from. The constants come from seven fleets of Backblaze's drives,
and `tests/benchmarks/constants.py` shows what is lost by choosing them without one.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.evidence import Evidence, gather_evidence
from ranksum.calibration.fitting import Fit, Training
from ranksum.calibration.limits import set_limits
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.selection import Watched
from ranksum.core.constants import SAMPLE_MAX
from ranksum.core.detector import CHANNELS_MAX, Channel
from ranksum.errors import InputError
from ranksum.evaluation.scoring import peak_samples
from ranksum.fleet.drives import Drives

# Where a counter stands says far more than how it lately grew, whose weight is 1.
STANDING_WEIGHT = 16
_DOUBTED_WEIGHT = 4
# A score is 1 at the rarity of one good drive in the fleet. The references go on to this.
_TOP_SCORE = 1.5
# Size still counts a little where many good drives tie. This is added for each factor of e.
_SCORE_OF_SIZE = 0.03
# Any error at all is rare on most models. In full, its score would drown how large the count is.
_SHARE_FOR_ANY_ERROR = 0.25
# Squared, so that one rare count outweighs several common ones, and noise adds little.
_POWER = 2
_CURVE_POINTS = 2000


def fit_rarity(training: Training) -> Fit:
    recipe = training.recipe
    evidence = gather_evidence(training.fleet, recipe.attributes)
    channels = rarity_channels(recipe, evidence, training.good)
    if len(channels) > CHANNELS_MAX:
        raise InputError(
            f"these attributes need {len(channels)} channels, and the most is {CHANNELS_MAX}."
        )
    return Fit(recipe, [set_limits(recipe, channels, training.good)])


def rarity_channels(recipe: Recipe, evidence: Sequence[Evidence], good: Drives) -> list[Channel]:
    """For each counter, where it stands now and what it did within the window."""
    has_history = bool((good.reading_counts > 1).any())
    channels = []
    for counter in evidence:
        weight = _DOUBTED_WEIGHT if counter.doubted else STANDING_WEIGHT
        channels.append(rare_channel(recipe, good, counter.standing, window=1, weight=weight))
        if has_history and not counter.doubted:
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
    """The samples at `size` even steps of score, given each good drive's greatest sample."""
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
