"""Reports with no serial, as from `smartctl -A`, known by the dated files that they are in."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ranksum.errors import InputError
from ranksum.fleet.diagnostics import Problem, Skip, UnreadDrive
from ranksum.reading.formats.dated_names import time_in_name, without_dates
from ranksum.reading.formats.drive_reports import DriveReport, name_by_device

_Item = DriveReport | Skip | Problem


def named_by_file(items: Iterator[_Item]) -> Iterator[_Item]:
    """`items` are one file's. A report is named if it is alone there, or alone on its device."""
    nameless: list[DriveReport] = []
    drives = 0
    try:
        for item in items:
            drives += isinstance(item, DriveReport | Skip | UnreadDrive)
            if isinstance(item, DriveReport) and _needs_name(item):
                nameless.append(item)
            else:
                yield item
    except InputError:
        yield from nameless
        raise
    devices = Counter(report.device for report in nameless)
    for report in nameless:
        time = report.time or time_in_name(report.file)
        if report.device and devices[report.device] == 1:
            yield replace(report, serial=name_by_device(report.file, report.device), time=time)
        elif drives == 1:
            yield replace(report, serial=f"(blank) {without_dates(report.file)}", time=time)
        else:
            yield report


def _needs_name(report: DriveReport) -> bool:
    """A serial that was blanked out is another matter: such reports come from anywhere."""
    return not report.serial.strip() and without_dates(report.file) != report.file
