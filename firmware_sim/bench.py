"""Build the port that `vectors verify` is asked to test, and run a suite on it."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from firmware_sim.emulator import EmulatedPort, cross_compiler, link_flags
from ranksum.core.session import Session
from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.firmware.compiler import Compiler, host_compiler
from ranksum.firmware.sources import CONFIG_HEADER, CORE_HEADER, CORE_SOURCE, CSRC, recipe_status
from ranksum.firmware.vectors.compiled_config import (
    PRODUCT_HEADER,
    PRODUCT_MACRO,
    ConfigCheck,
    ExpectedConfig,
    check_config,
    not_tested,
    product_header,
)
from ranksum.firmware.vectors.ports import CommandPort, Port
from ranksum.firmware.vectors.records import Suite
from ranksum.firmware.vectors.suite import config_expected_by
from ranksum.firmware.vectors.verify import Verification, verify, with_config


@dataclass(frozen=True)
class Bench:
    """The flags of `vectors verify`, by name. With none given, the installed core is tested."""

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
        """Run the cases. A profile's suite also checks the config that is compiled in."""
        expected = config_expected_by(suite)
        compiler = self._compiler()
        with self._port(compiler, expected) as port:
            verification = verify(suite, port)
            if expected is not None:
                if any(failure.kind != "wrong" for failure in verification.failures):
                    port.restart()
                verification = with_config(verification, self._check_config(expected, port))
        verification = replace(verification, recipe=recipe_status(self.core))
        if compiler is None:
            return verification
        return replace(verification, compiler=compiler.name, compiler_note=compiler.note)

    @property
    def _core_folder(self) -> Path:
        return CSRC if self.core is None else Path(self.core).resolve()

    @property
    def _has_config(self) -> bool:
        return self.core is not None and (self._core_folder / CONFIG_HEADER).is_file()

    def _check_config(self, expected: ExpectedConfig, port: Port) -> ConfigCheck:
        if self.command is not None or self._has_config:
            return check_config(expected, port)
        if self.core is not None:
            return not_tested(f"{self.core} has no {CONFIG_HEADER}. `ranksum export` writes it.")
        return not_tested("The installed core has none. Name your export with --core DIR.")

    def _compiler(self) -> Compiler | None:
        if self.target is not None:
            return cross_compiler(self.target)
        return None if self.core is None else host_compiler()

    @contextmanager
    def _port(self, compiler: Compiler | None, expected: ExpectedConfig | None) -> Iterator[Port]:
        if self.command is not None:
            with CommandPort(self.command, self.timeout) as port:
                yield port
        elif compiler is None:
            yield Session()
        else:
            with TemporaryDirectory() as scratch:
                program = self._build(compiler, expected, Path(scratch))
                if self.target is not None:
                    yield EmulatedPort(self.target, program, self.timeout)
                else:
                    with CommandPort(shlex.quote(str(program)), self.timeout) as port:
                        yield port

    def _build(self, compiler: Compiler, expected: ExpectedConfig | None, scratch: Path) -> Path:
        runner = CSRC / "runner"
        flags = []
        if expected is not None and self._has_config:
            (scratch / PRODUCT_HEADER).write_text(product_header(expected))
            flags += [f"-D{PRODUCT_MACRO}", f"-I{scratch}"]
        flags.append(f"-I{self._core_folder}")
        if self.target is None:
            main = runner / "ranksum_serve.c"
        else:
            main = runner / "emulated.c"
            flags += link_flags("answer")
        program = scratch / "port"
        compiler.build([*flags, main, self._core_folder / CORE_SOURCE], program)
        return program
