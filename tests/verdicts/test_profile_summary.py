import pytest

from ranksum import Channel, Profile
from ranksum.profiles.folder import ProfileSet
from ranksum.verdicts.profile_summary import summarize_profile

TARGET = {"target_far_percent": 0.5}


@pytest.mark.parametrize(
    ("calibration", "ending"),
    [
        ({}, "does not record its false-alarm rate."),
        (TARGET | {"checksum": "00000000"}, "so its false-alarm rate is not known."),
        (TARGET, "0.5% on its own drives."),
        (TARGET | {"data": {"models": {"": 9}}}, "0.5% on its own drives."),
        (TARGET | {"data": {"models": dict.fromkeys("ABCD", 9)}}, "on A, B, C and 1 more."),
        (TARGET | {"data": {"models": {"A": 9}, "simulated": True}}, "on SIMULATED drives."),
    ],
)
def test_a_profile_claims_only_what_it_records(calibration, ending):
    profile = Profile([Channel("smart_5_raw", [1])], 7, calibration=calibration)
    summary = summarize_profile(ProfileSet(profile), 12)
    assert summary["description"].endswith(ending)
    assert summary["limit"] == 7
    assert summary["horizon_days"] == 12
