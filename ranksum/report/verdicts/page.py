"""The result of `check` as one HTML page, with the worst drives first."""

from ranksum.errors import counted
from ranksum.fleet.fleet import Fleet
from ranksum.report.blocks import Block, Bullet, DriveCard, Headline, Paragraph, Tile, Tone
from ranksum.report.counter_plots import counter_plots
from ranksum.report.page import render_page
from ranksum.report.verdicts.summary import (
    Tally,
    describe,
    expected_failures_in_words,
    first_notes,
    place_of,
    profile_legend,
    reported_status,
    risk_horizon,
    risk_in_words,
    risk_legend,
    tally,
)
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.verdict import DriveKind, Verdict

_NOTES_SHOWN = 20
_KIND_NAMES: dict[DriveKind, str] = {
    "disk": "Hard disk",
    "ssd": "SATA SSD",
    "nvme": "NVMe",
    "scsi": "SCSI",
}


def as_page(result: CheckResult, most_drives: int, command: str) -> str:
    """`result.histories` must have been kept for `most_drives`."""
    plotted = result.verdicts.worth_plotting.first(most_drives)
    shown = list(plotted)
    histories = _histories_by_drive(result.histories)
    drives = tally(result.verdicts)
    blocks = _tiles(drives)
    if expected := expected_failures_in_words(result):
        blocks.append(Paragraph(expected))
    blocks += _notes("Not read", result.problems)
    if shown:
        legend = f"{risk_legend(shown)} Each plot has its own scale, from zero to its peak."
        blocks += [Paragraph("Drives, worst first", "heading"), Paragraph(legend, "aside")]
        blocks += [_card(drive, histories) for drive in shown]
    if hidden := result.verdicts.without(plotted):
        words = f"{describe(tally(hidden))}. ranksum check --all lists every drive."
        blocks.append(Paragraph(words, label="Not shown:"))
    blocks += _notes("Past problems", result.past_problems)
    blocks += _notes("Skipped", result.skipped)
    blocks.append(Paragraph(profile_legend(result, shown), "aside"))
    return render_page("Drive check", blocks, command, reported_status(result))


def _tiles(drives: Tally) -> list[Block]:
    return [
        Tile(drives.counts["failing"], "failing", "failing"),
        Tile(drives.counts["warning"], "warning", "warning"),
        Tile(drives.counts["unknown"], "unknown", "unknown"),
        Tile(drives.watch, "ok, to watch", "watch"),
        Tile(drives.counts["ok"] - drives.watch, "ok", "ok"),
        Tile(drives.gone, "gone", "gone"),
    ]


def _notes(heading: str, notes: list[str]) -> list[Block]:
    if not notes:
        return []
    return [Paragraph(heading, "heading"), *map(Bullet, first_notes(notes, _NOTES_SHOWN))]


def _histories_by_drive(histories: Fleet | None) -> dict[tuple[str, str], Fleet]:
    if histories is None:
        return {}
    names = zip(histories.serials, histories.models, strict=True)
    return {name: histories.one_drive(number) for number, name in enumerate(names)}


def _card(verdict: Verdict, histories: dict[tuple[str, str], Fleet]) -> DriveCard:
    history = histories.get((verdict["serial"], verdict["model"]))
    plots = [] if history is None else counter_plots(history, verdict)
    nothing_to_plot = history is not None and not plots
    risk = verdict["risk"]
    badge, tone = _badge(verdict)
    return DriveCard(
        serial=verdict["serial"],
        model=verdict["model"],
        badge=badge,
        tone=tone,
        headline=Headline(f"Risk in {risk_horizon(risk)}", risk_in_words(risk)) if risk else None,
        details=_details(verdict, history),
        plots=plots,
        advice=verdict["advice"] or "",
        reasons=verdict["reasons"],
        footnote="Its readings hold no error counter to plot." if nothing_to_plot else "",
    )


def _badge(verdict: Verdict) -> tuple[str, Tone]:
    """Return the text and the colour of a drive's badge."""
    status = verdict["status"]
    if verdict["gone"]:
        return f"gone, was {status}", "gone"
    tone: Tone = "watch" if verdict["watch"] else status
    if not verdict["in_service"]:
        return f"{status}, out of service", tone
    if verdict["watch"]:
        return f"{status}, to watch", tone
    return status, tone


def _details(verdict: Verdict, history: Fleet | None) -> list[str]:
    details = list(filter(None, (place_of(verdict), verdict["by_id"])))
    if history is None:
        details.append("No readings")
    else:
        details += [
            _KIND_NAMES[verdict["kind"]],
            counted(int(history.reading_counts[0]), "reading"),
        ]
    if verdict["family"] and verdict["family"] not in details:
        details.append(f"{verdict['family']} family")
    if verdict["life_used_percent"] is not None:
        details.append(f"{verdict['life_used_percent']:g}% of rated life used")
    if verdict["last_reading"]:
        details.append(f"last read {verdict['last_reading']}")
    if verdict["since"]:
        details.append(f"{verdict['status']} since {verdict['since']}")
    if verdict["growing"]:
        details.append("errors growing")
    if verdict["source"]:
        details.append(verdict["source"])
    return details
