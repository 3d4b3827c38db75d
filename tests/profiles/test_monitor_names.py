import numpy as np
import pytest

from ranksum import Channel, Monitor, Profile

PROFILE = Profile([Channel("smart_5_raw", [2, 4], transform="level", window=1)], limit=4)


@pytest.mark.parametrize(
    "name", [5, np.int64(5), "5", "SMART 5 Raw", "Reallocated_Sector_Ct", "Reallocated Sectors"]
)
@pytest.mark.parametrize("count", [9, 9.0, np.uint8(9), np.float32(9)])
def test_any_name_and_any_kind_of_number(name, count):
    assert Monitor(PROFILE).update({name: count, "smart_5_normalized": 100, "model": "M"})


@pytest.mark.parametrize("missing", [None, float("nan"), np.float32("nan")])
def test_nan_is_missing(missing):
    monitor = Monitor(PROFILE)
    monitor.update([3])
    monitor.update([missing])
    monitor.update({5: missing})
    assert monitor.statistic == 4
    assert monitor.update({5: 9, "smart_5_raw": missing})


def test_two_names_must_agree():
    with pytest.raises(ValueError, match="names smart_5_raw twice, as 1 and as 9"):
        Monitor(PROFILE).update({5: 1, "smart_5_raw": 9})
