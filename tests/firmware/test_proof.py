import re
import shutil
import subprocess

import pytest

from ranksum.firmware import answer_proof
from ranksum.firmware.sources import CSRC, STORE
from tests.firmware.kit import PROFILE_FILE, RELEASES, changed_core, edit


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


@pytest.fixture
def provers(tool):
    for program in answer_proof.PROGRAMS:
        tool(program)


def test_a_core_that_is_silent_at_one_statistic_is_not_proved(
    command, product, port, provers, monkeypatch
):
    # The firmware guide's example proves every function. This one needs only the changed one.
    monkeypatch.setattr(answer_proof, "functions_with_contracts", lambda: ["update"])
    right = "statistic > config->limit"
    changed_core(port, right, f"({right} && statistic != 777u)")
    result = verify(command, product, port, 1)
    assert result["failed"] == 0
    alarms = result["proof"]["alarms"]
    assert {alarm["function"] for alarm in alarms} == {"update"}
    assert any("warns_so_far" in alarm["condition"] for alarm in alarms)


def test_an_overrun_in_the_store_is_caught(command, product, port, provers):
    right = "record->reading_hour = hours;"
    edit(port / STORE, right, f"{right} if (hours == 77777u) record->windows[99] = 0;")
    result = verify(command, product, port, 1)
    assert result["failed"] == 0
    assert [alarm["file"] for alarm in result["proof"]["alarms"]] == [STORE]


def test_an_earlier_releases_core_is_proved_free_of_errors_alone(command, tool, tmp_path):
    tool("frama-c")
    shutil.unpack_archive(RELEASES / "0.3.0" / "product.zip", tmp_path)
    shown = command("vectors", "verify", tmp_path / "vectors", "--core", tmp_path, "--prove").stdout
    assert "The answers were NOT proved" in " ".join(shown.split())


def test_an_overrun_that_no_vector_reaches_is_caught(command, product, port, provers):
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
