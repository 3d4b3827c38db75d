"""ORed maximum thresholds, tuned: the rival that a rank sum has to beat."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.limits import outranking
from ranksum.calibration.selection import Watched
from ranksum.choices import Transform
from ranksum.evaluation.outcomes import judged_peaks
from ranksum.evaluation.scoring import samples_of
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Findings, Method

_TRANSFORMS: tuple[Transform, ...] = ("increment", "level")
_SHARES = 8
# Detection is averaged over allowances about the target, so that one lucky gap decides nothing.
_NEARBY = (0.6, 0.8, 1.0, 1.25, 1.6)


class Thresholds(Method):
    """Each attribute's level and increment is a candidate.

    The false alarms are dealt out in shares, each to the candidate that then detects the most.
    """

    learned = False

    def fit(self, fleet: Fleet) -> None:
        watched = self.setting.watched(fleet)
        names = dict.fromkeys(name for name, _ in watched)
        peaks = {
            Watched(name, transform): judged_peaks(
                fleet, samples_of(fleet, name, transform).clip(0), self.setting.horizon
            )
            for name in names
            for transform in _TRANSFORMS
        }
        good = ~fleet.failed
        self._good_peaks = {candidate: peak[good] for candidate, peak in peaks.items()}
        allowed = self.setting.target.allowance(fleet.select(good))
        allowances = [min(round(allowed * times), int(good.sum()) - 1) for times in _NEARBY]
        # Only failed drives, and the good ones near the top of some candidate, can matter.
        matter = ~good
        for peak in peaks.values():
            loudest = np.argsort(np.where(good, -peak, 1), kind="stable")[: allowances[-1] + 1]
            matter[loudest] = True
        rarities = {c: outranking(peak[good], peak[matter]) for c, peak in peaks.items()}
        failed = fleet.failed[matter]

        def detected(shares: Counter[Watched]) -> int:
            scores = np.max([rarities[c] / share for c, share in shares.items()], axis=0)
            return int((scores[failed, None] > np.sort(scores[~failed])[::-1][allowances]).sum())

        dealt = [Counter[Watched]()]
        for _ in range(_SHARES):
            dealt.append(max((dealt[-1] + Counter([c]) for c in peaks), key=detected))
        # First, so that it stands when there are no failures to choose by.
        dealt[0] = Counter(watched) & Counter(list(peaks)) or dealt[1]
        self.shares = max(dealt, key=detected)

    def score(self, fleet: Fleet) -> NDArray[Any]:
        scores = np.full(len(fleet.time), -np.inf)
        drives = len(next(iter(self._good_peaks.values())))
        for candidate, share in self.shares.items():
            rare = outranking(self._good_peaks[candidate], samples_of(fleet, *candidate))
            # Below every threshold, a reading has the same score whichever share it is nearest.
            np.maximum(scores, np.where(rare > -drives, rare / share, -drives), out=scores)
        return scores

    def size(self) -> int:
        return len(self.shares)

    def findings(self) -> Findings:
        return {"thresholds": [watched.spec for watched in self.shares]}
