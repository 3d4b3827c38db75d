"""Give each drive a number. A drive is a serial and a model, in any of their spellings."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.fleet.identity import is_one_model, is_real_serial, smartd_spelling
from ranksum.reading.tables.table import DRIVE, MODEL, TABLE, Origin


class DriveNames(NamedTuple):
    """The serial and the model of each drive, indexed by the drive's number."""

    serials: NDArray[np.object_]
    models: NDArray[np.object_]
    aliases: dict[int, list[str]]  # other spellings of the model, for the drives that have any


class NumberedDrives(NamedTuple):
    frame: pl.DataFrame
    names: DriveNames


class _Pairs(NamedTuple):
    """The pairs of a serial and a model, as the files spell them."""

    codes: NDArray[np.integer]  # of each row's pair
    examples: NDArray[np.intp]  # a row that has each code, or -1 if none has


def number_drives(frame: pl.DataFrame) -> NumberedDrives:
    """Replace DRIVE and MODEL with one DRIVE number, in order of serial and then of model."""
    labels = frame.select(DRIVE, pl.col(MODEL).fill_null(""))
    pairs = _pairs(labels)
    used = pairs.examples >= 0
    spelled = labels[pairs.examples[used]].cast(pl.String).with_columns(_unpadded_model())
    spelled = _with_longest_models(spelled).with_columns(clean=_filled_model())
    drives = spelled.select(DRIVE, "clean").unique().sort(DRIVE, "clean").with_row_index("number")
    numbers = np.zeros(len(used), np.uint32)
    numbers[used] = spelled.join(drives, on=[DRIVE, "clean"], maintain_order="left")["number"]
    aliases: dict[int, list[str]] = {}
    renamed = spelled.with_columns(number=numbers[used]).filter(pl.col(MODEL) != pl.col("longest"))
    for number, model in renamed.select("number", MODEL).rows():
        aliases.setdefault(number, []).append(model)
    return NumberedDrives(
        frame.with_columns(pl.Series(DRIVE, numbers[pairs.codes])).drop(MODEL),
        DriveNames(drives[DRIVE].to_numpy(), drives["clean"].to_numpy(), aliases),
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


def _unpadded_model() -> pl.Expr:
    return pl.col(MODEL).str.strip_chars().str.replace_all(r"\s+", " ")


def _with_longest_models(spelled: pl.DataFrame) -> pl.DataFrame:
    """Add the column "longest", with the longest spelling of the model that the serial has."""
    named = spelled.filter(pl.col(MODEL) != "").unique()
    shared = named.filter(pl.col(DRIVE).is_duplicated()).group_by(DRIVE).agg(pl.col(MODEL).sort())
    changes = [
        (serial, model, longest)
        for serial, models in shared.rows()
        for model, longest in _longest_spellings(tuple(models), is_real_serial(serial)).items()
    ]
    schema = dict.fromkeys((DRIVE, MODEL, "longest"), pl.String)
    table = pl.DataFrame(changes, schema, orient="row")
    joined = spelled.join(table, on=[DRIVE, MODEL], how="left", maintain_order="left")
    return joined.with_columns(pl.coalesce("longest", MODEL))


@lru_cache(maxsize=1 << 12)
def _longest_spellings(models: tuple[str, ...], real_serial: bool) -> dict[str, str]:
    """Map each shorter spelling to the longest. One that could mean two models is left out."""
    kept: list[str] = []
    changes = {}
    for model in sorted(models, key=lambda model: (-len(model), model.count("_"))):
        alike = [other for other in kept if is_one_model(model, other, real_serial)]
        if len(alike) == 1:
            changes[model] = alike[0]
        else:
            kept.append(model)
    return changes


def _filled_model() -> pl.Expr:
    """Return each row's model. A row with none takes its serial's, if that has only one."""
    model = pl.col("longest")
    named = model.filter(model != "")
    only = pl.when(named.n_unique() == 1).then(named.first()).otherwise(pl.lit("")).over(DRIVE)
    return pl.when(model != "").then(model).otherwise(only)


def respelled(frame: pl.DataFrame, origins: Sequence[Origin]) -> pl.DataFrame:
    """Restore the punctuation that smartd replaced in serials and models.

    For example, WD_WCC4 becomes WD-WCC4 if another file has that spelling.
    """
    tables = dict(enumerate(origins))
    logs = [number for number, origin in tables.items() if origin.respelled]
    converted = [number for number, origin in tables.items() if origin.converted]
    reports = [number for number, origin in tables.items() if origin.places]
    # A converted fleet may have come from logs.
    frame = _spelled_as(frame, converted, reports)
    return _spelled_as(frame, logs, sorted({*tables} - {*logs}))


def _spelled_as(frame: pl.DataFrame, misspelled: list[int], exact: list[int]) -> pl.DataFrame:
    """Give the drives in the `misspelled` tables the spellings that the `exact` tables have."""
    if not misspelled or not exact:
        return frame
    frame = frame.cast({pl.Categorical: pl.String})
    true = (
        frame.filter(pl.col(TABLE).is_in(exact))
        .select(DRIVE, MODEL)
        .unique()
        .sort(DRIVE, MODEL)
        .select(
            smartd_spelling(DRIVE),
            smartd_spelling(MODEL),
            pl.col(DRIVE, MODEL).name.suffix(" true"),
        )
        .unique([DRIVE, MODEL], keep="first")
    )
    joined = frame.join(true, on=[DRIVE, MODEL], how="left", maintain_order="left")
    return joined.with_columns(
        pl.when(pl.col(TABLE).is_in(misspelled))
        .then(pl.coalesce(f"{name} true", name))
        .otherwise(name)
        .cast(pl.Categorical)
        .alias(name)
        for name in (DRIVE, MODEL)
    ).drop(f"{DRIVE} true", f"{MODEL} true")
