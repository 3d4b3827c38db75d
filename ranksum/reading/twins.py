"""Tell apart drives that share a serial, as cheap SSDs and USB enclosures do.

Two devices of one run are two drives if their readings contradict each other. Each is then named
by its serial and its device. Two paths to one drive agree, and so stay one drive.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

import polars as pl

from ranksum.fleet.attempts import ONE_RUN, Attempt
from ranksum.fleet.identity import twin_name
from ranksum.reading.files.names import job_of
from ranksum.reading.tables.table import DRIVE, LINE, TABLE, TIME, Origin, attribute_columns
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    HOURS,
    HOURS_MASK,
    IN_UTC,
    NVME_TEMPERATURE_BIT,
    PASSED,
    UNDATED,
)
from ranksum.smart.devices import Location

JOB = " job"
DEVICE = " device"  # the same column as in an exporter's readings
_AT_ONCE = 60  # seconds, too few for a drive to get much worse or be given another name
# By how much one drive's values may differ between two readings of one run.
_HOURS_APART = 2
_HOURS_APART_IN_LOCAL_TIME = 24  # where the two may be dated in different zones
_ERRORS_APART = 10
_ERROR_COUNT = re.compile(r"smart_(5|187|197|198)_raw|.*_(media_errors|defects|total_unc_errors)")
_CAN_CLEAR = re.compile(r"smart_19[78]_raw|.*pending.*")
# These move while a drive works. Every other attribute is the same by both paths to one drive.
_BUSY = re.compile(
    r"smart_(?!(5|12|184|187|197|198)_)\d+_(raw|other)|smart_(1|7|9|190|194|195)_(normalized|worst)"
    r"|.*(temp|hours|time|_units_|_host_|_corr|_processed|log_entries|non_medium).*"
    rf"|{IN_UTC}|{UNDATED}"
)


def serials_in_two_places(reads: Sequence[Attempt]) -> set[str]:
    """Return the serials that were read on one device while they were still on another."""
    periods = defaultdict(list)
    for read in reads:
        if read.serial and read.first_time and read.time:
            periods[read.serial].append((read.first_time, read.time))
    undated = Counter((read.serial, read.place.file) for read in reads if not read.time)
    return {serial for (serial, _), devices in undated.items() if serial and devices > 1} | {
        serial
        for serial, own in periods.items()
        if any(first <= last + ONE_RUN for (_, last), (first, _) in pairwise(sorted(own)))
    }


def twin_serials(rows: pl.DataFrame) -> dict[str, bool]:
    """Return the serials whose rows contradict each other, and whether DEVICE tells them apart.

    The rows have DRIVE, JOB, DEVICE, TIME in seconds, and attributes. DEVICE may be empty.
    """
    needed = (*HOURS, IN_UTC, PASSED, CRITICAL_WARNING)
    lacking = [pl.lit(None, pl.Int64).alias(name) for name in needed if name not in rows.columns]
    rows = rows.with_columns(lacking).sort(DRIVE, TIME, maintain_order=True)
    attributes = attribute_columns(rows)
    seconds_apart = pl.col(TIME).diff()
    on_two_devices = _differs(DEVICE) & (pl.col(DEVICE) != "") & (pl.col(DEVICE).shift() != "")
    steady = [name for name in attributes if not _BUSY.fullmatch(name)]
    # Two scrapers of one device name it by their own hosts, and one may be a little behind.
    last_name = pl.col(DEVICE).str.extract("([^:/]*)$")
    at_once = (seconds_apart <= _AT_ONCE) & (last_name != last_name.shift())
    disagree = at_once & pl.any_horizontal(map(_differs, steady))
    is_impossible = _is_impossible(attributes, seconds_apart)
    contradict = (on_two_devices & disagree) | ((on_two_devices | _differs(JOB)) & is_impossible)
    pairs = rows.with_columns(by_device=on_two_devices).filter(~_differs(DRIVE) & contradict)
    return dict(pairs.group_by(DRIVE).agg(pl.col("by_device").all()).rows())


def _differs(name: str) -> pl.Expr:
    """Mark the rows whose value differs from that of the row before."""
    return pl.col(name) != pl.col(name).shift()


def _is_impossible(attributes: Sequence[str], seconds_apart: pl.Expr) -> pl.Expr:
    """Mark the rows that no drive could give so soon after the row before, even a dying one."""
    both_in_utc = (pl.col(IN_UTC) == 1) & (pl.col(IN_UTC).shift() == 1)
    slack = pl.when(both_in_utc).then(_HOURS_APART).otherwise(_HOURS_APART_IN_LOCAL_TIME)
    hours = pl.coalesce(pl.col(HOURS).cast(pl.Float64)) % (HOURS_MASK + 1)
    is_only_hot = pl.col(CRITICAL_WARNING).eq_missing(NVME_TEMPERATURE_BIT)
    has_failed = (pl.col(PASSED) == 0) & ~is_only_hot
    signs = [hours.diff().abs() > slack, has_failed.shift() & ~has_failed]
    for name in filter(_ERROR_COUNT.fullmatch, attributes):
        # Raw values are not yet decoded, and text leaves out the high bits that JSON has.
        change = (pl.col(name).cast(pl.Float64) % 2**16).diff()
        signs.append((seconds_apart <= _AT_ONCE) & (change.abs() > _ERRORS_APART))
        if not _CAN_CLEAR.fullmatch(name):
            signs.append(change < -_ERRORS_APART)
    return (seconds_apart <= ONE_RUN) & pl.any_horizontal(signs)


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
    # Version 1 of histories kept no device in its table, so those rows could be either twin's.
    names_devices = (pl.col(DEVICE) != "").any().over(DRIVE, JOB)
    unknown = sources.filter(names_devices & (pl.col(DEVICE) == ""))
    names = [
        twin_name(own, device, "" if twins[own] and device else job)
        for own, job, device in sources.select(DRIVE, JOB, DEVICE).rows()
    ]
    renaming = sources.select(TABLE, LINE, DRIVE, pl.Series(" twin", names, pl.String))
    keys = [TABLE, LINE, DRIVE]
    frame = frame.with_columns(serial).join(unknown, keys, "anti", maintain_order="left")
    frame = frame.join(renaming, keys, "left", maintain_order="left")
    renamed = pl.coalesce(" twin", DRIVE).cast(pl.Categorical).alias(DRIVE)
    return frame.with_columns(renamed).drop(" twin"), twins


def device_label(location: Location) -> str:
    """Return the device as it stands in a twin's name, with its host if that is known."""
    if location.host and location.device:
        return f"{location.host}:{location.device}"
    return location.device
