"""Run a port's store or recipe through every life, and record the promises that it broke."""

from collections.abc import Iterator
from functools import partial

from ranksum.firmware.lives.drive import BrokenPromiseError, Drive, Reading
from ranksum.firmware.lives.promises import (
    Life,
    lives_for,
    quiet_readings,
    readings_to_warning,
    replay,
    warns,
)
from ranksum.firmware.sources import STORE
from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.records import Suite
from ranksum.firmware.vectors.verify import Failure, FailureKind, Lives

_REQUESTS_SHOWN = 6
_ALWAYS_OR_NEVER = "The config warns on readings without errors, or on none at all."


def run_lives(file: str, port: Port, suite: Suite) -> tuple[Lives, list[Failure]]:
    """Run the lives on a port that was built from lives.c and this file."""
    try:
        drive = Drive(port, is_store=file == STORE)
    except PortError as error:
        return _failed_to_start(file, error.kind, str(error))
    if not drive.has_valid_config():
        return _failed_to_start(file, "wrong", "the core refuses the config that it was built with")
    if warns(drive, [0, *quiet_readings(drive)]) or not readings_to_warning(drive):
        return Lives(file, "not_tested", note=_ALWAYS_OR_NEVER), []
    passed = 0
    failures = []
    for life in [*lives_for(drive), *_replays(suite, drive)]:
        failure = _first_failure(file, life, drive)
        if failure is None:
            passed += 1
            continue
        failures.append(failure)
        if failure.kind != "wrong":
            break
    return Lives(file, "failed" if failures else "passed", passed), failures


def _failed_to_start(file: str, kind: FailureKind, cause: str) -> tuple[Lives, list[Failure]]:
    return Lives(file, "failed"), [Failure(file, kind, 1, {"op": "describe"}, {}, cause, {})]


def _replays(suite: Suite, drive: Drive) -> Iterator[Life]:
    """Yield a life that replays each case of a profile's suite.

    Those cases are worth replaying because they end just under and just over the limits.
    """
    if "profile" not in suite:
        return
    promise = "The readings of this case get the core's answers, through power cycles."
    for case in suite["cases"]:
        readings: list[Reading] = [step["readings"] for step in case["steps"] if "readings" in step]
        yield Life(case["id"], promise, partial(replay, readings=readings))


def _first_failure(file: str, life: Life, drive: Drive) -> Failure | None:
    kind: FailureKind = "wrong"
    expected: dict[str, object] = {}
    actual: dict[str, object] | str
    try:
        life.run(drive)
        return None
    except BrokenPromiseError as error:
        expected = {error.name: " or ".join(dict.fromkeys(map(str, error.allowed)))}
        actual = {error.name: str(error.actual)}
    except PortError as error:
        kind = error.kind
        actual = str(error)
    request = {"op": "; ".join(drive.requests[-_REQUESTS_SHOWN:])}
    mistakes = {"broken-promise": f'"{life.promise}" does not hold.'}
    step = len(drive.requests)
    return Failure(f"{file}/{life.name}", kind, step, request, expected, actual, mistakes)
