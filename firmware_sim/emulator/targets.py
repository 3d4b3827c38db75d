"""The controllers that the core is cross-compiled for, with Zig's C compiler."""

import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ranksum.errors import InputError
from ranksum.extras import require


@dataclass(frozen=True)
class Target:
    """The compiler's flags, and Unicorn's names for the same machine."""

    flags: tuple[str, ...]
    arch: str
    modes: tuple[str, ...]
    cpu: str
    stack_pointer: str
    return_address: str
    thumb: bool = False


TARGETS = {
    "cortex-m0": Target(
        ("-target", "thumb-freestanding-eabi", "-mcpu=cortex_m0"),
        *("arm", ("THUMB", "MCLASS"), "ARM_CORTEX_M0", "SP", "LR"),
        thumb=True,
    ),
    "cortex-r5": Target(
        ("-target", "arm-freestanding-eabi", "-mcpu=cortex_r5+soft_float"),
        *("arm", ("ARM",), "ARM_CORTEX_R5", "SP", "LR"),
    ),
    "rv32": Target(
        ("-target", "riscv32-freestanding-none", "-mcpu=generic_rv32+m+c", "-mno-relax"),
        *("riscv", ("RISCV32",), "RISCV32_SIFIVE_E31", "SP", "RA"),
    ),
    "mips-be": Target(
        ("-target", "mips-freestanding-eabi", "-mcpu=mips32r2", "-mno-abicalls", "-G0"),
        *("mips", ("MIPS32", "BIG_ENDIAN"), "MIPS32_24KC", "SP", "RA"),
    ),
}

# Without -g, Zig strips the symbols by which the emulator finds its way in.
FLAGS = ("-std=c99", "-Os", "-g", "-ffreestanding", "-fno-pic", "-fno-stack-protector")
NO_UNWINDING = ("-fno-unwind-tables", "-fno-asynchronous-unwind-tables", "-fomit-frame-pointer")


def cross_compile(flags: Sequence[str], arguments: Sequence[str | Path], output: Path) -> None:
    require("firmware", "Running on an emulated target", "ziglang", "unicorn", "elftools")
    zig = [sys.executable, "-m", "ziglang", "cc", *flags, *FLAGS, *NO_UNWINDING]
    run_compiler([*zig, *arguments, "-o", output])


def run_compiler(words: Sequence[str | Path]) -> None:
    try:
        result = subprocess.run(words, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise InputError(
            f"cannot run {words[0]}: {error.strerror}. Set CC to a C compiler."
        ) from error
    if result.returncode != 0:
        lines = result.stderr.splitlines() or ["no message"]
        problems = [line for line in lines if "error" in line or "undefined" in line] or lines
        raise InputError(f"the core did not build: {' '.join(problems[:3])}")
