"""Measure the on-chip runner with the core on a Cortex-M0 at -Os, for docs/results.md."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile

from firmware_sim.emulator import Controller
from ranksum import Profile
from ranksum.firmware.export import export_profile
from ranksum.firmware.vectors.suite import make_suite, suite_files
from ranksum.output import write_files
from tools.benchmarks.footprint import COMPILERS, DEFAULT_PROFILE, build
from tools.benchmarks.measure import show

BENCH = """#include "ranksum_runner.h"
unsigned failed = 9;
void bench(void) { failed = ranksum_run_vectors(0); }
"""
STACK_SEARCHED = 16 * 1024


class Size(NamedTuple):
    rom: int
    ram: int  # static
    stack: int


def link_runner(compiler, suite, port, output):
    (suite / "bench.c").write_text(BENCH)
    sources = [suite / "bench.c", suite / "ranksum_runner.c", port / "ranksum.c"]
    return build(compiler, [f"-I{port}", "-Wl,--gc-sections", "-Wl,-e,bench", *sources], output)


def run_runner(program):
    """Run the program on an emulated controller. Return that, and how many cases failed."""
    controller = Controller("cortex-m0", program)
    controller.call("bench", timeout=120)
    failed = controller.cpu.mem_read(controller.symbols["failed"], 4)
    return controller, int.from_bytes(failed, "little")


def size_of(program):
    rom = 0
    ram = 0
    with program.open("rb") as stream:
        for section in ELFFile(stream).iter_sections():
            if section["sh_flags"] & SH_FLAGS.SHF_ALLOC and section["sh_type"] != "SHT_NOBITS":
                rom += section["sh_size"]
            if section["sh_flags"] & SH_FLAGS.SHF_WRITE:
                ram += section["sh_size"]
    controller, failed = run_runner(program)
    assert failed == 0
    # The emulator's stack starts as zeros.
    top = controller.cpu.reg_read(controller.register("SP"))
    stack = controller.cpu.mem_read(top - STACK_SEARCHED, STACK_SEARCHED)
    return Size(rom, ram, len(stack.lstrip(b"\0")))


def measure():
    """Return the runner's size for each suite, taking the larger of the two compilers' figures."""
    profile = Profile.load(DEFAULT_PROFILE)
    suites = {"The standard suite": None, "The default profile's suite": profile}
    measured = {}
    for name, subject in suites.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            export_profile(profile, scratch)
            write_files(scratch, suite_files(make_suite(subject)))
            sizes = [
                size_of(link_runner(compiler, folder, folder, folder / "bench.elf"))
                for compiler in COMPILERS
            ]
        measured[name] = Size(*map(max, zip(*sizes, strict=True)))
    return measured


def rows(measured):
    return [[name, *(f"{count:,}" for count in size)] for name, size in measured.items()]


if __name__ == "__main__":
    show(["On-chip runner, bytes", "ROM", "Static RAM", "Stack"], rows(measure()))
