"""Start the self-tests that are due."""

from collections.abc import Collection, Sequence

from ranksum.collecting.programs import find_smartctl
from ranksum.collecting.reports import THIS_MACHINE, Report
from ranksum.durations import HOUR, parse_duration
from ranksum.errors import Place
from ranksum.nightly.config import Config
from ranksum.notices import notify
from ranksum.reading.formats.smartctl.drive_logs import is_testing, json_tests
from ranksum.reading.formats.smartctl.json_values import Node
from ranksum.smart.logs import hours_since

# By smartctl's name for a test, the kinds in a drive's log that count as one.
_LOGGED_KINDS = {"long": ("extended",), "short": ("short", "extended")}
_EARLY = 6 * HOUR  # a test is due this early, so that a run's few late seconds cost no day
_NOT_STARTED = 0b111  # in smartctl's exit status


def start_self_tests(
    config: Config, reports: Sequence[Report], failing: Collection[str], started: dict[str, int]
) -> None:
    """Start each test that is due, and add it to `started`. A pool runs one long test at a time.

    A drive that is asleep is left so. One that is `failing` is spared, so that it can be copied.
    """
    read = {report.serial: report for report in reports if report.outcome == "read"}
    testing = [report for report in read.values() if is_testing(_root(report))]
    busy_pools = {pool for report in testing for pool in report.location.pools}
    idle = [
        report
        for serial, report in read.items()
        if serial not in failing and report not in testing and json_tests(_root(report)) is not None
    ]
    # The drive that has waited longest goes first.
    idle.sort(key=lambda each: _seconds_since("long", each, started), reverse=True)
    for report in idle:
        pools = report.location.pools
        is_long_due = _is_due("long", config.long_test_every, report, started)
        if is_long_due and busy_pools.isdisjoint(pools):
            if _start("long", report, config.timeout, started):
                busy_pools.update(pools)
        elif _is_due("short", config.short_test_every, report, started):
            _start("short", report, config.timeout, started)


def _root(report: Report) -> Node:
    return Node(report.document, Place(THIS_MACHINE))


def _is_due(kind: str, period: str, report: Report, started: dict[str, int]) -> bool:
    if not period:
        return False
    return _seconds_since(kind, report, started) >= parse_duration(period, "a period") - _EARLY


def _seconds_since(kind: str, report: Report, started: dict[str, int]) -> float:
    """Return the age of the drive's last such test, which is infinite if it has had none.

    A drive logs only some 20 tests, so those that ranksum started are remembered as well.
    """
    root = _root(report)
    hours = root["power_on_time"]["hours"].count()
    own_times = (started.get(f"{each} {report.serial}") for each in (kind, "long"))
    ages: list[float] = [abs(report.time - time) for time in own_times if time]
    for test in json_tests(root) or ():
        if test.kind in _LOGGED_KINDS[kind] and test.hour is not None and hours is not None:
            ages.append(hours_since(test.hour, hours) * HOUR)
            break
    return min(ages, default=float("inf"))


def _start(kind: str, report: Report, timeout: float, started: dict[str, int]) -> bool:
    """Start a self-test, and return whether the drive accepted it.

    A drive that refuses is not asked again until the next test is due.
    """
    device_type = _root(report)["device"]["type"].text()
    typed = ["-d", device_type] if device_type else []
    output = find_smartctl(timeout).run("-t", kind, *typed, report.location.path)
    started[f"{kind} {report.serial}"] = report.time
    if output is None or output.status & _NOT_STARTED:
        cause = "it did not answer" if output is None else output.last_line
        notify(f"{report.device} did not start a {kind} self-test: {cause}")
        return False
    return True
