"""Split a fleet into training and test drives. No drive is ever on both sides."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import NO_PROBLEM_FOUND


@dataclass(frozen=True)
class Split:
    """Training and test drives. With `since`, test drives are judged only after that time."""

    train: Fleet
    test: Fleet
    seed: int
    since: int | None = None

    @cached_property
    def good(self) -> Fleet:
        return self.train.select(~self.train.failed)

    @cached_property
    def fit_drives(self) -> Fleet:
        """The drives that a learned model is fitted to."""
        return self.train.select(drives_to_fit(self.train.failed, self.seed))

    @cached_property
    def limit_drives(self) -> Fleet:
        """The good drives that set a learned model's limit."""
        return self.train.select(~drives_to_fit(self.train.failed, self.seed))

    @cached_property
    def unlabelled_test(self) -> Fleet:
        columns = self.test.columns.drop(NO_PROBLEM_FOUND, strict=False)
        return replace(
            self.test, failed=np.zeros_like(self.test.failed), columns=columns, delays=None
        )

    @cached_property
    def judged(self) -> Fleet:
        """The test readings that are judged: those after `since`, or else all of them."""
        return self.test if self.since is None else self.test.keep(self.test.time > self.since)

    @cached_property
    def trained_seconds(self) -> float:
        return seconds_watched(self.train)

    @cached_property
    def tested_seconds(self) -> float:
        return seconds_watched(self.judged)

    @property
    def judged_rows(self) -> NDArray[np.bool_] | slice:
        """The index that selects the readings of `judged` from those of `test`."""
        return slice(None) if self.since is None else self.test.time > self.since


def seconds_watched(fleet: Fleet) -> float:
    """Return the mean time that good drives were observed, or all drives if none is good."""
    if fleet.failed.all():
        return float(fleet.observed.mean())
    return float(fleet.observed[~fleet.failed].mean())


def deal_folds(failed: NDArray[np.bool_], folds: int, seed: int) -> NDArray[np.int64]:
    """Assign each drive a random fold, with good and failed drives each spread evenly."""
    shuffled = np.random.default_rng(seed).permutation(len(failed))
    order = shuffled[np.argsort(failed[shuffled], kind="stable")]
    fold = np.empty(len(failed), np.int64)
    fold[order] = np.arange(len(failed)) % folds
    return fold


def drives_to_fit(failed: NDArray[np.bool_], seed: int) -> NDArray[np.bool_]:
    """Mark every failed drive and half of the good ones. The other half sets the limit."""
    fitting: NDArray[np.bool_] = failed | (deal_folds(failed, 2, seed) == 1)
    return fitting


def by_drive(
    fleet: Fleet, folds: int, seed: int, cutoff: int | None = None
) -> list[Callable[[], Split]]:
    """Return a function that makes each fold's split. Training sees nothing after `cutoff`."""
    fold = deal_folds(fleet.failed, folds, seed)
    if cutoff is None:
        return [partial(_of_drives, fleet, fold == number, seed) for number in range(folds)]
    later = fleet.time[fleet.starts[1:] - 1] > cutoff
    earlier = fleet.time[fleet.starts[:-1]] <= cutoff
    if not all((later & (fold == n)).any() and (earlier & (fold != n)).any() for n in range(folds)):
        raise InputError(
            f"too few drives have readings on each side of {fleet.format_time(cutoff)}. The data "
            f"runs from {fleet.format_time(fleet.time.min())} to "
            f"{fleet.format_time(fleet.time.max())}."
        )
    return [partial(_in_time, fleet, fold == n, later, seed, cutoff) for n in range(folds)]


def _of_drives(fleet: Fleet, held_out: NDArray[np.bool_], seed: int) -> Split:
    return Split(fleet.select(~held_out), fleet.select(held_out), seed)


def _in_time(
    fleet: Fleet, held_out: NDArray[np.bool_], later: NDArray[np.bool_], seed: int, cutoff: int
) -> Split:
    past = fleet.keep(fleet.per_reading(~held_out) & (fleet.time <= cutoff))
    return Split(past.with_failures_until(cutoff), fleet.select(held_out & later), seed, cutoff)
