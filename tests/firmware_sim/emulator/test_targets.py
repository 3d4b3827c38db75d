import re

from firmware_sim.emulator.targets import cross_compile
from ranksum.firmware.sources import CSRC
from tests.benchmarks import footprint, runner
from tests.programs import STRICT


def test_the_on_chip_runner_needs_no_library_and_no_more_room_than_documented(tool):
    tool(footprint.GCC)
    guide = (CSRC.parent / "docs" / "firmware.md").read_text()
    for suite, size in runner.measure().items():
        row = re.search(rf"^\| {suite} \|(.*)", guide, re.M)[1]
        bounds = [int(kib) * 1024 for kib in re.findall(r"(\d+) KiB", row)]
        assert all(0 < used <= most for used, most in zip(size, bounds, strict=True)), size


def test_the_core_compiles_cleanly_where_int_has_16_bits(tmp_path):
    (tmp_path / "a.c").write_text(
        '#include "ranksum.c"\nchar sixteen[sizeof(int) == 2 ? 1 : -1];\n'
    )
    arguments = [*STRICT, f"-I{CSRC}", "-c", tmp_path / "a.c"]
    cross_compile(["-target", "msp430-freestanding"], arguments, tmp_path / "a.o")
    assert b"ranksum_monitor_update" in (tmp_path / "a.o").read_bytes()


def test_the_footprint_is_within_budget_and_as_documented(tool):
    tool(footprint.GCC)
    measured = footprint.measure()
    assert footprint.over_budget(measured) == []
    assert footprint.table(measured) in (CSRC.parent / "docs" / "firmware.md").read_text()
