"""Advise what to do about a sick drive. For error counts, that depends on their size and growth."""

from collections.abc import Sequence

from ranksum.durations import DAY, format_duration
from ranksum.evaluation.bands import GROWING_SECONDS, RECENT_SECONDS
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.growth import ERROR_COUNTS, TimeSinceGrowth
from ranksum.verdicts.scores import is_badly_damaged
from ranksum.verdicts.verdict import (
    BACK_IT_UP,
    KEEP_IT_BACKED_UP,
    LIMIT,
    LOST_CODES,
    PLAN_TO_REPLACE_IT,
    REPLACE_IT,
    RUN_A_LONG_TEST,
    Finding,
)

_COUNT_TOPICS = (LIMIT, *ERROR_COUNTS)
_READ_IT_AGAIN = "Read it again in a day, and replace it if its counts grow"
_REPLACE_IF_THEY_GROW = "Replace it if its counts grow"
_REPLACE_IF_THEY_KEEP_GROWING = "Replace it if its counts keep growing"
_CONDITIONAL = (_READ_IT_AGAIN, _REPLACE_IF_THEY_GROW, _REPLACE_IF_THEY_KEEP_GROWING)
# By sentence, the milder ones that it makes needless.
_OVERRIDES = {
    BACK_IT_UP: (KEEP_IT_BACKED_UP,),
    REPLACE_IT: (PLAN_TO_REPLACE_IT, RUN_A_LONG_TEST, *_CONDITIONAL),
    PLAN_TO_REPLACE_IT: _CONDITIONAL,
}


def growth_note(facts: Facts) -> list[Finding]:
    """Say whether the counts behind a warning or a watch are growing, and advise accordingly."""
    findings = facts.found
    if any(finding.status == "failing" for finding in findings):
        return []
    is_warned = any(each.status == "warning" and each.topic in _COUNT_TOPICS for each in findings)
    if not is_warned and not any(each.watch and _is_on_counts(each) for each in findings):
        return []
    since_growth = facts.shard.since_growth[facts.drive.number]
    if is_badly_damaged(facts.drive, facts.shard.scores):
        advice: tuple[str, ...] = (BACK_IT_UP, REPLACE_IT)
    elif is_warned:
        advice = _advice_when_warned(since_growth)
    else:
        advice = _advice_when_watched(since_growth)
    return [Finding("ok", _growth_in_words(since_growth), advice=advice)]


def _is_on_counts(finding: Finding) -> bool:
    """Return whether a finding is about error counts and still has advice.

    An acknowledged finding has no advice, since the operator has heard it.
    """
    return bool(finding.advice) and (
        finding.code == "high_risk" or finding.attribute in ERROR_COUNTS
    )


def _growth_in_words(since_growth: TimeSinceGrowth | None) -> str:
    if since_growth is None:
        return "one reading cannot show whether its counts are growing"
    if since_growth.is_growing:
        return f"its error counts grew in the last {format_duration(GROWING_SECONDS)}"
    whole_days = since_growth.least // DAY * DAY
    return (
        f"its error counts have not grown for {format_duration(whole_days or since_growth.least)}"
    )


def _advice_when_warned(since_growth: TimeSinceGrowth | None) -> tuple[str, ...]:
    if since_growth is None:
        return (BACK_IT_UP, _READ_IT_AGAIN)
    if since_growth.is_growing:
        return (BACK_IT_UP, REPLACE_IT)
    if since_growth.least >= RECENT_SECONDS:
        return (KEEP_IT_BACKED_UP, _REPLACE_IF_THEY_GROW)
    return (BACK_IT_UP, PLAN_TO_REPLACE_IT if since_growth.grew else _REPLACE_IF_THEY_GROW)


def _advice_when_watched(since_growth: TimeSinceGrowth | None) -> tuple[str, ...]:
    if since_growth is not None and since_growth.is_growing:
        return (BACK_IT_UP, _REPLACE_IF_THEY_KEEP_GROWING)
    return (KEEP_IT_BACKED_UP, _REPLACE_IF_THEY_GROW)


def advice_of(findings: list[Finding], pools: Sequence[str]) -> str | None:
    """Join the findings' advice. For a pool's member, advise replacement in place of a backup."""
    sentences = _needed_sentences(findings)
    is_lost = any(each.status == "unknown" and each.code in LOST_CODES for each in findings)
    if pools and (BACK_IT_UP in sentences or is_lost):
        sentences = [each for each in sentences if each not in (BACK_IT_UP, KEEP_IT_BACKED_UP)]
        if not is_lost and not {REPLACE_IT, PLAN_TO_REPLACE_IT, *_CONDITIONAL} & set(sentences):
            sentences.append(PLAN_TO_REPLACE_IT)
        sentences.append(f"Check the redundancy of {' and '.join(pools)} now")
    return " ".join(f"{sentence}." for sentence in sentences) or None


def _needed_sentences(findings: list[Finding]) -> list[str]:
    """Return the advice that no stronger advice overrides. A failing drive's is always the same."""
    if any(finding.status == "failing" for finding in findings):
        return [BACK_IT_UP, REPLACE_IT]
    sentences = dict.fromkeys(sentence for finding in findings for sentence in finding.advice)
    if not sentences and any(finding.status == "warning" for finding in findings):
        return [BACK_IT_UP]
    needless = {milder for sentence in sentences for milder in _OVERRIDES.get(sentence, ())}
    needed = [sentence for sentence in sentences if sentence not in needless]
    return sorted(needed, key=lambda each: each not in (BACK_IT_UP, KEEP_IT_BACKED_UP))
