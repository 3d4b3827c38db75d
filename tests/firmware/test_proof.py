import re
import shutil
import subprocess

import pytest

from ranksum.firmware.sources import CSRC
from tests.firmware.kit import PROFILE_FILE, changed_core


@pytest.fixture(scope="module")
def product(command, tmp_path_factory):
    home = tmp_path_factory.mktemp("product")
    command("export", PROFILE_FILE, "-o", home / "port")
    command("vectors", "generate", "--profile", PROFILE_FILE, "-o", home / "vectors")
    return home


@pytest.fixture
def port(product, tmp_path):
    return shutil.copytree(product / "port", tmp_path / "a port; $(x)")


def verify(command, product, port, status):
    words = ("vectors", "verify", product / "vectors", "--core", port, "--prove")
    return command.json(*words, status=status)


def test_an_export_is_proved(command, product, port, tool):
    tool("frama-c")
    assert verify(command, product, port, 0)["proof"] == {"proved": True, "alarms": []}


def test_an_overrun_that_no_vector_reaches_is_caught(command, product, port, tool):
    tool("frama-c")
    right = "    window[0] = (uint16_t)newest;\n"
    changed_core(port, right, right + "    if (reading == 0x123456789u) window[5] = 0;\n")
    result = verify(command, product, port, 1)
    assert result["failed"] == 0
    assert not result["proof"]["proved"]
    assert [alarm["function"] for alarm in result["proof"]["alarms"]] == ["push_reading"]


def test_it_says_what_it_needs(command, product, port, monkeypatch):
    words = ("vectors", "verify", product / "vectors", "--prove")
    assert "needs --core" in command.error(*words)
    monkeypatch.setenv("PATH", "")
    assert "frama-c-base" in command.error(*words, "--core", port)
    (port / "ranksum_config.h").unlink()
    assert "ranksum_config.h, which" in command.error(*words, "--core", port)


def test_the_core_lists_every_misra_rule_that_it_departs_from(tool, tmp_path):
    for name in ("ranksum.c", "ranksum.h"):
        shutil.copy(CSRC / name, tmp_path)
    words = [tool("cppcheck"), "--quiet", "--addon=misra", "--std=c99", "--template={id}"]
    found = subprocess.run([*words, "ranksum.c"], cwd=tmp_path, capture_output=True, text=True)
    rules = set(re.findall(r"misra-c2012-([\d.]+)", found.stderr))
    listed = re.findall(r"([\d.]+) +(?:required|advisory) ", (CSRC / "ranksum.c").read_text())
    assert rules
    assert rules == set(listed)
