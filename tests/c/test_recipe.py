"""Long lives of a drive that runs the recipe. test_search.py tries every short one."""

import ctypes
import shutil
from enum import IntEnum
from pathlib import Path

import pytest

from ranksum import Channel, Monitor, Profile
from ranksum.firmware.export import export_profile
from tests.firmware.kit import SAMPLES
from tests.programs import run

RELEASE = Path(__file__).parents[1] / "release" / "0.2.0"
PROFILE = Profile([Channel("smart_5_raw", [4, 8], window=2)], 5)
BURST = 100  # one of which warns
BOTH = 0b11
Action = IntEnum("Action", "POWER_ON READING QUERY CLEAR RESET FLIP_BIT STATISTIC", start=0)
Health = IntEnum("Health", "NOT_KNOWN HEALTHY WARNED WARNED_NOT_STORED", start=0)
either_slot = pytest.mark.parametrize("slot", [0, 1])


class Flash(ctypes.Structure):
    _fields_ = (
        ("slots", ctypes.c_uint8 * 512 * 2),
        ("unreadable", ctypes.c_uint),
        ("unwritable", ctypes.c_uint),
        ("writes", ctypes.c_uint * 2),
    )


class Drive:
    def __init__(self, firmware):
        self.firmware = firmware
        self.flash = Flash()
        self.count = 0

    def do(self, action, *values):
        array = (ctypes.c_uint64 * len(values))(*values)
        return self.firmware.act(ctypes.byref(self.flash), action, array)

    def read(self, growth=0):
        self.count += growth
        assert self.do(Action.READING, self.count)

    def boot(self):
        assert self.do(Action.POWER_ON)

    def health(self):
        return Health(self.do(Action.QUERY))

    def hold(self, slot, state):
        self.flash.slots[slot][: len(state)] = state


@pytest.fixture(scope="module")
def build(tool, tmp_path_factory):
    def firmware_for(profile, port=None):
        port = port or tmp_path_factory.mktemp("port")
        export_profile(profile, str(port))
        sources = [Path(__file__).with_name("faulty_flash.c"), port / "ranksum.c"]
        run(tool("cc"), "-shared", "-fPIC", f"-I{port}", *sources, "-o", port / "drive.so")
        return ctypes.CDLL(str(port / "drive.so"))

    return firmware_for


@pytest.fixture(scope="module")
def firmware(build):
    return build(PROFILE)


@pytest.fixture
def drive(firmware):
    new = Drive(firmware)
    new.boot()
    new.read()
    return new


@either_slot
@pytest.mark.parametrize("readable", [True, False])
def test_one_sound_slot_keeps_the_windows_and_then_the_warning(drive, slot, readable):
    drive.flash.unwritable = 1 << slot
    drive.flash.unreadable = 0 if readable else 1 << slot
    for growth in [1, 0, 0] * 10 + [1]:
        drive.read(growth)
        drive.boot()
    assert drive.do(Action.STATISTIC) == 2  # the lowest rank, in half-ranks
    assert drive.health() == (Health.HEALTHY if readable else Health.NOT_KNOWN)
    drive.read(BURST)
    for _ in range(30):
        drive.boot()
        assert drive.health() == Health.WARNED
        drive.read()


@either_slot
def test_a_clear_holds_if_the_dead_slot_has_no_warning(drive, slot):
    drive.flash.unwritable = 1 << slot
    drive.read(BURST)
    assert drive.do(Action.CLEAR)
    drive.boot()
    assert drive.health() == Health.HEALTHY


@either_slot
@pytest.mark.parametrize("action", [Action.CLEAR, Action.RESET])
def test_a_warning_in_a_dead_slot_is_cleared_only_until_power_on(drive, slot, action):
    drive.read(BURST)
    drive.flash.unwritable = 1 << slot
    assert not drive.do(action)
    assert drive.health() == Health.HEALTHY
    drive.boot()
    assert drive.health() == Health.WARNED


def test_the_query_reads_slots_that_were_not_ready_at_power_on(drive):
    drive.read(BURST)
    drive.flash.unreadable = BOTH
    drive.boot()
    assert drive.health() == Health.NOT_KNOWN
    drive.flash.unreadable = 0
    assert drive.health() == Health.WARNED


