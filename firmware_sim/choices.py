"""The choices and defaults of the simulator's flags. It imports nothing heavy, for `--help`."""

from typing import Final, Literal

# What sets a virtual drive's status.
Policy = Literal["threshold", "rank-sum"]
# Which log of head errors is written: the drive's own, or the host's.
ErrorLog = Literal["drive", "host"]

DEFAULT_PRESET: Final = "datacenter"
BUILT_IN_PRESETS: Final = (DEFAULT_PRESET, "hughes-a", "hughes-b")
