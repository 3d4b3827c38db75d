import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

import ranksum
from ranksum import Channel, Profile
from ranksum.evaluation.scoring import exceeded, statistic
from ranksum.firmware.sources import CSRC, RECIPE
from tests.firmware.kit import PROFILE_FILE, RELEASES
from tests.programs import STRICT, run

HOSTILE = [
    "*/ int x; /*",
    "a\\\n#error",
    "??/",
    "5",
    "ü",
    "ö",
    '"\0',
    "a b",
    "a-b",
    "x" * 300,
    "x" * 301,
]


@pytest.fixture
def built(command, tool, tmp_path):
    def build(profile):
        profile.save(tmp_path / "profile.json")
        line = command.json("export", tmp_path / "profile.json", "-o", tmp_path / "port")["build"]
        assert line in (tmp_path / "port" / "example.c").read_text()
        run(tool("cc"), *line.split()[1:], *STRICT, "-trigraphs", cwd=tmp_path / "port")
        return tmp_path / "port" / "example"

    return build


def test_the_example_shows_a_drive_going_bad(built):
    warnings = [line.split()[2] for line in run(built(Profile.load(PROFILE_FILE))).splitlines()[1:]]
    assert re.fullmatch("0+1+", "".join(warnings))


@pytest.mark.parametrize("method", ["multivariate", "ored"])
def test_the_export_equals_python_at_every_reading_of_real_drives(built, fleet_2018, method):
    watched = ["5", "187:growing", "197", "188:level"]
    fleet = ranksum.read_fleet(fleet_2018, attributes=["5", "187", "197", "188"])
    fleet = fleet.select(fleet.failed | (np.arange(fleet.drive_count) % 50 == 0))
    profile = ranksum.calibrate(fleet, 1, method=method, attributes=watched, folds=0)
    example = built(profile)
    readings = np.stack([fleet.readings(name) for name in profile.attributes], axis=1)
    totals, over = statistic(profile.channels, fleet), exceeded(profile, fleet)
    assert over.any()
    for rows in np.split(np.arange(len(readings)), fleet.starts[1:-1]):
        output = run(example, "-", input=" ".join(map(str, readings[rows].ravel())))
        _, got, latch = np.array(output.split()[3:], int).reshape(-1, 3).T
        assert got.tolist() == totals[rows].tolist()
        assert latch.tolist() == np.maximum.accumulate(over[rows]).tolist()


def test_any_name_is_safe_in_c_and_cpp(built, tool):
    record = {"data": {"models": dict.fromkeys(HOSTILE, 1)}}
    channels = [Channel(name, [0, 1] * (n % 2)) for n, name in enumerate(HOSTILE)]
    example = built(Profile(channels, 5, calibration=record))
    assert (example.parent / "ranksum_config.h").read_bytes().isascii()
    assert run(example, "-", input="0 " * 11 + "1 " * 11).split()[-2:] == ["27", "1"]
    (example.parent / "user.cpp").write_text(
        '#include "ranksum_config.h"\nint main() { return ranksum_profile.channel_count; }\n'
    )
    run(tool("c++"), "-std=c++11", *STRICT, "user.cpp", "-o", "user", cwd=example.parent)
    run(example.parent / "user", status=len(HOSTILE))


def test_a_failed_export_leaves_nothing(command, tmp_path):
    (tmp_path / "port" / "ranksum_config.h").mkdir(parents=True)
    assert "is a folder" in command.error("export", PROFILE_FILE, "-o", tmp_path / "port")
    assert [path.name for path in (tmp_path / "port").iterdir()] == ["ranksum_config.h"]


def test_exporting_again_keeps_an_edited_core(command, tmp_path):
    command("export", PROFILE_FILE, "-o", tmp_path)
    for name in ("ranksum.c", "ranksum_config.h"):
        (tmp_path / name).write_text("mine")
    assert "Kept" in command("export", PROFILE_FILE, "-o", tmp_path).stderr
    assert (tmp_path / "ranksum.c").read_text() == "mine"
    assert "ranksum_profile" in (tmp_path / "ranksum_config.h").read_text()


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_an_export_over_a_releases_keeps_its_core_and_gives_the_mended_recipe(
    command, built, tmp_path, release
):
    port = tmp_path / "port"
    shutil.unpack_archive(RELEASES / release / "product.zip", port)
    core = (port / "ranksum.c").read_text()
    notices = " ".join(command("export", PROFILE_FILE, "-o", port).stderr.split())
    assert "It needs a later core" in notices
    assert ("Replacing" in notices) == (release == "0.3.0")
    assert (port / "ranksum.c").read_text() == core
    assert (port / RECIPE).read_text() == (CSRC / "example" / RECIPE).read_text()
    assert run(built(Profile.load(PROFILE_FILE))).split()[-1] == "1"


@pytest.mark.slow
def test_a_profiles_vectors_check_the_config_header(command, built, tmp_path):
    profile = Profile.load(PROFILE_FILE)
    port = built(profile).parent
    command("vectors", "generate", "--profile", PROFILE_FILE, "-o", tmp_path / "suite")
    assert command.json("vectors", "verify", tmp_path / "suite", "--core", port)["failed"] == 0
    built(replace(profile, channels=profile.channels[::-1]))
    report = command.json("vectors", "verify", tmp_path / "suite", "--core", port, status=1)
    assert [failure["id"] for failure in report["failures"]] == ["ranksum_config.h"]


def test_the_line_that_it_shows_builds_and_runs_the_example(command, tool, tmp_path):
    tool("cc")
    shown = command("export", PROFILE_FILE, "-o", tmp_path / "my port").stdout
    # A record has 24 bytes, and for each of four channels 4 more and 3 + 5 words.
    assert "2 slots of 104 bytes" in shown
    assert f"{104 + 8} bytes, and about" in shown
    printed = run("sh", "-c", shown.splitlines()[-1].removeprefix("Next"))
    assert printed.split()[-1] == "1"
