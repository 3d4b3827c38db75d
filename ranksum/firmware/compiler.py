"""Runs C compilers, and builds a copy of the core for the host."""

import os
import shlex
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ranksum.errors import InputError
from ranksum.firmware.sources import CORE_SOURCE, CSRC


def run_compiler(words: Sequence[str | Path]) -> None:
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


@contextmanager
def host_program(main: str, core: Path) -> Iterator[Path]:
    """The program whose source is `main` in csrc/runner, built with the core in a folder."""
    compiler = shlex.split(os.environ.get("CC") or "cc")
    sources = [CSRC / "runner" / main, core / CORE_SOURCE]
    with TemporaryDirectory() as scratch:
        program = Path(scratch, "main")
        run_compiler([*compiler, "-std=c99", f"-I{core}", *sources, "-o", program])
        yield program
