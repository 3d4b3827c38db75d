"""The whole preset: the fleet's period and habits, with its attributes and its modes."""

from collections.abc import Sequence

import numpy as np

from firmware_sim.fleet.fitting.attributes import fit_attribute, fit_bystanders
from firmware_sim.fleet.fitting.figures import PERCENTILES, rounded, spread_of
from firmware_sim.fleet.fitting.modes import Growth, fit_modes
from firmware_sim.fleet.population import JOINER, Preset
from ranksum.calibration.selection import Watched
from ranksum.choices import Transform
from ranksum.durations import DAY
from ranksum.errors import InputError, counted, listed
from ranksum.evaluation.scoring import samples_of
from ranksum.fleet.fleet import Fleet

# A good drive that is seen for less of the period than this was removed.
_WHOLE_STAY = 0.98


def fit_preset(fleet: Fleet, watched: Sequence[Watched]) -> Preset:
    """An attribute that is watched twice is fitted by the last of its transforms."""
    transforms = {each.attribute: each.transform for each in watched}
    joined = [name for name in transforms if JOINER in name]
    if joined:
        raise InputError(f'a preset cannot have "{JOINER}" in a name. Rename {listed(joined)}.')
    growth = _growth(fleet, transforms)
    attributes = {
        name: fit_attribute(fleet, name, transforms[name], samples)
        for name, samples in zip(growth.names, growth.sizes.T, strict=True)
    }
    counters = [name for name, attribute in attributes.items() if attribute.kind == "counter"]
    taken_percent = 100 * len(fleet.time) * fleet.interval / fleet.observed.sum()
    stays = fleet.observed[~fleet.failed] / fleet.observed.max()
    short_stays = stays[stays < _WHOLE_STAY]
    return Preset(
        description=_description(fleet),
        days=rounded(fleet.observed.max() / DAY),
        interval_seconds=fleet.interval,
        percentiles=PERCENTILES,
        missed_percent=rounded(max(0, 100 - taken_percent)),
        removed_percent=rounded(100 * len(short_stays) / max(1, len(stays))),
        removed_after_percent=spread_of(100 * short_stays),
        attributes=attributes | fit_bystanders(fleet, attributes),
        modes=fit_modes(fleet, growth, counters),
    )


def _growth(fleet: Fleet, transforms: dict[str, Transform]) -> Growth:
    samples = [samples_of(fleet, name, transform) for name, transform in transforms.items()]
    rows = np.flatnonzero(np.any([column > 0 for column in samples], axis=0))
    sizes = np.stack([column[rows].clip(0) for column in samples], axis=1)
    return Growth(list(transforms), rows, sizes)


def _description(fleet: Fleet) -> str:
    drives = counted(fleet.drive_count, "drive")
    models = listed(fleet.model_counts, 3) or "one model"
    first = fleet.format_time(fleet.time.min())
    last = fleet.format_time(fleet.time.max())
    return f"Fitted to {drives} of {models}, {first} to {last}."
