"""Fetch each drive's last values in each interval, for a group of hosts.

`last_over_time` tells neither when its sample was taken, nor whose it was if the drive was
swapped. The info series tells both, so it is read more closely wherever there is doubt.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import polars as pl

from ranksum.durations import DAY
from ranksum.reading.formats.monitors.exporter_hosts import HostNames
from ranksum.reading.formats.monitors.exporter_metrics import NAME, Exporter
from ranksum.reading.formats.monitors.exporter_readings import (
    DEVICE_ID,
    STEP,
    DeviceIndex,
    Samples,
    shows_error,
)
from ranksum.reading.prometheus.api import Api, any_of, selector
from ranksum.reading.prometheus.period import Grid
from ranksum.reading.prometheus.transport import TooLargeError
from ranksum.reading.tables.table import DRIVE, TIME

_SINCE = " since"  # the first millisecond from which a device's samples are this drive's
_ONE_SCRAPE = 1000  # milliseconds
_RAW_SPAN_MAX = 8 * DAY * 1000  # of one query for every sample, whose answer grows with the span
_DEVICE_STEP = [DEVICE_ID, STEP]


class _Span(NamedTuple):
    """Some hosts, between two times in milliseconds."""

    instances: set[str]
    start: int
    end: int


@dataclass(frozen=True)
class QueryBatch:
    """The hosts and intervals that are asked for together."""

    exporter: Exporter
    hosts: HostNames
    matchers: Sequence[str]  # for the series that hold values
    user_matchers: str
    instances: Sequence[str]
    grid: Grid
    is_newest: bool  # it ends the period

    def halves(self) -> list["QueryBatch"]:
        """Return two smaller batches, or none if this one cannot be split."""
        if self.grid.length > 1:
            earlier, later = self.grid.halves()
            return [replace(self, grid=earlier, is_newest=False), replace(self, grid=later)]
        middle = len(self.instances) // 2
        if middle:
            parts = (self.instances[:middle], self.instances[middle:])
            return [replace(self, instances=part) for part in parts]
        return []


def fetch_rows(api: Api, batch: QueryBatch) -> list[pl.DataFrame]:
    """Return rows as `DeviceIndex.joined` does, each with a TIME.

    A batch that the server finds too large is split in half, as often as need be.
    """
    try:
        return list(_Fetcher(api, batch).rows())
    except TooLargeError:
        halves = batch.halves()
        if not halves:
            raise
    return [rows for half in halves for rows in fetch_rows(api, half)]


class _Fetcher:
    def __init__(self, api: Api, batch: QueryBatch) -> None:
        self._api = api
        self._batch = batch
        self._grid = batch.grid
        self._info_matcher = f'{NAME}="{batch.exporter.info}"'
        self._info = self._last([self._info_matcher], batch.instances, batch.grid)
        self._values = self._last(batch.matchers, batch.instances, batch.grid)
        self._index = DeviceIndex(batch.exporter, batch.hosts, self._info, self._values)

    def rows(self) -> Iterator[pl.DataFrame]:
        grid = self._grid
        seen = self._in_steps(self._index.identities(self._info), at_ends=True)
        shared = (
            seen.filter(pl.col(DRIVE).n_unique().over(_DEVICE_STEP) > 1)
            .select(_DEVICE_STEP)
            .unique()
        )
        assignments = self._assignments(seen, shared)
        values = self._index.values(
            self._values, (self._values.times - 1 - grid.start) // grid.step
        )
        rows = self._index.joined(
            assignments.join(shared, on=_DEVICE_STEP, how="anti"),
            values.join(shared, on=_DEVICE_STEP, how="anti"),
        )
        interval_end = grid.start + (pl.col(STEP) + 1) * grid.step - 1
        yield rows.with_columns(pl.col(TIME).fill_null(interval_end))
        yield from self._values_within(assignments.join(shared, on=_DEVICE_STEP, how="semi"))
        if self._batch.is_newest:
            # The values may be from before the drive stopped answering. The last scrape tells.
            is_last = pl.col(STEP) == pl.max(STEP).over(DEVICE_ID)
            doubtful = assignments.join(
                rows.filter(is_last, shows_error(rows)), on=_DEVICE_STEP, how="semi"
            )
            last_scrape = (pl.col(TIME) - _ONE_SCRAPE).alias(_SINCE)
            yield from self._values_within(doubtful.with_columns(last_scrape))

    def _assignments(self, seen: pl.DataFrame, shared: pl.DataFrame) -> pl.DataFrame:
        """Return which drive was on each device in each step, and for what part of the step.

        Each row has a device, a step and a drive. It starts at _SINCE, and TIME is its last sample.
        """
        timed = self._seen_at_ends()
        untimed = seen.join(timed, on=[*_DEVICE_STEP, DRIVE], how="anti").select(_DEVICE_STEP)
        samples = pl.concat([timed, *self._every_sample(pl.concat([untimed, shared]))])
        is_new_drive = pl.col(DRIVE) != pl.col(DRIVE).shift().over(_DEVICE_STEP)
        since = pl.when(is_new_drive).then(pl.col(TIME).shift().over(_DEVICE_STEP) + 2)
        interval_start = self._grid.start + pl.col(STEP) * self._grid.step
        return (
            samples.sort(TIME, DRIVE)
            .with_columns(since.alias(_SINCE))
            .with_columns(
                pl.col(_SINCE).forward_fill().over(_DEVICE_STEP).fill_null(interval_start)
            )
            .unique([*_DEVICE_STEP, DRIVE], keep="last", maintain_order=True)
        )

    def _seen_at_ends(self) -> pl.DataFrame:
        """Return the last samples of the drives that were being scraped as an interval ended."""
        info = self._selector(self._info_matcher, self._batch.instances)
        answer = self._api.at_each_step(f"timestamp({info} offset 1ms)", self._grid)
        sample_times = np.rint(np.nan_to_num(answer.values) * 1000).astype(np.int64)
        rows = self._in_steps(self._index.identities(answer), at_ends=True)
        rows = rows.with_columns(pl.Series(TIME, sample_times))
        return rows.filter((pl.col(TIME) - self._grid.start) // self._grid.step == pl.col(STEP))

    def _every_sample(self, device_steps: pl.DataFrame) -> Iterator[pl.DataFrame]:
        """Fetch every info sample of these devices and steps."""
        for instances, start, end in self._spans(device_steps):
            info = self._selector(self._info_matcher, instances)
            for samples in self._raw(info, start, end):
                rows = self._index.identities(samples).filter(pl.col(TIME) >= start)
                yield self._in_steps(rows, at_ends=False)

    def _spans(self, device_steps: pl.DataFrame) -> list[_Span]:
        """Return spans that cover these devices and steps.

        There is one for each day, except that consecutive days with the same hosts are joined.
        """
        grid = self._grid
        day = pl.col(STEP) // max(1, 1000 * DAY // grid.step)
        days = device_steps.group_by(day.alias("day")).agg(
            DEVICE_ID, first=pl.min(STEP), last=pl.max(STEP)
        )
        spans: list[_Span] = []
        for _, device_ids, first, last in days.sort("day").iter_rows():
            instances = self._instances(device_ids)
            start = grid.start + first * grid.step
            end = grid.start + (last + 1) * grid.step
            follows = spans and spans[-1].end == start and spans[-1].instances == instances
            if follows and end - spans[-1].start <= _RAW_SPAN_MAX:
                start = spans.pop().start
            spans.append(_Span(instances, start, end))
        return spans

    def _raw(self, series: str, start: int, end: int) -> list[Samples]:
        """Fetch every sample of the series between two times, in halves if there are too many."""
        try:
            return [self._api.at(f"{series}[{end - start}ms]", end - 1)]
        except TooLargeError:
            if end - start <= _ONE_SCRAPE:
                raise
        middle = (start + end) // 2
        return self._raw(series, start, middle) + self._raw(series, middle, end)

    def _values_within(self, assignments: pl.DataFrame) -> Iterator[pl.DataFrame]:
        """Yield the last values that each assignment has between its _SINCE and its TIME."""
        for (since, last), alike in assignments.group_by(_SINCE, TIME, maintain_order=True):
            grid = Grid(since, max(1, last + 1 - since), 1)
            samples = self._last(self._batch.matchers, self._instances(alike[DEVICE_ID]), grid)
            values = self._index.values(samples, np.zeros_like(samples.times))
            alike = alike.with_columns(pl.lit(0, pl.Int64).alias(STEP))
            yield self._index.joined(alike, values.join(alike, on=DEVICE_ID, how="semi"))

    def _last(self, matchers: Sequence[str], instances: Iterable[str], grid: Grid) -> Samples:
        """Fetch the last value that each matching series has in each of the grid's intervals."""
        # The offset leaves a sample at midnight to the day that it begins.
        queries = (
            f"last_over_time({self._selector(matcher, instances)}[{grid.step}ms] offset 1ms)"
            for matcher in matchers
        )
        return _concatenate([self._api.at_each_step(query, grid) for query in queries])

    def _selector(self, matcher: str, instances: Iterable[str]) -> str:
        return selector(matcher, any_of("instance", instances), self._batch.user_matchers)

    def _instances(self, device_ids: Iterable[int]) -> set[str]:
        return {self._index.instances[number] for number in device_ids}

    def _in_steps(self, rows: pl.DataFrame, *, at_ends: bool) -> pl.DataFrame:
        """Add the STEP that each row's TIME falls in.

        Pass `at_ends` for a query's results, which are dated just after the end of their intervals.
        """
        since_start = pl.col(TIME) - self._grid.start - int(at_ends)
        return rows.with_columns((since_start // self._grid.step).alias(STEP))


def _concatenate(parts: Sequence[Samples]) -> Samples:
    firsts = accumulate((len(part.labels) for part in parts), initial=0)
    return Samples(
        labels=[labels for part in parts for labels in part.labels],
        series=np.concatenate(
            [part.series + first for part, first in zip(parts, firsts, strict=False)]
        ),
        times=np.concatenate([part.times for part in parts]),
        values=np.concatenate([part.values for part in parts]),
    )
