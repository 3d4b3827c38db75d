"""A server's history of drives, as tables of readings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import NamedTuple

import polars as pl

from ranksum.durations import DAY, HOUR
from ranksum.errors import InputError, Place
from ranksum.fleet import diagnostics
from ranksum.fleet.diagnostics import Attachment, Problem, Skip, StoppedServer
from ranksum.notices import notify, track
from ranksum.reading.files.names import series_of
from ranksum.reading.formats.monitors.exporter_metrics import (
    EXPORTERS,
    NAME,
    SMARTCTL_EXPORTER,
    Exporter,
)
from ranksum.reading.formats.monitors.exporter_readings import BLANKED, DEVICE, Outcome, sort_out
from ranksum.reading.options import ReadOptions
from ranksum.reading.prometheus.access import access_to
from ranksum.reading.prometheus.api import Api, selector, user_matchers
from ranksum.reading.prometheus.period import Grid, Period, format_moment, period_of
from ranksum.reading.prometheus.piece import Piece, fetch_rows
from ranksum.reading.prometheus.transport import CONNECTIONS, TooLargeError, Transport
from ranksum.reading.tables.table import DRIVE, LINE, TIME, FileLine, Origin, Table, logged_table
from ranksum.smart.attributes import IN_UTC

DRIVE_STEPS_MAX = 3200  # drives times intervals in one piece; a drive has about 100 series
_INSTANCES_MAX = 50  # in one piece, since their names must fit in a URL
_STALE_AFTER = 2 * DAY
_RANK = " rank"


class Stretch(NamedTuple):
    """The readings of some weeks, and where each drive was."""

    table: Table
    attachments: dict[Attachment, diagnostics.Period]


def read_server(address: str, options: ReadOptions) -> Iterator[Stretch | Skip | Problem]:
    """Raises InputError unless the whole period could be read, and has drives in it."""
    access = access_to(address)
    period = period_of(options)
    matchers = user_matchers(options.selector)
    with closing(Transport(access)) as transport:
        reader = _Reader(Api(transport), access.address, options, period, matchers)
        yield from reader.read()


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

    def read(self) -> Iterator[Stretch | Skip | Problem]:
        times: list[int] = []
        for grid in track(self._period.grids(), "Asking Prometheus"):
            outcomes = self._fetch(list(self._pieces(grid)))
            for _, outcome in outcomes:
                times += [absence.time for absence in outcome.absences if absence.time]
                yield from outcome.absences
            readings = self._one_an_interval(outcomes)
            if not readings.is_empty():
                times.append(readings.select(pl.max(TIME)).item())
                yield self._stretch(readings)
        if not times:
            raise self._nothing_found()
        notify(
            f"Asked {self._address} for {self._period}, and took the last sample in each "
            f"{self._period.describe_interval().removeprefix('1 ')}."
        )
        yield from self._staleness(max(times))

    def _pieces(self, grid: Grid) -> Iterator[Piece]:
        for exporter in EXPORTERS:
            for instances in _groups(self._devices_by_instance(exporter, grid), grid):
                yield Piece(
                    exporter=exporter,
                    matchers=self._matchers[exporter],
                    user_matchers=self._user_matchers,
                    instances=instances,
                    grid=grid,
                    is_newest=grid.end == self._period.end,
                )

    def _devices_by_instance(self, exporter: Exporter, grid: Grid) -> Counter[str]:
        names = (exporter.info, exporter.roll_call)
        selectors = [selector(f'{NAME}="{name}"', self._user_matchers) for name in names]
        try:
            found = self._api.series(selectors, grid.start, grid.end)
        except TooLargeError:
            if grid.length == 1:
                raise
            earlier, later = (self._devices_by_instance(exporter, half) for half in grid.halves())
            return earlier | later
        devices = {(labels.get("instance", ""), exporter.device(labels)) for labels in found}
        return Counter(instance for instance, _ in devices)

    def _fetch(self, pieces: Sequence[Piece]) -> list[tuple[Exporter, Outcome]]:
        pool = ThreadPoolExecutor(CONNECTIONS)
        try:
            fetched = list(pool.map(partial(fetch_rows, self._api), pieces))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        outcomes = []
        for exporter in EXPORTERS:
            own = [
                rows
                for piece, frames in zip(pieces, fetched, strict=True)
                if piece.exporter is exporter
                for rows in frames
            ]
            if own:
                rows = pl.concat(own, how="diagonal")
                outcomes.append((exporter, sort_out(rows, exporter, self._address)))
        return outcomes

    def _one_an_interval(self, outcomes: Sequence[tuple[Exporter, Outcome]]) -> pl.DataFrame:
        """Of a drive that is scraped twice, the later reading.

        Where both exporters run, the fuller is preferred, so that they do not take turns.
        """
        if not outcomes:
            return pl.DataFrame()
        ranked = [
            outcome.readings.with_columns(
                (pl.col(TIME) + (HOUR if exporter is SMARTCTL_EXPORTER else 0)).alias(_RANK)
            )
            for exporter, outcome in outcomes
        ]
        interval = (pl.col(TIME) * 1000 // self._period.interval).alias(TIME)
        readings = pl.concat(ranked, how="diagonal").sort(_RANK, DEVICE, maintain_order=True)
        return readings.filter(pl.struct(DRIVE, interval).is_last_distinct()).drop(_RANK)

    def _stretch(self, readings: pl.DataFrame) -> Stretch:
        stays = readings.group_by(DEVICE, DRIVE, BLANKED, maintain_order=True).agg(
            first=pl.min(TIME), last=pl.max(TIME)
        )
        series = series_of(self._address)
        attachments = {
            Attachment(series, device, serial, blanked): diagnostics.Period(first, last)
            for device, serial, blanked, first, last in stays.iter_rows()
        }
        devices = readings[DEVICE].unique(maintain_order=True)
        places = [FileLine(f"{self._address}, {device}", 1) for device in devices]
        frame = readings.with_columns(
            (pl.col(TIME) * 1000).cast(pl.Datetime("ms")),
            pl.col(DEVICE).cast(pl.Enum(devices)).to_physical().cast(pl.UInt32).alias(LINE),
            pl.lit(1, pl.Int64).alias(IN_UTC),
        ).drop(DEVICE, BLANKED)
        origin = Origin(self._address, places=places)
        return Stretch(logged_table(origin, frame, self._options.wanted), attachments)

    def _staleness(self, newest: int) -> Iterator[Problem]:
        """`check` takes the newest reading for the present, so it must hear if all have stopped."""
        patience = max(1000 * _STALE_AFTER, 2 * self._period.interval)
        if self._period.end - 1000 * newest <= patience:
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

    def _nothing_found(self) -> InputError:
        matching = f" matching {selector(self._user_matchers)}" if self._user_matchers else ""
        return InputError(
            f"{self._address}: it has no series of smartctl_exporter or smartmon.sh{matching} from "
            f"{self._period}. Name another period with --since and --until."
        )


def _groups(devices: Counter[str], grid: Grid) -> Iterator[list[str]]:
    """The instances, in groups that are each worth one query."""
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
