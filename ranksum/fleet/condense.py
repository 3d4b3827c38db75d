"""Shrink a fleet by dropping readings that change nothing, as most of a counter's readings do."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import NO_PROBLEM_FOUND


def rows_of_runs(firsts: NDArray[np.int64], lengths: NDArray[np.int64]) -> NDArray[np.int64]:
    """List the rows of each run. Runs of lengths 2 and 1 that start at 3 and 9 give 3, 4, 9."""
    earlier = np.cumsum(lengths) - lengths
    rows: NDArray[np.int64] = np.arange(lengths.sum()) + np.repeat(firsts - earlier, lengths)
    return rows


def unsettled_rows(
    fleet: Fleet, changed: Iterable[NDArray[np.int64]], depth: int
) -> NDArray[np.bool_]:
    """Mark each drive's first row, each row in `changed`, and the `depth` rows after a change."""
    rows = np.unique(np.concatenate([np.zeros(0, np.int64), *changed]))
    ends = np.minimum(rows + depth + 1, fleet.starts[fleet.drives_of(rows) + 1])
    lengths = np.minimum(ends, np.append(rows[1:], len(fleet.time))) - rows
    marked = np.zeros(len(fleet.time), bool)
    marked[rows_of_runs(rows, lengths)] = True
    marked[fleet.starts[:-1]] = True
    return marked


def condense(fleet: Fleet, depth: int) -> Fleet:
    """Keep only the first `depth` + 1 readings of each run of equal ones on a good drive.

    A window of up to `depth` samples is the same at the last of those as at all that follow, so
    that one stands for them in `repeats`. A drive's last reading stays, for its time.
    """
    differs = pl.any_horizontal(pl.all().ne_missing(pl.all().shift())).arg_true()
    changed = [fleet.starts[:-1]]
    if fleet.attributes:
        changed.append(fleet.columns.select(differs.cast(pl.Int64)).to_series().to_numpy())
    kept = unsettled_rows(fleet, changed, depth)
    kept |= fleet.per_reading(fleet.failed | (fleet.no_problem_found_rows >= 0))
    kept[fleet.starts[1:] - 1] = True
    repeats = np.diff(np.flatnonzero(kept), append=len(kept))
    return replace(fleet.keep(kept), repeats=repeats)


def condense_wanted(fleet: Fleet, wanted: Callable[[str], bool], depth: int) -> Fleet:
    """Drop the attributes that are not wanted, and condense the rest."""
    unread = {name for name in fleet.attributes if not wanted(name)} - {NO_PROBLEM_FOUND}
    diagnostics = replace(
        fleet.diagnostics, unread_columns=fleet.diagnostics.unread_columns | unread
    )
    return condense(
        replace(fleet, columns=fleet.columns.drop(unread), diagnostics=diagnostics), depth
    )


def join_fleets(fleets: Sequence[Fleet]) -> Fleet:
    """Concatenate the drives of several fleets. Either all must be condensed, or none."""
    first = fleets[0]
    repeats = [fleet.repeats for fleet in fleets if fleet.repeats is not None]
    return replace(
        first,
        serials=np.concatenate([fleet.serials for fleet in fleets]),
        models=np.concatenate([fleet.models for fleet in fleets]),
        failed=np.concatenate([fleet.failed for fleet in fleets]),
        starts=np.cumsum(np.concatenate([[0], *(fleet.lengths for fleet in fleets)])),
        time=np.concatenate([fleet.time for fleet in fleets]),
        columns=pl.concat(
            [fleet.columns for fleet in fleets], how="diagonal_relaxed", rechunk=True
        ),
        sources=None,
        repeats=np.concatenate(repeats) if repeats else None,
        delays=np.concatenate([fleet.failure_delays for fleet in fleets]),
    )
