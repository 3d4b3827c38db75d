"""Run a suite on a port, and record what went wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Literal

from ranksum.firmware.sources import CONFIG_HEADER, RecipeStatus
from ranksum.firmware.vectors.compiled_config import ConfigCheck
from ranksum.firmware.vectors.ports import Port, PortError, PortErrorKind
from ranksum.firmware.vectors.protocol import port_version, send_request, version_needed
from ranksum.firmware.vectors.records import STATE_OPS, Suite, Vector
from ranksum.notices import track

# The run stops after this many crashes or unreadable replies. A hang stops it at once.
PORT_ERRORS_MAX = 5

FailureKind = Literal["wrong"] | PortErrorKind


@dataclass(frozen=True)
class Failure:
    """The first step of a case that went wrong. Each field is the JSON key of the same name.

    `request`, `expected` and `actual` are only for display. If the compiled-in config is wrong,
    they list its differences instead of describing a step.
    """

    id: str
    kind: FailureKind
    step: int  # from 1
    request: Mapping[str, object]
    expected: Mapping[str, object]
    actual: Mapping[str, object] | str  # a description, when the port gave no usable reply
    mistakes: dict[str, str]


@dataclass(frozen=True)
class Lives:
    """The result of the flash-fault tests of a port's store or recipe. Each field is a JSON key."""

    file: str
    status: Literal["passed", "failed", "not_tested"]
    passed: int = 0
    note: str | None = None  # why it was not tested


@dataclass(frozen=True)
class Verification:
    """The result of running a suite on a port."""

    passed: int
    failures: list[Failure]
    not_run: int
    unsupported: list[str]  # ids of cases that need a later protocol than the port speaks
    config: ConfigCheck | None = None  # for a profile's suite
    compiler: str | None = None  # when the port was built for this run
    compiler_note: str | None = None
    recipe: RecipeStatus | None = None  # when the core's folder has one
    left_out: list[str] = field(default_factory=list)  # ids of cases that save or load state
    lives: list[Lives] = field(default_factory=list)
    edited: list[str] = field(default_factory=list)  # firmware sources that are not this release's


def verify(suite: Suite, port: Port, answers_only: bool = False) -> Verification:
    """Run the suite's cases, or with `answers_only` those that use no saved state."""
    left_out = []
    passed = 0
    failures = []
    unsupported = []
    port_errors = 0
    supported_version = cache(lambda: port_version(port))
    for case in track(suite["cases"], "Verifying"):
        if answers_only and any(step["op"] in STATE_OPS for step in case["steps"]):
            left_out.append(case["id"])
            continue
        if version_needed(case) > 1 and version_needed(case) > supported_version():
            unsupported.append(case["id"])
            continue
        failure = _first_failure(case, suite["flags"], port)
        if failure is None:
            passed += 1
            continue
        failures.append(failure)
        if failure.kind != "wrong":
            port_errors += 1
            if failure.kind == "hang" or port_errors == PORT_ERRORS_MAX:
                break
            port.restart()
    not_run = len(suite["cases"]) - passed - len(failures) - len(unsupported) - len(left_out)
    return Verification(passed, failures, not_run, unsupported, left_out=left_out)


def with_config(verification: Verification, config: ConfigCheck) -> Verification:
    """Add the config check to the result. A config that differs becomes the first failure."""
    if not config.differences:
        return replace(verification, config=config)
    expected = ", ".join(f"{each.name} {each.expected}" for each in config.differences)
    actual = ", ".join(f"{each.name} {each.actual}" for each in config.differences)
    failure = Failure(
        id=CONFIG_HEADER,
        kind="wrong",
        step=1,
        request={"op": "config"},
        expected={"line": expected},
        actual={"line": actual},
        mistakes={"other-config": f"{CONFIG_HEADER} is edited, or is from another profile."},
    )
    return replace(verification, failures=[failure, *verification.failures], config=config)


def _first_failure(case: Vector, meanings: Mapping[str, str], port: Port) -> Failure | None:
    for number, step in enumerate(case["steps"], 1):
        request = {key: value for key, value in step.items() if key != "expect"}
        expected = step["expect"]
        try:
            actual = send_request(step, port)
        except PortError as error:
            return Failure(case["id"], error.kind, number, request, expected, str(error), {})
        if actual != expected:
            mistakes = {flag: meanings.get(flag, "") for flag in case["flags"]}
            return Failure(case["id"], "wrong", number, request, expected, actual, mistakes)
    return None
