"""Verdicts on small fleets, whose day 0 is 1970-01-01."""

from dataclasses import replace

import pytest

from ranksum import Channel, Profile
from ranksum.durations import DAY, HOUR
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import builtin_profile
from ranksum.verdicts.judge import check_drives
from tests.fleets import fleet_of

# Against the one reference 10, a sample scores 2 half-ranks below it, 3 at it and 4 above it.
GROWTH = Profile([Channel("smart_5_raw", [10], window=1)], 2)
LEVEL = Profile([Channel("smart_5_raw", [10], window=1, transform="level")], 2)


def verdicts(fleet, profile=GROWTH, horizon_days=5):
    return list(check_drives(fleet, ProfileSet(profile), horizon_days))


def verdict_on(profile=GROWTH, model="M", **readings):
    fleet = fleet_of(model=model, **{name: [values] for name, values in readings.items()})
    [verdict] = verdicts(fleet, profile)
    return verdict


@pytest.mark.parametrize(("quiet_days", "status"), [(5, "warning"), (6, "ok")])
def test_a_warning_lasts_for_the_horizon(quiet_days, status):
    assert verdict_on(smart_5_raw=[0, 20] + [20] * quiet_days)["status"] == status


@pytest.mark.parametrize(("days_apart", "since"), [(5, "1970-01-02"), (6, "1970-01-08")])
def test_two_bursts_are_one_warning_until_a_horizon_parts_them(days_apart, since):
    assert verdict_on(smart_5_raw=[0] + [20] * days_apart + [40])["since"] == since


def test_a_warning_is_explained_at_its_worst():
    assert verdict_on(smart_5_raw=[0, 10, 40, 40])["reasons"] == [
        "at its worst, on 1970-01-03: reallocated sectors rose by 30 in a day",
        "on 1970-01-02 it passed the limit that its profile sets",
        "its error counts grew in the last 3 days",
    ]


def test_an_undated_report_is_given_no_dates():
    verdict = verdict_on(smart_5_raw=[0, 10, 40], undated=[None, None, 1])
    assert verdict["reasons"] == [
        "reallocated sectors rose by 30 in a day",
        "it passed the limit that its profile sets",
        "its error counts grew in the last 3 days",
    ]
    assert verdict["since"] is None
    assert verdict["last_reading"] is None
    assert verdict["readings"] == {"smart_5_raw": 40}


def test_a_dated_report_after_an_undated_one_has_its_date():
    assert verdict_on(smart_5_raw=[0, 0], undated=[1, None])["last_reading"] == "1970-01-02"


def test_a_fleet_timed_in_hours_is_told_in_hours():
    fleet = replace(fleet_of(interval=25 * HOUR, smart_5_raw=[[0, 20]]), dated=False)
    [verdict] = verdicts(fleet)
    assert verdict["reasons"][1].startswith("on hour 25 it passed")
    assert verdict["last_reading_seconds"] is None


def test_one_reading_shows_a_level_but_no_growth():
    assert verdict_on(GROWTH, smart_5_raw=[3])["status"] == "unknown"
    assert verdict_on(LEVEL, smart_5_raw=[3])["status"] == "ok"
    assert verdict_on(LEVEL, smart_5_raw=[30])["status"] == "warning"


def test_readings_of_one_day_count_as_one():
    [verdict] = verdicts(fleet_of(interval=HOUR, smart_5_raw=[[0, 0, 0]]))
    assert verdict["status"] == "unknown"
    assert verdict["reasons"][0].startswith("only the last reading of each day counts")


def test_a_failing_drive_is_not_asked_for_more_readings():
    verdict = verdict_on(smart_5_raw=[0], passed=[0])
    assert verdict["reasons"] == ["the drive's own verdict is FAILED"]
    assert verdict["advice"] == "Back it up now. Replace it."


@pytest.mark.parametrize(
    ("trouble", "pending", "has_risk"),
    [
        ({}, 0, True),
        ({"passed": [0]}, 0, False),
        ({"passed": [0]}, 900, False),
        ({"self_test_failures": [1]}, 0, False),
        ({"self_test_failures": [1]}, 900, True),
    ],
)
def test_a_sick_drive_is_not_given_the_risk_of_a_sound_one(trouble, pending, has_risk):
    verdict = verdict_on(builtin_profile(), smart_197_raw=[pending], **trouble)
    assert (verdict["risk"] is not None) == has_risk


