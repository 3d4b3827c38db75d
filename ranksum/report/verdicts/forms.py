"""Format the result of `check` for Nagios or as JSON, and list all its formats by name."""

import json
from collections.abc import Callable, Iterator
from typing import Literal

from ranksum.errors import listed
from ranksum.report.verdicts.prometheus import as_prometheus
from ranksum.report.verdicts.summary import (
    Tally,
    place_of,
    reported_status,
    risk_horizon,
    risk_in_words,
    summary,
    tally,
)
from ranksum.report.verdicts.table import as_table
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.verdict import STATUSES, Status, Verdict

Form = Literal["table", "json", "nagios", "prometheus"]

_NAGIOS_STATES: dict[Status, str] = {
    "ok": "OK",
    "warning": "WARNING",
    "failing": "CRITICAL",
    "unknown": "UNKNOWN",
}
_DETAILS_SHOWN = 3
_LONGEST_SUMMARY = 800  # characters
_DRIVES_OPEN = '"drives": ['


def as_nagios(result: CheckResult) -> Iterator[str]:
    drives = tally(result.verdicts)
    words = summary(result, drives)
    if details := _nagios_details(result):
        words += f": {listed(details, _DETAILS_SHOWN)}"
    # To Nagios, a bar starts the performance data.
    words = words[:_LONGEST_SUMMARY].replace("|", "/")
    state = _NAGIOS_STATES[reported_status(result)]
    yield f"RANKSUM {state} - {words} | {_performance_data(result, drives)}\n"


def _nagios_details(result: CheckResult) -> list[str]:
    """Return the error, drives or problems that set the status; if ok, the drives to watch."""
    if result.error is not None:
        return [result.error]
    status = result.status
    worst = [
        _nagios_drive(verdict)
        for verdict in result.verdicts.needing_attention.without_readings()
        if verdict["status"] == status
    ]
    return worst or result.problems


def _nagios_drive(verdict: Verdict) -> str:
    facts = verdict["reasons"][:1]
    if verdict["risk"] and verdict["status"] != "unknown":
        facts.append(
            f"risk {risk_in_words(verdict['risk'])} within {risk_horizon(verdict['risk'])}"
        )
    if verdict["advice"]:
        facts.append(verdict["advice"].removesuffix("."))
    place = place_of(verdict)
    name = f"{verdict['serial']} at {place}" if place else verdict["serial"]
    return f"{name} ({'; '.join(facts)})"


def _performance_data(result: CheckResult, drives: Tally) -> str:
    """Format each count as Nagios expects: 'label'=value;warning;critical;minimum;maximum."""
    counts: dict[str, int] = {status: drives.counts[status] for status in STATUSES}
    counts |= {
        "problems": len(result.problems),
        "skipped": len(result.skipped),
        "watch": drives.watch,
        "gone": drives.gone,
        "past_problems": len(result.past_problems),
        "asleep": len(result.asleep),
        "ignored": len(result.ignored),
    }
    items = []
    for label, count in counts.items():
        warning_above = "0" if label == "warning" else ""
        critical_above = "0" if label == "failing" else ""
        items.append(f"'{label}'={count};{warning_above};{critical_above};0;")
    return " ".join(items)


def as_json(result: CheckResult) -> Iterator[str]:
    """Yield one JSON document, with one drive to a line."""
    without_drives = result.document(drives=[]) | {"status": reported_status(result)}
    before, _, after = json.dumps(without_drives, indent=2).partition(_DRIVES_OPEN)
    yield before + _DRIVES_OPEN
    separator = ""
    for verdict in result.verdicts:
        yield f"{separator}\n    {json.dumps(verdict)}"
        separator = ","
    yield f"\n  {after}\n"


FORMS: dict[Form, Callable[[CheckResult], Iterator[str]]] = {
    "table": as_table,
    "json": as_json,
    "nagios": as_nagios,
    "prometheus": as_prometheus,
}
