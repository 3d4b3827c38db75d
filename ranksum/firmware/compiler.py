"""Runs C compilers, and builds a copy of the core for the host."""

import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ranksum.errors import InputError

Words = Sequence[str | Path]


class Compiler(NamedTuple):
    """The one that was chosen for a build."""

    name: str  # as it is reported
    command: Sequence[str]
    flags: Sequence[str]
    note: str | None = None  # what the environment asked for in vain, and why

    def build(self, arguments: Words, output: Path) -> None:
        # The flags come last, so that an -I in $CFLAGS cannot hide the headers under test.
        run_compiler([*self.command, *arguments, *self.flags, "-o", output])

    def builds(self, source: str, arguments: Words = ()) -> bytes | None:
        """The program that it makes of this text, if any."""
        with TemporaryDirectory() as scratch:
            file = Path(scratch, "trial.c")
            file.write_text(source)
            try:
                self.build([*arguments, file], Path(scratch, "trial"))
                return Path(scratch, "trial").read_bytes()
            except (InputError, FileNotFoundError):
                return None


def run_compiler(words: Words) -> None:
    """Raises InputError, with the compiler's first few complaints."""
    try:
        result = subprocess.run(words, capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise InputError(
            f"cannot run {words[0]}: {error.strerror}. Set CC to a C compiler."
        ) from error
    if result.returncode != 0:
        lines = result.stderr.splitlines() or ["no message"]
        problems = [line for line in lines if "error" in line or "undefined" in line] or lines
        raise InputError(f"the core did not build: {' '.join(problems[:3])}")


def environment_words(variable: str) -> list[str]:
    try:
        return shlex.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise InputError(f"${variable} cannot be split into words: {error}.") from error


def host_compiler() -> Compiler:
    """$CC, with $CFLAGS unless they are for another machine."""
    command = environment_words("CC") or ["cc"]
    flags = environment_words("CFLAGS")
    plain = Compiler(shlex.join(command), command, ["-std=c99"])
    if not flags:
        return plain
    flagged = Compiler(shlex.join([*command, *flags]), command, [*plain.flags, *flags])
    if flagged.builds("int main(void) { return 0; }\n") is not None:
        return flagged
    return plain._replace(note="$CFLAGS was not used: nothing builds for the host with it.")
