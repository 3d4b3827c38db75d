"""The folder and the files that hold a fleet while it is worked on."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ranksum.errors import InputError
from ranksum.fleet.write import polars_writing
from ranksum.output import atomic_file


@contextmanager
def scratch_file(path: Path) -> Iterator[IO[bytes]]:
    """Written atomically, since a task that is run again may race its first attempt."""
    try:
        with atomic_file(path, durable=False) as stream, polars_writing():
            yield stream
    except InputError as error:
        raise InputError(f"{error} Name a folder with more room with --scratch.") from error


@contextmanager
def scratch_folder(scratch: str | None) -> Iterator[Path]:
    try:
        folder = tempfile.TemporaryDirectory(
            prefix="ranksum-", dir=scratch, ignore_cleanup_errors=True
        )
    except OSError as error:
        raise InputError(
            f"cannot make a folder in {scratch or 'TMPDIR'}: {error.strerror}. Name another with "
            "--scratch."
        ) from error
    with folder as name:
        yield Path(name).resolve()
