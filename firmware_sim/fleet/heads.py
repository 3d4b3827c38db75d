"""Simulate each head's soft and hard errors, as the drive logs them and as the host sees them.

The model follows the figures of Tsai, Theera-Ampornpunt and Bagchi. Their data is not public.
"""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from firmware_sim.choices import ErrorLog
from firmware_sim.fleet.preset import Heads
from firmware_sim.fleet.simulation import Simulation, serials
from ranksum.durations import DAY, HOUR
from ranksum.fleet.write import write_frames
from ranksum.report.simulation import OutputSummary

LAST_STEP = 40  # a hard error has been through every step
# Of the heads with a soft read error at step 3 or later, the share with one at each step or later.
# Up to step 12 these are Table II's. Beyond it they fall off at a rate of our choosing.
_STEPS = (3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 20, LAST_STEP)
_SHARES_SOFT_ONLY = (
    np.array([18871, 11084, 5654, 2443, 1582, 1376, 1227, 1084, 1001, 862, 300, 10]) / 18871
)
_SHARES_BEFORE_HARD = np.array([61, 58, 57, 53, 52, 50, 49, 49, 49, 48, 36, 2]) / 61
_EARLY_PER_LATE = 8  # commands recovered at step 1 or 2, for each one recovered later
_ORDER = ("drive", "seconds", "command", "head")


class _NoisyHeads(NamedTuple):
    """The heads that have soft errors."""

    head: NDArray[np.int64]  # numbered through the whole fleet
    hard_follows: NDArray[np.bool_]  # whether the head goes on to have a hard error
    end: NDArray[np.float64]  # the second by which its soft errors have come
    worst_step: NDArray[np.int64]


def write_errors(simulation: Simulation, kept_by: ErrorLog, path: str) -> OutputSummary:
    """Write the log of head errors that the drive keeps, or the one that the host keeps."""
    heads = simulation.preset.heads
    events = head_events(heads, simulation.drives, simulation.days, simulation.seed)
    if kept_by == "host":
        log = host_log(events, heads, simulation.seed)
    else:
        log = drive_log(events, heads, simulation.drives, simulation.days, simulation.seed)
    write_frames([log], path)
    return {
        "drives": simulation.drives,
        "days": simulation.days,
        "errors": events.height,
        "logged_rows": log.height,
    }


