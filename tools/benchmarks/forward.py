"""Test whether a limit holds on later days: python -m tools.benchmarks.forward

`rarity` is set for 1% a drive-year on the days before a cut, and audited on the 180 after it. Each
fleet is cut every 180 days. The data is found through RANKSUM_DATA.
"""

import logging
from itertools import chain

import ranksum
from ranksum.durations import DAY
from ranksum.evaluation.evaluate import drives_in, evaluate_set
from ranksum.evaluation.outcomes import Period, pool
from ranksum.evaluation.rates import measure
from ranksum.profiles.folder import ProfileSet
from tools.benchmarks.fleets import SEVEN, read
from tools.benchmarks.measure import show

FAR = 1
LATER = 180 * DAY
LEAST_LATER = 90 * DAY
HISTORIES = (30, 90, 180)  # days
# Its drives were pulled by the hundred as their errors began, and so count as good.
RECALLED = "st3000dm001"


def later_outcomes(fleet, days, **target):
    """Calibrate on the `days` before each cut, and return the outcomes of the days after it.

    A cut is skipped if the days before it cannot set a limit.
    """
    first, last = fleet.span
    parts = []
    for cut in range(first + max(HISTORIES) * DAY, last - LEAST_LATER, LATER):
        in_stretch = (cut - days * DAY <= fleet.time) & (fleet.time < cut + LATER)
        if not (in_stretch & (fleet.time < cut)).any():
            continue
        stretch = fleet.keep(in_stretch)
        try:
            history = stretch.keep(stretch.time < cut)
            profiles = ProfileSet(
                ranksum.calibrate(history, FAR, method="rarity", folds=0, **target)
            )
        except ranksum.InputError:
            continue
        period = Period(cut, cut + LATER, since=cut)
        if (drives := drives_in(period, profiles, stretch)) is not None:
            parts.append(evaluate_set(profiles, drives, None, period).outcomes)
    return parts


def cell(stretches):
    if not stretches:
        return "-"
    figures = measure(pool(stretches), "new_alarms", 30)
    low, high = figures.far_interval
    return f"{figures.far_percent:.2f} ({low:.2f} to {high:.2f}), {figures.detection_percent:.0f}"


def main():
    columns = {f"{days} days": (days, {"new_alarms": True}) for days in HISTORIES}
    columns["90 days, `--per year`"] = (90, {"per": "year"})
    rows = {}
    for name in sorted(SEVEN, key=RECALLED.__eq__):
        if name == RECALLED:
            rows["**Those six**"] = [
                list(chain(*each)) for each in zip(*rows.values(), strict=True)
            ]
        fleet = read(name)
        rows[name] = [later_outcomes(fleet, days, **target) for days, target in columns.values()]
    show(["Fleet", *columns], [[name, *map(cell, row)] for name, row in rows.items()])


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()
