"""Each drive, which is a serial and a model, given a number."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.reading.tables.table import DRIVE, MODEL


class DriveNames(NamedTuple):
    """By the drive's number."""

    serials: NDArray[np.object_]
    models: NDArray[np.object_]


class Numbered(NamedTuple):
    frame: pl.DataFrame
    names: DriveNames


class _Pairs(NamedTuple):
    """The pairs of a serial and a model, as the files spell them."""

    codes: NDArray[np.integer]  # of each row's pair
    examples: NDArray[np.intp]  # a row that has each code, or -1 if none has


def number_drives(frame: pl.DataFrame) -> Numbered:
    """DRIVE and MODEL become one DRIVE, a number that rises with serial and then with model."""
    labels = frame.select(DRIVE, pl.col(MODEL).fill_null(""))
    pairs = _pairs(labels)
    used = pairs.examples >= 0
    spelled = labels[pairs.examples[used]].cast(pl.String).with_columns(clean=_clean_model())
    drives = spelled.select(DRIVE, "clean").unique().sort(DRIVE, "clean").with_row_index("number")
    numbers = np.zeros(len(used), np.uint32)
    numbers[used] = spelled.join(drives, on=[DRIVE, "clean"], maintain_order="left")["number"]
    return Numbered(
        frame.with_columns(pl.Series(DRIVE, numbers[pairs.codes])).drop(MODEL),
        DriveNames(drives[DRIVE].to_numpy(), drives["clean"].to_numpy()),
    )


def _pairs(labels: pl.DataFrame) -> _Pairs:
    serial = labels[DRIVE].to_physical().to_numpy()
    model = labels[MODEL].to_physical().to_numpy()
    examples = np.full(serial.max() + 1, -1)
    examples[serial] = np.arange(len(serial), dtype=np.uint32)
    # Nearly always a serial has one model, and then its code stands for the pair.
    if np.ptp(model) == 0 or (model[examples][serial] == model).all():
        return _Pairs(serial, examples)
    both = serial.astype(np.int64) << 32 | model
    _, examples, codes = np.unique(both, return_index=True, return_inverse=True)
    return _Pairs(codes, examples)


def _clean_model() -> pl.Expr:
    """Without padding. A row with no model belongs to the one that its serial has elsewhere."""
    model = pl.col(MODEL).str.strip_chars().str.replace_all(r"\s+", " ")
    named = model.filter(model != "")
    only = pl.when(named.n_unique() == 1).then(named.first()).otherwise(pl.lit("")).over(DRIVE)
    return pl.when(model != "").then(model).otherwise(only)
