"""Series gathered by bay: one device of one host, as one job scrapes it.

Only the info series has the serial. The others are tied to it by their bay and their time.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ranksum.reading.formats.exporters.metrics import (
    NAME,
    Exporter,
    Labels,
    prefailure_flag,
)
from ranksum.reading.tables.table import DRIVE, MODEL, TIME
from ranksum.smart.attributes import PASSED

BAY = " bay"
STEP = " step"  # which of the intervals that were asked for
DEVICE = " device"  # with its host, if the series names one
PROTOCOL = " protocol"
# Old exporters put these on every series. They tell of the drive, and not of where it is.
_NOT_OF_THE_BAY = {NAME, "serial_number", "model_name", "model_family"}
_LOWER_IS_WORSE = (PASSED, "_normalized", "_worst", "_available_spare")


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
