"""Extract the count from raw values that pack several numbers."""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple, cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.smart.attributes import TEMPERATURES
from ranksum.smart.flash import NO_COUNTER_ON, SECTORS_PER_BLOCK, counts_something_else
from ranksum.smart.models import (
    counts_tenths_of_a_degree,
    is_ssd_model,
    packs_like_seagate,
    packs_timeouts,
)

Values = NDArray[np.int64]


class Packing(NamedTuple):
    """One way of packing some attributes."""

    attributes: tuple[str, ...]
    description: str  # of the bits that hold the count
    unpack: Callable[[Values], Values]
    applies_to: Callable[[str], bool] = lambda model: True
    # Values under this need no unpacking. It is None if the count is not in the low bits.
    packed_from: int | None = None


def _low_16_bits(raw: Values) -> Values:
    return raw & 0xFFFF


def _low_16_bits_if_huge(raw: Values) -> Values:
    """Keep only the low 16 bits of a value that is too large to be a count.

    Fujitsu's and Samsung's drives keep other things in the high bits.
    """
    return np.where(raw < 2**32, raw, raw & 0xFFFF)


def _signed_low_byte(raw: Values) -> Values:
    return (raw & 0xFF).astype(np.uint8).view(np.int8).astype(np.int64)


def _tenths_of_a_degree(raw: Values) -> Values:
    """Convert tenths to degrees. A value under 100 is in degrees already, as from smartctl."""
    return np.where(raw >= 100, (raw & 0xFFFF) // 10, raw)


def _retired_blocks(sectors: int, models: str) -> Packing:
    """Return the packing of the `models` that count each retired block as so many `sectors`."""
    return Packing(
        ("smart_5_raw",),
        f"the value over {sectors:,}, where a retired block counts as so many sectors",
        lambda raw: np.where(raw % sectors == 0, (raw & 0xFFFFFFFF) // sectors, raw & 0xFFFF),
        applies_to=lambda model: re.search(models, model, re.IGNORECASE) is not None,
        packed_from=sectors,
    )


# Where two rows apply to a drive, the later one wins.
PACKINGS = (
    # As smartctl reads them.
    Packing(("smart_5_raw", "smart_196_raw"), "the low 16 bits", _low_16_bits, packed_from=2**16),
    *(_retired_blocks(sectors, models) for sectors, models in SECTORS_PER_BLOCK.items()),
    Packing(
        ("smart_187_raw",),
        "the low 16 bits, on a hard disk",
        _low_16_bits,
        applies_to=lambda model: not is_ssd_model(model),
        packed_from=2**16,
    ),
    Packing(
        ("smart_197_raw", "smart_198_raw"),
        "the low 16 bits, if it has more than 32",
        _low_16_bits_if_huge,
        packed_from=2**32,
    ),
    Packing(
        ("smart_188_raw",),
        "the low 16 bits, where it packs three counts",
        _low_16_bits,
        applies_to=packs_timeouts,
        packed_from=2**16,
    ),
    # This is the usual reading, but Seagate does not confirm it.
    Packing(
        ("smart_1_raw", "smart_7_raw", "smart_195_raw"),
        "bits 32 to 47, on Seagate",
        lambda raw: raw >> 32,
        applies_to=packs_like_seagate,
    ),
    Packing(
        ("smart_240_raw",),
        "the low 32 bits, on Seagate",
        lambda raw: raw & 0xFFFFFFFF,
        applies_to=packs_like_seagate,
        packed_from=2**32,
    ),
    Packing(
        TEMPERATURES, "the low 8 bits, and 0 below freezing", _signed_low_byte, packed_from=2**7
    ),
    Packing(
        TEMPERATURES,
        "tenths of a degree, in the low 16 bits",
        _tenths_of_a_degree,
        applies_to=counts_tenths_of_a_degree,
        packed_from=100,
    ),
)
# By attribute: where its count usually is, in words.
PACKED_BITS = {name: row.description for row in reversed(PACKINGS) for name in row.attributes}
# By attribute: the least value whose count is lost if it is rounded.
PACKED_FROM = {
    name: max(row.packed_from, 2**16)
    for row in PACKINGS
    for name in row.attributes
    if row.packed_from is not None
}


def decode(column: pl.Series, models: NDArray[np.object_], lengths: Values) -> pl.Series:
    """Return the counts in a column of raw values. Drive d, of `models[d]`, has `lengths[d]` rows.

    A value is missing where the model uses an error counter's number for something else.
    """
    counts = column
    for packing in PACKINGS:
        if column.name not in packing.attributes:
            continue
        least = packing.packed_from or 0
        if cast(int, column.max() or 0) < least:
            continue
        rows = (column >= least).arg_true().to_numpy()
        applies = np.fromiter(map(cache(packing.applies_to), models), bool)
        rows = rows[np.repeat(applies, lengths)[rows]]
        unpacked = packing.unpack(column[rows].cast(pl.Int64).to_numpy())
        counts = counts.cast(pl.Int64).clone().scatter(rows, unpacked)
        counts = counts.shrink_dtype()
    if column.name in NO_COUNTER_ON:
        is_unused_on = cache(partial(counts_something_else, column.name))
        unused = np.fromiter(map(is_unused_on, models), bool)
        if unused.any():
            counts = counts.set(pl.Series(np.repeat(unused, lengths)), None)
    return counts
