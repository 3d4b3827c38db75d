"""The population that the simulator draws from. Each field is the preset's key of the same name.

A *spread* is a distribution, given as its values at the preset's `percentiles`, or as one value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from ranksum.durations import DAY
from ranksum.report.simulation_record import Fate

Spread = Sequence[float]
# A counter adds its bursts up, and a count shows only those since the last reading.
Kind = Literal["counter", "count", "hours", "temperature"]
JOINER = " + "  # between the attributes that grow together


@dataclass(frozen=True)
class Attribute:
    """How one attribute behaves, on drives of every mode."""

    kind: Kind = "counter"
    copy_of: str | None = None
    step: int = 1
    clears_percent: float = 0
    start: Spread = (0,)
    per_point: float | None = None
    threshold: int = 0

    @property
    def has_bursts(self) -> bool:
        return self.kind in ("counter", "count") and self.copy_of is None


@dataclass(frozen=True)
class Mode:
    """One kind of life: how many drives lead it, its bursts, and how it ends."""

    name: str
    fate: Fate
    drives: float
    bursts: Spread = (1,)
    gaps: Spread = (1,)
    last_gaps: Spread | None = None
    quiet: Spread = (0,)
    persistence: float = 0
    gap_persistence: float = 0
    grows: dict[str, float] = field(default_factory=dict)
    sizes: dict[str, Spread] = field(default_factory=dict)
    final_grows: dict[str, float] = field(default_factory=dict)
    final_sizes: dict[str, Spread] = field(default_factory=dict)
    worn_percent: dict[str, float] = field(default_factory=dict)
    worn: dict[str, Spread] = field(default_factory=dict)


@dataclass(frozen=True)
class Heads:
    """The defaults follow Tsai et al., but for `verify_percent` and `ring_entries`."""

    per_drive: int = 6
    soft_percent: float = 4.87
    hard_percent: float = 0.0405
    warned_percent: float = 38.9
    verify_percent: float = 20
    clustered_percent: float = 25
    step_cutoff: int = 3
    host_step_cutoff: int = 20
    ring_entries: int = 64
    dumps: float = 1.93


@dataclass(frozen=True, kw_only=True)
class Preset:
    description: str = ""
    days: float
    interval_seconds: int = DAY
    percentiles: Sequence[float]
    missed_percent: float = 0
    removed_percent: float = 0
    removed_after_percent: Spread = (50,)
    attributes: dict[str, Attribute]
    modes: Sequence[Mode]
    heads: Heads = Heads()
