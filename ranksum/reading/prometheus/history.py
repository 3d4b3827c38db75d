"""Read a server's history of drives as tables of readings."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import polars as pl

from ranksum.durations import DAY, HOUR, format_duration
from ranksum.errors import InputError, Place, counted
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.diagnostics import Problem, Skip, SourceNote, StoppedServer
from ranksum.notices import notify, track
from ranksum.reading.formats.monitors.exporter_hosts import location_on
from ranksum.reading.formats.monitors.exporter_metrics import EXPORTERS, SMARTCTL_EXPORTER, Exporter
from ranksum.reading.formats.monitors.exporter_readings import (
    BLANKED,
    DEVICE,
    HOST,
    LastRow,
    SplitRows,
    split_rows,
)
from ranksum.reading.options import ReadOptions
from ranksum.reading.prometheus.access import access_to
from ranksum.reading.prometheus.api import Api, selector, user_matchers
from ranksum.reading.prometheus.batch import QueryBatch, fetch_rows
from ranksum.reading.prometheus.period import Grid, Period, format_moment, period_of
from ranksum.reading.prometheus.targets import STALE_AFTER, Targets
from ranksum.reading.prometheus.transport import CONNECTIONS, Transport
from ranksum.reading.tables.table import DRIVE, LINE, TIME, FileLine, Origin, Table, logged_table
from ranksum.reading.twins import JOB, twin_serials
from ranksum.smart.attributes import IN_UTC

DRIVE_STEPS_MAX = 3200  # drives times intervals in one batch; a drive has about 100 series
_INSTANCES_MAX = 50  # in one batch, since their names must fit in a URL
_RANK = " rank"


def read_server(address: str, options: ReadOptions) -> Iterator[Table | Attempt | Skip | Problem]:
    """Yield the server's readings, its attempts to read drives, and any problems.

    Raise InputError unless the whole period could be read and has drives in it.
    """
    access = access_to(address)
    period = period_of(options)
    matchers = user_matchers(options.selector)
    with closing(Transport(access)) as transport:
        yield from _Reader(Api(transport), access.address, options, period, matchers).read()


class _Reader:
    def __init__(
        self, api: Api, address: str, options: ReadOptions, period: Period, matchers: str
    ) -> None:
        self._api = api
        self._address = address
        self._options = options
        self._period = period
        self._user_matchers = matchers
        self._matchers = {exporter: exporter.matchers(options.wanted) for exporter in EXPORTERS}
        self._targets = Targets(api, address, period, matchers)

    def read(self) -> Iterator[Table | Attempt | Skip | Problem]:
        times: list[int] = []
        unread: list[Attempt] = []
        last_rows: dict[str, LastRow] = {}
        notes: list[SourceNote] = []
        for grid in track(self._period.grids(), "Asking Prometheus"):
            splits = self._fetch(list(self._batches(grid)))
            for split in splits.values():
                unread += split.unread
                notes += split.notes
                last_rows |= split.last_rows
            readings = self._one_per_interval(splits)
            if not readings.is_empty():
                times += readings.select(first=pl.min(TIME), last=pl.max(TIME)).row(0)
                yield from self._attempts(readings)
                yield self._as_table(readings)
        times += [item.time for item in unread if item.time]
        unread += self._targets.unread(last_rows.values())
        if not times and not unread:
            raise self._nothing_found()
        yield from unread
        step = format_duration(self._period.interval / 1000).removeprefix("1 ")
        notify(
            f"Asked {self._address} for {self._period}, and took the last sample in each {step}."
        )
        if times:
            yield from self._staleness(max(times))
            yield from self._short_history_note(min(times))
        yield from dict.fromkeys(notes)

    def _batches(self, grid: Grid) -> Iterator[QueryBatch]:
        for exporter in EXPORTERS:
            for instances in _groups(self._devices_by_instance(exporter, grid), grid):
                yield QueryBatch(
                    exporter=exporter,
                    hosts=self._targets.names[exporter],
                    matchers=self._matchers[exporter],
                    user_matchers=self._user_matchers,
                    instances=instances,
                    grid=grid,
                    is_newest=grid.end == self._period.end,
                )

    def _devices_by_instance(self, exporter: Exporter, grid: Grid) -> Counter[str]:
        metrics = "|".join((exporter.info, *exporter.status_metrics))
        found = self._targets.series(metrics, grid.start, grid.end)
        devices = {(labels.get("instance", ""), exporter.device(labels)) for labels in found}
        return Counter(instance for instance, _ in devices)

    def _fetch(self, batches: Sequence[QueryBatch]) -> dict[Exporter, SplitRows]:
        pool = ThreadPoolExecutor(CONNECTIONS)
        try:
            fetched = list(pool.map(partial(fetch_rows, self._api), batches))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        splits = {}
        for exporter in EXPORTERS:
            own = [
                rows
                for batch, frames in zip(batches, fetched, strict=True)
                if batch.exporter is exporter
                for rows in frames
            ]
            if own:
                rows = pl.concat(own, how="diagonal")
                splits[exporter] = split_rows(rows, exporter, self._address)
        return splits

    def _one_per_interval(self, splits: Mapping[Exporter, SplitRows]) -> pl.DataFrame:
        """Keep one reading of each drive in each interval: the later, if it is scraped twice.

        Where both exporters run, smartctl_exporter's fuller readings are preferred, so that the two
        do not take turns.
        """
        if not splits:
            return pl.DataFrame()
        ranked = [
            split.readings.with_columns(
                (pl.col(TIME) + (HOUR if exporter is SMARTCTL_EXPORTER else 0)).alias(_RANK)
            )
            for exporter, split in splits.items()
        ]
        interval = (pl.col(TIME) * 1000 // self._period.interval).alias(TIME)
        readings = pl.concat(ranked, how="diagonal").sort(_RANK, DEVICE, maintain_order=True)
        twins = twin_serials(readings.with_columns(pl.lit("").alias(JOB)))
        twins_device = pl.when(pl.col(DRIVE).is_in(list(twins))).then(DEVICE)
        is_last = pl.struct(DRIVE, twins_device, interval).is_last_distinct()
        return readings.filter(is_last).drop(_RANK)

    def _attempts(self, readings: pl.DataFrame) -> Iterator[Attempt]:
        periods = readings.group_by(HOST, DEVICE, DRIVE, BLANKED, maintain_order=True).agg(
            first=pl.min(TIME), last=pl.max(TIME)
        )
        for host, device, serial, blanked, first, last in periods.iter_rows():
            yield Attempt(
                "read",
                Place(self._address),
                location=location_on(host, device),
                time=last,
                serial=serial,
                first_time=first,
                has_made_up_serial=blanked,
            )

    def _as_table(self, readings: pl.DataFrame) -> Table:
        locations = readings.select(HOST, DEVICE).unique(DEVICE, maintain_order=True)
        devices = locations[DEVICE]
        places = [
            FileLine(f"{self._address}, {device}", 1, location_on(host, device))
            for host, device in locations.rows()
        ]
        frame = readings.with_columns(
            (pl.col(TIME) * 1000).cast(pl.Datetime("ms")),
            pl.col(DEVICE)
            .cast(pl.Enum(devices))
            .to_physical()
            .cast(pl.get_index_type())
            .alias(LINE),
            pl.lit(1, pl.Int64).alias(IN_UTC),
        ).drop(HOST, DEVICE, BLANKED)
        origin = Origin(self._address, places=places)
        return logged_table(origin, frame, self._options.wanted)

    def _staleness(self, newest: int) -> Iterator[Problem]:
        """Report it if no drive has a recent reading, which `check` would not otherwise notice."""
        longest_gap = max(1000 * STALE_AFTER, 2 * self._period.interval)
        if self._period.end - 1000 * newest <= longest_gap:
            return
        message = (
            f"{self._address}: no drive has been read since {format_moment(1000 * newest)} UTC."
        )
        is_about_now = self._options.since is None and self._options.until is None
        if is_about_now:
            advice = "See that the exporters run and are scraped, or name that day in --until."
            yield StoppedServer(Place(self._address), f"{message} {advice}")
        else:
            notify(message)

    def _short_history_note(self, oldest: int) -> Iterator[Skip]:
        """Yield a note if the server holds less history than was asked for."""
        period = self._period
        if 1000 * oldest - period.start <= max(period.interval, 1000 * DAY):
            return
        days_held = math.ceil((period.end / 1000 - oldest) / DAY)
        days_asked = math.ceil((period.end - period.start) / 1000 / DAY)
        message = (
            f"{self._address} has only {counted(days_held, 'day')} of the {days_asked} that were "
            f"asked for, from {format_moment(1000 * oldest)[:10]}. Prometheus keeps 15 days unless "
            "--storage.tsdb.retention.time says more."
        )
        yield SourceNote(Place(self._address), message, concerns_every_command=True)

    def _nothing_found(self) -> InputError:
        matching = f" matching {selector(self._user_matchers)}" if self._user_matchers else ""
        return InputError(
            f"{self._address}: it has no series of smartctl_exporter or smartmon{matching} from "
            f"{self._period}. Name another period with --since and --until."
        )


def _groups(devices: Counter[str], grid: Grid) -> Iterator[list[str]]:
    """Split the instances into groups that each fit in one query."""
    group: list[str] = []
    size = 0
    for instance, count in sorted(devices.items()):
        size += count * grid.length
        if group and (size > DRIVE_STEPS_MAX or len(group) == _INSTANCES_MAX):
            yield group
            group = []
            size = count * grid.length
        group.append(instance)
    if group:
        yield group
