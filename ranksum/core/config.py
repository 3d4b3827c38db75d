"""Convert a detector to the fields of the C structs, and work out the memory that it needs."""

import zlib
from typing import TypedDict

from ranksum.core.constants import ANY, DROP_ZEROS, KEEP_ZEROS, SUM, TRANSFORMS
from ranksum.core.detector import Channel, Detector


class ChannelFields(TypedDict):
    """The fields of the C struct `ranksum_channel`."""

    reference: list[int]
    limit: int
    window: int
    attribute: int
    transform: int
    zeros: int
    weight: int


class ConfigFields(TypedDict):
    """The fields of the C struct `ranksum_config`."""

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
        "zeros": DROP_ZEROS if channel.ignore_zeros else KEEP_ZEROS,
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
        # The C knows attributes only by position, so the tag ties saved state to their names.
        "tag": zlib.crc32("\0".join(attributes).encode(errors="surrogatepass")),
        "attribute_count": len(attributes),
        "rule": ANY if detector.is_ored else SUM,
    }


def memory_words(config: ConfigFields) -> int:
    """Return the 16-bit words of RAM that the channels take: RANKSUM_CHANNEL_WORDS of each."""
    return sum(3 + channel["window"] for channel in config["channels"])


def memory_bytes(config: ConfigFields) -> int:
    """Return the bytes of RAM that the channels take."""
    return 2 * memory_words(config)


def state_bytes(config: ConfigFields) -> int:
    """Return the size of the saved state: RANKSUM_STATE_BYTES for this config."""
    return 20 + memory_bytes(config)
