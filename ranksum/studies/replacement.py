"""Run the pipeline of Botezatu et al., and test it on both downsampled and whole fleets."""

from collections.abc import Mapping
from typing import NamedTuple, TypedDict

import numpy as np

from ranksum.choices import DEFAULT_SEED, DEFAULT_SPLITS
from ranksum.core.arguments import whole_flag
from ranksum.durations import DAY
from ranksum.errors import InputError, printable, require_extra
from ranksum.evaluation.rates import tidy
from ranksum.fleet.fleet import Fleet, check_fleet
from ranksum.fleet.summary import FleetSummary, notify_of_mixed_models, summarize
from ranksum.methods.botezatu import smoothed
from ranksum.methods.changepoints import Leads, permanent_leads
from ranksum.methods.history import History, Mask
from ranksum.notices import notify, track
from ranksum.reading.assemble import matching_models
from ranksum.studies.holdout import (
    DAYS_AHEAD,
    HeldOutRule,
    Holdout,
    Scores,
    run_holdout,
    smoothing_windows,
)
from ranksum.studies.requirements import check_enough, measurements, why_it_leaks
from ranksum.studies.transfer import Transfer, measure_transfer


class SelectedAttribute(TypedDict):
    name: str
    changepoint_percent: float  # of the failed drives
    window_days: float


class MedianScores(TypedDict):
    precision_percent: float
    recall_percent: float
    f_percent: float
    far_percent: float
    f_deviation: float


class ClassifierScores(TypedDict):
    name: str
    downsampled: MedianScores
    fleet: MedianScores


class RecallAhead(TypedDict):
    days: int
    recall_percent: float | None


class ReplacementStudy(TypedDict):
    selected: list[SelectedAttribute]
    classifiers: list[ClassifierScores]
    recall_ahead: list[RecallAhead]
    rules: list[HeldOutRule]  # the first split's
    transfer: Transfer | None
    splits: int
    simulated: bool
    data: FleetSummary


class _Fleets(NamedTuple):
    source: Fleet
    target: Fleet | None  # to transfer to


def study_replacement(
    fleet: Fleet,
    *,
    splits: int = DEFAULT_SPLITS,
    model: str | None = None,
    transfer_to: str | None = None,
    seed: int = DEFAULT_SEED,
) -> ReplacementStudy:
    """Test Botezatu et al.'s predictions, and return the JSON of `ranksum study replacement`.

    Args:
        fleet: From `read_fleet`. Each model studied needs 10 failed drives and 10 good ones.
        splits: How many times the drives are split, 80% to 20%. Rates are medians over these.
        model: The name of the drive model to learn from. By default it is the whole fleet or,
            with `transfer_to`, the other model that has the most failures.
        transfer_to: The name of another drive model, on which what was learnt is measured too.
        seed: A whole number from 0. It fixes the splits and the classifiers.

    Raises:
        InputError: If the fleet is too small or a snapshot, a model is not in it, or the extra
            `studies` is not installed.
    """
    check_fleet(fleet)
    if model is None and transfer_to is None:  # otherwise only the chosen models are checked
        check_enough(fleet, "replacement")
    splits = whole_flag(splits, "--splits", 1)
    seed = whole_flag(seed, "--seed", 0)
    require_extra("studies", "the study of replacement", "rgf", "statsmodels")
    source, target = _fleets(fleet, model, transfer_to)
    history = History(source)
    leads = _leads(history, _usable_attributes(source, target), seed)
    runs = [run_holdout(history, leads, seed + run) for run in track(range(splits), "Splitting")]
    if not any(leads.values()):
        notify("No attribute has a permanent changepoint, so all are used, unsmoothed.")
    windows = smoothing_windows(leads, source.failed)
    transfer = None
    if target is not None:
        transfer = measure_transfer(history, History(target), smoothed(windows), splits, seed)
    notify_of_mixed_models(source)
    return {
        "selected": _selected(source, leads, windows),
        "classifiers": [_classifier_scores(runs, name) for name in runs[0].fleet],
        "recall_ahead": [_recall_ahead(runs, days) for days in DAYS_AHEAD],
        "rules": runs[0].rules,
        "transfer": transfer,
        "splits": splits,
        "simulated": source.simulated,
        "data": summarize(source),
    }


def _fleets(fleet: Fleet, model: str | None, transfer_to: str | None) -> _Fleets:
    if transfer_to is None:
        if model is not None:
            fleet = fleet.select(_drives_of_model(fleet, model))
        return _Fleets(fleet, None)
    target = _drives_of_model(fleet, transfer_to)
    other_failures = fleet.select(fleet.failed & ~target).model_counts
    if model is None and not other_failures:
        raise InputError("--transfer-to needs the failures of another model to learn from.")
    source = _drives_of_model(fleet, model or next(iter(other_failures)))
    if (source & target).any():
        raise InputError("--transfer-to must be another model than --model.")
    return _Fleets(fleet.select(source), fleet.select(target))


def _drives_of_model(fleet: Fleet, model: str) -> Mask:
    """Mark the drives of this model, or raise InputError if they cannot be studied."""
    spellings = np.array(matching_models(fleet.models, [model]), object)
    drives = np.isin(fleet.models, spellings)
    check_enough(fleet.select(drives), "replacement", printable(model))
    return drives


def _usable_attributes(source: Fleet, target: Fleet | None) -> list[str]:
    names = [name for name in measurements(source) if source.columns[name].count()]
    if target is not None:
        names = [name for name in names if target.columns[name].count()]
    names = [name for name in names if not why_it_leaks(source, name)]
    if not names:
        raise InputError("the data has no attribute that does not give the label away.")
    return names


def _leads(history: History, names: list[str], seed: int) -> dict[str, Leads]:
    """Find the failed drives' permanent changepoints, once for all the splits."""
    failed = np.flatnonzero(history.fleet.failed)
    tracked = track(names, "Finding changepoints")
    return {name: permanent_leads(history, name, failed, seed) for name in tracked}


def _selected(
    fleet: Fleet, leads: Mapping[str, Leads], windows: Mapping[str, int]
) -> list[SelectedAttribute]:
    failures = int(fleet.failed.sum())
    return [
        {
            "name": name,
            "changepoint_percent": tidy(100 * len(leads[name]) / failures),
            "window_days": tidy(readings * fleet.interval / DAY),
        }
        for name, readings in windows.items()
    ]


def _classifier_scores(runs: list[Holdout], name: str) -> ClassifierScores:
    return {
        "name": name,
        "downsampled": _medians([run.downsampled[name] for run in runs]),
        "fleet": _medians([run.fleet[name] for run in runs]),
    }


def _medians(scores: list[Scores]) -> MedianScores:
    f_scores = [score.f for score in scores]
    return {
        "precision_percent": _median([score.precision for score in scores]),
        "recall_percent": _median([score.recall for score in scores]),
        "f_percent": _median(f_scores),
        "far_percent": _median([score.far for score in scores]),
        "f_deviation": tidy(float(np.std(f_scores))),
    }


def _recall_ahead(runs: list[Holdout], days: int) -> RecallAhead:
    recalls = [run.recall_ahead[days] for run in runs if days in run.recall_ahead]
    return {"days": days, "recall_percent": _median(recalls) if recalls else None}


def _median(values: list[float]) -> float:
    return tidy(float(np.median(values)))
