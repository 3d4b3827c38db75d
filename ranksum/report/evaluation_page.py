"""The page of `evaluate --report`: some drives' counters and scores."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from ranksum.durations import HOUR, format_duration
from ranksum.errors import InputError, counted, quoted, suggestion
from ranksum.evaluation.drive_table import Outcome
from ranksum.evaluation.prepare import prepare
from ranksum.evaluation.rates import Evaluation
from ranksum.evaluation.scoring import statistic
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile
from ranksum.report.blocks import Block, DriveCard, Headline, Paragraph, Tile, Tone
from ranksum.report.counter_plots import CounterPlot, series_plot, title_of
from ranksum.report.numbers import rate
from ranksum.report.page import render_page
from ranksum.smart.attributes import short_name

_DRIVES_PER_OUTCOME = 5
# Each outcome's heading and colour.
_SECTIONS: dict[Outcome, tuple[str, Tone]] = {
    "false_alarm": ("False alarms", "warning"),
    "missed": ("Missed", "failing"),
    "detected": ("Detected", "ok"),
    "quiet": ("Quiet", "watch"),
}


def check_serials(serials: Sequence[str], fleet: Drives) -> None:
    """Raise InputError if a serial given to --plot is not in the fleet."""
    known = set(fleet.serials)
    for serial in serials:
        if serial not in known:
            hint = suggestion(serial, fleet.serials.tolist())
            raise InputError(f"--plot: the data has no drive {quoted(serial)}.{hint}")


def evaluation_page(
    profiles: ProfileSet,
    fleet: Drives,
    totals: Evaluation,
    table: pl.DataFrame,
    serials: Sequence[str],
    command: str,
    audit: Sequence[Block] = (),
) -> str:
    """Return the HTML of the page.

    `table` is the fleet's `drive_table`. The drives in `serials` are plotted or, if it is empty, a
    few drives of each outcome.
    """
    chosen = _drives_to_plot(table.with_row_index("index"), serials)
    indices = np.sort(chosen["index"].to_numpy())
    histories = fleet.select(np.isin(np.arange(fleet.drive_count), indices)).load()
    tiles = []
    sections: list[Block] = []
    for outcome, (heading, tone) in _SECTIONS.items():
        tiles.append(Tile(table.filter(outcome=outcome).height, heading.lower(), tone))
        rows = chosen.filter(outcome=outcome).to_dicts()
        if rows:
            sections.append(Paragraph(heading, "heading"))
        for row in rows:
            history = histories.one_drive(int(np.searchsorted(indices, row["index"])))
            profile = profiles.for_model(row["model"])
            sections.append(_card(row, history, profile, totals.horizon_days))
    title = "An audit, and the drives behind it" if audit else "The drives behind an evaluation"
    if fleet.simulated:
        title += " on SIMULATED drives"
    return render_page(
        title, [*audit, *tiles, _rates(totals), _legend(serials), *sections], command
    )


def _rates(totals: Evaluation) -> Paragraph:
    figures = totals.to_dict()
    sentences = []
    if totals.good_drives:
        sentences.append(
            f"False alarms: {rate(figures, 'far_per_drive')} of good drives, "
            f"watched for {totals.observed_days:,.4g} days on average."
        )
    if totals.failed_drives:
        sentences.append(
            f"Detection: {rate(figures, 'detection')} of failed drives, "
            f"within {totals.horizon_days:g} days of failure."
        )
    return Paragraph(" ".join(sentences))


def _legend(serials: Sequence[str]) -> Paragraph:
    legend = (
        "A drive warns when its score is above the dashed limit. Each plot has its own scale, "
        "from zero, and the figure above it is the last value."
    )
    if not serials:
        legend = (
            f"Of each outcome, up to {_DRIVES_PER_OUTCOME} drives with the highest peak are shown. "
            f"--plot SERIAL chooses others, and --drives FILE lists all. {legend}"
        )
    return Paragraph(legend, "aside")


def _drives_to_plot(table: pl.DataFrame, serials: Sequence[str]) -> pl.DataFrame:
    highest_first = table.sort("peak", descending=True, maintain_order=True)
    if serials:
        return highest_first.filter(pl.col("serial").is_in(list(serials)))
    return highest_first.group_by("outcome", maintain_order=True).head(_DRIVES_PER_OUTCOME)


def _card(row: dict[str, Any], drive: Fleet, profile: Profile, horizon: float) -> DriveCard:
    """Return the card of one drive, from its readings and its `row` of the drive table."""
    plots = _score_plots(profile, prepare(drive, profile))
    for name in filter(drive.has, profile.attributes):
        values = drive.values(name)
        if np.isfinite(values).any():
            plots.append(series_plot(drive, title_of(name), values))
    outcome = row["outcome"]
    _, tone = _SECTIONS[outcome]
    peak = f"Peak in its last {horizon:g} days" if outcome in ("missed", "detected") else "Peak"
    if profile.limit is None:
        peak += ", over all channels"
    return DriveCard(
        serial=row["serial"],
        model=row["model"],
        badge=outcome.replace("_", " "),
        tone=tone,
        headline=Headline(peak, f"{row['peak']:,}"),
        details=[" · ".join(_details(row, drive))],
        plots=plots,
    )


def _details(row: dict[str, Any], drive: Fleet) -> list[str]:
    details = [counted(int(drive.reading_counts[0]), "reading")]
    if (warned := row["first_warning"]) is not None:
        when = warned if drive.dated else f"at hour {warned / HOUR:,.10g}"
        details.append(f"warned {when}")
    if (days := row["days_ahead"]) is not None:
        unit = "day" if days == 1 else "days"
        details.append(f"{days:,.3g} {unit} before it failed")
    if delay := drive.failure_delays[0]:
        details.append(f"not read in its last {format_duration(delay)}")
    return details


def _score_plots(profile: Profile, drive: Fleet) -> list[CounterPlot]:
    """Plot the score against its limit. An ORed profile gets a plot for each channel."""
    if profile.limit is not None:
        return [series_plot(drive, "Score", statistic(profile.channels, drive), profile.limit)]
    plots = []
    for channel in profile.channels:
        title = f"Score of {short_name(channel.attribute)}"
        plots.append(series_plot(drive, title, statistic([channel], drive), channel.limit))
    return plots
