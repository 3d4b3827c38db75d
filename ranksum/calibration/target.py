"""Define the target false-alarm rate, and work out how many alarms it allows on given drives."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from ranksum.choices import DEFAULT_PER, Basis, Per
from ranksum.durations import YEAR, format_duration
from ranksum.errors import InputError, check_choice
from ranksum.evaluation.rates import SHORTEST_WATCH, tidy, upper_bound
from ranksum.fleet.fleet import Drives
from ranksum.fleet.summary import notify_of_mixed_models
from ranksum.notices import notify

# What a rate is counted over, and what must be plentiful to measure it.
UNITS: dict[Per, str] = {
    "drive": "good drives",
    "year": "good drive-years",
    "window": "windows of good drives",
}
_NEARBY_FACTORS = (0.5, 2, 5)


@dataclass(frozen=True)
class Target:
    far: float  # percent
    per: Per = DEFAULT_PER
    confidence: float | None = None  # percent, one-sided
    new_alarms: bool = False  # whether only drives that newly pass the limit count, per year
    has_failures: bool = False  # whether the data marks failures; if so, late alarms may be real

    def __post_init__(self) -> None:
        check_choice("per", self.per, UNITS)
        if self.new_alarms and self.per == "window":
            raise InputError("--new-alarms counts per drive-year, so leave out --per.")
        if self.new_alarms:
            object.__setattr__(self, "per", "year")
        if not 0 <= self.far < 100:
            raise InputError(
                f"--far is {self.far:g}. It is a percentage from 0 to below 100: "
                "--far 0.2 is 2 good drives in 1,000."
            )
        if self.confidence is not None and not 50 <= self.confidence < 100:
            raise InputError(
                f"--confidence is {self.confidence:g}. It is a percentage from 50 to below 100, "
                "as in --confidence 95."
            )
        if self.confidence is not None and self.far == 0:
            raise InputError(
                "no number of drives can show with confidence that a FAR is 0. "
                "Raise --far, or leave out --confidence."
            )

    @property
    def basis(self) -> Basis:
        return "new_alarms" if self.new_alarms else self.per

    def on(self, fleet: Drives) -> "Target":
        """Return a copy of the target that records whether this fleet has any failures."""
        return replace(self, has_failures=bool(fleet.failed.any()))

    def trials(self, good: Drives) -> int:
        return int(good.reading_counts.sum()) if self.per == "window" else good.drive_count

    def exposure(self, good: Drives) -> Fraction:
        """Return the rate's denominator: good drives, drive-years or windows."""
        if self.per == "year":
            return Fraction(int(good.observed.sum()), int(YEAR))
        return Fraction(self.trials(good))

    def percent(self, good: Drives, alarms: int, limits: int = 1) -> float:
        """Return the lowest target that allows this many false alarms."""
        if self.confidence is None:
            return float(100 * alarms / self.exposure(good))
        # Each limit equals a good drive's score, so each after the first counts as one more alarm.
        trials = self.trials(good)
        bound = upper_bound(alarms + limits - 1, trials, self.confidence / 100)
        return 100 * bound * trials / float(self.exposure(good))

    def allowance(self, good: Drives, limits: int = 1) -> int:
        """Return the most false alarms that meet the target, and never less than 0."""
        trials = self.trials(good)
        if self.confidence is None:
            # Use the exact decimal: 0.29% of 10,000 is 29, but in floats it is 28.99...
            allowed = math.floor(Fraction(str(self.far)) / 100 * self.exposure(good))
        else:
            bound_with = partial(self.percent, good, limits=limits)
            allowed = bisect_right(range(trials), self.far, key=bound_with) - 1
        return max(0, min(allowed, trials - 1))

    def is_measurable(self, good: Drives, limits: int = 1) -> bool:
        """Return whether there are enough good drives to tell the target from zero."""
        if self._is_watched_too_briefly(good):
            return False
        return self.far == 0 or self.far >= self._lowest(good, limits)

    def _is_watched_too_briefly(self, good: Drives) -> bool:
        return self.per == "year" and bool(good.observed.mean() < SHORTEST_WATCH)

    def nearby_targets(self, good: Drives, limits: int) -> list["Target"]:
        """Return a few other targets around this one, if these drives can measure them."""
        fars = [tidy(self.far * factor) for factor in _NEARBY_FACTORS]
        targets = [replace(self, far=far) for far in fars if 0 < far < 100]
        return [target for target in targets if target.is_measurable(good, limits)]

    def check_enough(self, good: Drives, limits: int = 1) -> None:
        if self.is_measurable(good, limits):
            return
        if self._is_watched_too_briefly(good):
            flag = "--new-alarms" if self.new_alarms else "--per year"
            raise InputError(
                f"the good drives were watched for {format_duration(good.observed.mean())} on "
                f"average, and a yearly rate takes {format_duration(SHORTEST_WATCH)}. Leave out "
                f"{flag}, and the target is a share of these drives."
            )
        lowest = self._lowest(good, limits)
        exposure = float(self.exposure(good))
        needed = math.ceil(min(self._trials_needed(limits), 1e18))
        at = "" if self.confidence is None else f" at {self.confidence:g}% confidence"
        have = f"{exposure:,.0f}" if self.per != "year" or exposure >= 100 else f"{exposure:.2g}"
        instead = f"--far {round_up(lowest):g} or more, or " if lowest < 99 else ""
        without = " without --confidence" if at else ""
        raise InputError(
            f"a FAR of {self.far:g}%{at} needs at least {needed:,} "
            f"{UNITS[self.per]}, and there are {have}. {self.fraction_hint()}Use {instead}"
            f"--far 0{without} for the lowest limit that none of them exceeds."
        )

    def _lowest(self, good: Drives, limits: int) -> float:
        return self.percent(good, 1 if self.confidence is None else 0, limits)

    def _trials_needed(self, limits: int) -> float:
        if self.confidence is None:
            return 100 / self.far
        confidence = self.confidence / 100

        def is_enough(trials: int) -> bool:
            return upper_bound(limits - 1, trials, confidence) < self.far / 100

        return bisect_left(range(2**62), True, key=is_enough)

    def fraction_hint(self) -> str:
        if self.per == "window" or not 0 < self.far <= 0.01:
            return ""
        return (
            f"--far is a percentage, not a fraction: if you meant {self.far * 100:.6g}%, "
            f"write --far {self.far * 100:.6g}. "
        )


def good_drives(fleet: Drives) -> Drives:
    if fleet.failed.all():
        raise InputError(
            f"all {fleet.drive_count:,} drives failed, and a limit is set on good drives. Add "
            "some, or apply an existing profile to these with `ranksum evaluate`."
        )
    return fleet.select(~fleet.failed)


def notify_of_target_caveats(fleet: Drives, target: Target) -> None:
    """Give a notice for each way in which the target may mislead on this fleet."""
    notify_of_mixed_models(fleet)
    if hint := target.fraction_hint():
        notify(hint.strip())
    if target.per == "window" and target.confidence:
        notify(
            "A drive's windows overlap and its errors come in bursts, so a bound that counts "
            "windows as independent is too hopeful. With --per drive or year it holds."
        )


def round_up(percent: float) -> float:
    """Round up to a short number: one significant digit below 1, and otherwise two."""
    step = Fraction(10) ** (math.floor(math.log10(percent)) - (percent >= 1))
    return float(math.ceil(Fraction(f"{percent:.12g}") / step) * step)
