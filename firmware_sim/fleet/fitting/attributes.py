"""How each attribute of a fleet behaves."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from firmware_sim.fleet.fitting.figures import rounded, spread_of
from firmware_sim.fleet.population import Attribute, Kind
from ranksum.choices import Transform
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import thresholds
from ranksum.smart.attributes import USUAL_COUNTERS, smart_field

# Counts to a normalized point, for data that has none. From Backblaze's ST4000DM000 in 2016.
_PER_POINT = {5: 736, 9: 876, 187: 1, 197: 164, 198: 164}
_GAUGES: dict[str, Kind] = {"smart_9_raw": "hours", "smart_194_raw": "temperature"}
_NEARLY_ALL = 0.9


def fit_attribute(
    fleet: Fleet, name: str, transform: Transform, samples: NDArray[np.int64]
) -> Attribute:
    bursts = samples[samples > 0]
    step = 1
    # Some drives count the eight small sectors of a large one, with rare exceptions.
    if len(bursts) and np.mean(bursts % 8 == 0) > _NEARLY_ALL:
        step = 8
    if transform == "level":
        attribute = Attribute("count", step=step)
    else:
        attribute = Attribute("counter", step=step, clears_percent=_clears_percent(fleet, name))
    return _with_vendor_scale(fleet, name, attribute)


def fit_bystanders(fleet: Fleet, fitted: Collection[str]) -> dict[str, Attribute]:
    """Age, temperature and copies, which make the fleet look whole and predict nothing."""
    found = {}
    for name in USUAL_COUNTERS:
        if name in fitted or not fleet.has(name):
            continue
        for original in fitted:
            if _is_copy(fleet.readings(name), fleet.readings(original)):
                found[name] = Attribute(copy_of=original)
    for name, kind in _GAUGES.items():
        if fleet.has(name) and name not in fitted:
            first = fleet.readings(name)[fleet.starts[:-1]]
            found[name] = Attribute(kind, start=spread_of(first[first >= 0]))
    return {name: _with_vendor_scale(fleet, name, attribute) for name, attribute in found.items()}


def _is_copy(readings: NDArray[np.int64], original: NDArray[np.int64]) -> bool:
    either = (readings > 0) | (original > 0)
    if not either.any():
        return False
    return bool(np.mean(readings[either] == original[either]) > _NEARLY_ALL)


def _clears_percent(fleet: Fleet, name: str) -> float:
    """How often a count above zero has fallen by the drive's next reading."""
    readings = fleet.readings(name)
    before = readings[:-1]
    after = readings[1:]
    follows = np.ones(len(readings), bool)
    follows[fleet.starts[:-1]] = False
    could_fall = follows[1:] & (before > 0) & (after >= 0)
    if not could_fall.any():
        return 0
    return rounded(100 * (after < before)[could_fall].mean())


def _with_vendor_scale(fleet: Fleet, name: str, attribute: Attribute) -> Attribute:
    """With the counts to a normalized point, and the threshold, if it is one of SMART's."""
    field = smart_field(name)
    if field is None:
        return attribute
    number = field[0]
    per_point: float | None = _PER_POINT.get(number)
    if fleet.has(f"smart_{number}_normalized") and attribute.kind != "temperature":
        lost = 100 - fleet.values(f"smart_{number}_normalized")
        raw = fleet.values(name)
        moved = (lost > 0) & (raw > 0)
        if moved.any():
            per_point = rounded(np.median(raw[moved] / lost[moved]))
    levels, _ = thresholds(fleet, number)
    threshold = int(np.median(levels).clip(0, 255))
    return replace(attribute, per_point=per_point, threshold=threshold)
