"""What the store does beyond the lives of `vectors verify` and of the search."""

import shlex
import struct
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.core.batch import fleet_statistic
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.firmware.export import export_profile
from ranksum.firmware.lives.drive import BOTH_SLOTS, Drive, Health
from ranksum.firmware.sources import CSRC
from ranksum.firmware.vectors.ports import CommandPort
from tests.firmware.kit import PROFILE_FILE, RELEASES, SAMPLES
from tests.programs import STRICT, run
from tests.release.inputs import readings_of

PROFILE = Profile([Channel("smart_5_raw", [4, 8], window=2)], 5)
BURST = 100  # one of which warns
RELEASED_PORTS = sorted(RELEASES.glob("0.3.0/ports/*/"))


@pytest.fixture
def drive_with(tool, tmp_path_factory):
    with ExitStack() as ports:

        def start(profile, *flags):
            folder = tmp_path_factory.mktemp("port")
            export_profile(profile, str(folder))
            sources = [CSRC / "runner" / "lives.c", folder / "ranksum.c"]
            program = folder / "lives"
            run(tool("cc"), "-DRANKSUM_LIVES_MAIN", f"-I{folder}", *flags, *sources, "-o", program)
            port = ports.enter_context(CommandPort(shlex.quote(str(program)), 60))
            drive = Drive(port, is_store="-DRANKSUM_LIVES_RECIPE" not in flags)
            drive.start_blank()
            return drive

        yield start


def power_on_with(drive, slots):
    for slot, contents in zip(BOTH_SLOTS, slots, strict=True):
        drive.fill_slot(slot, contents[: drive.record_bytes])
    drive.power_on()


def slots_in(file):
    return [bytes.fromhex(line) for line in file.read_text().split()]


def test_two_stores_are_independent_and_damaged_ram_raises_no_warning(tool, tmp_path):
    export_profile(Profile.load(PROFILE_FILE), str(tmp_path))
    sources = [Path(__file__).with_name("two_stores.c"), tmp_path / "ranksum.c"]
    sanitize = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    run(tool("cc"), *STRICT, *sanitize, f"-I{tmp_path}", *sources, "-o", tmp_path / "two")
    assert run(tmp_path / "two").split() == [f"{Health.HEALTHY:d}", f"{Health.WARNED:d}", "0"]


def test_the_store_is_usable_from_cpp(tool, tmp_path):
    export_profile(Profile.load(PROFILE_FILE), str(tmp_path))
    (tmp_path / "user.cpp").write_text(
        '#include "ranksum_store.h"\n'
        "int main() { ranksum_store store; ranksum_store_clear(&store);\n"
        "return ranksum_store_health(&store); }\n"
    )
    run(tool("cc"), "-c", "ranksum.c", cwd=tmp_path)
    run(tool("c++"), "-std=c++11", *STRICT, "user.cpp", "ranksum.o", "-o", "user", cwd=tmp_path)
    run(tmp_path / "user", status=Health.HEALTHY)


@pytest.mark.parametrize("flags", [[], ["-DRANKSUM_LIVES_RECIPE"]], ids=["store", "recipe"])
@pytest.mark.parametrize("port", RELEASED_PORTS, ids=lambda port: port.name)
def test_the_released_recipes_slots_open_whole(drive_with, port, flags):
    drive = drive_with(Profile.load(SAMPLES / f"{port.name}.json"), *flags)
    readings = readings_of(port)
    power_on_with(drive, slots_in(port / "recipe-quiet.hex"))
    drive.expect_health(Health.HEALTHY)
    drive.take_readings(readings[5])
    assert drive.outcome.statistic == drive.right_answers(readings[:6])[-1]["statistic"]
    drive.power_on()
    drive.take_readings(readings[6])
    assert drive.outcome.statistic == drive.right_answers(readings[:7])[-1]["statistic"]
    for warned in slots_in(port / "recipe-warned.hex"):
        power_on_with(drive, [b"", warned])
        drive.take_readings(readings[0])
        drive.power_on()
        assert drive.outcome.health == Health.WARNED


def test_the_stored_sample_opens_whole_and_is_laid_out_as_documented(drive_with):
    """The sample is from hours 1024 to 1096 of counts 0, 0, 1 and 900, on a little-endian host."""
    drive = drive_with(Profile.load(PROFILE_FILE))
    quiet, warned = slots_in(SAMPLES / "state-v2.hex")
    assert struct.unpack_from("<IIIII", warned) == (drive.fingerprint, 1096, 0x5202A5C3, 4, 1096)
    power_on_with(drive, [quiet, b""])
    drive.hours = 1072
    drive.take_readings(900)
    right = drive.right_answers([0, 0, 1, 900])[-1]
    assert drive.outcome.statistic == right["statistic"]
    power_on_with(drive, [b"", warned])
    assert drive.outcome.health == Health.WARNED
    assert drive.outcome.warning_hour == 1096
    assert drive.outcome.contributions == right["contributions"]


