"""An evaluation as one HTML page, with some drives' counters and their score against the limit."""

from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

import numpy as np
import polars as pl

from ranksum.errors import InputError, quoted, suggestion
from ranksum.evaluation.drive_table import Outcome, as_scored
from ranksum.evaluation.rates import Evaluation
from ranksum.evaluation.scoring import statistic
from ranksum.fleet.drives import Drives
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile
from ranksum.report.template import render
from ranksum.report.terminal import rate
from ranksum.report.verdicts.counter_plots import HEIGHT, WIDTH, CounterPlot, series_plot, title_of
from ranksum.smart.attributes import short_name

_OF_EACH_OUTCOME = 5


class _Card(NamedTuple):
    drive: dict[str, Any]  # its row of the table
    limit: int | None
    reading_count: int
    plots: list[CounterPlot]


def check_serials(serials: Sequence[str], fleet: Drives) -> None:
    known = set(fleet.serials)
    for serial in serials:
        if serial not in known:
            hint = suggestion(serial, fleet.serials.tolist())
            raise InputError(f"--plot: the data has no drive {quoted(serial)}.{hint}")


def as_page(
    profiles: ProfileSet,
    fleet: Drives,
    totals: Evaluation,
    table: pl.DataFrame,
    serials: Sequence[str],
    command: str,
) -> str:
    """`table` is the fleet's `drive_table`. With no `serials`, some of each outcome are plotted."""
    chosen = _chosen(table.with_row_index("place"), serials)
    places = np.sort(chosen["place"].to_numpy())
    histories = fleet.select(np.isin(np.arange(fleet.drive_count), places)).load()
    cards = []
    for row in chosen.iter_rows(named=True):
        history = histories.one_drive(int(np.searchsorted(places, row["place"])))
        cards.append(_card(row, history, profiles.for_model(row["model"])))
    figures = totals.to_dict()
    return render(
        "evaluation/page.html",
        totals=totals,
        far=rate(figures, "far_per_drive"),
        detection=rate(figures, "detection"),
        counts={outcome: (table["outcome"] == outcome).sum() for outcome in get_args(Outcome)},
        cards=cards,
        most=None if serials else _OF_EACH_OUTCOME,
        dated=fleet.dated,
        simulated=fleet.simulated,
        width=WIDTH,
        height=HEIGHT,
        command=command,
    )


def _chosen(table: pl.DataFrame, serials: Sequence[str]) -> pl.DataFrame:
    highest_first = table.sort("peak", descending=True, maintain_order=True)
    if serials:
        return highest_first.filter(pl.col("serial").is_in(list(serials)))
    return highest_first.group_by("outcome", maintain_order=True).head(_OF_EACH_OUTCOME)


def _card(row: dict[str, Any], drive: Fleet, profile: Profile) -> _Card:
    plots = _score_plots(profile, as_scored(profile, drive))
    for name in filter(drive.has, profile.attributes):
        values = drive.values(name)
        if np.isfinite(values).any():
            plots.append(series_plot(drive, title_of(name), values))
    return _Card(row, profile.limit, int(drive.reading_counts[0]), plots)


def _score_plots(profile: Profile, drive: Fleet) -> list[CounterPlot]:
    """One for each limit."""
    if profile.limit is not None:
        return [series_plot(drive, "Score", statistic(profile.channels, drive), profile.limit)]
    plots = []
    for channel in profile.channels:
        title = f"Score of {short_name(channel.attribute)}"
        plots.append(series_plot(drive, title, statistic([channel], drive), channel.limit))
    return plots
