"""The core's structs in C memory."""

from collections.abc import Sequence
from dataclasses import dataclass

from ranksum.core.config import ChannelFields, ConfigFields
from ranksum.core.native import Pointer, ffi


@dataclass(frozen=True)
class Allocation:
    """C memory, with the memory that it points into.

    cffi frees whatever Python no longer holds, so keep this for as long as `pointer` is in use.
    """

    pointer: Pointer
    parts: Sequence[object]


def new_channels(channels: Sequence[ChannelFields]) -> Allocation:
    """A `ranksum_channel[]`."""
    references = [ffi.new("uint32_t[]", channel["reference"]) for channel in channels]
    structs = [
        {**channel, "reference": reference, "reference_count": len(reference)}
        for channel, reference in zip(channels, references, strict=True)
    ]
    return Allocation(ffi.new("ranksum_channel[]", structs), references)


def new_config(config: ConfigFields) -> Allocation:
    """A `ranksum_config *`."""
    channels = new_channels(config["channels"])
    struct = {**config, "channels": channels.pointer, "channel_count": len(config["channels"])}
    return Allocation(ffi.new("ranksum_config *", struct), [channels])
