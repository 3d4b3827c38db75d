"""The files that DATA names: any mix of files, folders and globs, or - for standard input."""

import glob
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from ranksum.errors import InputError, Place
from ranksum.fleet.diagnostics import Problem
from ranksum.reading.files.names import without_secrets

STANDARD_INPUT = "-"


class FoundFile(NamedTuple):
    path: Path
    named: bool  # outright by the user, and not by a folder or a glob


def _refuse(problem: Problem) -> None:
    raise InputError(problem.message)


def find_files(
    paths: Iterable[str], on_problem: Callable[[Problem], None] = _refuse
) -> list[FoundFile]:
    """Return each file once, in a fixed order."""
    found: dict[str, FoundFile] = {}
    for given in paths:
        exists = os.path.lexists(given) or given == STANDARD_INPUT
        matches = [given] if exists else sorted(glob.glob(given, recursive=True))  # noqa: PTH207
        if not matches:
            shown = without_secrets(given)  # it may be a server's address, mistyped
            on_problem(Problem(Place(shown), f"{shown}: there is no such file or folder."))
        for match in map(Path, matches):
            if os.path.isdir(match):  # noqa: PTH112
                files = [FoundFile(path, named=False) for path in _walk(match, on_problem)]
            else:
                files = [FoundFile(match, named=exists)]
            if exists and not files:
                on_problem(Problem(Place(given), f"{given}: the folder has no files in it."))
            for file in files:
                found.setdefault(os.path.realpath(file.path), file)
    return list(found.values())


def _walk(folder: Path, on_problem: Callable[[Problem], None]) -> list[Path]:
    def unreadable(error: OSError) -> None:
        on_problem(Problem(Place(str(error.filename)), f"{error.filename}: {error.strerror}."))

    files = []
    visited = set()
    for parent, folders, names in os.walk(folder, onerror=unreadable, followlinks=True):
        real = os.path.realpath(parent)
        if real in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not is_hidden(name))
        files += [Path(parent, name) for name in names if not is_hidden(name)]
    # A pipe would block for ever. A broken link is kept, so that it is reported.
    return sorted(file for file in files if file.is_file() or not file.exists())


def is_hidden(name: str) -> bool:
    """Return whether the path has a dot file in it, or the folder that macOS adds to a zip."""
    parts = set(name.split("/")) - {".", ".."}
    return any(part == "__MACOSX" or part.startswith(".") for part in parts)
