"""Measure the store and the core on a Cortex-M0 at -Os, for docs/results.md."""

import itertools
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from elftools.elf.elffile import ELFFile

from firmware_sim.emulator import TARGETS, Controller, EmulatedPort, zig_compiler
from ranksum import Profile
from ranksum.firmware.export import export_profile
from ranksum.firmware.sources import CSRC
from tools.benchmarks.meter import Cost, Meter

GCC = "arm-none-eabi-gcc"
COMPILERS = ("Clang", "GCC")
# What `calibrate` gives by default: four channels, each with a window of 5 and 50 references.
DEFAULT_PROFILE = Path(__file__).parents[2] / "tests" / "samples" / "profile-v1.json"
# What `calibrate --far 0.2` gives on the 2018 fleet, by default and with `--method rarity`.
PROFILES_2018 = {
    "default": Path(__file__).parents[2] / "tests" / "release" / "0.3.0" / "profile-2018.json",
    "rarity": Path(__file__).with_name("rarity-2018.json"),
}
WARNED = 2
MONITOR = ("monitor_init", "monitor_update", "monitor_clear")
LINKED = {
    "monitor": MONITOR,
    "saved": (*MONITOR, "monitor_save", "monitor_load"),
    "whole": (
        *MONITOR,
        *("monitor_save_changes", "monitor_resume", "monitor_contributions"),
        *("empty_windows", "monitor_attach", "monitor_update_by_steps"),
        *("sort", "rank", "rank_sum"),
    ),
}
SIZES = """#include "ranksum.h"
char channel_ram[sizeof(uint16_t) * RANKSUM_CHANNEL_WORDS(5)];
char monitor_ram[sizeof(ranksum_monitor)];
char channel_rom[sizeof(ranksum_channel) + 50 * sizeof(uint32_t)];
char state[RANKSUM_STATE_BYTES(RANKSUM_CHANNEL_WORDS(5))];
"""


class Row(NamedTuple):
    key: str
    label: str
    budget: int | None = None
    gcc_budget: int | None = None  # where it differs


STORE_ROWS = (
    Row("default_rom", "ROM, default profile (bytes)", None, 2048),
    Row("rarity_rom", "ROM, `rarity`", None, 2560),
    Row("reader_rom", "More ROM, to read the recipe's slots"),
    Row("default_ram", "Static RAM, default profile", 128),
    Row("rarity_ram", "Static RAM, `rarity`", 128),
    Row("rarity_stack", "Stack, worst found, `rarity`", 324, 272),
    Row("reader_stack", "The same, with the reader of the recipe's slots"),
    Row("rarity_power_on", "Power-on, `rarity` (instructions)", 15_000),
    Row("rarity_take_reading", "A reading, worst found, `rarity`"),
    Row("default_save", "A save of a reading, default profile", 8121, 7427),
    Row("rarity_save", "A save of a reading, `rarity`"),
)
CORE_ROWS = (
    Row("monitor", "Code: `init`, `update` and `clear` (bytes)", 768),
    Row("saved", "Code: those, `save` and `load`", 1536),
    Row("whole", "Code: the whole core", 3072),
    Row("channel_ram", "RAM for a channel (bytes)", 16),
    Row("monitor_ram", "RAM for the monitor itself, once"),
    Row("channel_rom", "ROM for a channel and its reference"),
    Row("state", "Saved state with one channel"),
    Row("update", "One channel's `update`, worst found (instructions)", 250, 300),
    Row("first_save", "The first `save`, default profile"),
    Row("save", "A later `save`", 9000),
    Row("save_changes", "`save_changes`, with a change", 9000),
    Row("no_changes", "`save_changes`, with none"),
    Row("load", "`load` at power-on"),
    Row("resume", "`resume` at power-on"),
    Row("rank_sum", "`ranksum_rank_sum`, which sorts, worst found"),
    Row("update_stack", "Stack for `update` (bytes)", 128),
)


