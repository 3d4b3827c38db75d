"""False-alarm and detection rates, in percent, with exact binomial intervals."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ranksum.durations import DAY, YEAR
from ranksum.evaluation.outcomes import Outcomes

Interval = tuple[float, float]
ADVANCE_QUANTILES = {
    "least": 0,
    "lower_quartile": 25,
    "median": 50,
    "upper_quartile": 75,
    "most": 100,
}


@dataclass(frozen=True)
class Evaluation:
    """Each field is the JSON key of the same name. A rate over no drives is None.

    Intervals are two-sided 95% Clopper-Pearson. `far_percent` repeats the rate that `per` names.
    """

    good_drives: int
    failed_drives: int
    false_alarms: int
    detected: int
    detected_day_ahead: int
    per: str
    far_percent: float | None
    far_interval: Interval | None
    far_per_drive_percent: float | None
    far_per_drive_interval: Interval | None
    far_per_year_percent: float | None
    far_per_year_interval: Interval | None
    far_per_window_percent: float | None
    far_per_window_interval: Interval | None
    observed_days: float | None  # the mean over good drives
    horizon_days: float
    detection_percent: float | None
    detection_interval: Interval | None
    day_ahead_percent: float | None
    day_ahead_interval: Interval | None
    advance_days: dict[str, float] | None

    def to_dict(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}


def upper_bound(count: int, trials: int, confidence: float) -> float:
    """The one-sided Clopper-Pearson bound on a probability."""
    from scipy.special import betaincinv

    return 1.0 if count >= trials else float(betaincinv(count + 1, trials - count, confidence))


def rate(count: int, trials: int, scale: float = 1) -> tuple[float | None, Interval | None]:
    """A percentage and its interval."""
    if trials == 0:
        return None, None
    low = 1 - upper_bound(trials - count, trials, 0.975)
    high = upper_bound(count, trials, 0.975)
    return 100 * count / trials * scale, (tidy(100 * scale * low), tidy(100 * scale * high))


def named_rate(name: str, count: int, trials: int) -> dict[str, Any]:
    """As the JSON keys `NAME_percent` and `NAME_interval`."""
    percent, interval = rate(count, trials)
    return {f"{name}_percent": percent, f"{name}_interval": interval and list(interval)}


def tidy(value: float) -> float:
    """Six significant digits, so that a library's last bit never changes a stored file."""
    return float(f"{value:.6g}")


def measure(outcomes: Outcomes, per: str, horizon_days: float) -> Evaluation:
    good = ~outcomes.failed
    good_drives, failed_drives = int(good.sum()), int(outcomes.failed.sum())
    false_alarms = int(outcomes.warned[good].sum())
    advance = outcomes.advance[outcomes.failed & outcomes.warned]
    day_ahead = int((advance >= DAY).sum())
    observed = float(outcomes.observed[good].mean()) if good_drives else None
    far = {
        "drive": rate(false_alarms, good_drives),
        "year": rate(false_alarms, good_drives, YEAR / (observed or YEAR)),
        "window": rate(int(outcomes.alarms[good].sum()), int(outcomes.readings[good].sum())),
    }
    quantiles = {
        name: tidy(np.percentile(advance, percent) / DAY)
        for name, percent in (ADVANCE_QUANTILES.items() if len(advance) else ())
    }
    if quantiles:
        quantiles["mean"] = tidy(advance.mean() / DAY)
    return Evaluation(
        good_drives,
        failed_drives,
        false_alarms,
        len(advance),
        day_ahead,
        per,
        *far[per],
        *far["drive"],
        *far["year"],
        *far["window"],
        tidy(observed / DAY) if observed else None,
        horizon_days,
        *rate(len(advance), failed_drives),
        *rate(day_ahead, failed_drives),
        quantiles or None,
    )
