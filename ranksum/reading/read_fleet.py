"""`read_fleet`: from whatever files the user names to one Fleet."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace

import polars as pl

from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet
from ranksum.reading.assemble import assemble, gap_counts, matching_models, stack, usual_interval
from ranksum.reading.gather import Gathering
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import MODEL
from ranksum.reading.tables.times import in_date_order
from ranksum.smart.attributes import attribute_key

PathName = str | os.PathLike[str]


def read_fleet(
    *data: PathName | Iterable[PathName],
    attributes: Iterable[str] | Callable[[str], bool] | None = None,
    model: str | None = None,
    interval: str | None = None,
    drive_column: str | None = None,
    time_column: str | None = None,
    failure_column: str | None = None,
    model_column: str | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    conflicts: str = "error",
    rounded: str = "error",
) -> Fleet:
    """Read any mix of files, folders, globs and archives as one fleet.

    `attributes` saves time and memory by reading only the names listed, or those that a function
    accepts. Every other keyword is the command-line flag of the same name. Raises InputError.
    """
    options = ReadOptions(
        wanted=selector(attributes),
        model=model,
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
    )
    paths = [p for item in data for p in ([item] if isinstance(item, str | os.PathLike) else item)]
    return read_paths(paths, options)


def read_paths(paths: Iterable[PathName], options: ReadOptions) -> Fleet:
    """As `read_fleet`, with its keywords as one object."""
    gathering = Gathering(options)
    return in_memory(list(gathering.frames(gathering.find(paths))), gathering)


def in_memory(frames: list[pl.DataFrame], gathering: Gathering) -> Fleet:
    """The list is emptied, so that its memory can be used again."""
    order, dated = gathering.conclude()
    intake, options = gathering.intake, gathering.options
    frame = in_date_order(stack(frames, gathering.set_aside), order)
    frames.clear()
    models = options.model and matching_models(frame[MODEL].unique(), options.model)
    fleet = assemble(frame, gathering.origins, intake, dated, options, models or None)
    if fleet is None:
        raise InputError(f"no drive is of model {options.model}.")
    intake.give_notices()
    intake.empty_columns = [name for name in fleet.attributes if not fleet.raw[name].count()]
    return replace(
        fleet, raw=fleet.raw.drop(intake.empty_columns), interval=usual_interval(gap_counts(fleet))
    )


def selector(attributes: Iterable[str] | Callable[[str], bool] | None) -> Callable[[str], bool]:
    if attributes is None:
        return lambda name: True
    if callable(attributes):
        return attributes
    names = [attributes] if isinstance(attributes, str) else attributes
    keys = {attribute_key(name) for name in names}
    return lambda name: attribute_key(name) in keys
