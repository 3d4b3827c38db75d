"""One saved scrape in Prometheus's text format: smartmon.prom, or smartctl_exporter's /metrics."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from ranksum.errors import InputError, Place, UnknownFormatError, quoted
from ranksum.fleet.diagnostics import Problem
from ranksum.reading.files.text import FileStart, utf8_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import DriveReport, ReportItem
from ranksum.reading.formats.monitors.exporter_metrics import EXPORTERS, NAME, Exporter, Labels
from ranksum.reading.formats.monitors.exporter_readings import (
    BAY,
    BLANKED,
    DEVICE,
    STEP,
    Bays,
    Samples,
    sort_out,
)
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.table import DRIVE, MODEL, TIME, attribute_columns
from ranksum.reading.tables.times import LATEST
from ranksum.smart.attributes import IN_UTC

SCRAPE_BYTES_MAX = 32 << 20
_OURS = ("smartctl_", "smartmon_")
_SCRAPE = re.compile(r'\A\s*(# (HELP|TYPE) [a-z]\w* |smart(ctl|mon)_\w+\{\w+=")')


class _Sample(NamedTuple):
    labels: Labels
    value: float
    time: int  # milliseconds since 1970, or 0 if the line has none


def is_scrape(file: FileStart) -> bool:
    return _SCRAPE.match(file.text) is not None


def read_scrape(source: Source, options: ReadOptions) -> Iterator[ReportItem]:
    """A report for each drive, or what kept it from being read."""
    text = utf8_text(source.whole(SCRAPE_BYTES_MAX), options.encoding).decode()
    problems: list[Problem] = []
    samples = _parse(source.name, text, problems)
    yield from problems
    found = [item for exporter in EXPORTERS for item in _reports(source.name, exporter, samples)]
    if not found:
        raise UnknownFormatError(
            f"{source.name} has Prometheus metrics, but no drive's from smartctl_exporter or "
            "smartmon.sh."
        )
    yield from found


def _parse(file: str, text: str, problems: list[Problem]) -> list[_Sample]:
    """Line by line, so that an error has a place, and a counter keeps the name that it has."""
    from prometheus_client.parser import text_string_to_metric_families

    samples = []
    seen = set()
    for number, line in enumerate(text.split("\n"), 1):
        if not line.lstrip().startswith(_OURS):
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
            raise InputError(f"{place}: this series came before. Keep one scrape in each file.")
        seen.add(series)
        samples.append(_Sample(labels, sample.value, time))
    return samples


def _reports(file: str, exporter: Exporter, samples: Sequence[_Sample]) -> Iterator[ReportItem]:
    info = _as_arrays([sample for sample in samples if sample.labels[NAME] == exporter.info])
    values = _as_arrays([sample for sample in samples if exporter.column(sample.labels)])
    bays = Bays(exporter, info, values)
    sightings = bays.sightings(info).with_columns(
        pl.lit(0, pl.Int64).alias(STEP), pl.col(TIME).replace(0, None)
    )
    rows = bays.joined(sightings, bays.values(values, np.zeros_like(values.times)))
    if sightings[BAY].is_duplicated().any():
        raise InputError(f"{file} has two drives on one device. Keep one scrape in each file.")
    readings, absences = sort_out(rows, exporter, file)
    yield from absences
    names = attribute_columns(readings)
    for position, row in enumerate(readings.iter_rows(named=True)):
        present = {name: row[name] for name in names if row[name] is not None}
        if row[TIME]:
            present[IN_UTC] = 1
        serial = "" if row[BLANKED] else row[DRIVE]
        yield DriveReport(file, 1, serial, row[MODEL], row[TIME], present, position, row[DEVICE])


def _as_arrays(samples: Sequence[_Sample]) -> Samples:
    return Samples(
        labels=[sample.labels for sample in samples],
        series=np.arange(len(samples)),
        times=np.array([sample.time for sample in samples], np.int64),
        values=np.array([sample.value for sample in samples], np.float64),
    )
