"""A cross-compiled program on an emulated controller."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from firmware_sim.emulator.targets import TARGETS, cross_compile
from ranksum.firmware.sources import CSRC
from ranksum.firmware.vectors.ports import PortError

_PAGE = 0x1000
_STACK_TOP, _STACK_BYTES = 0x2001_0000, 0x1_0000
_RETURN = 0x2002_0000


class Controller:
    """Holds a program in memory, and calls its functions that take no arguments."""

    def __init__(self, target: str, program: Path) -> None:
        from elftools.elf.elffile import ELFFile

        self._target = TARGETS[target]
        self._unicorn: Any = import_module("unicorn")
        arch = self._target.arch
        self._names = import_module(f"unicorn.{arch}_const")
        mode = sum(getattr(self._unicorn, f"UC_MODE_{name}") for name in self._target.modes)
        self.cpu = self._unicorn.Uc(getattr(self._unicorn, f"UC_ARCH_{arch.upper()}"), mode)
        self.cpu.ctl_set_cpu_model(getattr(self._names, f"UC_CPU_{self._target.cpu}"))
        with program.open("rb") as stream:
            elf: Any = ELFFile(stream)
            table = elf.get_section_by_name(".symtab")
            self.symbols = {symbol.name: symbol["st_value"] for symbol in table.iter_symbols()}
            segments = [
                (s["p_vaddr"], s["p_memsz"], s.data()) for s in elf.iter_segments("PT_LOAD")
            ]
        start = min(address for address, _, _ in segments) & -_PAGE
        end = max(address + size for address, size, _ in segments) + _PAGE & -_PAGE
        self.cpu.mem_map(start, end - start)
        self.cpu.mem_map(_STACK_TOP - _STACK_BYTES, _STACK_BYTES)
        self.cpu.mem_map(_RETURN, _PAGE)
        for address, _, data in segments:
            self.cpu.mem_write(address, data)

    def register(self, name: str) -> int:
        return int(getattr(self._names, f"UC_{self._target.arch.upper()}_REG_{name}"))

    def call(self, function: str, timeout: float) -> None:
        self.cpu.reg_write(self.register(self._target.stack_pointer), _STACK_TOP - 32)
        self.cpu.reg_write(self.register(self._target.return_address), _RETURN | self._target.thumb)
        try:
            self.cpu.emu_start(self.symbols[function], _RETURN, max(1, round(timeout * 1e6)))
        except self._unicorn.UcError as error:
            raise PortError("crash", f"it faulted at {self._counter():#x}: {error}") from error
        if self._counter() != _RETURN:
            raise PortError("hang", f"it did not return in {timeout:g} s")

    def _counter(self) -> int:
        return int(self.cpu.reg_read(self.register("PC")))


def link(
    target: str, sources: Sequence[Path], includes: Sequence[Path], entry: str, output: Path
) -> None:
    """With no library at all, so that a call to memcpy or a division helper fails to link."""
    flags = ["-nostdlib", f"-Wl,-e,{entry}", *(f"-I{folder}" for folder in includes)]
    cross_compile(TARGETS[target].flags, [*flags, *sources], output)


class EmulatedPort:
    """The line protocol, answered by the core on a controller."""

    def __init__(self, target: str, program: Path, timeout: float) -> None:
        self._arguments, self._timeout = (target, program), timeout
        self.restart()

    def restart(self) -> None:
        self.controller = Controller(*self._arguments)

    def answer(self, request: str) -> str:
        cpu, symbols = self.controller.cpu, self.controller.symbols
        cpu.mem_write(symbols["request"], request.encode() + b"\0")
        self.controller.call("answer", self._timeout)
        reply = b""
        while b"\0" not in reply:
            reply += cpu.mem_read(symbols["reply"] + len(reply), 256)
        return reply.partition(b"\0")[0].decode(errors="replace")


@contextmanager
def emulated_port(target: str, core: Path = CSRC, timeout: float = 60) -> Iterator[EmulatedPort]:
    with TemporaryDirectory() as scratch:
        program = Path(scratch, "core.elf")
        link(
            target, [CSRC / "runner" / "emulated.c", core / "ranksum.c"], [core], "answer", program
        )
        yield EmulatedPort(target, program, timeout)
