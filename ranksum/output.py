"""Write outputs. A file is written atomically: it appears whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ranksum.errors import InputError

# The audit event that names a temporary file, so that a supervisor can remove it after a crash.
TEMPORARY_FILE_EVENT = "ranksum.temporary_file"
_LOCK = ".lock"  # readers pass over a name that starts with a dot


def check_writable(path: str | os.PathLike[str], inputs: Iterable[str] = ()) -> None:
    """Raise InputError if `path` cannot be written or is an input. Call it before long work."""
    target = Path(path)
    if os.path.realpath(target) in map(os.path.realpath, inputs):
        raise InputError(f"{target} is also an input, and would be lost. Name another output.")
    if os.path.isdir(target):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
        raise InputError(f"{target} is a folder. Name a file to write.")
    if not os.path.isdir(target.parent):  # noqa: PTH112
        raise InputError(f"cannot write {target}: there is no folder {target.parent}.")


def check_folder(path: str, inputs: Iterable[str] = ()) -> None:
    """Raise InputError if `path`, a folder to create or write into, is an input or a file."""
    if os.path.realpath(path) in map(os.path.realpath, inputs):
        raise InputError(f"{path} is also an input. Name another folder to write.")
    if os.path.lexists(path) and not os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path} is a file. Name a folder to write.")


@contextmanager
def atomic_file(path: str | os.PathLike[str], durable: bool = True) -> Iterator[BinaryIO]:
    """Open a temporary file, which replaces `path` only if the block finishes."""
    check_writable(path)
    # Resolved, so that a symbolic link is written through and not replaced.
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".ranksum-{secrets.token_hex(6)}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A pipe or device, such as /dev/stdout, must never be renamed over.
            with Path(path).open("wb") as stream:
                yield stream
            return
        sys.audit(TEMPORARY_FILE_EVENT, temporary)
        with temporary.open("xb") as stream:
            # Before anything is written, so that a private file's copy is private too.
            if target.exists():
                shutil.copymode(target, temporary)
                _copy_ownership(target, stream)
            yield stream
            stream.flush()
            if durable:
                os.fsync(stream.fileno())
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _copy_ownership(target: Path, temporary: BinaryIO) -> None:
    """Give `temporary` the group and the owner of `target`, as far as this user may."""
    if sys.platform == "win32":
        return
    old = target.stat()
    # One at a time, since a user who may not give a file away may still set its group.
    with suppress(OSError):
        os.fchown(temporary.fileno(), -1, old.st_gid)
    with suppress(OSError):
        os.fchown(temporary.fileno(), old.st_uid, -1)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with atomic_file(path) as stream:
        stream.write(text.encode())


def write_private_text(path: str | os.PathLike[str], text: str) -> None:
    """Write a file that only its owner can read, from its first byte on."""
    with _umask(0o077):
        with suppress(OSError):
            Path(path).chmod(0o600)
        write_text(path, text)


def replace_or_discard(path: str, text: str) -> None:
    """Write a file. If that fails, as on a full disk, discard its old text before raising."""
    try:
        write_text(path, text)
    except InputError:
        target = os.path.realpath(path)
        if os.path.isfile(target):  # noqa: PTH113 (Path.is_file raises in an unreadable folder)
            # The user may be allowed to empty the file but not delete it, or the reverse.
            with suppress(OSError):
                os.truncate(target, 0)
            with suppress(OSError):
                Path(target).unlink()
        raise


def write_stdout(text: str) -> None:
    """Write and flush, escaping any character that standard output's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
    sys.stdout.flush()


def write_files(folder: str | os.PathLike[str], files: Mapping[str, str]) -> None:
    """Write files into a folder, made if need be. None is replaced until all are written."""
    directory = Path(folder)
    created = [parent for parent in (directory, *directory.parents) if not os.path.lexists(parent)]
    try:
        try:
            directory.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {folder}: {error.strerror}.") from error
        with ExitStack() as temporaries:
            for name, text in files.items():
                stream = temporaries.enter_context(atomic_file(directory / name))
                stream.write(text.encode())
                stream.flush()
    except BaseException:
        for parent in created:
            with suppress(OSError):
                parent.rmdir()
        raise


def readable_by_all() -> AbstractContextManager[None]:
    """Let any user read the files made in the block, so that checking a history needs no root."""
    return _umask(0o022)


@contextmanager
def _umask(mask: int) -> Iterator[None]:
    before = os.umask(mask)
    try:
        yield
    finally:
        os.umask(before)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, which only its owner can take. It is freed if its holder dies."""
    try:
        with readable_by_all():
            folder.mkdir(parents=True, exist_ok=True)
        lock = os.open(folder / _LOCK, os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise InputError(
            f"cannot write in {folder}: {error.strerror}. Name a folder that you can write."
        ) from error
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock, msvcrt.LK_LOCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield
    finally:
        os.close(lock)
