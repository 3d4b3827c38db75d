"""Run a C compiler, and choose the one that builds the core for the host."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ranksum.errors import InputError

Arguments = Sequence[str | Path]


class Compiler(NamedTuple):
    """A compiler's command, with the flags that it is run with."""

    name: str  # as it is reported
    command: Sequence[str]
    flags: Sequence[str]
    note: str | None = None  # why $CC or $CFLAGS was not used

    def build(self, arguments: Arguments, output: Path) -> None:
        """Compile to `output`, or raise InputError with the compiler's first few errors."""
        # The flags come last, so that an -I in $CFLAGS cannot hide the headers under test.
        words = [*self.command, *arguments, *self.flags, "-o", output]
        try:
            result = subprocess.run(words, capture_output=True, text=True, errors="replace")
        except OSError as error:
            cause = f"cannot run {words[0]}: {error.strerror}"
            raise InputError(f"{cause}. Set CC to a C compiler.") from error
        if result.returncode != 0:
            lines = result.stderr.splitlines() or ["no message"]
            problems = [line for line in lines if "error" in line or "undefined" in line] or lines
            raise InputError(f"the port did not build: {' '.join(problems[:3])}")

    def try_build(self, source: str, arguments: Arguments = ()) -> bytes | None:
        """Compile this C text and return the program, or None if it does not build."""
        with TemporaryDirectory() as scratch:
            file = Path(scratch, "trial.c")
            file.write_text(source)
            try:
                self.build([*arguments, file], Path(scratch, "trial"))
                return Path(scratch, "trial").read_bytes()
            except (InputError, FileNotFoundError):
                return None


def split_variable(variable: str) -> list[str]:
    """Split an environment variable into words, as a shell would."""
    try:
        return shlex.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise InputError(f"${variable} cannot be split into words: {error}.") from error


def host_compiler() -> Compiler:
    """Return the compiler $CC. It uses $CFLAGS, unless a trial program fails to build with them."""
    command = split_variable("CC") or ["cc"]
    flags = split_variable("CFLAGS")
    plain = Compiler(shlex.join(command), command, ["-std=c99"])
    if not flags:
        return plain
    with_flags = Compiler(shlex.join([*command, *flags]), command, [*plain.flags, *flags])
    if with_flags.try_build("int main(void) { return 0; }\n") is not None:
        return with_flags
    return plain._replace(note="$CFLAGS was not used: nothing builds for the host with it.")
