"""A profile's suite against the config that is compiled in, on every route."""

import json
import shlex
import shutil
import sys
import zlib
from dataclasses import replace
from pathlib import Path

import pytest

from ranksum import Channel, Profile
from ranksum.firmware.sources import CSRC
from tests.firmware.kit import SAMPLES, VECTORS
from tests.programs import STRICT, run
from tools.benchmarks.runner import link_runner, run_runner

pytestmark = pytest.mark.slow

RELEASE = Path(__file__).parents[1] / "release" / "0.1.0"
PROFILE = Profile(
    [Channel("a", [1, 4, 7], window=3, weight=2), Channel("smart_1_below_100", [9], window=2)], 21
)
A = "RANKSUM_ATTRIBUTE_A"
B = "RANKSUM_ATTRIBUTE_SMART_1_BELOW_100"
READING = "RANKSUM_READING_SMART_1_BELOW_100"
WRONG_LIMIT = {" 21u,": " 210u,"}


@pytest.fixture(scope="module")
def made(command, tool, tmp_path_factory):
    tool("cc")
    folder = tmp_path_factory.mktemp("made")
    PROFILE.save(folder / "profile.json")
    command("export", folder / "profile.json", "-o", folder / "port")
    command("vectors", "generate", "--profile", folder / "profile.json", "-o", folder / "suite")
    return folder


@pytest.fixture
def suite(made, tmp_path):
    return shutil.copytree(made / "suite", tmp_path / "suite")


@pytest.fixture
def port(made, tmp_path):
    return shutil.copytree(made / "port", tmp_path / "port")


def edit(port, edits):
    header = port / "ranksum_config.h"
    text = header.read_text()
    for right, wrong in edits.items():
        assert right in text
        text = text.replace(right, wrong)
    header.write_text(text)


def build(source, port, *flags):
    program = port / source.stem
    run("cc", "-std=c99", *STRICT, *flags, "-I", port, source, port / "ranksum.c", "-o", program)
    return program


def route(name, suite, port):
    if name == "command":
        return ["--command", build(suite / "ranksum_serve.c", port)]
    return ["--core", port, *(["--target", "cortex-m0"] if name == "target" else [])]


def differences(report):
    found = report["config"]["differences"]
    return {each["name"]: (each["expected"], each["actual"]) for each in found}


@pytest.mark.parametrize("name", ["core", "target", "command"])
def test_every_route_passes_the_right_limit_and_fails_a_wrong_one(command, suite, port, name):
    report = command.json("vectors", "verify", suite, *route(name, suite, port))
    assert report["config"] == {"status": "matches", "note": None, "differences": []}
    edit(port, WRONG_LIMIT)
    verify = ["vectors", "verify", suite, *route(name, suite, port)]
    report = command.json(*verify, status=1)
    assert (report["failed"], report["config"]["status"]) == (1, "differs")
    assert "limit is 210, and should be 21" in command(*verify, status=1).stdout


def test_the_on_chip_runner_fails_a_wrong_limit(suite, port):
    assert run_runner(link_runner("Clang", suite, port, port / "right.elf"))[1] == 0
    edit(port, WRONG_LIMIT)
    assert run_runner(link_runner("Clang", suite, port, port / "wrong.elf"))[1] == 1


@pytest.mark.parametrize(
    ("edits", "name", "expected", "actual"),
    [
        ({"4u, 7u": "5u, 7u"}, "channels[0].reference[1]", 4, 5),
        ({"        2,                    /* w": "3, /* w"}, "channels[0].weight", 2, 3),
        ({"        3,                    /* w": "4, /* w"}, "channels[0].window", 3, 4),
        (
            {"RANKSUM_REFERENCE(1)": "NULL"},
            "channels[1].reference[0]",
            9,
            "absent",
        ),
        ({"0x": "0 * 0x"}, "tag", zlib.crc32(b"a\0smart_1_below_100"), 0),
        ({"86400ul": "3600ul"}, "RANKSUM_CONFIG_INTERVAL_SECONDS", 86400, 3600),
        ({"86400ul": "0x100015180"}, "RANKSUM_CONFIG_INTERVAL_SECONDS", 86400, 2**32 - 1),
        ({"WORDS 11u": "WORDS 10u"}, "RANKSUM_CONFIG_WORDS", 11, 10),
        ({"CHANNELS 2u": "CHANNELS 3u"}, "RANKSUM_CONFIG_CHANNELS", 2, 3),
        ({"ATTRIBUTES 2u": "ATTRIBUTES 3u"}, "RANKSUM_CONFIG_ATTRIBUTES", 2, 3),
        ({"(RANKSUM_CONFIG_WORDS)": "(2u)"}, "RANKSUM_CONFIG_STATE_BYTES", 42, 24),
        ({A: "SWAP", B: A, "SWAP": B}, A, 0, 1),
        ({f"{A} = 0": f"{A} = 1", f"{B} = 1": f"{B} = 0"}, B, 1, 0),
        ({A: "RANKSUM_ATTRIBUTE_OTHER"}, A, 0, "absent"),
        ({"100u - (": "101u - ("}, f"{READING}(0)", 100, 101),
        ({"< 100u": "< 255u"}, f"{READING}(101)", 0, 2**32 - 1),
        ({READING: "OTHER"}, f"{READING}(0)", 100, "absent"),
    ],
)
def test_each_wrong_part_of_the_header_is_named(
    command, suite, port, edits, name, expected, actual
):
    edit(port, edits)
    report = command.json("vectors", "verify", suite, "--core", port, status=1)
    assert differences(report)[name] == (expected, actual)
    assert name in report["failures"][0]["actual"]["line"]


