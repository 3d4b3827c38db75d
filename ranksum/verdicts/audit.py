"""Audit a profile in service: whether its rate of new alarms and its risks have held."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.durations import DAY, YEAR, format_duration, parse_duration
from ranksum.errors import InputError, quoted
from ranksum.evaluation.bands import BAND_COUNT, GROWTH_CLASSES, bands_of, growth_classes
from ranksum.evaluation.evaluate import SetEvaluation, drives_in, evaluate_set
from ranksum.evaluation.outcomes import Outcomes, Period
from ranksum.evaluation.prepare import prepare
from ranksum.evaluation.rates import tidy
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.notices import held_notices, track
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile, is_edited
from ranksum.profiles.record import Figures
from ranksum.reading.tables.times import last_second_of
from ranksum.verdicts.scores import own_risks, percent_of, risk_figure

Conclusion = Literal["holds", "too_tight", "too_loose", "cannot_tell"]
_PERIODS_MAX = 200
# A rate that is significantly under its target is still near enough, down to this share of it.
_NEAR_ENOUGH = 2 / 3
# The limit holds only if the rate's interval lies between these multiples of the target.
_NARROW_ENOUGH = (1 / 3, 2)


class PeriodFigures(Figures):
    """One entry of `periods` in `evaluate --json`."""

    start: str
    end: str  # its last day, or its last second
    new_alarms: int
    new_alarms_at_target: float | None
    expected_failures: float | None  # by the risks that the profile states
    failures_over_expected: float | None
    failures_over_expected_interval: list[float] | None


class AuditSummary(TypedDict):
    """The `audit` object in `evaluate --json`."""

    conclusion: Conclusion
    target_percent: float | None  # of new alarms in a drive-year
    whole: PeriodFigures


class Audit(NamedTuple):
    """The figures of each period, and what they show together."""

    periods: list[PeriodFigures]
    summary: AuditSummary


def whole_period(fleet: Drives, since: str | None) -> Period:
    """Return the period from `--since` to the end of the data.

    If `--since` is a length of time, it is counted back from the end.
    """
    first, last = fleet.span
    end = last + int(fleet.failure_delays.max()) + 1
    start = first // DAY * DAY if fleet.dated else first
    if since is not None and re.fullmatch(r"[\d.]*\s*[a-z]+", since.strip().lower()):
        start = _next_interval(fleet, last) - parse_duration(since, "--since")
    elif since is not None:
        is_whole_day = fleet.dated and ":" not in since
        start = last_second_of(since, "--since", fleet.dated) - (DAY - 1 if is_whole_day else 0)
    if start > last:
        raise InputError(
            f"--since is {quoted(since)}, but the data ends at {fleet.format_time(last)}."
        )
    return Period(start, max(end, _next_interval(fleet, last)), since=start)


def _next_interval(fleet: Drives, time: int) -> int:
    step = min(fleet.interval, DAY)
    return (time // step + 1) * step


def audit(
    profiles: ProfileSet, fleet: Drives, result: SetEvaluation, whole: Period, every: str | None
) -> Audit:
    """Measure the alarms and failures of each period, and conclude whether the limit holds.

    `fleet` and `result` are the drives and the figures of the `whole` period.
    """
    length = whole.end - whole.start if every is None else parse_duration(every, "--every")
    starts = range(whole.start, whole.end, length)
    if len(starts) > _PERIODS_MAX or (every is not None and length < fleet.interval):
        raise InputError(
            f"--every is {format_duration(length)}. Give at least the time between readings, and "
            f"at most {_PERIODS_MAX} periods, as with 30d."
        )
    periods = [Period(start, min(start + length, whole.end), whole.since) for start in starts]
    expected = _expected_failures(profiles, fleet, periods)
    target = yearly_target(profiles.others)
    rows = []
    with held_notices():  # they were already given for the whole period
        for period, failures in track(list(zip(periods, expected, strict=True)), "Auditing"):
            if (drives := drives_in(period, profiles, fleet)) is not None:
                own = evaluate_set(profiles, drives, result.whole.horizon_days, period)
                rows.append(_figures(fleet, period, own, target, failures))
    total = _figures(fleet, whole, result, target, float(expected.sum()))
    can_be_lower = any(profile.limit != 0 for profile in profiles.profiles)
    conclusion = _conclusion(total, target, can_be_lower=can_be_lower)
    return Audit(rows, AuditSummary(conclusion=conclusion, target_percent=target, whole=total))


def yearly_target(profile: Profile) -> float | None:
    """Return the profile's target in percent a drive-year, or None if it has no such target."""
    record = profile.calibration
    target = record.get("target_far_percent")
    if not target or is_edited(profile) or record.get("per") == "window":
        return None
    if record.get("per") == "year":
        return target
    figures = record.get("in_sample")
    if figures is None or figures.get("far_per_year_percent") is None:
        return None
    return float(f"{target * YEAR / DAY / (figures['observed_days'] or 1):.2g}")


