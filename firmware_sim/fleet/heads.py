"""Each head's soft and hard errors, as the drive logs them and as the host sees them.

The model follows the figures of Tsai, Theera-Ampornpunt and Bagchi. Their data is not public.
"""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from firmware_sim.fleet.preset import Heads
from firmware_sim.fleet.simulation import serials
from ranksum.durations import DAY, HOUR

LAST_STEP = 40  # a hard error has been through every step
# Of the heads with a soft read error at step 3 or later, the share with one at each step or later.
# Up to step 12 these are Table II's. Beyond it they fall off at a rate of our choosing.
_STEPS = (3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 20, LAST_STEP)
_REACH_HARMLESS = (
    np.array([18871, 11084, 5654, 2443, 1582, 1376, 1227, 1084, 1001, 862, 300, 10]) / 18871
)
_REACH_DOOMED = np.array([61, 58, 57, 53, 52, 50, 49, 49, 49, 48, 36, 2]) / 61
_EARLY_PER_LATE = 8  # commands recovered at step 1 or 2, for each one recovered later
_ORDER = ("drive", "seconds", "command", "head")


def head_events(heads: Heads, drives: int, days: float, seed: int) -> pl.DataFrame:
    """Every error, before the drive chooses what to keep."""
    rng = np.random.default_rng([seed, 2])
    period = max(1, round(days * DAY))
    count = drives * heads.per_drive
    hard = np.flatnonzero(rng.random(count) < heads.hard_percent / 100)
    hard_time = rng.integers(0, period, len(hard))
    warned = rng.random(len(hard)) < heads.warned_percent / 100
    harmless = np.setdiff1d(np.flatnonzero(rng.random(count) < heads.soft_percent / 100), hard)
    # The wait for the hard error has two modes: a third come within a second, most take hours.
    wait = rng.lognormal(np.log(5 * HOUR), 2, warned.sum()) * (rng.random(warned.sum()) > 1 / 3)
    noisy = np.concatenate([harmless, hard[warned]])
    end = np.concatenate([np.full(len(harmless), period - 1), (hard_time[warned] - wait).clip(0)])
    worst = np.concatenate(
        [
            _worst_steps(_REACH_HARMLESS, len(harmless), rng),
            _worst_steps(_REACH_DOOMED, warned.sum(), rng),
        ]
    )

    late = rng.zipf(2, len(noisy)).clip(1, 500)
    owner = np.repeat(np.arange(len(noisy)), late * (1 + _EARLY_PER_LATE))
    place = np.arange(len(owner)) - np.searchsorted(owner, owner)
    step = np.minimum(2 + rng.geometric(0.5, len(owner)), worst[owner])
    step = np.where(place < late[owner], step, 1 + (rng.random(len(owner)) < 0.3))
    step[place == 0] = worst
    closing = (place == 0) & (owner >= len(harmless))
    seconds = (end[owner] * np.where(closing, 1, rng.random(len(owner)))).astype(np.int64)
    verify = (place > 0) & (rng.random(len(owner)) < heads.verify_percent / 100)
    command = np.repeat(
        np.arange(len(owner)), rng.geometric(1 - heads.clustered_percent / 100, len(owner))
    )
    further = np.diff(command, prepend=-1) == 0
    easier = further * (step[command] > 3) * rng.integers(0, 2, len(command))

    head = np.concatenate([noisy[owner[command]], hard])
    return pl.DataFrame(
        {
            "drive": head // heads.per_drive,
            "head": head % heads.per_drive,
            "seconds": np.concatenate([seconds[command], hard_time]),
            "command": np.concatenate([command, len(owner) + np.arange(len(hard))]),
            "hard": np.arange(len(head)) >= len(command),
            "verify": np.concatenate([verify[command], np.zeros(len(hard), bool)]),
            "step": np.concatenate([step[command] - easier, np.full(len(hard), LAST_STEP)]),
        }
    ).sort(_ORDER, maintain_order=True)


def drive_log(
    events: pl.DataFrame, heads: Heads, drives: int, days: float, seed: int
) -> pl.DataFrame:
    """Dumps of each drive's ring buffer. They overlap, and what was overwritten is lost."""
    rng = np.random.default_rng([seed, 3])
    owner = np.repeat(np.arange(drives), rng.geometric(1 / heads.dumps, drives))
    share = np.where(np.diff(owner, append=drives) > 0, 1, rng.random(len(owner)))
    dumps = pl.DataFrame({"drive": owner, "taken": share * days * DAY}).sort("drive", "taken")
    held = (
        dumps.with_columns(dump=pl.int_range(1, pl.len() + 1).over("drive"))
        .join(events.filter(_passes(heads.step_cutoff)), on="drive", maintain_order="left_right")
        .filter(pl.col("seconds") <= pl.col("taken"))
        .filter((pl.len() - pl.int_range(pl.len())).over("drive", "dump") <= heads.ring_entries)
    )
    return _as_log(held, seed).with_columns(held["dump"])


def host_log(events: pl.DataFrame, heads: Heads, seed: int) -> pl.DataFrame:
    """One error for each command, its worst, and a soft one only if it took many steps."""
    reported = events.filter(_passes(heads.host_step_cutoff))
    return _as_log(reported.unique("command", keep="first", maintain_order=True), seed)


def _passes(cutoff: int) -> pl.Expr:
    return pl.col("hard") | (pl.col("step") >= cutoff)


def _worst_steps(
    reach: NDArray[np.float64], count: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    steps = np.arange(_STEPS[0], LAST_STEP)
    at_least = np.exp(np.interp(steps, _STEPS, np.log(reach)))
    worst: NDArray[np.int64] = steps[np.searchsorted(-at_least, -rng.random(count)).clip(1) - 1]
    return worst


def _as_log(events: pl.DataFrame, seed: int) -> pl.DataFrame:
    return events.select(
        pl.Series("serial_number", serials(events["drive"].to_numpy(), seed), pl.String),
        "head",
        "seconds",
        pl.when("hard").then(pl.lit("hard")).otherwise(pl.lit("soft")).alias("kind"),
        pl.when("verify").then(pl.lit("verify")).otherwise(pl.lit("read")).alias("operation"),
        "step",
        "command",
    )
