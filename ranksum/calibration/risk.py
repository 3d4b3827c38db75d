"""How often drives fail soon after a score in each band."""

from itertools import pairwise

from ranksum.evaluation.bands import BAND_COUNT, Exposure
from ranksum.evaluation.rates import tidy
from ranksum.profiles.record import RiskBand

FAILURES_FOR_RISK = 10
# A band is worth watching if its risk is at least this, and so many times the lowest band's.
_WATCH_PERCENT = 0.5
_WATCH_FACTOR = 3


def risk_bands(exposure: Exposure, horizon_days: float) -> list[RiskBand]:
    """An entry for each band, or none at all if too few failures were seen coming."""
    if exposure.before_failure.any(axis=1).sum() < FAILURES_FOR_RISK:
        return []
    groups = _rising_groups(exposure)
    least = min(failing_percent(exposure, group) for group in groups)
    bands = []
    for group in groups:
        percent = failing_percent(exposure, group)
        low, high = _interval(exposure, group, horizon_days)
        band = RiskBand(
            percent=tidy(percent),
            low_percent=tidy(low),
            high_percent=tidy(high),
            watch=percent >= max(_WATCH_PERCENT, _WATCH_FACTOR * least),
        )
        bands += [band] * len(group)
    return bands


def failing_percent(exposure: Exposure, bands: range) -> float:
    """Of the time spent in these bands, the share that a failure followed within the horizon."""
    at_risk = exposure.at_risk[:, bands].sum()
    return float(100 * exposure.before_failure[:, bands].sum() / at_risk) if at_risk else 0.0


def _rising_groups(exposure: Exposure) -> list[range]:
    """Neighbours are joined until every group has drives and a higher score is never safer.

    Silence stays apart, since its many drives would lend a few others a false precision.
    """
    groups = [range(band, band + 1) for band in range(BAND_COUNT)]
    while (place := _first_to_join(exposure, groups)) is not None:
        groups[place : place + 2] = [range(groups[place].start, groups[place + 1].stop)]
    return groups


def _first_to_join(exposure: Exposure, groups: list[range]) -> int | None:
    """The place of the lower of the two. An empty group takes the risk of the one above it."""
    for place, group in enumerate(groups):
        if not exposure.at_risk[:, group].any():
            return min(place, len(groups) - 2)
    for place, (lower, upper) in enumerate(pairwise(groups)):
        is_silence = lower == range(1)
        if not is_silence and failing_percent(exposure, upper) <= failing_percent(exposure, lower):
            return place
    return None


def _interval(exposure: Exposure, bands: range, horizon_days: float) -> tuple[float, float]:
    """95% Clopper-Pearson bounds in percent, where a trial is the run of days before one failure.

    The days of one drive are no independent trials, and counting them so would overstate it all.
    """
    from scipy.special import betaincinv

    at_risk = exposure.at_risk[:, bands].sum(axis=1)
    before_failure = exposure.before_failure[:, bands].sum(axis=1)
    runs = before_failure if before_failure.any() else at_risk
    trial_days = min((runs**2).sum() / runs.sum(), max(horizon_days, 1))
    failures = before_failure.sum() / trial_days
    others = at_risk.sum() / trial_days - failures
    low = betaincinv(failures, others + 1, 0.025) if failures else 0
    high = betaincinv(failures + 1, others, 0.975) if others > 0 else 1
    return 100 * float(low), 100 * float(high)
