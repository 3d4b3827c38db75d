"""The rank-sum tests as methods, fitted as `calibrate` fits them."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.calibration.fitting import fit
from ranksum.calibration.limits import rarity
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.screening import columns_for, default_specs
from ranksum.calibration.weighted import WINDOWS
from ranksum.choices import DEFAULT_METHOD, DEFAULT_REFERENCE_KIND, RankSumMethod, ReferenceKind
from ranksum.evaluation import scoring
from ranksum.evaluation.splits import drives_to_fit
from ranksum.fleet.condense import reduced
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Findings, Method, Setting
from ranksum.notices import held_notices, notify


class RankSum(Method):
    learned = False

    def __init__(
        self,
        setting: Setting,
        method: RankSumMethod = DEFAULT_METHOD,
        reference: ReferenceKind = DEFAULT_REFERENCE_KIND,
    ) -> None:
        super().__init__(setting)
        self.recipe = Recipe(
            setting.target,
            method=method,
            reference=reference,
            attributes=setting.attributes,
            horizon=setting.horizon,
            seed=setting.seed,
        )

    def fit(self, fleet: Fleet) -> None:
        specs = self.recipe.attributes or default_specs(fleet)
        # `findings` shows which attributes were chosen.
        with held_notices():
            self.detector = fit(replace(self.recipe, attributes=specs), fleet).detector
        if self.detector.is_ored:
            self._good_peaks = [
                scoring.peaks([channel], fleet)[~fleet.failed] for channel in self.detector.channels
            ]

    def score(self, fleet: Fleet) -> NDArray[Any]:
        if not self.detector.is_ored:
            return scoring.statistic(self.detector.channels, fleet)
        # The rarest channel orders the readings, and those over a limit come above all the rest.
        rarest = np.full(len(fleet.time), -np.inf)
        for channel, peaks in zip(self.detector.channels, self._good_peaks, strict=True):
            rare = rarity(peaks, scoring.statistic([channel], fleet)) / len(peaks)
            np.maximum(rarest, rare, out=rarest)
        return np.where(scoring.exceeded(self.detector, fleet), rarest + 2, rarest)

    def size(self) -> int:
        return sum(len(channel.ranked_reference) + 2 for channel in self.detector.channels) + 1

    def findings(self) -> Findings:
        return {
            "channels": [
                {
                    "attribute": channel.attribute,
                    "transform": channel.transform,
                    "window": channel.window,
                    "weight": channel.weight,
                }
                for channel in self.detector.channels
            ]
        }


class Weighted(RankSum):
    """It keeps half of the good drives out of its own fit, just as `calibrate` does."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, "weighted")

    def fit(self, fleet: Fleet) -> None:
        small = reduced(fleet, columns_for("weighted", self.recipe.attributes), max(WINDOWS))
        with held_notices():
            fitted = fit(self.recipe, small, self.setting.failures)
        self.detector = fitted.detector
        if fitted.fallback:
            notify(fitted.fallback)
        else:
            self.unseen = ~drives_to_fit(fleet.failed, self.recipe.seed)[~fleet.failed]

    def findings(self) -> Findings:
        return {**super().findings(), "notes": []}


class WeightedAhead(Weighted):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.recipe = replace(self.recipe, day_ahead=True)
