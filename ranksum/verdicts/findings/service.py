"""Whether a drive is still in service, or has failed or left the data."""

from ranksum.durations import DAY, format_duration
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.verdict import Finding

_SHORTEST_ABSENCE = 7 * DAY  # however short the horizon is


def out_of_service_finding(drive: Drive, newest_time: int, horizon: float) -> Finding | None:
    """None for a drive in service. `newest_time` is that of the last reading of any drive."""
    if drive.marked_failed:
        return Finding("ok", "the data marks it as failed at its last reading")
    absence = newest_time - drive.last_time
    if not drive.undated and absence > max(horizon, _SHORTEST_ABSENCE):
        return Finding("ok", f"it has no reading in the data's last {format_duration(absence)}")
    return None
