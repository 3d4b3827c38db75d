"""The tests, called lives, that a store or a recipe must pass.

A life's docstring is the promise that it tests, and is quoted in the report if the life fails. The
lives hold for any config, since the installed core works out what each reading should give.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from ranksum.firmware.lives.drive import BOTH_SLOTS, Drive, Health, Reading, expect

_BURST = 2**32
# A record of up to this many bytes is torn at every byte, and a longer one at this many offsets.
_PLACES_MAX = 256
_YEAR_OF_READINGS = 365


def quiet_readings(drive: Drive) -> list[int]:
    """Return enough readings without errors to fill every window."""
    return [0] * (max(channel["window"] for channel in drive.config["channels"]) + 1)


def readings_to_warning(drive: Drive) -> list[int]:
    """Return the worst possible readings, up to the first that warns, or [] if none warns."""
    readings = [day * _BURST for day in range(len(quiet_readings(drive)))]
    for count, answer in enumerate(drive.right_answers(readings), 1):
        if answer["warning"]:
            return readings[:count]
    return []


def warns(drive: Drive, readings: list[int]) -> bool:
    return drive.right_answers(readings)[-1]["warning"]


def _record_offsets(drive: Drive) -> range:
    """Return the offsets in a record at which to tear it or damage it."""
    return range(0, drive.record_bytes + 1, 1 + drive.record_bytes // _PLACES_MAX)


def replay(drive: Drive, readings: list[Reading]) -> None:
    """Check the answer to each reading, with a power cycle before each until the warning."""
    drive.start_blank()
    for reading, right in zip(readings, drive.right_answers(readings), strict=True):
        if drive.outcome.health == Health.HEALTHY:
            drive.power_on()
        drive.take_readings(reading)
        expect("statistic", drive.outcome.statistic, right["statistic"])
        drive.expect_health(Health.WARNED if right["warning"] else Health.HEALTHY)


def every_reference(drive: Drive) -> None:
    """A sample just under, on or just over any reference gets the core's score."""
    references = {value for channel in drive.config["channels"] for value in channel["reference"]}
    samples = sorted({max(value + offset, 0) for value in references for offset in (-1, 0, 1)})
    replay(drive, [count for sample in [*samples, _BURST] for count in (0, sample)])


def warning_lasts(drive: Drive) -> None:
    """A warning outlasts calm readings and power cycles, until it is cleared."""
    drive.start_blank(*readings_to_warning(drive))
    for reading in [*quiet_readings(drive), 0]:
        drive.expect_health(Health.WARNED)
        drive.power_on()
        drive.expect_health(Health.WARNED)
        drive.take_readings(reading)
    drive.clear()
    expect("that the clear is stored", drive.outcome.succeeded, True)
    drive.power_on()
    drive.take_readings(0)
    drive.expect_health(Health.HEALTHY)


def torn_warning(drive: Drive) -> None:
    """Once one slot has the warning, a power cut at any byte of the next write keeps it."""
    *earlier, last = readings_to_warning(drive)
    for offset in _record_offsets(drive):
        drive.start_blank(*earlier)
        drive.cut_power_in_write(1, offset)
        drive.take_readings(last)
        drive.power_on()
        drive.expect_health(Health.WARNED)


def torn_windows(drive: Drive) -> None:
    """After a power cut at any byte of a write, two intervals' growth is not taken for one's."""
    if warns(drive, [0, 1]):
        return
    for offset in _record_offsets(drive):
        drive.start_blank(0)
        drive.cut_power_in_write(0, offset)
        drive.take_readings(1)
        drive.power_on()
        drive.expect_health(Health.HEALTHY)
        drive.take_readings(2)
        drive.expect_statistic_of([0, 1, 2], [2])


