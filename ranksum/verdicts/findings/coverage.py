"""Why the profile cannot judge a drive, or cannot yet."""

from ranksum.durations import format_duration
from ranksum.errors import listed
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import CRITICAL_WARNING, PASSED, short_name
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.scores import Scores, judges_first_reading
from ranksum.verdicts.verdict import DriveKind, Finding

_KIND_NAMES: dict[DriveKind, str] = {
    "ssd": "an SSD",
    "nvme": "an NVMe drive",
    "scsi": "a SCSI drive",
}


def short_history_findings(drive: Drive, scores: Scores) -> list[Finding]:
    """For a drive that the profile covers. A profile that watches growth needs two readings."""
    if scores.scored_readings[drive.number] > 1:
        return []
    if judges_first_reading(scores.profile):
        return []
    interval = format_duration(scores.profile.interval).removeprefix("1 ")
    reason = (
        f"one reading cannot show growth. Collect one every {interval}; a second is enough to start"
    )
    if drive.reading_count > 1:
        reason = f"only the last reading of each {interval} counts, and {reason}"
    return [Finding("unknown", reason)]


def not_covered_finding(drive: Drive, profile: Profile) -> Finding:
    """For a drive that the profile does not cover: what its verdict rests on instead."""
    if drive.kind == "disk":
        wanted = listed(map(short_name, profile.attributes))
        return Finding(
            "unknown",
            f"it reports none of the profile's attributes ({wanted}). Collect them with smartctl "
            "-j -a",
        )
    reason = f"uncalibrated: the profile is not for {_KIND_NAMES[drive.kind]}, so this rests on its"
    if PASSED in drive.values or CRITICAL_WARNING in drive.values:
        return Finding("ok", f"{reason} own verdict and its counters")
    if drive.reading_count == 1:
        return Finding(
            "unknown", f"{reason} counters, and there is 1 reading with no verdict. Collect more"
        )
    lack = "The data holds no verdict from the drive"
    if drive.kind == "scsi":
        lack += ", and smartd's SCSI logs never do"
    return Finding("ok", f"{reason} counters alone. {lack}; collect one with smartctl -j -a")
