"""The compiled module, and its statuses as exceptions."""

from typing import Any

from ranksum.core._native import ffi, lib

__all__ = ["ffi", "lib"]

# C memory, of which the type checker knows nothing.
Pointer = Any


def zeros_setting(ignore_zeros: bool) -> int:
    return int(lib.RANKSUM_DROP_ZEROS if ignore_zeros else lib.RANKSUM_KEEP_ZEROS)


def check(status: int) -> None:
    """Raise for any status but OK. Arguments are checked first, with better messages."""
    if status != lib.RANKSUM_OK:
        name = ffi.string(ffi.cast("ranksum_status", status))
        raise ValueError(f"the core answered {name}")
