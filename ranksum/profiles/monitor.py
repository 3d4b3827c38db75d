"""The public Monitor, which extends the core's to accept an attribute by any of its names."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ranksum.core import monitor
from ranksum.core.monitor import Reading, is_missing
from ranksum.smart.attributes import attribute_key
from ranksum.smart.plain_names import plain_attribute


class Monitor(monitor.Monitor):
    """A monitor that watches one drive under a profile. Update it once every sampling interval.

    An attribute may be named in any way that `read_fleet` knows: `5`, "smart_5_raw" or
    "Reallocated_Sector_Ct".

    Args:
        profile: The channels and limits to watch with, as from `calibrate` or `Profile.load`.
            Its `interval` is the time between updates, in seconds, for which its limit holds.
    """

    def _by_own_names(self, readings: Mapping[Any, Reading]) -> Mapping[str, Reading]:
        own_names = {_canonical_key(name): name for name in self._attributes}
        named: dict[str, Reading] = {}
        for name, value in readings.items():
            own = name if name in self._attributes else own_names.get(_canonical_key(name))
            if own is None:
                continue
            if is_missing(named.get(own)):
                named[own] = value
            elif not is_missing(value) and value != named[own]:
                raise ValueError(f"readings names {own} twice, as {named[own]} and as {value}.")
        return named


@lru_cache(maxsize=1024)
def _canonical_key(name: str | int) -> str:
    return attribute_key(plain_attribute(str(name)) or name)
