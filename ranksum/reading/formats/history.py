"""Read and write one year's file of the history that `collect` keeps.

The file is a zip with a few whole reports, and every other reading in a table, which is read many
times faster than JSON. Each report and row has the number of its run. A clock can be wrong, so that
order outranks the dates: a run whose date does not fit is given one that does.
"""

import io
import json
import re
import time
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

import polars as pl

from ranksum.documents import Json
from ranksum.durations import DAY, format_day, is_in_future
from ranksum.errors import InputError, Place, counted
from ranksum.fleet.attempts import ONE_RUN
from ranksum.fleet.diagnostics import FutureTime, SourceNote
from ranksum.reading.files.text import FileStart
from ranksum.reading.files.unpack import HISTORY_MARK, Source, UnpackLimit, is_history
from ranksum.reading.formats.drive_reports import ReportItem
from ranksum.reading.formats.smartctl.json_report import OWN_KEY, read_document
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import (
    DRIVE,
    LINE,
    MODEL,
    TIME,
    FileLine,
    Origin,
    Table,
    logged_table,
)
from ranksum.smart.devices import Location

HISTORY_VERSION = 2
_REPORTS = "reports.jsonl"
_READINGS = "readings.parquet"
# The table's columns, besides the attributes. Version 1 had only the first three, and two more.
SECONDS = "datetime"
SERIAL = "serial_number"
MODEL_NAME = "model"
RUN = "run"
HOST = "host"
DEVICE = "device"
LABELS = pl.Schema(
    {
        SECONDS: pl.Int64(),
        SERIAL: pl.String(),
        MODEL_NAME: pl.String(),
        RUN: pl.Int64(),
        HOST: pl.String(),
        DEVICE: pl.String(),
    }
)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError)


class DamagedYearError(InputError):
    """The error for bytes that are not a whole year's file."""


class NewerYearError(InputError):
    """The error for a file from a newer ranksum, which is sound and must be left as it is."""


class LastRun(NamedTuple):
    """The start of the last run in a year's file. A drive that this run did not find is missing."""

    file: str
    start: int


class _Period(NamedTuple):
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class Year:
    """The contents of one file. A reading is either among the reports or in the table."""

    reports: Sequence[Json] = ()  # smartctl's documents, in the order that they were stored
    readings: pl.DataFrame = field(default_factory=LABELS.to_frame)

    @property
    def last_run(self) -> int:
        """Return the number of the last run, or 0 if there is none. Its reports are kept whole."""
        return run_of(self.reports[-1]) if self.reports else 0

    def packed(self) -> bytes:
        """Return the bytes of the year's zip file."""
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.comment = f"{HISTORY_MARK}{HISTORY_VERSION}".encode()
            lines = (json.dumps(report, separators=(",", ":")) + "\n" for report in self.reports)
            archive.writestr(_REPORTS, "".join(lines))
            if not self.readings.is_empty():
                table = io.BytesIO()
                dated = (pl.col(SECONDS) * 1000).cast(pl.Datetime("ms"))
                self.readings.sort(SERIAL, RUN).with_columns(dated).write_parquet(table)
                archive.writestr(_READINGS, table.getvalue())
        return packed.getvalue()


def time_of(report: Json) -> int:
    return int(report["local_time"]["time_t"])


def run_of(report: Json) -> int:
    return int(report[OWN_KEY][RUN])


def with_run_number(report: Json, run: int) -> Json:
    """Return the report, marked as one of this run's."""
    return report | {OWN_KEY: report.get(OWN_KEY, {}) | {RUN: run}}


