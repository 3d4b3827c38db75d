"""Tell apart drives that share a serial, as cheap SSDs and USB enclosures do.

Two devices of one run are two drives if their readings contradict each other. Each is then named
by its serial and its device. Two paths to one drive agree, and so stay one drive.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

import polars as pl

from ranksum.fleet.attempts import ONE_RUN, Attempt
from ranksum.fleet.identity import twin_name
from ranksum.reading.files.names import job_of
from ranksum.reading.tables.table import DRIVE, LINE, TABLE, TIME, Origin
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    HOURS,
    HOURS_MASK,
    IN_UTC,
    NVME_TEMPERATURE_BIT,
    PASSED,
    SELF_TEST_FAILURES,
    USUAL_COUNTERS,
)
from ranksum.smart.devices import Location

JOB = " job"
DEVICE = " device"
# By how much one drive's values may differ between two readings of one run.
_HOURS_APART = 2
_HOURS_APART_IN_LOCAL_TIME = 24  # where the two may be dated in different zones
_ERRORS_APART = 10
_ERROR_COUNTS = (
    *USUAL_COUNTERS,
    "nvme_media_errors",
    "scsi_grown_defects",
    *(f"scsi_{operation}_total_unc_errors" for operation in ("read", "write", "verify")),
)


def serials_in_two_places(reads: Sequence[Attempt]) -> set[str]:
    """Return the serials that were read on one device while they were still on another."""
    periods = defaultdict(list)
    for read in reads:
        if read.serial and read.first_time and read.time:
            periods[read.serial].append((read.first_time, read.time))
    return {
        serial
        for serial, own in periods.items()
        if any(first <= last + ONE_RUN for (_, last), (first, _) in pairwise(sorted(own)))
    }


def twin_serials(rows: pl.DataFrame) -> dict[str, bool]:
    """Return the serials whose rows contradict each other, and whether DEVICE tells them apart.

    The rows have DRIVE, JOB, DEVICE, TIME in seconds, and attributes. DEVICE may be empty.
    """
    needed = (*HOURS, *_ERROR_COUNTS, IN_UTC, PASSED, CRITICAL_WARNING, SELF_TEST_FAILURES)
    lacking = [pl.lit(None, pl.Int64).alias(name) for name in needed if name not in rows.columns]
    rows = rows.with_columns(lacking).sort(DRIVE, TIME, maintain_order=True)

    def change(value: pl.Expr) -> pl.Expr:
        return value.cast(pl.Float64).diff()

    def differs(name: str) -> pl.Expr:
        return pl.col(name) != pl.col(name).shift()

    on_two_devices = differs(DEVICE) & (pl.col(DEVICE) != "") & (pl.col(DEVICE).shift() != "")
    in_one_run = ~differs(DRIVE) & (pl.col(TIME).diff() <= ONE_RUN)
    both_in_utc = (pl.col(IN_UTC) == 1) & (pl.col(IN_UTC).shift() == 1)
    hours_apart = pl.when(both_in_utc).then(_HOURS_APART).otherwise(_HOURS_APART_IN_LOCAL_TIME)
    hours = pl.coalesce(pl.col(HOURS).cast(pl.Float64)) % (HOURS_MASK + 1)
    is_only_hot = pl.col(CRITICAL_WARNING).eq_missing(NVME_TEMPERATURE_BIT)
    has_failed = (pl.col(PASSED) == 0) & ~is_only_hot
    # Where nothing names two devices, a drive may have been read twice as it got worse.
    is_impossible = pl.any_horizontal(change(hours).abs() > hours_apart, change(has_failed) < 0)
    is_unlikely = pl.any_horizontal(
        change(has_failed) > 0,
        change(pl.col(SELF_TEST_FAILURES)) != 0,
        *(change(pl.col(name)).abs() > _ERRORS_APART for name in _ERROR_COUNTS),
    )
    contradicts = (on_two_devices & is_unlikely) | ((on_two_devices | differs(JOB)) & is_impossible)
    pairs = rows.with_columns(by_device=on_two_devices).filter(in_one_run & contradicts)
    return dict(pairs.group_by(DRIVE).agg(pl.col("by_device").all()).rows())


def with_twins_apart(
    frame: pl.DataFrame, origins: Sequence[Origin], suspects: Collection[str]
) -> tuple[pl.DataFrame, dict[str, bool]]:
    """Return the frame with each twin renamed in DRIVE, and the twins as `twin_serials` does."""
    if not suspects:
        return frame, {}
    reports = [number for number, origin in enumerate(origins) if origin.places]
    serial = pl.col(DRIVE).cast(pl.String)
    rows = frame.filter(pl.col(TABLE).is_in(reports), serial.is_in(list(suspects)))
    lines = rows.select(TABLE, LINE).unique()
    places = [origins[table].places[line] for table, line in lines.rows()]
    lines = lines.with_columns(
        pl.Series(JOB, [job_of(place.file) for place in places], pl.String),
        pl.Series(DEVICE, [device_label(place.location) for place in places], pl.String),
    )
    rows = rows.with_columns(serial).join(lines, on=[TABLE, LINE], maintain_order="left")
    twins = twin_serials(rows)
    if not twins:
        return frame, {}
    sources = (
        rows.filter(serial.is_in(list(twins))).select(TABLE, LINE, DRIVE, JOB, DEVICE).unique()
    )
    names = [
        twin_name(own, device, "" if twins[own] else job)
        for own, job, device in sources.select(DRIVE, JOB, DEVICE).rows()
    ]
    renaming = sources.select(TABLE, LINE, DRIVE, pl.Series(" twin", names, pl.String))
    frame = frame.with_columns(serial).join(
        renaming, on=[TABLE, LINE, DRIVE], how="left", maintain_order="left"
    )
    renamed = pl.coalesce(" twin", DRIVE).cast(pl.Categorical).alias(DRIVE)
    return frame.with_columns(renamed).drop(" twin"), twins


def device_label(location: Location) -> str:
    """Return the device as it stands in a twin's name, with its host if that is known."""
    if location.host and location.device:
        return f"{location.host}:{location.device}"
    return location.device
