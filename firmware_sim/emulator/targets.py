"""The controllers that the core is cross-compiled for, and the compiler that does it."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from io import BytesIO
from pathlib import Path

from ranksum.errors import require_extra
from ranksum.firmware.compiler import Compiler, Words, environment_words


@dataclass(frozen=True)
class Target:
    """The compilers' flags, and ELF's and Unicorn's names for the same machine."""

    flags: tuple[str, ...]  # Zig's
    gcc_flags: tuple[str, ...]
    machine: str
    arch: str
    modes: tuple[str, ...]
    cpu: str
    return_address: str  # its register
    thumb: bool = False


TARGETS = {
    "cortex-m0": Target(
        flags=("-target", "thumb-freestanding-eabi", "-mcpu=cortex_m0"),
        gcc_flags=("-mcpu=cortex-m0", "-mthumb", "-mfloat-abi=soft"),
        machine="EM_ARM",
        arch="arm",
        modes=("THUMB", "MCLASS"),
        cpu="ARM_CORTEX_M0",
        return_address="LR",
        thumb=True,
    ),
    "cortex-r5": Target(
        flags=("-target", "arm-freestanding-eabi", "-mcpu=cortex_r5+soft_float"),
        gcc_flags=("-mcpu=cortex-r5", "-marm", "-mfloat-abi=soft"),
        machine="EM_ARM",
        arch="arm",
        modes=("ARM",),
        cpu="ARM_CORTEX_R5",
        return_address="LR",
    ),
    "rv32": Target(
        flags=("-target", "riscv32-freestanding-none", "-mcpu=generic_rv32+m+c", "-mno-relax"),
        gcc_flags=("-march=rv32imc", "-mabi=ilp32", "-mno-relax"),
        machine="EM_RISCV",
        arch="riscv",
        modes=("RISCV32",),
        cpu="RISCV32_SIFIVE_E31",
        return_address="RA",
    ),
    "mips-be": Target(
        flags=("-target", "mips-freestanding-eabi", "-mcpu=mips32r2", "-mno-abicalls", "-G0"),
        gcc_flags=("-march=mips32r2", "-mabi=32", "-EB", "-mno-abicalls", "-G0"),
        machine="EM_MIPS",
        arch="mips",
        modes=("MIPS32", "BIG_ENDIAN"),
        cpu="MIPS32_24KC",
        return_address="RA",
    ),
}

_DEFAULTS = ("-std=c99", "-Os")  # which $CFLAGS may override
# Without -g, Zig strips the symbols by which the emulator finds its way in.
_BARE = (
    *("-g", "-ffreestanding", "-fno-pic", "-fno-stack-protector"),
    *("-fno-unwind-tables", "-fno-asynchronous-unwind-tables", "-fomit-frame-pointer"),
)
_PURPOSE = "Running on an emulated target"


def cross_compiler(target: str) -> Compiler:
    """$CC with $CFLAGS if that can build for the target, and otherwise Zig."""
    require_extra("firmware", _PURPOSE, "unicorn", "elftools")
    machine = TARGETS[target]
    command = environment_words("CC")
    flags = environment_words("CFLAGS")
    if not command:
        note = "$CFLAGS was not used, since $CC is not set." if flags else None
        return _zig(machine.flags)._replace(note=note)
    name = shlex.join([*command, *flags])
    for machine_flags in (machine.gcc_flags, machine.flags):
        compiler = Compiler(name, command, [*_DEFAULTS, *flags, *machine_flags, *_BARE])
        if _builds_for(compiler, machine):
            return compiler
    note = f"$CC was not used: `{name}` cannot build for {target}."
    return _zig(machine.flags)._replace(note=note)


def cross_compile(flags: Sequence[str], arguments: Words, output: Path) -> None:
    """With Zig, whatever $CC is."""
    _zig(flags).build(arguments, output)


def link_flags(entry: str) -> list[str]:
    """With no library at all, so that a call to memcpy or a division helper fails to link."""
    return ["-nostdlib", f"-Wl,-e,{entry}"]


def _zig(flags: Sequence[str]) -> Compiler:
    require_extra("firmware", _PURPOSE, "ziglang")
    command = [sys.executable, "-m", "ziglang", "cc"]
    return Compiler(f"zig cc {version('ziglang')}", command, [*_DEFAULTS, *flags, *_BARE])


def _builds_for(compiler: Compiler, target: Target) -> bool:
    """A compiler may take the flags and still build for another machine, so its output is read."""
    from elftools.common.exceptions import ELFError
    from elftools.elf.elffile import ELFFile

    program = compiler.builds("void start(void);\nvoid start(void) {}\n", link_flags("start"))
    try:
        elf = ELFFile(BytesIO(program or b""))
    except ELFError:
        return False
    is_in_order = elf.little_endian != ("BIG_ENDIAN" in target.modes)
    return bool(elf["e_machine"] == target.machine and elf.elfclass == 32 and is_in_order)
