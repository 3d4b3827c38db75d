"""False-alarm and detection rates, in percent, with exact binomial intervals."""

from dataclasses import asdict, dataclass
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Per
from ranksum.durations import DAY, YEAR
from ranksum.evaluation.outcomes import Outcomes
from ranksum.profiles.record import Figures

# A plain pair, since it is public and is printed.
Interval = tuple[float, float]
ADVANCE_QUANTILES = {
    "least": 0,
    "lower_quartile": 25,
    "median": 50,
    "upper_quartile": 75,
    "most": 100,
}


class Rate(NamedTuple):
    """Both are None when there were no trials."""

    percent: float | None
    interval: Interval | None

    @property
    def bounds(self) -> list[float] | None:
        """The interval as a JSON value."""
        return None if self.interval is None else list(self.interval)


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
    per: Per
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

    def to_dict(self) -> Figures:
        """The fields as JSON values."""
        figures = asdict(self)
        for name, value in figures.items():
            if isinstance(value, tuple):
                figures[name] = list(value)
        return cast(Figures, figures)


def upper_bound(count: int, trials: int, confidence: float) -> float:
    """The one-sided Clopper-Pearson bound on a probability."""
    from scipy.special import betaincinv

    if count >= trials:
        return 1.0
    return float(betaincinv(count + 1, trials - count, confidence))


def rate(count: int, trials: int, scale: float = 1) -> Rate:
    """`count` of `trials` as a percentage, times `scale`."""
    if trials == 0:
        return Rate(None, None)
    low = 1 - upper_bound(trials - count, trials, 0.975)
    high = upper_bound(count, trials, 0.975)
    return Rate(100 * count / trials * scale, (tidy(100 * scale * low), tidy(100 * scale * high)))


def tidy(value: float) -> float:
    """Six significant digits, so that a library's last bit never changes a stored file."""
    return float(f"{value:.6g}")


def measure(outcomes: Outcomes, per: Per, horizon_days: float) -> Evaluation:
    good = ~outcomes.failed
    good_drives = int(good.sum())
    failed_drives = int(outcomes.failed.sum())
    false_alarms = int(outcomes.warned[good].sum())
    advance = outcomes.advance[outcomes.failed & outcomes.warned]
    detected_day_ahead = int((advance >= DAY).sum())
    observed = float(outcomes.observed[good].mean()) if good_drives else None
    far: dict[Per, Rate] = {
        "drive": rate(false_alarms, good_drives),
        "year": rate(false_alarms, good_drives, YEAR / (observed or YEAR)),
        "window": rate(int(outcomes.alarms[good].sum()), int(outcomes.readings[good].sum())),
    }
    detection = rate(len(advance), failed_drives)
    day_ahead = rate(detected_day_ahead, failed_drives)
    return Evaluation(
        good_drives=good_drives,
        failed_drives=failed_drives,
        false_alarms=false_alarms,
        detected=len(advance),
        detected_day_ahead=detected_day_ahead,
        per=per,
        far_percent=far[per].percent,
        far_interval=far[per].interval,
        far_per_drive_percent=far["drive"].percent,
        far_per_drive_interval=far["drive"].interval,
        far_per_year_percent=far["year"].percent,
        far_per_year_interval=far["year"].interval,
        far_per_window_percent=far["window"].percent,
        far_per_window_interval=far["window"].interval,
        observed_days=tidy(observed / DAY) if observed else None,
        horizon_days=horizon_days,
        detection_percent=detection.percent,
        detection_interval=detection.interval,
        day_ahead_percent=day_ahead.percent,
        day_ahead_interval=day_ahead.interval,
        advance_days=_advance_days(advance),
    )


def _advance_days(seconds: NDArray[np.int64]) -> dict[str, float] | None:
    if not len(seconds):
        return None
    days = {
        name: tidy(np.percentile(seconds, percent) / DAY)
        for name, percent in ADVANCE_QUANTILES.items()
    }
    return days | {"mean": tidy(seconds.mean() / DAY)}
