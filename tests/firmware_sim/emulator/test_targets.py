from firmware_sim.emulator import zig_compiler
from tests.programs import STRICT
from tools.benchmarks import footprint, runner
from tools.benchmarks.results import PAGE


def test_the_on_chip_runner_needs_no_library_and_the_room_that_is_documented(tool):
    tool(footprint.GCC)
    for row in runner.rows(runner.measure()):
        assert f"| {' | '.join(row)} |" in PAGE.read_text()


def test_the_core_and_the_store_compile_cleanly_where_int_has_16_bits(command, tmp_path):
    command("export", footprint.DEFAULT_PROFILE, "-o", tmp_path)
    (tmp_path / "a.c").write_text(
        '#include "ranksum.c"\n#include "ranksum_store.h"\n'
        "char sixteen[sizeof(int) == 2 ? 1 : -1];\n"
    )
    arguments = [*STRICT, "-c", tmp_path / "a.c"]
    zig_compiler(["-target", "msp430-freestanding"]).build(arguments, tmp_path / "a.o")
    assert b"ranksum_monitor_update" in (tmp_path / "a.o").read_bytes()


def test_the_footprint_is_within_budget_and_as_documented(tool, command, tmp_path):
    tool(footprint.GCC)
    measured = footprint.measure()
    assert footprint.over_budget(measured) == []
    for table in footprint.tables(measured):
        assert table in PAGE.read_text()
    for name, profile in footprint.PROFILES_2018.items():
        told = command.json("export", profile, "-o", tmp_path)
        for cost in ("rom", "ram", "stack"):
            most = max(figures[f"{name}_{cost}"] for figures in measured.values())
            assert most <= told[f"{cost}_bytes"] < most + 50, f"`export` misstates the {cost}"
