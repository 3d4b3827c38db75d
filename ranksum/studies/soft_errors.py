"""Study how well soft errors predict a head's first hard error, after Tsai et al."""

import os
from collections.abc import Sequence
from typing import Any, Literal, TypedDict

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import DAY, HOUR
from ranksum.evaluation.rates import rate, tidy, time_quantiles
from ranksum.reading.error_logs import read_events
from ranksum.reading.options import ReadOptions

Operation = Literal["read", "verify"]

_HEAD = ("serial", "head")
_WAIT_SECONDS = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY}


class Cutoff(TypedDict):
    """Recall and precision of the soft errors that were recovered at `step` or later."""

    step: int
    heads_with_soft_errors: int
    hard_errors_preceded: int
    recall_percent: float | None
    recall_interval: list[float] | None
    precision_percent: float | None
    precision_interval: list[float] | None


class SoftErrorsStudy(TypedDict):
    events: int
    repeated_events: int
    drives: int
    heads_with_hard_errors: int
    operations: list[Operation]
    simulated: bool
    cutoffs: list[Cutoff]
    warning_seconds: list[int]  # for each head that had a warning, the shortest first
    warning_hours: dict[str, float]  # their quantiles
    warned_within_percent: dict[str, float]


def study_soft_errors(
    *logs: str | os.PathLike[str], with_verify: bool = False, **reading: Any
) -> SoftErrorsStudy:
    """Test if soft errors predict hard ones, and return the JSON of `ranksum study soft-errors`.

    A soft error counts up to the head's first hard error, and in the same second as it.

    Args:
        *logs: Files, folders or globs of tables, with a row for each error.
        with_verify: Count soft verify errors as well as soft read errors.
        **reading: How to read the tables, as for `read_fleet`: `drive_column` and `time_column`
            (headers), `time_unit` (one step of a numeric time, as "2h"), `date_order` ("dmy",
            "mdy" or "ymd"), `decimal` ("point" or "comma") and `encoding` (as "cp1251").

    Raises:
        InputError: If a log cannot be read.
    """
    paths = [os.fspath(path) for path in logs]
    return study_logs(paths, ReadOptions(**reading), with_verify)


def study_logs(paths: Sequence[str], reading: ReadOptions, with_verify: bool) -> SoftErrorsStudy:
    log = read_events(paths, reading)
    events = log.events
    first_hard = events.filter(kind="hard").group_by(_HEAD).agg(hard_at=pl.col("seconds").min())
    soft = (
        events.filter(kind="soft")
        .join(first_hard, on=_HEAD, how="left")
        .filter(pl.col("hard_at").is_null() | (pl.col("seconds") <= pl.col("hard_at")))
    )
    operations: list[Operation] = ["read"]
    if with_verify:
        operations.append("verify")
    counted = soft.filter(pl.col("operation").is_in(operations))
    waits = _warning_seconds(soft)
    return {
        "events": events.height,
        "repeated_events": log.repeated,
        "drives": events["serial"].n_unique(),
        "heads_with_hard_errors": first_hard.height,
        "operations": operations,
        "simulated": bool(events["serial"].str.contains(r"^SIM\d{8}$").all()),
        "cutoffs": _cutoffs(counted, first_hard.height),
        "warning_seconds": waits.tolist(),
        "warning_hours": time_quantiles(waits, HOUR) if len(waits) else {},
        "warned_within_percent": _percents_within(waits),
    }


def _cutoffs(soft: pl.DataFrame, heads_with_hard_errors: int) -> list[Cutoff]:
    if soft.is_empty():
        return []
    heads = soft.group_by(_HEAD).agg(pl.col("step").max(), pl.col("hard_at").first())
    latest_step = heads["step"].to_numpy()
    has_hard_error = heads["hard_at"].is_not_null().to_numpy()
    steps = soft["step"].to_numpy()
    cutoffs: list[Cutoff] = []
    for step in range(steps.min(), steps.max() + 1):
        reached = latest_step >= step
        warned = int(reached.sum())
        preceded = int((reached & has_hard_error).sum())
        recall = rate(preceded, heads_with_hard_errors)
        precision = rate(preceded, warned)
        cutoffs.append(
            {
                "step": step,
                "heads_with_soft_errors": warned,
                "hard_errors_preceded": preceded,
                "recall_percent": recall.percent,
                "recall_interval": recall.bounds,
                "precision_percent": precision.percent,
                "precision_interval": precision.bounds,
            }
        )
    return cutoffs


def _warning_seconds(soft: pl.DataFrame) -> NDArray[np.int64]:
    """Return the seconds from each head's last soft read or verify error to its first hard one."""
    warnings = soft.filter(pl.col("hard_at").is_not_null() & (pl.col("operation") != "write"))
    heads = warnings.group_by(_HEAD).agg(wait=(pl.col("hard_at") - pl.col("seconds")).min())
    return heads["wait"].sort().to_numpy()


def _percents_within(waits: NDArray[np.int64]) -> dict[str, float]:
    if not len(waits):
        return {}
    return {name: tidy(100 * np.mean(waits <= seconds)) for name, seconds in _WAIT_SECONDS.items()}
