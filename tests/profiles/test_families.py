"""`check` judges each drive against its own kind."""

import re
from collections import Counter
from importlib.resources import files

import numpy as np
import pytest

import ranksum
from ranksum.profiles.folder import builtin_profiles
from ranksum.profiles.profile import is_edited
from tests.fleets import fleet_of
from tools.profiles.families import LARGE_MODEL, is_warned, read_second_fleet

POOLED = ranksum.Profile.load("builtin")


def verdict_on(model, profile=None, **counts):
    fleet = fleet_of(model=model, **{name: [[count]] for name, count in counts.items()})
    [verdict] = ranksum.check(fleet, profile)["drives"]
    return verdict


def test_each_is_a_sound_profile_that_claims_no_rate_of_false_alarms():
    stored = list(
        map(ranksum.Profile.load, files("ranksum.profiles").joinpath("families").iterdir())
    )
    assert set(stored) == set(builtin_profiles().families)
    for profile in stored:
        assert not is_edited(profile)
        assert profile.calibration.keys().isdisjoint({"risk", "target_far_percent"})


def test_no_family_of_disks_is_less_sensitive_than_the_pooled_profile():
    families = builtin_profiles().families
    disks = [each for each in families if each.calibration["family"]["kind"] == "disk"]
    assert len(disks) == 3
    assert all(each.channels == POOLED.channels and each.limit < POOLED.limit for each in disks)


@pytest.mark.parametrize(
    ("model", "family"),
    [
        ("TOSHIBA MG07ACA14TA", "Toshiba MG"),
        ("TOSHIBA_MG10ACA20TE", "Toshiba MG"),
        ("TOSHIBA MG04ACA400N", None),
        ("TOSHIBA HDWG51JUZSVA", "Toshiba MG"),
        ("TOSHIBA HDWR21C", "Toshiba MG"),
        ("TOSHIBA HDWG440", None),
        ("TOSHIBA HDWG180", None),
        ("WDC  WSH722020ALE6L0", "Ultrastar helium"),
        ("WDC WD80EMAZ-00WJTA0", "Ultrastar helium"),
        ("WDC_WD80EFAX_68LHPN0", "Ultrastar helium"),
        ("WDC WD181KFGX-68AFPN0", "Ultrastar helium"),
        ("WDC WD80EFAX-68KNBN0", None),
        ("WDC WD101EFAX-68LDBN0", None),
        ("WDC WD20EFRX-68EUZN0", None),
        ("WDC WD1600AAJS-00L7A0", None),
        ("OOS14000G", "Seagate 12 TB+"),
        ("OOS2000G", None),
        ("WDC  WUH721816ALE6L4", "Ultrastar helium"),
        ("HGST HUS726T4TALA6L4", None),
        ("ST16000NM001G-2KK103", "Seagate 12 TB+"),
        ("ST2000DM008-2FR102", None),
        ("ST31500341AS", None),
        ("Samsung SSD 860 EVO 1TB", "SATA SSD"),
        ("", None),
    ],
)
def test_the_family_is_picked_by_model_and_kind(model, family):
    verdict = verdict_on(model, smart_5_raw=0)
    assert (verdict["family"], verdict["calibrated"]) == (family, True)


def test_builtin_is_still_the_pooled_profile():
    model = "TOSHIBA MG07ACA14TA"
    by_family = verdict_on(model, smart_197_raw=1)
    assert (
        by_family["status"] == "warning"
        and "Toshiba MG drives in service" in by_family["reasons"][0]
    )
    pooled = verdict_on(model, "builtin", smart_197_raw=1)
    assert (pooled["status"], pooled["family"], pooled["limit"]) == ("ok", None, POOLED.limit)
    assert by_family["risk"] == pooled["risk"]


@pytest.mark.parametrize(("errors", "status"), [(3, "ok"), (50, "warning")])
def test_flash_is_judged_by_rarity_and_has_no_risk(errors, status):
    verdict = verdict_on("Any", nvme_media_errors=errors)
    assert (verdict["status"], verdict["family"], verdict["risk"]) == (status, "NVMe", None)
    assert (" NVMe drives in service" in verdict["reasons"][0]) == (status == "warning")


def test_a_sas_drive_of_a_family_stays_on_chosen_limits():
    verdict = verdict_on("WDC WUH721818AL5204", scsi_grown_defects=1, passed=1)
    assert (verdict["status"], verdict["family"], verdict["calibrated"]) == ("ok", None, False)


def test_what_the_families_detect_and_warn_in_backblazes_fleet(real_data):
    path = real_data / "backblaze-2020-2025-failures.parquet"
    failed = ranksum.check(ranksum.read_fleet(path, attributes=POOLED.attributes))["drives"]
    large = Counter(drive["model"] for drive in failed if re.search(LARGE_MODEL, drive["model"]))
    detected = [
        np.mean([is_warned(drive) for drive in failed if drive["model"] == model])
        for model, _ in large.most_common(16)
    ]
    assert np.mean(detected) >= 0.67 and min(detected) >= 0.35
    assert np.mean(list(map(is_warned, ranksum.check(read_second_fleet())["drives"]))) <= 0.035
