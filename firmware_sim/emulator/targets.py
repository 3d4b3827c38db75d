"""The controllers that the core is cross-compiled for, with Zig's C compiler."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ranksum.extras import require
from ranksum.firmware.compiler import run_compiler


@dataclass(frozen=True)
class Target:
    """The compiler's flags, and Unicorn's names for the same machine."""

    flags: tuple[str, ...]
    arch: str
    modes: tuple[str, ...]
    cpu: str
    return_address: str  # its register
    thumb: bool = False


TARGETS = {
    "cortex-m0": Target(
        flags=("-target", "thumb-freestanding-eabi", "-mcpu=cortex_m0"),
        arch="arm",
        modes=("THUMB", "MCLASS"),
        cpu="ARM_CORTEX_M0",
        return_address="LR",
        thumb=True,
    ),
    "cortex-r5": Target(
        flags=("-target", "arm-freestanding-eabi", "-mcpu=cortex_r5+soft_float"),
        arch="arm",
        modes=("ARM",),
        cpu="ARM_CORTEX_R5",
        return_address="LR",
    ),
    "rv32": Target(
        flags=("-target", "riscv32-freestanding-none", "-mcpu=generic_rv32+m+c", "-mno-relax"),
        arch="riscv",
        modes=("RISCV32",),
        cpu="RISCV32_SIFIVE_E31",
        return_address="RA",
    ),
    "mips-be": Target(
        flags=("-target", "mips-freestanding-eabi", "-mcpu=mips32r2", "-mno-abicalls", "-G0"),
        arch="mips",
        modes=("MIPS32", "BIG_ENDIAN"),
        cpu="MIPS32_24KC",
        return_address="RA",
    ),
}

# Without -g, Zig strips the symbols by which the emulator finds its way in.
FLAGS = ("-std=c99", "-Os", "-g", "-ffreestanding", "-fno-pic", "-fno-stack-protector")
NO_UNWINDING = ("-fno-unwind-tables", "-fno-asynchronous-unwind-tables", "-fomit-frame-pointer")


def cross_compile(flags: Sequence[str], arguments: Sequence[str | Path], output: Path) -> None:
    require("firmware", "Running on an emulated target", "ziglang", "unicorn", "elftools")
    zig = [sys.executable, "-m", "ziglang", "cc", *flags, *FLAGS, *NO_UNWINDING]
    run_compiler([*zig, *arguments, "-o", output])


def link(
    target: str, sources: Sequence[Path], includes: Sequence[Path], entry: str, output: Path
) -> None:
    """With no library at all, so that a call to memcpy or a division helper fails to link."""
    flags = ["-nostdlib", f"-Wl,-e,{entry}", *(f"-I{folder}" for folder in includes)]
    cross_compile(TARGETS[target].flags, [*flags, *sources], output)
