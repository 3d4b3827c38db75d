"""Which counters a rarity profile trusts, judged on good drives alone.

Damage shows in several counters at once, so the good drives that are high in one real counter are
often high in another. A counter that is high on other drives altogether is counting something else.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.screening import default_counters
from ranksum.calibration.selection import Watched, select_attributes, split_attribute
from ranksum.errors import printable
from ranksum.evaluation.rates import upper_bound
from ranksum.evaluation.scoring import peak_samples
from ranksum.fleet.drives import Drives
from ranksum.notices import notify

# Pairs that often count the same sectors. Of twins that go together, the first is kept.
_TWINS = (("smart_197_raw", "smart_198_raw"), ("smart_5_raw", "smart_196_raw"))
_TWIN_OVERLAP = 0.6  # of the drives that have either, the share that has both
# Command time-outs come from cables and power as often as from the drive.
_SUSPECT = "smart_188_raw"
_HIGH_QUANTILE = 0.95
_HIGH_DRIVES_TO_DOUBT = 20  # with fewer, a real link could go unseen
_LINK_CONFIDENCE = 0.999

Peaks = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Evidence:
    """One counter, in the two forms that are ranked."""

    standing: Watched  # at the latest reading
    recent: Watched  # over the window
    doubted: bool = False

    @property
    def attribute(self) -> str:
        return self.standing.attribute


def gather_evidence(fleet: Drives, specs: Sequence[str]) -> list[Evidence]:
    """The counters that `specs` names or, without any, the error counters that add something."""
    good = fleet.select(~fleet.failed)
    chosen = select_attributes(fleet, specs) if specs else default_counters(fleet)
    peaks = {name: peak_samples(good, name, "level") for name, _ in chosen}
    if not specs:
        peaks = _without_twins(peaks)
    linked = _linked(peaks)
    if not specs and _SUSPECT in peaks and _SUSPECT not in linked and len(peaks) > 1:
        notify(f"Left out {_SUSPECT}: on good drives it does not go with any other counter.")
        del peaks[_SUSPECT]
    evidence = []
    for watched in chosen:
        name = watched.attribute
        if name not in peaks:
            continue
        doubted = bool(linked) and name not in linked
        doubted = doubted and _high(peaks[name]).sum() >= _HIGH_DRIVES_TO_DOUBT
        if doubted:
            notify(
                f"{printable(name)} is given less weight: on good drives it does not go with any "
                "other counter, so it may be noise."
            )
        evidence.append(as_evidence(fleet, watched, specs, doubted))
    return evidence


def as_evidence(
    fleet: Drives, watched: Watched, specs: Sequence[str], doubted: bool = False
) -> Evidence:
    """A counter's standing is its level, unless `specs` names it with a transform."""
    for name, transform in map(split_attribute, specs):
        if transform and Watched(fleet.resolve(name), transform) == watched:
            return Evidence(watched, watched, doubted)
    return Evidence(Watched(watched.attribute, "level"), watched, doubted)


def _without_twins(peaks: Peaks) -> Peaks:
    kept = dict(peaks)
    for first, second in _TWINS:
        if first in peaks and second in peaks:
            both = ((peaks[first] > 0) & (peaks[second] > 0)).sum()
            either = ((peaks[first] > 0) | (peaks[second] > 0)).sum()
            if both > _TWIN_OVERLAP * either:
                notify(f"Left out {second}: it mostly counts the same sectors as {first}.")
                del kept[second]
    return kept


def _linked(peaks: Peaks) -> set[str]:
    """The counters that are high on the same drives as some other, beyond chance."""
    high = {name: _high(values) for name, values in peaks.items()}
    twins = [set(pair) for pair in _TWINS]
    linked: set[str] = set()
    for first, second in combinations(high, 2):
        if {first, second} not in twins and _go_together(high[first], high[second]):
            linked |= {first, second}
    return linked


def _high(peaks: NDArray[Any]) -> NDArray[np.bool_]:
    high: NDArray[np.bool_] = peaks > max(0, np.quantile(peaks, _HIGH_QUANTILE))
    return high


def _go_together(first: NDArray[np.bool_], second: NDArray[np.bool_]) -> bool:
    """Whether the `first` drives are surely at least twice as often among the `second`."""
    only_first = int((first & ~second).sum())
    least_share = 1 - upper_bound(only_first, int(first.sum()), _LINK_CONFIDENCE)
    return bool(least_share > 2 * second.mean())
