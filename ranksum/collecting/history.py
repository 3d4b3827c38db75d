"""Add a run to the folder that `collect` fills, which has a file for each year.

Only a whole report says why a device gave no reading, so those that `check` needs for that stay
whole, and the others become rows of a table. A run replaces one file atomically and removes none,
so a reader needs no lock.
"""

import re
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from ranksum.collecting.reports import Report, report_of
from ranksum.durations import HOUR
from ranksum.notices import notify
from ranksum.output import atomic_file, locked, readable_by_all
from ranksum.reading.formats import history
from ranksum.reading.formats.drive_reports import DriveReport
from ranksum.reading.formats.history import (
    DamagedYearError,
    Year,
    run_of,
    unpack_year,
    with_run_number,
)
from ranksum.reading.formats.smartctl.json_report import OWN_KEY

_YEAR_NAME = re.compile(r"(\d{4})\.ranksum\.zip")


def store(folder: Path, reports: Sequence[Report]) -> Path:
    """Add the reports of one run, and return the file that holds them."""
    with readable_by_all(), locked(folder):
        _remove_temporary_files(folder)
        path = _file_for(folder, _year_of(max(report.time for report in reports)))
        packed = _with_run(_stored(path), reports).packed()
        with atomic_file(path) as stream:
            stream.write(packed)
    return path


def _year_of(seconds: int) -> int:
    return datetime.fromtimestamp(seconds, UTC).year


def _file_for(folder: Path, year: int) -> Path:
    """Return the file for a run dated in this year, which is never older than the last run's.

    So the files are in the order of their runs, whatever the clock did. A leap of several years
    starts a new file only once a second run has confirmed it.
    """
    names = (_YEAR_NAME.fullmatch(path.name) for path in folder.iterdir())
    newest = max((int(name[1]) for name in names if name), default=year)
    newest_file = folder / f"{newest}.ranksum.zip"
    if year <= newest:
        return newest_file
    if year > newest + 1:
        reports = _stored(newest_file).reports
        if reports and _year_of(history.time_of(reports[-1])) != year:
            return newest_file
    return folder / f"{year}.ranksum.zip"


def _with_run(year: Year, new: Sequence[Report]) -> Year:
    reports = list(map(report_of, year.reports))
    places = {each.serial: each.location for each in reports if each.outcome == "read"}
    for report in new:
        document = with_run_number(report.document, year.last_run + 1)
        # lsblk may hang on a dying disk, which is just when its pool matters.
        if "use" not in document[OWN_KEY] and (before := places.get(report.serial)) and before.use:
            document[OWN_KEY] |= {"use": before.use, "pools": list(before.pools)}
        reports.append(replace(report_of(document), ignored=report.ignored))
    whole = _kept_whole(reports)
    rows = [
        history_row(report.parsed, run_of(report.document))
        for position, report in enumerate(reports)
        if position not in whole and not report.ignored and isinstance(report.parsed, DriveReport)
    ]
    readings = year.readings
    if rows:
        table = pl.DataFrame(rows, infer_schema_length=None)
        readings = pl.concat([readings, table], how="diagonal_relaxed")
    return Year([reports[position].document for position in sorted(whole)], readings)


def _kept_whole(reports: Sequence[Report]) -> set[int]:
    """Return the positions of the reports to keep whole. The others become rows, or are dropped.

    The first and last of each outcome are kept, for each device and drive. Once a device has been
    read again, only its last failure is still of interest, and none of its sleeps. The same goes
    for an ignored device, since a sleeping drive does not give the serial to ignore it by.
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
        is_current = report.outcome == "read" or position > last_read.get(report.device, -1)
        if is_current:
            first.setdefault(kind, position)
        if is_current or report.outcome == "unread":
            last[kind] = position
    return {*first.values(), *last.values()}


def history_row(reading: DriveReport, run: int) -> dict[str, object]:
    labels: dict[str, object] = {
        history.SECONDS: reading.time,
        history.SERIAL: reading.serial,
        history.MODEL_NAME: reading.model,
        history.RUN: run,
        history.HOST: reading.location.host,
        history.DEVICE: reading.location.device,
    }
    return labels | reading.values


def _stored(path: Path) -> Year:
    try:
        return unpack_year(path.read_bytes(), str(path))
    except FileNotFoundError:
        return Year()
    except DamagedYearError as error:
        aside = path.with_name(f"{path.stem}.damaged-{time.time_ns():x}.zip")
        path.rename(aside)
        notify(
            f"{error} It is now {aside.name}, and the year starts afresh. Put a backup in that "
            "file's place, or delete it."
        )
        return Year()


def _remove_temporary_files(folder: Path) -> None:
    """Remove the files that killed runs left. A recent one may be another command's output."""
    for path in folder.glob(".ranksum-*.tmp"):
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - HOUR:
                path.unlink()