def test_an_ssd_is_judged_only_by_a_profile_that_was_set_on_its_model():
    own = replace(GROWTH, calibration={"data": {"models": {"An SSD": 100}}})
    assert verdict_on(own, "An SSD", smart_5_raw=[0, 20])["status"] == "warning"
    assert not verdict_on(own, "Another SSD", smart_5_raw=[0, 20])["calibrated"]
    assert not verdict_on(GROWTH, "An SSD", smart_5_raw=[0, 20])["calibrated"]


@pytest.mark.parametrize(
    ("readings", "status", "words"),
    [
        ({"smart_9_raw": [1, 2]}, "unknown", "none of the profile's attributes (5)"),
        ({"nvme_media_errors": [0]}, "unknown", "1 reading with no verdict"),
        ({"nvme_media_errors": [0, 0]}, "ok", "not for an NVMe drive"),
        ({"scsi_grown_defects": [0], "passed": [1]}, "ok", "not for a SCSI drive"),
    ],
)
def test_a_drive_that_the_profile_does_not_cover(readings, status, words):
    verdict = verdict_on(**readings)
    assert verdict["status"] == status
    assert words in verdict["reasons"][0]
    assert verdict["statistic"] is None


@pytest.mark.parametrize(
    ("now", "worst", "prefailure", "status", "ending"),
    [
        (10, 10, 1, "failing", "threshold of 10"),
        (10, 10, 0, "ok", "which marks age"),
        (11, 10, 1, "ok", "was at its threshold in the past"),
    ],
)
def test_a_vendors_threshold(now, worst, prefailure, status, ending):
    verdict = verdict_on(
        LEVEL,
        smart_5_raw=[0],
        smart_5_normalized=[now],
        smart_5_worst=[worst],
        smart_5_threshold=[10],
        smart_5_prefailure=[prefailure],
    )
    [reason] = verdict["reasons"]
    assert verdict["status"] == status
    assert reason.endswith(ending)


def test_a_threshold_of_zero_is_known_and_never_trips():
    verdict = verdict_on(LEVEL, smart_5_raw=[0], smart_5_normalized=[1], smart_5_threshold=[0])
    assert verdict["reasons"] == []


def test_growth_is_a_drives_own_and_within_the_horizon():
    fleet = fleet_of(scsi_grown_defects=[[0, 0], [5, 6, 6, 6, 6, 6, 8, 11], [50, 50]])
    grown, steady, clean = verdicts(fleet)
    assert grown["status"] == "warning"
    assert "defects rose by 5 in the last 5 days, and are now 11" in grown["reasons"][0]
    assert grown["since"] == "1970-01-07"
    assert steady["reasons"][0] == "50 grown defects, and none new in 1 day"
    assert clean["status"] == "ok"


def test_a_packed_media_counter_is_no_count():
    assert verdict_on(smart_5_raw=[0, 0], smart_198_raw=[2**32, 2**32])["reasons"] == []


@pytest.mark.parametrize(
    ("horizon_days", "absent_days", "in_service"),
    [(2, 7, True), (2, 8, False), (9, 9, True), (9, 10, False)],
)
def test_a_drive_is_gone_after_the_horizon_and_at_least_a_week(
    horizon_days, absent_days, in_service
):
    fleet = fleet_of(interval=DAY, smart_5_raw=[[0] * (2 + absent_days), [0, 0]])
    _, absent = verdicts(fleet, horizon_days=horizon_days)
    assert absent["in_service"] == in_service
    assert bool(absent["reasons"]) != in_service


def test_a_failure_label_is_a_note():
    [verdict] = verdicts(fleet_of(failed=[0], smart_5_raw=[[0, 0]]))
    assert verdict["status"] == "ok"
    assert verdict["reasons"] == ["the data marks it as failed"]
    assert not verdict["in_service"]


def test_the_order_is_by_status_then_service_then_statistic():
    fleet = fleet_of(failed=[2], smart_5_raw=[[0, 0], [0], [0, 20], [0, 10], [0, 20]])
    assert [int(verdict["serial"][1:]) for verdict in verdicts(fleet)] == [4, 3, 2, 1, 0]
