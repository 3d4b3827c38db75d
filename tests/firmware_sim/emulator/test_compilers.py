"""Which compiler `verify` builds with."""

import json
import shlex
import shutil
import sys

import pytest

from ranksum.firmware.sources import CSRC
from tests.firmware.kit import VECTORS
from tools.benchmarks.footprint import GCC

pytestmark = pytest.mark.slow

ZIG = shlex.join([sys.executable, "-m", "ziglang", "cc"])
BREAKABLE_CORE = """
#ifdef BROKEN
#include "ranksum.h"
ranksum_status ranksum_sort(uint32_t *values, size_t count) { return RANKSUM_OK; }
#define ranksum_sort right_sort
#endif
#include "right.c"
"""


@pytest.fixture
def verify(command, monkeypatch, tmp_path):
    """Runs the sorting cases on a core that is wrong if BROKEN is defined."""
    suite = json.loads((VECTORS / "vectors.json").read_text())
    suite["cases"] = [case for case in suite["cases"] if case["id"].startswith("sort/")]
    (tmp_path / "vectors.json").write_text(json.dumps(suite))
    shutil.copy(CSRC / "ranksum.h", tmp_path)
    shutil.copy(CSRC / "ranksum.c", tmp_path / "right.c")
    (tmp_path / "ranksum.c").write_text(BREAKABLE_CORE)

    def run(cc, cflags, *flags, status=0):
        monkeypatch.setenv("CC", cc)
        monkeypatch.setenv("CFLAGS", cflags)
        return command("vectors", "verify", tmp_path, "--core", tmp_path, *flags, status=status)

    return run


@pytest.mark.parametrize("target", ["cortex-m0", "cortex-r5"])
def test_gcc_builds_for_its_targets_with_the_users_flags(verify, tool, target):
    tool(GCC)
    report = json.loads(verify(GCC, "-O2", "--target", target, "--json").stdout)
    assert (report["compiler"], report["compiler_note"]) == (f"{GCC} -O2", None)
    assert f"{GCC} -DBROKEN" in verify(GCC, "-DBROKEN", "--target", target, status=1).stdout


def test_a_zig_of_the_users_own_gets_zigs_flags(verify):
    report = json.loads(verify(ZIG, "-DBROKEN", "--target", "rv32", "--json", status=1).stdout)
    assert report["compiler"] == f"{ZIG} -DBROKEN"


@pytest.mark.parametrize("cc", ["cc", GCC, "absent-compiler", "true"])
def test_a_compiler_for_another_machine_is_said_to_be_unused(verify, cc):
    report = json.loads(verify(cc, "-DBROKEN", "--target", "rv32", "--json").stdout)
    assert report["compiler"].startswith("zig cc")
    assert report["compiler_note"] == f"$CC was not used: `{cc} -DBROKEN` cannot build for rv32."


def test_a_compiler_that_takes_the_flags_but_builds_for_the_host_is_not_used(verify, tool):
    ignoring = 'for word; do shift; case $word in -m*|-target|riscv32*) ;; *) set -- "$@" "$word";'
    ignoring += f' esac; done; exec {tool("cc")} "$@"'
    cc = shlex.join(["sh", "-c", ignoring, "sh"])
    assert "$CC was not used" in verify(cc, "", "--target", "rv32").stdout


def test_flags_with_no_compiler_are_said_to_be_unused(verify):
    assert "$CFLAGS was not used" in verify("", "-DBROKEN", "--target", "rv32").stdout


def test_the_host_takes_the_users_flags_unless_they_are_for_another_machine(verify, tool):
    tool("cc")
    assert "cc -DBROKEN" in verify("", "-DBROKEN", status=1).stdout
    assert "$CFLAGS was not used" in verify("", "-DBROKEN -mcpu=cortex-m0 -mthumb").stdout


def test_an_unclosed_quote_is_refused(verify):
    assert "$CFLAGS cannot be split" in verify("", "'", status=2).stderr
