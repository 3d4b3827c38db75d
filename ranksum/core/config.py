"""A detector as the plain numbers of the C structs, and those numbers as C memory."""

import zlib
from typing import Any, TypedDict

from ranksum.core.constants import TRANSFORMS
from ranksum.core.detector import Channel, Detector
from ranksum.core.native import ffi, lib, zeros_setting


class ChannelFields(TypedDict):
    reference: list[int]
    limit: int
    window: int
    attribute: int
    transform: int
    zeros: int
    weight: int


class ConfigFields(TypedDict):
    channels: list[ChannelFields]
    limit: int
    tag: int
    attribute_count: int
    rule: int


def channel_fields(channel: Channel, attribute: int = 0) -> ChannelFields:
    return {
        "reference": channel.ranked_reference,
        "limit": channel.limit or 0,
        "window": channel.window,
        "attribute": attribute,
        "transform": TRANSFORMS[channel.transform],
        "zeros": zeros_setting(channel.ignore_zeros),
        "weight": channel.weight,
    }


def config_fields(detector: Detector) -> ConfigFields:
    attributes = detector.attributes
    return {
        "channels": [channel_fields(c, attributes.index(c.attribute)) for c in detector.channels],
        "limit": detector.limit or 0,
        # The C knows attributes only by position, so their names reach saved state this way.
        "tag": zlib.crc32("\0".join(attributes).encode(errors="surrogatepass")),
        "attribute_count": len(attributes),
        "rule": lib.RANKSUM_ANY if detector.is_ored else lib.RANKSUM_SUM,
    }


def new_channels(channels: list[ChannelFields], owned: list[Any]) -> Any:
    """A `ranksum_channel[]`. It is valid only while `owned`, which gains its parts, is alive."""
    structs = []
    for channel in channels:
        owned.append(ffi.new("uint32_t[]", channel["reference"]))
        structs.append({**channel, "reference": owned[-1], "reference_count": len(owned[-1])})
    owned.append(ffi.new("ranksum_channel[]", structs))
    return owned[-1]


def new_config(config: ConfigFields, owned: list[Any]) -> Any:
    """A `ranksum_config *`, valid while `owned` is alive."""
    channels = new_channels(config["channels"], owned)
    struct = {**config, "channels": channels, "channel_count": len(channels)}
    owned.append(ffi.new("ranksum_config *", struct))
    return owned[-1]


def memory_words(config: ConfigFields) -> int:
    """RANKSUM_CHANNEL_WORDS, added up over the channels."""
    return sum(3 + channel["window"] for channel in config["channels"])


def state_bytes(config: ConfigFields) -> int:
    """RANKSUM_STATE_BYTES for this config."""
    return 20 + 2 * memory_words(config)
