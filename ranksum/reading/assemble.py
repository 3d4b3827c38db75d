"""Assemble tables into one Fleet: identify the drives, sort the readings and decode raw values."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import DAY, HOUR, format_day, latest_possible_time, parse_duration
from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.fleet.diagnostics import FutureTime, ReadDiagnostics
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.identity import is_of_model
from ranksum.notices import first_few_notices, notify
from ranksum.reading.failures import join_failures
from ranksum.reading.frames import HeldFrames, stack
from ranksum.reading.numbering import DriveNames, number_drives, respelled
from ranksum.reading.read_state import ReadState, ResolvedOptions
from ranksum.reading.repeats import without_repeats
from ranksum.reading.tables.table import DRIVE, FAILURE, LINE, TABLE, TIME, attribute_columns
from ranksum.reading.tables.times import LATEST, in_date_order
from ranksum.reading.twins import with_twins_apart
from ranksum.smart.attributes import (
    FAILURE_DELAY,
    HOURS,
    HOURS_MASK,
    UNDATED,
    name_key,
    natural_order,
)
from ranksum.smart.models import has_same_part_number

_THREADS = 2


def fleet_in_memory(frames: HeldFrames, state: ReadState) -> Fleet:
    """Assemble the whole fleet in memory, and complete its diagnostics.

    `frames` must be all that the files gave, so that nothing more will be added to `state`.
    """
    resolved = state.resolve()
    models = matching_models(frames.models(), state.options.model) if state.options.model else []
    with first_few_notices():
        fleet = assemble(frames, resolved, models, state.diagnostics)
    if fleet is None:
        raise state.no_drives_left()
    empty = [name for name in fleet.attributes if fleet.columns[name].count() == 0]
    filled = replace(
        fleet, columns=fleet.columns.drop(empty), interval=usual_interval(gap_counts(fleet))
    )
    state.finish(resolved, filled, columns=fleet.attributes)
    return filled


def assemble(
    frames: Iterable[pl.DataFrame],
    resolved: ResolvedOptions,
    models: Collection[str],
    diagnostics: ReadDiagnostics,
) -> Fleet | None:
    """Return a Fleet of the drives of these `models`, or None if no drive is left.

    If `models` is empty, every drive is kept.

    What is dropped is counted in `diagnostics`. The interval is left at 0 unless the user gave one.
    """
    frame = stack(frames)
    discarded = [number for number, origin in enumerate(resolved.origins) if origin.discarded]
    if discarded:
        frame = frame.filter(~pl.col(TABLE).is_in(discarded))
    if frame.is_empty():
        return None
    frame = in_date_order(frame, resolved.date_order)
    frame, twins = with_twins_apart(frame, resolved.origins, resolved.suspect_serials)
    diagnostics.twins |= twins
    frame, names = number_drives(respelled(frame, resolved.origins))
    frame = _with_estimated_dates(frame)
    if resolved.until is not None:
        frame = frame.filter(pl.col(TIME) < resolved.until)
    if models:
        frame = _of_models(frame, names, models, diagnostics)
    if not _strictly_in_order(frame):
        frame = _sorted(frame)
        frame = without_repeats(frame, names.serials, resolved, diagnostics)
    if resolved.failures:
        frame = join_failures(
            frame, names, resolved.failures, resolved.end, resolved.until, diagnostics
        )
    if frame.is_empty():
        return None
    frame = _drop_rows_after_failure(frame, diagnostics)
    if resolved.dated:
        diagnostics.problems += _future_times(frame, names, resolved)
    fleet = _as_fleet(frame, names, resolved, diagnostics)
    if resolved.until is not None:
        fleet = fleet.with_failures_until(resolved.until - 1)
    if not resolved.options.keep_packed:
        fleet = fleet.decoded()
    if resolved.options.interval is None:
        return fleet
    thinned = fleet.thinned(parse_duration(resolved.options.interval, "--interval"))
    dropped = len(fleet.time) - len(thinned.time)
    diagnostics.dropped_rows["between the readings of --interval"] += dropped
    return thinned


def gap_counts(fleet: Fleet) -> Counter[int]:
    """Count how often each gap, in seconds, occurs between consecutive readings of a drive."""
    gaps = np.diff(fleet.time)
    gaps[fleet.starts[1:-1] - 1] = 0  # from one drive to the next
    # Nearly all are one value, which is quicker to count than to sort.
    usual = int(gaps[len(gaps) // 2]) if len(gaps) else 0
    others, counts = np.unique(gaps[gaps != usual], return_counts=True)
    found = Counter(dict(zip(others.tolist(), counts.tolist(), strict=True)))
    found[usual] = len(gaps) - found.total()
    del found[0]
    return found


def usual_interval(gaps: Counter[int]) -> int:
    """Return the median gap between readings, or a day if no drive has two readings."""
    if not gaps:
        return DAY
    sizes = sorted(gaps)
    passed = np.cumsum([gaps[size] for size in sizes])
    middle = (gaps.total() + 1) // 2
    return sizes[np.searchsorted(passed, middle)]


def matching_models(spellings: Iterable[str | None], wanted: Iterable[str]) -> list[str]:
    """Return the models in the data that match any of the `wanted` names.

    Raise InputError for a name that matches none.
    """
    known = sorted({" ".join(model.split()) for model in spellings if model} - {""})
    return [model for name in wanted if name for model in _models_named(name, known)]


def _models_named(wanted: str, known: list[str]) -> list[str]:
    """Return the known models that match `wanted`, by their whole name or else its last words.

    The last words are enough because a vendor's prefix is in some spellings and not in others.
    """
    key = name_key(wanted)
    matches = [model for model in known if name_key(model) == key]
    if matches:
        matches = [
            model for model in known if model in matches or has_same_part_number(model, wanted)
        ]
    else:
        matches = [model for model in known if is_of_model(model, wanted)]
    if not matches:
        have = f"The models are {listed(known)}." if known else "Name them with --model-column."
        raise InputError(
            f"no drive is of model {quoted(wanted)}.{suggestion(wanted, known)} {have}"
        )
    return matches


def _of_models(
    frame: pl.DataFrame, names: DriveNames, models: Collection[str], diagnostics: ReadDiagnostics
) -> pl.DataFrame:
    """Keep only the rows of the drives that have one of these models, in any spelling."""
    wanted = np.array([model in models for model in names.models])
    for number, aliases in names.aliases.items():
        wanted[number] |= any(alias in models for alias in aliases)
    if not all(model or is_wanted for model, is_wanted in zip(names.models, wanted, strict=True)):
        notify("--model leaves out the drives whose model the data does not name.")
    chosen = wanted[frame[DRIVE].to_numpy()]
    diagnostics.dropped_rows["of other models"] += int((~chosen).sum())
    return frame.filter(pl.Series(chosen))


def _with_estimated_dates(frame: pl.DataFrame) -> pl.DataFrame:
    """Date each undated report by its power-on hours, counted from the drive's last dated one."""
    clocks = [name for name in HOURS if name in frame.columns]
    if UNDATED not in frame.columns or not clocks:
        return frame
    age = HOUR * (pl.coalesce(pl.col(clocks).cast(pl.Int64, strict=False)) & HOURS_MASK)
    undated = pl.col(UNDATED).is_not_null()
    known = ~undated & age.is_not_null()
    birth = (pl.col(TIME) - age).filter(known).sort_by(pl.col(TIME).filter(known)).last()
    estimate = pl.when(undated).then(birth.over(DRIVE) + age)
    return frame.with_columns(pl.coalesce(estimate, TIME).alias(TIME))


