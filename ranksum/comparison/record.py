"""What is kept of one method as it goes through the folds."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.comparison.protocol import FoldResult, checked_scores
from ranksum.durations import DAY
from ranksum.evaluation.outcomes import Outcomes, pool
from ranksum.evaluation.splits import Split
from ranksum.methods.method import Findings, Method
from ranksum.methods.rank_sums import RankingUsed, RankSum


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
    """The model's `size` and `findings` are the first fold's, and the notes are every fold's."""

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
    """Of this fold's detected failures, the one with the median time in advance."""
    outcomes = fold.outcomes
    detected = np.flatnonzero(outcomes.failed & outcomes.warned)
    if not len(detected):
        return None
    by_advance = detected[np.argsort(outcomes.advance[detected], kind="stable")]
    drive = split.unlabelled_test.one_drive(by_advance[len(detected) // 2])
    days = -drive.time_left / DAY
    shown = days >= -1.5 * max(method.setting.horizon, 1)
    values = {name: drive.values(name)[shown] for name, _ in method.setting.watched(split.train)}
    scores = checked_scores(method, drive)[shown]
    return Timeline(drive.serials[0], days[shown], scores, fold.limit, values)
