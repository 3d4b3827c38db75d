"""Porting mistakes, made in the core. The first case to fail must name each one."""

import re
import tomllib
from pathlib import Path

import pytest

from ranksum.firmware.sources import CSRC
from ranksum.firmware.vectors.records import MISTAKES
from tests.firmware.kit import VECTORS, changed_core
from tests.programs import run

EDITS = tomllib.loads(Path(__file__).with_name("porting_mistakes.toml").read_text())


@pytest.fixture(scope="module")
def runner(tool, tmp_path_factory):
    """Compiled once, which is most of the work."""
    built = tmp_path_factory.mktemp("runner") / "runner.o"
    source = VECTORS / "ranksum_runner.c"
    run(tool("cc"), "-DRANKSUM_RUNNER_MAIN", f"-I{CSRC}", "-c", source, "-o", built)
    return built


def test_every_flag_has_a_mutant():
    assert set(EDITS) == set(MISTAKES)


@pytest.mark.parametrize(
    ("flag", "edit"),
    [pytest.param(flag, edit, id=flag) for flag, edits in EDITS.items() for edit in edits],
)
def test_the_mistake_is_caught_and_named(runner, tool, tmp_path, flag, edit):
    core = changed_core(tmp_path, edit["right"], edit["wrong"])
    run(tool("cc"), runner, core / "ranksum.c", "-o", tmp_path / "bench")
    first_failure = run(tmp_path / "bench", status=1).splitlines()[0]
    assert flag in re.split(r"[ ()]", first_failure)[1:], first_failure
