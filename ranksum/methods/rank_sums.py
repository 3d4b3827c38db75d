"""Run the rank-sum tests as methods of `compare`, fitted just as `calibrate` fits them."""

from dataclasses import asdict, dataclass, replace
from typing import Any, TypedDict

from numpy.typing import NDArray

from ranksum.calibration.calibrate import history_needed
from ranksum.calibration.fitting import fit
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.screening import default_counters, learnable_columns
from ranksum.choices import DEFAULT_METHOD, DEFAULT_REFERENCE_KIND, ReferenceKind
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.core.detector import Detector
from ranksum.evaluation import scoring
from ranksum.fleet.condense import condense_wanted
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import ChannelOutline, Findings, Method, Setting, ored_scores
from ranksum.notices import held_notices, notify
from ranksum.profiles.limit_in_counts import WarnsAt, warns_at


@dataclass(frozen=True)
class Ranking:
    """The rank-sum options of a comparison. Each field is the keyword of `calibrate`."""

    window: int = DEFAULT_WINDOW
    reference_size: int = DEFAULT_REFERENCE
    ignore_zeros: bool = True
    reference: ReferenceKind = DEFAULT_REFERENCE_KIND


class RankingUsed(TypedDict):
    """The options that a rank sum followed. One that the method chooses itself is None."""

    window: int | None
    reference_size: int
    ignore_zeros: bool | None
    reference: ReferenceKind | None


class RankSum(Method):
    learned = False

    def __init__(
        self,
        setting: Setting,
        method: str = DEFAULT_METHOD,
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

    def rank_by(self, ranking: Ranking) -> None:
        """Apply each option that this method does not choose itself."""
        refused = self.recipe.traits.refused_options
        options = {name: value for name, value in asdict(ranking).items() if name not in refused}
        if self.recipe.reference == "paper":
            del options["reference"]
        self.recipe = replace(self.recipe, **options)

    def ranking_used(self) -> RankingUsed:
        recipe = self.recipe
        refused = recipe.traits.refused_options
        return {
            "window": None if "window" in refused else recipe.window,
            "reference_size": recipe.reference_size,
            "ignore_zeros": None if "ignore_zeros" in refused else recipe.ignore_zeros,
            "reference": None if "reference" in refused else recipe.reference,
        }

    def fit(self, fleet: Fleet) -> None:
        recipe = self.recipe
        small = fleet
        if fleet.repeats is None:
            small = condense_wanted(
                fleet, learnable_columns(recipe.attributes), history_needed(recipe.window)
            )
        # `findings` shows which attributes were chosen.
        with held_notices():
            if not recipe.traits.ranks_by_rarity and not recipe.attributes:
                recipe = replace(recipe, attributes=[each.spec for each in default_counters(small)])
            fitted = fit(recipe, small, self.setting.failures)
        if fitted.fallback:
            notify(fitted.fallback)
        self.detector = fitted.detector
        if fitted.unseen is not None:
            [self.unseen_peaks] = fitted.unseen.scores
        if self.detector.is_ored:
            self._good_peaks = [
                scoring.peaks([channel], fleet)[~fleet.failed] for channel in self.detector.channels
            ]

    def score(self, fleet: Fleet) -> NDArray[Any]:
        if not self.detector.is_ored:
            return scoring.statistic(self.detector.channels, fleet)
        values = (scoring.statistic([channel], fleet) for channel in self.detector.channels)
        return ored_scores(self._good_peaks, values, scoring.exceeded(self.detector, fleet))

    def size(self) -> int:
        return sum(len(channel.ranked_reference) + 2 for channel in self.detector.channels) + 1

    def findings(self) -> Findings:
        channels = [
            ChannelOutline(
                attribute=each.attribute,
                transform=each.transform,
                window=each.window,
                weight=each.weight,
            )
            for each in self.detector.channels
        ]
        if self.recipe.traits.learns_weights:
            return {"channels": channels, "notes": []}
        return {"channels": channels}

    def warns_at(self, limit: float) -> list[WarnsAt]:
        if self.detector.is_ored:
            return []
        return warns_at(Detector(self.detector.channels, int(limit)))


class WeightedDayAhead(RankSum):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, "weighted")
        self.recipe = replace(self.recipe, day_ahead=True)
