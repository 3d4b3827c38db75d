"""A drive's error counters over time, as the geometry of small plots.

The page draws them as inline SVG. Matplotlib would take a second and 100 kB for each few drives.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import describe, may_count_errors, short_name
from ranksum.verdicts.verdict import DriveKind, Verdict

WIDTH = 200
HEIGHT = 50
_MOST_PLOTS = 8
_IN_FULL_UP_TO = 10**9
_DATE_LENGTH = len("2025-03-01")

_ATA_TITLES = {
    "smart_5_raw": "Reallocated (5)",
    "smart_187_raw": "Uncorrectable (187)",
    "smart_197_raw": "Pending (197)",
    "smart_198_raw": "Offline uncorrectable (198)",
}
# These are plotted even at zero, so that drives of one kind can be compared at a glance.
_MAIN_TITLES: dict[DriveKind, dict[str, str]] = {
    "disk": _ATA_TITLES,
    "ssd": _ATA_TITLES,
    "nvme": {
        "nvme_media_errors": "Media errors",
        "nvme_num_err_log_entries": "Error log entries",
        "nvme_available_spare": "Spare left, %",
        "nvme_percentage_used": "Life used, %",
    },
    "scsi": {
        "scsi_grown_defects": "Grown defects",
        "scsi_read_total_unc_errors": "Uncorrected reads",
        "scsi_write_total_unc_errors": "Uncorrected writes",
        "scsi_verify_total_unc_errors": "Uncorrected verifies",
    },
}
_LINK_TITLES = {
    "smart_184_raw": "End-to-end errors (184)",
    "smart_188_raw": "Timeouts (188)",
    "smart_199_raw": "Cable errors (199)",
}
# These are plotted only if they have ever left zero.
_FURTHER_TITLES: dict[DriveKind, dict[str, str]] = {
    "disk": {"smart_10_raw": "Spin retries (10)"} | _LINK_TITLES,
    "ssd": {
        "smart_171_raw": "Program failures (171)",
        "smart_172_raw": "Erase failures (172)",
        "smart_179_raw": "Reserve blocks used (179)",
        "smart_181_raw": "Program failures (181)",
        "smart_182_raw": "Erase failures (182)",
        "smart_183_raw": "Bad blocks (183)",
    }
    | _LINK_TITLES,
    "nvme": {},
    "scsi": {},
}
_WHEN_NEW = {"nvme_available_spare": 100}  # any other counter starts at zero


class Point(NamedTuple):
    """From the plot's top left corner."""

    x: int
    y: int


class LimitLine(NamedTuple):
    label: str
    y: int


class CounterPlot(NamedTuple):
    """Its scale runs from zero to the counter's peak, or to the limit if that is higher."""

    title: str
    latest: str
    peak: str
    like_new: bool  # it has never left a new drive's value
    points: list[Point]  # in order of time; a value holds until the next
    start: str  # the ends of the time axis, which are empty if the reports have no dates
    end: str
    limit: LimitLine | None
    width: int = WIDTH
    height: int = HEIGHT


def counter_plots(drive: Fleet, verdict: Verdict) -> list[CounterPlot]:
    """`drive` is a fleet of that one drive."""
    dated = verdict["last_reading"] is not None
    titles = _chosen_titles(drive, verdict["kind"])
    return [_plot(drive, name, titles[name], dated) for name in list(titles)[:_MOST_PLOTS]]


def _chosen_titles(drive: Fleet, kind: DriveKind) -> dict[str, str]:
    titles = {name: title for name, title in _MAIN_TITLES[kind].items() if _known(drive, name).size}
    if not titles:
        return _titles_by_name(drive)
    further = _FURTHER_TITLES[kind]
    return titles | {name: further[name] for name in further if _known(drive, name).any()}


def _titles_by_name(drive: Fleet) -> dict[str, str]:
    """For data with columns of its own. Those that have left zero come first."""
    names = [name for name in drive.attributes if may_count_errors(name)]
    names = [name for name in names if _known(drive, name).size]
    names.sort(key=lambda name: not _known(drive, name).any())
    return {name: describe(name) or short_name(name) for name in names}


def _known(drive: Fleet, name: str) -> NDArray[np.float64]:
    if not drive.has(name):
        return np.empty(0)
    values = drive.values(name)
    return values[np.isfinite(values)]


def title_of(name: str) -> str:
    """Of any attribute, whatever the kind of drive."""
    for titles in (*_MAIN_TITLES.values(), *_FURTHER_TITLES.values()):
        if name in titles:
            return titles[name]
    return describe(name) or short_name(name)


def _plot(drive: Fleet, name: str, title: str, dated: bool) -> CounterPlot:
    plot = series_plot(drive, title, drive.values(name), when_new=_WHEN_NEW.get(name, 0))
    return plot if dated else plot._replace(start="", end="")


def series_plot(
    drive: Fleet, title: str, values: NDArray[Any], limit: int | None = None, when_new: int = 0
) -> CounterPlot:
    """`values` has one for each of the drive's readings, and not all are NaN."""
    is_known = np.isfinite(values)
    values = values[is_known]
    top = max(values.max(), limit or 0, 1)
    line = None
    if limit is not None:
        line = LimitLine(_number(limit), int(_down(np.array(limit), top)))
    start, end = _time_labels(drive)
    return CounterPlot(
        title=title,
        latest=_number(values[-1]),
        peak=_number(values.max()),
        like_new=bool((values == when_new).all()),
        points=_points(_across(drive.time)[is_known], _down(values, top)),
        start=start,
        end=end,
        limit=line,
    )


def _across(times: NDArray[np.int64]) -> NDArray[np.int64]:
    span = int(times[-1] - times[0])
    if span == 0:
        return np.full(len(times), WIDTH)
    across: NDArray[np.int64] = (times - times[0]) * WIDTH // span
    return across


def _down(values: NDArray[Any], top: float) -> NDArray[np.int64]:
    shares = np.maximum(values, 0) / top
    # Rounded up, so that a small count is never drawn as none.
    heights: NDArray[np.int64] = np.ceil(shares * HEIGHT).astype(np.int64)
    return HEIGHT - heights


def _points(across: NDArray[np.int64], down: NDArray[np.int64]) -> list[Point]:
    """Readings at one x are cut to their extremes and their last, so that no spike is lost."""
    columns, firsts = np.unique(across, return_index=True)
    points = [Point(int(across[0]), int(down[0]))]
    for x, heights in zip(columns.tolist(), np.split(down, firsts[1:]), strict=True):
        for y in (heights.max(), heights.min(), heights[-1]):
            if y != points[-1].y:
                points.append(Point(x, int(y)))
    last = Point(int(across[-1]), int(down[-1]))
    return points if points[-1] == last else [*points, last]


def _time_labels(drive: Fleet) -> tuple[str, str]:
    start = drive.format_time(drive.time[0])
    end = drive.format_time(drive.time[-1])
    if drive.dated:
        start = start[:_DATE_LENGTH]
        end = end[:_DATE_LENGTH]
    return ("" if start == end else start), end


def _number(value: float) -> str:
    if abs(value) >= _IN_FULL_UP_TO:
        return f"{value:.2e}"
    return f"{value:,.10g}"
