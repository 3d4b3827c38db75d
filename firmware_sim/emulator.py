"""Cross-compile the core for a controller, and run it there in an emulator."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from ranksum.errors import require_extra
from ranksum.firmware.compiler import Compiler, Words, environment_words
from ranksum.firmware.vectors.ports import PortError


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


_PAGE = 0x1000
_STACK_TOP = 0x2001_0000
_STACK_BYTES = 0x1_0000
_RETURN = 0x2002_0000  # where a call returns to, and the emulator stops


class _Segment(NamedTuple):
    address: int
    size: int  # in memory, where zeros follow the data
    data: bytes


class _Image(NamedTuple):
    symbols: dict[str, int]
    segments: list[_Segment]


class Controller:
    """Holds a program in memory, and calls its functions that take no arguments."""

    def __init__(self, target: str, program: Path) -> None:
        self._target = TARGETS[target]
        self._unicorn: Any = import_module("unicorn")
        self._constants = import_module(f"unicorn.{self._target.arch}_const")
        arch = getattr(self._unicorn, f"UC_ARCH_{self._target.arch.upper()}")
        mode = sum(getattr(self._unicorn, f"UC_MODE_{name}") for name in self._target.modes)
        self.cpu = self._unicorn.Uc(arch, mode)
        self.cpu.ctl_set_cpu_model(getattr(self._constants, f"UC_CPU_{self._target.cpu}"))
        image = _read_image(program)
        self.symbols = image.symbols
        self._load(image.segments)

    def register(self, name: str) -> int:
        """Unicorn's number for a register."""
        return int(getattr(self._constants, f"UC_{self._target.arch.upper()}_REG_{name}"))

    def call(self, function: str, timeout: float) -> None:
        """Raises PortError if it faults, or has not returned in `timeout` seconds."""
        # Bit 0 of an address keeps an Arm processor in Thumb state.
        return_address = _RETURN + 1 if self._target.thumb else _RETURN
        self.cpu.reg_write(self.register("SP"), _STACK_TOP - 32)
        self.cpu.reg_write(self.register(self._target.return_address), return_address)
        microseconds = max(1, round(timeout * 1e6))
        try:
            self.cpu.emu_start(self.symbols[function], _RETURN, microseconds)
        except self._unicorn.UcError as error:
            raise PortError("crash", f"it faulted at {self._counter():#x}: {error}") from error
        if self._counter() != _RETURN:
            raise PortError("hang", f"it did not return in {timeout:g} s")

    def _load(self, segments: list[_Segment]) -> None:
        first_page = min(segment.address for segment in segments) // _PAGE
        last_page = max(segment.address + segment.size for segment in segments) // _PAGE
        self.cpu.mem_map(first_page * _PAGE, (last_page - first_page + 1) * _PAGE)
        self.cpu.mem_map(_STACK_TOP - _STACK_BYTES, _STACK_BYTES)
        self.cpu.mem_map(_RETURN, _PAGE)
        for segment in segments:
            self.cpu.mem_write(segment.address, segment.data)

    def _counter(self) -> int:
        return int(self.cpu.reg_read(self.register("PC")))


def _read_image(program: Path) -> _Image:
    from elftools.elf.elffile import ELFFile

    with program.open("rb") as stream:
        elf: Any = ELFFile(stream)
        table = elf.get_section_by_name(".symtab")
        symbols = {symbol.name: symbol["st_value"] for symbol in table.iter_symbols()}
        segments = [
            _Segment(segment["p_vaddr"], segment["p_memsz"], segment.data())
            for segment in elf.iter_segments("PT_LOAD")
        ]
    return _Image(symbols, segments)


class EmulatedPort:
    """Runs a build of emulated.c. A reply may take `timeout` seconds."""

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
