"""Cross-compile the core for a controller, and run it there in an emulator."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import Any

from ranksum.errors import require_extra
from ranksum.firmware.compiler import Compiler, split_variable
from ranksum.firmware.vectors.ports import PortError


@dataclass(frozen=True)
class Target:
    """A controller: the flags that compile for it, and its names in ELF and in Unicorn."""

    flags: tuple[str, ...]  # for Zig
    gcc_flags: tuple[str, ...]
    machine: str
    arch: str
    modes: tuple[str, ...]
    cpu: str
    return_address: str  # the name of the register that holds it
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
# Without -g, Zig strips the symbols by which the emulator finds functions and buffers.
_BARE_METAL = (
    *("-g", "-ffreestanding", "-fno-pic", "-fno-stack-protector"),
    *("-fno-unwind-tables", "-fno-asynchronous-unwind-tables", "-fomit-frame-pointer"),
)
_PURPOSE = "Running on an emulated target"


def cross_compiler(target: str) -> Compiler:
    """Return $CC with $CFLAGS if that can build for the target, and otherwise Zig."""
    require_extra("firmware", _PURPOSE, "unicorn", "elftools")
    machine = TARGETS[target]
    command = split_variable("CC")
    flags = split_variable("CFLAGS")
    if not command:
        note = "$CFLAGS was not used, since $CC is not set." if flags else None
        return zig_compiler(machine.flags)._replace(note=note)
    name = shlex.join([*command, *flags])
    for machine_flags in (machine.gcc_flags, machine.flags):
        compiler = Compiler(name, command, [*_DEFAULTS, *flags, *machine_flags, *_BARE_METAL])
        if _builds_for(compiler, machine):
            return compiler
    note = f"$CC was not used: `{name}` cannot build for {target}."
    return zig_compiler(machine.flags)._replace(note=note)


def link_flags(entry: str) -> list[str]:
    """Return flags that link no library, so that a call to memcpy or a division helper fails."""
    return ["-nostdlib", f"-Wl,-e,{entry}"]


def zig_compiler(flags: Sequence[str]) -> Compiler:
    require_extra("firmware", _PURPOSE, "ziglang")
    command = [sys.executable, "-m", "ziglang", "cc"]
    return Compiler(f"zig cc {version('ziglang')}", command, [*_DEFAULTS, *flags, *_BARE_METAL])


def _builds_for(compiler: Compiler, target: Target) -> bool:
    """Return whether a trial program comes out with the target's ELF header.

    A successful build is not enough, since a compiler may ignore the target's flags.
    """
    from elftools.common.exceptions import ELFError
    from elftools.elf.elffile import ELFFile

    program = compiler.try_build("void start(void);\nvoid start(void) {}\n", link_flags("start"))
    try:
        elf = ELFFile(BytesIO(program or b""))
    except ELFError:
        return False
    has_byte_order = elf.little_endian != ("BIG_ENDIAN" in target.modes)
    return bool(elf["e_machine"] == target.machine and elf.elfclass == 32 and has_byte_order)


_PAGE = 0x1000
_STACK_TOP = 0x2001_0000
_STACK_BYTES = 0x1_0000
_RETURN = 0x2002_0000  # where a call returns to, and the emulator stops


class Controller:
    """An emulated controller with a program loaded. It calls functions that take no arguments."""

    def __init__(self, target: str, program: Path) -> None:
        self._target = TARGETS[target]
        self._unicorn: Any = import_module("unicorn")
        self._constants = import_module(f"unicorn.{self._target.arch}_const")
        arch = getattr(self._unicorn, f"UC_ARCH_{self._target.arch.upper()}")
        mode = sum(getattr(self._unicorn, f"UC_MODE_{name}") for name in self._target.modes)
        self.cpu = self._unicorn.Uc(arch, mode)
        self.cpu.ctl_set_cpu_model(getattr(self._constants, f"UC_CPU_{self._target.cpu}"))
        self._load(program)

    def register(self, name: str) -> int:
        """Return Unicorn's number for a register."""
        return int(getattr(self._constants, f"UC_{self._target.arch.upper()}_REG_{name}"))

    def call(self, function: str, timeout: float) -> None:
        """Run a function. Raise PortError if it faults, or takes over `timeout` seconds."""
        # Bit 0 of an address keeps an Arm processor in Thumb state.
        return_address = _RETURN + 1 if self._target.thumb else _RETURN
        self.cpu.reg_write(self.register("SP"), _STACK_TOP - 32)
        self.cpu.reg_write(self.register(self._target.return_address), return_address)
        microseconds = max(1, round(timeout * 1e6))
        try:
            self.cpu.emu_start(self.symbols[function], _RETURN, microseconds)
        except self._unicorn.UcError as error:
            detail = f"it faulted at {self._program_counter():#x}: {error}"
            raise PortError("crash", detail) from error
        if self._program_counter() != _RETURN:
            raise PortError("hang", f"it did not return in {timeout:g} s")

    def _load(self, program: Path) -> None:
        """Read the ELF file's symbols, map its memory and a stack, and copy its segments in."""
        from elftools.elf.elffile import ELFFile

        elf: Any = ELFFile(BytesIO(program.read_bytes()))
        symbols = elf.get_section_by_name(".symtab").iter_symbols()
        self.symbols: dict[str, int] = {symbol.name: symbol["st_value"] for symbol in symbols}
        segments = list(elf.iter_segments("PT_LOAD"))
        first_page = min(segment["p_vaddr"] for segment in segments) // _PAGE
        last_page = max(segment["p_vaddr"] + segment["p_memsz"] for segment in segments) // _PAGE
        self.cpu.mem_map(first_page * _PAGE, (last_page - first_page + 1) * _PAGE)
        self.cpu.mem_map(_STACK_TOP - _STACK_BYTES, _STACK_BYTES)
        self.cpu.mem_map(_RETURN, _PAGE)
        for segment in segments:
            self.cpu.mem_write(segment["p_vaddr"], segment.data())

    def _program_counter(self) -> int:
        return int(self.cpu.reg_read(self.register("PC")))


class EmulatedPort:
    """A port that runs a build of emulated.c on a Controller.

    Each reply may take up to `timeout` seconds.
    """

    def __init__(self, target: str, program: Path, timeout: float) -> None:
        self._target = target
        self._program = program
        self._timeout = timeout
        self.restart()

    def restart(self) -> None:
        self.controller = Controller(self._target, self._program)

    def answer(self, request: str) -> str:
        cpu = self.controller.cpu
        symbols = self.controller.symbols
        cpu.mem_write(symbols["request"], request.encode() + b"\0")
        self.controller.call("answer", self._timeout)
        reply = b""
        while b"\0" not in reply:
            reply += cpu.mem_read(symbols["reply"] + len(reply), 256)
        return reply[: reply.index(b"\0")].decode(errors="replace")
