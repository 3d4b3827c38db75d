"""How well a detector does, as read from a saved profile or evaluation."""

import os
from dataclasses import dataclass
from typing import Any

from ranksum.documents import parse_json
from ranksum.errors import InputError
from ranksum.evaluation.rates import tidy

_REMEDY = "Save one with `ranksum evaluate --json`, or name a profile."


@dataclass(frozen=True)
class Performance:
    """A figure is None when it is not known."""

    detection: float | None = None  # percent of failures
    lead_hours: float | None = None
    far_per_year: float | None = None  # percent of good drives
    mttf_hours: float | None = None  # of the drives that it was measured on
    simulated: bool = False


def read_performance(path: str | os.PathLike[str]) -> Performance:
    """Only the warnings that came a day or more ahead count."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"evaluation is a {type(path).__name__}; pass the name of its file.")
    document = parse_json(path, f"not an evaluation. {_REMEDY}")
    try:
        performance = _performance_in(document)
    except (AttributeError, KeyError, TypeError, ValueError, ArithmeticError):
        raise InputError(f"{path} is not an evaluation. {_REMEDY}") from None
    if performance.detection is None:
        raise InputError(f"{path} was measured on no failed drives, so its detection is unknown.")
    return performance


def _performance_in(document: Any) -> Performance:
    """`document` is unchecked JSON, so one of another shape raises what Python raises."""
    record = document.get("calibration", document)
    simulated = bool(record.get("data", {}).get("simulated"))
    figures = record.get("cross_validated") or record.get("in_sample") or record
    if figures["detection_percent"] is None:
        return Performance()
    advance = figures["advance_days"]
    warned_ahead = figures["detected_day_ahead"]
    lead_days = 0
    if warned_ahead:
        # The model would spread a mean over the warnings that come on the day of failure too.
        mean_days = advance.get("mean", advance["median"])
        lead_days = mean_days * figures["detected"] / warned_ahead
    far = figures["far_per_year_percent"]
    return Performance(
        detection=float(figures["day_ahead_percent"]),
        lead_hours=tidy(24 * lead_days),
        far_per_year=None if far is None else float(far),
        mttf_hours=_mttf_hours(figures),
        simulated=simulated,
    )


def _mttf_hours(figures: Any) -> float | None:
    """A failed drive is taken to have been watched half as long as a good one, as actuaries do."""
    days = figures.get("observed_days")
    if not days:
        return None
    failures = figures["failed_drives"]
    drive_hours = 24 * days * (figures["good_drives"] + failures / 2)
    return tidy(drive_hours / failures)
