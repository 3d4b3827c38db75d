"""A detector as the plain numbers of the C structs, and the memory that it needs."""

import zlib
from typing import TypedDict

from ranksum.core.constants import TRANSFORMS
from ranksum.core.detector import Channel, Detector
from ranksum.core.native import lib, zeros_setting


class ChannelFields(TypedDict):
    """A `ranksum_channel`."""

    reference: list[int]
    limit: int
    window: int
    attribute: int
    transform: int
    zeros: int
    weight: int


class ConfigFields(TypedDict):
    """A `ranksum_config`."""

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
    channels = [
        channel_fields(channel, attributes.index(channel.attribute))
        for channel in detector.channels
    ]
    return {
        "channels": channels,
        "limit": detector.limit or 0,
        # The C knows attributes only by position, so their names reach saved state this way.
        "tag": zlib.crc32("\0".join(attributes).encode(errors="surrogatepass")),
        "attribute_count": len(attributes),
        "rule": lib.RANKSUM_ANY if detector.is_ored else lib.RANKSUM_SUM,
    }


def memory_words(config: ConfigFields) -> int:
    """RANKSUM_CHANNEL_WORDS, added up over the channels."""
    return sum(3 + channel["window"] for channel in config["channels"])


def memory_bytes(config: ConfigFields) -> int:
    """The RAM that the channels take."""
    return 2 * memory_words(config)


def state_bytes(config: ConfigFields) -> int:
    """RANKSUM_STATE_BYTES for this config."""
    return 20 + memory_bytes(config)
