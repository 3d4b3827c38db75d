"""The line protocol of the test vectors, answered by the core on a controller."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from firmware_sim.emulator.controller import Controller
from firmware_sim.emulator.targets import link
from ranksum.firmware.sources import CORE_SOURCE, CSRC


class EmulatedPort:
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


@contextmanager
def emulated_port(target: str, core: Path, timeout: float) -> Iterator[EmulatedPort]:
    """The core in a folder, built for the target. A reply may take `timeout` seconds."""
    sources = [CSRC / "runner" / "emulated.c", core / CORE_SOURCE]
    with TemporaryDirectory() as scratch:
        program = Path(scratch, "core.elf")
        link(target, sources, [core], "answer", program)
        yield EmulatedPort(target, program, timeout)
