"""Read and merge logs of the soft and hard errors of each head."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from ranksum.errors import InputError, listed
from ranksum.fleet.diagnostics import Problem, Skip
from ranksum.notices import notify
from ranksum.reading.files.find import find_files
from ranksum.reading.files.unpack import open_sources
from ranksum.reading.formats.registry import Reader
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.labels import read_labels
from ranksum.reading.tables.numbers import as_numbers
from ranksum.reading.tables.table import DRIVE, TIME, Table
from ranksum.reading.tables.times import TimeFormatEvidence, in_date_order, read_times
from ranksum.smart.attributes import name_key

_COLUMNS = {
    "head": ("head", "head_id", "head_number"),
    "kind": ("kind", "type", "error", "error_type", "event", "event_type", "severity"),
    "step": ("step", "recovery_step", "erp_step", "erp"),
    "operation": ("operation", "op"),
    "command": ("command", "command_id"),
    "sector": ("lba", "sector"),
    "dump": ("dump", "dump_id", "log", "log_id"),
}
_REQUIRED = ("head", "kind", "step")
_WORDS = {
    "kind": {
        **dict.fromkeys(("soft", "soft_error", "se", "recovered"), "soft"),
        **dict.fromkeys(("hard", "hard_error", "he", "unrecovered"), "hard"),
    },
    "operation": {word: word for word in ("read", "verify", "write")},
}
STEP_MAX = 1000
_EVENT = ("serial", "head", "seconds", "kind", "step", "operation", "command", "sector")


@dataclass(frozen=True)
class EventLog:
    events: pl.DataFrame  # one row an error, with the columns of _EVENT
    repeated: int  # how many rows were dropped because another dump had them too


class _LogTable(NamedTuple):
    file: int  # the position of its file among those that were read
    table: Table


def read_events(paths: Sequence[str], options: ReadOptions) -> EventLog:
    """Read the error logs. An error that is in several dumps is counted once.

    Each file, and each value of a `dump` column, is one dump of the drives' logs.
    """
    options.check()
    calendar = TimeFormatEvidence()
    logs = _read_logs(paths, options, calendar)
    if not logs:
        raise InputError(f"{listed(paths, 3)}: there is a header, but no errors are logged.")
    if not calendar.dated():
        calendar.notify_of_unitless_steps()
    order = calendar.order()
    for log in logs:
        log.table.frame = in_date_order(log.table.frame, order)
    rows = pl.concat(_events(log.table).with_columns(file=log.file) for log in logs)
    # Errors that look alike within one dump are a cluster. In two dumps they are the same ones.
    copy = pl.int_range(pl.len()).over("file", "dump", *_EVENT)
    events = rows.with_columns(copy=copy).unique([*_EVENT, "copy"], maintain_order=True)
    return EventLog(events.select(_EVENT), rows.height - events.height)


def _read_logs(
    paths: Sequence[str], options: ReadOptions, calendar: TimeFormatEvidence
) -> list[_LogTable]:
    """Return the tables that have rows, and add what their times show to `calendar`."""
    logs = []
    sources = (source for file in find_files(paths) for source in open_sources(file))
    for number, source in enumerate(sources):
        for table in Reader(options, tables_only=True).read(source):
            if isinstance(table, Skip):
                notify(f"Skipped {table.message}")
            elif isinstance(table, Problem):
                raise InputError(table.message)
            if not isinstance(table, Table):
                continue
            if name_key(table.layout.header[table.layout.roles["time"]]) in _COLUMNS["step"]:
                raise InputError(
                    f"{source.name}: no column is known to hold the time. Name it with "
                    "--time-column."
                )
            read_labels(table)
            table.frame = table.frame.cast({pl.Categorical: pl.String})
            if not table.frame.is_empty():
                read_times(table, options, calendar)
                logs.append(_LogTable(number, table))
            table.refuse_problems()
    return logs


def _events(table: Table) -> pl.DataFrame:
    """Return the table's errors, with a serial, a time and each of the columns in _COLUMNS."""
    headers = {name_key(name): name for name in table.layout.attributes}
    columns = {"serial": table.frame[DRIVE], "seconds": table.frame[TIME]}
    for role, spellings in _COLUMNS.items():
        header = next((headers[key] for key in spellings if key in headers), None)
        if header is None and role in _REQUIRED:
            raise InputError(
                f"{table.name}: there is no column {role}. A log needs a drive, a time, and "
                f"{', '.join(_REQUIRED)}; this has {listed(table.layout.header)}."
            )
        if header is None:
            default = "read" if role == "operation" else None
            columns[role] = pl.repeat(default, table.frame.height, dtype=pl.String, eager=True)
        else:
            columns[role] = _cells(table, role, header, columns.get("kind"))
    return pl.DataFrame(columns)


def _cells(table: Table, role: str, header: str, kinds: pl.Series | None) -> pl.Series:
    """Convert the column that has this role, or raise InputError for a bad cell."""
    text = table.frame[header].cast(pl.String).str.strip_chars()
    # A hard error needs no step and no operation.
    needed = True if kinds is None else kinds == "soft"
    if role in _WORDS:
        key = text.str.to_lowercase().str.replace_all(r"[\s-]+", "_")
        words = key.replace_strict(_WORDS[role], default=None, return_dtype=pl.String)
        bad = words.is_null() & needed
        if bad.any():
            allowed = " or ".join(dict.fromkeys(_WORDS[role].values()))
            raise table.cell_error(header, bad, f"; it must be {allowed}.")
        return words
    if role not in ("head", "step"):
        return text
    numbers = as_numbers(text, table.decimal or "point").numbers
    good = ((numbers == numbers.floor()) & numbers.is_between(0, STEP_MAX)).fill_null(False)
    bad = ~good & needed
    if bad.any():
        raise table.cell_error(header, bad, f", not a whole number from 0 to {STEP_MAX:,}.")
    return numbers.cast(pl.Int64, strict=False)
