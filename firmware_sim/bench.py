"""The test bench: builds the port that `vectors verify` is asked for, and runs a suite on it."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from firmware_sim.emulator.emulated_port import emulated_port
from ranksum.core.session import Session
from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.firmware.compiler import host_program
from ranksum.firmware.sources import CONFIG_HEADER, CORE_HEADER, CORE_SOURCE, CSRC
from ranksum.firmware.vectors.command_port import CommandPort
from ranksum.firmware.vectors.ports import Port
from ranksum.firmware.vectors.records import Suite
from ranksum.firmware.vectors.suite import is_for_a_profile
from ranksum.firmware.vectors.verify import Verification, header_failure, verify


@dataclass(frozen=True)
class Bench:
    """Each field is the flag of the same name. With none given, the installed core is tested."""

    target: str | None
    command: str | None
    core: str | None
    timeout: float  # seconds for one reply

    def __post_init__(self) -> None:
        if not 0 < self.timeout <= DAY:
            raise InputError(
                f"--timeout is {self.timeout:g}; use over 0 and up to {DAY:,} seconds."
            )
        if self.command is not None and (self.target or self.core):
            raise InputError(
                "--command runs a port that is already built: drop --target and --core."
            )
        if self.core is None:
            return
        for name in (CORE_SOURCE, CORE_HEADER):
            if not Path(self.core, name).is_file():
                raise InputError(
                    f"--core {self.core} has no {name}. `ranksum export` writes both files."
                )

    @property
    def place(self) -> str:
        """Where the cases run, as "on the host"."""
        if self.command is not None:
            return f"through {self.command}"
        return f"on {self.target or 'the host'}"

    def run(self, suite: Suite) -> Verification:
        """Run the cases. A profile's suite also checks a config header that is beside the core."""
        with self._port() as port:
            verification = verify(suite, port)
        has_header = self.core is not None and (self._core_folder / CONFIG_HEADER).is_file()
        if has_header and is_for_a_profile(suite):
            failure = header_failure(suite, self._core_folder)
            if failure is not None:
                return replace(verification, failures=[failure, *verification.failures])
        return verification

    @property
    def _core_folder(self) -> Path:
        return CSRC if self.core is None else Path(self.core).resolve()

    @contextmanager
    def _port(self) -> Iterator[Port]:
        if self.target is not None:
            with emulated_port(self.target, self._core_folder, self.timeout) as emulated:
                yield emulated
        elif self.core is not None:
            with (
                host_program("ranksum_serve.c", self._core_folder) as program,
                CommandPort(shlex.quote(str(program)), self.timeout) as port,
            ):
                yield port
        elif self.command is not None:
            with CommandPort(self.command, self.timeout) as port:
                yield port
        else:
            yield Session()
