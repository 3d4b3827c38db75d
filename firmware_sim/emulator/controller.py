"""A cross-compiled program on an emulated controller."""

from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from firmware_sim.emulator.targets import TARGETS
from ranksum.firmware.vectors.ports import PortError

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
