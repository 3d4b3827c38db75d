"""Run one method on one split: fit it, set its limit, test it and record the result."""

import time
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import allowances, lowest_limit
from ranksum.calibration.new_alarms import count_over
from ranksum.calibration.target import Target
from ranksum.durations import DAY, YEAR
from ranksum.errors import InputError
from ranksum.evaluation.outcomes import Outcomes, judge, judged_peaks, pool
from ranksum.evaluation.splits import Split
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Findings, Method, Setting
from ranksum.methods.rank_sums import RankingUsed, RankSum
from ranksum.notices import held_notices

CURVE_TARGETS = (
    *(0, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7),
    *(1, 1.5, 2, 3, 4, 6, 10, 20, 50),
)

_FAR_MAX = 99.0


@dataclass(frozen=True)
class FoldResult:
    """The result of one method on one split."""

    outcomes: Outcomes
    limit: float
    peaks: NDArray[np.float64]  # each test drive's greatest score
    backlog_scores: NDArray[Any]  # good drives' first scores, if only new alarms count
    curve_false_alarms: NDArray[np.int64]  # for each of CURVE_TARGETS, unless it is a fixed rule
    curve_detected: NDArray[np.int64]
    notices: list[str]  # given while the method was fitted
    seconds: float
    impassable: bool  # whether no score passes the limit, on either side of the split
    training_too_short: bool  # whether one new alarm in training would be over the target


class _Limits(NamedTuple):
    values: list[float]  # for the target, and then for each of CURVE_TARGETS
    alarms_allowed: int = 0  # in training, at the target
    training_too_short: bool = False


def run_fold(method: Method, split: Split, setting: Setting) -> FoldResult:
    if split.train.failed.all():
        raise InputError("there are no good drives on the training side to set a limit on.")
    fitting = split.fit_drives if method.learned else split.train
    limiting = split.limit_drives if method.learned else split.good
    judged = split.judged
    started = time.perf_counter()
    with held_notices() as notices:
        method.fit(fitting)
    limits = _Limits([0.0]) if method.fixed else _limits(method, limiting, split, setting.target)
    limit, *curve_limits = limits.values
    scores = checked_scores(method, split.unlabelled_test)[split.judged_rows]
    seconds = time.perf_counter() - started
    peaks = judged_peaks(judged, scores, setting.horizon).astype(np.float64)
    over = peaks > np.array(curve_limits)[:, None]
    exceeded = scores > limit
    none_warned = not method.fixed and not exceeded.any()
    return FoldResult(
        outcomes=judge(judged, exceeded, setting.horizon),
        limit=limit,
        peaks=peaks,
        backlog_scores=scores[judged.starts[:-1]][~judged.failed & setting.target.new_alarms],
        curve_false_alarms=over[:, ~judged.failed].sum(axis=1),
        curve_detected=over[:, judged.failed].sum(axis=1),
        notices=notices,
        seconds=seconds,
        impassable=none_warned and _is_impassable(method, split, limits),
        training_too_short=limits.training_too_short,
    )


def checked_scores(method: Method, fleet: Fleet) -> NDArray[Any]:
    scores = np.asarray(method.score(fleet))
    if scores.shape != fleet.time.shape or scores.dtype.kind not in "biuf":
        raise InputError(
            f"its scores have the shape {scores.shape} and type {scores.dtype}. It must give one "
            f"number for each of the {len(fleet.time):,} readings."
        )
    if not np.isfinite(scores).all():
        raise InputError("some of its scores are NaN or infinite.")
    return scores


def _limits(method: Method, good: Fleet, split: Split, target: Target) -> _Limits:
    """Return the lowest limit that meets the target, and each of the curve's, on these drives."""
    targets = [target, *(replace(target, far=far) for far in CURVE_TARGETS)]
    scores = checked_scores(method, good)
    if split.since is None or target.new_alarms:  # a rate of new alarms needs no projection
        allowed = allowances(targets, good, [lambda _: scores])
        too_short = False
    else:
        projection = project(good, scores, split)
        allowed = [projection.allowance(each) for each in targets]
        too_short = not projection.is_long_enough(target)
    peak_sets = [good.peaks(scores)]
    if method.unseen_peaks is not None:
        peak_sets.append(method.unseen_peaks)
    values = [max(lowest_limit(peaks, each) for peaks in peak_sets) for each in allowed]
    return _Limits(values, allowed[0], too_short)


def _is_impassable(method: Method, split: Split, limits: _Limits) -> bool:
    """Return whether no training score exceeds the limit. Call it only if no test score did."""
    if not limits.alarms_allowed and not split.train.failed.any():
        # No training drive was expected to pass the limit, so it proves nothing that none did.
        return False
    return not (checked_scores(method, split.train) > limits.values[0]).any()


