"""The line protocol of the test vectors, answered by the core on a controller."""

from pathlib import Path

from firmware_sim.emulator.controller import Controller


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
