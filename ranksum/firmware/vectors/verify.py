"""Runs a suite against an implementation, and says what went wrong."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.protocol import Result, perform, requests
from ranksum.firmware.vectors.suite import Suite
from ranksum.progress import track

# A port that breaks down so often is not worth more waiting. A hang ends the run at once.
BREAKDOWNS_MAX = 5


@dataclass(frozen=True)
class Failure:
    id: str
    kind: str  # "wrong", or the kind of a PortError
    step: int  # from 1
    request: dict[str, Any]
    expected: Result
    actual: Result | str
    mistakes: dict[str, str]


@dataclass
class Verdict:
    passed: int = 0
    failures: list[Failure] = field(default_factory=list)
    not_run: int = 0


def verify(suite: Suite, port: Port) -> Verdict:
    verdict = Verdict(not_run=len(suite["cases"]))
    breakdowns = 0
    for case in track(suite["cases"], "Verifying"):
        verdict.not_run -= 1
        failure = _first_failure(case, suite["flags"], port)
        if failure is None:
            verdict.passed += 1
            continue
        verdict.failures.append(failure)
        if failure.kind != "wrong":
            breakdowns += 1
            if failure.kind == "hang" or breakdowns == BREAKDOWNS_MAX:
                break
            port.restart()
    return verdict


def is_for_a_profile(suite: Suite) -> bool:
    return all(case["id"].startswith("profile/") for case in suite["cases"])


def header_failures(suite: Suite, printed: list[str]) -> list[Failure]:
    """A profile's suite brings its own config. What print_config.c prints must match it."""
    cause = {"other-config": "ranksum_config.h is edited, or is from another profile."}
    pairs = enumerate(zip_longest(requests(suite["cases"][0]["steps"][0]), printed), 1)
    return [
        Failure("ranksum_config.h", "wrong", n, {"op": "config"}, {"line": a}, {"line": b}, cause)
        for n, (a, b) in pairs
        if a != b
    ][:1]


def _first_failure(case: dict[str, Any], meanings: dict[str, str], port: Port) -> Failure | None:
    for number, step in enumerate(case["steps"], 1):
        actual: Result | str
        try:
            kind, actual = "wrong", perform(step, port)
        except PortError as error:
            kind, actual = error.kind, str(error)
        if actual != step["expect"]:
            request = {key: value for key, value in step.items() if key != "expect"}
            mistakes = {flag: meanings.get(flag, "") for flag in case["flags"] if kind == "wrong"}
            return Failure(case["id"], kind, number, request, step["expect"], actual, mistakes)
    return None
