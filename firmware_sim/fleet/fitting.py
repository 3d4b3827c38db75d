"""Fit a preset to a fleet. Every figure is counted from the data, and no detector is run."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import rankdata

from firmware_sim.fleet.bursts import FINAL_READINGS, LAST_GAPS
from firmware_sim.fleet.preset import GROUP_SEPARATOR, Attribute, Kind, Mode, Preset, Spread
from ranksum.calibration.selection import Watched
from ranksum.choices import Transform
from ranksum.durations import DAY
from ranksum.errors import InputError, counted, listed
from ranksum.evaluation.scoring import samples_of
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.vendor import thresholds
from ranksum.report.simulation import Fate
from ranksum.smart.attributes import USUAL_COUNTERS, smart_field

# A good drive that is seen for less of the period than this was removed.
_REMOVED_BELOW = 0.98

# Raw counts per normalized point, for data that has none. From Backblaze's ST4000DM000 in 2016.
_PER_POINT = {5: 736, 9: 876, 187: 1, 197: 164, 198: 164}
_GAUGES: dict[str, Kind] = {"smart_9_raw": "hours", "smart_194_raw": "temperature"}
_NEARLY_ALL = 0.9

# Hughes et al. found nothing wrong with 20% to 30% of the drives that came back as failed.
NO_PROBLEM_FOUND = 0.25
# A failure is named for the paper's mode that would move its most active attribute.
_MODE_NAMES = {
    **dict.fromkeys((5, 196), "media defects"),
    **dict.fromkeys((197, 198), "thermal asperities"),
    **dict.fromkeys((7, 188), "servo"),
    **dict.fromkeys((1, 13, 187), "head instability"),
}

Numbers = NDArray[np.int64] | NDArray[np.float64]

PERCENTILES = (0, 10, 25, 40, 50, 60, 75, 85, 90, 95, 98, 100)


@dataclass(frozen=True)
class Growth:
    """The readings of a fleet at which any of the attributes grew."""

    names: Sequence[str]
    rows: NDArray[np.int64]
    sizes: NDArray[np.int64]  # a row for each of `rows`, and a column for each of `names`

    def where(self, chosen: NDArray[np.bool_]) -> "Growth":
        return Growth(self.names, self.rows[chosen], self.sizes[chosen])

    def groups(self) -> dict[str, float]:
        """Count how often each set of attributes grew together, the commonest first."""
        names = np.array(self.names)
        together = Counter(GROUP_SEPARATOR.join(names[row > 0]) for row in self.sizes)
        return dict(together.most_common())

    def spreads(self) -> dict[str, Spread]:
        """Return the spread of burst sizes for each attribute that grew."""
        columns = zip(self.names, self.sizes.T, strict=True)
        return {name: spread_of(column[column > 0]) for name, column in columns if column.any()}


def fit_preset(fleet: Fleet, watched: Sequence[Watched]) -> Preset:
    """Fit a preset to the fleet. An attribute that is watched twice takes its last transform."""
    transforms = {each.attribute: each.transform for each in watched}
    joined = [name for name in transforms if GROUP_SEPARATOR in name]
    if joined:
        raise InputError(
            f'a preset cannot have "{GROUP_SEPARATOR}" in a name. Rename {listed(joined)}.'
        )
    growth = _growth(fleet, transforms)
    attributes = {
        name: _fit_attribute(fleet, name, transforms[name], samples)
        for name, samples in zip(growth.names, growth.sizes.T, strict=True)
    }
    counters = [name for name, attribute in attributes.items() if attribute.kind == "counter"]
    taken_percent = 100 * len(fleet.time) * fleet.interval / fleet.observed.sum()
    seen_shares = fleet.observed[~fleet.failed] / fleet.observed.max()
    removed_shares = seen_shares[seen_shares < _REMOVED_BELOW]
    return Preset(
        description=_description(fleet),
        days=rounded(fleet.observed.max() / DAY),
        interval_seconds=fleet.interval,
        percentiles=PERCENTILES,
        missed_percent=rounded(max(0, 100 - taken_percent)),
        removed_percent=rounded(100 * len(removed_shares) / max(1, len(seen_shares))),
        removed_after_percent=spread_of(100 * removed_shares),
        attributes=attributes | _fit_unwatched(fleet, attributes),
        modes=_fit_modes(fleet, growth, counters),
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


def _fit_attribute(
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
    return _with_normalization(fleet, name, attribute)


def _fit_unwatched(fleet: Fleet, fitted: Collection[str]) -> dict[str, Attribute]:
    """Fit age, temperature and copied counters. They add realism, and predict nothing."""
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
    return {name: _with_normalization(fleet, name, attribute) for name, attribute in found.items()}


def _is_copy(readings: NDArray[np.int64], original: NDArray[np.int64]) -> bool:
    either = (readings > 0) | (original > 0)
    if not either.any():
        return False
    return bool(np.mean(readings[either] == original[either]) > _NEARLY_ALL)


def _clears_percent(fleet: Fleet, name: str) -> float:
    """Return the percentage of counts above zero that have fallen by the next reading."""
    readings = fleet.readings(name)
    before = readings[:-1]
    after = readings[1:]
    follows = np.ones(len(readings), bool)
    follows[fleet.starts[:-1]] = False
    could_fall = follows[1:] & (before > 0) & (after >= 0)
    if not could_fall.any():
        return 0
    return rounded(100 * (after < before)[could_fall].mean())


def _with_normalization(fleet: Fleet, name: str, attribute: Attribute) -> Attribute:
    """Add the raw counts per normalized point, and the threshold, to a SMART attribute."""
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


def _fit_modes(fleet: Fleet, growth: Growth, counters: Sequence[str]) -> list[Mode]:
    """Group drives by fate and most active attribute. Only `counters` have starting counts."""
    good = _modes_with_fate(fleet, growth, counters, "good")
    failed = _modes_with_fate(fleet, growth, counters, "failed")
    return [mode for mode in [*good, *failed] if mode.drives]


def _modes_with_fate(
    fleet: Fleet, growth: Growth, counters: Sequence[str], fate: Fate
) -> Iterator[Mode]:
    has_fate = fleet.failed if fate == "failed" else ~fleet.failed
    owner = fleet.drives_of(growth.rows)
    burst_counts = np.zeros((fleet.drive_count, len(growth.names)), np.int64)
    np.add.at(burst_counts, owner, growth.sizes > 0)
    active = burst_counts.any(axis=1)

    silent = _mode_without_bursts("silent", fate, fleet, has_fate & ~active, counters)
    if fate == "good":
        yield silent
    else:
        no_problem = min(silent.drives, round(NO_PROBLEM_FOUND * fleet.failed.sum()))
        yield replace(silent, name="no problem found", drives=no_problem)
        yield replace(silent, name="no sign", drives=silent.drives - no_problem)

    most_active = burst_counts.argmax(axis=1)
    for number, name in enumerate(growth.names):
        drives = has_fate & active & (most_active == number)
        if drives.any():
            mode = _mode_without_bursts(_mode_name(name, fate), fate, fleet, drives, counters)
            yield _with_bursts(mode, fleet, growth.where(drives[owner]))


def _mode_name(most_active: str, fate: Fate) -> str:
    if fate == "good":
        return f"harmless {most_active}"
    field = smart_field(most_active)
    if field is not None and field[0] in _MODE_NAMES:
        return _MODE_NAMES[field[0]]
    return f"rising {most_active}"


def _mode_without_bursts(
    name: str, fate: Fate, fleet: Fleet, drives: NDArray[np.bool_], counters: Sequence[str]
) -> Mode:
    """Return a mode for these drives that has only the counts that they start with."""
    worn_percent = {}
    worn = {}
    first_rows = fleet.starts[:-1][drives]
    for counter in counters:
        counts = fleet.readings(counter)[first_rows]
        if (counts > 0).any():
            worn_percent[counter] = rounded(100 * np.mean(counts > 0))
            worn[counter] = spread_of(counts[counts > 0])
    return Mode(name, fate, int(drives.sum()), worn_percent=worn_percent, worn=worn)


def _with_bursts(mode: Mode, fleet: Fleet, growth: Growth) -> Mode:
    """Return the mode with the number, spacing and sizes of its drives' bursts filled in."""
    drive = fleet.drives_of(growth.rows)
    times = fleet.time[growth.rows]
    _, owner, counts = np.unique(drive, return_inverse=True, return_counts=True)
    place = np.cumsum(counts)[owner] - 1 - np.arange(len(drive))  # 0 for a drive's last burst
    # Counted in readings, `gaps` runs to the drive's next burst, if any, and `left` to its end.
    gaps = np.where(place > 0, np.diff(times, append=0) / fleet.interval, 0)
    left = (fleet.ends[drive] - times) / fleet.interval
    final = left < FINAL_READINGS
    if mode.fate == "good" or final.all():
        final[:] = False
    usual_growth = growth.where(~final)
    final_growth = growth.where(final)
    mode = replace(
        mode,
        bursts=spread_of(counts),
        gaps=spread_of(gaps[place > 0]),
        persistence=persistence_of(owner, growth.sizes),
        gap_persistence=persistence_of(owner, gaps[:, None]),
        grows=usual_growth.groups(),
        sizes=usual_growth.spreads(),
        final_grows=final_growth.groups(),
        final_sizes=final_growth.spreads(),
    )
    if mode.fate == "good":
        return mode
    early_gaps = gaps[place > LAST_GAPS]
    return replace(
        mode,
        gaps=spread_of(early_gaps) if len(early_gaps) else mode.gaps,
        last_gaps=spread_of(gaps[(place > 0) & (place <= LAST_GAPS)]),
        quiet=spread_of(left[place == 0]),
    )