def build(compiler, arguments, output):
    """Compile for a Cortex-M0 with no library, so that any undefined symbol fails the link."""
    arguments = [f"-I{CSRC}", "-ffunction-sections", "-nostdlib", *arguments]
    if compiler == "Clang":
        zig_compiler(TARGETS["cortex-m0"].flags).build(arguments, output)
    else:
        flags = ["-mcpu=cortex-m0", "-mthumb", "-std=c99", "-Os", "-ffreestanding"]
        subprocess.run([GCC, *flags, *arguments, "-o", output], check=True)
    return output


def linked_bytes(compiler, functions, folder):
    pointers = ", ".join(f"(void (*)(void))ranksum_{name}" for name in functions)
    roots = folder / "roots.c"
    roots.write_text(f'#include "ranksum.h"\nvoid (*const roots[])(void) = {{{pointers}}};\n')
    arguments = ["-Wl,--gc-sections", "-Wl,-e,roots", roots, CSRC / "ranksum.c"]
    with build(compiler, arguments, folder / "linked.elf").open("rb") as stream:
        return ELFFile(stream).get_section_by_name(".text")["sh_size"]


def data_sizes(compiler, folder):
    (folder / "sizes.c").write_text(SIZES)
    with build(compiler, ["-c", folder / "sizes.c"], folder / "sizes.o").open("rb") as stream:
        symbols = ELFFile(stream).get_section_by_name(".symtab").iter_symbols()
        return {symbol.name: symbol["st_size"] for symbol in symbols}


def ask(port, verb, *numbers):
    reply = port.answer(" ".join([verb, *(f"{number:x}" for number in numbers)]))
    assert reply.split()[0] == "0", reply


def streaming(port):
    """Return the worst cost of an update, over every transform, zeros setting and rule.

    The samples fall on the references, between them and beyond them.
    """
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
    """Return the worst cost of `ranksum_rank_sum` against a sorted reference, as a profile has.

    The windows lie below the reference, above it, and tied with it.
    """
    meter = Meter(port.controller, "ranksum_rank_sum")
    for window in ([5, 4, 3, 2, 1], [99, 98, 97, 96, 95], [30] * 5):
        for reference in (range(10, 60), [30] * 50):
            ask(port, "sum", 0, 5, *window, *reference)
    return meter.stop()


def saving(compiler, folder):
    """Count the instructions to save and load the default profile's state, with full windows."""
    export_profile(Profile.load(DEFAULT_PROFILE), str(folder))
    sources = [Path(__file__).with_suffix(".c"), CSRC / "ranksum.c"]
    arguments = [f"-I{folder}", "-Wl,-e,start", "-Wl,--no-gc-sections", *sources]
    controller = Controller("cortex-m0", build(compiler, arguments, folder / "saving.elf"))

    def cost(function, *before):
        for step in before:
            controller.call(step, timeout=60)
        meter = Meter(controller, f"ranksum_monitor_{function}")
        controller.call(function, timeout=60)
        assert controller.cpu.mem_read(controller.symbols["statuses"], 4) == bytes(4)
        return meter.stop()

    figures = {
        "first_save": cost("save", "start", *["take_burst"] * 6).instructions,
        "save": cost("save").instructions,
        "save_changes": cost("save_changes").instructions,
        "no_changes": cost("save_changes", "save_changes").instructions,
        "load": cost("load", "start").instructions,
    }
    return figures | {"resume": cost("resume", "start").instructions}


def store_sizes(compiler, source):
    """Return the bytes of ROM and of static RAM that this program takes once it is linked."""
    arguments = ["-Wl,-e,main", "-Wl,--gc-sections", source, source.with_name("ranksum.c")]
    with build(compiler, arguments, source.with_suffix(".elf")).open("rb") as stream:
        sizes = {each.name: each["sh_size"] for each in ELFFile(stream).iter_sections()}
    data = sizes.get(".data", 0)
    return sizes[".text"] + sizes[".rodata"] + data, sizes[".bss"] + data


