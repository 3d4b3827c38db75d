"""Measure false-alarm and detection rates, in percent, with exact binomial intervals."""

from collections import Counter
from dataclasses import asdict, make_dataclass
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Basis, Per
from ranksum.durations import DAY, YEAR
from ranksum.evaluation.outcomes import Outcomes
from ranksum.profiles.record import Figures, IfReturnsFailed

# This is a plain tuple, since users see it printed.
Interval = tuple[float, float]
MISSED_READINGS_MAX = 3  # a drive that has missed more has left the fleet
# Good drives that were watched for less, on average, support no yearly rate and no risk.
SHORTEST_WATCH = 14 * DAY
_QUANTILES = {
    "least": 0,
    "lower_quartile": 25,
    "median": 50,
    "upper_quartile": 75,
    "most": 100,
}


class Rate(NamedTuple):
    """A percentage with its 95% interval. Both are None when there were no trials."""

    percent: float | None
    interval: Interval | None

    @property
    def bounds(self) -> list[float] | None:
        """The interval as a JSON value."""
        return None if self.interval is None else list(self.interval)


_NO_RATE = Rate(None, None)
_FIELDS = [
    (name, Interval | None if name.endswith("_interval") else kind)
    for name, kind in Figures.__annotations__.items()
]


class Evaluation(make_dataclass("Evaluation", _FIELDS, frozen=True)):  # type: ignore[misc]
    """A frozen dataclass with a field for each key of `Figures`. Intervals are tuples here."""

    def to_dict(self) -> Figures:
        """Return the fields as JSON values."""
        figures = asdict(self)
        for name, value in figures.items():
            if isinstance(value, tuple):
                figures[name] = list(value)
        return cast(Figures, figures)


def upper_bound(count: int, trials: int, confidence: float) -> float:
    """Return the one-sided Clopper-Pearson bound on a probability."""
    from scipy.special import betaincinv

    if count >= trials:
        return 1.0
    return float(betaincinv(count + 1, trials - count, confidence))


def rate(count: int, trials: int, scale: float = 1) -> Rate:
    """Return `count` as a percentage of `trials`, with its interval, both multiplied by `scale`."""
    if trials == 0:
        return _NO_RATE
    low = 1 - upper_bound(trials - count, trials, 0.975)
    high = upper_bound(count, trials, 0.975)
    return Rate(100 * count / trials * scale, (tidy(100 * scale * low), tidy(100 * scale * high)))


def share_of(marked: NDArray[np.bool_]) -> Rate:
    """Return the percentage of the values that are true, with its interval."""
    return rate(int(marked.sum()), len(marked))


def tidy(value: float) -> float:
    """Round to six significant digits, so that a library's last bit never changes a file."""
    return float(f"{value:.6g}")


def measure(outcomes: Outcomes, basis: Basis, horizon_days: float) -> Evaluation:
    """Return every rate of these outcomes. `far_percent` repeats the one that `basis` names."""
    per: Per = "year" if basis == "new_alarms" else basis
    good = outcomes.select(~outcomes.failed)
    failed = outcomes.select(outcomes.failed)
    good_drives = len(good.failed)
    failed_drives = len(failed.failed)
    false_alarms = int(good.warned.sum())
    advance = failed.advance[failed.warned]
    detected_day_ahead = int((advance >= DAY).sum())
    observed = float(good.observed.mean()) if good_drives else None
    far = _false_alarm_rates(good)
    new_alarms = far["new_alarms"]
    uncertain = _uncertain_alarms(good, outcomes.last_time.max(initial=0), horizon_days)
    detection = rate(len(advance), failed_drives)
    # One reading shows a time in advance only where the failure is dated after it.
    shows_advance = not _are_read_once(failed) or 2 * detected_day_ahead > len(advance)
    day_ahead = rate(detected_day_ahead, failed_drives) if shows_advance else _NO_RATE
    precision = rate(len(advance), len(advance) + false_alarms)
    if _are_watched_too_briefly(good, failed):
        precision = _NO_RATE
    over_now = share_of(good.over_at_end == 1)
    with_sign = failed.warned[failed.showed_sign == 1]
    detection_with_sign = share_of(with_sign)
    return Evaluation(
        good_drives=good_drives,
        failed_drives=failed_drives,
        false_alarms=false_alarms,
        detected=len(advance),
        detected_day_ahead=detected_day_ahead,
        per=per,
        far_percent=far[basis].percent,
        far_interval=far[basis].interval,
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
        advance_days=_advance_days(advance) if shows_advance else None,
        over_on_arrival=int(good.over_on_arrival.sum()),
        new_alarms_per_year_percent=new_alarms.percent,
        new_alarms_per_year_interval=new_alarms.interval,
        false_alarms_left_early=uncertain.left_early,
        false_alarms_recent=uncertain.recent,
        precision_percent=precision.percent,
        precision_interval=precision.interval,
        failed_with_sign=len(with_sign),
        detection_with_sign_percent=detection_with_sign.percent,
        detection_with_sign_interval=detection_with_sign.interval,
        no_problem_found=_if_returns_failed(good, failed, basis),
        over_limit_now_percent=over_now.percent,
        over_limit_now_interval=over_now.interval,
    )


