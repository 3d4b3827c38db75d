"""The result of `check` as one HTML page, with the worst drives first."""

from itertools import islice
from typing import NamedTuple

from ranksum.fleet.fleet import Fleet
from ranksum.report.template import render
from ranksum.report.verdicts.counter_plots import HEIGHT, WIDTH, CounterPlot, counter_plots
from ranksum.report.verdicts.risk import risk_figures, risk_horizon, risk_legend
from ranksum.report.verdicts.tally import drives_in_words, reported_status, tally, without
from ranksum.verdicts.attention import worth_plotting
from ranksum.verdicts.packed import Judged
from ranksum.verdicts.result import CheckResult
from ranksum.verdicts.verdict import Verdict


class _Card(NamedTuple):
    verdict: Verdict
    gone: bool
    risk: str
    horizon: str
    reading_count: int
    plots: list[CounterPlot]


def as_page(result: CheckResult, most_drives: int, command: str) -> str:
    """`result.histories` must have been kept for `most_drives`."""
    shown = list(islice(worth_plotting(result.verdicts), most_drives))
    histories = _by_drive(result.histories)
    cards = [_card(drive, histories) for drive in shown]
    drives = tally(result)
    some_hidden = len(shown) < len(result.verdicts)
    return render(
        "verdicts/page.html",
        result=result,
        status=reported_status(result),
        drives=drives,
        cards=cards,
        hidden=drives_in_words(without(drives, shown)) if some_hidden else "",
        legend=risk_legend(verdict["risk"] for verdict, _ in shown if verdict["risk"]),
        width=WIDTH,
        height=HEIGHT,
        command=command,
    )


def _by_drive(histories: Fleet | None) -> dict[tuple[str, str], Fleet]:
    if histories is None:
        return {}
    names = zip(histories.serials, histories.models, strict=True)
    return {name: histories.one_drive(number) for number, name in enumerate(names)}


def _card(drive: Judged, histories: dict[tuple[str, str], Fleet]) -> _Card:
    verdict = drive.verdict
    history = histories.get((verdict["serial"], verdict["model"]))
    risk = verdict["risk"]
    return _Card(
        verdict=verdict,
        gone=drive.gone,
        risk=risk_figures(risk) if risk else "",
        horizon=risk_horizon(risk) if risk else "",
        reading_count=0 if history is None else int(history.reading_counts[0]),
        plots=[] if history is None else counter_plots(history, verdict),
    )