def store_calls(compiler, folder, reads_recipe_slots):
    """Return the most instructions that each of the store's calls took, and the most stack.

    `save` is counted only while the drive has no errors.
    """
    sources = [Path(__file__).with_name("footprint_store.c"), folder / "ranksum.c"]
    flags = [f"-I{folder}", f"-DRANKSUM_READ_RECIPE_SLOTS={reads_recipe_slots:d}"]
    arguments = [*flags, "-Wl,-e,power_on", "-Wl,--no-gc-sections", *sources]
    controller = Controller("cortex-m0", build(compiler, arguments, folder / "store.elf"))

    def cost(call):
        meter = Meter(controller, call)
        controller.call(call, timeout=60)
        return meter.stop()

    day = ("power_on", "take_reading", "save")
    quiet = [(call, cost(call)) for call in day * 4]
    controller.cpu.mem_write(controller.symbols["growth"], (10_000).to_bytes(4, "little"))
    failing = [(call, cost(call)) for call in day * 3]
    assert controller.cpu.mem_read(controller.symbols["health"], 1)[0] == WARNED
    failing += [(call, cost(call)) for call in ("clear", "save")]

    def most(name, costs):
        return max(each.instructions for call, each in costs if call == name)

    return {
        "power_on": most("power_on", quiet + failing),
        "take_reading": most("take_reading", quiet + failing),
        "save": most("save", quiet),
        "stack": max(each.stack for _, each in quiet + failing),
    }


def store(compiler, folder):
    """Measure the exported footprint.c, and each of the store's calls, with both profiles."""
    figures = {}
    for name, profile in PROFILES_2018.items():
        export_profile(Profile.load(profile), str(folder))
        rom, ram = store_sizes(compiler, folder / "footprint.c")
        measured = {"rom": rom, "ram": ram, **store_calls(compiler, folder, False)}
        figures |= {f"{name}_{key}": value for key, value in measured.items()}
    with_reader = (folder / "footprint.c").read_text().replace("SLOTS 0", "SLOTS 1")
    (folder / "with_reader.c").write_text(with_reader)
    figures["reader_rom"] = store_sizes(compiler, folder / "with_reader.c")[0] - rom
    figures["reader_stack"] = store_calls(compiler, folder, True)["stack"]
    return figures


def measure_with(compiler, folder):
    arguments = ["-Wl,-e,answer", CSRC / "runner" / "emulated.c", CSRC / "ranksum.c"]
    port = EmulatedPort("cortex-m0", build(compiler, arguments, folder / "port.elf"), timeout=60)
    update = streaming(port)
    return {
        **data_sizes(compiler, folder),
        **{key: linked_bytes(compiler, functions, folder) for key, functions in LINKED.items()},
        **saving(compiler, folder),
        **store(compiler, folder),
        "update": update.instructions,
        "update_stack": update.stack,
        "rank_sum": sorting(port).instructions,
    }


def measure():
    with tempfile.TemporaryDirectory() as scratch:
        return {compiler: measure_with(compiler, Path(scratch)) for compiler in COMPILERS}


def over_budget(measured):
    over = []
    for row in (*STORE_ROWS, *CORE_ROWS):
        budgets = {"Clang": row.budget, "GCC": row.gcc_budget or row.budget}
        for compiler, budget in budgets.items():
            if budget is not None and measured[compiler][row.key] > budget:
                over.append(f"{row.label}, with {compiler}")
    return over


def table(measured, rows):
    lines = [f"| | {' | '.join(COMPILERS)} | Budget |", "|---|---:|---:|---:|"]
    for row in rows:
        figures = [f"{measured[compiler][row.key]:,}" for compiler in COMPILERS]
        budget = f"{row.budget:,}" if row.budget else ""
        if row.gcc_budget:
            budget = f"{budget or 'none'}; {row.gcc_budget:,}"
        lines.append(f"| {row.label} | {' | '.join(figures)} | {budget} |")
    return "\n".join(lines)


def tables(measured):
    return [table(measured, rows) for rows in (STORE_ROWS, CORE_ROWS)]


if __name__ == "__main__":
    print(*tables(measure()), sep="\n\n")
