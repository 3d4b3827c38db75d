"""One method's trials, gathered over the folds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from ranksum.comparison.protocol import CURVE_TARGETS, Trial, checked_scores
from ranksum.durations import DAY
from ranksum.evaluation.outcomes import Outcomes, pool
from ranksum.evaluation.rates import measure, tidy
from ranksum.evaluation.splits import Split
from ranksum.methods.method import Method, Setting


@dataclass(frozen=True)
class Timeline:
    """The last readings of one warned drive."""

    serial: str
    days: NDArray[np.float64]  # negative, up to the failure
    scores: NDArray[Any]
    limit: float
    values: dict[str, NDArray[np.float64]]


@dataclass
class Record:
    """The model's `size` and `findings` are the first fold's."""

    trials: list[Trial] = field(default_factory=list)
    fixed: bool = False
    size: int | None = None
    findings: Mapping[str, Any] = field(default_factory=dict)
    timeline: Timeline | None = None

    def add(self, method: Method, trial: Trial) -> None:
        if not self.trials:
            self.fixed, self.size, self.findings = method.fixed, method.size(), method.findings()
        self.trials.append(trial)

    @property
    def outcomes(self) -> Outcomes:
        return pool([trial.outcomes for trial in self.trials])

    @property
    def seconds(self) -> float:
        return sum(trial.seconds for trial in self.trials)

    def summary(self, setting: Setting) -> dict[str, Any]:
        result = measure(self.outcomes, setting.target.per, setting.horizon)
        counts = np.sum([trial.curve for trial in self.trials], axis=0).tolist()
        curve = [
            {
                "target_far_percent": target,
                "far_percent": tidy(100 * alarms / result.good_drives)
                if result.good_drives
                else None,
                "detection_percent": tidy(100 * found / result.failed_drives)
                if result.failed_drives
                else None,
            }
            for target, (alarms, found) in zip(CURVE_TARGETS, counts, strict=False)
        ]
        model = {"calibrated": not self.fixed, "model_size": self.size, "findings": self.findings}
        return dict(result.to_dict()) | model | {"curve": curve}


def against(record: Record, rival: Record | None) -> dict[str, Any] | None:
    """McNemar's exact test, on the failures that only one of the two detects."""
    if rival is None:
        return None
    ours, theirs = (r.outcomes.warned[r.outcomes.failed] for r in (record, rival))
    gained, lost = int((ours & ~theirs).sum()), int((theirs & ~ours).sum())
    p_value = min(1.0, 2 * float(bdtr(min(gained, lost), gained + lost, 0.5)))
    return {"gained": gained, "lost": lost, "p_value": tidy(p_value)}


def timeline(method: Method, trial: Trial, split: Split, setting: Setting) -> Timeline | None:
    """Of this split's detected failures, the one with the median time in advance."""
    outcomes = trial.outcomes
    detected = np.flatnonzero(outcomes.failed & outcomes.warned)
    if not len(detected):
        return None
    drive = detected[np.argsort(outcomes.advance[detected], kind="stable")[len(detected) // 2]]
    one = split.unlabelled_test.one_drive(drive)
    days = -one.time_left / DAY
    shown = days >= -1.5 * max(setting.horizon, 1)
    values = {name: one.values(name)[shown] for name, _ in setting.watched(split.train)}
    return Timeline(
        one.serials[0], days[shown], checked_scores(method, one)[shown], trial.limit, values
    )
