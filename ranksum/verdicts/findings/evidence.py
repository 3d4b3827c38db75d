"""Make sure that `ok` rests on a reading from a real drive, with something in it to judge by."""

from ranksum.durations import format_duration
from ranksum.errors import listed
from ranksum.smart.attributes import CRITICAL_WARNING, PASSED, SMART_OFF, short_name
from ranksum.smart.models import why_not_a_drive
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.growth import ERROR_COUNTS
from ranksum.verdicts.scores import Scores, judges_first_reading
from ranksum.verdicts.verdict import DriveKind, Finding

_KIND_NAMES: dict[DriveKind, str] = {
    "ssd": "an SSD",
    "nvme": "an NVMe drive",
    "scsi": "a SCSI drive",
}
OWN_VERDICTS = (PASSED, CRITICAL_WARNING)


def not_a_drive(facts: Facts) -> list[Finding]:
    """Find a virtual disk or a volume, whose attributes are made up."""
    what = why_not_a_drive(facts.drive.model, is_scsi=facts.drive.kind == "scsi")
    return [] if what is None else [Finding("unknown", f"it is {what}")]


def smart_off(facts: Facts) -> list[Finding]:
    if not facts.drive.values.get(SMART_OFF):
        return []
    reason = "SMART is off, so the drive predicts no failure. Turn it on with smartctl -s on"
    return [Finding("unknown", reason)]


def basis(facts: Facts) -> list[Finding]:
    """Say what the drive's status rests on, where that is not the profile."""
    drive = facts.drive
    scores = facts.shard.scores
    if scores.covers(drive):
        return _too_few_readings(drive, scores)
    if any(finding.code == "smart_off" for finding in facts.found):
        return []
    has_verdict = any(name in drive.values for name in OWN_VERDICTS)
    has_counters = any(name in drive.values for name in ERROR_COUNTS)
    if drive.kind == "disk":
        wanted = listed(map(short_name, scores.profile.attributes))
        reason = f"it reports none of the profile's attributes ({wanted})"
        return [Finding("unknown", f"{reason}. Collect them with smartctl -j -a")]
    if not has_verdict and not has_counters:
        reason = "its readings hold neither a verdict nor an error counter"
        return [Finding("unknown", f"{reason}. Collect them with smartctl -j -a")]
    reason = f"uncalibrated: the profile is not for {_KIND_NAMES[drive.kind]}, so this rests on its"
    if has_verdict and has_counters:
        return [Finding("ok", f"{reason} own verdict and its counters")]
    if has_verdict:
        lack = "This route gives no error counters; smartctl -j -a does"
        return [Finding("ok", f"{reason} own verdict alone. {lack}")]
    if drive.reading_count == 1:
        reason += " counters, and there is 1 reading with no verdict. Collect more"
        return [Finding("unknown", reason)]
    lack = "The data holds no verdict from the drive"
    if drive.kind == "scsi":
        lack += ", and smartd's SCSI logs never do"
    return [Finding("ok", f"{reason} counters alone. {lack}; collect one with smartctl -j -a")]


def _too_few_readings(drive: Drive, scores: Scores) -> list[Finding]:
    """Return `unknown` for a drive with one reading, if its profile needs two to see growth."""
    if scores.scored_readings[drive.number] > 1 or judges_first_reading(scores.profile):
        return []
    interval = format_duration(scores.profile.interval).removeprefix("1 ")
    reason = (
        f"one reading cannot show growth. Collect one every {interval}; a second is enough to start"
    )
    if drive.reading_count > 1:
        reason = f"only the last reading of each {interval} counts, and {reason}"
    return [Finding("unknown", reason)]
