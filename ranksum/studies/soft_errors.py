"""How well soft errors foretell a head's first hard error, after Tsai et al."""

import os
from typing import Any

import numpy as np
import polars as pl

from ranksum.durations import DAY, HOUR
from ranksum.evaluation.rates import ADVANCE_QUANTILES, named_rate, tidy
from ranksum.reading.error_logs import read_events
from ranksum.reading.options import ReadOptions

_HEAD = ("serial", "head")
WAITS = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY}


def study_soft_errors(
    *logs: str | os.PathLike[str], with_verify: bool = False, **reading: Any
) -> dict[str, Any]:
    """The JSON of `ranksum study soft-errors`. `reading` takes the flags for reading a table.

    A soft error counts up to the head's first hard error, and in the same second as it.
    """
    log = read_events([os.fspath(path) for path in logs], ReadOptions(**reading))
    events = log.events
    hard = events.filter(kind="hard").group_by(_HEAD).agg(hard_at=pl.col("seconds").min())
    before = (
        events.filter(kind="soft")
        .join(hard, on=_HEAD, how="left")
        .filter(pl.col("hard_at").is_null() | (pl.col("seconds") <= pl.col("hard_at")))
    )
    operations = ["read", "verify"] if with_verify else ["read"]
    counted = before.filter(pl.col("operation").is_in(operations))
    heads = counted.group_by(_HEAD).agg(pl.col("step").max(), pl.col("hard_at").first())
    worst, doomed = heads["step"].to_numpy(), heads["hard_at"].is_not_null().to_numpy()
    cutoffs = []
    for step in range(counted["step"].to_numpy().min(), worst.max() + 1) if len(worst) else ():
        soft, preceded = int((worst >= step).sum()), int((worst[doomed] >= step).sum())
        cutoffs.append(
            {"step": step, "heads_with_soft_errors": soft, "hard_errors_preceded": preceded}
            | named_rate("recall", preceded, hard.height)
            | named_rate("precision", preceded, soft)
        )
    waits = (
        before.filter(pl.col("hard_at").is_not_null() & (pl.col("operation") != "write"))
        .group_by(_HEAD)
        .agg(wait=(pl.col("hard_at") - pl.col("seconds")).min())["wait"]
        .sort()
        .to_numpy()
    )
    return {
        "events": events.height,
        "repeated_events": log.repeated,
        "drives": events["serial"].n_unique(),
        "heads_with_hard_errors": hard.height,
        "operations": operations,
        "simulated": bool(events["serial"].str.contains(r"^SIM\d{8}$").all()),
        "cutoffs": cutoffs,
        "warning_seconds": waits.tolist(),
        "warning_hours": {
            name: tidy(np.percentile(waits, percent) / HOUR)
            for name, percent in (ADVANCE_QUANTILES.items() if len(waits) else ())
        },
        "warned_within_percent": {
            name: tidy(100 * np.mean(waits <= seconds))
            for name, seconds in (WAITS.items() if len(waits) else ())
        },
    }
