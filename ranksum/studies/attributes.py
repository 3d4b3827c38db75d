"""Which attributes tell failing drives from good ones, by the tests of three papers."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple, TypedDict, get_args

import numpy as np

from ranksum.calibration.screening import named_suspicion
from ranksum.calibration.selection import COPY_AGREEMENT, falls_and_rises
from ranksum.choices import DEFAULT_SEED
from ranksum.core.arguments import whole_flag
from ranksum.errors import require_extra
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import FleetSummary, notify_of_mixed_models, summarize
from ranksum.methods.history import History
from ranksum.notices import track
from ranksum.smart.attributes import smart_field
from ranksum.studies.attribute_figures import (
    QUANTILES,
    Distributions,
    Kind,
    Trends,
    distributions,
    sample_drives,
    trends,
)
from ranksum.studies.requirements import check_enough, measurements, why_it_leaks


class StudiedAttribute(Distributions, Trends):
    leak: str | None  # how it gives the label away
    copy_of: str | None
    recommended: bool


class AttributesStudy(TypedDict):
    attributes: list[StudiedAttribute]
    flags: str  # for `ranksum calibrate`
    quantile_percents: list[int]
    simulated: bool
    data: FleetSummary


class _Place(NamedTuple):
    """What the attributes are sorted by."""

    passed_over: bool
    leaks: bool
    copies: bool
    kind: int
    minus_ks_statistic: float


def study_attributes(fleet: Fleet, *, seed: int = DEFAULT_SEED) -> AttributesStudy:
    """Which attributes to monitor: the JSON of `ranksum study attributes`, the most useful first.

    Args:
        fleet: From `read_fleet`, with at least 10 failed drives and 10 good ones.
        seed: A whole number from 0. It fixes the drives that are sampled, and their controls.

    Raises:
        InputError: If the fleet is too small, or the extra `studies` is not installed.
    """
    check_enough(fleet, "attributes")
    seed = whole_flag(seed, "--seed", 0)
    require_extra("studies", "the study of attributes", "statsmodels")
    history = History(fleet)
    sampled = sample_drives(fleet, seed)
    attributes: list[StudiedAttribute] = []
    for name in track(measurements(fleet), "Studying attributes"):
        figures = distributions(history, name)
        leak = why_it_leaks(fleet, name)
        original = _original_of(history, figures, attributes)
        attributes.append(
            {
                **figures,
                **trends(history, name, sampled, seed),
                "leak": leak,
                "copy_of": original,
                "recommended": not leak and not original and _worth_watching(fleet, figures),
            }
        )
    attributes.sort(key=_place)
    flags = []
    for attribute in attributes:
        if attribute["recommended"]:
            flags += ["--attribute", attribute["name"]]
    notify_of_mixed_models(fleet)
    return {
        "attributes": attributes,
        "flags": shlex.join(flags),
        "quantile_percents": list(QUANTILES),
        "simulated": fleet.simulated,
        "data": summarize(fleet),
    }


def _place(attribute: StudiedAttribute) -> _Place:
    return _Place(
        passed_over=not attribute["recommended"],
        leaks=bool(attribute["leak"]),
        copies=bool(attribute["copy_of"]),
        kind=get_args(Kind).index(attribute["kind"]),
        minus_ks_statistic=-(attribute["ks_statistic"] or 0),
    )


def _original_of(
    history: History, attribute: Distributions, earlier: Sequence[Distributions]
) -> str | None:
    """The first that agrees with it at nearly all the last readings where either is not stable."""
    stable_value = attribute["stable_value"]
    ours = history.column(attribute["name"]).values[history.last_rows]
    for other in earlier:
        if other["stable_value"] != stable_value:
            continue
        theirs = history.column(other["name"]).values[history.last_rows]
        moved = (ours != stable_value) | (theirs != stable_value)
        if moved.any() and np.mean(ours[moved] == theirs[moved]) >= COPY_AGREEMENT:
            return other["name"]
    return None


def _worth_watching(fleet: Fleet, attribute: Distributions) -> bool:
    """An error count that a rank sum can take, and that is clearly commoner on failed drives."""
    name = attribute["name"]
    return (
        attribute["kind"] == "error count"
        and _commoner_on_failed_drives(attribute)
        and _counts_from_zero(fleet, attribute)
        and _named_as_a_count(name)
        and any(falls_and_rises(fleet, name))
    )


def _commoner_on_failed_drives(attribute: Distributions) -> bool:
    """Whether the two intervals do not meet."""
    failed = attribute["failed_unstable_interval"]
    good = attribute["good_unstable_interval"]
    if failed is None or good is None:
        return False
    return min(failed) > max(good)


def _counts_from_zero(fleet: Fleet, attribute: Distributions) -> bool:
    least = min(attribute["failed_values"] + attribute["good_values"])
    whole = fleet.dtypes[attribute["name"]].is_integer()
    return whole and attribute["stable_value"] == 0 and least >= 0


def _named_as_a_count(name: str) -> bool:
    if smart_field(name):
        return name.endswith("_raw")
    return named_suspicion(name) is None
