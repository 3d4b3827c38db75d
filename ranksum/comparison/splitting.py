"""Split the data for `compare`: by drive, by time, or against separate test data."""

import shlex
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.comparison.results import SplitKeys
from ranksum.durations import DAY
from ranksum.errors import InputError, counted, listed
from ranksum.evaluation.prepare import notify_of_other_interval
from ranksum.evaluation.rates import tidy
from ranksum.evaluation.splits import Split, by_drive, seconds_watched
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import summarize
from ranksum.notices import notify
from ranksum.reading.tables.times import last_second_of

_FAILURES_LEFT_MIN = 10  # needed in later test data, once the shared drives are left out


class Splitting(NamedTuple):
    # Given a seed, this returns a function for each split. Splits are made late, to spare memory.
    splits: Callable[[int], list[Callable[[], Split]]]
    keys: SplitKeys


def into_folds(fleet: Fleet, folds: int, train_until: str | None) -> Splitting:
    if folds > (~fleet.failed).sum():
        raise InputError(f"--folds is {folds}; use from 2 up to the number of good drives.")
    if train_until is None:
        return Splitting(partial(by_drive, fleet, folds), {"split": "drives", "folds": folds})
    cutoff = last_second_of(str(train_until), "--train-until", fleet.dated)
    keys: SplitKeys = {"split": "time", "folds": folds, "train_until": fleet.format_time(cutoff)}
    past = fleet.time <= cutoff
    # If there is no past, `by_drive` says so.
    if past.any():
        keys["trained_days"] = _days_watched(fleet.keep(past))
    return Splitting(partial(by_drive, fleet, folds, cutoff=cutoff), keys)


def against_test_data(fleet: Fleet, test: Fleet, watched: list[str]) -> Splitting:
    absent = [name for name in watched if not test.has(name)]
    if absent:
        raise InputError(
            f"the test data has no {listed(absent)}. Name attributes that both have with "
            "--attribute."
        )
    trained = set(fleet.serials)
    shared = np.array([serial in trained for serial in test.serials])
    if shared.any():
        _report_shared_drives(fleet, test, shared)
    notify_of_other_interval(test, fleet.interval)
    others = test.select(~shared).thinned(fleet.interval)
    return Splitting(
        lambda seed: [partial(Split, fleet, others, seed)],
        {"split": "test", "test_data": summarize(others), "trained_days": _days_watched(fleet)},
    )


def _report_shared_drives(fleet: Fleet, test: Fleet, shared: NDArray[np.bool_]) -> None:
    """Give a notice of drives that are on both sides, or raise InputError if too few remain."""
    is_later = fleet.dated and test.dated and test.span.last > fleet.span.last
    date = shlex.quote(fleet.format_time(fleet.span.last)) if is_later else "DATE"
    advice = (
        "To test on the same fleet's future, give all the data as DATA, with "
        f"--train-until {date} in place of --test."
    )
    if shared.all():
        raise InputError(f"every test drive is also a training drive. {advice}")
    failures = int(test.failed[~shared].sum())
    overlap = (
        f"{shared.sum():,} test drives are also training drives, and are left out. That leaves "
        f"{counted(int((~shared).sum()), 'drive')} with {counted(failures, 'failure')}"
    )
    if is_later and shared.mean() > 0.5 and failures < _FAILURES_LEFT_MIN:
        raise InputError(f"{overlap}, too few to compare on. {advice}")
    notify(f"{overlap}. {advice}")


def _days_watched(fleet: Fleet) -> float:
    return tidy(seconds_watched(fleet) / DAY)


def with_columns_of(fleet: Fleet, test: Fleet) -> Fleet:
    """Drop the attributes that the test data lacks."""
    absent = [name for name in fleet.attributes if not test.has(name)]
    if not absent or absent == fleet.attributes:
        return fleet
    notify(f"The test data has no {listed(absent)}, so no method uses them.")
    return replace(fleet, columns=fleet.columns.drop(absent))
