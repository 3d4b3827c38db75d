"""Compare the risks that `check` states with what followed: python -m tools.benchmarks.risks

Each fleet is checked every 30 days by the built-in profile, with risks that were measured without
its model. The data is found through RANKSUM_DATA.
"""

import logging
from collections import defaultdict
from dataclasses import replace

import numpy as np

import ranksum
from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.durations import DAY
from ranksum.evaluation.prepare import with_missing_columns
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.profiles.profile import builtin_profile
from tools.benchmarks.fleets import SEVEN, path_of
from tools.benchmarks.measure import show
from tools.profiles import builtin

HORIZON = DEFAULT_HORIZON_DAYS * DAY
SHOWN_TO_CHECK = 2 * HORIZON  # of each drive's past
GROUPS = ("`warning`, growing", "`warning`, still", "`watch`, growing", "`watch`, still", "`ok`")


def group_of(verdict):
    if verdict["status"] == "ok" and not verdict["watch"]:
        return "`ok`"
    mark = "watch" if verdict["watch"] else verdict["status"]
    return f"`{mark}`, {'growing' if verdict['growing'] else 'still'}"


def months(fleet, profile):
    """Yield each drive-month's group, whether the drive failed, and its risk by `check`.

    A good drive that left during the month counts for the part of it that was seen.
    """
    last_times = fleet.time[fleet.starts[1:] - 1]
    ends = dict(zip(fleet.serials, last_times.tolist(), strict=True))
    failed = dict(zip(fleet.serials, fleet.failed.tolist(), strict=True))
    unlabelled = replace(fleet, failed=np.zeros(fleet.drive_count, bool))
    for now in np.arange(fleet.time.min() + HORIZON, fleet.time.max(), HORIZON):
        in_service = fleet.per_reading(fleet.peaks(fleet.time == now) & (last_times > now))
        past = in_service & (fleet.time <= now) & (fleet.time >= now - SHOWN_TO_CHECK)
        if not past.any():
            continue
        for verdict in ranksum.check(unlabelled.keep(past), profile)["drives"]:
            if verdict["risk"] is None or verdict["status"] == "unknown":
                continue
            serial = verdict["serial"]
            months_left = (ends[serial] - now) / HORIZON
            seen = 1 if failed[serial] else min(1, months_left)
            has_failed = failed[serial] and months_left <= 1
            yield group_of(verdict), has_failed, seen * verdict["risk"]["percent"] / 100


def left_out_profile(model, exposures):
    others = [exposure for fleet, exposure in exposures.items() if fleet.models[0] != model]
    shipped = builtin_profile()
    return replace(shipped, calibration=shipped.calibration | builtin.risk_record(others))


def totals(name, profile):
    """Return the fleet's failures observed and expected, by group."""
    fleet = ranksum.read_fleet(path_of(name), attributes=builtin.ATTRIBUTES.__contains__)
    fleet = replace(with_missing_columns(fleet, builtin.ATTRIBUTES), diagnostics=ReadDiagnostics())
    by_group = defaultdict(lambda: np.zeros(2))
    for group, has_failed, chance in months(fleet, profile):
        by_group[group] += (has_failed, chance)
    return np.array([by_group[group] for group in GROUPS])


def cells(observed_and_expected):
    return [f"{seen / expected:.2f} ({seen:,.0f})" for seen, expected in observed_and_expected]


def main():
    fleets = {name: builtin.read(name) for name in SEVEN}
    exposures = builtin.exposures_of(builtin_profile(), fleets.values())
    by_fleet = {
        name: totals(name, left_out_profile(fleet.models[0], exposures))
        for name, fleet in fleets.items()
        if fleet in exposures
    }
    by_fleet["**All six**"] = sum(by_fleet.values())
    show(["Fleet left out", *GROUPS], [[name, *cells(each)] for name, each in by_fleet.items()])


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()
