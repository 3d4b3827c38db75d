"""No study gives a figure that only reflects how briefly the good drives were watched."""

from dataclasses import replace

import numpy as np
import pytest

import ranksum
from tests.fleets import fleet_of, write_csv
from tests.studies.planted import planted_fleet

FAILED = 12
GOOD = 100


def watched_for(good_days, failed_days):
    """Return a fleet in which each failed drive gains 50 reallocated sectors a day."""
    failed = [[50 * (day + 1) for day in range(failed_days)]] * FAILED
    good = [[drive % 7] * good_days for drive in range(GOOD)]
    return fleet_of(failed=range(FAILED), smart_5_raw=failed + good)


def saved_profile(fleet, folder):
    path = folder / "profile.json"
    ranksum.calibrate(fleet, 5, method="rarity", folds=0).save(path)
    return path


@pytest.mark.parametrize("study", ["attributes", "health", "replacement"])
@pytest.mark.parametrize(("good_days", "failed_days"), [(1, 1), (1, 20), (3, 20)])
def test_a_snapshot_is_refused(command, tmp_path, study, good_days, failed_days):
    data = write_csv(watched_for(good_days, failed_days), tmp_path / "fleet.csv")
    assert "the data is a snapshot" in command.error("study", study, data)


@pytest.mark.slow
def test_replacement_checks_only_the_models_that_it_studies():
    fleet = planted_fleet()
    is_glimpsed = np.arange(fleet.drive_count) % 3 > 0
    fleet = replace(fleet, models=np.where(is_glimpsed, "GLIMPSED", "FOLLOWED").astype(object))
    fleet = fleet.keep(~fleet.per_reading(is_glimpsed & ~fleet.failed) | (fleet.time_left == 0))
    assert ranksum.study_replacement(fleet, model="FOLLOWED", splits=1)["data"]["drives"] == 134
    with pytest.raises(ranksum.InputError, match="GLIMPSED is a snapshot"):
        ranksum.study_replacement(fleet, model="FOLLOWED", transfer_to="GLIMPSED")


@pytest.mark.parametrize("good_days", [1, 3])
def test_a_snapshot_gives_no_rate_of_failure(tmp_path, good_days):
    profile = saved_profile(watched_for(good_days, 20), tmp_path)
    with pytest.raises(ranksum.InputError, match=r"is a snapshot.* give --mttf-hours"):
        ranksum.study_reliability(evaluation=profile)
    assert ranksum.study_reliability(evaluation=profile, mttf_hours=1e6)["detection_percent"] == 100


def test_one_day_gives_no_lead_time(tmp_path):
    profile = saved_profile(watched_for(1, 1), tmp_path)
    with pytest.raises(ranksum.InputError, match=r"is a snapshot.* no lead time"):
        ranksum.study_reliability(evaluation=profile, mttf_hours=1e6)


def test_a_short_watch_of_every_drive_gives_a_rate_of_failure(tmp_path):
    result = ranksum.study_reliability(evaluation=saved_profile(watched_for(10, 10), tmp_path))
    # 240 hours of each good drive and half that of each failed one, over the 12 failures.
    assert result["mttf_hours"] == 2120
