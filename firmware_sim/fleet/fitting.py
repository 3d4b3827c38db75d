"""A preset fitted to a fleet. Every figure is counted from the data, and no detector is run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import rankdata

from firmware_sim.fleet.lives import FINAL_READINGS, LAST_GAPS
from firmware_sim.fleet.preset import JOINER, Attribute, Mode, Preset, Spread
from ranksum.calibration.selection import Watched
from ranksum.durations import DAY
from ranksum.errors import InputError, counted, listed
from ranksum.evaluation.scoring import samples_of
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import thresholds
from ranksum.smart.attributes import USUAL_COUNTERS, smart_field

PERCENTILES = (0, 10, 25, 40, 50, 60, 75, 85, 90, 95, 98, 100)
# Hughes et al. found nothing wrong with 20% to 30% of the drives that came back as failed.
NO_PROBLEM_FOUND = 0.25
# A failure is named for the paper's mode that would move its most active attribute.
_MODE_NAMES = {
    **dict.fromkeys((5, 196), "media defects"),
    **dict.fromkeys((197, 198), "thermal asperities"),
    **dict.fromkeys((7, 188), "servo"),
    **dict.fromkeys((1, 13, 187), "head instability"),
}
# Counts to a normalized point, for data that has none. From Backblaze's ST4000DM000 in 2016.
_PER_POINT = {5: 736, 9: 876, 187: 1, 197: 164, 198: 164}
_GAUGES = {"smart_9_raw": "hours", "smart_194_raw": "temperature"}


def fit_preset(fleet: Fleet, watched: Sequence[Watched]) -> Preset:
    names = [name for name, _ in dict(watched).items()]
    if joined := [name for name in names if JOINER in name]:
        raise InputError(f'a preset cannot have "{JOINER}" in a name. Rename {listed(joined)}.')
    samples = [samples_of(fleet, name, transform) for name, transform in dict(watched).items()]
    rows = np.flatnonzero(np.any([column > 0 for column in samples], axis=0))
    sizes = np.stack([column[rows].clip(0) for column in samples], axis=1)
    owner = fleet.drives_of(rows)
    active = np.zeros((fleet.drive_count, len(names)), np.int64)
    np.add.at(active, owner, sizes > 0)
    leading = np.where(active.any(axis=1), active.argmax(axis=1), -1)
    attributes = {
        name: _attribute(fleet, name, transform, sizes[:, number])
        for number, (name, transform) in enumerate(dict(watched).items())
    }
    counters = [name for name in names if attributes[name].kind == "counter"]
    modes = []
    for failed in (False, True):
        for number in range(-1, len(names)):
            drives = (fleet.failed == failed) & (leading == number)
            if not drives.any():
                continue
            name = _mode_name(names[number] if number >= 0 else None, failed)
            mode = _worn(
                Mode(name, "failed" if failed else "good", int(drives.sum())),
                fleet,
                drives,
                counters,
            )
            if number >= 0:
                mode = _bursts(mode, fleet, rows[drives[owner]], sizes[drives[owner]], names)
            elif failed:
                blameless = min(mode.drives, round(NO_PROBLEM_FOUND * fleet.failed.sum()))
                modes.append(replace(mode, name="no problem found", drives=blameless))
                mode = replace(mode, drives=mode.drives - blameless)
            modes.append(mode)
    stay = (fleet.observed / fleet.observed.max())[~fleet.failed]
    early = stay[stay < 0.98]
    return Preset(
        description=f"Fitted to {counted(fleet.drive_count, 'drive')} of "
        f"{listed(fleet.model_counts, 3) or 'one model'}, "
        f"{fleet.format_time(fleet.time.min())} to {fleet.format_time(fleet.time.max())}.",
        days=_short(fleet.observed.max() / DAY),
        interval_seconds=fleet.interval,
        percentiles=PERCENTILES,
        missed_percent=_short(
            max(0, 100 - 100 * len(fleet.time) * fleet.interval / fleet.observed.sum())
        ),
        removed_percent=_short(100 * len(early) / max(1, len(stay))),
        removed_after_percent=_spread(100 * early),
        attributes=attributes | _bystanders(fleet, attributes),
        modes=[mode for mode in modes if mode.drives],
    )


def _short(value: float) -> float:
    rounded = float(f"{value:.4g}")
    return int(rounded) if rounded.is_integer() else rounded


def _spread(values: NDArray[Any]) -> list[float]:
    if not len(values):
        return [0]
    quantiles = [_short(q) for q in np.percentile(values, PERCENTILES, method="inverted_cdf")]
    return quantiles if quantiles[0] != quantiles[-1] else quantiles[:1]


def _mode_name(leading: str | None, failed: bool) -> str:
    if leading is None:
        return "no sign" if failed else "silent"
    field = smart_field(leading)
    if failed and field and field[0] in _MODE_NAMES:
        return _MODE_NAMES[field[0]]
    return f"{'rising' if failed else 'harmless'} {leading}"


def _attribute(fleet: Fleet, name: str, transform: str, sizes: NDArray[np.int64]) -> Attribute:
    bursts = sizes[sizes > 0]
    # Some drives count the eight small sectors of a large one, with rare exceptions.
    step = 8 if len(bursts) and np.mean(bursts % 8 == 0) > 0.9 else 1
    if transform == "level":
        return _with_vendor(fleet, name, Attribute("count", step=step))
    readings = fleet.readings(name)
    follows = np.ones(len(readings), bool)
    follows[fleet.starts[:-1]] = False
    could_fall = follows[1:] & (readings[:-1] > 0) & (readings[1:] >= 0)
    falls = (readings[1:] < readings[:-1])[could_fall]
    clears = _short(100 * falls.mean()) if len(falls) else 0
    return _with_vendor(fleet, name, Attribute(step=step, clears_percent=clears))


def _with_vendor(fleet: Fleet, name: str, attribute: Attribute) -> Attribute:
    if (field := smart_field(name)) is None:
        return attribute
    number, per_point = field[0], _PER_POINT.get(field[0])
    if fleet.has(f"smart_{number}_normalized") and attribute.kind != "temperature":
        lost, raw = 100 - fleet.values(f"smart_{number}_normalized"), fleet.values(name)
        if (moved := (lost > 0) & (raw > 0)).any():
            attribute = replace(attribute, per_point=_short(np.median(raw[moved] / lost[moved])))
    threshold = int(np.median(thresholds(fleet, number)[0]).clip(0, 255))
    return replace(attribute, per_point=attribute.per_point or per_point, threshold=threshold)


def _bystanders(fleet: Fleet, fitted: dict[str, Attribute]) -> dict[str, Attribute]:
    """Age, temperature and copies, which make the fleet look whole and predict nothing."""
    found = {}
    for name in filter(fleet.has, USUAL_COUNTERS):
        for original in fitted if name not in fitted else ():
            ours, theirs = fleet.readings(name), fleet.readings(original)
            either = (ours > 0) | (theirs > 0)
            if either.any() and np.mean(ours[either] == theirs[either]) > 0.9:
                found[name] = _with_vendor(fleet, name, Attribute(copy_of=original))
    for name, kind in _GAUGES.items():
        if fleet.has(name) and name not in fitted:
            first = fleet.readings(name)[fleet.starts[:-1]]
            found[name] = _with_vendor(
                fleet, name, Attribute(kind, start=_spread(first[first >= 0]))
            )
    return found


def _worn(mode: Mode, fleet: Fleet, drives: NDArray[np.bool_], counters: list[str]) -> Mode:
    first = {name: fleet.readings(name)[fleet.starts[:-1][drives]] for name in counters}
    worn = {name: counts for name, counts in first.items() if (counts > 0).any()}
    return replace(
        mode,
        worn_percent={name: _short(100 * np.mean(counts > 0)) for name, counts in worn.items()},
        worn={name: _spread(counts[counts > 0]) for name, counts in worn.items()},
    )


def _bursts(
    mode: Mode, fleet: Fleet, rows: NDArray[np.int64], sizes: NDArray[np.int64], names: list[str]
) -> Mode:
    drive = fleet.drives_of(rows)
    _, owner, counts = np.unique(drive, return_inverse=True, return_counts=True)
    place = np.cumsum(counts)[owner] - 1 - np.arange(len(rows))  # 0 for a drive's last burst
    gaps = np.diff(fleet.time[rows], append=0) / fleet.interval
    left = (fleet.time[fleet.starts[drive + 1] - 1] - fleet.time[rows]) / fleet.interval
    final = (left < FINAL_READINGS) & (mode.fate == "failed")
    if final.all():
        final = ~final

    def groups(bursts: NDArray[np.bool_]) -> dict[str, float]:
        together = Counter(JOINER.join(np.array(names)[row > 0]) for row in sizes[bursts])
        return dict(together.most_common())

    def spreads(bursts: NDArray[np.bool_]) -> dict[str, Spread]:
        columns = zip(names, sizes[bursts].T, strict=True)
        return {name: _spread(column[column > 0]) for name, column in columns if column.any()}

    mode = replace(
        mode,
        bursts=_spread(counts),
        gaps=_spread(gaps[place > 0]),
        persistence=_persistence(owner, sizes),
        gap_persistence=_persistence(owner, (gaps * (place > 0))[:, None]),
        grows=groups(~final),
        sizes=spreads(~final),
        final_grows=groups(final),
        final_sizes=spreads(final),
    )
    if mode.fate == "good":
        return mode
    early = gaps[place > LAST_GAPS]
    return replace(
        mode,
        gaps=_spread(early) if len(early) else mode.gaps,
        last_gaps=_spread(gaps[(place > 0) & (place <= LAST_GAPS)]),
        quiet=_spread(left[place == 0]),
    )


def _persistence(owner: NDArray[np.int64], sizes: NDArray[Any]) -> float:
    """The correlation between the normal scores of two values of one drive. Zeros are none."""
    drives, scores = [], []
    for column in sizes.T:
        bursts = column[column > 0]
        drives.append(owner[column > 0])
        scores.append(ndtri(rankdata(bursts) / (len(bursts) + 1)))
    drive, score = np.concatenate(drives), np.concatenate(scores)
    counts, totals, squares = (np.bincount(drive, weights) for weights in (None, score, score**2))
    several = counts > 1
    if not squares[several].any():
        return 0
    products = ((totals**2 - squares)[several] / (counts[several] - 1)).sum()
    return round(float(np.clip(products / squares[several].sum(), 0, 1)), 2)
