"""Check a caller's numbers, and convert them to what the C takes. Errors name the argument."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ranksum.core.constants import POOL_MAX, SAMPLE_MAX
from ranksum.errors import InputError


def whole_number(value: object, name: str, least: int = 0, most: int | None = None) -> int:
    """Return `value` as an int in range, or raise ValueError. A whole float, as 12.0, passes."""
    if not isinstance(value, Real | np.bool_):
        raise ValueError(f"{name} is {value!r}, not a number.")
    number: Any = value
    if not isinstance(value, Integral):
        if math.isnan(number):
            raise ValueError(f"{name} is NaN, not a count.")
        if math.isinf(number):
            raise ValueError(f"{name} is {value}, not a count.")
        if number != int(number):
            raise ValueError(f"{name} is {value}, a fractional value; it must be a whole number.")
    whole = int(number)
    if whole < least or (most is not None and whole > most):
        allowed = f"{least} or more" if most is None else f"from {least} to {most:,}"
        negative = ", a negative value" if whole < 0 else ""
        raise ValueError(f"{name} is {whole}{negative}; it must be {allowed}.")
    return whole


def whole_flag(value: object, flag: str, least: int) -> int:
    """Return a flag's value as an int of at least `least`, or raise InputError."""
    try:
        return whole_number(value, flag, least)
    except ValueError as error:
        raise InputError(str(error)) from None


def as_samples(values: ArrayLike, name: str) -> NDArray[np.uint32]:
    """Return the values as a contiguous uint32 array, saturated as the core saturates them."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values; remove or fill them first.")
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(values, dtype=object)
    if array.ndim != 1:
        raise ValueError(
            f"{name} must be a one-dimensional list or array, and its shape is {array.shape}."
        )
    if array.dtype.kind not in "biuf":
        # Integers beyond 64 bits, or something that is no number at all.
        return _samples_one_by_one(np.asarray(values, dtype=object), name)
    if array.dtype.kind in "if":
        bad = array < 0
        if array.dtype.kind == "f":
            array = array.astype(np.promote_types(array.dtype, np.float64))
            bad |= ~np.isfinite(array) | (array != np.floor(array))
        if bad.any():
            first = int(bad.argmax())
            whole_number(array[first], f"{name}[{first}]")  # raises, and says what is wrong
    if array.dtype.itemsize > 4:
        array = np.minimum(array, SAMPLE_MAX)
    return np.require(array, np.uint32, ["C", "ALIGNED"])


def _samples_one_by_one(items: NDArray[np.object_], name: str) -> NDArray[np.uint32]:
    wholes = [whole_number(item, f"{name}[{place}]") for place, item in enumerate(items)]
    return np.array([min(whole, SAMPLE_MAX) for whole in wholes], dtype=np.uint32)


def check_pool(window: int, reference: int, window_name: str = "window") -> None:
    """Raise ValueError if a window and a reference set are too large to be ranked together."""
    if window + reference > POOL_MAX:
        raise ValueError(
            f"{window_name} ({window}) and reference ({reference}) hold {window + reference} "
            f"samples together, and the most is {POOL_MAX}."
        )
