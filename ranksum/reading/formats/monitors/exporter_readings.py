"""An exporter's rows sorted into readings, and devices that slept or could not be read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.durations import HOUR
from ranksum.errors import Place
from ranksum.fleet.diagnostics import SleepingDrive, UnreadDrive
from ranksum.reading.formats.drive_reports import is_blanked
from ranksum.reading.formats.monitors.exporter_metrics import (
    AWAKE,
    EXIT_STATUS,
    FAILED_TESTS,
    NAME,
    POWER_ON_SECONDS,
    RUN_TIME,
    SMARTMON,
    TEMPERATURE,
    Exporter,
    Labels,
    prefailure_flag,
)
from ranksum.reading.formats.unread import ReportedDevice, not_the_drive
from ranksum.reading.tables.table import DRIVE, MODEL, TIME, attribute_columns
from ranksum.smart.attributes import (
    HOURS_MASK,
    PASSED,
    ROTATION_RATE,
    SELF_TEST_FAILURES,
)
from ranksum.smart.packing import PACKED_FROM

BAY = " bay"
STEP = " step"  # which of the intervals that were asked for
DEVICE = " device"  # with its host, if the series names one
PROTOCOL = " protocol"
# Old exporters put these on every series. They tell of the drive, and not of where it is.
_NOT_OF_THE_BAY = {NAME, "serial_number", "model_name", "model_family"}
_LOWER_IS_WORSE = (PASSED, "_normalized", "_worst", "_available_spare")


BLANKED = " blanked"  # the drive gave no serial, so it is named for its device
# In smartctl's exit status.
_NOT_OPENED = 0x03
COMMAND_FAILED = 0x04
_FAILING = 0x08
_TEST_FAILED = 0x80

_HAS_COUNTERS = " has counters"
_STAND_IN = " stand-in"
_SMARTMON_EXACT_BELOW = 10**7  # the script prints seven digits
_LARGEST_COUNT = 2.0**63 - 1024  # the last float that fits in 63 bits
_SIGNALS = (PASSED, EXIT_STATUS, AWAKE, RUN_TIME, FAILED_TESTS, POWER_ON_SECONDS, TEMPERATURE)


class Samples(NamedTuple):
    """The labels of each series, and three arrays with an entry for each sample."""

    labels: Sequence[Labels]
    series: NDArray[np.int64]  # a position in `labels`
    times: NDArray[np.int64]  # milliseconds since 1970
    values: NDArray[np.float64]


class Bays:
    """Numbers the bays, in the order that it meets them."""

    def __init__(self, exporter: Exporter, info: Samples, values: Samples) -> None:
        self._exporter = exporter
        # A label that both kinds of series have was put there by the scrape, as `cluster` may be.
        shared = set[str]().union(*info.labels) & set[str]().union(*values.labels)
        self._names = sorted(
            {"instance", "job", *exporter.device_labels, *shared} - _NOT_OF_THE_BAY
        )
        self._numbers: dict[tuple[str | None, ...], int] = {}
        self.instances: list[str] = []
        self._devices: list[str] = []

    def number(self, labels: Labels) -> int:
        key = tuple(map(labels.get, self._names))
        if key not in self._numbers:
            self._numbers[key] = len(self._numbers)
            instance = labels.get("instance", "")
            device = self._exporter.device(labels)
            self.instances.append(instance)
            self._devices.append(f"{instance}:{device}" if instance else device)
        return self._numbers[key]

    def sightings(self, info: Samples) -> pl.DataFrame:
        """A row for each sample: BAY, DRIVE, MODEL, PROTOCOL, and TIME in milliseconds."""
        drives = pl.DataFrame(
            [(self.number(labels), *self._exporter.identity(labels)) for labels in info.labels],
            schema={BAY: pl.Int64, DRIVE: pl.String, MODEL: pl.String, PROTOCOL: pl.String},
            orient="row",
        )
        return drives[info.series].with_columns(pl.Series(TIME, info.times))

    def values(self, samples: Samples, steps: NDArray[np.int64]) -> pl.DataFrame:
        """A row for each BAY and STEP that has any. `steps` has each sample's.

        Where a change of labels leaves two series for one attribute, the worse value stands.
        """
        columns = [self._exporter.column(labels) for labels in samples.labels]
        names = sorted(set(filter(None, columns)))
        positions = {name: position for position, name in enumerate(names)}
        column = np.array([positions.get(name or "", -1) for name in columns], int)[samples.series]
        bay = np.array([self.number(labels) for labels in samples.labels], int)[samples.series]
        step_count = int(steps.max(initial=0)) + 1
        row = bay * step_count + steps
        used = (column >= 0) & ~np.isnan(samples.values)
        column = column[used]

        signs = np.array([-1 if name.endswith(_LOWER_IS_WORSE) else 1 for name in names], float)
        cells = np.full((len(names), len(self._numbers) * step_count), np.nan)
        np.fmax.at(cells, (column, row[used]), samples.values[used] * signs[column])
        by_name = dict(zip(names, cells * signs[:, None], strict=True))
        by_name |= self._prefailure_flags(samples.labels, columns, by_name, step_count)

        filled = np.flatnonzero(~np.isnan(cells).all(axis=0))
        frame = {BAY: filled // step_count, STEP: filled % step_count}
        return pl.DataFrame(
            frame | {name: cells[filled] for name, cells in by_name.items()}, nan_to_null=True
        )

    def joined(self, sightings: pl.DataFrame, values: pl.DataFrame) -> pl.DataFrame:
        """On BAY and STEP, with DEVICE. Values that no drive claims have a null DRIVE and TIME."""
        rows = sightings.join(
            values, on=[BAY, STEP], how="full", coalesce=True, maintain_order="left_right"
        )
        return rows.with_columns(pl.Series(DEVICE, self._devices, pl.String).gather(rows[BAY]))

    def _prefailure_flags(
        self,
        series: Sequence[Labels],
        columns: Sequence[str | None],
        by_name: dict[str, NDArray[np.float64]],
        step_count: int,
    ) -> dict[str, NDArray[np.float64]]:
        """The flag is a label. It is kept wherever its attribute has a threshold."""
        flags: dict[str, NDArray[np.float64]] = {}
        for labels, column in zip(series, columns, strict=True):
            if column is None or not column.endswith("_threshold"):
                continue
            flag = prefailure_flag(labels)
            if flag is not None:
                by_bay = flags.setdefault(column, np.full(len(self._numbers), np.nan))
                bay = self.number(labels)
                by_bay[bay] = np.fmax(by_bay[bay], flag)
        return {
            column.replace("threshold", "prefailure"): np.where(
                np.isnan(by_name[column]), np.nan, by_bay.repeat(step_count)
            )
            for column, by_bay in flags.items()
        }


class Outcome(NamedTuple):
    readings: pl.DataFrame  # DEVICE, DRIVE, BLANKED, MODEL, TIME in seconds, and the attributes
    absences: list[SleepingDrive | UnreadDrive]


def sort_out(rows: pl.DataFrame, exporter: Exporter, source: str) -> Outcome:
    """`rows` are as `Bays.joined` gives them. `source` is the file or the server."""
    rows = _with_findings(_completed(rows))
    answered = pl.col(_HAS_COUNTERS) | (
        pl.col(PASSED).is_not_null() & ~pl.col(BLANKED) & ~_exited(_NOT_OPENED | COMMAND_FAILED)
    )
    # Old exporters give a verdict of 0 where smartctl gave none.
    condemned = pl.col(PASSED).eq_missing(0) & ~_exited(_NOT_OPENED | COMMAND_FAILED)
    is_reading = _exited(_FAILING | _TEST_FAILED) | condemned | (answered & ~pl.col(_STAND_IN))
    # A device that would not open gave nothing, so any values are from earlier in the interval.
    absent = rows.filter(~is_reading | _exited(_NOT_OPENED))
    return Outcome(_readings(rows.filter(is_reading), exporter), list(_absences(absent, source)))


def _exited(bits: int) -> pl.Expr:
    return (pl.col(EXIT_STATUS).cast(pl.Int64, strict=False).fill_null(0) & bits) != 0


def _completed(rows: pl.DataFrame) -> pl.DataFrame:
    lacking = [pl.lit(None, pl.Float64).alias(name) for name in _SIGNALS if name not in rows]
    # node_exporter goes on serving the script's last file, however old it is.
    run_time = pl.col(RUN_TIME).cast(pl.Int64, strict=False)
    return rows.with_columns(lacking).with_columns(
        pl.col(DRIVE, MODEL, PROTOCOL).fill_null(""),
        pl.min_horizontal(pl.col(TIME) // 1000, pl.when(run_time > 0).then(run_time)).alias(TIME),
    )


def _with_findings(rows: pl.DataFrame) -> pl.DataFrame:
    blanked = [serial for serial in rows[DRIVE].unique() if is_blanked(serial)]
    counters = [name for name in attribute_columns(rows) if name not in (PASSED, ROTATION_RATE)]
    has_counters = pl.any_horizontal(False, *(pl.col(name).is_not_null() for name in counters))
    # smartctl_exporter writes zeros for an NVMe log that it did not get.
    is_invented = (
        (pl.col(PROTOCOL) == "NVMe") & _exited(COMMAND_FAILED) & pl.col(PASSED).ne_missing(1)
    )
    rows = rows.with_columns(
        pl.col(DRIVE).is_in(blanked).alias(BLANKED),
        (has_counters & ~is_invented).alias(_HAS_COUNTERS),
    )
    keys = [DRIVE, MODEL, PROTOCOL, _HAS_COUNTERS]
    kinds = rows.select(keys).unique()
    marks = [_stand_in(row, Place("")) is not None for row in kinds.iter_rows(named=True)]
    kinds = kinds.with_columns(pl.Series(_STAND_IN, marks, pl.Boolean))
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
    return rows.select(DEVICE, DRIVE, BLANKED, MODEL, TIME, *counts)


def _verdicts() -> dict[str, pl.Expr]:
    """The exit status knows which failed self-tests still stand, and the count does not."""
    standing = (
        pl.when(_exited(_TEST_FAILED))
        .then(pl.max_horizontal(FAILED_TESTS, 1))
        .when(pl.col(EXIT_STATUS).is_not_null())
        .then(0)
        .otherwise(FAILED_TESTS)
    )
    passed = pl.when(_exited(_FAILING)).then(0).otherwise(PASSED)
    return {PASSED: passed, SELF_TEST_FAILURES: standing}


def _by_protocol(rows: pl.DataFrame) -> dict[str, pl.Expr]:
    hours = pl.col(POWER_ON_SECONDS) // HOUR
    columns = {}
    for protocol in ("NVMe", "SCSI"):
        for ending, value in {"power_on_hours": hours, "temperature": pl.col(TEMPERATURE)}.items():
            name = f"{protocol.lower()}_{ending}"
            own = pl.when(pl.col(PROTOCOL) == protocol, _HAS_COUNTERS).then(value)
            columns[name] = pl.coalesce(name, own) if name in rows else own
    if "smart_9_raw" in rows:
        # Some drives count minutes or seconds in attribute 9, and smartctl knows which.
        raw = pl.col("smart_9_raw")
        columns["smart_9_raw"] = pl.when(raw % (HOURS_MASK + 1) != hours).then(hours).otherwise(raw)
    return columns


def _absences(rows: pl.DataFrame, source: str) -> Iterator[SleepingDrive | UnreadDrive]:
    """The first and the last of each drive are enough to say since when, and whether still."""
    drive = pl.struct(DEVICE, DRIVE, AWAKE)
    ends = rows.sort(TIME, DEVICE).filter(drive.is_first_distinct() | drive.is_last_distinct())
    for row in ends.iter_rows(named=True):
        absence = _absence(row, Place(source))
        yield replace(absence, place=Place(source, row[DEVICE]))


def _absence(row: dict[str, Any], place: Place) -> SleepingDrive | UnreadDrive:
    asked = _asked(row, place)
    if row[AWAKE] == 0 and not row[DRIVE]:
        return asked.asleep()
    if row[_STAND_IN] and (stand_in := _stand_in(row, place)):
        return stand_in
    fault = "the exporter has no counters or verdict for it"
    if row[EXIT_STATUS]:
        fault = f"smartctl's exit status was {row[EXIT_STATUS]:g}"
    return asked.unread(f"could not be read ({fault}). Check the drive and the exporter's log")


def _stand_in(row: dict[str, Any], place: Place) -> UnreadDrive | None:
    if row[PROTOCOL] != "SCSI":
        return None
    return not_the_drive(_asked(row, place), has_counters=row[_HAS_COUNTERS])


def _asked(row: dict[str, Any], place: Place) -> ReportedDevice:
    return ReportedDevice(place, row.get(DEVICE, ""), row[DRIVE], row[MODEL], row.get(TIME))
