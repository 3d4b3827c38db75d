import shutil
import sys
from pathlib import Path

import pytest

from firmware_sim.emulator.controller import Controller
from firmware_sim.emulator.targets import TARGETS, cross_compile, link
from ranksum.firmware.sources import CSRC
from tests.benchmarks import footprint
from tests.programs import STRICT

VECTORS = CSRC.parent / "vectors"
PROFILE = Path(__file__).parents[1] / "samples" / "profile-v1.json"


def changed_core(folder, right, wrong):
    shutil.copy(CSRC / "ranksum.h", folder)
    (folder / "ranksum.c").write_text((CSRC / "ranksum.c").read_text().replace(right, wrong))
    return folder


@pytest.mark.parametrize("target", TARGETS)
def test_the_vectors_pass(command, tmp_path, target):
    command("vectors", "generate", "--profile", PROFILE, "-o", tmp_path)
    for folder in (VECTORS, tmp_path):
        report = command.json("vectors", "verify", folder, "--target", target)
        assert report == command.json("vectors", "verify", folder) | {"target": target}


def test_only_the_big_endian_target_catches_state_in_the_machines_byte_order(command, tmp_path):
    native = "*end++ = ((uint8_t *)monitor->memory)[2 * i], *end++ = ((uint8_t *)monitor->memory)[2 * i + 1];"  # noqa: E501
    core = changed_core(tmp_path, "end = put(end, monitor->memory[i], 2);", native)
    verify = ["vectors", "verify", VECTORS, "--core", core, "--target"]
    assert command.json(*verify, "rv32")["failed"] == 0
    assert "byte-order" in command.json(*verify, "mips-be", status=1)["failures"][0]["mistakes"]


@pytest.mark.parametrize(
    ("fault", "kind"), [("for (;;) {}", "hang"), ("*(volatile int *)0x70000000 = 1;", "crash")]
)
def test_a_core_that_breaks_down_is_reported(command, tmp_path, fault, kind):
    core = changed_core(tmp_path, "hole--;", fault)
    flags = ["--core", core, "--target", "cortex-m0", "--timeout", 1]
    assert (
        command.json("vectors", "verify", VECTORS, *flags, status=1)["failures"][0]["kind"] == kind
    )


def test_a_core_that_needs_a_library_does_not_link(command, tmp_path):
    core = changed_core(tmp_path, "hole--;", "hole -= 1 + value / count / 0x7fffffff;")
    error = command.error("vectors", "verify", VECTORS, "--core", core, "--target", "cortex-m0")
    assert "__aeabi_uidiv" in error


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


def test_the_footprint_is_within_budget_and_as_documented():
    figures = footprint.measure()
    assert {k: figures[k] for k, most in footprint.LIMITS.items() if figures[k] > most} == {}
    assert footprint.table(figures) in (CSRC.parent / "docs" / "firmware.md").read_text()


def test_a_missing_extra_names_the_command_that_installs_it(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "ziglang", None)
    error = command.error("vectors", "verify", VECTORS, "--target", "rv32")
    assert "pip install '.[firmware]'" in error
