"""What to do about a sick drive. For its error counts, that depends on whether they are growing."""

from ranksum.durations import DAY, format_duration
from ranksum.evaluation.bands import GROWING_SECONDS
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.growth import ERROR_COUNTS, Stillness
from ranksum.verdicts.scores import more_readings_narrow_risk
from ranksum.verdicts.verdict import BACK_IT_UP, KEEP_IT_BACKED_UP, LIMIT, Finding

_COUNT_TOPICS = (LIMIT, *ERROR_COUNTS)
_READ_IT_AGAIN = "Read it again in a day, to see if its counts grow"


def growth_notes(facts: Facts) -> list[Finding]:
    """Return notes to follow the drive's other findings. A failing drive needs none."""
    findings = facts.found
    stillness = facts.survey.stillness[facts.drive.number]
    if any(finding.status == "failing" for finding in findings):
        return []
    about_counts = [each.topic in _COUNT_TOPICS for each in findings if each.status == "warning"]
    is_suspect = any(about_counts) or any(finding.watch for finding in findings)
    may_narrow = is_suspect and more_readings_narrow_risk(facts.drive, facts.survey.scores)
    if stillness is None and (may_narrow or any(about_counts)):
        fact = "one reading cannot show growth"
        if may_narrow:
            fact += ": a second will narrow its risk"
        advice = (BACK_IT_UP, _READ_IT_AGAIN) if any(about_counts) else (_READ_IT_AGAIN,)
        return [Finding("ok", fact, advice=advice)]
    notes = []
    if stillness and any(about_counts):
        notes.append(_growth_note(stillness, only_counts=all(about_counts)))
    if may_narrow:
        notes.append(Finding("ok", "more daily readings will narrow its risk"))
    return notes


def _growth_note(stillness: Stillness, *, only_counts: bool) -> Finding:
    if stillness.is_growing:
        fact = f"its error counts grew in the last {format_duration(GROWING_SECONDS)}"
        return Finding("ok", fact, advice=(BACK_IT_UP, "Replace it first"))
    whole_days = stillness.least // DAY * DAY
    fact = f"its error counts have not grown for {format_duration(whole_days or stillness.least)}"
    if not only_counts:  # stillness excuses no failed self-test
        return Finding("ok", fact, advice=(BACK_IT_UP,))
    return Finding("ok", fact, advice=(KEEP_IT_BACKED_UP, "Replace it if its counts grow"))


def advice_of(findings: list[Finding]) -> str | None:
    """Join the findings' advice. A failing drive has one remedy, whatever else it shows."""
    if any(finding.status == "failing" for finding in findings):
        return f"{BACK_IT_UP}. Replace it."
    sentences = dict.fromkeys(sentence for finding in findings for sentence in finding.advice)
    if not sentences and any(finding.status == "warning" for finding in findings):
        return f"{BACK_IT_UP}."
    if BACK_IT_UP in sentences:
        sentences.pop(KEEP_IT_BACKED_UP, None)
    urgent_first = sorted(sentences, key=lambda sentence: sentence != BACK_IT_UP)
    return " ".join(f"{sentence}." for sentence in urgent_first) or None
