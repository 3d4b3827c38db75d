"""The rows of some hosts over some intervals: each drive's last values, under its own serial.

`last_over_time` tells neither when its sample was taken, nor whose it was if the bay changed
hands. The info series tells both, so it is read more closely wherever there is doubt.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
import polars as pl

from ranksum.durations import DAY
from ranksum.reading.formats.monitors.exporter_metrics import AVAILABLE, EXIT_STATUS, NAME, Exporter
from ranksum.reading.formats.monitors.exporter_readings import (
    BAY,
    COMMAND_FAILED,
    STEP,
    Bays,
    Samples,
)
from ranksum.reading.prometheus.api import Api, instance_matcher, selector
from ranksum.reading.prometheus.period import Grid
from ranksum.reading.prometheus.transport import TooLargeError
from ranksum.reading.tables.table import DRIVE, TIME

_SINCE = " since"  # the first millisecond from which a bay's samples are this drive's
_ONE_SCRAPE = 1000  # milliseconds
_SLOT = [BAY, STEP]


@dataclass(frozen=True)
class Piece:
    exporter: Exporter
    matchers: Sequence[str]  # for the series that hold values
    user_matchers: str
    instances: Sequence[str]
    grid: Grid
    is_newest: bool  # it ends the period

    def halves(self) -> list["Piece"]:
        """None if it cannot be made smaller."""
        if self.grid.length > 1:
            earlier, later = self.grid.halves()
            return [replace(self, grid=earlier, is_newest=False), replace(self, grid=later)]
        middle = len(self.instances) // 2
        if middle:
            parts = (self.instances[:middle], self.instances[middle:])
            return [replace(self, instances=part) for part in parts]
        return []


def fetch_rows(api: Api, piece: Piece) -> list[pl.DataFrame]:
    """As `Bays.joined` gives them, each with a TIME. What is refused for its size is halved."""
    try:
        return list(_Fetcher(api, piece).rows())
    except TooLargeError:
        halves = piece.halves()
        if not halves:
            raise
    return [rows for half in halves for rows in fetch_rows(api, half)]


class _Fetcher:
    def __init__(self, api: Api, piece: Piece) -> None:
        self._api = api
        self._piece = piece
        self._grid = piece.grid
        self._info_matcher = f'{NAME}="{piece.exporter.info}"'
        self._info = self._last([self._info_matcher], piece.instances, piece.grid)
        self._values = self._last(piece.matchers, piece.instances, piece.grid)
        self._bays = Bays(piece.exporter, self._info, self._values)

    def rows(self) -> Iterator[pl.DataFrame]:
        grid = self._grid
        seen = self._in_steps(self._bays.sightings(self._info), at_ends=True)
        shared = seen.filter(pl.col(DRIVE).n_unique().over(_SLOT) > 1).select(_SLOT).unique()
        stays = self._stays(seen, shared)
        values = self._bays.values(self._values, (self._values.times - 1 - grid.start) // grid.step)
        rows = self._bays.joined(
            stays.join(shared, on=_SLOT, how="anti"), values.join(shared, on=_SLOT, how="anti")
        )
        interval_end = grid.start + (pl.col(STEP) + 1) * grid.step - 1
        yield rows.with_columns(pl.col(TIME).fill_null(interval_end))
        yield from self._own_values(stays.join(shared, on=_SLOT, how="semi"))
        if self._piece.is_newest:
            # Its values may be the morning's, and the drive dumb since. The last scrape tells.
            doubtful = stays.join(_with_faults(rows), on=_SLOT, how="semi")
            last_scrape = (pl.col(TIME) - _ONE_SCRAPE).alias(_SINCE)
            yield from self._own_values(doubtful.with_columns(last_scrape))

    def _stays(self, seen: pl.DataFrame, shared: pl.DataFrame) -> pl.DataFrame:
        """A row for each bay, step and drive, with the TIME of its last sample, and _SINCE."""
        timed = self._seen_at_ends()
        untimed = seen.join(timed, on=[*_SLOT, DRIVE], how="anti").select(_SLOT)
        samples = pl.concat([timed, *self._every_sample(pl.concat([untimed, shared]))])
        changed_hands = pl.col(DRIVE) != pl.col(DRIVE).shift().over(_SLOT)
        since = pl.when(changed_hands).then(pl.col(TIME).shift().over(_SLOT) + 2)
        interval_start = self._grid.start + pl.col(STEP) * self._grid.step
        return (
            samples.sort(TIME, DRIVE)
            .with_columns(since.alias(_SINCE))
            .with_columns(pl.col(_SINCE).forward_fill().over(_SLOT).fill_null(interval_start))
            .unique([*_SLOT, DRIVE], keep="last", maintain_order=True)
        )

    def _seen_at_ends(self) -> pl.DataFrame:
        """The last samples of the drives that were being scraped as an interval ended."""
        info = self._selector(self._info_matcher, self._piece.instances)
        answer = self._api.at_each_step(f"timestamp({info} offset 1ms)", self._grid)
        sample_times = np.rint(np.nan_to_num(answer.values) * 1000).astype(np.int64)
        rows = self._in_steps(self._bays.sightings(answer), at_ends=True)
        rows = rows.with_columns(pl.Series(TIME, sample_times))
        return rows.filter((pl.col(TIME) - self._grid.start) // self._grid.step == pl.col(STEP))

    def _every_sample(self, slots: pl.DataFrame) -> Iterator[pl.DataFrame]:
        """Of the info series, for the hosts and steps of these slots. Short steps go by the day."""
        grid = self._grid
        day = pl.col(STEP) // max(1, 1000 * DAY // grid.step)
        days = slots.group_by(day.alias("day")).agg(BAY, first=pl.min(STEP), last=pl.max(STEP))
        for _, bays, first, last in days.sort("day").iter_rows():
            info = self._selector(self._info_matcher, self._instances(bays))
            start = grid.start + first * grid.step
            end = grid.start + (last + 1) * grid.step
            for samples in self._raw(info, start, end):
                rows = self._bays.sightings(samples).filter(pl.col(TIME) >= start)
                yield self._in_steps(rows, at_ends=False)

    def _raw(self, series: str, start: int, end: int) -> list[Samples]:
        try:
            return [self._api.at(f"{series}[{end - start}ms]", end - 1)]
        except TooLargeError:
            if end - start <= _ONE_SCRAPE:
                raise
        middle = (start + end) // 2
        return self._raw(series, start, middle) + self._raw(series, middle, end)

    def _own_values(self, stays: pl.DataFrame) -> Iterator[pl.DataFrame]:
        """Each stay's last values between its _SINCE and its TIME."""
        for (since, last), alike in stays.group_by(_SINCE, TIME, maintain_order=True):
            grid = Grid(since, max(1, last + 1 - since), 1)
            samples = self._last(self._piece.matchers, self._instances(alike[BAY]), grid)
            values = self._bays.values(samples, np.zeros_like(samples.times))
            alike = alike.with_columns(pl.lit(0, pl.Int64).alias(STEP))
            yield self._bays.joined(alike, values.join(alike, on=BAY, how="semi"))

    def _last(self, matchers: Sequence[str], instances: Iterable[str], grid: Grid) -> Samples:
        # The offset leaves a sample at midnight to the day that it begins.
        queries = (
            f"last_over_time({self._selector(matcher, instances)}[{grid.step}ms] offset 1ms)"
            for matcher in matchers
        )
        return _together([self._api.at_each_step(query, grid) for query in queries])

    def _selector(self, matcher: str, instances: Iterable[str]) -> str:
        return selector(matcher, instance_matcher(instances), self._piece.user_matchers)

    def _instances(self, bays: Iterable[int]) -> set[str]:
        return {self._bays.instances[bay] for bay in bays}

    def _in_steps(self, rows: pl.DataFrame, *, at_ends: bool) -> pl.DataFrame:
        """With STEP. A query's results stand `at_ends` of their intervals, just outside them."""
        since_start = pl.col(TIME) - self._grid.start - int(at_ends)
        return rows.with_columns((since_start // self._grid.step).alias(STEP))


def _with_faults(rows: pl.DataFrame) -> pl.DataFrame:
    """Each bay's last row, if it shows that a command failed."""
    signs = [pl.lit(False)]
    if EXIT_STATUS in rows:
        signs.append(pl.col(EXIT_STATUS).cast(pl.Int64, strict=False) & COMMAND_FAILED != 0)
    if AVAILABLE in rows:
        signs.append(pl.col(AVAILABLE) == 0)
    return rows.filter(pl.col(STEP) == pl.max(STEP).over(BAY), pl.any_horizontal(signs))


def _together(parts: Sequence[Samples]) -> Samples:
    firsts = accumulate((len(part.labels) for part in parts), initial=0)
    return Samples(
        labels=[labels for part in parts for labels in part.labels],
        series=np.concatenate(
            [part.series + first for part, first in zip(parts, firsts, strict=False)]
        ),
        times=np.concatenate([part.times for part in parts]),
        values=np.concatenate([part.values for part in parts]),
    )
