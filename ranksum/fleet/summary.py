"""Summarize a fleet as plain values, for JSON and for tables."""

from typing import TypedDict

import numpy as np

from ranksum.durations import DAY
from ranksum.errors import listed
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.notices import notify
from ranksum.smart.attributes import REMARKS, describe

_LATE_SECONDS = 3 * DAY


class FleetSummary(TypedDict):
    drives: int
    good_drives: int
    failed_drives: int
    readings: int
    interval_seconds: int
    first: str
    last: str
    models: dict[str, int]  # how many drives each has, commonest first
    simulated: bool


class AttributeSummary(TypedDict):
    name: str
    description: str
    missing: int  # readings that lack it
    least: float
    greatest: float
    good_drives_grown: int
    failed_drives_grown: int


class LateFailure(TypedDict):
    serial: str
    model: str
    days_unread: float  # from its last reading to its failure


class Inspection(FleetSummary):
    files: int
    columns: dict[str, str]  # role -> header
    attributes: list[AttributeSummary]
    dropped_rows: dict[str, int]  # reason -> count
    dropped_columns: dict[str, str]  # name -> "empty", or its first cell that is no number
    skipped_files: dict[str, str]  # place -> reason
    unjoined_failures: list[str]  # listed apart from the readings, each with its place and reason
    late_failures: list[LateFailure]


def summarize(fleet: Drives) -> FleetSummary:
    failed = int(fleet.failed.sum())
    return {
        "drives": fleet.drive_count,
        "good_drives": fleet.drive_count - failed,
        "failed_drives": failed,
        "readings": int(fleet.reading_counts.sum()),
        "interval_seconds": fleet.interval,
        "first": fleet.format_time(fleet.span.first),
        "last": fleet.format_time(fleet.span.last),
        "models": fleet.model_counts,
        "simulated": fleet.simulated,
    }


def inspect(fleet: Fleet) -> Inspection:
    """Summarize the fleet, each of its attributes, and whatever was dropped while reading it."""
    diagnostics = fleet.diagnostics
    return {
        **summarize(fleet),
        "files": diagnostics.files,
        "columns": diagnostics.columns,
        "attributes": [_attribute(fleet, name) for name in fleet.attributes if name not in REMARKS],
        "dropped_rows": dict(+diagnostics.dropped_rows),
        "dropped_columns": diagnostics.dropped_columns,
        "skipped_files": diagnostics.skipped_files,
        "unjoined_failures": diagnostics.unjoined_failures,
        "late_failures": late_failures(fleet),
    }


def late_failures(fleet: Drives) -> list[LateFailure]:
    """Return the drives that failed long after their last reading."""
    delays = fleet.failure_delays
    return [
        {
            "serial": fleet.serials[drive],
            "model": fleet.models[drive],
            "days_unread": round(int(delays[drive]) / DAY, 1),
        }
        for drive in np.flatnonzero(delays > _LATE_SECONDS)
    ]


def _attribute(fleet: Fleet, name: str) -> AttributeSummary:
    values = fleet.values(name)
    present = np.flatnonzero(~np.isnan(values))
    drive = fleet.drives_of(present)
    values = values[present]
    rises = (np.diff(values) > 0) & (np.diff(drive) == 0)
    grown = np.unique(drive[1:][rises])
    least = float(values.min())
    greatest = float(values.max())
    return {
        "name": name,
        "description": describe(name),
        "missing": len(fleet.time) - len(values),
        "least": int(least) if least.is_integer() else least,
        "greatest": int(greatest) if greatest.is_integer() else greatest,
        "good_drives_grown": int((~fleet.failed[grown]).sum()),
        "failed_drives_grown": int(fleet.failed[grown].sum()),
    }


def notify_of_mixed_models(fleet: Drives) -> None:
    models = fleet.model_counts
    if len(models) < 2:
        return
    commonest = listed((f"{name or 'unnamed'} ({n:,})" for name, n in models.items()), 4)
    notify(
        f"The fleet has {len(models)} models: {commonest}. Models count errors differently, so "
        "what holds for all may hold for none. Pick one with --model, or give each its own "
        "profile with `ranksum calibrate --by-model`."
    )
