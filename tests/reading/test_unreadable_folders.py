"""A folder that may not be read is a problem, whether it is named or a glob meets it."""

import json
import os
import subprocess
import sys

import pytest

from tests.reports import report

DENIED = "hosts/b: Permission denied."
_FIND = """
import json, sys
from ranksum.reading.files.find import find_files

problems = []
files = find_files(sys.argv[1:], problems.append)
print(json.dumps([[str(file.path) for file in files], [each.message for each in problems]]))
"""


@pytest.fixture
def python(tool, tmp_path):
    """Runs Python beside hosts/a and hosts/b, bound by their permissions even if it is root."""
    for host in "ab":
        (tmp_path / "hosts" / host / "day").mkdir(parents=True)
        (tmp_path / "hosts" / host / "day/sda.json").write_text(json.dumps(report(0, serial=host)))
    program = [sys.executable]
    if os.geteuid() == 0:
        powers = "-dac_override,-dac_read_search"
        program = [tool("setpriv"), f"--bounding-set={powers}", f"--inh-caps={powers}", *program]

    def run(*words, mode=0o000):
        (tmp_path / "hosts/b").chmod(mode)
        return subprocess.run([*program, *words], cwd=tmp_path, capture_output=True, text=True)

    yield run
    (tmp_path / "hosts/b").chmod(0o700)


@pytest.mark.parametrize(
    "pattern",
    ["hosts", "hosts/*", "hosts/*/*/*.json", "hosts/*/day/sda.json", "**/*.json", "hosts/**"],
)
def test_the_folder_is_named_once_and_the_rest_is_found(python, pattern):
    found = json.loads(python("-c", _FIND, pattern).stdout)
    assert found == [["hosts/a/day/sda.json"], [DENIED]]


@pytest.mark.parametrize("pattern", ["hosts/b/*", "hosts/b/day/*.json", "hosts/b/day/sda.json"])
def test_what_is_out_of_reach_is_not_called_missing(python, pattern):
    assert json.loads(python("-c", _FIND, pattern).stdout) == [[], [DENIED]]


def test_a_folder_that_the_glob_need_not_list_is_no_problem(python):
    assert json.loads(python("-c", _FIND, "hosts/a*/*/*").stdout)[1] == []
    files, problems = json.loads(python("-c", _FIND, "hosts/*/day/*", mode=0o100).stdout)
    assert (len(files), problems) == (2, [])


@pytest.mark.parametrize(("name", "status"), [("check", 3), ("inspect", 2)])
def test_a_command_says_so(python, name, status):
    result = python("-m", "ranksum", name, "hosts/*/day/*.json")
    assert DENIED in result.stdout + result.stderr
    assert result.returncode == status
