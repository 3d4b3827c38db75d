"""`watch` and `risk`, and the verdicts that the built-in profile gives."""

import re
from dataclasses import replace
from math import prod
from pathlib import Path

import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import builtin_profile
from ranksum.verdicts.judge import check_drives
from tests.fleets import bursty_fleet, fleet_of
from tools.benchmarks import risks
from tools.benchmarks.fleets import SEVEN
from tools.profiles import builtin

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
        ({197: [0, 1, 0, 1, 0, 1], 198: [0, 1, 0, 1, 0, 1]}, "ok", True),
        # As a Fujitsu and a Samsung laptop drive pack them.
        ({197: [120173136838658], 198: [54670830665728]}, "ok", True),
        ({187: [65536]}, "ok", False),
        ({197: [2**40 + 900]}, "warning", False),
    ],
)
def test_the_built_in_profile_judges_from_the_first_report(counts, status, watch):
    verdict = verdict_on(counts)
    assert (verdict["status"], verdict["watch"]) == (status, watch)


def test_the_built_in_risk_is_one_figure_that_rises_within_its_range():
    stated = [verdict_on({5: [count]})["risk"] for count in (0, 1, 8, 40, 400, 4000)]
    percents = [risk["percent"] for risk in stated]
    assert percents == sorted(set(percents))
    assert percents == [band["percent"] for band in builtin_profile().calibration["risk"]]
    assert all(risk["low_percent"] < risk["percent"] < risk["high_percent"] for risk in stated)
    assert {risk["basis"] for risk in stated} == {"builtin"}


@pytest.mark.parametrize(
    ("counts", "named"),
    [
        ({197: [1]}, "1 pending sector"),
        ({197: [8]}, "8 pending sectors; fewer than 1 in 20"),
        ({197: [1] * 60}, "1 pending sector"),
        ({197: [0, 1] + [0] * 20}, "pending sectors rose by 1"),
        ({5: [0] * 20 + [1] * 20}, "reallocated sectors rose by 1"),
        ({187: [1, 2]}, "uncorrectable error"),
        ({5: [40] * 30, 198: [0, 1] + [0] * 28}, "offline uncorrectable sectors rose by 1"),
    ],
)
@pytest.mark.parametrize("profile", [None, Profile([Channel("smart_5_raw", [9])], 900)])
def test_a_disk_with_new_errors_or_a_pending_sector_is_watched(counts, named, profile):
    own_counts = {5: [0] * len(next(iter(counts.values())))} | counts
    verdict = verdict_on(own_counts, profile)
    assert any(each["watch"] and named in each["reason"] for each in verdict["findings"])


def test_growth_that_is_older_than_the_horizon_is_not_watched():
    assert not verdict_on({5: [0] + [1] * 40})["watch"]


def test_a_fleet_is_told_the_sum_of_its_risks():
    result = ranksum.check(FLEET)
    percents = [drive["risk"]["percent"] for drive in result["drives"] if drive["in_service"]]
    assert result["expected_failures"] == {
        "failures": pytest.approx(sum(percents) / 100, rel=0.005),
        "any_percent": pytest.approx(100 - 100 * prod(1 - each / 100 for each in percents), 0.005),
        "drives": len(percents),
        "horizon_days": 30,
    }
    assert ranksum.check(fleet_of(nvme_media_errors=[[0]]))["expected_failures"] is None


@pytest.mark.slow
def test_the_stated_risks_are_those_of_the_results(real_data):
    """This measures one row of that table again, and holds its total to the target."""
    exposures = builtin.exposures_of(builtin_profile(), map(builtin.read, SEVEN))
    profile = risks.left_out_profile("ST4000DM000", exposures)
    page = (Path(__file__).parents[2] / "docs" / "results.md").read_text()
    assert f"| 2018 | {' | '.join(risks.cells(risks.totals('2018', profile)))} |" in page
    ratios = re.findall(r"\| ([\d.]+) ", page.partition("**All six**")[2].partition("\n")[0])
    assert len(ratios) == len(risks.GROUPS)
    assert all(1 / 1.6 < float(ratio) < 1.6 for ratio in ratios)


def test_a_profile_with_failures_gives_its_own_risk():
    profile = ranksum.calibrate(FLEET, 0.5, method="rarity")
    risk = verdict_on({5: [0], 187: [0], 197: [0]}, profile)["risk"]
    assert risk["basis"] == "profile"
    assert risk["percent"] == profile.calibration["risk"][0]["percent"]


def test_a_stored_risk_from_one_day_of_good_drives_is_not_used():
    profile = ranksum.calibrate(FLEET, 0.5, method="rarity")
    profile.calibration["in_sample"]["observed_days"] = 1
    assert verdict_on({5: [8]}, profile)["risk"] == verdict_on({5: [8]})["risk"]


def test_a_profile_with_no_failures_borrows_the_built_in_risk():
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