def supports_risk(observed_seconds: float, horizon_days: float) -> bool:
    """Return whether good drives were watched for long enough to estimate a risk of failure."""
    return bool(observed_seconds >= max(SHORTEST_WATCH, horizon_days * DAY / 2))


def _are_read_once(drives: Outcomes) -> bool:
    return bool(len(drives.failed) and np.median(drives.readings) < 2)


def _are_watched_too_briefly(good: Outcomes, failed: Outcomes) -> bool:
    """Return whether good drives had too little time to raise their share of false alarms."""
    if not len(good.failed) or good.observed.mean() >= SHORTEST_WATCH:
        return False
    return _are_read_once(good) or bool(failed.observed.max(initial=0) > good.observed.max())


def _false_alarm_rates(good: Outcomes) -> dict[Basis, Rate]:
    warned = good.warned
    at_risk = good.over_on_arrival == 0
    return {
        "drive": share_of(warned),
        "year": _yearly_rate(warned, good.observed),
        "new_alarms": _yearly_rate(warned[at_risk], good.observed[at_risk]),
        "window": rate(int(good.alarms.sum()), int(good.readings.sum())),
    }


def _yearly_rate(warned: NDArray[np.bool_], observed: NDArray[np.int64]) -> Rate:
    if not len(warned) or observed.mean() < SHORTEST_WATCH:
        return _NO_RATE
    return rate(int(warned.sum()), len(warned), YEAR / float(observed.mean()))


class _UncertainAlarms(NamedTuple):
    left_early: int
    recent: int


def _uncertain_alarms(good: Outcomes, end: int, horizon_days: float) -> _UncertainAlarms:
    """Count the false alarms that may be failures not yet seen. The data ends at `end`."""
    warned = good.select(good.warned)
    missed_readings = (end - warned.last_time) * warned.readings / np.maximum(warned.observed, 1)
    left_early = missed_readings > MISSED_READINGS_MAX
    recent = ~left_early & (warned.advance <= horizon_days * DAY)
    return _UncertainAlarms(int(left_early.sum()), int(recent.sum()))


def _if_returns_failed(good: Outcomes, failed: Outcomes, basis: Basis) -> IfReturnsFailed | None:
    is_return = good.warned_before_return >= 0
    if not is_return.any():
        return None
    far = _false_alarm_rates(good.select(~is_return))[basis]
    warned = np.concatenate([failed.warned, good.warned_before_return[is_return] == 1])
    detection = share_of(warned)
    return IfReturnsFailed(
        drives=int(is_return.sum()),
        far_percent=far.percent,
        far_interval=far.bounds,
        detection_percent=detection.percent,
        detection_interval=detection.bounds,
    )


def _advance_days(seconds: NDArray[np.int64]) -> dict[str, float] | None:
    if not len(seconds):
        return None
    return time_quantiles(seconds, DAY) | {"mean": tidy(seconds.mean() / DAY)}


def time_quantiles(seconds: NDArray[np.int64], unit: int) -> dict[str, float]:
    """Return the extremes and quartiles by name, in units of `unit` seconds."""
    return {name: tidy(np.percentile(seconds, at) / unit) for name, at in _QUANTILES.items()}


class ModelFigures(Figures):
    model: str


def by_model(
    models: NDArray[np.object_], outcomes: Outcomes, basis: Basis, horizon_days: float
) -> list[ModelFigures]:
    """Return the figures of each drive model, commonest first."""
    counts = Counter(models)
    return [
        {"model": model, **measure(outcomes.select(models == model), basis, horizon_days).to_dict()}
        for model in sorted(counts, key=lambda model: (-counts[model], model))
    ]