def _figures(
    fleet: Drives, period: Period, result: SetEvaluation, target: float | None, expected: float
) -> PeriodFigures:
    """Return the period's figures. `expected` is NaN if some drive's profile states no risks."""
    from scipy.special import gammaincinv

    figures = result.whole.to_dict()
    failures = figures["failed_drives"]
    has_risks = expected > 0
    # This is the exact interval of a Poisson count.
    bounds = [gammaincinv(failures, 0.025) if failures else 0, gammaincinv(failures + 1, 0.975)]
    last = period.end - (DAY if fleet.dated and period.end % DAY == 0 else 1)
    at_risk = _years_at_risk(result.outcomes)
    return {
        "start": fleet.format_time(period.start),
        "end": fleet.format_time(last),
        "new_alarms": figures["false_alarms"] - figures["over_on_arrival"],
        "new_alarms_at_target": None if target is None else tidy(target / 100 * at_risk),
        "expected_failures": tidy(expected) if has_risks else None,
        "failures_over_expected": tidy(failures / expected) if has_risks else None,
        "failures_over_expected_interval": (
            [tidy(float(bound) / expected) for bound in bounds] if has_risks else None
        ),
        **figures,
    }


def _years_at_risk(outcomes: Outcomes) -> float:
    return float(outcomes.observed[~outcomes.failed & (outcomes.over_on_arrival == 0)].sum() / YEAR)


def _expected_failures(
    profiles: ProfileSet, fleet: Drives, periods: Sequence[Period]
) -> NDArray[np.float64]:
    """Return the sum of the stated risks in each period, or NaN if a profile states none."""
    edges = [periods[0].start, *(period.end for period in periods)]
    expected = np.zeros(len(periods))
    for assigned in profiles.assign(fleet.models):
        if not own_risks(assigned.profile):
            return expected + np.nan
        in_part = partial(_expected_in_part, assigned.profile, edges)
        expected += np.sum(fleet.select(assigned.drives).map(in_part), axis=0)
    return expected


def _expected_in_part(profile: Profile, edges: Sequence[int], part: Fleet) -> NDArray[np.float64]:
    """Add up the risks by period. Each counts for the time until the drive's next reading."""
    record = profile.calibration
    part = prepare(part, profile)
    percents = np.array(
        [
            [percent_of(risk_figure(record, growth, band)) for band in range(BAND_COUNT)]
            for growth in range(len(GROWTH_CLASSES))
        ]
    )
    bands = bands_of(profile, part)
    seconds = np.diff(part.time, append=0)
    seconds[part.starts[1:] - 1] = part.interval
    horizon = max(record.get("horizon_days", DEFAULT_HORIZON_DAYS) * DAY, part.interval)
    chances = percents[growth_classes(profile, part, bands), bands] / 100 * seconds / horizon
    in_periods = np.bincount(np.searchsorted(edges, part.time, "right"), chances, len(edges) + 1)
    return np.asarray(in_periods[1:-1], float)


def _conclusion(whole: PeriodFigures, target: float | None, *, can_be_lower: bool) -> Conclusion:
    rate = whole["new_alarms_per_year_percent"]
    interval = whole["new_alarms_per_year_interval"]
    if target is None or rate is None or interval is None:
        return "cannot_tell"
    low, high = (bound / target for bound in interval)
    if low > 1:
        return "too_loose"
    if high < 1 and rate / target < _NEAR_ENOUGH:
        return "too_tight" if can_be_lower else "holds"
    least, most = _NARROW_ENOUGH
    return "holds" if least <= low and high <= most else "cannot_tell"
