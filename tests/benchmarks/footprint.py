"""Measures the core on a Cortex-M0 at -Os, and prints the table in docs/firmware.md."""

import itertools
import tempfile
from pathlib import Path

from elftools.elf.elffile import ELFFile
from unicorn import UC_HOOK_CODE

from firmware_sim.emulator.emulated_port import emulated_port
from firmware_sim.emulator.targets import TARGETS, cross_compile
from ranksum.firmware.sources import CSRC

LIMITS = {"code": 2048, "undefined": 0, "channel": 16, "stack": 128, "instructions": 250}
SIZES = """#include "ranksum.h"
char channel[sizeof(uint16_t) * RANKSUM_CHANNEL_WORDS(5)];
char monitor[sizeof(ranksum_monitor)];
char rom[sizeof(ranksum_channel) + 50 * sizeof(uint32_t)];
char state[RANKSUM_STATE_BYTES(RANKSUM_CHANNEL_WORDS(5))];
"""


def compiled(source, flags=TARGETS["cortex-m0"].flags):
    """The bytes that it loads, its undefined symbols, and the size of each other symbol."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "a.c").write_text(source)
        cross_compile(flags, [f"-I{CSRC}", "-c", Path(scratch, "a.c")], Path(scratch, "a.o"))
        with Path(scratch, "a.o").open("rb") as stream:
            elf = ELFFile(stream)
            size = sum(s["sh_size"] for s in elf.iter_sections() if s["sh_flags"] & 2)
            symbols = [s for s in elf.get_section_by_name(".symtab").iter_symbols() if s.name]
            undefined = [s.name for s in symbols if s["st_shndx"] == "SHN_UNDEF"]
            return size, undefined, {s.name: s["st_size"] for s in symbols}


class Meter:
    """The most instructions and stack that any call of one function took, entry to return."""

    def __init__(self, controller, function):
        self.cpu, self.entry = controller.cpu, controller.symbols[function] & ~1
        self.sp, self.lr = controller.register("SP"), controller.register("LR")
        self.instructions = self.stack = 0
        self.back = None
        self.hook = self.cpu.hook_add(UC_HOOK_CODE, self.step)
        self.cpu.ctl_flush_tb()

    def step(self, cpu, address, size, _):
        if address == self.entry:
            self.back, self.top, self.count = cpu.reg_read(self.lr) & ~1, cpu.reg_read(self.sp), 0
        elif address == self.back:
            self.back = None
        if self.back is not None:
            self.count += 1
            self.instructions = max(self.instructions, self.count)
            self.stack = max(self.stack, self.top - cpu.reg_read(self.sp))


def ask(port, verb, *numbers):
    reply = port.answer(" ".join([verb, *(f"{number:x}" for number in numbers)]))
    assert reply.split()[0] == "0", reply


def streaming(port):
    """Every transform, zeros setting and rule, with a sample in, between and beyond references."""
    worst = (0, 0)
    for transform, zeros, rule in itertools.product(range(3), range(2), range(2)):
        ask(port, "config", rule, 0, 1, 0)
        ask(port, "channel", 0, transform, zeros, 5, 1, 0, *range(2, 102, 2))
        ask(port, "init")
        samples = [0, *range(1, 103), 2**32 - 1, 2**32, 2**40]
        readings = itertools.accumulate(samples) if transform == 0 else samples
        meter = Meter(port.controller, "ranksum_monitor_update")
        for reading in [*readings, 2**48 - 1, 2**64 - 1, 0]:
            ask(port, "update", reading)
        meter.cpu.hook_del(meter.hook)
        worst = max(worst[0], meter.instructions), max(worst[1], meter.stack)
    return worst


def sorting(port):
    """Against a sorted reference, as a profile has: windows at either end, and tied."""
    meter = Meter(port.controller, "ranksum_rank_sum")
    for window in ([5, 4, 3, 2, 1], [99, 98, 97, 96, 95], [30] * 5):
        for reference in (range(10, 60), [30] * 50):
            ask(port, "sum", 0, 5, *window, *reference)
    return meter.instructions, meter.stack


def measure():
    code, undefined, _ = compiled((CSRC / "ranksum.c").read_text())
    figures = {"code": code, "undefined": len(undefined), **compiled(SIZES)[2]}
    with emulated_port("cortex-m0", CSRC, timeout=60) as port:
        figures["instructions"], figures["stack"] = streaming(port)
        figures["sort_instructions"], figures["sort_stack"] = sorting(port)
    return figures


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
