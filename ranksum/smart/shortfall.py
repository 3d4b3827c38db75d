"""A normalized value turned into a count that rises as the drive gets worse.

A normalized value falls from a start that the vendor chose, and a rank sum warns only of values
that rise. So a detector watches the shortfall instead: `smart_5_below_100` is how far attribute 5's
normalized value is below 100, and 0 if it is not. It is worked out when it is asked for.
"""

import re
from typing import NamedTuple

NORMALIZED_MAX = 255
_NAME = re.compile(r"smart_(\d{1,3})_below_(\d{1,3})")


class Shortfall(NamedTuple):
    number: int  # of the ATA attribute
    baseline: int  # its normalized value on a healthy drive

    @property
    def name(self) -> str:
        return f"smart_{self.number}_below_{self.baseline}"

    @property
    def source(self) -> str:
        return f"smart_{self.number}_normalized"

    @property
    def advice(self) -> str:
        """The words that tell a monitor's caller how to compute the shortfall."""
        return f"{self.baseline} minus the normalized value, or 0 if that would be negative"


def as_shortfall(name: str) -> Shortfall | None:
    match = _NAME.fullmatch(name)
    return Shortfall(int(match[1]), int(match[2])) if match else None


def stored_attribute(name: str) -> str:
    """Return the column that must be read to have this attribute."""
    shortfall = as_shortfall(name)
    return name if shortfall is None else shortfall.source
