"""Merge rows that have the same drive and time.

They may fill each other's gaps, but their readings must agree.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import format_time
from ranksum.errors import printable
from ranksum.fleet.diagnostics import Problem, ReadDiagnostics
from ranksum.notices import notify
from ranksum.reading.options import Conflicts
from ranksum.reading.read_state import ResolvedOptions
from ranksum.reading.tables.table import DRIVE, FAILURE, LINE, TABLE, TIME, attribute_columns
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    FAILURE_DELAY,
    NO_PROBLEM_FOUND,
    PASSED,
    USUAL_COUNTERS,
)

_HEALTH = (PASSED, CRITICAL_WARNING, *USUAL_COUNTERS, "scsi_grown_defects", "nvme_media_errors")
# Labels say what became of a drive, which one row may know before another. So they never conflict:
# a mark on any row counts, and of two dates for a failure the earlier stands.
_MERGED_LABELS = {
    FAILURE: pl.col(FAILURE).any(),
    NO_PROBLEM_FOUND: pl.max(NO_PROBLEM_FOUND),
    FAILURE_DELAY: pl.col(FAILURE_DELAY).filter(FAILURE).min(),
}


def without_repeats(
    frame: pl.DataFrame,
    serials: NDArray[np.object_],
    resolved: ResolvedOptions,
    diagnostics: ReadDiagnostics,
) -> pl.DataFrame:
    """Return one row for each drive and time.

    `frame` must be sorted, and its DRIVE is a position in `serials`.
    """
    repeats = _repeats(frame)
    if not repeats.any():
        return frame
    involved = pl.Series(repeats | np.roll(repeats, -1))
    repeated = frame.filter(involved)
    if resolved.options.conflicts == "error":
        _check_agreement(repeated, serials, resolved, diagnostics)
    diagnostics.dropped_rows["repeating a drive and time"] += int(repeats.sum())
    merged = _merged(repeated, resolved.options.conflicts)
    del repeated  # which may be as large as the frame
    return pl.concat([frame.filter(~involved), merged], how="diagonal").sort(DRIVE, TIME)


def _repeats(frame: pl.DataFrame) -> NDArray[np.bool_]:
    """Mark each row that has the drive and time of the row before it."""
    drive = frame[DRIVE].to_numpy()
    time = frame[TIME].to_numpy()
    repeats = np.zeros(frame.height, bool)
    repeats[1:] = (drive[1:] == drive[:-1]) & (time[1:] == time[:-1])
    return repeats


def _check_agreement(
    repeated: pl.DataFrame,
    serials: NDArray[np.object_],
    resolved: ResolvedOptions,
    diagnostics: ReadDiagnostics,
) -> None:
    tables = [number for number, origin in enumerate(resolved.origins) if not origin.from_drive]
    in_tables = repeated.filter(pl.col(TABLE).is_in(tables))
    conflicts = list(_conflicts(in_tables, serials, resolved))
    for conflict in conflicts:
        resolved.options.record(conflict, diagnostics)
    # A drive's own reports, as by two paths to it, are both true and a moment apart. Its counts
    # of work move in that moment. Only a difference in its health suggests a mix-up.
    health = repeated.drop(name for name in attribute_columns(repeated) if not _is_health(name))
    if not conflicts and (first := next(_conflicts(health, serials, resolved), None)):
        notify(f"{first.message} Until then, the first or a bad verdict stands.")


def _is_health(attribute: str) -> bool:
    return attribute in _HEALTH or attribute.endswith("_total_unc_errors")


def _conflicts(
    repeated: pl.DataFrame, serials: NDArray[np.object_], resolved: ResolvedOptions
) -> Iterator[Problem]:
    """Yield, for each attribute, the first two rows of one drive and time that disagree in it."""
    for name in attribute_columns(repeated.drop(*_MERGED_LABELS, strict=False)):
        filled = repeated.filter(repeated[name].is_not_null())
        differs = pl.Series(_repeats(filled)) & filled[name].ne(filled[name].shift())
        if not differs.any():
            continue
        first, second = filled.slice(differs.arg_true()[0] - 1, 2).rows(named=True)
        here = resolved.origins[first[TABLE]].place(first[LINE])
        there = resolved.origins[second[TABLE]].place(second[LINE])
        yield Problem(
            here,
            f"{printable(here)} and {printable(there)}: drive {printable(serials[first[DRIVE]])} "
            f"has two readings at {format_time(first[TIME], resolved.dated)}, with "
            f"{printable(name.strip())} {first[name]} and {second[name]}. Choose with --conflicts "
            "first or --conflicts last, or name a finer --time-column.",
            attribute=name,
        )


def _merged(repeated: pl.DataFrame, conflicts: Conflicts) -> pl.DataFrame:
    """Return one row for each drive and time, in which no label is lost."""
    rules = dict(_MERGED_LABELS)
    if conflicts == "error":
        # Unless the user has chosen, a drive's bad verdict on itself outweighs a good one.
        rules |= {PASSED: pl.min(PASSED), CRITICAL_WARNING: pl.max(CRITICAL_WARNING)}
    worst = {name: rule for name, rule in rules.items() if name in repeated.columns}
    present = pl.exclude(DRIVE, TIME, *worst).drop_nulls()
    chosen = present.last() if conflicts == "last" else present.first()
    return repeated.group_by(DRIVE, TIME).agg(chosen, **worst)
