"""The result of `check` as the one line of a Nagios plugin."""

from collections.abc import Iterator
from itertools import islice

from ranksum.errors import listed
from ranksum.report.verdicts.tally import tally
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import STATUSES, Status

_STATE_NAMES: dict[Status, str] = {
    "ok": "OK",
    "warning": "WARNING",
    "failing": "CRITICAL",
    "unknown": "UNKNOWN",
}
_DETAILS_SHOWN = 3
_LONGEST_SUMMARY = 800  # characters


def as_nagios(result: CheckResult) -> Iterator[str]:
    summary = tally(result)
    details = _worst_drives(result) or result.problems
    if details:
        summary += f": {listed(details, _DETAILS_SHOWN)}"
    # To Nagios, a bar starts the performance data.
    summary = summary[:_LONGEST_SUMMARY].replace("|", "/")
    yield f"RANKSUM {_STATE_NAMES[result.status]} - {summary} | {_performance_data(result)}\n"


def _worst_drives(result: CheckResult) -> list[str]:
    """Each drive that has the result's own status, with its first reason. None, if that is `ok`."""
    if result.status == "ok":
        return []
    worst = islice(result.verdicts, result.verdicts.counts[result.status])
    return [f"{verdict['serial']} ({verdict['reasons'][0]})" for verdict in worst]


def _performance_data(result: CheckResult) -> str:
    counts = result.verdicts.counts
    figures = []
    for status in STATUSES:
        warning_above = "0" if status == "warning" else ""
        critical_above = "0" if status == "failing" else ""
        figures.append(_figure(status, counts[status], warning_above, critical_above))
    figures.append(_figure("problems", len(result.problems)))
    figures.append(_figure("skipped", len(result.skipped)))
    return " ".join(figures)


def _figure(label: str, count: int, warning_above: str = "", critical_above: str = "") -> str:
    """The last two fields are the least value, 0, and the greatest, which is left open."""
    return f"'{label}'={count};{warning_above};{critical_above};0;"
