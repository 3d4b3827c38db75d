"""Estimate the risk of failure in each band of score, and in each class of growth within it."""

from collections.abc import Callable

from ranksum.evaluation.bands import BAND_COUNT, FIRST_BAND_OVER_LIMIT, GROWTH_CLASSES, Exposure
from ranksum.evaluation.rates import tidy
from ranksum.profiles.record import RiskBand, RiskFigure

FAILURES_FOR_RISK = 10
FAILURES_IN_A_CELL = 5
# A band is worth watching if its risk is at least this, and so many times that of most drives.
_WATCH_PERCENT = 0.5
_WATCH_FACTOR = 3


def risk_bands(exposure: Exposure, horizon_days: float) -> list[RiskBand]:
    """Return the risk of failure in each band of score, or nothing if failures are too few."""
    if exposure.before_failure.any(axis=1).sum() < FAILURES_FOR_RISK:
        return []
    groups = _rising_groups(exposure)
    commonest = max(groups, key=lambda group: exposure.at_risk[:, group].sum())
    usual = failing_percent(exposure, commonest)
    bands = []
    for group in groups:
        watch = failing_percent(exposure, group) >= max(_WATCH_PERCENT, _WATCH_FACTOR * usual)
        bands += [RiskBand(**_figure(exposure, group, horizon_days), watch=watch)] * len(group)
    return bands


def risk_by_growth(exposure: Exposure, horizon_days: float) -> dict[str, list[RiskFigure | None]]:
    """Return each class of growth's risk in each band, or nothing if failures are too few."""
    overall = risk_bands(exposure, horizon_days)
    if not overall:
        return {}
    chances = [(band["percent"] or 0) / 100 for band in overall]
    return {
        name: _class_figures(own, chances, horizon_days)
        for name, own in zip(GROWTH_CLASSES, exposure.by_growth, strict=True)
    }


def _class_figures(
    exposure: Exposure, overall_chances: list[float], horizon_days: float
) -> list[RiskFigure | None]:
    """Return the risk in each band for one class of growth, or None where data is too scarce.

    Neighbouring bands are joined until each group supports a figure and risk rises with the score.
    """
    expected_failures = exposure.at_risk.sum(axis=0) * overall_chances / horizon_days

    def is_supported(bands: range) -> bool:
        """Return whether these bands had enough failures, or would have at the overall risk."""
        failures = exposure.before_failure[:, bands].any(axis=1).sum()
        return bool(max(failures, expected_failures[bands].sum()) >= FAILURES_IN_A_CELL)

    def must_join(lower: range, upper: range) -> bool:
        if lower == range(1):
            return False
        if is_supported(lower) and is_supported(upper):
            return failing_percent(exposure, upper) <= failing_percent(exposure, lower)
        # The many drives under the limit would drown the few that are over it.
        return upper.start != FIRST_BAND_OVER_LIMIT

    figures: list[RiskFigure | None] = []
    for group in _joined_bands(must_join):
        figure = _figure(exposure, group, horizon_days) if is_supported(group) else None
        figures += [figure] * len(group)
    return figures


def _figure(exposure: Exposure, bands: range, horizon_days: float) -> RiskFigure:
    low, high = _interval(exposure, bands, horizon_days)
    percent = failing_percent(exposure, bands)
    return RiskFigure(percent=tidy(percent), low_percent=tidy(low), high_percent=tidy(high))


def failing_percent(exposure: Exposure, bands: range) -> float:
    """Return the percentage of days in these bands that a failure followed within the horizon."""
    at_risk = exposure.at_risk[:, bands].sum()
    return float(100 * exposure.before_failure[:, bands].sum() / at_risk) if at_risk else 0.0


def _rising_groups(exposure: Exposure) -> list[range]:
    """Merge neighbouring bands until each group has drives and risk rises with the score.

    The band of score 0 stays apart: its many drives would give the next a false precision.
    """

    def must_join(lower: range, upper: range) -> bool:
        if not exposure.at_risk[:, lower].any():
            return True
        if not exposure.at_risk[:, upper].any():
            return upper.stop == BAND_COUNT
        rises = failing_percent(exposure, upper) > failing_percent(exposure, lower)
        return lower != range(1) and not rises

    return _joined_bands(must_join)


def _joined_bands(must_join: Callable[[range, range], bool]) -> list[range]:
    groups: list[range] = []
    for band in range(BAND_COUNT):
        groups.append(range(band, band + 1))
        while len(groups) > 1 and must_join(*groups[-2:]):
            groups[-2:] = [range(groups[-2].start, band + 1)]
    return groups


def _interval(exposure: Exposure, bands: range, horizon_days: float) -> tuple[float, float]:
    """Return the 95% Clopper-Pearson interval of the risk in these bands, in percent.

    The days of one drive are not independent, and counting each as a trial would make the interval
    too narrow. So one trial is the run of days before one failure.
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