def head_events(heads: Heads, drives: int, days: float, seed: int) -> pl.DataFrame:
    """Draw every error of every head, whether or not it will be logged."""
    rng = np.random.default_rng([seed, 2])
    period = max(1, round(days * DAY))
    count = drives * heads.per_drive
    failing = np.flatnonzero(rng.random(count) < heads.hard_percent / 100)
    failure_times = rng.integers(0, period, len(failing))
    warned = rng.random(len(failing)) < heads.warned_percent / 100
    soft_only = np.setdiff1d(np.flatnonzero(rng.random(count) < heads.soft_percent / 100), failing)
    noisy = _noisy_heads(soft_only, failing[warned], failure_times[warned], period, rng)
    commands = _recovered_commands(noisy, heads, rng)
    soft = _soft_errors(commands, heads, rng)
    hard = pl.DataFrame(
        {
            "head": failing,
            "seconds": failure_times,
            "command": commands.height + np.arange(len(failing)),
            "hard": np.ones(len(failing), bool),
            "verify": np.zeros(len(failing), bool),
            "step": np.full(len(failing), LAST_STEP),
        }
    )
    events = pl.concat([soft, hard]).select(
        (pl.col("head") // heads.per_drive).alias("drive"),
        pl.col("head") % heads.per_drive,
        pl.exclude("head"),
    )
    return events.sort(_ORDER, maintain_order=True)


def _noisy_heads(
    soft_only: NDArray[np.int64],
    hard_follows: NDArray[np.int64],
    failure_times: NDArray[np.int64],
    period: int,
    rng: np.random.Generator,
) -> _NoisyHeads:
    # The wait for the hard error has two modes: a third come within a second, most take hours.
    wait = rng.lognormal(np.log(5 * HOUR), 2, len(hard_follows))
    wait[rng.random(len(hard_follows)) <= 1 / 3] = 0
    soft_only_steps = _worst_steps(_SHARES_SOFT_ONLY, len(soft_only), rng)
    warning_steps = _worst_steps(_SHARES_BEFORE_HARD, len(hard_follows), rng)
    return _NoisyHeads(
        head=np.concatenate([soft_only, hard_follows]),
        hard_follows=np.repeat([False, True], [len(soft_only), len(hard_follows)]),
        end=np.concatenate([np.full(len(soft_only), period - 1), (failure_times - wait).clip(0)]),
        worst_step=np.concatenate([soft_only_steps, warning_steps]),
    )


def _recovered_commands(noisy: _NoisyHeads, heads: Heads, rng: np.random.Generator) -> pl.DataFrame:
    """Draw each command that needed recovery, and the step at which it was recovered."""
    late_counts = rng.zipf(2, len(noisy.head)).clip(1, 500)
    owner = np.repeat(np.arange(len(noisy.head)), late_counts * (1 + _EARLY_PER_LATE))
    count = len(owner)
    place = np.arange(count) - np.searchsorted(owner, owner)  # its index among its head's commands
    is_worst = place == 0
    late_step = np.minimum(2 + rng.geometric(0.5, count), noisy.worst_step[owner])
    early_step = np.where(rng.random(count) < 0.3, 2, 1)
    step = np.where(place < late_counts[owner], late_step, early_step)
    step[is_worst] = noisy.worst_step
    # Where a hard error follows, the head's worst command is also its last.
    share = np.where(is_worst & noisy.hard_follows[owner], 1, rng.random(count))
    verify = ~is_worst & (rng.random(count) < heads.verify_percent / 100)
    return pl.DataFrame(
        {
            "head": noisy.head[owner],
            "seconds": (noisy.end[owner] * share).astype(np.int64),
            "command": np.arange(count),
            "hard": np.zeros(count, bool),
            "verify": verify,
            "step": step,
        }
    )


def _soft_errors(commands: pl.DataFrame, heads: Heads, rng: np.random.Generator) -> pl.DataFrame:
    """Draw one error, or a cluster of them, for each command.

    Each error after a cluster's first may be recovered one step sooner.
    """
    cluster_sizes = rng.geometric(1 - heads.clustered_percent / 100, commands.height)
    command = np.repeat(np.arange(commands.height), cluster_sizes)
    step = commands["step"].to_numpy()[command]
    is_further = np.diff(command, prepend=-1) == 0
    steps_saved = np.where(is_further & (step > 3), rng.integers(0, 2, len(command)), 0)
    return commands[command].with_columns(pl.Series("step", step - steps_saved))


def drive_log(
    events: pl.DataFrame, heads: Heads, drives: int, days: float, seed: int
) -> pl.DataFrame:
    """Return dumps of each drive's ring buffer. They overlap, and overwritten errors are lost."""
    rng = np.random.default_rng([seed, 3])
    owner = np.repeat(np.arange(drives), rng.geometric(1 / heads.dumps, drives))
    is_last = np.diff(owner, append=drives) > 0
    share = np.where(is_last, 1, rng.random(len(owner)))  # of the period
    dumps = pl.DataFrame({"drive": owner, "taken": share * days * DAY}).sort("drive", "taken")
    place_from_newest = pl.int_range(pl.len(), 0, -1).over("drive", "dump")
    held = (
        dumps.with_columns(dump=pl.int_range(1, pl.len() + 1).over("drive"))
        .join(events.filter(_is_logged(heads.step_cutoff)), on="drive", maintain_order="left_right")
        .filter(pl.col("seconds") <= pl.col("taken"))
        .filter(place_from_newest <= heads.ring_entries)
    )
    return _as_log(held, seed).with_columns(held["dump"])


def host_log(events: pl.DataFrame, heads: Heads, seed: int) -> pl.DataFrame:
    """Return the host's log, which has the worst error of each command.

    The host sees a soft error only if its recovery took many steps.
    """
    reported = events.filter(_is_logged(heads.host_step_cutoff))
    return _as_log(reported.unique("command", keep="first", maintain_order=True), seed)


def _is_logged(cutoff: int) -> pl.Expr:
    return pl.col("hard") | (pl.col("step") >= cutoff)


def _worst_steps(
    step_shares: NDArray[np.float64], count: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    steps = np.arange(_STEPS[0], LAST_STEP)
    at_least = np.exp(np.interp(steps, _STEPS, np.log(step_shares)))
    # Both are negated, since searchsorted needs rising values.
    reached = np.searchsorted(-at_least, -rng.random(count)).clip(1)
    worst: NDArray[np.int64] = steps[reached - 1]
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
