"""Find the files that DATA names: any mix of files, folders and globs, or - for standard input."""

import glob
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from ranksum.errors import InputError, Place
from ranksum.fleet.diagnostics import Problem
from ranksum.reading.files.names import without_secrets

STANDARD_INPUT = "-"
_WILDCARD = re.compile(r"[*?[]")


class FoundFile(NamedTuple):
    path: Path
    named: bool  # the user named this very file, and not a folder or a glob


def _refuse(problem: Problem) -> None:
    raise InputError(problem.message)


def find_files(
    paths: Iterable[str], on_problem: Callable[[Problem], None] = _refuse
) -> list[FoundFile]:
    """Return each file once, in a fixed order."""
    found: dict[str, FoundFile] = {}
    reported: set[Path] = set()

    def on_unreadable(error: OSError) -> None:
        """Report each folder once, though a glob may meet it many times."""
        folder = Path(error.filename)
        if folder not in reported:
            reported.add(folder)
            on_problem(Problem(Place(str(folder)), f"{folder}: {error.strerror}."))

    for given in paths:
        exists = os.path.lexists(given) or given == STANDARD_INPUT
        matches = [given] if exists else sorted(glob.glob(given, recursive=True))  # noqa: PTH207
        unreadable = [] if exists else _unreadable_folders(given)
        for error in unreadable:
            on_unreadable(error)
        if not matches and not unreadable:
            shown = without_secrets(given)  # it may be a server's address, mistyped
            on_problem(Problem(Place(shown), f"{shown}: there is no such file or folder."))
        for match in map(Path, matches):
            if os.path.isdir(match):  # noqa: PTH112
                files = [FoundFile(path, named=False) for path in _walk(match, on_unreadable)]
            else:
                files = [FoundFile(match, named=exists)]
            if exists and not files:
                on_problem(Problem(Place(given), f"{given}: the folder has no files in it."))
            for file in files:
                found.setdefault(os.path.realpath(file.path), file)
    return list(found.values())


def _unreadable_folders(pattern: str) -> list[OSError]:
    """Return an error for each folder that the glob cannot search, which `glob` would hide."""
    errors = []
    parts = Path(pattern).parts
    for depth, part in enumerate(parts):
        # `**` searches the folders that it matches, as well as those before it.
        searched = parts[: depth + 1] if part == "**" else parts[:depth]
        folders = glob.glob(f"{Path(*searched)}{os.sep}", recursive=True)  # noqa: PTH207
        if searched == ("**",):
            folders.append(os.curdir)  # `glob` leaves it out
        for folder in sorted(map(Path, folders)):
            try:
                # A wildcard needs the folder's list, but a plain name needs only access to it.
                if _WILDCARD.search(part):
                    os.scandir(folder).close()
                os.stat(f"{folder}{os.sep}{os.curdir}")  # noqa: PTH116 (Path drops the dot)
            except OSError as error:
                errors.append(OSError(error.errno, error.strerror, str(folder)))
    return errors


def _walk(folder: Path, on_unreadable: Callable[[OSError], None]) -> list[Path]:
    files = []
    visited = set()
    for parent, folders, names in os.walk(folder, onerror=on_unreadable, followlinks=True):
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
