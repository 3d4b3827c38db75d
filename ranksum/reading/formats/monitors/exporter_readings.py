"""Turn an exporter's samples into rows, and split those into readings and failed attempts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import HOUR
from ranksum.errors import Place
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.diagnostics import SourceNote
from ranksum.reading.formats.drive_reports import is_blanked
from ranksum.reading.formats.monitors.exporter_hosts import (
    DRIVE_LABELS,
    HostNames,
    location_on,
    on_host,
)
from ranksum.reading.formats.monitors.exporter_metrics import (
    AWAKE,
    EXIT_STATUS,
    FAILED_TESTS,
    OPENED,
    POWER_ON_SECONDS,
    RUN_TIME,
    SMART_ON,
    SMARTMON,
    TEMPERATURE,
    Exporter,
    Labels,
    gives_life_left,
    prefailure_flag,
)
from ranksum.reading.formats.unread import ReportedDevice, not_the_drive
from ranksum.reading.tables.table import DRIVE, MODEL, TIME, attribute_columns
from ranksum.smart.attributes import (
    CRITICAL_WARNING,
    HOURS_MASK,
    LIFE_USED,
    LOGGED_ERRORS,
    PASSED,
    ROTATION_RATE,
    SCSI_ASC,
    SELF_TEST_FAILURES,
    SMART_OFF,
)
from ranksum.smart.flash import life_used
from ranksum.smart.packing import PACKED_FROM

DEVICE_ID = " device id"
STEP = " step"  # which of the intervals that were asked for
DEVICE = " device"  # with its host, if the series names one
HOST = " host"
PROTOCOL = " protocol"
_LOWER_IS_WORSE = (PASSED, OPENED, SMART_ON, "_normalized", "_worst", "_available_spare")
BLANKED = " blanked"  # the drive gave no serial, so it is named for its device
# These are bits of smartctl's exit status.
_NOT_OPENED = 0x03
_COMMAND_FAILED = 0x04
_FAILING = 0x08
_TEST_FAILED = 0x80

_HAS_COUNTERS = " has counters"
_NOT_A_DRIVE = " not a drive"
_SMARTMON_EXACT_BELOW = 10**7  # the script prints seven digits
_LARGEST_COUNT = 2.0**63 - 1024  # the last float that fits in 63 bits
_RUN = " run"  # numbers each unbroken stretch in which a device was read, or was not
_SIGNALS = (
    *(PASSED, CRITICAL_WARNING, EXIT_STATUS, AWAKE, OPENED, SMART_ON),
    *(RUN_TIME, FAILED_TESTS, POWER_ON_SECONDS, TEMPERATURE),
)


class Samples(NamedTuple):
    """The labels of each series, and three arrays with an entry for each sample."""

    labels: Sequence[Labels]
    series: NDArray[np.int64]  # a position in `labels`
    times: NDArray[np.int64]  # milliseconds since 1970
    values: NDArray[np.float64]


class DeviceIndex:
    """An index that gives each device of each target a DEVICE_ID, and builds rows keyed by it."""

    def __init__(
        self, exporter: Exporter, hosts: HostNames, info: Samples, values: Samples
    ) -> None:
        self._host_names = hosts
        self._exporter = exporter
        # A label that both kinds of series have was put there by the scrape, as `cluster` may be.
        shared = set[str]().union(*info.labels) & set[str]().union(*values.labels)
        self._names = sorted({"instance", "job", *exporter.device_labels, *shared} - DRIVE_LABELS)
        self._numbers: dict[tuple[str | None, ...], int] = {}
        self.instances: list[str] = []
        self._hosts: list[str] = []
        self._devices: list[str] = []

    def number(self, labels: Labels) -> int:
        host = self._host_names.of(labels)
        key = (host, *map(labels.get, self._names))
        number = self._numbers.setdefault(key, len(self._numbers))
        if number == len(self.instances):
            self.instances.append(labels.get("instance", ""))
            self._hosts.append(host)
            self._devices.append(on_host(host, self._exporter.device(labels)))
        return number

    def identities(self, info: Samples) -> pl.DataFrame:
        """Return a row for each info sample, which says what drive was on the device.

        The columns are DEVICE_ID, DRIVE, MODEL, PROTOCOL, and TIME in milliseconds.
        """
        drives = pl.DataFrame(
            [(self.number(labels), *self._exporter.identity(labels)) for labels in info.labels],
            schema={DEVICE_ID: pl.Int64, DRIVE: pl.String, MODEL: pl.String, PROTOCOL: pl.String},
            orient="row",
        )
        return drives[info.series].with_columns(pl.Series(TIME, info.times))

    def values(self, samples: Samples, steps: NDArray[np.int64]) -> pl.DataFrame:
        """Return a row for each DEVICE_ID and STEP that has values.

        `steps` has the STEP of each sample. Where a change of labels leaves two series for one
        attribute, the worse value is used.
        """
        columns = [self._exporter.column(labels) for labels in samples.labels]
        names = sorted(set(filter(None, columns)))
        positions = {name: position for position, name in enumerate(names)}
        column = np.array([positions.get(name or "", -1) for name in columns], int)[samples.series]
        devices = [self.number(labels) for labels in samples.labels]
        step_count = int(steps.max(initial=0)) + 1
        row = np.array(devices, int)[samples.series] * step_count + steps
        used = (column >= 0) & ~np.isnan(samples.values)
        column = column[used]

        signs = np.array([-1 if name.endswith(_LOWER_IS_WORSE) else 1 for name in names], float)
        cells = np.full((len(names), len(self._numbers) * step_count), np.nan)
        np.fmax.at(cells, (column, row[used]), samples.values[used] * signs[column])
        by_name = dict(zip(names, cells * signs[:, None], strict=True))
        by_name |= self._prefailure_flags(samples.labels, columns, devices, by_name, step_count)
        is_life = np.fromiter(map(gives_life_left, samples.labels, columns), bool)[samples.series]
        if is_life.any():
            by_name[LIFE_USED] = np.full(cells.shape[1], np.nan)
            percents = np.array(list(map(life_used, samples.values[is_life])), float)
            np.fmax.at(by_name[LIFE_USED], row[is_life], percents)

        filled = np.flatnonzero(~np.isnan(cells).all(axis=0))
        frame = {DEVICE_ID: filled // step_count, STEP: filled % step_count}
        return pl.DataFrame(
            frame | {name: cells[filled] for name, cells in by_name.items()}, nan_to_null=True
        )

    def joined(self, identities: pl.DataFrame, values: pl.DataFrame) -> pl.DataFrame:
        """Join the drives to their values, and add HOST and DEVICE.

        Values that have no drive get a null DRIVE and TIME.
        """
        rows = identities.join(
            values, on=[DEVICE_ID, STEP], how="full", coalesce=True, maintain_order="left_right"
        )
        return rows.with_columns(
            pl.Series(HOST, self._hosts, pl.String).gather(rows[DEVICE_ID]),
            pl.Series(DEVICE, self._devices, pl.String).gather(rows[DEVICE_ID]),
        )

    def _prefailure_flags(
        self,
        series: Sequence[Labels],
        columns: Sequence[str | None],
        devices: Sequence[int],
        by_name: dict[str, NDArray[np.float64]],
        step_count: int,
    ) -> dict[str, NDArray[np.float64]]:
        """Return a column of prefailure flags for each attribute that has a threshold.

        The flag comes as a label, and is filled in on every row that has the threshold.
        """
        flags: dict[str, NDArray[np.float64]] = defaultdict(
            lambda: np.full(len(self._numbers), np.nan)
        )
        for labels, column, device in zip(series, columns, devices, strict=True):
            if column is None or not column.endswith("_threshold"):
                continue
            flag = prefailure_flag(labels)
            if flag is not None and flags[column][device] != 1:
                flags[column][device] = flag
        return {
            column.replace("threshold", "prefailure"): np.where(
                np.isnan(by_name[column]), np.nan, by_device.repeat(step_count)
            )
            for column, by_device in flags.items()
        }


class LastRow(NamedTuple):
    """The last time that an exporter served a device, whether or not with a reading."""

    host: str
    device: str
    serial: str
    model: str
    time: int


class SplitRows(NamedTuple):
    # The readings have HOST, DEVICE, DRIVE, BLANKED, MODEL, TIME in seconds, and the attributes.
    readings: pl.DataFrame
    unread: list[Attempt]
    last_rows: dict[str, LastRow]  # by device
    notes: list[SourceNote]  # of what the exporter cannot see


def split_rows(rows: pl.DataFrame, exporter: Exporter, source: str) -> SplitRows:
    """Split the rows from `DeviceIndex.joined` into readings and devices that gave none.

    `source` is the name of the file or the server.
    """
    rows = _with_flags(_without_made_up_values(_with_missing_columns(rows))).sort(
        TIME, maintain_order=True
    )
    has_verdict = pl.col(PASSED).is_not_null() & ~_has_exit_bit(_NOT_OPENED | _COMMAND_FAILED)
    says_failing = has_verdict & pl.col(PASSED).eq_missing(0)
    # An adapter or a controller can answer OK for a drive, but has no serial or SMART of its own.
    # For a dead SATA disk the kernel claims SMART too, but then there is no model.
    is_drive = ~pl.col(BLANKED) | (pl.col(SMART_ON).eq_missing(1) & (pl.col(MODEL) != ""))
    answered = (pl.col(_HAS_COUNTERS) | (has_verdict & is_drive)) & ~pl.col(_NOT_A_DRIVE)
    is_reading = _has_exit_bit(_FAILING | _TEST_FAILED) | says_failing | answered
    # A device that would not open gave nothing, so any values are from earlier in the interval.
    is_unread = ~is_reading | _has_exit_bit(_NOT_OPENED) | pl.col(OPENED).eq_missing(0)
    unread = rows.with_columns(is_unread.rle_id().over(DEVICE).alias(_RUN)).filter(is_unread)
    readings = _readings(rows.filter(is_reading), exporter)
    has_self_tests = SELF_TEST_FAILURES in readings and not readings[SELF_TEST_FAILURES].has_nulls()
    last_rows = rows.filter(pl.col(DEVICE).is_last_distinct()).select(
        HOST, DEVICE, DRIVE, MODEL, TIME
    )
    is_blind = not has_self_tests and not readings.is_empty()
    return SplitRows(
        readings=readings,
        unread=list(_first_and_last_unread(unread, source)),
        last_rows={row.device: row for row in map(LastRow._make, last_rows.iter_rows())},
        notes=[SourceNote(Place(source), exporter.blind_spots)] if is_blind else [],
    )


def shows_error(rows: pl.DataFrame) -> pl.Series:
    """Return whether each of the rows from `DeviceIndex.joined` shows that a command failed."""
    is_off = pl.col(SMART_ON).eq_missing(0) & (pl.col(PROTOCOL) != "NVMe")
    return _with_missing_columns(rows).select(_has_exit_bit(_COMMAND_FAILED) | is_off).to_series()


def _has_exit_bit(bits: int) -> pl.Expr:
    """Mark the rows in which smartctl's exit status has any of these bits."""
    return (pl.col(EXIT_STATUS).cast(pl.Int64, strict=False).fill_null(0) & bits) != 0


