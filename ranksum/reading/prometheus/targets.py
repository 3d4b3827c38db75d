"""Find a server's targets: which hosts serve drives, which are down, and which omit drives."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ranksum.durations import DAY, HOUR
from ranksum.errors import Place
from ranksum.fleet.attempts import Attempt
from ranksum.reading.formats.monitors.exporter_hosts import (
    UNSUPPORTED_METRICS,
    HostNames,
    Target,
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
from ranksum.reading.formats.monitors.exporter_readings import LastRow
from ranksum.reading.formats.unread import ReportedDevice
from ranksum.reading.prometheus.api import Api, any_of, selector
from ranksum.reading.prometheus.period import Period, format_moment
from ranksum.reading.prometheus.transport import TooLargeError

STALE_AFTER = 2 * DAY  # with no sample for so long, a target is no longer being scraped
_LONG_ABSENCE = 7 * DAY  # from then on, `check` may take a silent drive for one that was removed
_EXPORTER_JOB = re.compile(r"smart|.*smart(ctl|mon).*", re.IGNORECASE)
_EXPORTER_PORT = ":9633"


class _Latest(NamedTuple):
    """A series about a whole target, and its value as the period ends."""

    labels: Labels
    value: float


class Targets:
    """The hosts that a server scrapes for drives.

    They are fetched once, when this is made, so that each host has one name for the whole period.
    """

    def __init__(self, api: Api, address: str, period: Period, matchers: str) -> None:
        self._api = api
        self._address = address
        self._period = period
        self._matchers = matchers
        self._now = (period.end - 1) // 1000
        self._counts = self._latest(DEVICE_COUNT)
        self._down: list[tuple[Exporter, Labels]] = []
        self.names: dict[Exporter, HostNames] = {}
        down = [up.labels for up in self._latest("up") if up.value == 0]
        for exporter in EXPORTERS:
            self._add_targets(exporter, down)

    def series(self, metrics: str, start: int, end: int, only: str = "") -> list[Labels]:
        """Return the series whose names match a pattern. A period that is too long is halved."""
        wanted = selector(f'{NAME}=~"{metrics}"', only, self._matchers)
        try:
            return self._api.series(wanted, start, end)
        except TooLargeError:
            if end - start <= self._period.interval:
                raise
        middle = (start + end) // 2
        return self.series(metrics, start, middle, only) + self.series(metrics, middle, end, only)

    def unread(self, last_rows: Collection[LastRow]) -> Iterator[Attempt]:
        """Yield a failed attempt for each host or device that is unread as the period ends."""
        devices: dict[str, list[LastRow]] = defaultdict(list)
        for row in last_rows:
            devices[row.host].append(row)
        down = {self.names[exporter].of(up): (exporter, up) for exporter, up in self._down}
        for host, (exporter, up) in down.items():
            # node_exporter also runs where there are no drives to serve.
            may_have_none = exporter is not SMARTCTL_EXPORTER and host not in devices
            yield from self._down_host(host, up, may_have_no_drives=may_have_none)
        for count in self._counts:
            host = self.names[SMARTCTL_EXPORTER].of(count.labels)
            if host not in down and math.isfinite(count.value):
                yield from self._left_out(host, count, devices[host])
        recently = max(self._period.start, self._period.end - 1000 * STALE_AFTER)
        others = self.series(UNSUPPORTED_METRICS, recently, self._period.end)
        read = [(row.device, row.serial) for row in last_rows]
        for unread in unsupported_series(self._address, others, read, self._now):
            yield from self._with_start(self._period.start // 1000, unread)

    def _add_targets(self, exporter: Exporter, down: Sequence[Labels]) -> None:
        metrics = "|".join(exporter.status_metrics)
        serving = self.series(metrics, self._period.start, self._period.end)
        whole_hosts = [count.labels for count in self._counts if exporter is SMARTCTL_EXPORTER]
        jobs = {labels.get("job", "") for labels in (*serving, *whole_hosts)}
        earlier = []
        if other_jobs := {up.get("job", "") for up in down} - jobs:
            # A job that has been down for the whole period shows its drives only before it.
            year_before = max(0, self._period.start - 1000 * 365 * DAY)
            earlier = self.series(
                metrics, year_before, self._period.start, any_of("job", other_jobs)
            )
        once_served = {(labels.get("job"), labels.get("instance")) for labels in earlier}
        for up in down:
            served = (up.get("job"), up.get("instance")) in once_served
            if served or up.get("job", "") in jobs or _looks_like_exporter(exporter, up):
                self._down.append((exporter, up))
                whole_hosts.append(up)
        targets = {target_of(labels, exporter) for labels in serving}
        self.names[exporter] = HostNames(_with_new_targets(targets, whole_hosts, exporter))

    def _latest(self, metric: str) -> list[_Latest]:
        """Return each target's last value, unless it is no longer scraped while its job is."""
        found: list[_Latest] = []
        for seconds in (HOUR, STALE_AFTER):
            jobs = {latest.labels.get("job") for latest in found}
            series = selector(f'{NAME}="{metric}"', self._matchers)
            answer = self._api.at(f"last_over_time({series}[{seconds}s])", self._period.end - 1)
            for position, value in zip(answer.series, answer.values, strict=True):
                if answer.labels[position].get("job") not in jobs:
                    found.append(_Latest({**answer.labels[position], NAME: metric}, float(value)))
        return found

    def _peaks(self, labels: Labels) -> dict[int, float]:
        """Return a series' highest value in each interval, by the interval's start in seconds."""
        instance = any_of("instance", [labels.get("instance", "")])
        series = selector(f'{NAME}="{labels[NAME]}"', instance, self._matchers)
        peaks = {}
        for grid in self._period.grids():
            query = f"max_over_time({series}[{grid.step}ms] offset 1ms)"
            answer = self._api.at_each_step(query, grid)
            starts = ((answer.times - grid.step) // 1000).tolist()
            for position, start, value in zip(answer.series, starts, answer.values, strict=True):
                if {**answer.labels[position], NAME: labels[NAME]} == labels:
                    peaks[start] = float(value)
        return peaks

    def _down_host(self, host: str, up: Labels, *, may_have_no_drives: bool) -> Iterator[Attempt]:
        times_up = [time for time, peak in self._peaks(up).items() if peak]
        if times_up and may_have_no_drives:
            return
        since = max(times_up, default=self._period.start // 1000)
        when = "has not been up in the whole period"
        if times_up:
            when = f"was last up on {format_moment(1000 * since)[:10]}"
        why = (
            f"is down, and {when}, so its drives are not being read. See Prometheus's targets page"
        )
        yield from self._with_start(since, unread_device(self._address, host, why, self._now))

    def _left_out(self, host: str, count: _Latest, devices: Sequence[LastRow]) -> Iterator[Attempt]:
        """Yield failed attempts for the devices that the exporter counts but does not serve.

        The exporter also leaves out a sleeping drive, so a drive that it once served is left to the
        rule for silent drives. Only a long absence is reported here, so that it is not taken for a
        removal.
        """
        newest = max((row.time for row in devices), default=0)
        is_current = self._now - newest < _LONG_ABSENCE
        served = [row for row in devices if is_current and newest - row.time < HOUR]
        left_out = int(count.value) - len(served)
        if left_out <= 0:
            return
        peaks = self._peaks(count.labels)
        seen_later = {row.serial for row in served} - {""}
        for row in sorted(devices, key=lambda row: -row.time):
            count_then = peaks.get(max((time for time in peaks if time <= row.time), default=0), 0)
            was_removed = count_then > count.value
            if row in served or row.serial in seen_later or was_removed or not left_out:
                continue
            left_out -= 1
            if self._now - row.time >= _LONG_ABSENCE:
                yield from self._with_start(row.time + 1, self._long_absent(row))
        if left_out:
            fewer = [time for time, peak in peaks.items() if peak < count.value]
            since = max(fewer, default=self._period.start // 1000)
            yield from self._with_start(
                since, left_out_devices(self._address, host, left_out, self._now)
            )

    def _long_absent(self, row: LastRow) -> Attempt:
        location = location_on(row.host, row.device)
        device = ReportedDevice(Place(self._address), location, row.serial, row.model, self._now)
        return device.unread(
            f"has been silent since {format_moment(1000 * row.time)[:10]}, though "
            "smartctl_exporter still counts it. It is asleep, or cannot be read"
        )

    def _with_start(self, first: int, unread: Attempt) -> Iterator[Attempt]:
        """Yield the attempt, after a copy dated `first` if that is over an hour earlier.

        The copy shows when the fault began, and --acknowledge covers only what began by its date.
        """
        if self._now - first > HOUR:
            yield replace(unread, time=first)
        yield unread


def _looks_like_exporter(exporter: Exporter, up: Labels) -> bool:
    """Return whether a target's job name or port alone marks it as smartctl_exporter's."""
    has_name = _EXPORTER_JOB.fullmatch(up.get("job", "")) is not None
    has_port = up.get("instance", "").endswith(_EXPORTER_PORT)
    return exporter is SMARTCTL_EXPORTER and (has_name or has_port)


def _with_new_targets(
    targets: set[Target], series: Iterable[Labels], exporter: Exporter
) -> set[Target]:
    """Return `targets` with those of these series added.

    A target is not new if a known one has all its labels, since relabelling can add more.
    """
    others = {target_of(labels, exporter) for labels in series} - targets
    return targets | {other for other in others if not any(other < known for known in targets)}
