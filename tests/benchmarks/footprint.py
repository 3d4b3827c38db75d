"""Measures the core on a Cortex-M0 at -Os, and prints the table in docs/firmware.md."""

import itertools
import tempfile
from pathlib import Path
from typing import NamedTuple

from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile
from unicorn import UC_HOOK_CODE

from firmware_sim.emulator.emulated_port import emulated_port
from firmware_sim.emulator.targets import TARGETS, cross_compile
from ranksum.firmware.sources import CSRC

LIMITS = {"code": 2048, "undefined": 0, "channel": 16, "stack": 128, "instructions": 250}
THUMB_BIT = 1
SIZES = """#include "ranksum.h"
char channel[sizeof(uint16_t) * RANKSUM_CHANNEL_WORDS(5)];
char monitor[sizeof(ranksum_monitor)];
char rom[sizeof(ranksum_channel) + 50 * sizeof(uint32_t)];
char state[RANKSUM_STATE_BYTES(RANKSUM_CHANNEL_WORDS(5))];
"""


class Compiled(NamedTuple):
    loaded_bytes: int
    undefined: list[str]
    symbol_sizes: dict[str, int]


class Cost(NamedTuple):
    instructions: int
    stack: int  # bytes


def compiled(source):
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "a.c").write_text(source)
        arguments = [f"-I{CSRC}", "-c", Path(scratch, "a.c")]
        cross_compile(TARGETS["cortex-m0"].flags, arguments, Path(scratch, "a.o"))
        with Path(scratch, "a.o").open("rb") as stream:
            elf = ELFFile(stream)
            loaded = [part for part in elf.iter_sections() if part["sh_flags"] & SH_FLAGS.SHF_ALLOC]
            symbol_table = elf.get_section_by_name(".symtab")
            symbols = [symbol for symbol in symbol_table.iter_symbols() if symbol.name]
    return Compiled(
        loaded_bytes=sum(section["sh_size"] for section in loaded),
        undefined=[symbol.name for symbol in symbols if symbol["st_shndx"] == "SHN_UNDEF"],
        symbol_sizes={symbol.name: symbol["st_size"] for symbol in symbols},
    )


class Meter:
    """The most instructions and stack that any call of one function took, entry to return."""

    def __init__(self, controller, function):
        self.cpu = controller.cpu
        self.entry = controller.symbols[function] & ~THUMB_BIT
        self.sp = controller.register("SP")
        self.lr = controller.register("LR")
        self.instructions = 0
        self.stack = 0
        self.return_address = None
        self.hook = self.cpu.hook_add(UC_HOOK_CODE, self.step)
        self.cpu.ctl_flush_tb()

    def step(self, cpu, address, size, _):
        if address == self.entry:
            self.return_address = cpu.reg_read(self.lr) & ~THUMB_BIT
            self.stack_top = cpu.reg_read(self.sp)
            self.count = 0
        elif address == self.return_address:
            self.return_address = None
        if self.return_address is not None:
            self.count += 1
            self.instructions = max(self.instructions, self.count)
            self.stack = max(self.stack, self.stack_top - cpu.reg_read(self.sp))

    def stop(self):
        self.cpu.hook_del(self.hook)
        assert self.instructions > 0, "the function was never entered"
        return Cost(self.instructions, self.stack)


def ask(port, verb, *numbers):
    reply = port.answer(" ".join([verb, *(f"{number:x}" for number in numbers)]))
    assert reply.split()[0] == "0", reply


def streaming(port):
    """Every transform, zeros setting and rule, with a sample in, between and beyond references."""
    costs = []
    for transform, zeros, rule in itertools.product(range(3), range(2), range(2)):
        ask(port, "config", rule, 0, 1, 0)
        ask(port, "channel", 0, transform, zeros, 5, 1, 0, *range(2, 102, 2))
        ask(port, "init")
        samples = [0, *range(1, 103), 2**32 - 1, 2**32, 2**40]
        readings = itertools.accumulate(samples) if transform == 0 else samples
        meter = Meter(port.controller, "ranksum_monitor_update")
        for reading in [*readings, 2**48 - 1, 2**64 - 1, 0]:
            ask(port, "update", reading)
        costs.append(meter.stop())
    return Cost(max(cost.instructions for cost in costs), max(cost.stack for cost in costs))


def sorting(port):
    """Against a sorted reference, as a profile has: windows at either end, and tied."""
    meter = Meter(port.controller, "ranksum_rank_sum")
    for window in ([5, 4, 3, 2, 1], [99, 98, 97, 96, 95], [30] * 5):
        for reference in (range(10, 60), [30] * 50):
            ask(port, "sum", 0, 5, *window, *reference)
    return meter.stop()


def measure():
    core = compiled((CSRC / "ranksum.c").read_text())
    with emulated_port("cortex-m0", CSRC, timeout=60) as port:
        update = streaming(port)
        rank_sum = sorting(port)
    return {
        "code": core.loaded_bytes,
        "undefined": len(core.undefined),
        **compiled(SIZES).symbol_sizes,
        "instructions": update.instructions,
        "stack": update.stack,
        "sort_instructions": rank_sum.instructions,
        "sort_stack": rank_sum.stack,
    }


def table(figures):
    rows = {
        "Code, the whole core (bytes)": "code",
        "Undefined symbols": "undefined",
        "RAM for a channel (bytes)": "channel",
        "RAM for the monitor itself, once (bytes)": "monitor",
        "ROM for a channel and its reference (bytes)": "rom",
        "Saved state with one channel (bytes)": "state",
        "Streaming: instructions for an update, worst found": "instructions",
        "Streaming: stack (bytes)": "stack",
        "Sorting: instructions for a rank sum, worst found": "sort_instructions",
        "Sorting: stack, not counting its pool (bytes)": "sort_stack",
    }
    lines = ["| | Measured | Budget |", "|---|---:|---:|"]
    for label, key in rows.items():
        budget = f"{LIMITS[key]:,} " if key in LIMITS else ""
        lines.append(f"| {label} | {figures[key]:,} | {budget}|")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table(measure()))