def _with_missing_columns(rows: pl.DataFrame) -> pl.DataFrame:
    """Add the columns that are lacking, and give TIME in seconds."""
    lacking = [pl.lit(None, pl.Float64).alias(name) for name in _SIGNALS if name not in rows]
    # node_exporter goes on serving the script's last file, however old it is.
    run_time = pl.col(RUN_TIME).cast(pl.Int64, strict=False)
    return rows.with_columns(lacking).with_columns(
        pl.col(DRIVE, MODEL, PROTOCOL).fill_null(""),
        pl.min_horizontal(pl.col(TIME) // 1000, pl.when(run_time > 0).then(run_time)).alias(TIME),
    )


def _without_made_up_values(rows: pl.DataFrame) -> pl.DataFrame:
    """Drop the zeros that exporters write where smartctl gave no value."""
    has_attributes = _has_any(name for name in rows.columns if name.startswith("smart_"))
    is_nvme = ~(pl.col(PROTOCOL).is_in(["ATA", "SCSI"]) | has_attributes)
    # smartctl_exporter 0.7 to 0.11 writes NVMe's series, and a verdict, for every device.
    is_old_exporter = ~is_nvme & pl.col(CRITICAL_WARNING).is_not_null()
    gave_nothing = is_old_exporter & ~has_attributes & pl.col(EXIT_STATUS).is_not_null()
    # The scripts write a verdict for a drive whose SMART is off. NVMe has no such switch.
    is_off = ~is_nvme & pl.col(SMART_ON).eq_missing(0)
    # smartmon.sh also writes one for an NVMe drive that did not even give its serial.
    is_silent = is_nvme & pl.col(SMART_ON).eq_missing(0) & (pl.col(DRIVE) == "")
    is_made_up = pl.col(PASSED).eq_missing(0) & (gave_nothing | is_off | is_silent)
    return rows.with_columns(
        *(pl.when(is_nvme).then(name) for name in rows.columns if name.startswith("nvme_")),
        pl.when(~is_made_up).then(PASSED),
        pl.when(pl.col(POWER_ON_SECONDS) > 0).then(POWER_ON_SECONDS),
    )


def _has_any(columns: Iterable[str]) -> pl.Expr:
    return pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in columns))