def rounded(value: float) -> float:
    """Round to four significant digits, and return an int if the result is whole."""
    short = float(f"{value:.4g}")
    return int(short) if short.is_integer() else short


def spread_of(values: Numbers) -> Spread:
    if not len(values):
        return [0]
    quantiles = np.percentile(values, PERCENTILES, method="inverted_cdf")
    spread = [rounded(quantile) for quantile in quantiles]
    if spread[0] == spread[-1]:
        return spread[:1]
    return spread


def persistence_of(owner: NDArray[np.int64], values: Numbers) -> float:
    """Return the correlation between the normal scores of two values of the same drive.

    `owner` gives the drive of each row of `values`. Each column is scored apart, without its zeros.
    """
    drives = []
    scores = []
    for column in values.T:
        present = column > 0
        drives.append(owner[present])
        scores.append(ndtri(rankdata(column[present]) / (present.sum() + 1)))
    drive = np.concatenate(drives)
    score = np.concatenate(scores)
    counts = np.bincount(drive)
    several = counts > 1
    totals = np.bincount(drive, score)[several]
    squares = np.bincount(drive, score**2)[several]
    if not squares.any():
        return 0
    products = (totals**2 - squares) / (counts[several] - 1)
    return round(float(np.clip(products.sum() / squares.sum(), 0, 1)), 2)
