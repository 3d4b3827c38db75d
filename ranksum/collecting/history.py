"""The folder that `collect` fills, with a zip for each year.

A zip has a few whole reports, and every other reading in a table, which is read many times faster
than JSON. Only a report says which device a drive was on, or why it gave no reading, so those that
`check` needs for that stay whole. A run replaces one file atomically and removes none, so a reader
needs no lock.
"""

import io
import json
import os
import re
import sys
import time
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from ranksum.collecting.reports import Report, append_reports, report_of
from ranksum.durations import HOUR
from ranksum.errors import InputError
from ranksum.fleet.write import FLEET_VERSION
from ranksum.notices import notify
from ranksum.output import atomic_file
from ranksum.reading.files.unpack import HISTORY_MARK
from ranksum.reading.formats.drive_reports import DriveReport

HISTORY_VERSION = 1
_REPORTS = "reports.jsonl"
_READINGS = "readings.parquet"
_LOCK = ".lock"  # readers pass over a name that starts with a dot
_UMASK = 0o022  # so that a check of the history needs no root
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError)


class DamagedYearError(Exception):
    """The bytes are not a whole year's file."""


@dataclass(frozen=True, eq=False)
class Year:
    reports: Sequence[Report] = ()  # oldest first
    readings: pl.DataFrame = field(default_factory=pl.DataFrame)  # none is also among the reports

    def with_reports(self, new: Sequence[Report]) -> "Year":
        reports = append_reports(self.reports, new)
        whole = _kept_whole(reports)
        rows = [
            report.parsed
            for position, report in enumerate(reports)
            if position not in whole
            and not report.ignored
            and isinstance(report.parsed, DriveReport)
        ]
        readings = self.readings
        if rows:
            readings = pl.concat([readings, readings_table(rows)], how="diagonal_relaxed")
        return Year([reports[position] for position in sorted(whole)], readings)

    def packed(self) -> bytes:
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.comment = f"{HISTORY_MARK}{HISTORY_VERSION}".encode()
            archive.writestr(_REPORTS, b"".join(report.line for report in self.reports))
            if not self.readings.is_empty():
                table = io.BytesIO()
                self.readings.sort("serial_number", "datetime").write_parquet(table)
                archive.writestr(_READINGS, table.getvalue())
        return packed.getvalue()


def unpack_year(data: bytes, name: str) -> Year:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_version(archive.comment.decode(), name)
            lines = archive.read(_REPORTS).splitlines()
            reports = [report_of(json.loads(line)) for line in lines]
            if archive.namelist() == [_REPORTS]:
                return Year(reports)
            return Year(reports, pl.read_parquet(archive.read(_READINGS)))
    except _NewerYearError:
        raise
    except (*_DAMAGE, pl.exceptions.PolarsError) as error:
        raise DamagedYearError(error) from error


class _NewerYearError(InputError):
    """It is sound, and must be left as it is."""


def _check_version(comment: str, name: str) -> None:
    marked = re.fullmatch(rf"{HISTORY_MARK}(\d+)", comment)
    if marked is None:
        raise ValueError("it has no version")
    if int(marked[1]) > HISTORY_VERSION:
        raise _NewerYearError(
            f"{name} is a history of version {marked[1]}, and this ranksum writes version "
            f"{HISTORY_VERSION}. Upgrade ranksum, or name another folder."
        )


def _kept_whole(reports: Sequence[Report]) -> set[int]:
    """The positions of the first and the last report of each kind, for each device and drive.

    Once a device has been read again, only its last failure is still of interest, and none of its
    sleeps. So too once it is ignored: a sleeping drive does not give the serial to ignore it by.
    """
    last_read = {
        report.device: position
        for position, report in enumerate(reports)
        if report.outcome in ("read", "ignored")
    }
    first: dict[tuple[str | None, ...], int] = {}
    last: dict[tuple[str | None, ...], int] = {}
    for position, report in enumerate(reports):
        kind = (report.device, report.serial, report.outcome)
        stands = report.outcome == "read" or position > last_read.get(report.device, -1)
        if stands:
            first.setdefault(kind, position)
        if stands or report.outcome == "unread":
            last[kind] = position
    return {*first.values(), *last.values()}


def readings_table(readings: Sequence[DriveReport]) -> pl.DataFrame:
    """In the layout of a converted fleet."""
    table = pl.DataFrame([_row(reading) for reading in readings], infer_schema_length=None)
    return table.with_columns(datetime=(1000 * pl.col("datetime")).cast(pl.Datetime("ms")))


def _row(reading: DriveReport) -> dict[str, object]:
    labels: dict[str, object] = {
        "datetime": reading.time,
        "serial_number": reading.serial,
        "model": reading.model,
        "failure": 0,
        "ranksum_fleet_version": FLEET_VERSION,
    }
    return labels | reading.values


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