def _with_flags(rows: pl.DataFrame) -> pl.DataFrame:
    """Add BLANKED, _HAS_COUNTERS and _NOT_A_DRIVE."""
    blanked = [serial for serial in rows[DRIVE].unique() if is_blanked(serial)]
    has_counters = _has_any(set(attribute_columns(rows)) - {PASSED, ROTATION_RATE, LOGGED_ERRORS})
    # smartctl_exporter writes zeros for an NVMe log that it did not get.
    is_made_up = (
        (pl.col(PROTOCOL) == "NVMe") & _has_exit_bit(_COMMAND_FAILED) & pl.col(PASSED).ne_missing(1)
    )
    rows = rows.with_columns(
        pl.col(DRIVE).is_in(blanked).alias(BLANKED),
        (has_counters & ~is_made_up).alias(_HAS_COUNTERS),
    )
    keys = [DRIVE, MODEL, PROTOCOL, _HAS_COUNTERS]
    kinds = rows.select(keys).unique()
    marks = [_not_a_drive(row, Place("")) is not None for row in kinds.iter_rows(named=True)]
    kinds = kinds.with_columns(pl.Series(_NOT_A_DRIVE, marks, pl.Boolean))
    return rows.join(kinds, on=keys, maintain_order="left")


def _readings(rows: pl.DataFrame, exporter: Exporter) -> pl.DataFrame:
    named = pl.when(BLANKED).then("(blank) " + pl.col(DEVICE)).otherwise(DRIVE)
    rows = rows.with_columns(named.alias(DRIVE), **_verdicts(), **_by_protocol(rows))
    if exporter is SMARTMON:
        rows = rows.with_columns(
            pl.when(pl.col(name) < max(least, _SMARTMON_EXACT_BELOW)).then(name)
            for name, least in PACKED_FROM.items()
            if name in rows
        )
    present = [name for name in attribute_columns(rows) if rows[name].count()]
    counts = [pl.col(name).clip(upper_bound=_LARGEST_COUNT) for name in present]
    return rows.select(HOST, DEVICE, DRIVE, BLANKED, MODEL, TIME, *counts)


