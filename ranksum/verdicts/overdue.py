"""Work out how often drives are read, and so when the next reading is overdue."""

import time

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, HOUR
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.verdicts.devices import Devices

# smartd's logs and smartctl's text are in local time, and its JSON is in UTC.
MOST_AHEAD_OF_UTC = 14 * HOUR
_RECENT_GAPS = 30
_FEWEST_READINGS = 3
_FEWEST_IN_ONE_DAY = 10


def allowed_gap(usual: int) -> int:
    """Return how many seconds to wait for a reading that comes every `usual` seconds."""
    return 2 * usual + MOST_AHEAD_OF_UTC


ALLOWED_DAILY_GAP = allowed_gap(DAY)


def usual_gap(times: NDArray[np.int64]) -> int | None:
    """Return the usual length of a drive's longer pauses, or None if it has too few readings.

    Gaps are taken from one day to the next, since a drive that sleeps, or whose host is off at
    weekends, has its readings in bursts. The 90th percentile of the recent gaps is used, so that
    one outage does not set the result.
    """
    in_one_day = times[-1] - times[0] < DAY // 2
    if len(times) < (_FEWEST_IN_ONE_DAY if in_one_day else _FEWEST_READINGS):
        return None
    gaps = times[1:] - times[:-1]
    days = times // DAY
    overnight = gaps[days[1:] > days[:-1]]
    recent = np.sort((overnight if len(overnight) else gaps)[-_RECENT_GAPS:])
    return int(recent[round(0.9 * (len(recent) - 1))])


def stopped_histories(
    drives: Drives | None, diagnostics: ReadDiagnostics, devices: Devices
) -> dict[str, int]:
    """Find the `collect` histories that are overdue, and return the last time of each by job."""
    present = diagnostics.until or time.time()
    ends = dict.fromkeys(diagnostics.last_runs, 0)
    gaps: dict[str, list[int]] = {job: [] for job in ends}
    for attempt in diagnostics.attempts.without_reading:
        if attempt.job in ends:
            ends[attempt.job] = max(ends[attempt.job], attempt.time or 0)
    assignments = [each for job in ends for each in devices.by_job.get(job, [])]
    times_and_gaps = _last_times_and_gaps(drives, {each.serial for each in assignments})
    for each in assignments:
        last_reading, gap = times_and_gaps.get(each.serial, (each.last, 0))
        ends[each.job] = max(ends[each.job], min(each.last, last_reading))
        if gap:
            gaps[each.job].append(gap)
    return {
        job: end
        for job, end in sorted(ends.items())
        if end and present - end > allowed_gap(max(DAY, min(gaps[job], default=DAY)))
    }


def _last_times_and_gaps(drives: Drives | None, serials: set[str]) -> dict[str, list[int]]:
    """Return, by serial, the time of each drive's last reading and its usual gap, or 0."""

    def last_and_gap(part: Fleet) -> NDArray[np.int64]:
        times_by_drive = np.split(part.time, part.starts[1:-1])
        return np.array([(times[-1], usual_gap(times) or 0) for times in times_by_drive])

    if drives is None or not serials.intersection(drives.serials):
        return {}
    chosen = drives.select(np.array([serial in serials for serial in drives.serials]))
    return dict(zip(chosen.serials, chosen.per_drive(last_and_gap).tolist(), strict=True))
