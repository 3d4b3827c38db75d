"""Work out the geometry of small plots of a drive's error counters over time.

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
_EXPONENT_FROM = 10**9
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
_HELIUM_TITLES = {f"smart_{number}_normalized": f"Helium ({number})" for number in (22, 23, 24)}
# These are plotted only if they have ever left a new drive's value.
_EXTRA_TITLES: dict[DriveKind, dict[str, str]] = {
    "disk": _HELIUM_TITLES | {"smart_10_raw": "Spin retries (10)"} | _LINK_TITLES,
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
# Any other counter starts at zero.
_VALUE_WHEN_NEW = dict.fromkeys(("nvme_available_spare", *_HELIUM_TITLES), 100)


class Point(NamedTuple):
    """A position, measured from the plot's top left corner."""

    x: int
    y: int


class LimitLine(NamedTuple):
    label: str
    y: int


class CounterPlot(NamedTuple):
    """A small step plot, scaled from zero to its peak, or to the limit if that is higher."""

    title: str
    latest: str
    peak: str
    like_new: bool  # it has never left a new drive's value
    points: list[Point]  # in order of time; each value lasts until the next point
    start: str  # the ends of the time axis, which are empty if the reports have no dates
    end: str
    limit: LimitLine | None
    width: int = WIDTH
    height: int = HEIGHT


def counter_plots(drive: Fleet, verdict: Verdict) -> list[CounterPlot]:
    """Plot the counters that matter for this kind of drive. `drive` is a fleet of one."""
    plots = []
    for name, title in list(_chosen_titles(drive, verdict["kind"]).items())[:_MOST_PLOTS]:
        plot = series_plot(drive, title, drive.values(name), when_new=_VALUE_WHEN_NEW.get(name, 0))
        is_dated = verdict["last_reading"] is not None
        plots.append(plot if is_dated else plot._replace(start="", end=""))
    return plots


def _chosen_titles(drive: Fleet, kind: DriveKind) -> dict[str, str]:
    titles = {
        name: title for name, title in _MAIN_TITLES[kind].items() if _known_values(drive, name).size
    }
    if not titles:
        return _fallback_titles(drive)
    for name, title in _EXTRA_TITLES[kind].items():
        if (_known_values(drive, name) != _VALUE_WHEN_NEW.get(name, 0)).any():
            titles[name] = title
    return titles


def _fallback_titles(drive: Fleet) -> dict[str, str]:
    """Choose counters for a drive that has no standard one. Those ever above zero come first."""
    names = [name for name in drive.attributes if may_count_errors(name)]
    names = [name for name in names if _known_values(drive, name).size]
    names.sort(key=lambda name: not _known_values(drive, name).any())
    return {name: describe(name) or short_name(name) for name in names}


def _known_values(drive: Fleet, name: str) -> NDArray[np.float64]:
    if not drive.has(name):
        return np.empty(0)
    values = drive.values(name)
    return values[np.isfinite(values)]


def title_of(name: str) -> str:
    """Return the plot title of any attribute, whatever the kind of drive."""
    for titles in (*_MAIN_TITLES.values(), *_EXTRA_TITLES.values()):
        if name in titles:
            return titles[name]
    return describe(name) or short_name(name)


def series_plot(
    drive: Fleet, title: str, values: NDArray[Any], limit: int | None = None, when_new: int = 0
) -> CounterPlot:
    """Plot one value for each of the drive's readings. At least one must not be NaN."""
    is_known = np.isfinite(values)
    values = values[is_known]
    top = max(values.max(), limit or 0, 1)
    line = None
    if limit is not None:
        line = LimitLine(_number(limit), int(_y_positions(np.array(limit), top)))
    start, end = _time_labels(drive)
    return CounterPlot(
        title=title,
        latest=_number(values[-1]),
        peak=_number(values.max()),
        like_new=bool((values == when_new).all()),
        points=_points(_x_positions(drive.time)[is_known], _y_positions(values, top)),
        start=start,
        end=end,
        limit=line,
    )


def _x_positions(times: NDArray[np.int64]) -> NDArray[np.int64]:
    span = int(times[-1] - times[0])
    if span == 0:
        return np.full(len(times), WIDTH)
    xs: NDArray[np.int64] = (times - times[0]) * WIDTH // span
    return xs


def _y_positions(values: NDArray[Any], top: float) -> NDArray[np.int64]:
    shares = np.maximum(values, 0) / top
    # Rounded up, so that a small count is never drawn as none.
    heights: NDArray[np.int64] = np.ceil(shares * HEIGHT).astype(np.int64)
    return HEIGHT - heights


def _points(xs: NDArray[np.int64], ys: NDArray[np.int64]) -> list[Point]:
    """Return the points to draw: the lowest, highest and last at each x, so no spike is lost."""
    columns, firsts = np.unique(xs, return_index=True)
    points = [Point(int(xs[0]), int(ys[0]))]
    for x, heights in zip(columns.tolist(), np.split(ys, firsts[1:]), strict=True):
        for y in (heights.max(), heights.min(), heights[-1]):
            if y != points[-1].y:
                points.append(Point(x, int(y)))
    last = Point(int(xs[-1]), int(ys[-1]))
    return points if points[-1] == last else [*points, last]


def _time_labels(drive: Fleet) -> tuple[str, str]:
    start = drive.format_time(drive.time[0])
    end = drive.format_time(drive.time[-1])
    if drive.dated:
        start = start[:_DATE_LENGTH]
        end = end[:_DATE_LENGTH]
    return ("" if start == end else start), end


def _number(value: float) -> str:
    if abs(value) >= _EXPONENT_FROM:
        return f"{value:.2e}"
    return f"{value:,.10g}"
