"""Whole lives of a drive that runs example.c, on slots that fail in every way."""

import ctypes
from enum import IntEnum
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from ranksum import Channel, Profile
from ranksum.firmware.export import export_profile
from tests.programs import run

# One burst warns under each. They differ in their limit, and in the size of their state.
PROFILES = [
    Profile([Channel("smart_5_raw", [4, 8], window=2)], 5),
    Profile([Channel("smart_5_raw", [4, 8], window=2)], 4),
    Profile([Channel("smart_5_raw", [4, 8], window=1)], 5),
]
BURST = 100
Action = IntEnum("Action", "POWER_ON READING CLEAR RESET FLIP_BIT IS_STORED WARNING", start=0)


class Flash(ctypes.Structure):
    _fields_ = (
        ("slots", ctypes.c_uint8 * 1024),
        ("unreadable", ctypes.c_uint),
        ("writes_left", ctypes.c_int),
        ("torn_at", ctypes.c_int),
        ("writes", ctypes.c_uint),
    )


@pytest.fixture(scope="module")
def builds(tool, tmp_path_factory):
    libraries = []
    for profile in PROFILES:
        port = tmp_path_factory.mktemp("port")
        export_profile(profile, str(port))
        example = (port / "example.c").read_text()
        firmware = example[example.index("/* ---- What goes") : example.index("/* ---- A stand-in")]
        (port / "firmware.h").write_text(firmware)
        sources = [Path(__file__).with_name("faulty_flash.c"), port / "ranksum.c"]
        run(tool("cc"), "-shared", "-fPIC", f"-I{port}", *sources, "-o", port / "drive.so")
        libraries.append(ctypes.CDLL(str(port / "drive.so")))
    return libraries


class Drive:
    def __init__(self, build):
        self.build = build
        self.flash = Flash(writes_left=-1)
        self.count = 0
        self.do(Action.POWER_ON)

    def do(self, action, value=0):
        return bool(self.build.act(ctypes.byref(self.flash), action, ctypes.c_uint64(value)))

    def read(self, growth=0):
        self.count += growth
        assert self.do(Action.READING, self.count)

    def boot(self, unreadable=0):
        self.flash.unreadable = unreadable
        assert self.do(Action.POWER_ON)

    @property
    def warning(self):
        return self.do(Action.WARNING)


class Life(RuleBasedStateMachine):
    """`allowed` holds each warning that a boot may find. It has two only while a change is on
    its way to the slots."""

    def __init__(self, builds):
        super().__init__()
        self.builds = builds
        self.drive = Drive(builds[0])
        self.allowed = {False}

    @rule(growth=st.sampled_from([0, 1, BURST]))
    def reading(self, growth):
        self.drive.read(growth)
        self.settle(self.drive.warning)

    @rule(action=st.sampled_from([Action.CLEAR, Action.RESET]))
    def lower(self, action):
        stored = self.drive.do(action)
        assert stored == self.drive.do(Action.IS_STORED)
        self.settle(False)

    def settle(self, wanted):
        if self.drive.do(Action.IS_STORED):
            self.allowed = {wanted}
        elif wanted or self.drive.flash.writes_left == 0:
            self.allowed.add(wanted)

    @rule(unreadable=st.integers(0, 3))
    def reads_fail(self, unreadable):
        self.drive.flash.unreadable = unreadable

    @rule(left=st.integers(-1, 2), torn_at=st.integers(-1, 30))
    def writes_fail(self, left, torn_at):
        self.drive.flash.writes_left = left
        self.drive.flash.torn_at = torn_at

    @rule(build=st.integers(0, len(PROFILES) - 1), unreadable=st.integers(0, 3))
    def boot(self, build, unreadable):
        self.drive.build = self.builds[build]
        self.drive.boot(unreadable)
        if unreadable == 0 or self.drive.do(Action.IS_STORED):
            assert self.drive.warning in self.allowed
        if self.drive.do(Action.IS_STORED):
            self.allowed = {self.drive.warning}

    @invariant()
    def a_sound_boot_finds_an_allowed_warning(self):
        """On a copy of the slots, and under a build that is not running."""
        spare = next(build for build in self.builds if build is not self.drive.build)
        copy = Drive(spare)
        copy.flash.slots = self.drive.flash.slots
        copy.boot()
        assert copy.warning in self.allowed


@pytest.mark.slow
def test_no_life_loses_a_saved_warning_or_revives_a_cleared_one(builds):
    run_state_machine_as_test(
        lambda: Life(builds), settings=settings(max_examples=200, stateful_step_count=40)
    )


def test_a_warning_raised_after_a_boot_that_read_nothing_is_kept(builds):
    drive = Drive(builds[0])
    for _ in range(100):
        drive.read(1)
        drive.read()
        drive.read()
    drive.boot(unreadable=3)
    drive.read()
    drive.read(BURST)
    drive.flash.unreadable = 0
    drive.read()
    drive.boot()
    assert drive.warning


def test_a_reset_drive_stays_reset(builds):
    drive = Drive(builds[0])
    for _ in range(100):
        drive.read(BURST)
    assert drive.warning
    assert drive.do(Action.RESET)
    drive.read()
    drive.boot()
    assert not drive.warning


@pytest.mark.parametrize("bit", range(15))
def test_a_flipped_bit_in_a_window_leaves_no_warning(builds, bit):
    drive = Drive(builds[0])
    drive.read()
    drive.do(Action.FLIP_BIT, bit)
    drive.read()
    assert not drive.warning
    drive.boot()
    assert not drive.warning


def test_a_silent_drive_writes_twice_in_a_year(builds):
    drive = Drive(builds[0])
    for _ in range(365):
        drive.read()
        drive.boot()
    assert drive.flash.writes == 2
