"""Tables into one Fleet: drives identified, readings ordered, repeats and afterlives dropped."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import DAY, parse_duration
from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.fleet.drives import Intake, format_time, natural_order
from ranksum.fleet.fleet import Fleet
from ranksum.reading.options import ReadOptions
from ranksum.reading.reconcile import respelled, with_estimated_dates
from ranksum.reading.tables.table import DRIVE, FAILURE, LINE, MODEL, TABLE, TIME, Origin
from ranksum.smart.attributes import CRITICAL_WARNING, PASSED, attribute_key, name_key


def stack(
    frames: Iterable[pl.DataFrame], text_columns: Iterable[str] = (), coded: bool = True
) -> pl.DataFrame:
    """One frame, in which an attribute has the spelling of the first frame that has it."""
    dropped = {attribute_key(name) for name in text_columns}
    spellings: dict[str, str] = {}
    alike = []
    for frame in frames:
        keys = {name: attribute_key(name) for name in _attributes(frame)}
        names = {name: spellings.setdefault(key, name) for name, key in keys.items()}
        if unwanted := [name for name, key in keys.items() if key in dropped]:
            frame = frame.drop(unwanted)
        changes = {old: new for old, new in names.items() if old != new and old not in unwanted}
        alike.append(
            frame.lazy().rename(changes).cast({DRIVE: pl.Categorical if coded else pl.String})
        )
    return pl.concat(alike, how="diagonal_relaxed").collect().rechunk()


def assemble(
    frame: pl.DataFrame,
    origins: Sequence[Origin],
    intake: Intake,
    dated: bool,
    options: ReadOptions,
    models: Collection[str] | None,
) -> Fleet | None:
    """The drives of these `models`, if any. TABLE is each row's place in `origins`."""
    if void := [number for number, origin in enumerate(origins) if origin.void]:
        frame = frame.filter(~pl.col(TABLE).is_in(void))
    if frame.is_empty():
        return None
    frame, serials, their_models = _number_drives(respelled(frame, origins))
    frame = with_estimated_dates(frame)
    if models is not None:
        chosen = np.array([model in models for model in their_models])[frame[DRIVE].to_numpy()]
        intake.dropped_rows["of other models"] += int((~chosen).sum())
        frame = frame.filter(pl.Series(chosen))
    if frame.is_empty():
        return None
    if not _in_order(frame):
        frame = _sorted(frame)
        repeats = _repeats(frame)
        if repeats.any():
            if options.conflicts == "error":
                involved = frame.filter(_involved(repeats))
                typed = [
                    n for n, origin in enumerate(origins) if not (origin.places or origin.respelled)
                ]
                if error := _conflict(
                    involved.filter(pl.col(TABLE).is_in(typed)), origins, serials, dated
                ):
                    intake.trouble(error, options.tolerant)
                # A drive's own reports are both true, and at most a moment apart.
                elif error := _conflict(involved, origins, serials, dated):
                    intake.notices.append(f"{error} Until then, the first or a bad verdict stands.")
            intake.dropped_rows["repeating a drive and time"] += int(repeats.sum())
            frame = _merge_repeats(frame, repeats, options.conflicts)
    afterlife = _afterlife(frame)
    if afterlife.any():
        intake.dropped_rows["after the drive's failure"] += int(afterlife.sum())
        frame = frame.filter(pl.Series(~afterlife))

    drive = frame[DRIVE].to_numpy()
    starts = np.concatenate([[0], np.flatnonzero(drive[1:] != drive[:-1]) + 1, [len(drive)]])
    last = frame.select(TABLE, LINE, FAILURE)[starts[1:] - 1]
    fleet = Fleet(
        serials=serials[drive[starts[:-1]]],
        models=their_models[drive[starts[:-1]]],
        failed=last[FAILURE].to_numpy(),
        starts=starts,
        time=frame[TIME].to_numpy(),
        raw=pl.DataFrame([frame[name] for name in sorted(_attributes(frame), key=natural_order)]),
        interval=0,
        dated=dated,
        intake=intake,
        sources=np.array(
            [origins[table].locate(line)[0] for table, line, _ in last.rows()], object
        ),
    )
    if options.interval is None:
        return fleet
    thinned = fleet.thinned(parse_duration(options.interval, "--interval"))
    intake.dropped_rows["between the readings of --interval"] += len(fleet.time) - len(thinned.time)
    return thinned


