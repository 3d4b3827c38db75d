"""Wrap the compiled module: raise its statuses as exceptions, and allocate its structs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ranksum.core._native import ffi, lib

__all__ = ["ffi", "lib"]

# C memory, of which the type checker knows nothing.
Pointer = Any


def check_status(status: int) -> None:
    """Raise ValueError unless the status is OK.

    Callers check their arguments beforehand, so as to give a better message than this one.
    """
    if status != lib.RANKSUM_OK:
        name = ffi.string(ffi.cast("ranksum_status", status))
        raise ValueError(f"the core answered {name}")


@dataclass(frozen=True)
class Allocation:
    """C memory, with the memory that it points into.

    cffi frees whatever Python no longer holds, so keep this for as long as `pointer` is in use.
    """

    pointer: Pointer
    parts: Sequence[object]


def new_channels(channels: Sequence[Mapping[str, Any]]) -> Allocation:
    """Allocate a `ranksum_channel[]`, from the `ChannelFields` of each channel."""
    references = [ffi.new("uint32_t[]", channel["reference"]) for channel in channels]
    structs = [
        {**channel, "reference": reference, "reference_count": len(reference)}
        for channel, reference in zip(channels, references, strict=True)
    ]
    return Allocation(ffi.new("ranksum_channel[]", structs), references)


def new_config(config: Mapping[str, Any]) -> Allocation:
    """Allocate a `ranksum_config`, from its `ConfigFields`."""
    channels = new_channels(config["channels"])
    struct = {**config, "channels": channels.pointer, "channel_count": len(config["channels"])}
    return Allocation(ffi.new("ranksum_config *", struct), [channels])
