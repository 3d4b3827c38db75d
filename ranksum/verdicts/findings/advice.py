"""What to do about a drive that is warned for its error counts, by whether they are growing."""

from ranksum.durations import DAY, format_duration
from ranksum.evaluation.bands import GROWING_SECONDS
from ranksum.verdicts.drive import Drive
from ranksum.verdicts.findings import counters
from ranksum.verdicts.growth import Stillness
from ranksum.verdicts.scores import Scores, more_readings_narrow_risk
from ranksum.verdicts.verdict import Finding

_COUNT_TOPICS = ("limit", *counters.ATTRIBUTES)
_SECOND_READING = "one reading cannot show growth: a second, a day later, will narrow its risk"
_MORE_READINGS = "more daily readings will narrow its risk"


def advice_findings(
    drive: Drive, findings: list[Finding], stillness: Stillness | None, scores: Scores
) -> list[Finding]:
    """Return notes to follow the drive's other `findings`. A failing drive needs none."""
    if any(finding.status == "failing" for finding in findings):
        return []
    about_counts = [each.topic in _COUNT_TOPICS for each in findings if each.status == "warning"]
    notes = []
    if stillness and stillness.is_growing and any(about_counts):
        fact = f"its error counts grew in the last {format_duration(GROWING_SECONDS)}"
        notes.append(f"{fact}. Back it up now, and replace it first")
    elif stillness and about_counts and all(about_counts):  # stillness excuses no failed self-test
        whole_days = stillness.least // DAY * DAY
        period = format_duration(whole_days or stillness.least)
        fact = f"its error counts have not grown for {period}"
        notes.append(f"{fact}. Keep it backed up, and replace it if they grow")
    is_suspect = any(about_counts) or any(finding.watch for finding in findings)
    if is_suspect and more_readings_narrow_risk(drive, scores):
        notes.append(_MORE_READINGS if stillness else _SECOND_READING)
    return [Finding("ok", note) for note in notes]
