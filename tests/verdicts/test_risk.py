"""`watch` and `risk`, and the verdicts that the built-in profile gives."""

from dataclasses import replace

import pytest

import ranksum
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import builtin_profile
from ranksum.verdicts.judge import check_drives
from tests.fleets import bursty_fleet, fleet_of

FLEET = bursty_fleet(3000, days=16, failed=100)


def verdict_on(counts, profile=None):
    """`counts` has the readings of each attribute, by its number."""
    fleet = fleet_of(**{f"smart_{number}_raw": [values] for number, values in counts.items()})
    [verdict] = check_drives(fleet, ProfileSet(profile or builtin_profile()), 30)
    return verdict


@pytest.mark.parametrize(
    ("counts", "status", "watch"),
    [
        ({5: [4056], 197: [680]}, "warning", False),
        ({5: [0, 0], 197: [0, 1248]}, "warning", False),
        ({187: [100]}, "warning", False),
        ({198: [2000]}, "warning", False),
        ({5: [40]}, "ok", True),
        ({197: [8]}, "ok", True),
        ({5: [0]}, "ok", False),
        ({5: [3, 3, 3]}, "ok", False),
        ({5: [0, 0], 188: [60_000, 60_000]}, "ok", False),
        ({197: [0, 1, 0, 1, 0, 1], 198: [0, 1, 0, 1, 0, 1]}, "ok", False),
        # As a Fujitsu and a Samsung laptop drive pack them.
        ({197: [120173136838658], 198: [54670830665728]}, "ok", False),
        ({187: [65536]}, "ok", False),
        ({197: [2**40 + 900]}, "warning", False),
    ],
)
def test_the_built_in_profile_judges_from_the_first_report(counts, status, watch):
    verdict = verdict_on(counts)
    assert (verdict["status"], verdict["watch"]) == (status, watch)


def test_the_built_in_risk_is_a_range_that_rises():
    silent, modest, damaged = (verdict_on({5: [count]})["risk"] for count in (0, 40, 4000))
    assert silent["low_percent"] < modest["low_percent"] < damaged["low_percent"]
    assert (modest["percent"], modest["basis"]) == (None, "builtin")
    assert modest["high_percent"] > 3 * modest["low_percent"]


def test_a_drive_to_watch_is_told_why():
    assert verdict_on({197: [8]})["reasons"][1].startswith("8 pending sectors, more than 9")


def test_a_profile_with_failures_gives_its_own_risk():
    profile = ranksum.calibrate(FLEET, 0.5, method="rarity")
    risk = verdict_on({5: [0], 187: [0], 197: [0]}, profile)["risk"]
    assert risk["basis"] == "profile"
    assert risk["percent"] == profile.calibration["risk"][0]["percent"]


def test_a_stored_risk_from_one_day_of_good_drives_is_not_used():
    profile = ranksum.calibrate(FLEET, 0.5, method="rarity")
    profile.calibration["in_sample"]["observed_days"] = 1
    assert verdict_on({5: [8]}, profile)["risk"] == verdict_on({5: [8]})["risk"]


def test_a_profile_with_no_failures_borrows_the_built_in_range():
    profile = ranksum.calibrate(FLEET.select(~FLEET.failed), 0.5, method="rarity", folds=0)
    assert verdict_on({5: [8]}, profile)["risk"] == verdict_on({5: [8]})["risk"]


def test_a_profile_of_growth_does_not_hide_a_standing_count():
    profile = ranksum.calibrate(FLEET, 0.5, folds=0)
    verdict = verdict_on({5: [4056, 4056]}, profile)
    assert (verdict["status"], verdict["watch"]) == ("ok", True)
    assert verdict_on({5: [4056]}, profile)["status"] == "unknown"


def test_one_reading_is_not_enough_if_counts_alone_cannot_pass_the_limit():
    out_of_reach = replace(builtin_profile(), limit=6000)
    assert verdict_on({5: [0]}, out_of_reach)["status"] == "unknown"


def test_a_drive_that_no_profile_judges_has_no_risk():
    assert verdict_on({9: [100]})["risk"] is None
