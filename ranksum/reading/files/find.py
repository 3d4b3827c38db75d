"""The files that DATA names: any mix of files, folders and globs, or - for standard input."""

import glob
import os
from collections.abc import Callable, Iterable
from pathlib import Path, PurePosixPath

from ranksum.errors import InputError

STANDARD_INPUT = "-"


def refuse(error: InputError) -> None:
    raise error


def find_files(
    paths: Iterable[str | os.PathLike[str]], trouble: Callable[[InputError], None] = refuse
) -> list[tuple[Path, bool]]:
    """Each file once, in a fixed order, and whether it was named outright."""
    found: dict[str, tuple[Path, bool]] = {}
    for given in (os.fspath(path) for path in paths):
        exists = os.path.lexists(given) or given == STANDARD_INPUT
        matches = [given] if exists else sorted(glob.glob(given, recursive=True))  # noqa: PTH207
        if not matches:
            trouble(InputError(f"{given}: there is no such file or folder."))
        for match in map(Path, matches):
            files = _walk(match, trouble) if os.path.isdir(match) else [match]  # noqa: PTH112
            if exists and not files:
                trouble(InputError(f"{given}: the folder has no files in it."))
            for file in files:
                found.setdefault(os.path.realpath(file), (file, exists and file is match))
    return list(found.values())


def _walk(folder: Path, trouble: Callable[[InputError], None]) -> list[Path]:
    def unreadable(error: OSError) -> None:
        trouble(InputError(f"{error.filename}: {error.strerror}."))

    files, visited = [], set()
    for parent, folders, names in os.walk(folder, onerror=unreadable, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not is_litter(name))
        files += [Path(parent, name) for name in names if not is_litter(name)]
    # A pipe would block for ever. A broken link is kept, so that it is reported.
    return sorted(file for file in files if file.is_file() or not file.exists())


def is_litter(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return any(part == "__MACOSX" or (part.startswith(".") and part != "..") for part in parts)