def test_the_runner_on_the_host_shows_the_wrong_macro(suite, port):
    edit(port, {"86400ul": "3600ul"})
    printed = run(build(suite / "ranksum_runner.c", port, "-DRANKSUM_RUNNER_MAIN"), status=1)
    assert printed.splitlines()[:4] == [
        "ranksum_config.h (other-config)",
        "  request  compiled RANKSUM_CONFIG_INTERVAL_SECONDS",
        "  expected 0 15180",
        "  actual   0 e10",
    ]


def test_another_profiles_header_builds_and_fails(command, suite, port):
    command("export", SAMPLES / "profile-v1.json", "-o", port)
    verify = ["vectors", "verify", suite, *route("command", suite, port)]
    assert differences(command.json(*verify, status=1))[A] == (0, "absent")
    assert "more, which --json lists" in command(*verify, status=1).stdout


def assert_not_tested(command, suite, flags, reason):
    config = command.json("vectors", "verify", suite, *flags)["config"]
    assert config["status"] == "not_tested"
    assert reason in config["note"]
    assert "config was NOT tested" in command("vectors", "verify", suite, *flags).stdout


def test_with_no_export_the_config_is_said_to_be_untested(command, suite):
    assert_not_tested(command, suite, [], "--core DIR")


def test_with_no_header_the_config_is_said_to_be_untested(command, suite, port):
    (port / "ranksum_config.h").unlink()
    assert_not_tested(command, suite, ["--core", port], "has no ranksum_config.h")
    assert_not_tested(command, suite, route("command", suite, port), "built without")
    printed = run(build(suite / "ranksum_runner.c", port, "-DRANKSUM_RUNNER_MAIN"))
    assert "config was NOT tested" in printed


def test_the_standard_suites_server_does_not_know_the_request(command, suite, port):
    assert_not_tested(command, suite, route("command", VECTORS, port), "does not know")


def intercepting(server, request, action):
    """A port that runs this Python for a request, and passes the others on."""
    program = f"""
import subprocess, sys
server = subprocess.Popen([{str(server)!r}], stdin=-1, stdout=-1, text=True, bufsize=1)
for line in sys.stdin:
    if line.startswith({request!r}):
        {action}
    else:
        server.stdin.write(line)
        print(server.stdout.readline().strip())
"""
    return ["--command", shlex.join([sys.executable, "-u", "-c", program])]


@pytest.mark.parametrize("action", ["break", "print('what?')", "print(0)"])
def test_a_port_may_do_anything_with_a_request_that_it_does_not_know(command, suite, port, action):
    flags = intercepting(build(suite / "ranksum_serve.c", port), "compiled", action)
    assert_not_tested(command, suite, flags, "`compiled config`")


def test_a_port_that_tells_no_macros_is_partly_tested(command, suite, port):
    flags = intercepting(build(suite / "ranksum_serve.c", port), "compiled RANKSUM", "print(1)")
    config = command.json("vectors", "verify", suite, *flags)["config"]
    assert config["status"] == "partly_tested"
    assert "RANKSUM_CONFIG_WORDS" in config["note"]


def test_a_port_that_dies_reading_its_channels_fails(command, suite, port):
    flags = intercepting(build(suite / "ranksum_serve.c", port), "compiled channel", "break")
    report = command.json("vectors", "verify", suite, *flags, status=1)
    assert "unreadable" in differences(report)["channels[0].attribute"][1]


def test_a_suite_without_the_profiles_facts_tests_what_it_can(command, suite, port):
    document = json.loads((suite / "vectors.json").read_text())
    del document["profile"]
    (suite / "vectors.json").write_text(json.dumps(document))
    shown = command("vectors", "verify", suite, "--core", port).stdout
    assert "only PARTLY tested" in shown
    assert "too old" in shown
    edit(port, {"WORDS 11u": "WORDS 10u"})
    report = command.json("vectors", "verify", suite, "--core", port, status=1)
    assert differences(report)["RANKSUM_CONFIG_WORDS"] == (11, 10)


@pytest.mark.parametrize("name", ["profile-v1", "profile-weighted-v1", "profile-ored-v1"])
def test_the_first_releases_headers_match_their_profiles(command, port, tmp_path, name):
    shutil.copy(RELEASE / "ports" / name / "ranksum_config.h", port)
    command("vectors", "generate", "--profile", SAMPLES / f"{name}.json", "-o", tmp_path / "new")
    report = command.json("vectors", "verify", tmp_path / "new", "--core", port)
    assert report["config"]["status"] == "matches"


def test_any_attribute_name_is_safe_in_the_runner(command, port, tmp_path):
    names = ["*/ int x; /*", '"\\', "ü", "ö", "config", "x" * 300]
    profile = replace(PROFILE, channels=[Channel(name, []) for name in names])
    profile.save(tmp_path / "odd.json")
    command("export", tmp_path / "odd.json", "-o", port)
    command("vectors", "generate", "--profile", tmp_path / "odd.json", "-o", tmp_path / "odd")
    report = command.json("vectors", "verify", tmp_path / "odd", "--core", port)
    assert report["config"]["status"] == "matches"


def test_the_standard_suite_expects_no_config(command):
    assert command.json("vectors", "verify", VECTORS, "--core", CSRC)["config"] is None
