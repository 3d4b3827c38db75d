"""Read a scrape saved in Prometheus's text format, such as smartmon.prom or a copy of /metrics."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ranksum.errors import Place, UnknownFormatError, quoted
from ranksum.fleet.diagnostics import Problem
from ranksum.reading.files.names import date_in_name
from ranksum.reading.files.text import FileStart, utf8_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import DriveReport, ReportItem
from ranksum.reading.formats.monitors.exporter_hosts import (
    UNSUPPORTED_METRICS,
    HostNames,
    left_out_devices,
    location_on,
    target_of,
    unread_device,
    unsupported_series,
)
from ranksum.reading.formats.monitors.exporter_metrics import (
    DEVICE_COUNT,
    EXPORTERS,
    NAME,
    SMARTCTL_EXPORTER,
    Exporter,
    Labels,
)
from ranksum.reading.formats.monitors.exporter_readings import (
    BLANKED,
    DEVICE,
    DEVICE_ID,
    HOST,
    STEP,
    DeviceIndex,
    Samples,
    split_rows,
)
from ranksum.reading.formats.unread import ReportedDevice
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import DRIVE, MODEL, TIME, attribute_columns
from ranksum.reading.tables.times import LATEST
from ranksum.smart.attributes import IN_UTC

SCRAPE_BYTES_MAX = 32 << 20
_DRIVE_DATA = re.compile(rf"\s*(smartctl_|smartmon_|{UNSUPPORTED_METRICS})")
_SCRAPE = re.compile(r'\A\s*(# (HELP|TYPE) [a-z]\w* |[a-z]+_\w+\{\w+="|smartctl_devices \d)')


class _Sample(NamedTuple):
    labels: Labels
    value: float
    time: int  # milliseconds since 1970, or 0 if the line has none


def is_scrape(file: FileStart) -> bool:
    return _SCRAPE.match(file.text) is not None


def read_scrape(source: Source, options: ReadOptions) -> Iterator[ReportItem]:
    """Yield a report for each drive, or the reason that it could not be read."""
    text = utf8_text(source.whole(SCRAPE_BYTES_MAX), options.encoding).decode()
    problems: list[Problem] = []
    samples = _parse(source.name, text, problems)
    yield from problems
    found = [
        item for exporter in EXPORTERS for item in _reports(source.name, exporter, samples, options)
    ]
    read = [(item.location.name, item.serial) for item in found if isinstance(item, DriveReport)]
    others = [one.labels for one in samples if re.fullmatch(UNSUPPORTED_METRICS, one.labels[NAME])]
    if not found:
        others = others or [one.labels for one in samples if {"device", "disk"} & {*one.labels}]
    found += unsupported_series(source.name, others, read, date_in_name(source.name))
    if not found and any(one.labels[NAME] == "smartmon_smartctl_version" for one in samples):
        why = "wrote no drive. It found none, or one that is dead stopped it. Run it by hand"
        found.append(unread_device(source.name, "smartmon", why, date_in_name(source.name)))
    if not found:
        raise UnknownFormatError(
            f"{source.name} has Prometheus metrics, but no drive's from smartctl_exporter, "
            "smartmon.sh or smartmon.py."
        )
    yield from found


def _parse(file: str, text: str, problems: list[Problem]) -> list[_Sample]:
    """Return the samples that are about drives, and add any bad lines to `problems`.

    Each line is parsed alone, so that an error has a place and the parser renames no counter.
    """
    from prometheus_client.parser import text_string_to_metric_families

    samples = []
    seen = set()
    repeats = []
    for number, line in enumerate(text.split("\n"), 1):
        if not _DRIVE_DATA.match(line):
            continue
        place = Place(file).at_line(number)
        try:
            [family] = text_string_to_metric_families(line)
            [sample] = family.samples
            time = round(1000 * float(sample.timestamp or 0))
        except (ValueError, IndexError, OverflowError):
            problems.append(
                Problem(place, f"{place}: {quoted(line)} is not a metric and its value.")
            )
            continue
        if not 0 <= time <= 1000 * LATEST:
            problems.append(Problem(place, f"{place}: its time is not in milliseconds since 1970."))
            continue
        labels = {NAME: sample.name, **sample.labels}
        series = frozenset(labels.items())
        if series in seen:
            repeats.append(place)
        seen.add(series)
        samples.append(_Sample(labels, sample.value, time))
    if repeats:
        message = (
            "this series came before, so its worse value is used. Keep one scrape in each file."
        )
        problems.append(Problem(repeats[0], f"{repeats[0]}: {message}"))
    return samples


def _reports(
    file: str, exporter: Exporter, samples: Sequence[_Sample], options: ReadOptions
) -> Iterator[ReportItem]:
    statuses = [one.labels for one in samples if one.labels[NAME] in exporter.status_metrics]
    counts = [
        one for one in samples if one.labels[NAME] == DEVICE_COUNT and exporter is SMARTCTL_EXPORTER
    ]
    hosts = HostNames(
        {target_of(labels, exporter) for labels in statuses + [one.labels for one in counts]}
    )
    info = _as_arrays([sample for sample in samples if sample.labels[NAME] == exporter.info])
    values = _as_arrays([sample for sample in samples if exporter.column(sample.labels)])
    index = DeviceIndex(exporter, hosts, info, values)
    identities = (
        index.identities(info)
        .unique([DEVICE_ID, DRIVE], keep="last", maintain_order=True)
        .with_columns(pl.lit(0, pl.Int64).alias(STEP), pl.col(TIME).replace(0, None))
    )
    rows = index.joined(identities, index.values(values, np.zeros_like(values.times)))
    for count in counts:
        host = hosts.of(count.labels)
        left_out = count.value - rows.filter(pl.col(HOST) == host)[DEVICE].n_unique()
        if 0 < left_out < math.inf:
            time = count.time // 1000 or date_in_name(file)
            yield left_out_devices(file, host, math.ceil(left_out), time)
    is_shared = pl.col(DEVICE_ID).is_duplicated()
    shared = rows.filter(is_shared).select(HOST, DEVICE, DRIVE, MODEL)
    for host, device, serial, model in shared.rows():
        location = location_on(host, device)
        yield ReportedDevice(Place(file, device), location, serial, model, None).unread(
            "shares its device with another drive, so their values cannot be told apart. Keep one "
            "scrape in each file"
        )
    split = split_rows(rows.filter(~is_shared), exporter, file)
    yield from split.unread
    yield from _drive_reports(file, split.readings)
    yield from split.notes


def _drive_reports(file: str, readings: pl.DataFrame) -> Iterator[DriveReport]:
    names = attribute_columns(readings)
    for position, row in enumerate(readings.iter_rows(named=True)):
        present = {name: row[name] for name in names if row[name] is not None}
        if row[TIME]:
            present[IN_UTC] = 1
        serial = "" if row[BLANKED] else row[DRIVE]
        location = location_on(row[HOST], row[DEVICE])
        yield DriveReport(file, 1, serial, row[MODEL], row[TIME], present, position, location)


def _as_arrays(samples: Sequence[_Sample]) -> Samples:
    return Samples(
        labels=[sample.labels for sample in samples],
        series=np.arange(len(samples)),
        times=np.array([sample.time for sample in samples], np.int64),
        values=np.array([sample.value for sample in samples], np.float64),
    )