def _verdicts() -> dict[str, pl.Expr]:
    """Return expressions for the columns that hold the drive's verdict and failed self-tests.

    The exit status outranks the count of failed tests, which includes those cleared by a later one.
    """
    failed_tests = (
        pl.when(_has_exit_bit(_TEST_FAILED))
        .then(pl.max_horizontal(FAILED_TESTS, 1))
        .when(pl.col(EXIT_STATUS).is_not_null(), pl.col(FAILED_TESTS).is_not_null())
        .then(0)
        .otherwise(FAILED_TESTS)
    )
    # Where a verdict is all there is, these show the drive's protocol. NVMe passes exactly when
    # it has no critical warning, and no exporter gives the cause of a SCSI verdict.
    passes_as_nvme = (pl.col(PROTOCOL) == "NVMe") & (pl.col(PASSED) == 1)
    return {
        PASSED: pl.when(_has_exit_bit(_FAILING)).then(0).otherwise(PASSED),
        SELF_TEST_FAILURES: failed_tests,
        CRITICAL_WARNING: pl.coalesce(CRITICAL_WARNING, pl.when(passes_as_nvme).then(0)),
        SCSI_ASC: pl.when(pl.col(PROTOCOL) == "SCSI", ~pl.col(_HAS_COUNTERS)).then(0.0),
        SMART_OFF: pl.when(pl.col(PROTOCOL) == "SCSI", pl.col(SMART_ON) == 0).then(1.0),
    }