def _future_times(
    frame: pl.DataFrame, names: DriveNames, resolved: ResolvedOptions
) -> list[FutureTime]:
    """Return a problem that names the first reading which is dated in the future, if any is."""
    future = np.flatnonzero(frame[TIME].to_numpy() > latest_possible_time())
    if len(future) == 0:
        return []
    drive, time, table, line = frame.select(DRIVE, TIME, TABLE, LINE).row(int(future[0]))
    place = resolved.origins[table].place(line)
    others = f" In all, {len(future):,} readings are." if len(future) > 1 else ""
    message = (
        f"{printable(place)}: a reading of drive {printable(names.serials[drive])} is dated "
        f"{format_day(time)}, in the future.{others} Check the clock, and correct the date or "
        "delete the reading."
    )
    return [FutureTime(place, message)]


def _strictly_in_order(frame: pl.DataFrame) -> bool:
    drive = frame[DRIVE].to_numpy()
    if (drive[1:] < drive[:-1]).any():
        return False
    time = frame[TIME].to_numpy()
    return bool(((drive[1:] > drive[:-1]) | (time[1:] > time[:-1])).all())


def _sorted(frame: pl.DataFrame) -> pl.DataFrame:
    """Sort the rows by drive and time.

    A drive's rows mostly come in order, so a sort by drive alone is tried first.
    """
    order = pl.Series(_stable_order(frame[DRIVE].to_numpy()))
    frame = _map_columns(frame, lambda column: column.rechunk().gather(order))
    drive = frame[DRIVE].to_numpy()
    time = frame[TIME].to_numpy()
    if ((time[1:] < time[:-1]) & (drive[1:] == drive[:-1])).any():
        return frame.sort(DRIVE, TIME, maintain_order=True)
    return frame


