"""The result of `check` as one HTML page, with the worst drives first."""

from ranksum.durations import HOUR, YEAR, format_duration, format_time
from ranksum.errors import counted
from ranksum.fleet.fleet import Fleet
from ranksum.report.blocks import (
    Block,
    Bullet,
    DriveCard,
    DriveRows,
    Headline,
    Paragraph,
    Tile,
    Tone,
)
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
from ranksum.smart.attributes import (
    CAPACITY,
    HOURS,
    HOURS_MASK,
    LAST_TEST_HOUR,
    LAST_TEST_KIND,
    LAST_TEST_PASSED,
    SELF_TEST_FAILURES,
)
from ranksum.smart.logs import SELF_TEST_KINDS, hours_since
from ranksum.verdicts.check import CheckResult
from ranksum.verdicts.findings.surroundings import temperature_of
from ranksum.verdicts.verdict import DriveKind, LatestValues, Verdict

_NOTES_SHOWN = 20
_ROWS_FOR_EACH_CARD = 5
_KIND_NAMES: dict[DriveKind, str] = {
    "disk": "Hard disk",
    "ssd": "SATA SSD",
    "nvme": "NVMe",
    "scsi": "SCSI",
}


def as_page(result: CheckResult, most_drives: int, command: str) -> str:
    """Return the page. `result.histories` must have been kept for `most_drives`."""
    plotted = result.verdicts.worth_plotting.first(most_drives)
    in_rows = result.verdicts.sound.first(_ROWS_FOR_EACH_CARD * most_drives)
    shown = [*plotted, *in_rows]
    histories = _histories_by_drive(result.histories)
    blocks = _tiles(tally(result.verdicts))
    if result.newest_time is not None:
        newest = format_time(result.newest_time // 60 * 60, dated=True).removesuffix(":00")
        blocks.append(Paragraph(f"The newest report is of {newest}.", "aside"))
    if expected := expected_failures_in_words(result):
        blocks.append(Paragraph(expected))
    blocks += _notes("Not read", result.problems)
    if plotted:
        blocks.append(Paragraph("Drives that need attention, worst first", "heading"))
        blocks += [_card(drive, histories) for drive in plotted]
    if in_rows:
        blocks.append(Paragraph("Sound drives", "heading"))
        blocks.append(_sound_drives(list(in_rows)))
    if hidden := result.verdicts.without(plotted).without(in_rows):
        words = f"{describe(tally(hidden))}. ranksum check --all lists every drive."
        blocks.append(Paragraph(words, label="Not shown:"))
    blocks += _notes("Asleep", result.asleep)
    blocks += _notes("Past problems", result.past_problems)
    blocks += _notes("Skipped", result.skipped)
    blocks.append(Paragraph(f"{risk_legend(shown)} {profile_legend(result, shown)}", "aside"))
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
    """Return up to three lines: where the drive is, its key facts, and what was read of it."""
    place = [place_of(verdict), verdict["use"], verdict["by_id"]]
    key_facts = [f"{title}: {text}" for title, text in _key_facts(verdict).items() if text]
    details = []
    if history is None:
        details.append("No readings")
    else:
        details.append(_KIND_NAMES[verdict["kind"]])
        details.append(counted(int(history.reading_counts[0]), "reading"))
    if verdict["family"] and verdict["family"] not in details:
        details.append(f"{verdict['family']} family")
    if verdict["last_reading"]:
        details.append(f"last read {verdict['last_reading']}")
    if verdict["since"]:
        details.append(f"{verdict['status']} since {verdict['since']}")
    if verdict["growing"]:
        details.append("errors growing")
    if verdict["source"]:
        details.append(verdict["source"])
    return [" · ".join(filter(None, line)) for line in (place, key_facts, details) if any(line)]


def _sound_drives(verdicts: list[Verdict]) -> DriveRows:
    """Return a row for each drive, without the columns that are empty in all."""
    rows = [
        {
            "Place": place_of(verdict),
            "Serial": verdict["serial"],
            "Serves": verdict["use"] or "",
            **_key_facts(verdict),
            "Risk": risk_in_words(verdict["risk"]) if verdict["risk"] else "",
        }
        for verdict in verdicts
    ]
    titles = [title for title in rows[0] if any(row[title] for row in rows)]
    notes = [
        [verdict["model"], verdict["by_id"] or "", *verdict["reasons"]] for verdict in verdicts
    ]
    return DriveRows(
        header=titles,
        rows=[[row[title] for title in titles] for row in rows],
        notes=[" · ".join(filter(None, each)) for each in notes],
    )


def _key_facts(verdict: Verdict) -> dict[str, str]:
    """Return the facts that every drive is shown with, by title. An unknown one is empty."""
    values = verdict["readings"]
    hours = next((int(values[name]) & HOURS_MASK for name in HOURS if name in values), None)
    degrees = temperature_of(values)
    life_used = verdict["life_used_percent"]
    return {
        "Capacity": _capacity(values.get(CAPACITY, 0)),
        "Age": "" if hours is None else _period(hours),
        "Life used": "" if life_used is None else f"{life_used:g}%",
        "Temperature": "" if degrees is None else f"{degrees} °C",
        "Last self-test": _last_self_test(values, hours),
    }


def _capacity(gigabytes: float) -> str:
    if gigabytes >= 1000:
        return f"{gigabytes / 1000:.3g} TB"
    return f"{gigabytes:g} GB" if gigabytes else ""


def _period(hours: float) -> str:
    years = hours * HOUR / YEAR
    return f"{years:.1f} years" if years >= 1 else format_duration(hours * HOUR)


def _last_self_test(values: LatestValues, hours: int | None) -> str:
    if LAST_TEST_PASSED not in values:
        return "never" if SELF_TEST_FAILURES in values else ""
    kind = dict(enumerate(SELF_TEST_KINDS)).get(int(values.get(LAST_TEST_KIND, 0)), "")
    words = f"{kind} {'passed' if values[LAST_TEST_PASSED] else 'failed'}".strip()
    if hours and values.get(LAST_TEST_HOUR):
        words += f" {_period(hours_since(values[LAST_TEST_HOUR], hours))} ago"
    return words