def _by_protocol(rows: pl.DataFrame) -> dict[str, pl.Expr]:
    """Return expressions that put the hours and the temperature in their protocol's own columns."""
    hours = pl.col(POWER_ON_SECONDS) // HOUR
    columns = {}
    for protocol in ("NVMe", "SCSI"):
        for ending, value in {"power_on_hours": hours, "temperature": pl.col(TEMPERATURE)}.items():
            name = f"{protocol.lower()}_{ending}"
            own = pl.when(pl.col(PROTOCOL) == protocol).then(value)
            columns[name] = pl.coalesce(name, own) if name in rows else own
    if "smart_9_raw" in rows:
        # Some drives count minutes or seconds in attribute 9, and smartctl knows which.
        raw = pl.col("smart_9_raw")
        columns["smart_9_raw"] = pl.when(raw % (HOURS_MASK + 1) != hours).then(hours).otherwise(raw)
    return columns


def _first_and_last_unread(rows: pl.DataFrame, source: str) -> Iterator[Attempt]:
    """Yield the first and last attempt of each drive's latest stretch without readings.

    The first tells since when the drive has gone unread, and the last whether it still does.
    """
    drive = pl.struct(DEVICE, DRIVE, AWAKE)
    rows = rows.filter(pl.col(_RUN) == pl.max(_RUN).over(DEVICE, DRIVE, AWAKE))
    ends = rows.sort(TIME, DEVICE).filter(drive.is_first_distinct() | drive.is_last_distinct())
    for row in ends.iter_rows(named=True):
        unread = _why_unread(row, Place(source))
        yield replace(unread, place=Place(source, row[DEVICE]))


def _why_unread(row: dict[str, Any], place: Place) -> Attempt:
    device = _reported_device(row, place)
    # The scripts write that a device is not active after any error, as they do when it sleeps.
    if row[AWAKE] == 0 and not row[DRIVE] and row[SMART_ON] is None:
        return device.asleep()
    if row[_NOT_A_DRIVE] and (not_a_drive := _not_a_drive(row, place)):
        return not_a_drive
    if row[PROTOCOL] == "NVMe" and row[SMART_ON] == 0 and row[DRIVE] and row[PASSED] is None:
        return device.unread("is an NVMe drive, which smartmon.py does not read. Use smartmon.sh")
    fault = "the exporter has no counters or verdict for it"
    if row[EXIT_STATUS]:
        fault = f"smartctl's exit status was {row[EXIT_STATUS]:g}"
    elif row[OPENED] == 0:
        fault = "smartctl failed on it"
    elif row[SMART_ON] == 0 and row[PROTOCOL] != "NVMe":
        fault = "SMART is unavailable, or is off until smartctl -s on"
    return device.unread(f"could not be read ({fault}). Check the drive and the exporter's log")


def _not_a_drive(row: dict[str, Any], place: Place) -> Attempt | None:
    if row[PROTOCOL] != "SCSI":
        return None
    return not_the_drive(_reported_device(row, place), has_counters=row[_HAS_COUNTERS])


def _reported_device(row: dict[str, Any], place: Place) -> ReportedDevice:
    location = location_on(row.get(HOST, ""), row.get(DEVICE, ""))
    return ReportedDevice(place, location, row[DRIVE], row[MODEL], row.get(TIME))