def unpack_year(data: bytes, name: str) -> Year:
    """Return the contents of a year's file, converted to the current version.

    Raise DamagedYearError or NewerYearError if it cannot be read.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            version = _version(archive.comment.decode(), name)
            sizes = (member.file_size for member in archive.infolist())
            UnpackLimit(name, len(data)).count_unpacked(sum(sizes))
            reports = list(map(json.loads, archive.read(_REPORTS).splitlines()))
            readings = LABELS.to_frame()
            if archive.namelist() != [_REPORTS]:
                readings = pl.read_parquet(archive.read(_READINGS))
                readings = readings.with_columns(pl.col(SECONDS).dt.epoch("s"))
        year = _from_version_1(reports, readings) if version == 1 else Year(reports, readings)
        _periods_of_runs(year)  # this fails unless every report and row has a time and a run
    except NewerYearError:
        raise
    except (*_DAMAGE, AttributeError, pl.exceptions.PolarsError) as error:
        cause = str(error).partition("\n")[0]
        raise DamagedYearError(f"{name} is damaged ({cause}).") from error
    return year


def _version(comment: str, name: str) -> int:
    marked = re.fullmatch(rf"{HISTORY_MARK}(\d+)", comment)
    if marked is None:
        raise ValueError("it has no version")
    if int(marked[1]) > HISTORY_VERSION:
        raise NewerYearError(
            f"{name} is a history of version {marked[1]}, and this ranksum knows up to version "
            f"{HISTORY_VERSION}. Upgrade ranksum, or name another folder."
        )
    return int(marked[1])


def _from_version_1(reports: Sequence[Json], readings: pl.DataFrame) -> Year:
    """Convert a year of version 1, which did not number its runs.

    Runs are numbered in order of date, except that the reports which end the file are the last run.
    """
    readings = pl.concat([LABELS.to_frame(), readings], how="diagonal_relaxed")
    readings = readings.drop("failure", "ranksum_fleet_version", strict=False)
    times = list(map(time_of, reports))
    earlier = len(times)
    while earlier and abs(times[earlier - 1] - times[-1]) <= ONE_RUN:
        earlier -= 1
    runs: dict[int, int] = {}
    run = 0
    run_start = -ONE_RUN
    for moment in sorted({*times[:earlier], *readings[SECONDS]}):
        if moment - run_start > ONE_RUN:
            run += 1
            run_start = moment
        runs[moment] = run
    numbers = [*(runs[moment] for moment in times[:earlier]), *[run + 1] * (len(times) - earlier)]
    numbered = pl.col(SECONDS).replace_strict(runs, return_dtype=pl.Int64).alias(RUN)
    return Year(list(map(with_run_number, reports, numbers)), readings.with_columns(numbered))


def is_year(file: FileStart) -> bool:
    return is_history(file.source)


def read_year(source: Source, options: ReadOptions) -> Iterator[Table | ReportItem | LastRun]:
    year = unpack_year(source.whole().data, source.name)
    periods = _periods_of_runs(year)
    new_times = _times_for_misdated_runs(periods)
    yield from _clock_faults(source.name, periods, new_times)
    if not year.readings.is_empty():
        yield _table(source.name, year.readings, new_times, options)
    for report in year.reports:
        if run_of(report) in new_times:
            report = report | {"local_time": {"time_t": new_times[run_of(report)]}}
        yield from read_document(source.name, report)
    if year.reports:
        yield LastRun(source.name, new_times.get(year.last_run, periods[year.last_run].first))


def _periods_of_runs(year: Year) -> dict[int, _Period]:
    """Return the dates of each run's first and last report, in the order of the runs."""
    times: dict[int, list[int]] = defaultdict(list)
    ends = year.readings.group_by(RUN).agg(first=pl.min(SECONDS), last=pl.max(SECONDS))
    for run, first, last in ends.rows():
        times[run] += [first, last]
    for report in year.reports:
        times[run_of(report)].append(time_of(report))
    return {run: _Period(min(times[run]), max(times[run])) for run in sorted(times)}


def _times_for_misdated_runs(periods: Mapping[int, _Period]) -> dict[int, int]:
    """Return a new time for each run that is dated in the future, or before an earlier run."""
    new_times: dict[int, int] = {}
    misdated: list[int] = []  # the runs since the last one whose date fits
    previous = None
    for run, period in periods.items():
        if is_in_future(period.last) or (previous is not None and period.first <= previous):
            # So small a step back is two runs at once, or a clock that was being adjusted.
            if previous is not None and not misdated and abs(previous - period.first) <= ONE_RUN:
                previous += 1
                new_times[run] = previous
            else:
                misdated.append(run)
            continue
        new_times |= _spread(misdated, periods, previous, period.first)
        misdated = []
        previous = period.last
    return new_times | _spread(misdated, periods, previous, round(time.time()))


def _spread(
    runs: Sequence[int], periods: Mapping[int, _Period], after: int | None, before: int
) -> dict[int, int]:
    """Return new times for the runs, which lie between `after` and `before`.

    The runs keep the gaps that they had, up to a day, and close up if there is too little room.
    """
    gaps = [periods[second].first - periods[first].first for first, second in pairwise(runs)]
    steps = [gap if 0 < gap < DAY else DAY for gap in (DAY, *gaps, DAY)]
    if after is None:
        after = before - sum(steps)
    squeeze = min(1, (before - after) / sum(steps))
    offsets = accumulate(max(1, int(step * squeeze)) for step in steps)
    return {run: after + offset for run, offset in zip(runs, offsets, strict=False)}


def _clock_faults(
    file: str, periods: Mapping[int, _Period], new_times: Mapping[int, int]
) -> Iterator[FutureTime | SourceNote]:
    """Yield a problem for runs dated in the future, and a note for runs dated too early."""
    ahead = [run for run in new_times if is_in_future(periods[run].last)]
    behind = [run for run in new_times if periods[run].last < new_times[run] - 2 * ONE_RUN]
    remedy = "They are read in the order that they were stored. Check the clock."
    if ahead:
        date = format_day(periods[ahead[-1]].last)
        message = f"{file}: it has {counted(len(ahead), 'run')} dated in the future, up to {date}."
        yield FutureTime(Place(file), f"{message} {remedy}", day=new_times[ahead[-1]])
    if behind:
        message = f"{file}: it has {counted(len(behind), 'run')} dated before an earlier one."
        yield SourceNote(Place(file), f"{message} {remedy}", concerns_every_command=True)


def _table(
    file: str, readings: pl.DataFrame, new_times: Mapping[int, int], options: ReadOptions
) -> Table:
    readings = readings.with_columns(pl.col(HOST, DEVICE).fill_null(""))
    devices = readings.select(HOST, DEVICE).unique(maintain_order=True).with_row_index(LINE)
    places = [FileLine(file, 1, Location(host=host, path=path)) for _, host, path in devices.rows()]
    seconds = pl.col(RUN).replace_strict(new_times, default=pl.col(SECONDS), return_dtype=pl.Int64)
    frame = readings.join(devices, on=[HOST, DEVICE], maintain_order="left").select(
        pl.col(SERIAL).alias(DRIVE),
        pl.col(MODEL_NAME).alias(MODEL),
        (1000 * seconds).cast(pl.Datetime("ms")).alias(TIME),
        pl.exclude(LABELS.names()),
    )
    return logged_table(Origin(file, places=places), frame, options.wanted)
