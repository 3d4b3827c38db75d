"""Which drive was behind a device's name, for the reports that give only the device."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import NamedTuple

from ranksum.durations import HOUR
from ranksum.fleet.diagnostics import Attachment, Period
from ranksum.reading.files.names import series_of

ONE_RUN = HOUR  # the longest that a job takes over all its devices
_NEXT_DAY = 20 * HOUR


class Stay(NamedTuple):
    """The readings of one drive on one device."""

    series: str
    device: str | None
    serial: str
    blanked: bool
    first: int
    last: int


class Devices:
    """Names move between drives at a reboot, so a drive is looked for only where it last was."""

    def __init__(self, attachments: Mapping[Attachment, Period]) -> None:
        stays = [Stay(*attachment, *period) for attachment, period in attachments.items()]
        self._by_series: dict[str, list[Stay]] = defaultdict(list)
        self._by_device: dict[tuple[str, str | None], list[Stay]] = defaultdict(list)
        self._by_folder: dict[tuple[PurePath, str | None], list[Stay]] = defaultdict(list)
        self._first_read: dict[str, int] = {}
        self._last_stay: dict[str, Stay] = {}
        for stay in sorted(stays, key=lambda stay: stay.last):
            self._by_series[stay.series].append(stay)
            self._by_device[stay.series, stay.device].append(stay)
            self._by_folder[PurePath(stay.series).parent, stay.device].append(stay)
            earliest = self._first_read.get(stay.serial, stay.first)
            self._first_read[stay.serial] = min(earliest, stay.first)
            self._last_stay[stay.serial] = stay

    def drive_at(self, file: str, device: str, time: int) -> str | None:
        """The serial of the drive that was last read there before `time`, and nowhere since."""
        stays = [stay for stay in self._stays(file, device) if stay.first <= time]
        holders = [
            stay
            for stay in stays
            if self._ends_before(stay, time) and not any(other.first > stay.last for other in stays)
        ]
        if len(holders) > 1:
            # Several hosts write to these files. A drive that answered in this run is not the one.
            holders = [stay for stay in holders if stay.last < time - ONE_RUN]
        return holders[0].serial if len(holders) == 1 else None

    def read_since(self, file: str, device: str, time: int) -> bool:
        """Whether the device has given a reading after `time`."""
        series = series_of(file)
        return any(
            # In another series it may be another host's device, read later on the same day.
            stay.last > (time if stay.series == series else time + _NEXT_DAY)
            for stay in self._stays(file, device)
        )

    def disks_read_behind(self, file: str, device: str, time: int) -> bool:
        """Whether disks behind the controller of a volume were read in its run, or since."""
        # A scan lists MegaRAID's disks under their bus, and not under their volume.
        paths = (f"{device} -d ", "/dev/bus/")
        return any(
            stay.last > time - ONE_RUN and (stay.device or "").startswith(paths)
            for stay in self._by_series.get(series_of(file), [])
        )

    def series_read_since(self, file: str, time: int) -> bool:
        """Whether the job that wrote `file` has given a reading after `time`."""
        return any(stay.last > time for stay in self._by_series.get(series_of(file), []))

    def missing_from(self, file: str, time: int) -> list[str]:
        """The drives of the file's series that its run at `time` did not read, latest first."""
        stays = reversed(self._by_series.get(series_of(file), []))
        return [stay.serial for stay in stays if self._ends_before(stay, time - ONE_RUN)]

    def asked_once(self) -> list[str]:
        """The drives with one report, from a job that has not run since."""
        return [
            serial
            for serial, stay in self._last_stay.items()
            if self._first_read[serial] == stay.last
            and self._by_series[stay.series][-1].last <= stay.last + ONE_RUN
        ]

    def replacements(self) -> dict[str, Stay]:
        """By serial, the stay of a drive that was never seen until it took this one's device."""
        found = {}
        for serial, stay in self._last_stay.items():
            if stay.device is None or stay.blanked:
                continue
            newcomer = self._newcomer(self._by_device[stay.series, stay.device], stay.last)
            if newcomer is not None:
                found[serial] = newcomer
        return found

    def _newcomer(self, stays: Iterable[Stay], time: int) -> Stay | None:
        later = (
            stay for stay in stays if not stay.blanked and self._first_read[stay.serial] > time
        )
        return min(later, key=lambda stay: stay.first, default=None)

    def _ends_before(self, stay: Stay, time: int) -> bool:
        return stay is self._last_stay[stay.serial] and stay.last <= time

    def _stays(self, file: str, device: str) -> list[Stay]:
        series = series_of(file)
        if series == file and series not in self._by_series:
            # Its name has no date, so its job's other files can only be those beside it.
            return self._by_folder.get((PurePath(file).parent, device), [])
        return self._by_device.get((series, device), [])
