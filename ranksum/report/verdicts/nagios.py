"""The result of `check` as the one line of a Nagios plugin."""

from collections.abc import Iterator

from ranksum.errors import listed
from ranksum.report.verdicts.risk import risk_figures, risk_horizon
from ranksum.report.verdicts.tally import Tally, reported_status, summary, tally
from ranksum.verdicts.attention import each_judged, needs_attention
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import STATUSES, Status, Verdict

_STATE_NAMES: dict[Status, str] = {
    "ok": "OK",
    "warning": "WARNING",
    "failing": "CRITICAL",
    "unknown": "UNKNOWN",
}
_DETAILS_SHOWN = 3
_LONGEST_SUMMARY = 800  # characters


def as_nagios(result: CheckResult) -> Iterator[str]:
    drives = tally(result)
    words = summary(result, drives)
    if details := _details(result):
        words += f": {listed(details, _DETAILS_SHOWN)}"
    # To Nagios, a bar starts the performance data.
    words = words[:_LONGEST_SUMMARY].replace("|", "/")
    state = _STATE_NAMES[reported_status(result)]
    yield f"RANKSUM {state} - {words} | {_performance_data(result, drives)}\n"


def _details(result: CheckResult) -> list[str]:
    """What set the state. If that is `ok`, the drives to watch."""
    if result.error is not None:
        return [result.error]
    status = result.status
    worst = [
        _described(drive.verdict)
        for drive in each_judged(result.verdicts)
        if drive.verdict["status"] == status and needs_attention(drive)
    ]
    return worst or result.problems


def _described(verdict: Verdict) -> str:
    if verdict["status"] in ("failing", "unknown"):
        # Risk goes by the counters alone, so it would make light of such a drive.
        facts = verdict["reasons"][:1]
    else:
        # The first reason speaks of the limit, and the second of the counter that is to blame.
        facts = verdict["reasons"][:2]
        if risk := verdict["risk"]:
            facts.append(f"risk {risk_figures(risk)} in {risk_horizon(risk)}")
    return f"{verdict['serial']} ({'; '.join(facts)})"


def _performance_data(result: CheckResult, drives: Tally) -> str:
    figures = []
    for status in STATUSES:
        warning_above = "0" if status == "warning" else ""
        critical_above = "0" if status == "failing" else ""
        figures.append(_figure(status, drives.counts[status], warning_above, critical_above))
    figures.append(_figure("problems", len(result.problems)))
    figures.append(_figure("skipped", len(result.skipped)))
    figures.append(_figure("watch", drives.watch))
    figures.append(_figure("gone", drives.gone))
    figures.append(_figure("past_problems", len(result.past_problems)))
    return " ".join(figures)


def _figure(label: str, count: int, warning_above: str = "", critical_above: str = "") -> str:
    """The last two fields are the least value, 0, and the greatest, which is left open."""
    return f"'{label}'={count};{warning_above};{critical_above};0;"
