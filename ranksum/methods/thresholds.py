"""The rank sums' baselines: ORed thresholds, set as by Hughes et al. or tuned on failures."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import allowances, shared_limits
from ranksum.calibration.new_alarms import alarms_by_limit
from ranksum.calibration.screening import default_counters, learnable_columns
from ranksum.calibration.selection import Watched, split_attribute
from ranksum.choices import Transform
from ranksum.evaluation.outcomes import judged_peaks
from ranksum.evaluation.scoring import peak_samples, samples_of
from ranksum.fleet.condense import condense_wanted
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Findings, Method, ored_scores, rarity_rank
from ranksum.notices import held_notices
from ranksum.profiles.limit_in_counts import WarnsAt

_TRANSFORMS: tuple[Transform, ...] = ("increment", "level")
_SHARES = 8
# Detection is averaged over allowances about the target, so that one lucky gap decides nothing.
_ALLOWANCE_FACTORS = (0.6, 0.8, 1.0, 1.25, 1.6)


def _samples(watched: Watched, fleet: Fleet) -> NDArray[np.int64]:
    return samples_of(fleet, *watched).clip(0)


class PaperThresholds(Method):
    """A threshold on each sample that the paper's tests rank, set on good drives alone."""

    learned = False

    def fit(self, fleet: Fleet) -> None:
        good = fleet.select(~fleet.failed)
        self._good_peaks = {
            watched: peak_samples(good, *watched).clip(0) for watched in self._watched(fleet)
        }
        scorers = [partial(_samples, watched) for watched in self._good_peaks]
        [allowed] = allowances([self.setting.target], good, scorers)
        limits = shared_limits(list(self._good_peaks.values()), allowed)
        self.limits = dict(zip(self._good_peaks, limits, strict=True))

    def score(self, fleet: Fleet) -> NDArray[Any]:
        over = np.zeros(len(fleet.time), bool)
        for watched, limit in self.limits.items():
            over |= samples_of(fleet, *watched) > limit
        values = (samples_of(fleet, *watched) for watched in self._good_peaks)
        return ored_scores(self._good_peaks.values(), values, over)

    def size(self) -> int:
        return len(self.limits)

    def findings(self) -> Findings:
        return {"thresholds": [f"{each.spec} > {limit}" for each, limit in self.limits.items()]}

    def _watched(self, fleet: Fleet) -> list[Watched]:
        if self.setting.attributes:
            return self.setting.watched(fleet)
        with held_notices():
            return default_counters(condense_wanted(fleet, learnable_columns(()), 1))


class Thresholds(Method):
    """Thresholds on levels and increments, tuned on failures.

    Each attribute's level and increment are candidates, unless its transform was named. The false
    alarms are dealt out in shares, each to the candidate that then detects the most.
    """

    learned = False

    def fit(self, fleet: Fleet) -> None:
        watched = self.setting.watched(fleet)
        peaks = {
            each: judged_peaks(fleet, _samples(each, fleet), self.setting.horizon)
            for each in self._candidates(fleet, watched)
        }
        good = ~fleet.failed
        self._good_peaks = {candidate: peak[good] for candidate, peak in peaks.items()}
        target = self.setting.target
        allowed = target.allowance(fleet.select(good))
        around = [min(round(allowed * times), int(good.sum()) - 1) for times in _ALLOWANCE_FACTORS]
        # Only failed drives, and the good ones near the top of some candidate, can matter.
        relevant = ~good
        for peak in peaks.values():
            highest = np.argsort(np.where(good, -peak, 1), kind="stable")
            backlog_most = np.count_nonzero(peak[good]) if target.new_alarms else 0
            relevant[highest[: backlog_most + around[-1] + 1]] = True
        rarities = {c: rarity_rank(peak[good], peak[relevant]) for c, peak in peaks.items()}
        failed = fleet.failed[relevant]
        first_rows = fleet.starts[:-1][relevant & good & target.new_alarms]
        firsts = {c: _samples(c, fleet)[first_rows] for c in peaks}
        backlogs = {c: rarity_rank(peak[good], firsts[c]) for c, peak in peaks.items()}

        def detected(shares: Counter[Watched]) -> int:
            scores = np.max([rarities[c] / share for c, share in shares.items()], axis=0)
            backlog = np.max([backlogs[c] / share for c, share in shares.items()], axis=0)
            limits, alarms = alarms_by_limit(scores[~failed], backlog)
            lowest = limits[np.searchsorted(alarms, around, side="right") - 1]
            return int((scores[failed, None] > lowest).sum())

        dealt = [Counter[Watched]()]
        for _ in range(_SHARES):
            dealt.append(max((dealt[-1] + Counter([c]) for c in peaks), key=detected))
        # Equal shares come first, so that they win when there are no failures to choose by.
        dealt[0] = Counter(watched)
        self.shares = max(dealt, key=detected)

    def score(self, fleet: Fleet) -> NDArray[Any]:
        scores = np.full(len(fleet.time), -np.inf)
        for candidate in self.shares:
            np.maximum(scores, self._scores(candidate, samples_of(fleet, *candidate)), out=scores)
        return scores

    def _scores(self, candidate: Watched, samples: NDArray[Any]) -> NDArray[np.float64]:
        peaks = self._good_peaks[candidate]
        rare = rarity_rank(peaks, samples)
        # Below every threshold, a reading has the same score whichever share it is nearest.
        return np.where(rare > -len(peaks), rare / self.shares[candidate], -len(peaks))

    def warns_at(self, limit: float) -> list[WarnsAt]:
        rows = {
            name: WarnsAt(attribute=name, count=None, burst=None, burst_readings=None)
            for name, _ in sorted(self.shares)
        }
        for candidate in self.shares:
            # A score rises only where a sample passes a good drive's peak.
            steps = np.unique(self._good_peaks[candidate]) + 1
            over = steps[self._scores(candidate, steps) > limit]
            if not len(over):
                continue
            row = rows[candidate.attribute]
            if candidate.transform == "level":
                row["count"] = int(over[0])
            elif candidate.transform == "increment" or over[0] == 1:
                row.update({"burst": int(over[0]), "burst_readings": 1})
        return list(rows.values())

    def size(self) -> int:
        return len(self.shares)

    def findings(self) -> Findings:
        return {"thresholds": [watched.spec for watched in self.shares]}

    def _candidates(self, fleet: Fleet, watched: list[Watched]) -> list[Watched]:
        specs = self.setting.attributes
        bare = tuple(spec for spec in specs if split_attribute(spec).transform is None)
        if bare == specs:
            free = watched
        elif bare:
            free = replace(self.setting, attributes=bare).watched(fleet)
        else:
            free = []
        either_way = [Watched(name, transform) for name, _ in free for transform in _TRANSFORMS]
        return list(dict.fromkeys(either_way + watched))
