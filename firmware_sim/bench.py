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
from ranksum.firmware.compiler import Arguments, Compiler, host_compiler
from ranksum.firmware.lives.run import run_lives
from ranksum.firmware.sources import (
    CONFIG_HEADER,
    CORE_HEADER,
    CORE_SOURCE,
    CSRC,
    RECIPE,
    RECIPE_FAULTS,
    STORE,
    edited_files,
    has_faulty_recipe,
    recipe_status,
    why_store_cannot_build,
)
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
from ranksum.firmware.vectors.verify import Failure, Lives, Verification, verify, with_config

_RUNNERS = CSRC / "runner"


@dataclass(frozen=True)
class Bench:
    """The port that the flags of `vectors verify` describe. By default it is the installed core."""

    target: str | None
    command: str | None
    core: str | None
    timeout: float  # seconds for one reply
    answers_only: bool = False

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
        """The words that say where the cases run, such as "on the host"."""
        if self.command is not None:
            return f"through {self.command}"
        return f"on {self.target or 'the host'}"

    def run(self, suite: Suite) -> Verification:
        """Run the suite's cases on the port.

        Then run the lives of its store and its recipe, which test them against failing flash.
        """
        compiler = self._compiler()
        verification = self._run_cases(suite, compiler)
        if compiler is None:
            return verification
        verification = replace(verification, compiler=compiler.name, compiler_note=compiler.note)
        if self.core is None:
            return verification
        all_lives = []
        failures = list(verification.failures)
        for file in (STORE, RECIPE):
            if (self._core_folder / file).is_file():
                lives, broken = self._run_lives(file, suite, compiler, verification)
                all_lives.append(lives)
                failures += broken
        return replace(
            verification,
            failures=failures,
            lives=all_lives,
            recipe=recipe_status(self._core_folder),
            edited=edited_files(self._core_folder),
        )

    def gaps(self, verification: Verification) -> list[str]:
        """Return a sentence for each part of the port that is edited, or that was not tested."""
        gaps = [f"{file} is edited, or is another release's." for file in verification.edited]
        if verification.unsupported:
            gaps.append("Some cases are not supported.")
        if verification.config is None and self._has_config:
            gaps.append(f"{CONFIG_HEADER} was not tested, which takes its profile's vectors.")
        if verification.config is not None and verification.config.note is not None:
            gaps.append(f"{CONFIG_HEADER} was not wholly tested.")
        for lives in verification.lives:
            if lives.status == "not_tested":
                gaps.append(f"{lives.file} was not tested.")
        if self._has_config and not verification.lives and not self.answers_only:
            gaps.append(f"There is no {STORE}. If you store the warning, add --answers-only.")
        return gaps

    def _run_cases(self, suite: Suite, compiler: Compiler | None) -> Verification:
        """Run the suite. A profile's suite also checks the config that is compiled in."""
        expected = config_expected_by(suite)
        if expected is not None:
            expected = expected._replace(has_standard_state=not self.answers_only)
        with self._port_for_cases(compiler, expected) as port:
            verification = verify(suite, port, self.answers_only)
            if expected is None:
                return verification
            if any(failure.kind != "wrong" for failure in verification.failures):
                port.restart()
            return with_config(verification, self._check_config(expected, port))

    def _run_lives(
        self, file: str, suite: Suite, compiler: Compiler, cases: Verification
    ) -> tuple[Lives, list[Failure]]:
        """Build the store or the recipe into a test program, and run its flash-fault tests."""
        if reason := self._reason_to_skip_lives(file, cases):
            return Lives(file, "not_tested", note=reason), []
        flags = [] if file == STORE else ["-DRANKSUM_LIVES_RECIPE"]
        if self.target is None:
            flags.append("-DRANKSUM_LIVES_MAIN")
        try:
            with self._built_port(compiler, _RUNNERS / "lives.c", flags) as port:
                return run_lives(file, port, suite)
        except InputError as error:
            if file == STORE:
                raise
            # Earlier releases never built the recipe, so a user's copy may need their firmware.
            return Lives(file, "not_tested", note=f"It could not be run, since {error}"), []

    def _reason_to_skip_lives(self, file: str, cases: Verification) -> str | None:
        if self.answers_only:
            return "--answers-only leaves it out."
        if not self._has_config:
            return f"It needs the {CONFIG_HEADER} that `ranksum export` writes."
        if cases.failures:
            return "It relies on the core and the config, so mend those first."
        if file == STORE:
            return why_store_cannot_build(self._core_folder)
        if has_faulty_recipe(self._core_folder):
            return f"{RECIPE_FAULTS} Export again to replace it."
        return None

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
    def _port_for_cases(
        self, compiler: Compiler | None, expected: ExpectedConfig | None
    ) -> Iterator[Port]:
        if self.command is not None:
            with CommandPort(self.command, self.timeout) as port:
                yield port
            return
        if compiler is None:
            yield Session()
            return
        main = _RUNNERS / ("ranksum_serve.c" if self.target is None else "emulated.c")
        flags = ["-DRANKSUM_ANSWERS_ONLY"] if self.answers_only else []
        with TemporaryDirectory() as scratch:
            if expected is not None and self._has_config:
                Path(scratch, PRODUCT_HEADER).write_text(product_header(expected))
                flags += [f"-D{PRODUCT_MACRO}", f"-I{scratch}"]
            with self._built_port(compiler, main, flags) as built:
                yield built

    @contextmanager
    def _built_port(self, compiler: Compiler, main: Path, flags: list[str]) -> Iterator[Port]:
        """Build this runner with the port's core, and start it on the host or on the target."""
        arguments: Arguments = [
            *flags,
            f"-I{self._core_folder}",
            main,
            self._core_folder / CORE_SOURCE,
        ]
        with TemporaryDirectory() as scratch:
            program = Path(scratch, "port")
            if self.target is None:
                compiler.build(arguments, program)
                with CommandPort(shlex.quote(str(program)), self.timeout) as port:
                    yield port
            else:
                compiler.build([*link_flags("answer"), *arguments], program)
                yield EmulatedPort(self.target, program, self.timeout)
