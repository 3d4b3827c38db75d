from firmware_sim.emulator.controller import Controller
from firmware_sim.emulator.targets import cross_compile, link
from ranksum.firmware.sources import CSRC
from tests.benchmarks import footprint
from tests.firmware.kit import VECTORS
from tests.programs import STRICT


def test_the_bench_runner_needs_no_library(tmp_path):
    (tmp_path / "bench.c").write_text(
        '#include "ranksum_runner.h"\n'
        "unsigned failed = 9;\nvoid bench(void) { failed = ranksum_run_vectors(0); }\n"
    )
    sources = [tmp_path / "bench.c", VECTORS / "ranksum_runner.c", CSRC / "ranksum.c"]
    link("cortex-m0", sources, [CSRC, VECTORS], "bench", tmp_path / "bench.elf")
    controller = Controller("cortex-m0", tmp_path / "bench.elf")
    controller.call("bench", timeout=60)
    assert controller.cpu.mem_read(controller.symbols["failed"], 4) == bytes(4)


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
