"""The folder that `collect` fills.

A run replaces one file atomically and removes none, so a reader needs no lock.
"""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from ranksum.collecting.reports import Report
from ranksum.collecting.year import DamagedYearError, Year, unpack_year
from ranksum.durations import HOUR
from ranksum.errors import InputError
from ranksum.notices import notify
from ranksum.output import atomic_file

_LOCK = ".lock"  # readers pass over a name that starts with a dot
_UMASK = 0o022  # so that a check of the history needs no root


def store(folder: Path, reports: Sequence[Report]) -> Path:
    """Add the reports of one run, and return the file that holds them."""
    moment = datetime.fromtimestamp(max(report.time for report in reports), UTC)
    path = folder / f"{moment.year}.ranksum.zip"
    with _readable_by_all(), _locked(folder):
        _remove_drafts(folder)
        packed = _stored(path).with_reports(reports).packed()
        with atomic_file(path) as stream:
            stream.write(packed)
    return path


def _stored(path: Path) -> Year:
    try:
        return unpack_year(path.read_bytes(), str(path))
    except FileNotFoundError:
        return Year()
    except DamagedYearError as error:
        aside = path.with_name(f"{path.stem}.damaged-{time.time_ns():x}.zip")
        path.rename(aside)
        notify(
            f"{path} is damaged ({error}). It is now {aside.name}, and the year starts afresh. "
            "Put a backup in that file's place, or delete it."
        )
        return Year()


def _remove_drafts(folder: Path) -> None:
    """Those that killed runs left. A new one may be another command's output."""
    for draft in folder.glob(".ranksum-*.tmp"):
        with suppress(OSError):
            if draft.stat().st_mtime < time.time() - HOUR:
                draft.unlink()


@contextmanager
def _readable_by_all() -> Iterator[None]:
    before = os.umask(_UMASK)
    try:
        yield
    finally:
        os.umask(before)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its holder dies. Only its owner can open it, and hold it."""
    try:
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