@dataclass(frozen=True)
class Projection:
    """The false alarms that the training drives would give over the tested period."""

    # For 0, 1, 2... alarms in training: the most that this limit or any higher one would give.
    alarms: NDArray[np.float64]
    drives: int
    period_ratio: float  # the tested period over the training period
    tested_seconds: float

    def allowance(self, target: Target) -> int:
        """Return the most training alarms that meet the target, or 0 if no number does."""
        fitting = int(np.searchsorted(self.alarms, self._budget(target), side="right"))
        return max(fitting - 1, 0)

    def is_long_enough(self, target: Target) -> bool:
        """Return whether training is so long that one new alarm in it is within the target."""
        return target.far == 0 or self.period_ratio <= self._budget(target)

    def _budget(self, target: Target) -> float:
        periods = self.tested_seconds / YEAR if target.per == "year" else 1
        return round(target.far / 100 * self.drives * periods, 9)


def project(good: Fleet, scores: NDArray[Any], split: Split) -> Projection:
    """Project the training drives' false alarms onto the tested period.

    That period starts with the alarms that are on when training ends. New alarms are added in
    proportion to its length.
    """
    peaks = good.peaks(scores)
    limits = np.sort(peaks)[::-1]
    new = count_over(peaks, limits) - count_over(scores[good.starts[:-1]], limits)
    last_rows = good.starts[1:] - 1
    still_there = good.time[last_rows] > good.span.last - good.interval
    at_end = count_over(scores[last_rows[still_there]], limits)
    period_ratio = split.tested_seconds / split.trained_seconds
    alarms = np.maximum.accumulate(at_end + period_ratio * new)
    return Projection(alarms, good.drive_count, period_ratio, split.tested_seconds)


def target_to_fit(target: Target, split: Split) -> Target:
    """Scale the target to the training period, for tuning. `project` sets the limit later."""
    if split.since is None or target.per == "year" or split.train.failed.all():
        return target
    far = target.far * split.trained_seconds / split.tested_seconds
    return replace(target, far=min(far, _FAR_MAX))


@dataclass(frozen=True)
class Timeline:
    """The last readings of one warned drive."""

    serial: str
    days: NDArray[np.float64]  # negative, up to the failure
    scores: NDArray[Any]
    limit: float
    values: dict[str, NDArray[np.float64]]


@dataclass
class MethodRecord:
    """One method's results over the folds. `size` and `findings` are the first fold's."""

    folds: list[FoldResult] = field(default_factory=list)
    fixed: bool = False
    size: int | None = None
    findings: Findings = field(default_factory=Findings)
    ranking: RankingUsed | None = None
    timeline: Timeline | None = None

    def add(self, method: Method, fold: FoldResult, split: Split) -> None:
        if not self.folds:
            self.fixed = method.fixed
            self.size = method.size()
            self.findings = method.findings()
            if counts := method.warns_at(fold.limit):
                self.findings["warns_at"] = counts
            self.ranking = method.ranking_used() if isinstance(method, RankSum) else None
        self.folds.append(fold)
        if fold.notices:
            notes = [*self.findings.get("notes", []), *fold.notices]
            self.findings["notes"] = list(dict.fromkeys(notes))
        if self.timeline is None:
            self.timeline = _timeline(method, fold, split)

    @property
    def outcomes(self) -> Outcomes:
        return pool([fold.outcomes for fold in self.folds])

    @property
    def impassable(self) -> bool:
        return all(fold.impassable for fold in self.folds)

    @property
    def seconds(self) -> float:
        return sum(fold.seconds for fold in self.folds)


def _timeline(method: Method, fold: FoldResult, split: Split) -> Timeline | None:
    """Return the timeline of the detected failure that has the median time in advance."""
    outcomes = fold.outcomes
    detected = np.flatnonzero(outcomes.failed & outcomes.warned)
    if not len(detected):
        return None
    by_advance = detected[np.argsort(outcomes.advance[detected], kind="stable")]
    median = by_advance[len(detected) // 2]
    drive = split.unlabelled_test.one_drive(median)
    days = (drive.time - split.test.ends[median]) / DAY
    shown = days >= -1.5 * max(method.setting.horizon, 1)
    values = {name: drive.values(name)[shown] for name, _ in method.setting.watched(split.train)}
    scores = checked_scores(method, drive)[shown]
    return Timeline(drive.serials[0], days[shown], scores, fold.limit, values)
