"""A fleet's modes: its drives, grouped by their fate and their most active attribute."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from firmware_sim.fleet.fitting.figures import persistence_of, rounded, spread_of
from firmware_sim.fleet.lives import FINAL_READINGS, LAST_GAPS
from firmware_sim.fleet.population import JOINER, Mode, Spread
from ranksum.fleet.fleet import Fleet
from ranksum.report.simulation_record import Fate
from ranksum.smart.attributes import smart_field

# Hughes et al. found nothing wrong with 20% to 30% of the drives that came back as failed.
NO_PROBLEM_FOUND = 0.25
# A failure is named for the paper's mode that would move its most active attribute.
_MODE_NAMES = {
    **dict.fromkeys((5, 196), "media defects"),
    **dict.fromkeys((197, 198), "thermal asperities"),
    **dict.fromkeys((7, 188), "servo"),
    **dict.fromkeys((1, 13, 187), "head instability"),
}


@dataclass(frozen=True)
class Growth:
    """The readings of a fleet at which any of the attributes grew."""

    names: Sequence[str]
    rows: NDArray[np.int64]
    sizes: NDArray[np.int64]  # a row for each of `rows`, and a column for each of `names`

    def where(self, chosen: NDArray[np.bool_]) -> "Growth":
        return Growth(self.names, self.rows[chosen], self.sizes[chosen])

    def groups(self) -> dict[str, float]:
        """How often each set of attributes grew together, the commonest first."""
        names = np.array(self.names)
        together = Counter(JOINER.join(names[row > 0]) for row in self.sizes)
        return dict(together.most_common())

    def spreads(self) -> dict[str, Spread]:
        """The sizes of the bursts of each attribute that has any."""
        columns = zip(self.names, self.sizes.T, strict=True)
        return {name: spread_of(column[column > 0]) for name, column in columns if column.any()}


def fit_modes(fleet: Fleet, growth: Growth, counters: Sequence[str]) -> list[Mode]:
    """`counters` are those of the attributes in which a drive may start with a count."""
    modes = [*_modes(fleet, growth, counters, "good"), *_modes(fleet, growth, counters, "failed")]
    return [mode for mode in modes if mode.drives]


def _modes(fleet: Fleet, growth: Growth, counters: Sequence[str], fate: Fate) -> Iterator[Mode]:
    has_fate = fleet.failed if fate == "failed" else ~fleet.failed
    owner = fleet.drives_of(growth.rows)
    burst_counts = np.zeros((fleet.drive_count, len(growth.names)), np.int64)
    np.add.at(burst_counts, owner, growth.sizes > 0)
    active = burst_counts.any(axis=1)

    silent = _worn_mode("silent", fate, fleet, has_fate & ~active, counters)
    if fate == "good":
        yield silent
    else:
        blameless = min(silent.drives, round(NO_PROBLEM_FOUND * fleet.failed.sum()))
        yield replace(silent, name="no problem found", drives=blameless)
        yield replace(silent, name="no sign", drives=silent.drives - blameless)

    leading = burst_counts.argmax(axis=1)
    for number, name in enumerate(growth.names):
        drives = has_fate & active & (leading == number)
        if drives.any():
            mode = _worn_mode(_mode_name(name, fate), fate, fleet, drives, counters)
            yield _with_bursts(mode, fleet, growth.where(drives[owner]))


def _mode_name(leading: str, fate: Fate) -> str:
    if fate == "good":
        return f"harmless {leading}"
    field = smart_field(leading)
    if field is not None and field[0] in _MODE_NAMES:
        return _MODE_NAMES[field[0]]
    return f"rising {leading}"


def _worn_mode(
    name: str, fate: Fate, fleet: Fleet, drives: NDArray[np.bool_], counters: Sequence[str]
) -> Mode:
    """A mode of these drives, with the counts that they start with but no bursts."""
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
    drive = fleet.drives_of(growth.rows)
    times = fleet.time[growth.rows]
    _, owner, counts = np.unique(drive, return_inverse=True, return_counts=True)
    place = np.cumsum(counts)[owner] - 1 - np.arange(len(drive))  # 0 for a drive's last burst
    # Both are in readings: to the drive's next burst, if any, and to its end.
    gaps = np.where(place > 0, np.diff(times, append=0) / fleet.interval, 0)
    left = (fleet.time[fleet.starts[drive + 1] - 1] - times) / fleet.interval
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
