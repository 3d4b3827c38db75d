"""A drive's log of self-tests, and the failures in it that still stand."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ranksum.smart.attributes import SELF_TEST_FAILURES, SELF_TEST_HOUR, SELF_TEST_KIND

# A kind is stored as its position here, so the order must not change.
KINDS = ("", "short", "extended", "conveyance", "selective")
# A test that was aborted or interrupted, or is still running, is unfinished.
Outcome = Literal["passed", "failed", "unfinished"]


class SelfTest(NamedTuple):
    kind: str  # one of KINDS
    outcome: Outcome
    hour: int | None  # of the drive's time powered on


def kind_named(description: str) -> str:
    """For smartctl's `Extended offline`, `Background long` and the like."""
    words = re.findall(r"[a-z]+", description.lower().replace("long", "extended"))
    return next((kind for kind in KINDS if kind in words), "")


def self_test_values(newest_first: Sequence[SelfTest]) -> dict[str, float]:
    """As in smartctl, only a later extended test clears a failure, since it reads every sector."""
    failures = []
    for test in newest_first:
        if test.kind == "extended" and test.outcome == "passed":
            break
        if test.outcome == "failed":
            failures.append(test)
    values: dict[str, float] = {SELF_TEST_FAILURES: len(failures)}
    if failures:
        values[SELF_TEST_KIND] = KINDS.index(failures[0].kind)
        values[SELF_TEST_HOUR] = failures[0].hour or 0
    return values
