"""Provide `read_fleet`, which reads whatever data the user names as one Fleet."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import polars as pl

from ranksum.fleet.fleet import Fleet
from ranksum.reading.assemble import fleet_in_memory
from ranksum.reading.formats.tabular.columnar import DataFrame, is_data_frame, read_data_frame
from ranksum.reading.frames import HeldFrames, find_data, read_frames, table_frames
from ranksum.reading.options import (
    DEFAULT_CONFLICTS,
    DEFAULT_ROUNDED,
    Conflicts,
    DateOrder,
    DecimalMark,
    ReadOptions,
    Rounded,
)
from ranksum.reading.read_state import ReadState
from ranksum.smart.attributes import attribute_key
from ranksum.smart.shortfall import stored_attribute

PathName = str | os.PathLike[str]


def read_fleet(
    *data: PathName | DataFrame | Iterable[PathName | DataFrame],
    attributes: Iterable[str] | Callable[[str], bool] | None = None,
    model: str | Iterable[str] | None = None,
    interval: str | None = None,
    drive_column: str | None = None,
    time_column: str | None = None,
    failure_column: str | None = None,
    model_column: str | None = None,
    time_unit: str | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    conflicts: Conflicts = DEFAULT_CONFLICTS,
    rounded: Rounded = DEFAULT_ROUNDED,
    columns: Mapping[str, str] | None = None,
    failures: PathName | Iterable[PathName] | None = None,
    since: str | None = None,
    until: str | None = None,
    selector: str | None = None,
) -> Fleet:
    """Read any mix of files, folders, globs, archives and data frames as one fleet.

    From `model` on, each keyword is the command-line flag of the same name. Left at None, a
    column or a spelling is worked out from the data.

    Args:
        data: Paths, data frames of Polars or pandas, or lists of these. "-" is standard input,
            and "http://HOST:PORT" a Prometheus server.
        attributes: The names to read, or a function that accepts them, to save time and memory.
            By default, all.
        model: Keep only the drives of this model, or of any in a list. Give its whole name, or its
            last words.
        interval: Keep only a drive's last reading in each such length of time, as "1d".
        drive_column: The header of the column that names the drive.
        time_column: The header of the column with the date or time.
        failure_column: The header of the column that is 1 when a drive fails.
        model_column: The header of the column that names the model.
        time_unit: One step of a time that is a plain number, as "2h".
        date_order: "dmy", "mdy" or "ymd", for dates such as 03/04/2018.
        decimal: The decimal mark, "point" or "comma".
        encoding: The code page of text that is not Unicode, as "cp1251".
        conflicts: Of two different readings for one drive and time, keep the "first" or the
            "last", or raise an "error".
        rounded: For a packed value that a spreadsheet has rounded, raise an "error", or "skip" it
            as missing.
        columns: The attribute that each header stands for, as {"Bad sectors": "5"}.
        failures: A table of the serial numbers and dates of the drives that failed, or a list of
            such tables.
        since: Where the period asked of Prometheus starts: a date, or a length of time before
            its end, as "90d".
        until: Leave out what came after this date, or after this length of time before now.
        selector: Label matchers that choose among Prometheus's series, as 'job="smart"'.

    Raises:
        InputError: A file, or a cell of an ATA attribute, cannot be read. The message names the
            file, the place and the cause. A bad cell in any other column becomes missing, with a
            notice, and stops only a function that needs that column.
    """
    options = ReadOptions(
        wanted=wanted_attributes(attributes),
        model=tuple(_flattened([model or ()])),
        interval=interval,
        drive_column=drive_column,
        time_column=time_column,
        failure_column=failure_column,
        model_column=model_column,
        time_unit=time_unit,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        conflicts=conflicts,
        rounded=rounded,
        columns=tuple(f"{header}={name}" for header, name in (columns or {}).items()),
        failures=() if failures is None else tuple(map(os.fspath, _flattened([failures]))),
        since=since,
        until=until,
        selector=selector,
    )
    paths = []
    frames = []
    for item in _flattened(data):
        if is_data_frame(item):
            frames.append(item)
        else:
            paths.append(os.fspath(item))
    return read_paths(paths, options, frames)


def _flattened(data: Iterable[Any]) -> Iterator[Any]:
    for item in data:
        if isinstance(item, str | os.PathLike) or is_data_frame(item):
            yield item
        else:
            yield from item


def read_paths(
    paths: Iterable[PathName], options: ReadOptions, data_frames: Sequence[DataFrame] = ()
) -> Fleet:
    """Read a fleet as `read_fleet` does, with its keywords given as one object."""
    state = ReadState(options, [os.fspath(path) for path in paths])
    frames: list[Iterator[pl.DataFrame]] = []
    if state.data or not data_frames:
        files, servers = find_data(state)
        frames.append(read_frames(files, state, servers))
    else:
        options.check()
    for number, data_frame in enumerate(data_frames, start=1):
        name = "the data frame" if len(data_frames) == 1 else f"data frame {number}"
        state.data = [*state.data, name]
        frames.append(table_frames(read_data_frame(data_frame, name, options), state))
    fleet = fleet_in_memory(HeldFrames(chain(*frames)), state)
    fleet.diagnostics.notify_of_omissions()
    return fleet


def wanted_attributes(
    attributes: Iterable[str] | Callable[[str], bool] | None,
) -> Callable[[str], bool]:
    """Turn `read_fleet`'s `attributes` into a function that says whether a column is wanted."""
    if attributes is None:
        return lambda name: True
    if callable(attributes):
        return attributes
    names = [attributes] if isinstance(attributes, str) else attributes
    keys = {attribute_key(stored_attribute(str(name))) for name in names}
    return lambda name: attribute_key(name) in keys