def old_windows(drive: Drive) -> None:
    """The windows in a read-only slot do not come back when a write to the other is torn."""
    if warns(drive, [0, 1, 1, 2]):
        return
    for slot in BOTH_SLOTS:
        drive.start_blank(0, 0)
        drive.set_faults(unwritable=[slot])
        drive.take_readings(1, 1)
        drive.cut_power_in_write(0, drive.record_bytes // 2)
        drive.take_readings(2)
        drive.power_on()
        drive.take_readings(_BURST)
        drive.expect_statistic_of([_BURST])


def one_sound_slot(drive: Drive) -> None:
    """One sound slot keeps the windows and then the warning, whatever the other does."""
    for slot, is_readable in product(BOTH_SLOTS, (True, False)):
        drive.start_blank()
        drive.set_faults(unreadable=[] if is_readable else [slot], unwritable=[slot])
        readings = [0, *readings_to_warning(drive)]
        for reading in readings:
            drive.power_on()
            drive.take_readings(reading)
        # The recipe starts its windows again once, since a newly dead slot looks like a torn one.
        drive.expect_statistic_of(readings, readings[1:])
        drive.power_on()
        drive.expect_health(Health.WARNED)


def slot_dies_at_rest(drive: Drive) -> None:
    """If one copy of a warning dies, no write that a power cut may tear goes over the other."""
    for slot, whole_writes in product(BOTH_SLOTS, (0, 1)):
        drive.start_blank(*readings_to_warning(drive))
        drive.fill_slot(slot, b"")
        drive.set_faults(unwritable=[slot])
        drive.cut_power_in_write(whole_writes, 0)
        drive.take_readings(1, 2)
        drive.power_on()
        drive.expect_health(Health.WARNED)


def damaged_slot(drive: Drive) -> None:
    """A changed bit anywhere in one slot does not raise a warning, lose one, or skew a window."""
    for offset in _record_offsets(drive):
        slot = offset % 2
        drive.start_blank(*readings_to_warning(drive))
        drive.flip_bit(slot, offset)
        drive.power_on()
        drive.expect_health(Health.WARNED)
        drive.start_blank(0, 0)
        drive.flip_bit(slot, offset)
        drive.power_on()
        drive.take_readings(0)
        drive.expect_health(Health.HEALTHY)
        drive.expect_statistic_of([0, 0, 0], [0])


def unreadable_slots(drive: Drive) -> None:
    """While a slot that may hold a warning cannot be read, the drive is not called healthy."""
    for slot in BOTH_SLOTS:
        drive.start_blank()
        drive.set_faults(unwritable=[1 - slot])
        drive.take_readings(*readings_to_warning(drive))
        drive.set_faults(unreadable=[slot])
        drive.power_on()
        drive.take_readings(0, 0)
        drive.expect_health(Health.NOT_KNOWN)
        drive.set_faults()
        drive.save()
        drive.expect_health(Health.WARNED)


def failing_writes(drive: Drive) -> None:
    """A warning that cannot be stored is reported, and is stored as soon as it can be."""
    drive.start_blank()
    drive.set_faults(unwritable=BOTH_SLOTS)
    drive.take_readings(*readings_to_warning(drive))
    drive.expect_health(Health.WARNED_NOT_STORED)
    drive.set_faults()
    drive.save()
    drive.power_on()
    drive.expect_health(Health.WARNED)


def failing_clear(drive: Drive) -> None:
    """A clear does not claim success while a read-only slot holds the warning."""
    for slot in BOTH_SLOTS:
        drive.start_blank(*readings_to_warning(drive))
        drive.set_faults(unwritable=[slot])
        drive.clear()
        expect("that the clear is stored", drive.outcome.succeeded, False)


def recipe_slots(drive: Drive) -> None:
    """The slots that the recipe left give their windows and their warning."""
    if not drive.reads_recipe_slots:
        return
    *earlier, last = readings_to_warning(drive)
    for readings, health in ((earlier, Health.HEALTHY), ([*earlier, last], Health.WARNED)):
        saved = drive.core_case(readings)
        drive.start_blank()
        for slot in (1, 0):
            drive.fill_slot(slot, saved.save())
        drive.power_on()
        drive.expect_health(health)
        if health == Health.HEALTHY:
            drive.take_readings(last)
            drive.expect_statistic_of([*earlier, last])


def pace(drive: Drive) -> None:
    """An offer that comes before its interval is up is ignored, after a power cycle too."""
    if drive.whole_hours_in_interval == 0:
        return
    drive.start_blank(0)
    drive.power_on()
    start = drive.hours
    drive.hours += drive.whole_hours_in_interval - 1
    drive.offer(_BURST)
    drive.save()
    expect("writes", drive.outcome.writes, 0)
    drive.hours = start
    drive.take_readings(1)
    expect("writes", drive.outcome.writes, 2 if warns(drive, [0, 1]) else 1)
    drive.expect_statistic_of([0, 1])


def unsaved_year(drive: Drive) -> None:
    """Growth over a year in which nothing was saved is not taken for one interval's."""
    drive.start_blank(0, 0)
    drive.hours += _YEAR_OF_READINGS * drive.hours_between_readings
    drive.power_on()
    drive.take_readings(_BURST)
    drive.expect_statistic_of([_BURST])


def long_life(drive: Drive) -> None:
    """The windows outlast every power cycle of a year, though each offer comes a little late."""
    drive.start_blank(0)
    for reading in [*[0] * _YEAR_OF_READINGS, _BURST]:
        drive.hours += drive.whole_hours_in_interval // 8
        drive.power_on()
        drive.take_readings(reading)
    drive.expect_statistic_of([*quiet_readings(drive), _BURST])


def unsaved_reading(drive: Drive) -> None:
    """A save does not claim success while no slot has the last reading."""
    drive.start_blank(0, 0)
    drive.set_faults(unwritable=BOTH_SLOTS)
    drive.take_readings(0)
    expect("that the reading is stored", drive.outcome.succeeded, False)


def clear_forgets_windows(drive: Drive) -> None:
    """The windows do not come back after a clear, though a slot could not be read at first."""
    for slot, count in product(BOTH_SLOTS, (2, 3)):
        drive.start_blank(*[0] * count)
        drive.set_faults(unreadable=[slot])
        drive.clear()
        drive.set_faults()
        drive.save()
        expect("that the clear is stored", drive.outcome.succeeded, True)
        drive.power_on()
        drive.take_readings(_BURST)
        drive.expect_statistic_of([_BURST])


def evidence(drive: Drive) -> None:
    """The hour of the first warning, and each channel's part in it, outlast later readings."""
    readings = readings_to_warning(drive)
    drive.start_blank(*readings)
    hour = drive.hours
    contributions = drive.right_answers(readings)[-1]["contributions"]
    for _ in range(2):
        drive.take_readings(readings[-1] + _BURST, *quiet_readings(drive))
        expect("warning hour", drive.outcome.warning_hour, hour)
        expect("contributions", drive.outcome.contributions, contributions)
        drive.power_on()


def right_fingerprint(drive: Drive) -> None:
    """RANKSUM_CONFIG_FINGERPRINT is that of the references and limits which the store uses."""
    state = drive.core_case([]).save()
    expect("fingerprint", drive.fingerprint, int.from_bytes(state[8:12], "little"))


class Life(NamedTuple):
    name: str
    promise: str
    run: Callable[[Drive], None]


_FOR_BOTH = (
    every_reference,
    warning_lasts,
    torn_warning,
    torn_windows,
    old_windows,
    one_sound_slot,
    slot_dies_at_rest,
    damaged_slot,
    unreadable_slots,
    failing_writes,
    failing_clear,
    recipe_slots,
)
_FOR_THE_STORE = (
    right_fingerprint,
    pace,
    unsaved_year,
    long_life,
    unsaved_reading,
    clear_forgets_windows,
    evidence,
)


def lives_for(drive: Drive) -> Iterator[Life]:
    """Yield the lives that this drive's firmware must survive."""
    for function in (*_FOR_BOTH, *_FOR_THE_STORE) if drive.is_store else _FOR_BOTH:
        yield Life(function.__name__.replace("_", "-"), function.__doc__ or "", function)