def gap_counts(fleet: Fleet) -> Counter[int]:
    """How often each number of seconds lies between two readings of a drive."""
    gaps = np.diff(fleet.time)
    gaps[fleet.starts[1:-1] - 1] = 0
    # Nearly all are one value, which is quicker to count than to sort.
    usual = int(gaps[len(gaps) // 2]) if len(gaps) else 0
    others, counts = np.unique(gaps[gaps != usual], return_counts=True)
    found = Counter(dict(zip(others.tolist(), counts.tolist(), strict=True)))
    found[usual] = len(gaps) - found.total()
    del found[0]
    return found


def usual_interval(gaps: Counter[int]) -> int:
    """The median gap, or a day when no drive has two readings."""
    sizes = sorted(gaps)
    passed = np.cumsum([gaps[size] for size in sizes])
    return sizes[np.searchsorted(passed, (gaps.total() + 1) // 2)] if sizes else DAY


def _attributes(frame: pl.DataFrame) -> list[str]:
    return [name for name in frame.columns if not name.startswith(" ")]


def _number_drives(
    frame: pl.DataFrame,
) -> tuple[pl.DataFrame, NDArray[np.object_], NDArray[np.object_]]:
    """Replace DRIVE and MODEL with a number that rises with serial, then model."""
    labels = frame.select(DRIVE, pl.col(MODEL).fill_null(""))
    serial, spelling = (column.to_physical().to_numpy() for column in labels)
    # Nearly always a serial has one model, and then its code stands for the pair.
    pair, example = serial, np.full(serial.max() + 1, -1)
    example[serial] = np.arange(len(serial), dtype=np.uint32)
    if np.ptp(spelling) and (spelling[example][serial] != spelling).any():
        both = serial.astype(np.int64) << 32 | spelling
        _, example, pair = np.unique(both, return_index=True, return_inverse=True)
    model = pl.col(MODEL).str.strip_chars().str.replace_all(r"\s+", " ")
    named = model.filter(model != "")
    # A row with no model belongs to the one model that its serial has elsewhere.
    only = pl.when(named.n_unique() == 1).then(named.first()).otherwise(pl.lit("")).over(DRIVE)
    pairs = (
        labels[example[example >= 0]]
        .cast(pl.String)
        .with_columns(clean=pl.when(model != "").then(model).otherwise(only))
    )
    drives = pairs.select(DRIVE, "clean").unique().sort(DRIVE, "clean").with_row_index("number")
    numbers = np.zeros(len(example), np.uint32)
    numbers[example >= 0] = pairs.join(drives, on=[DRIVE, "clean"], maintain_order="left")["number"]
    frame = frame.with_columns(pl.Series(DRIVE, numbers[pair])).drop(MODEL)
    return frame, drives[DRIVE].to_numpy(), drives["clean"].to_numpy()


def matching_models(spellings: Iterable[str | None], wanted: str | None) -> list[str] | None:
    """Matches the whole name or, since vendors' prefixes come and go, its last words."""
    if wanted is None:
        return None
    known = sorted({" ".join(model.split()) for model in spellings if model} - {""})
    key = name_key(wanted)
    matches = [model for model in known if name_key(model) == key] or [
        model for model in known if name_key(model).endswith(f"_{key}")
    ]
    if not matches:
        have = f"The models are {listed(known)}." if known else "Name them with --model-column."
        raise InputError(
            f"no drive is of model {quoted(wanted)}.{suggestion(wanted, known)} {have}"
        )
    return matches


def _in_order(frame: pl.DataFrame) -> bool:
    drive, time = frame[DRIVE].to_numpy(), frame[TIME].to_numpy()
    if (drive[1:] < drive[:-1]).any():
        return False
    return bool(((drive[1:] > drive[:-1]) | (time[1:] > time[:-1])).all())


def _sorted(frame: pl.DataFrame) -> pl.DataFrame:
    """By drive and time. A drive's rows mostly come in order, so the drive alone is tried first."""
    drive = frame[DRIVE].to_numpy()
    # NumPy has a radix sort for keys of 16 bits.
    order = np.argsort(drive.astype(np.uint16), kind="stable")
    if drive.max() >> 16:
        order = order[np.argsort((drive[order] >> 16).astype(np.uint16), kind="stable")]
    frame = frame[order.astype(np.uint32)]
    drive, time = frame[DRIVE].to_numpy(), frame[TIME].to_numpy()
    if ((time[1:] < time[:-1]) & (drive[1:] == drive[:-1])).any():
        return frame.sort(DRIVE, TIME, maintain_order=True)
    return frame


def _repeats(frame: pl.DataFrame) -> NDArray[np.bool_]:
    """Marks each row that has the drive and time of the row before it."""
    drive, time = frame[DRIVE].to_numpy(), frame[TIME].to_numpy()
    return np.concatenate([[False], (drive[1:] == drive[:-1]) & (time[1:] == time[:-1])])


def _involved(repeats: NDArray[np.bool_]) -> pl.Series:
    return pl.Series(repeats | np.roll(repeats, -1))


def _conflict(
    involved: pl.DataFrame,
    origins: Sequence[Origin],
    serials: NDArray[np.object_],
    dated: bool,
) -> InputError | None:
    """Rows for one drive and time may fill each other's gaps, but not disagree."""
    for name in [FAILURE, *_attributes(involved)]:
        filled = involved.filter(involved[name].is_not_null())
        differs = pl.Series(_repeats(filled)[: filled.height]) & filled[name].ne(
            filled[name].shift()
        )
        if differs.any():
            second = differs.arg_true()[0]
            rows = filled.slice(second - 1, 2).rows(named=True)
            here, there = (origins[row[TABLE]].place(row[LINE]) for row in rows)
            return InputError(
                f"{here} and {there}: drive {printable(serials[rows[0][DRIVE]])} has two readings "
                f"at {format_time(rows[0][TIME], dated)}, with {printable(name.strip())} "
                f"{rows[0][name]} and {rows[1][name]}. Choose with --conflicts first or "
                "--conflicts last, or name a finer --time-column."
            )
    return None


def _merge_repeats(frame: pl.DataFrame, repeats: NDArray[np.bool_], keep: str) -> pl.DataFrame:
    involved = _involved(repeats)
    # Unless the user has chosen, a drive's bad verdict on itself outweighs a good one.
    worst = {PASSED: pl.min(PASSED), CRITICAL_WARNING: pl.max(CRITICAL_WARNING)}
    verdicts = {name: worst[name] for name in worst if name in frame.columns and keep == "error"}
    present = pl.exclude(DRIVE, TIME, *verdicts).drop_nulls()
    merged = (
        frame.filter(involved)
        .group_by(DRIVE, TIME)
        .agg(present.last() if keep == "last" else present.first(), **verdicts)
    )
    return pl.concat([frame.filter(~involved), merged], how="diagonal").sort(DRIVE, TIME)


def _afterlife(frame: pl.DataFrame) -> NDArray[np.bool_]:
    """Marks the rows that follow a drive's first run of failure = 1."""
    drive, failure = frame[DRIVE].to_numpy(), frame[FAILURE].to_numpy()
    returns = np.flatnonzero(failure[:-1] & ~failure[1:] & (drive[:-1] == drive[1:])) + 1
    afterlife = np.zeros(len(drive), bool)
    for row, end in zip(returns, np.searchsorted(drive, drive[returns], side="right"), strict=True):
        afterlife[row:end] = True
    return afterlife
