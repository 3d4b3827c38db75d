"""The table of the rules by which `check` judges a drive. Every rule is run on every drive."""

from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    CAUTION,
    CRITICAL_WARNING,
    HOURS,
    LIFE_USED,
    LOGGED_ERRORS,
    SCSI_ASC,
    SCSI_ASCQ,
    SELF_TEST_FAILURES,
    SELF_TEST_HOUR,
    SELF_TEST_KIND,
    SMART_OFF,
    TEMPERATURE_LIMIT,
    attribute_key,
)
from ranksum.verdicts.facts import Facts
from ranksum.verdicts.findings import (
    advice,
    counters,
    evidence,
    limit,
    self_reported,
    surroundings,
    thresholds,
    watching,
    wear,
)
from ranksum.verdicts.growth import CABLE_ERRORS, ERROR_COUNTS, POWER_CYCLES
from ranksum.verdicts.verdict import Finding


class Rule(NamedTuple):
    """One test that `check` applies to a drive, with the attributes that it reads."""

    code: str  # of its findings; scripts rely on it, so it never changes
    reads: tuple[str, ...]  # attributes or globs of them, besides the profile's own
    find: Callable[[Facts], list[Finding]]
    can_alarm: bool = True  # if False, its findings are all `ok`, though they may be marked `watch`
    # Attributes that it reads too, but which alone show no fault. A bad one is only skipped.
    also_reads: tuple[str, ...] = ()


_LEVELS = ("smart_*_normalized", "smart_*_worst", "smart_*_threshold", "smart_*_prefailure")
_SELF_TEST = (SELF_TEST_FAILURES, SELF_TEST_KIND, SELF_TEST_HOUR)
_NVME_SPARE = ("nvme_available_spare", "nvme_available_spare_threshold", CRITICAL_WARNING)
_LIFE = (LIFE_USED, "nvme_percentage_used", "smart_*_normalized")
UNREAD = "unread"
LEFT = "left"
NOT_A_DRIVE = "not_a_drive"

# Findings of one status are shown in this order.
RULES = (
    Rule("replaced", (), watching.replaced, can_alarm=False),
    Rule(UNREAD, (), watching.unread),
    Rule("missing", (), watching.missing),
    Rule("silent", (), watching.silent),
    Rule("history_stopped", (), watching.history_stopped),
    Rule("future_date", (), watching.future_date),
    Rule("wrong_clock", ERROR_COUNTS, watching.wrong_clock, also_reads=HOURS),
    Rule("not_recent", (*evidence.OWN_VERDICTS, *ERROR_COUNTS), watching.not_recent),
    Rule("own_verdict", (*evidence.OWN_VERDICTS, SCSI_ASC, SCSI_ASCQ), self_reported.own_verdict),
    Rule("nvme_warning", (CRITICAL_WARNING,), self_reported.nvme_warning),
    Rule(
        "threshold",
        (*_LEVELS, *thresholds.DAMAGE_COUNTS),
        thresholds.near_threshold,
        also_reads=surroundings.TEMPERATURES,
    ),
    Rule("tool_caution", (CAUTION,), self_reported.tool_caution),
    Rule("self_test", _SELF_TEST, self_reported.failed_self_test),
    Rule("earlier_verdict", evidence.OWN_VERDICTS, self_reported.earlier_verdict),
    Rule(NOT_A_DRIVE, (), evidence.not_a_drive),
    Rule("limit", (), limit.over_limit),
    Rule("high_risk", (), limit.high_risk, can_alarm=False),
    Rule("rated_life", _LIFE, wear.rated_life, can_alarm=False),
    Rule("spare", (*_LEVELS, *_NVME_SPARE), wear.spare),
    Rule("helium", _LEVELS, wear.helium),
    Rule("error_count", (*ERROR_COUNTS, "smart_5_normalized"), counters.error_counts),
    Rule("heat", (TEMPERATURE_LIMIT,), surroundings.heat, also_reads=surroundings.TEMPERATURES),
    Rule("power_cycles", POWER_CYCLES, surroundings.power_cycles, can_alarm=False),
    Rule("cable", (CABLE_ERRORS,), counters.cable_errors, can_alarm=False),
    Rule("error_log", (LOGGED_ERRORS,), self_reported.error_log, can_alarm=False),
    Rule("bad_checksum", (BAD_CHECKSUM,), self_reported.bad_checksum, can_alarm=False),
    Rule("smart_off", (SMART_OFF,), evidence.smart_off),
    Rule("basis", (*evidence.OWN_VERDICTS, *ERROR_COUNTS), evidence.basis),
    Rule("marked_failed", (), watching.marked_failed, can_alarm=False),
    Rule(LEFT, (), watching.left, can_alarm=False),
)
# This one comments on the alarms that are left once the acknowledged ones have become notes.
GROWTH_RULE = Rule("growth", ERROR_COUNTS, advice.growth_note, can_alarm=False)


def apply_rules(facts: Facts, rules: Iterable[Rule] = RULES) -> list[Finding]:
    """Add each rule's findings to `facts.found`, and return that list."""
    for rule in rules:
        for finding in rule.find(facts):
            assert rule.can_alarm or finding.status == "ok", f"the rule {rule.code} can alarm"
            facts.found.append(finding._replace(code=rule.code))
            if rule.code == NOT_A_DRIVE:
                return facts.found  # its other attributes are made up
    return facts.found


@cache
def can_raise_alarm(attribute: str) -> bool:
    """Return whether any rule's status can depend on this attribute."""
    patterns = (pattern for rule in RULES if rule.can_alarm for pattern in rule.reads)
    return any(fnmatchcase(attribute_key(attribute), pattern) for pattern in patterns)
