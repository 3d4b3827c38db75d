import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings

import ranksum
from ranksum import InputError, Monitor, Profile
from ranksum.profiles.profile import builtin_profile
from tests.strategies import profiles

SAMPLE = Path(__file__).parents[1] / "samples" / "profile-v1.json"


def test_version_1_still_opens_whole(tmp_path):
    profile = Profile.load(SAMPLE)
    stored = json.loads(SAMPLE.read_text())
    assert (profile.limit, profile.interval) == (stored["limit"], 86400)
    assert [list(c.reference) for c in profile.channels] == [
        c["reference"] for c in stored["channels"]
    ]
    assert profile.calibration == stored["calibration"]
    monitor = Monitor(profile)
    assert [monitor.update([value] * 4) for value in (0, 5000)] == [False, True]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=30)
@given(profiles())
def test_a_profile_survives_its_file(tmp_path, profile):
    profile.save(tmp_path / "p.json")
    assert Profile.load(tmp_path / "p.json") == profile


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "version 2 .* Upgrade ranksum"),
        ('"version": 1', '"version": true', "at version"),
        ("ranksum-profile", "other", "not a ranksum-profile file"),
        ('"window": 5', '"window": 0', r"at channels\[\d\].window"),
        ('"window": 5', '"window": 250', r"at channels\[0\]: .* the most is 250"),
        ('"window": 5', '"window": NaN', "NaN is not a finite number"),
        ('"window": 5', '"window": 5, "window": 6', '"window" appears twice'),
        ('"weight": 1', '"wieght": 1', r"at channels\[\d\]"),
        ('"reference": [8', '"reference": [-8', r"at channels\[\d\].reference\[0\]"),
        ('"limit": null', '"limit": 3', "at limit: give either one limit"),
        ('"per": "drive"', '"per": "week"', "at calibration.per"),
        ('"channels": [', '"channels": [[', r"line \d+, column \d+: broken JSON"),
    ],
)
def test_a_bad_profile_is_refused_with_its_place(tmp_path, old, new, message):
    (tmp_path / "p.json").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"p\.json.*{message}"):
        Profile.load(tmp_path / "p.json")


@pytest.mark.parametrize("data", [b"", b"[]", b"\x80\x04\x95\xff", b"[" * 100_000, b"9" * 9000])
def test_other_files_are_not_profiles(tmp_path, data):
    (tmp_path / "p.json").write_bytes(data)
    with pytest.raises(InputError, match="not a ranksum-profile file"):
        Profile.load(tmp_path / "p.json")


def test_the_built_in_profile_passes_the_checks_that_it_is_spared():
    path = Path(ranksum.__file__).parent / "profiles" / "builtin-profile.json"
    assert Profile.load(path) == builtin_profile()
