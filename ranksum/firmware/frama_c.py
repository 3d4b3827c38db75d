"""Run Frama-C, and describe what it could not prove."""

import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ranksum.errors import InputError

# This machine model has a controller's sizes: an int and a pointer have 32 bits.
_MACHINE = ("-machdep", "x86_32")
_DEBIAN_PACKAGES = {"frama-c": "frama-c-base"}


@dataclass(frozen=True)
class Alarm:
    """A property that Frama-C could not prove. Each field is the JSON key of the same name."""

    file: str
    line: int
    function: str
    condition: str


def require_programs(*programs: str) -> None:
    """Raise an InputError that says what to install, unless all of these programs are there."""
    missing = [program for program in programs if shutil.which(program) is None]
    if missing:
        packages = " ".join(_DEBIAN_PACKAGES.get(program, program) for program in missing)
        raise InputError(f"--prove needs {', '.join(missing)}. On Debian, install {packages}.")


def run_frama_c(
    folder: Path, arguments: Sequence[str], variables: Mapping[str, str] | None = None
) -> str:
    """Run Frama-C in `folder`, and return its log.

    The folder must be a scratch one with copies of the files, since paths go to a shell.
    """
    # PWD is where Frama-C looks for files.
    environment = {**os.environ, **(variables or {}), "PWD": str(folder)}
    result = subprocess.run(
        ["frama-c", *_MACHINE, *arguments],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if result.returncode != 0:
        lines = (result.stderr + result.stdout).splitlines()
        message = " ".join(line.strip() for line in lines if "Parsing" not in line)
        raise InputError(f"Frama-C could not analyse the core: {message[:400]}")
    return result.stdout
