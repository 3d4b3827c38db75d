"""Choose the columns that a model may learn from: error counts, but not age, usage or the label."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ranksum.calibration.references import burst_counts
from ranksum.calibration.selection import (
    USUAL_NORMALIZED,
    Watched,
    columns_needed,
    default_transform,
    falls_and_rises,
    nonzero_share,
    select_attributes,
    without_copies,
)
from ranksum.choices import Transform
from ranksum.errors import InputError, listed
from ranksum.fleet.fleet import Drives
from ranksum.notices import notify
from ranksum.smart.attributes import REMARKS, may_count_errors, smart_field

# ATA attributes whose raw value counts faults of the drive itself. 199 counts its cable's.
ERROR_NUMBERS = (5, 187, 188, 197, 198, 196, 183, 184, 189, 200, 1, 7, 10, 11, 13)
_TIME_NUMBERS = (9, 240)
LABEL = "its name says that it holds the label or the time left"
CLOCK = "it tells the time, and failed drives stop early"
_WORDS = {
    LABEL: "fail failed failure label class target rul remaining left until before ttf",
    CLOCK: "hour hours minutes seconds time timestamp age day days date frame uptime poh",
    "it counts usage": "power cycle cycles css start starts stop load lba lbas reads writes "
    "written bytes gb units commands processed used",
    "it describes the drive or its place": "capacity slot pod vault cluster rack index id unnamed "
    "plist temp temperature rotation passed undated",
}


def why_name_is_excluded(name: str) -> str | None:
    """Return why a column's name rules it out of learning, or None."""
    if field := smart_field(name):
        if field.number in _TIME_NUMBERS:
            return CLOCK
        if field.kind == "raw" and field.number in ERROR_NUMBERS:
            return None
        return "it is no count of errors"
    if name in REMARKS:
        return "it is no count of errors"
    if may_count_errors(name):
        return None
    words = set(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))
    return next((reason for reason in _WORDS if words & set(_WORDS[reason].split())), None)


def label_leak(fleet: Drives, name: str) -> str | None:
    """Return how a column's values reveal which drives failed, or None."""
    failed = fleet.select(fleet.failed)
    good = fleet.select(~fleet.failed)
    if not failed.drive_count or not good.drive_count:
        return None
    filled = fleet.per_drive(lambda part: part.drives_with(name))
    if filled[fleet.failed].mean() > 10 * filled[~fleet.failed].mean():
        return "it is blank on the good drives"
    falls, rises = falls_and_rises(failed, name)
    if falls > 10 * rises and falls > (failed.reading_counts - 1).sum() / 4:
        return "it counts down to the end"

    def greatest(drives: Drives) -> np.ndarray:
        return drives.per_drive(lambda part: part.peaks(np.nan_to_num(part.values(name))))

    marks = greatest(failed)
    if not greatest(good).any() and np.mean(marks > 0) >= 0.9 and len(np.unique(marks)) <= 2:
        return "it marks the failed drives"
    return None


def learnable_columns(specs: Sequence[str]) -> Callable[[str], bool]:
    """Return a test for the columns to read: those in `specs`, or all that may count errors."""
    if specs:
        return columns_needed(specs)
    return lambda name: why_name_is_excluded(name) is None or name in USUAL_NORMALIZED


def learnable(fleet: Drives) -> list[Watched]:
    """Return the columns that behave like error counts, each with its default transform."""
    kept = []
    left_out: dict[str, list[str]] = {}
    names = [name for name in fleet.attributes if why_name_is_excluded(name) is None]
    for name in sorted(names, key=_precedence):
        transform = default_transform(fleet, name)
        if reason := _why_values_are_excluded(fleet, name, transform):
            left_out.setdefault(reason, []).append(name)
        elif burst_counts(fleet, name, "level"):
            kept.append(Watched(name, transform))
    for reason, names in left_out.items():
        notify(f"Left out {listed(names)}: {reason}.")
    return without_copies(fleet, kept) if kept else []


def _precedence(name: str) -> int:
    field = smart_field(name)
    return ERROR_NUMBERS.index(field.number) if field else len(ERROR_NUMBERS)


def _why_values_are_excluded(fleet: Drives, name: str, transform: Transform) -> str | None:
    try:
        busy = nonzero_share(fleet.select(~fleet.failed), name, transform)
        nonzero_share(fleet, name, transform)
    except InputError:
        return "it holds values that are not counts"
    if may_count_errors(name):
        return label_leak(fleet, name)
    if busy >= 0.2:
        return "it moves all the time on good drives, as age, usage and gauges do"
    if not any(falls_and_rises(fleet, name)) and burst_counts(fleet, name, "level"):
        return "it never changes on any drive"
    return label_leak(fleet, name)


def default_counters(fleet: Drives) -> list[Watched]:
    """Return the columns named like error counters or, failing that, those that act like them."""
    if not any(map(may_count_errors, fleet.attributes)) and (found := learnable(fleet)):
        return found
    return select_attributes(fleet, ())