def _stable_order(numbers: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Return the positions that sort the numbers, keeping equal ones in order.

    It sorts 16 bits at a time, because NumPy has a radix sort for keys of that size.
    """
    order = np.argsort(numbers.astype(np.uint16), kind="stable")
    if numbers.max() >> 16:
        order = order[np.argsort((numbers[order] >> 16).astype(np.uint16), kind="stable")]
    return order.astype(np.uint32)


def _map_columns(frame: pl.DataFrame, function: Callable[[pl.Series], pl.Series]) -> pl.DataFrame:
    """Return a frame with `function` applied to each column.

    This empties `frame`, so that the memory of each old column can serve a new one.
    """
    columns = (frame.drop_in_place(name) for name in frame.columns)
    with ThreadPoolExecutor(_THREADS) as pool:
        return pl.DataFrame(list(pool.map(function, columns)))


def _drop_rows_after_failure(frame: pl.DataFrame, diagnostics: ReadDiagnostics) -> pl.DataFrame:
    """Drop the rows that follow a drive's first run of rows with failure = 1."""
    drive = frame[DRIVE].to_numpy()
    failure = frame[FAILURE].to_numpy()
    returns = np.flatnonzero(failure[:-1] & ~failure[1:] & (drive[:-1] == drive[1:])) + 1
    if len(returns) == 0:
        return frame
    ends = np.searchsorted(drive, drive[returns], side="right")
    after_failure = np.zeros(len(drive), bool)
    for row, end in zip(returns, ends, strict=True):
        after_failure[row:end] = True
    diagnostics.dropped_rows["after the drive's failure"] += int(after_failure.sum())
    kept = pl.Series(~after_failure)
    return _map_columns(frame, lambda column: column.filter(kept))


def _as_fleet(
    frame: pl.DataFrame, names: DriveNames, resolved: ResolvedOptions, diagnostics: ReadDiagnostics
) -> Fleet:
    drive = frame[DRIVE].to_numpy()
    changes = np.flatnonzero(drive[1:] != drive[:-1]) + 1
    starts = np.concatenate([[0], changes, [len(drive)]])
    numbers = drive[starts[:-1]]
    last = frame.select(TABLE, LINE, FAILURE)[starts[1:] - 1]
    sources = [resolved.origins[table].locate(line).file for table, line, _ in last.rows()]
    delays = None
    if FAILURE_DELAY in frame.columns:
        seconds = frame[FAILURE_DELAY][starts[1:] - 1].cast(pl.Float64).fill_null(0)
        delays = seconds.clip(0, LATEST).cast(pl.Int64).to_numpy()
    attributes = attribute_columns(frame.drop(FAILURE_DELAY, strict=False))
    return Fleet(
        serials=names.serials[numbers],
        models=names.models[numbers],
        failed=last[FAILURE].to_numpy(),
        starts=starts,
        time=frame[TIME].to_numpy(),
        columns=pl.DataFrame(
            [frame[name] for name in sorted(attributes, key=natural_order)]
        ).rechunk(),
        interval=0,
        dated=resolved.dated,
        diagnostics=diagnostics,
        sources=np.array(sources, object),
        delays=delays,
    )