@pytest.mark.parametrize("window", [1, 40])
def test_a_new_config_of_any_size_keeps_the_warning_and_its_hour_but_no_windows(drive_with, window):
    drive = drive_with(Profile([Channel("smart_5_raw", [4, 8], window=window)], 5))
    quiet, warned = slots_in(SAMPLES / "state-v2.hex")
    power_on_with(drive, [quiet, quiet])
    drive.take_readings(BURST)
    assert (drive.outcome.health, drive.outcome.statistic) == (Health.HEALTHY, 0)
    power_on_with(drive, [warned, b""])
    assert (drive.outcome.health, drive.outcome.warning_hour) == (Health.WARNED, 1096)
    assert drive.outcome.contributions == [0]


def test_hourly_offers_make_one_reading_and_one_write_a_day(drive_with):
    drive = drive_with(PROFILE)
    writes = 0
    for hour in range(10 * 24):
        drive.hours = hour
        drive.power_on()
        drive.offer(7)
        drive.save()
        writes += drive.outcome.writes
    assert writes == 10


@pytest.mark.parametrize(("hours_back", "health"), [(3, Health.HEALTHY), (500, Health.WARNED)])
def test_hours_that_go_back_do_not_blind_it(drive_with, hours_back, health):
    drive = drive_with(PROFILE)
    drive.take_readings(0)
    drive.hours -= hours_back
    drive.offer(BURST)
    drive.save()
    assert drive.outcome.health == health
    drive.take_readings(BURST, BURST)
    assert drive.outcome.health == Health.WARNED


@pytest.mark.parametrize(
    "profile",
    [
        Profile([Channel("smart_5_raw", [4, 70_000, 2**32 - 1], window=2)], 9),
        replace(PROFILE, interval=600),
        replace(PROFILE, interval=5400),
        Profile([Channel("a", [0, 0, 2], ignore_zeros=False, limit=45), Channel("b", [], limit=9)]),
    ],
    ids=["steps over 16 bits", "ten minutes", "ninety minutes", "zeros kept, no reference"],
)
def test_unusual_profiles_survive_every_life(command, tool, tmp_path, profile):
    tool("cc")
    profile.save(tmp_path / "profile.json")
    command("export", tmp_path / "profile.json", "-o", tmp_path)
    command("vectors", "generate", "--profile", tmp_path / "profile.json", "-o", tmp_path / "suite")
    report = command.json("vectors", "verify", tmp_path / "suite", "--core", tmp_path, "--strict")
    assert [lives["status"] for lives in report["lives"]] == ["passed", "passed"]


@pytest.mark.parametrize("flags", [[], ["-DRANKSUM_LIVES_RECIPE"]], ids=["store", "recipe"])
def test_no_torn_write_warns_a_good_drive_of_the_2018_fleet(drive_with, fleet_2018, flags):
    profile = Profile.load(RELEASES / "0.3.0" / "profile-2018.json")
    fleet = ranksum.read_fleet(fleet_2018, attributes=profile.attributes)
    readings = np.stack([fleet.readings(name) for name in profile.attributes], axis=1)
    totals = statistic(profile.channels, fleet)
    over = exceeded(profile, fleet)
    drive = drive_with(profile, *flags)
    tempting_tears = 0
    for rows in np.split(np.arange(len(readings)), fleet.starts[1:-1]):
        if over[rows].any():
            continue
        for lost in np.flatnonzero(totals[rows]):
            # What firmware would see that took two days' growth for one day's.
            rest = np.delete(readings[rows], lost, axis=0)
            columns = [rest[:, profile.attributes.index(c.attribute)] for c in profile.channels]
            merged = fleet_statistic(profile.channels, columns, np.array([0, len(rest)]))
            if merged.max(initial=0) <= profile.limit:
                continue
            tempting_tears += 1
            life = [[None if n < 0 else n for n in row] for row in readings[rows].tolist()]
            drive.start_blank(*life[:lost])
            drive.cut_power_in_write(0, 30)
            drive.take_readings(life[lost])
            drive.power_on()
            drive.take_readings(*life[lost + 1 :])
            assert drive.outcome.health == Health.HEALTHY
    assert tempting_tears > 0