def test_the_query_stores_a_warning_that_the_reading_could_not(drive):
    drive.flash.unwritable = BOTH
    drive.read(BURST)
    assert drive.health() == Health.WARNED_NOT_STORED
    drive.flash.unwritable = 0
    assert drive.health() == Health.WARNED


def test_nothing_is_known_or_written_before_power_on(build):
    drive = Drive(build(PROFILE))
    assert not drive.do(Action.READING, BURST)
    assert not drive.do(Action.CLEAR)
    assert drive.health() == Health.NOT_KNOWN
    assert list(drive.flash.writes) == [0, 0]


def test_a_clear_that_can_read_nothing_spares_the_windows(drive):
    drive.read(1)
    drive.flash.unreadable = BOTH
    drive.boot()
    assert not drive.do(Action.CLEAR)
    drive.flash.unreadable = 0
    drive.boot()
    assert drive.do(Action.STATISTIC) == 2


@pytest.mark.parametrize(("count", "health"), [(BURST, Health.WARNED), (0, Health.HEALTHY)])
def test_a_reset_of_a_level_channel_lasts_only_if_the_count_is_zeroed(build, count, health):
    drive = Drive(build(Profile([Channel("smart_5_raw", [4, 8], transform="level")], 5)))
    drive.boot()
    drive.read(BURST)
    assert drive.do(Action.RESET)
    drive.boot()
    assert drive.health() == Health.HEALTHY
    drive.count = count
    drive.read()
    assert drive.health() == health


@pytest.mark.parametrize("bit", range(15))
def test_a_flipped_bit_in_a_window_leaves_no_warning(drive, bit):
    drive.do(Action.FLIP_BIT, bit)
    drive.read()
    assert drive.health() == Health.HEALTHY
    drive.boot()
    assert drive.health() == Health.HEALTHY


@pytest.mark.parametrize("unwritable", [0, 0b01, 0b10])
def test_a_silent_drive_writes_each_sound_slot_only_at_first_in_a_year(firmware, unwritable):
    drive = Drive(firmware)
    drive.flash.unwritable = unwritable
    for _ in range(365):
        drive.boot()
        assert drive.health() == Health.HEALTHY
        drive.read()
    # A slot that is dead from the start looks torn at first, and the windows then start again.
    most = 3 if unwritable else 1
    assert all(0 < drive.flash.writes[s] <= most for s in (0, 1) if not unwritable >> s & 1)


@either_slot
@pytest.mark.parametrize("port", sorted(RELEASE.glob("ports/*/")), ids=lambda port: port.name)
def test_a_releases_slots_open_in_either_order(build, port, slot):
    drive = Drive(build(Profile.load(SAMPLES / f"{port.name}.json")))
    drive.hold(slot, (port / "slot-0.bin").read_bytes())
    drive.hold(1 - slot, (port / "slot-1.bin").read_bytes())
    drive.boot()
    statistic, warning = (port / "replayed.txt").read_text().split()[-2:]
    assert drive.do(Action.STATISTIC) == int(statistic)
    assert drive.health() == {"0": Health.HEALTHY, "1": Health.WARNED}[warning]


@either_slot
def test_earlier_firmwares_clear_in_one_slot_holds(drive, slot):
    earlier = Monitor(PROFILE)
    earlier.update([0])
    earlier.update([BURST])
    drive.hold(slot, earlier.save())
    earlier.clear()
    drive.hold(1 - slot, earlier.save())
    for _ in range(2):
        drive.boot()
        assert drive.health() == Health.HEALTHY


def test_earlier_firmware_resumes_after_a_rollback(drive):
    drive.flash.unwritable = 0b10
    drive.read(1)
    drive.flash.unwritable = 0
    drive.read(BURST)
    earlier = Monitor(PROFILE)
    assert earlier.resume(*map(bytes, drive.flash.slots))
    assert earlier.warning
    assert earlier.statistic == drive.do(Action.STATISTIC)
    assert earlier.save_changes() is None


def test_the_recipe_runs_on_the_core_that_an_earlier_export_left(build, tmp_path):
    shutil.unpack_archive(RELEASE / "product.zip", tmp_path)
    drive = Drive(build(PROFILE, tmp_path))
    drive.flash.unwritable = 0b01
    drive.boot()
    drive.read()
    drive.read(BURST)
    drive.boot()
    assert drive.health() == Health.WARNED
