"""Channels and their limits: the settings that a monitor runs with."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from ranksum.choices import Transform
from ranksum.core.arguments import as_samples, check_pool, whole_number
from ranksum.core.constants import DEFAULT_WINDOW, POOL_MAX, TRANSFORMS

# The widths of the fields in ranksum.h.
CHANNELS_MAX = 255
WEIGHT_MAX = 255
LIMIT_MAX = 2**32 - 1


@dataclass(frozen=True)
class Channel:
    """One attribute, ranked against one reference set.

    Its contribution to the statistic is `weight` times the half-ranks of its window. A half-rank
    is twice a rank, which makes it a whole number.

    Args:
        attribute: The name that its readings go by, such as "smart_5_raw".
        reference: Samples from good drives, in the attribute's counts and in any order. With the
            window they may number 250.
        transform: How a reading becomes a sample. "increment" is the growth since the last
            reading, "level" is the reading itself, and "growing" is the reading when it has just
            grown, or else 0.
        window: How many of the latest samples are ranked, from 1.
        weight: A whole multiplier, from 0 to 255.
        ignore_zeros: Whether samples of 0 are left out of the ranking, in both sets.
        limit: For an ORed profile alone: the contribution, in half-ranks, above which it warns.

    Raises:
        ValueError: An argument is out of its range. The message names it.
    """

    attribute: str
    reference: Sequence[int]
    _: KW_ONLY
    transform: Transform = "increment"
    window: int = DEFAULT_WINDOW
    weight: int = 1
    ignore_zeros: bool = True
    limit: int | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.attribute, str) or not self.attribute:
            raise ValueError(f"attribute is {self.attribute!r}; it must be a name.")
        if self.transform not in TRANSFORMS:
            raise ValueError(f"transform is {self.transform!r}; use {', '.join(TRANSFORMS)}.")
        checked = {
            "reference": tuple(sorted(as_samples(self.reference, "reference").tolist())),
            "window": whole_number(self.window, "window", 1, POOL_MAX),
            "weight": whole_number(self.weight, "weight", 0, WEIGHT_MAX),
            "ignore_zeros": bool(self.ignore_zeros),
            "limit": _checked_limit(self.limit),
        }
        for field, value in checked.items():
            object.__setattr__(self, field, value)
        check_pool(self.window, len(self.reference))

    @property
    def ranked_reference(self) -> list[int]:
        """The reference as the C takes it: ascending, without the zeros that are dropped."""
        if self.ignore_zeros:
            return [value for value in self.reference if value > 0]
        return list(self.reference)


@dataclass(frozen=True)
class Detector:
    """Channels, and the limits above which they warn.

    Args:
        channels: From 1 to 255 channels.
        limit: The sum of their contributions, in half-ranks, above which it warns. With None,
            each channel has a limit of its own, and any may warn (ORed).
    """

    channels: Sequence[Channel]
    limit: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "channels", tuple(self.channels))
        object.__setattr__(self, "limit", _checked_limit(self.limit))
        if not 1 <= len(self.channels) <= CHANNELS_MAX:
            raise ValueError(f"there are {len(self.channels)} channels; use 1 to {CHANNELS_MAX}.")
        own_limits = sum(channel.limit is not None for channel in self.channels)
        needed = len(self.channels) if self.is_ored else 0
        if own_limits != needed:
            raise ValueError("give either one limit for the sum, or a limit for every channel.")

    @property
    def is_ored(self) -> bool:
        """True if each channel has its own limit, and False if there is one limit on their sum."""
        return self.limit is None

    @property
    def attributes(self) -> tuple[str, ...]:
        """The attributes that an update reads, in the order that the C takes them."""
        return tuple(dict.fromkeys(channel.attribute for channel in self.channels))


def _checked_limit(limit: int | None) -> int | None:
    return None if limit is None else whole_number(limit, "limit", 0, LIMIT_MAX)
