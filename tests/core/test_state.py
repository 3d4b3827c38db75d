import zlib
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given

from ranksum import Channel, Monitor, Profile
from tests.strategies import histories, profiles

SAMPLES = Path(__file__).parents[1] / "samples"
PROFILE = Profile([Channel("a", [1, 5, 9]), Channel("b", [2, 2], window=3, weight=2)], 30)


def seen(monitor):
    return monitor.sequence, monitor.warning, monitor.statistic, monitor.contributions


def loaded(*slots, profile=PROFILE):
    monitor = Monitor(profile)
    monitor.load(*slots)
    return monitor


@given(profiles(), histories)
def test_a_power_cycle_before_every_reading_changes_nothing(profile, history):
    steady = Monitor(profile)
    state = Monitor(profile).save()
    steady.save()
    for readings in history:
        cycled = loaded(state, profile=profile)
        assert cycled.update(readings) == steady.update(readings)
        state = cycled.save()
        assert state == steady.save()


@pytest.mark.parametrize("erased", [None, 0x00, 0xFF])
def test_a_cut_at_any_byte_leaves_the_old_state_or_the_new(erased):
    monitor = Monitor(PROFILE)
    slots = [monitor.save()] * 2
    for day in range(8):
        old = seen(monitor)
        monitor.update([day**2, 3 * day])
        state = monitor.save()
        target = monitor.sequence & 1
        before = slots[target] if erased is None else bytes([erased]) * len(state)
        for cut in range(len(state) + 1):
            for torn in (state[:cut] + before[cut:], before[:cut] + state[cut:]):
                slots[target] = torn
                assert seen(loaded(*slots)) == (seen(monitor) if torn == state else old)
        slots[target] = state
    assert monitor.warning


def test_every_flipped_bit_is_noticed():
    monitor = Monitor(PROFILE)
    older = monitor.save()
    before = seen(monitor)
    monitor.update([4, 4])
    newer = monitor.save()
    for bit in range(8 * len(newer)):
        damaged = (int.from_bytes(newer) ^ 1 << bit).to_bytes(len(newer))
        with pytest.raises(ValueError, match="the saved state is"):
            loaded(damaged)
        assert seen(loaded(damaged, older)) == seen(loaded(older, damaged)) == before


@pytest.mark.parametrize(
    "change",
    [
        {"attribute": "c"},
        {"reference": [1, 5, 10]},
        {"transform": "level"},
        {"window": 4},
        {"window": 6},
        {"weight": 2},
        {"ignore_zeros": False},
    ],
)
def test_state_from_another_profile_is_refused(change):
    first, second = PROFILE.channels
    with pytest.raises(ValueError, match="another profile"):
        loaded(Monitor(Profile([replace(first, **change), second], 30)).save())


def test_version_1_state_still_loads():
    profile = Profile.load(SAMPLES / "profile-v1.json")
    monitor = loaded((SAMPLES / "state-v1.bin").read_bytes(), profile=profile)
    fresh = Monitor(profile)
    for day in range(6):  # the readings that the sample was saved after
        fresh.update([day**4] * 4)
    assert (monitor.sequence, monitor.warning) == (1, True)
    assert monitor.update([700] * 4) == fresh.update([700] * 4)
    assert monitor.contributions == fresh.contributions


def resealed(state, offset, new):
    changed = state[:offset] + new + state[offset + len(new) : -4]
    return changed + zlib.crc32(changed).to_bytes(4, "little")


# The first channel's newest slot is at byte 22, and has 3 references, so it is at most 0x8006.
@pytest.mark.parametrize(
    ("offset", "new"),
    [(3, b"\x80"), (3, b"\x02"), (22, b"\xff\xff"), (22, b"\x07\x80"), (22, b"\x01\x00")],
)
def test_impossible_state_is_refused_under_a_good_crc(offset, new):
    state = Monitor(PROFILE).save()
    assert loaded(resealed(state, 22, b"\x06\x80")).contributions == (8, 0)
    with pytest.raises(ValueError, match="damaged"):
        loaded(resealed(state, offset, new))
    assert not Monitor(PROFILE).resume(resealed(state, offset, new), None)


@pytest.mark.parametrize("erased", [b"\x00", b"\xff"])
def test_a_torn_first_save_is_damage_and_no_other_profile(erased):
    state = Monitor(PROFILE).save()
    for cut in range(len(state) - 1):
        with pytest.raises(ValueError, match="damaged"):
            loaded(state[:cut].ljust(len(state), erased), erased * len(state))


def test_version_1_state_gives_its_warning_to_another_profile():
    monitor = Monitor(PROFILE)
    assert monitor.resume(None, (SAMPLES / "state-v1.bin").read_bytes())
    assert (monitor.warning, monitor.sequence, monitor.statistic) == (True, 1, 0)
