"""The base class of the methods that `compare` runs, and their shared settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.screening import learnable, learnable_columns
from ranksum.calibration.selection import Watched, select_attributes
from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_HORIZON_DAYS, DEFAULT_SEED, Transform
from ranksum.errors import InputError
from ranksum.fleet.condense import condense_wanted
from ranksum.fleet.fleet import Fleet
from ranksum.notices import held_notices
from ranksum.profiles.limit_in_counts import WarnsAt

FAILURES_TO_LEARN = 5


@dataclass(frozen=True)
class Setting:
    """The settings that every method in a comparison shares."""

    target: Target
    horizon: float = DEFAULT_HORIZON_DAYS
    attributes: tuple[str, ...] = ()
    seed: int = DEFAULT_SEED
    without: frozenset[str] = frozenset()  # the papers' steps that are switched off
    literal: bool = False  # whether the learned methods keep to their papers' recipes
    thresholds: Mapping[int, int] = field(default_factory=dict)  # a vendor's, by attribute
    failures: int | None = None  # of the whole fleet, when it is cross-validated

    def watched(self, fleet: Fleet) -> list[Watched]:
        """Return the attributes that a method may use, which are those of `weighted`."""
        small = condense_wanted(fleet, learnable_columns(self.attributes), 1)
        with held_notices():
            found = [] if self.attributes else learnable(small)
            return found or select_attributes(small, self.attributes)


class ChannelOutline(TypedDict):
    attribute: str
    transform: Transform
    window: int
    weight: int


class TreeRule(TypedDict):
    leaf: int
    rule: str
    failing_samples: int
    samples: int
    confidence_percent: float


class Findings(TypedDict, total=False):
    """The readable facts about a fitted model. Each method fills in the keys that apply to it."""

    channels: list[ChannelOutline]
    notes: list[str]
    thresholds: list[str]
    warns_at: list[WarnsAt]
    rules: list[TreeRule]
    failure_window_days: float
    voters: int
    importances_percent: dict[str, float]


class Method:
    """A way to score each reading from that reading and earlier ones. A higher score is worse."""

    # Whether its limit must be set on good drives that `fit` has not seen.
    learned = True
    # Whether it is a rule that warns of any score above 0, whatever the target.
    fixed = False
    # If it cross-fits, its good drives' peaks under models that never saw them. Its limit must
    # hold on those too.
    unseen_peaks: NDArray[Any] | None = None

    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    def fit(self, fleet: Fleet) -> None:
        """Fit the method to the drives, or raise InputError to say why it cannot run on them."""
        raise NotImplementedError

    def score(self, fleet: Fleet) -> NDArray[Any]:
        raise NotImplementedError

    def size(self) -> int | None:
        """Return how many numbers the fitted model holds."""
        return None

    def findings(self) -> Findings:
        return {}

    def warns_at(self, limit: float) -> list[WarnsAt]:
        """Return the counts at which this limit warns, or nothing if the method cannot tell."""
        return []


def check_enough_failures(fleet: Fleet, least: int = FAILURES_TO_LEARN) -> None:
    if (failures := int(fleet.failed.sum())) < least:
        raise InputError(
            f"it learns from {least} failures or more, and has {failures} to train on."
        )
    if fleet.failed.all():
        raise InputError("there are too few good drives both to train it and to set its limit.")


def rarity_rank(good_peaks: NDArray[Any], values: NDArray[Any]) -> NDArray[np.float64]:
    """Return minus the number of good drives that reach each value, so channels share a scale."""
    ordered = np.sort(good_peaks)
    below = np.zeros(len(values))
    above_least = np.flatnonzero(values > ordered[0])
    below[above_least] = np.searchsorted(ordered, values[above_least])
    return below - len(ordered)


def ored_scores(
    good_peaks: Iterable[NDArray[Any]], values: Iterable[NDArray[Any]], over: NDArray[np.bool_]
) -> NDArray[np.float64]:
    """Score each reading by its rarest channel. Readings `over` a limit come above all others."""
    rarest = np.full(len(over), -np.inf)
    for peaks, of_channel in zip(good_peaks, values, strict=True):
        np.maximum(rarest, rarity_rank(peaks, of_channel) / len(peaks), out=rarest)
    return np.where(over, rarest + 2, rarest)
