import pytest

from firmware_sim.drive import virtual_drive as ata
from ranksum import Channel, Profile
from ranksum.smart.ata_pages import ONLINE, PREFAILURE, Entry, Identity

PROFILE = Profile([Channel("smart_5_raw", [1, 2, 4]), Channel("smart_197_raw", [8, 8])], 12)


def test_a_torn_save_leaves_the_old_state():
    drive = ata.VirtualDrive(Identity("S", "M", "F"), PROFILE)
    for count in (0, 50, 100):
        assert drive.take_reading([], {"smart_5_raw": count})
    before = drive.monitor.statistic
    assert not drive.take_reading([], {"smart_5_raw": 150}, cut_at=0.5)
    assert drive.monitor.statistic == before
    assert drive.command(ata.SMART, ata.RETURN_STATUS) == b"\xf4\x2c"
    with pytest.raises(ValueError, match="aborted"):
        drive.command(ata.SMART, 0xD4)


@pytest.mark.parametrize(
    ("flags", "normalized", "threshold", "failing"),
    [
        (PREFAILURE, 10, 10, True),
        (PREFAILURE, 11, 10, False),
        (PREFAILURE, 0, 0, False),
        (ONLINE, 1, 10, False),
    ],
)
def test_only_a_prefailure_attribute_at_its_threshold_fails(flags, normalized, threshold, failing):
    drive = ata.VirtualDrive(Identity("S", "M", "F"))
    drive.take_reading([Entry(5, flags, normalized, normalized, 0, threshold)], {})
    assert drive.exceeded == failing


def warned_drive():
    drive = ata.VirtualDrive(Identity("S", "M", "F"), PROFILE)
    for count in range(0, 5000, 50):
        drive.take_reading([], {"smart_5_raw": count})
    assert drive.exceeded
    return drive


def test_a_reset_drive_stays_reset():
    drive = warned_drive()
    drive.reset()
    drive.take_reading([], {"smart_5_raw": 0})
    drive.power_on()
    assert not drive.exceeded


def test_a_silent_drive_writes_twice_in_a_year():
    drive = ata.VirtualDrive(Identity("S", "M", "F"), PROFILE)
    for _ in range(365):
        drive.power_on()
        drive.take_reading([], {"smart_5_raw": 8, "smart_197_raw": 0})
    assert drive.writes == 2
